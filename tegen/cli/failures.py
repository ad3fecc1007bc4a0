from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, cast

import click

from tegen.cli.console import fail, print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, json_option
from tegen.cli.progress import progress_bar
from tegen.cli.what_if import given, what_if_options
from tegen.model.failure_analysis import FailureAnalysis, FailureCase, Outcome
from tegen.model.mode import MODES
from tegen.model.plan import Plan
from tegen.model.progress import Progress
from tegen.model.rates import format_rate
from tegen.model.what_if import WhatIf, WhatIfOptions
from tegen.model.wording import listed, on_traffic

_TOP = 10


@click.command("failures", cls=Command)
@click.argument("folder", type=PATH, metavar="DIR")
@click.option(
    "--top", type=click.IntRange(min=1), metavar="N", help=f"List the N worst. [default: {_TOP}]"
)
@click.option("--all", "everything", is_flag=True, help="List every failure, as --json does.")
@click.option("--links", is_flag=True, help="List instead every link's worst load, and its cause.")
@what_if_options
@json_option
def command(
    folder: Path, top: int | None, everything: bool, links: bool, as_json: bool, **options: Any
) -> None:
    """List the worst single failures.

    It fails each link, router, shared-risk group and bundle member in turn, and sets the plan's
    peak beside that of the base metrics alone ("base"). Stranded traffic has no path left, and own
    traffic is from or to the failed router. DIR is a build folder or a plan.json.

    Examples:
      tegen failures deployed
      tegen failures deployed --links --scale 1.3

    Exit status:
      0 policy.max_failure_utilisation is kept, or is not set
      1 it is breached
    """
    if top and everything:
        raise click.UsageError("use either --top or --all")
    from tegen.planning.gates import failure_gate

    with progress_bar() as progress:
        progress("reading the build", 0.0)
        plan, traffic = _read(folder, options, progress)
        from tegen.planning.failures import analyse_failures

        analysis = replace(analyse_failures(plan, progress), traffic=traffic)
    warn(*traffic.warnings)
    cases = analysis.failures[: top or (None if everything or as_json else _TOP)]
    if as_json:
        print_json(_document(analysis, cases) | {"traffic_origin": plan.traffic_origin})
    else:
        if links:
            _print_links(plan, analysis, top)
            cases = analysis.failures
        else:
            _print_table(analysis, cases, several=bool(plan.matrices))
        say("", *_summary(plan, analysis, len(cases)), limit=analysis.limit)
    gate = failure_gate(analysis, plan.policy)
    warn(*gate.waived, limit=analysis.limit)
    if gate.reasons:
        under = "" if traffic.is_planned else f"under {traffic.text}, "
        fail((under + reason for reason in gate.reasons), 1, analysis.limit)


def _read(folder: Path, options: dict[str, Any], progress: Progress) -> tuple[Plan, WhatIf]:
    from tegen.store.plan_reader import read_plan

    plan = read_plan(folder)
    if not given(options):  # tegen.api would load the templates' machinery for nothing
        return plan, WhatIf(origin=plan.traffic_origin)
    from tegen.api import under_traffic

    return under_traffic(plan, cast(WhatIfOptions, given(options)), progress)


def _document(analysis: FailureAnalysis, cases: tuple[FailureCase, ...]) -> dict[str, object]:
    return {
        "ok": analysis.ok,
        "limit": analysis.limit,
        "count": len(analysis.failures),
        "max_utilisation": analysis.max_utilisation,
        "base_max_utilisation": analysis.base_max_utilisation,
        "plan": asdict(analysis.plan),
        "base": asdict(analysis.base),
        "failures": [asdict(case) for case in cases],
        "arcs": [asdict(arc) for arc in analysis.arcs],
        "unknown_members": analysis.unknown_members,
        "traffic": asdict(analysis.traffic),
    }


def _print_table(analysis: FailureAnalysis, cases: tuple[FailureCase, ...], several: bool) -> None:
    from tegen.cli.tables import print_table

    at = "at (matrix)" if several else "at"
    headers = ["failure", "peak", at, "overloaded", "base peak", f"base {at}", "base overloaded"]
    headers += ["own traffic", "stranded", "routers cut off"]
    rows = [["none", *_cells(analysis.plan), *_cells(analysis.base), "-", "-", "-"]]
    for case in cases:
        lost = (format_rate(bps) if bps else "-" for bps in (case.own_bps, case.stranded_bps))
        routers = listed(case.routers_cut_off, 3) or "-"
        rows.append([case.label, *_cells(case.plan), *_cells(case.base), *lost, routers])
    print_table(
        headers,
        rows,
        left=("failure", at, f"base {at}", "routers cut off"),
        limits=dict.fromkeys(("peak", "base peak"), analysis.limit),
        minor=(f"base {at}", "base overloaded", "own traffic"),
    )


def _print_links(plan: Plan, analysis: FailureAnalysis, top: int | None) -> None:
    """Gives each link one row, for its worse direction."""
    from tegen.cli.tables import print_table

    rows: dict[str, list[str]] = {}
    for each in analysis.arcs:
        link = plan.network.arc_by_id[each.arc].link
        cause = (each.failure or "none") + (f" ({each.matrix})" if each.matrix else "")
        figures = f"{each.utilisation:.1%}", f"{each.max_utilisation:.1%}"
        rows.setdefault(link.id, [each.arc, *figures, cause, link.description])
    headers = ["link", "all up", "worst", "in failure", "circuit"]
    limits = {"all up": plan.policy.max_utilisation, "worst": analysis.limit}
    print_table(headers, list(rows.values())[:top], left=headers[:1] + headers[3:], limits=limits)


def _cells(outcome: Outcome) -> tuple[str, str, str]:
    place = f"{outcome.arc} ({outcome.matrix})" if outcome.matrix else outcome.arc
    return f"{outcome.max_utilisation:.1%}", place or "-", str(len(outcome.overloaded))


def _summary(plan: Plan, analysis: FailureAnalysis, shown: int) -> list[str]:
    cases = analysis.failures
    worst_base = max(cases, key=lambda case: case.base.max_utilisation)
    rest = f"; these are the worst {shown}, and --all lists them all" if shown < len(cases) else ""
    return [
        f"{plan.network.name}: {len(cases)} single failures{rest}",
        *([] if analysis.traffic.is_planned else [f"traffic: {analysis.traffic.text}"]),
        f"worst peak: {analysis.max_utilisation:.1%} with the plan ({cases[0].label}), "
        f"{analysis.base_max_utilisation:.1%} on the base metrics ({worst_base.label})"
        + on_traffic(plan.traffic_origin),
        f"failures that overload a link: {sum(bool(c.plan.overloaded) for c in cases)} with the "
        f"plan, {sum(bool(c.base.overloaded) for c in cases)} on the base metrics",
        _stranding(cases),
        *analysis.caveats,
        f"assumes: {MODES[plan.settings.mode].after_failure}",
        "assumes: traffic that is cut off loads no link",
        _verdict(analysis),
    ]


def _stranding(cases: tuple[FailureCase, ...]) -> str:
    line = f"failures that strand traffic: {sum(case.stranded_bps > 0 for case in cases)}"
    worst = max(cases, key=lambda case: case.stranded_bps)
    if not worst.stranded_bps:
        return line
    return f"{line} under any routing, at most {format_rate(worst.stranded_bps)} ({worst.label})"


def _verdict(analysis: FailureAnalysis) -> str:
    if analysis.limit is None:
        return "policy.max_failure_utilisation is not set, so the exit status is always 0"
    verdict = "kept" if analysis.ok else "breached"
    return f"policy.max_failure_utilisation ({analysis.limit * 100:g}%) is {verdict}"
