"""For a poor plan: whether its N is the limit, and which N would do. Loads numba."""

from bisect import bisect_left
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tegen.model.errors import InputError
from tegen.model.inventory import Inventory
from tegen.model.plan import FULL, Plan
from tegen.model.platform import Platform
from tegen.model.progress import SILENT, Progress
from tegen.model.rates import format_rate
from tegen.model.wording import OBJECTIVES, percent_at_most, strata_in_words
from tegen.planning.planner import Planner
from tegen.planning.shortcuts import as_tunnelled
from tegen.planning.support import check_plannable

POOR_GAP = 0.03
_STRIDES = (0, 1, 3, 7)  # past the first N that could do; bisection then finds the smallest


@dataclass(frozen=True, slots=True)
class Advice:
    """`strata` is an N that was planned and would do, or None if none that was tried would."""

    strata: int | None
    text: str


def advise(
    inventory: Inventory, plan: Plan, platforms: Mapping[str, Platform], progress: Progress = SILENT
) -> Advice | None:
    """Plans with more strata, if the plan is poor and more may help. A fine one costs no time."""
    settings, allowed = plan.settings, _allowed_gap(inventory, plan)
    hopeless = plan.shortfall or plan.objective.lower_bound is None
    if hopeless or settings.method == "paper" or not _is_poor(plan, allowed):
        return None
    # The linear objectives take no notice of overload, and counters tell no exact traffic.
    if settings.objective in ("minhop", "invcap") or inventory.counters:
        return None
    least, proof = _fewest_paths(plan) if settings.by_paths else (0, "")
    planner = Planner(inventory, platforms, progress)
    tried: dict[int, Plan] = {}

    def will_do(strata: int) -> bool:
        trial = replace(inventory.settings, strata=strata)
        with suppress(InputError):  # more than the platforms carry
            check_plannable(inventory.network, trial, platforms, inventory.matrices)
            tried[strata] = planner.plan(trial)
        return strata in tried and not _is_poor(tried[strata], allowed)

    low = max(least, settings.strata + 1)
    for high in [low + more for more in _STRIDES]:
        if will_do(high):
            strata = low + bisect_left(range(low, high), True, key=will_do)
            advice = _naming(tried[strata], plan, proof)
            fewest = min(n for n, each in tried.items() if not _is_poor(each, np.inf))
            if plan.overloaded_arcs and fewest < strata:
                fits = f"--strata {fewest} already fits, at {tried[fewest].max_utilisation:.1%}"
                return Advice(strata, f"{advice.text}; {fits}")
            return advice
        low = high + 1
    fitting = [each for each in tried.values() if not _is_poor(each, np.inf)]
    if fitting and _is_poor(plan, np.inf):
        return _naming(min(fitting, key=lambda each: each.objective.gap or 0), plan, proof)
    if not tried:
        return Advice(None, proof) if proof else None
    numbers = ", ".join(map(str, tried))
    return Advice(None, f"{proof or _unproved(plan)}, and --strata {numbers} would not do either")


def _naming(found: Plan, plan: Plan, proof: str) -> Advice:
    strata, gap = found.settings.strata, percent_at_most(found.objective.gap or 0)
    return Advice(
        strata,
        f"{proof or _unproved(plan)}; --strata {strata} would do, with a peak of "
        f"{found.max_utilisation:.1%} and "
        f"{OBJECTIVES[found.objective.name]} at most {gap} above the least possible",
    )


def _unproved(plan: Plan) -> str:
    return f"no plan near the best possible routing was found with {strata_in_words(plan.settings)}"


def _allowed_gap(inventory: Inventory, plan: Plan) -> float:
    """Any gap is allowed where it is the price of something else that was asked for."""
    settings, limit = plan.settings, inventory.policy.max_gap
    if inventory.previous or plan.matrices or settings.plan_for_failures:
        return np.inf
    if inventory.policy.max_utilisation or inventory.policy.max_failure_utilisation:
        return np.inf if limit is None else limit
    if settings.by_paths and (settings.max_stretch or settings.reservable < 1):
        return np.inf
    return POOR_GAP if limit is None else limit


def _is_poor(plan: Plan, allowed: float) -> bool:
    gap = plan.objective.gap
    return bool(plan.overloaded_arcs) or gap is None or gap > allowed


def _fewest_paths(plan: Plan) -> tuple[int, str]:
    """Returns how many paths the neediest pair must have, and the proof if that is over N."""
    network, strata = plan.network, plan.settings.strata
    index = {router.name: i for i, router in enumerate(network.routers)}
    widest = np.zeros((len(index), len(index)))
    for arc in (arc for arc in network.arcs if not arc.link.drained):
        ends = index[arc.source], index[arc.target]
        widest[ends] = max(widest[ends], arc.capacity_bps)
    for via in (index[router.name] for router in network.routers if router.carries_transit):
        np.maximum(widest, np.minimum(widest[:, via, None], widest[via]), out=widest)
    demands = as_tunnelled(network, plan.traffic)[0].demands
    width = {(s, t): float(widest[index[s], index[t]]) for s, t in demands}
    pair = max(demands, key=lambda each: (demands[each] / width[each], each))
    need = demands[pair] / width[pair]
    if need <= strata * FULL:
        return 0, ""
    return int(np.ceil(need)), (
        f"no effort helps with {strata_in_words(plan.settings)}: "
        f"{pair[0]} sends {format_rate(demands[pair])} to "
        f"{pair[1]} and no path is wider than {format_rate(width[pair])}, so some link reaches "
        f"{need / strata:.1%}"
    )
