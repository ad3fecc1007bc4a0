"""`tegen upgrade`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from tegen.cli.console import print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option
from tegen.cli.what_if import about, given, what_if_options
from tegen.model.rates import format_rate
from tegen.model.upgrades import LinkUpgrade, UpgradeList, Upgrades


@click.command("upgrade", cls=Command)
@click.argument("folder", type=PATH, metavar="DIR")
@what_if_options
@click.option(
    "--limit",
    metavar="PERCENT",
    help="The highest utilisation with every link up. [default: the policy's, or 100%]",
)
@click.option(
    "--failures/--no-failures",
    default=None,
    help="Also allow for any single failure. [default: if a limit is set for that]",
)
@click.option(
    "--failure-limit",
    metavar="PERCENT",
    help="The highest utilisation after a failure. [default: the policy's, or 100%]",
)
@click.option(
    "--no-replan", is_flag=True, help="Answer for the deployed routes only, which is much quicker."
)
@json_option
def command(folder: Path, no_replan: bool, as_json: bool, **options: Any) -> None:
    """List the links that need more capacity.

    It answers for the deployed routes, and again after re-planning, which may need less. It
    proposes no new link. DIR is a build folder or a plan.json.

    Examples:
      tegen upgrade deployed --scale 1.3 --limit 80%

    Exit status:
      0 done, whether or not a link must grow
    """
    from tegen import api
    from tegen.cli.progress import progress_bar

    with progress_bar() as progress:
        progress("reading the build", 0.0)
        plan = api.read_plan(folder)
        result = api.find_upgrades(plan, replan=not no_replan, progress=progress, **given(options))
    warn(*result.traffic.warnings)
    if as_json:
        print_json(asdict(result))
    else:
        _print(result, not no_replan)


def _print(result: Upgrades, replan: bool) -> None:
    limits = f"{result.limit * 100:g}%"
    if result.failure_limit:
        limits += f", and {result.failure_limit * 100:g}% after any single failure"
    say(f"{result.name}, {about(result.traffic)}: to keep links within {limits}")
    _print_list("on the deployed routes", result.deployed, result)
    if result.replanned:
        _print_list("after re-planning", result.replanned, result)
        say("that is the plan of a fresh build with this traffic, and these limits as policy")
    elif replan and result.deployed.links:
        say("", "after re-planning: no plan was found that needs less")
    for caveat in result.caveats:
        say("", caveat)


def _print_list(title: str, answer: UpgradeList, result: Upgrades) -> None:
    from tegen.cli.tables import print_table

    count = len(answer.links)
    todo = f"add {format_rate(answer.add_bps)} on {count} link{'s' * (count > 1)}"
    peaks = f"a peak of {answer.max_utilisation:.1%}"
    if answer.max_failure_utilisation is not None:
        peaks += f", and {answer.max_failure_utilisation:.1%} after a failure"
    say("", f"{title}: {todo if count else 'no upgrade'}, for {peaks}")
    if count:
        headers = ("link", "circuit", "has", "add", "peak without", "in failure")
        rows = [headers, *map(_row, answer.links)]
        shown = zip(*(column for column in zip(*rows, strict=True) if any(column[1:])), strict=True)
        limits = {"peak without": min(result.limit, result.failure_limit or result.limit)}
        print_table(next(shown), shown, left=("link", "circuit", "in failure"), limits=limits)


def _row(link: LinkUpgrade) -> tuple[str, ...]:
    add = format_rate(link.add_bps)
    if link.add_members:
        add = f"{link.add_members} x {format_rate(link.add_bps / link.add_members)}"
    has, without = format_rate(link.capacity_bps), f"{link.utilisation:.1%}"
    return link.link, link.circuit, has, add, without, link.failure or ""
