"""The best routing with freely splittable flow, and a proof of how low it can go.

Each round adds every pair's shortest path under the current slopes and rebalances. The same
shortest paths give the bound: by convexity, no routing costs less than the tangent plane does
on them.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Instance, Ints
from tegen.engine.core.objectives import Cost, make_cost
from tegen.engine.flow.path_flow import PathFlow
from tegen.engine.shortest.spf import routable
from tegen.model.progress import SILENT, Progress

TOLERANCE = 5e-4  # half of the 0.1% by which the bound may lie below the optimum
_ROUNDS = 1500  # ends a search that stalls; its bound is then looser, but still true
_SWEEPS = 12  # rebalancing is cheaper than finding new paths, so each round repeats it
_BOTTLENECK = 0.01  # of the highest shadow price; arcs below it are only nearly full
# How far above the least possible peak the barrier of a search for a low peak stands.
_PEAK_MARGIN = 0.01


@dataclass(frozen=True)
class LeastPeak:
    """No routing peaks below `bound`, and the arcs with a high `shadow_price` are why."""

    bound: float
    shadow_price: Floats
    flow: PathFlow


@dataclass(frozen=True)
class Optimum:
    """No routing costs less than `bound`. `flow` is near the least of `barrier`.

    The barrier is the objective itself where it can be. For the peak, and for traffic that
    cannot be carried, it is a delay on capacities scaled so that the traffic only just fits.
    """

    cost: Cost
    bound: float
    flow: PathFlow
    barrier: Barrier
    least_peak: LeastPeak | None = None
    # What searches from here have found, by their arguments. A copy starts with none.
    found: dict[Hashable, Any] = field(default_factory=dict, init=False, compare=False)

    def search_cost(self, best: Floats, done: float) -> Barrier:
        """Returns the cost for a search to descend, given its best load and its progress."""
        barrier = self.barrier
        if self.cost.shape == "linear":
            return barrier
        peak = float((best / barrier.capacity).max())
        if self.least_peak:
            # The barrier stands at the best peak so far, so that the fullest arcs matter most.
            return barrier._replace(capacity=barrier.capacity * max(1, peak), knee=0.99)
        # Soft at first, so that a search can pass through overload.
        room = (1 - self.cost.peak(self.flow.load)) / (1.5 + 6 * done)
        if done > 0.5:
            room = min(room, (1 - peak) / 2) if peak < 1 else room / 10
        return barrier._replace(knee=1 - room)

    def slopes(self) -> Floats:
        """Returns the lengths under which the optimum's paths are shortest, one for each arc."""
        return self.flow.instance.per_arc(self.barrier.slopes(self.flow.load))

    def is_reached(self, load: Floats, gap: float) -> bool:
        if math.isinf(self.bound) and self.least_peak:
            return self.cost.peak(load) <= self.least_peak.bound * (1 + _PEAK_MARGIN)
        return self.cost.value(load) <= self.bound * (1 + gap)

    def bottleneck(self, progress: Progress) -> tuple[float, list[int]]:
        """Returns the least possible peak and the arcs that force it, or 0 if the traffic fits."""
        if self.cost.peak(self.flow.load) <= 1:
            return 0, []
        least = self.least_peak or find_least_peak(self.flow.copy(), progress)
        price = least.shadow_price
        return least.bound, np.flatnonzero(price >= _BOTTLENECK * price.max()).tolist()


def find_optimum(
    instance: Instance, objective: str, pairs: Ints, progress: Progress = SILENT
) -> Optimum:
    """Routes the (source, target) rows of `pairs` as well as freely split flow can."""
    cost = make_cost(objective, np.tile(instance.capacity, len(instance.scenarios)))
    flow = PathFlow(instance, pairs)
    idle = cost.derivative(flow.load)
    flow.start_on(flow.trees(idle))
    if cost.shape == "linear":
        # A trace of delay settles ties between shortest paths in favour of free links.
        trace = np.full(len(idle), 1e-9 * idle.min() * max(flow.load.max(), 1e-9))
        enlarged = cost.capacity * max(1, cost.peak(flow.load))
        return Optimum(cost, cost.value(flow.load), flow, Barrier(enlarged, trace, idle, 0.9))
    if not flow.rate.any():
        return Optimum(cost, cost.value(flow.load), flow, cost.barrier())
    bound = math.inf
    if cost.shape == "delay":
        bound, barrier = _least_delay(flow, cost, _ROUNDS, progress)
        if cost.peak(flow.load) < 1:
            return Optimum(cost, bound, flow, barrier)
    least = find_least_peak(flow.copy(), progress)
    if cost.shape == "peak" or least.bound >= 1:
        bound = least.bound if cost.shape == "peak" else math.inf
    tight = instance.capacity * cost.peak(least.flow.load) * (1 + _PEAK_MARGIN)
    # This flow is only a start for the searches and proves nothing, so few rounds will do.
    _, barrier = _least_delay(flow, Cost(tight, np.ones(instance.arcs)), 25, progress)
    return Optimum(cost, bound, flow, barrier, least)


def _least_delay(
    flow: PathFlow, cost: Cost, rounds: int, progress: Progress
) -> tuple[float, Barrier]:
    """Improves `flow`. Returns the bound, infinite if the traffic cannot fit, and the barrier."""
    # A low knee keeps the first rounds well conditioned; it rises until no arc is past it.
    barrier = cost.barrier(0.75)
    bound = 0.0
    for _ in range(rounds):
        slopes = barrier.slopes(flow.load)
        shortest = flow.cheapest(slopes)
        if math.fsum(slopes * shortest.load) >= math.fsum(slopes * cost.capacity):
            return math.inf, barrier
        total = barrier.total(flow.load) + cost.constant
        slack = math.fsum(slopes * (flow.load - shortest.load))
        bound = max(bound, total - slack)
        gap = cost.value(flow.load) - bound
        if gap <= TOLERANCE * bound:
            break
        progress("finding the optimum", math.sqrt(TOLERANCE * bound / gap))
        # Once the flow is within 10% of this barrier's least, the knee may move nearer to 1.
        if slack < 0.1 * total and cost.peak(flow.load) > barrier.knee:
            barrier = barrier._replace(knee=min(1 - (1 - barrier.knee) / 3, 1 - 1e-6))
        flow.add_paths(shortest.trees)
        flow.improve(barrier, _SWEEPS)
    return bound, barrier


def least_peak(
    instance: Instance, pairs: Ints | None = None, tolerance: float = TOLERANCE
) -> float:
    """Returns a peak that no routing goes below. By default, pairs with no path send nothing."""
    if pairs is None:
        instance = replace(instance, demand=routable(instance, np.ones(instance.arcs)))
        pairs = np.argwhere(instance.demand.T).astype(np.int32)
    if not instance.demand.any():
        return float((instance.background_load() / instance.capacity).max(initial=0))
    flow = PathFlow(instance, pairs)
    flow.start_on(flow.trees(1 / instance.capacity))
    return find_least_peak(flow, tolerance=tolerance).bound


def find_least_peak(
    flow: PathFlow, progress: Progress = SILENT, tolerance: float = TOLERANCE
) -> LeastPeak:
    """Bounds the peak by a method of multipliers: a round weighs arcs by their last slopes.

    For any lengths, all traffic on shortest paths fills some fraction of the sum of
    length * capacity, and no routing can peak below that fraction.
    """
    instance = flow.instance
    capacity, no_linear = instance.capacity, np.zeros(instance.arcs)
    weight = shadow_price = np.ones(instance.arcs)
    bound, best, lowest = 0.0, flow, math.inf
    for turn in range(_ROUNDS):
        peak = float((flow.load / capacity).max())
        if peak < lowest:
            best, lowest = flow.copy(), peak
        # The weights single out the bottleneck, so the barrier can stay soft, at 3% off.
        margin = max(0.03, 1 / (1 + turn / 4))
        barrier = Barrier(capacity * peak * (1 + margin), weight, no_linear, 1 / (1 + margin))
        for _ in range(2):
            slopes = barrier.slopes(flow.load)
            shortest = flow.cheapest(slopes)
            filled = math.fsum(slopes * shortest.load) / math.fsum(slopes * capacity)
            if filled > bound:
                bound, shadow_price = filled, slopes * capacity
            flow.add_paths(shortest.trees)
            flow.improve(barrier, _SWEEPS)
        if lowest - bound <= tolerance * bound:
            break
        progress("finding the least peak", math.sqrt(tolerance * bound / (lowest - bound)))
        weight = barrier.slopes(flow.load) * capacity
        # An arc whose weight fell to 0 could never count again.
        weight = np.maximum(weight / weight.max(), 1e-8)
    return LeastPeak(bound, shadow_price / math.fsum(shadow_price), best)
