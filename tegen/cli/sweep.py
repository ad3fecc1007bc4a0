"""`tegen sweep`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tegen.cli.console import fail, print_json, say, width
from tegen.cli.help import Command
from tegen.cli.options import PATH, inventory_options, json_option
from tegen.model.mode import MODES
from tegen.model.settings import MAX_STRATA
from tegen.model.wording import OBJECTIVES, on_traffic

if TYPE_CHECKING:
    from tegen.planning.sweep import Sweep, SweepPoint


@click.command("sweep", cls=Command)
@inventory_options
@click.option(
    "--max-strata",
    type=click.IntRange(1, MAX_STRATA),
    default=20,
    show_default=True,
    metavar="N",
    help="The largest N to try.",
)
@click.option(
    "--plot",
    type=PATH,
    metavar="FILE",
    help="Also draw it, as .png, .svg or .pdf. Triangles mark plans that fill a link.",
)
@json_option
def command(max_strata: int, plot: Path | None, as_json: bool, **options: Any) -> None:
    """Find how many LSPs per pair, or topologies, are worth having.

    It plans with both methods for each such number N, which is te.strata in the inventory. It
    recommends the smallest N that overloads no link and whose objective is within 1% of the best. A
    lower --effort shortens the run. INVENTORY is the YAML file, or a folder that holds
    inventory.yaml. Flags override it.

    Examples:
      tegen sweep net --max-strata 8 --plot sweep.png

    Exit status:
      0 an N is recommended
      1 no N is usable
    """
    from tegen.api import sweep_strata
    from tegen.cli.planning import load
    from tegen.cli.progress import progress_bar
    from tegen.report.sweep_plot import PLOT_START, plot_format, write_plot
    from tegen.store.ownership import check_file

    if plot:  # before the long work
        plot_format(plot)
        check_file(plot, PLOT_START)
    inventory = load(**options)
    with progress_bar() as progress:
        sweep = sweep_strata(
            inventory, max_strata=max_strata, templates=options["templates"], progress=progress
        )
    if as_json:
        print_json(asdict(sweep))
    else:
        _print(sweep, inventory.policy.max_utilisation)
    if plot:
        write_plot(sweep, plot)
    if sweep.recommended is None:
        fail([f"no N up to {max_strata} is usable: {sweep.reason}"], 1)


def _print(sweep: "Sweep", limit: float | None) -> None:
    from tegen.cli.tables import print_table

    bound = "none" if sweep.lower_bound is None else f"{sweep.lower_bound:.6g}"
    counts = "LSPs that a pair may have" if MODES[sweep.mode].by_paths else "topologies"
    aim = f"{OBJECTIVES[sweep.objective]} ({sweep.objective})"
    say(f"{sweep.name}: {sweep.mode} mode, where N is the number of {counts}")
    say(f"objective: {aim}; ratio: the objective over its lower bound, {bound}")
    peak = f"{sweep.base_max_utilisation:.1%}{on_traffic(sweep.traffic_origin)}"
    say(f"peak utilisation on the base metrics: {peak}", "", limit=limit)
    size = "LSPs" if MODES[sweep.mode].by_paths else "hash rules"
    headers = ["N", "method", "objective", "ratio", "peak", size, "note"]
    rows = (
        [str(point.strata), point.method, *_figures(point), _note(point, sweep)]
        for point in sweep.points
    )
    print_table(headers, rows, left=("method", "note"), limits={"peak": limit})
    if sweep.recommended:
        say("", f"recommended: N={sweep.recommended}, {sweep.reason}")
        say(_traded_peak(sweep), limit=limit)
        if width():
            say(f"next: set `strata: {sweep.recommended}` under `te` in the inventory")


def _traded_peak(sweep: "Sweep") -> str:
    """The recommendation goes by the objective, which may cost some peak."""
    points = (point for point in sweep.points if point.method == "refined" and not point.refused)
    peaks = {point.strata: point.max_utilisation or 0.0 for point in points}
    own, lowest = peaks[sweep.recommended or 0], min(peaks, key=lambda n: (round(peaks[n], 3), n))
    text = f"its peak is {own:.1%}"
    if lowest != sweep.recommended and own - peaks[lowest] >= 0.001:
        text += f", against {peaks[lowest]:.1%} at N={lowest}"
    text += f"; the least possible is {sweep.least_peak:.1%}"
    if sweep.objective != "maxutil" and own - (sweep.least_peak or own) >= 0.01:
        text += ": for a lower one, set policy.max_utilisation or use --objective maxutil"
    return text


def _figures(point: "SweepPoint") -> list[str]:
    if point.refused:
        return ["-"] * 4
    return [
        "infinite" if point.objective is None else f"{point.objective:.6g}",
        "-" if point.ratio is None else f"{point.ratio:.4f}",
        f"{point.max_utilisation:.1%}",
        str(point.hash_rules or point.lsps),
    ]


def _note(point: "SweepPoint", sweep: "Sweep") -> str:
    if point.refused:
        return f"refused: {point.refused}"
    if point.overloaded:
        return "overloaded"
    if point.objective is None:
        return "a link is full"
    return "recommended" if (point.strata, point.method) == (sweep.recommended, "refined") else ""
