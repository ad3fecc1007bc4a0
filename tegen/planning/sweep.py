"""Both methods at each number of strata, as in the paper's figures 2 to 5, and which N to use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from tegen.model.errors import InputError, Problem
from tegen.model.flowhash import FlowHash
from tegen.model.inventory import Inventory
from tegen.model.mode import Mode
from tegen.model.plan import FULL, Plan, Shortfall
from tegen.model.platform import Platform
from tegen.model.progress import Progress
from tegen.model.settings import MAX_STRATA, Method, ObjectiveName, Settings
from tegen.model.traffic import Origin
from tegen.planning.support import check_plannable

METHODS: tuple[Method, ...] = ("refined", "paper")
# A gain smaller than this is not worth the state that another stratum puts on the routers.
CLOSE_ENOUGH = 0.01


@dataclass(frozen=True, slots=True)
class SweepPoint:
    """One method at one N. If the platforms cannot carry it, `refused` says why: no figures.

    `objective` is None where it is infinite, and `ratio` where it is that or has no bound.
    """

    strata: int
    method: Method
    objective: float | None = None
    ratio: float | None = None
    max_utilisation: float | None = None
    overloaded: bool = False
    lsps: int | None = None
    hash_rules: int | None = None
    refused: str | None = None


@dataclass(frozen=True, slots=True)
class Sweep:
    """`lower_bound` is None where it is infinite, and `recommended` where no N is usable."""

    name: str
    mode: Mode
    objective: ObjectiveName
    lower_bound: float | None
    base_max_utilisation: float
    points: tuple[SweepPoint, ...]
    recommended: int | None
    reason: str
    traffic_origin: Origin = "given"
    least_peak: float | None = None  # that any routing can have, whatever its objective


def run_sweep(
    inventory: Inventory, platforms: Mapping[str, Platform], max_strata: int, progress: Progress
) -> Sweep:
    trials = _trials(inventory.settings, max_strata)
    refusals = _refusals(inventory, trials, platforms)
    _raise_if_all_refused(trials, refusals)
    from tegen.planning.least_peak import least_possible
    from tegen.planning.planner import Planner

    feasible = [trial for trial in trials if trial not in refusals]
    points: dict[Settings, SweepPoint] = {}

    def report(stage: str, done: float) -> None:
        at = min(len(points), len(feasible) - 1)
        progress(f"N={feasible[at].strata}: {stage}", (at + done) / len(feasible))

    planner = Planner(inventory, platforms, report)
    for trial in feasible:
        report(trial.method, 0)
        try:
            plan = planner.plan(trial)
            points[trial] = _measured(plan)
        except InputError as error:  # limits that only a solution shows, such as ECMP width
            refusals[trial] = error
            points[trial] = _refused(trial, error)
    _raise_if_all_refused(trials, refusals)
    ordered = tuple(points.get(trial) or _refused(trial, refusals[trial]) for trial in trials)
    rules = inventory.network.within_rules
    return Sweep(
        inventory.network.name,
        inventory.settings.mode,
        inventory.settings.objective,
        plan.objective.lower_bound,
        plan.base_max_utilisation,
        ordered,
        *recommend(ordered, plan.shortfall, inventory.policy.aim("max_utilisation"), rules),
        plan.traffic_origin,
        least_possible(plan),
    )


def recommend(
    points: Sequence[SweepPoint],
    shortfall: Shortfall | None,
    limit: float | None = None,
    rules: str = "",
) -> tuple[int | None, str]:
    """Picks the smallest N whose refined plan fits and is close to the best, and says why."""
    refined = [point for point in points if point.method == "refined"]
    usable = {
        point.strata: point.objective
        for point in refined
        if point.objective is not None and not point.overloaded
    }
    if not usable:
        return None, _why_none(refined, shortfall, rules)
    fits = "overloads no link"
    if limit:
        fits = f"keeps to policy.max_utilisation, {limit * 100:g}%,"
        over = {p.strata for p in refined if (p.max_utilisation or 0) > limit * FULL}
        if not (usable := {n: value for n, value in usable.items() if n not in over}):
            return None, f"no refined plan {fits} so a build would refuse each of them"
    best = min(usable, key=lambda n: (usable[n], n))
    chosen = min(n for n, value in usable.items() if value <= usable[best] * (1 + CLOSE_ENOUGH))
    return chosen, (
        f"the smallest N whose refined plan {fits} and is "
        f"within {CLOSE_ENOUGH:.0%} of the best objective found ({usable[best]:.6g}, at N={best})"
    )


def _why_none(refined: Sequence[SweepPoint], shortfall: Shortfall | None, rules: str) -> str:
    if shortfall:
        return (
            f"no routing{rules} can carry this traffic: one of {', '.join(shortfall.arcs)} "
            f"always reaches {shortfall.least_peak:.1%}; add capacity there"
        )
    peaks = [(p.max_utilisation, p.strata) for p in refined if p.max_utilisation is not None]
    if not peaks:
        return "the platforms can carry none of the refined plans"
    peak, strata = min(peaks)
    return (
        f"every refined plan fills or overloads a link (at best {peak:.1%}, at N={strata}); "
        "try a higher --max-strata or --effort, --objective maxutil or more capacity"
    )


def _trials(settings: Settings, max_strata: int) -> list[Settings]:
    if not 1 <= max_strata <= MAX_STRATA:
        fix = f"use 1 to {MAX_STRATA}"
        raise InputError(Problem(f"{max_strata} is out of range", fix, key="--max-strata"))
    kept = {
        "refined": settings,
        "paper": replace(settings, max_stretch=None, plan_for_failures=False),
    }
    return [
        replace(kept[method], strata=strata, method=method)
        for strata in range(1, max_strata + 1)
        for method in METHODS
    ]


def _refusals(
    inventory: Inventory, trials: Sequence[Settings], platforms: Mapping[str, Platform]
) -> dict[Settings, InputError]:
    refusals = {}
    for trial in trials:
        try:
            check_plannable(inventory.network, trial, platforms, inventory.matrices)
        except InputError as error:
            refusals[trial] = error
    return refusals


def _raise_if_all_refused(
    trials: Sequence[Settings], refusals: Mapping[Settings, InputError]
) -> None:
    if len(refusals) == len(trials):
        raise refusals[trials[0]]


def _refused(trial: Settings, error: InputError) -> SweepPoint:
    why = "; ".join(problem.message for problem in error.problems)
    return SweepPoint(trial.strata, trial.method, refused=why)


def _measured(plan: Plan) -> SweepPoint:
    settings = plan.settings
    return SweepPoint(
        settings.strata,
        settings.method,
        objective=plan.objective.value,
        ratio=_ratio(plan.objective.value, plan.objective.lower_bound),
        max_utilisation=plan.max_utilisation,
        overloaded=bool(plan.overloaded_arcs),
        lsps=len(plan.lsps) if settings.by_paths else None,
        hash_rules=None if settings.by_paths else len(FlowHash.of(settings).buckets),
    )


def _ratio(value: float | None, bound: float | None) -> float | None:
    if value == 0:  # no traffic
        return 1.0
    return value / bound if value and bound else None
