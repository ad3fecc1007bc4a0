"""How close the default method comes to the optimum with three strata."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import click

from benchmarks.lp import solve_peak
from benchmarks.networks import Case, held_out_cases, load_instance, reference_cases
from benchmarks.process import MODES, run_tegen, warm_up
from benchmarks.report import Report, reporting
from tests.support.loads import loads_from_plan

MEDIAN_GAP = {"mt": 0.01, "rsvp": 0.005}
WORST_GAP = 0.03
MEDIAN_PEAK_GAP = 0.02
LSPS_PER_PAIR = 1.3
BOUND_SLACK = 0.001
SOLVER_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Outcome:
    """`delay` and `peak` are worked out again from the plan's metrics or paths."""

    routers: int
    delay: float
    peak: float
    bound: float
    lsps_per_pair: float
    seconds: float


def measure(inventory: Path, mode: str, objective: str, *options: str) -> Outcome:
    path = inventory.with_name("plan.json")
    settings = ("--mode", mode, "--strata", "3", "--objective", objective, "--allow-overload")
    usage = run_tegen("plan", inventory, "-o", path, *settings, *options)
    plan = json.loads(path.read_bytes())
    path.unlink()
    loads = loads_from_plan(plan)
    utilisations = [loads[arc["id"]] / arc["capacity_bps"] for arc in plan["arcs"]]
    pairs = {(lsp["source"], lsp["target"]) for lsp in plan["lsps"]}
    return Outcome(
        routers=len(plan["routers"]),
        delay=math.fsum(u / (1 - u) if u < 1 else math.inf for u in utilisations),
        peak=max(utilisations),
        bound=plan["objective"]["lower_bound"] or math.nan,
        lsps_per_pair=len(plan["lsps"]) / max(len(pairs), 1),
        seconds=usage.seconds,
    )


def delay_quality(report: Report, cases: Sequence[Case], mode: str) -> None:
    """Without reference bounds the gap is to the plan's own bound, and so no smaller than true."""
    report.table(
        f"wmeandelay, {mode}, N=3",
        *("network", "routers", "gap", "peak", "paper method's peak", "LSPs per pair"),
        *("bound below optimum", "`tegen plan`"),
    )
    outcomes, gaps, slacks = [], [], []
    for case in cases:
        inventory = case.inventory(report.scratch)
        found = measure(inventory, mode, "wmeandelay")
        paper = measure(inventory, mode, "wmeandelay", "--method", "paper")
        outcomes.append(found)
        gaps.append(found.delay / (case.at_least or found.bound) - 1)
        if case.at_most:
            slacks.append(1 - found.bound / case.at_most)
        report.row(
            *(case.name, found.routers, f"{gaps[-1]:.2%}", f"{found.peak:.1%}"),
            f"{paper.peak:.1%}",
            f"{found.lsps_per_pair:.3f}" if mode == "rsvp" else "-",
            f"{slacks[-1]:.3%}" if case.at_most else "-",
            f"{found.seconds:.1f} s",
        )
    _targets_table(report, f"wmeandelay, {mode}")
    _at_most(report, "median gap", median(gaps), MEDIAN_GAP[mode])
    _at_most(report, "worst gap", max(gaps), WORST_GAP)
    _at_most(report, "highest peak", max(found.peak for found in outcomes), 1, ".1%")
    if mode == "rsvp":
        most = max(found.lsps_per_pair for found in outcomes)
        _at_most(report, "LSPs per pair, worst network", most, LSPS_PER_PAIR, ".3f")
    if slacks:
        _bound_targets(report, slacks)


def least_peaks(report: Report, cases: Sequence[Case], seconds: float) -> dict[Case, float]:
    optima = {}
    for case in cases:
        instance = load_instance(case.inventory(report.scratch))
        try:
            optima[case] = solve_peak(instance, solver="ipm", time_limit=seconds).value
        except TimeoutError as error:
            report.text(f"The maxutil tables leave out {case.name}: {error}.")
    return optima


def peak_quality(report: Report, optima: dict[Case, float], mode: str) -> None:
    report.table(
        f"maxutil, {mode}, N=3",
        *("network", "LP optimum", "peak", "gap", "bound below optimum", "`tegen plan`"),
    )
    gaps, slacks = [], []
    for case, optimum in optima.items():
        found = measure(case.inventory(report.scratch), mode, "maxutil")
        gaps.append(found.peak / optimum - 1)
        slacks.append(1 - found.bound / optimum)
        report.row(
            *(case.name, f"{optimum:.2%}", f"{found.peak:.2%}", f"{gaps[-1]:.2%}"),
            *(f"{slacks[-1]:.3%}", f"{found.seconds:.1f} s"),
        )
    _targets_table(report, f"maxutil, {mode}")
    _at_most(report, "median gap", median(gaps), MEDIAN_PEAK_GAP)
    _bound_targets(report, slacks)


def _targets_table(report: Report, subject: str) -> None:
    report.table(f"Targets: {subject}", "figure", "measured", "at most", "result")


def _at_most(report: Report, figure: str, value: float, target: float, form: str = ".2%") -> None:
    report.row(figure, format(value, form), format(target, form), report.verdict(value <= target))


def _bound_targets(report: Report, slacks: Sequence[float]) -> None:
    _at_most(report, "bound below optimum, worst", max(slacks), BOUND_SLACK, ".3%")
    false_bounds = sum(not slack >= -SOLVER_TOLERANCE for slack in slacks)
    _at_most(report, "bounds missing or above the optimum", false_bounds, 0, "d")


@click.command(help=__doc__)
@click.option("--held-out", is_flag=True, help="The other REPETITA matrices instead.")
@click.option("--folder", type=Path, help="The REPETITA graphs and matrices in it instead.")
@click.option("--only", multiple=True, metavar="NAME", help="This network; may be repeated.")
@click.option("--mode", type=click.Choice(MODES), help="One mode instead of both.")
@click.option("--objective", type=click.Choice(["wmeandelay", "maxutil"]), help="Likewise.")
@click.option("--lp-seconds", default=180.0, show_default=True, help="The limit for each LP.")
def main(
    held_out: bool,
    folder: Path | None,
    only: Sequence[str],
    mode: str | None,
    objective: str | None,
    lp_seconds: float,
) -> None:
    modes = [mode] if mode else MODES
    with reporting() as report:
        known = held_out_cases(folder) if held_out or folder else reference_cases()
        if unknown := sorted(set(only) - set(known)):
            raise click.UsageError(f"no network {unknown[0]}: choose from {', '.join(known)}")
        cases = [known[name] for name in only or known]
        warm_up()
        if objective != "maxutil":
            if held_out or folder:
                report.text("Each wmeandelay gap is to the plan's own lower bound.")
            for each in modes:
                delay_quality(report, cases, each)
        if objective != "wmeandelay" and (optima := least_peaks(report, cases, lp_seconds)):
            for each in modes:
                peak_quality(report, optima, each)


if __name__ == "__main__":
    main()
