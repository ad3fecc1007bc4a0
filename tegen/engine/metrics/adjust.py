"""Re-planning metrics: the fewest changes to the deployed ones that reach a goal."""

from dataclasses import replace
from functools import partial

import numpy as np

from tegen.engine.core.graph import Floats
from tegen.engine.flow.optimum import Optimum
from tegen.engine.metrics.annealer import MetricLimits, Routing, anneal, make_chains, route_metrics
from tegen.engine.metrics.kernels import ChangePrice
from tegen.engine.replan import Goal

_LEVELS = 28  # a change's price falls by 1.4 or more at each, so over four powers of ten in all
# Steps for one level: fewer than for a fresh search, since few metrics are to change.
_STEPS_PER_ROUTER_AND_ARC, _MOST_STEPS = 300, 1.5e6
# Too low a metric floods a new arc, and the search then moves others to make up for it.
_NEW_ARC_FACTORS = (1, 1.5, 2, 3, 4, 8, 16, 64)


def adjust_metrics(
    optimum: Optimum, limits: MetricLimits, deployed: Floats, goal: Goal, effort: float
) -> Routing:
    """Anneals with a price on each changed metric, which falls until the goal is met.

    `deployed` has NaN for new arcs, whose metrics change at no price.
    """
    routed = partial(route_metrics, optimum.flow.instance, limits.shares)
    new = int(np.isnan(deployed).sum())
    factors = _NEW_ARC_FACTORS if new else (1,)
    starts = [routed(with_new_arcs(optimum, deployed, limits.ceiling, each)) for each in factors]
    start = min(starts, key=lambda r: (r.widest_split > limits.widest, goal.cost.rank(r.load)))
    found = _annealed(optimum, limits, deployed, start, goal, effort)
    if goal.is_met(found.load) or start is starts[0]:
        return found
    # That start may leave the new arcs idle. From one that floods them, few changes must do.
    few = replace(goal, changes=min(goal.changes, new))
    other = _annealed(optimum, limits, deployed, starts[0], few, effort)
    return min(found, other, key=lambda r: (not goal.is_met(r.load), goal.cost.rank(r.load)))


def _annealed(
    optimum: Optimum,
    limits: MetricLimits,
    deployed: Floats,
    best: Routing,
    goal: Goal,
    effort: float,
) -> Routing:
    instance = optimum.flow.instance
    routed = partial(route_metrics, instance, limits.shares)
    annealers = make_chains(instance, limits)
    steps = effort * min(_MOST_STEPS, _STEPS_PER_ROUTER_AND_ARC * instance.arcs * instance.routers)
    price, ideal = np.inf, optimum.flow.load
    for level in range(_LEVELS):
        barrier = optimum.search_cost(best.load, min(1, level / 8))
        excess = barrier.total(best.load) - barrier.total(ideal)
        # The price falls slowly, so that few changes are found before many are affordable.
        # It starts at half of all that there is to gain: a higher one buys nothing.
        price = max(0, min(price / 1.4, excess / 2))
        budget = goal.changes - _changed(best.metrics, deployed).sum()
        for annealer in annealers:
            annealer.move_to(best.metrics)
        changes = ChangePrice(deployed, float(price), float(budget))
        annealed = anneal(annealers, barrier, ideal, changes.price / 8, steps, changes=changes)
        found = [routed(metrics) for metrics in annealed]
        if met := [_pruned(r, deployed, goal, routed) for r in found if goal.is_met(r.load)]:
            return min(met, key=lambda r: _changed(r.metrics, deployed).sum())
        costs = [barrier.total(r.load) + price * _changed(r.metrics, deployed).sum() for r in found]
        best = found[int(np.argmin(costs))]
    value, peak = goal.cost.rank(best.load)
    return _pruned(best, deployed, Goal(goal.cost, value, max(peak, goal.peak)), routed)


def _changed(metrics: Floats, deployed: Floats) -> Floats:
    changed: Floats = (metrics != deployed) & ~np.isnan(deployed)
    return changed


def with_new_arcs(optimum: Optimum, deployed: Floats, ceiling: int, factor: float = 1) -> Floats:
    """Gives new arcs the optimum's slopes times `factor`, on the scale of the other metrics."""
    slopes = optimum.slopes()
    scale = factor * np.nanmedian(deployed / slopes, axis=1, keepdims=True)
    return np.where(np.isnan(deployed), np.rint(scale * slopes).clip(1, ceiling), deployed)


def _pruned(best: Routing, deployed: Floats, goal: Goal, routed: partial[Routing]) -> Routing:
    """Takes back each change that the goal can do without."""
    for k, arc in np.argwhere(_changed(best.metrics, deployed)):
        metrics = best.metrics.copy()
        metrics[k, arc] = deployed[k, arc]
        trial = routed(metrics)
        if goal.is_met(trial.load) and trial.widest_split <= best.widest_split:
            best = trial
    return best
