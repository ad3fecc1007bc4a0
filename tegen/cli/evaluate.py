"""`tegen evaluate`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tegen.cli.console import fail, print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option
from tegen.cli.what_if import what_if_options

if TYPE_CHECKING:
    from tegen.planning.evaluation import Evaluation


@click.command("evaluate", cls=Command)
@click.argument("folder", type=PATH, metavar="DIR")
@click.argument("more", type=PATH, nargs=-1, metavar="[--traffic FILE...]")
@what_if_options
@json_option
def command(
    folder: Path,
    more: tuple[Path, ...],
    traffic: tuple[Path, ...],
    as_json: bool,
    **answers: str | None,
) -> None:
    """Show how a plan copes with other traffic.

    DIR is a build folder or a plan.json. Give --traffic, --scale or both. The routes stay, and
    nothing is written.

    Examples:
      tegen evaluate deployed --traffic monday.csv tuesday.csv
      tegen evaluate deployed --scale 1.3

    Exit status:
      0 the traffic fits
      1 it overloads a link, or breaches policy.max_utilisation
      2 bad input, such as a demand that the plan has no route for
    """
    if more and not traffic:
        raise click.UsageError("put --traffic before the traffic files")
    from tegen import api
    from tegen.cli.progress import progress_bar

    with progress_bar() as progress:
        progress("reading the build", 0.0)
        plan = api.read_plan(folder)
        result = api.evaluate_plan(plan, [*traffic, *more], progress=progress, **answers)
    limit = plan.policy.max_utilisation
    warn(*result.warnings)
    if as_json:
        print_json(asdict(result))
    else:
        _print(result, limit)
    if not result.ok:
        fail(result.reasons, 1, limit)


def _print(result: "Evaluation", limit: float | None) -> None:
    from tegen.cli.matrices import print_matrices, shown_matrices
    from tegen.cli.tables import print_table
    from tegen.model.rates import format_rate
    from tegen.model.wording import on_traffic

    worst = next(score for score in result.matrices if score.name == result.worst)
    say(
        f"{result.name}: the plan peaks at {worst.max_utilisation:.1%}, under {worst.name}"
        f"{result.traffic.factor}"
        f"{on_traffic(worst.traffic_origin)}",
        "",
        limit=limit,
    )
    print_matrices(result.matrices, limit)
    rows = [
        (score.name, link.arc, format_rate(link.load_bps), f"{link.utilisation:.1%}")
        for score in shown_matrices(result.matrices)
        for link in max(score.busiest[: None if score is worst else 1], score.overloaded, key=len)
    ]
    if rows:
        say()
        headers = ("matrix", "busiest links", "load", "utilisation")
        print_table(headers, rows, left=headers[:2], limits={"utilisation": limit})
