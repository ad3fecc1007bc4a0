"""`tegen estimate`."""

from dataclasses import asdict
from math import fsum
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tegen.cli.console import print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import PATH, estimate_options, json_option
from tegen.model.counters import NO_COUNTERS
from tegen.model.errors import InputError
from tegen.model.rates import format_rate

if TYPE_CHECKING:
    from tegen.model.estimate import EstimatedMatrix, LinkFit


@click.command("estimate", cls=Command)
@click.option(
    "-o", "--output", type=PATH, metavar="FILE", help="Write the matrix to this CSV file."
)
@estimate_options
@json_option
def command(output: Path | None, deployed: Path | None, as_json: bool, **options: Any) -> None:
    """Estimate the traffic matrix from interface counters.

    It shows how well the estimate fits each link. To plan, give the counters themselves to `tegen
    build`, which allows for the other matrices that fit them. INVENTORY is the YAML file, or a
    folder that holds inventory.yaml. Flags override it.

    Examples:
      tegen estimate net --counters counters.csv -o traffic.csv
      tegen estimate net --counters week2.csv --from deployed

    Exit status:
      0 the traffic is estimated, even if some counters are unexplained
    """
    from tegen import api
    from tegen.cli.planning import load
    from tegen.cli.progress import progress_bar
    from tegen.store.estimate_file import ESTIMATE_START
    from tegen.store.ownership import check_file

    if output:
        check_file(output, ESTIMATE_START)  # before the long work
    try:
        inventory = load(previous=api.read_plan(deployed) if deployed else None, **options)
    except InputError as error:  # it is not the traffic that this command needs
        lacking = ("traffic", "is missing")
        problems = (NO_COUNTERS if (p.key, p.message) == lacking else p for p in error.problems)
        raise InputError(problems) from None
    with progress_bar() as progress:
        estimate = api.estimate_traffic(inventory, progress=progress)
    for warning in estimate.warnings[len(inventory.warnings) :]:
        warn(warning)
    if output:
        api.write_estimate(estimate, output)
    if as_json:
        matrices = [_figures(matrix) for matrix in estimate.matrices]
        rest = {"warnings": estimate.warnings, "output": output and str(output)}
        print_json({"name": estimate.name, "matrices": matrices, **rest})
        return
    _print_links(estimate.matrices, inventory.policy.max_utilisation)
    for matrix in estimate.matrices:
        say(*_summary(matrix))
    if any(matrix.traffic.origin != "given" for matrix in estimate.matrices):
        say("other matrices fit the counters too: `tegen build --counters` allows for them")
    if output:
        say(f"wrote {output}")


def _figures(matrix: "EstimatedMatrix") -> dict[str, object]:
    return {
        "name": matrix.name,
        "traffic_origin": matrix.traffic.origin,
        "measured": matrix.measured,
        "demands": len(matrix.traffic.demands),
        "traffic_bps": fsum(matrix.traffic.demands.values()),
        "links": [asdict(link) | {"error": link.error} for link in matrix.links],
        "unexplained": [
            asdict(each.reading) | {"arc": each.arc or None, "estimated_bps": each.estimated_bps}
            for each in matrix.unexplained
        ],
    }


def _print_links(matrices: tuple["EstimatedMatrix", ...], limit: float | None) -> None:
    """Shows each link direction once, at the time that it fits worst."""
    from tegen.cli.tables import print_table

    def row(link: "LinkFit", time: str) -> list[str]:
        counted = "-" if link.measured_bps is None else format_rate(link.measured_bps)
        error = "-" if link.error is None else f"{link.error:+z.1%}"
        usage = f"{link.estimated_bps / link.capacity_bps:.1%}"
        return [link.arc, counted, format_rate(link.estimated_bps), error, usage, time]

    by_arc = zip(*([(link, m.time) for link in m.links] for m in matrices), strict=True)
    worst = [max(fits, key=lambda fit: abs(fit[0].error or 0)) for fits in by_arc]
    worst.sort(key=lambda fit: -fit[0].estimated_bps / fit[0].capacity_bps)
    headers = ("link", "counters", "estimate", "error", "utilisation", "at" * (len(matrices) > 1))
    print_table(
        headers, (row(*fit) for fit in worst), left=("link", "at"), limits={"utilisation": limit}
    )
    say()


def _summary(matrix: "EstimatedMatrix") -> list[str]:
    demands = matrix.traffic.demands
    how = "estimated"
    if matrix.traffic.origin == "given":
        how = "measured by the tunnels' counters"
    elif matrix.measured:
        how = f"{matrix.measured:.0%} measured by the tunnels' counters and the rest estimated"
    errors = [abs(link.error) for link in matrix.links if link.error is not None]
    text = (
        f"{matrix.name}: {format_rate(fsum(demands.values()))} in {len(demands):,} demands, {how}"
    )
    fit = f"unexplained counters: {len(matrix.unexplained)}"
    if errors:
        mean = fsum(errors) / len(errors)
        fit = f"the error is {mean:.1%} on average, {max(errors):.1%} at most; {fit}"
    return [text, f"  {fit}"]
