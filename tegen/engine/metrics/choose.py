"""The choice of metrics: deployed ones where they will do, else fresh ones."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tegen.engine.core.graph import Floats, Instance, Ints, Pair
from tegen.engine.core.objectives import make_cost
from tegen.engine.flow.optimum import Optimum
from tegen.engine.metrics.adjust import adjust_metrics, with_new_arcs
from tegen.engine.metrics.annealer import MetricLimits, Routing, route_metrics
from tegen.engine.metrics.descent import good_enough, is_within, rank
from tegen.engine.metrics.harden import Hardening
from tegen.engine.metrics.headroom import with_headroom
from tegen.engine.metrics.paper import strata_metrics
from tegen.engine.metrics.refine import refine_metrics, with_more_strata
from tegen.engine.metrics.scaling import integer_metrics
from tegen.engine.replan import Replan
from tegen.engine.shortest.spf import ShortestRouting
from tegen.model.plan import FULL
from tegen.model.progress import Progress
from tegen.model.settings import Settings

_MOST_RIVALS = 8  # a plan is held against fewer strata up to this many, since each takes a search


class ShareChoice(NamedTuple):
    """The plain hash's shares, and the numbers of buckets that may be shared out instead."""

    plain: Sequence[float]
    buckets: Sequence[int]


@dataclass
class MetricSearch:
    """Finds a row of metrics for each of the `shares`, that splits at most `widest` ways.

    The `drained` links, which are not in the instance, have the `highest` metric. Any `failures`
    are planned for, under each of the `demands`. With `hashes`, which gives the choice for any
    number of strata, fresh metrics may come with other shares.
    """

    optimum: Optimum
    settings: Settings
    shares: Sequence[float]
    highest: int
    widest: int
    base_metrics: Floats
    drained: Sequence[Pair]
    demands: Sequence[Floats]
    failures: Sequence[Ints]
    progress: Progress
    hashes: Callable[[int], ShareChoice] | None = None
    capacity: Floats | None = None  # for failures, where the optimum is for smaller links
    failure_limit: float | None = None

    def __post_init__(self) -> None:
        self._instance: Instance = self.optimum.flow.instance
        # Low enough that the way round a drained link is always shorter than the link.
        hops = self._longest_detour(np.ones(self._instance.arcs))
        ceiling = (self.highest - 1) // int(hops) if hops else self.highest
        self._limits = MetricLimits(self.shares, ceiling, self.widest)

    @cached_property
    def fresh(self) -> Routing:
        """The metrics found with no regard to deployed ones."""
        routed = self._search()
        # A link that is added later waits at the highest metric, and must attract nothing there.
        found = (with_headroom(self._instance, row, self.highest) for row in routed.metrics)
        rows = zip(routed.metrics, found, strict=True)
        metrics = np.array([smaller if same else row for row, (smaller, same) in rows])
        if np.array_equal(metrics, routed.metrics):
            return routed
        if self.failures:
            hardening = self._hardening(routed.shares)
            was, now = (hardening.assess(each).worst for each in (routed.metrics, metrics))
            if now > was * FULL:
                return routed
        return replace(routed, metrics=metrics)

    def _search(self) -> Routing:
        if self.settings.method == "paper":
            return route_metrics(self._instance, self.shares, self._paper())
        routed, effort = self._refined(), self.settings.effort
        if not self.failures:
            return routed
        return self._hardening(routed.shares).search(
            routed.metrics, self._base, effort, self.progress, self.failure_limit
        )

    def _refined(self) -> Routing:
        """Returns metrics that are good enough, or else no worse than those for fewer strata."""
        optimum, limits, strata = self.optimum, self._limits, len(self.shares)
        buckets = self.hashes(strata).buckets if self.hashes else ()
        effort = self.settings.effort
        # A sweep meets each number of strata again, as the rival of the larger ones.
        key = tuple(self.shares), tuple(buckets), effort, limits.ceiling, limits.widest
        if key not in optimum.found:
            problem = optimum, limits, [self._paper(), self._base]
            optimum.found[key] = refine_metrics(*problem, effort, self.progress, buckets)
        routed: Routing = optimum.found[key]
        is_good = is_within(optimum, limits, routed, good_enough(optimum))
        if is_good or not (self.hashes and buckets):
            return routed
        fewer = replace(self, shares=self.hashes(min(strata - 1, _MOST_RIVALS)).plain)._refined()
        rival = with_more_strata(fewer, strata, buckets)
        # Rounding errors are no reason to give up the plain hash.
        handicapped = replace(rival, load=rival.load * FULL)
        is_better = rank(optimum, limits, handicapped) < rank(optimum, limits, routed)
        return rival if is_better else routed

    def _paper(self) -> Floats:
        instance, ceiling = self._instance, self._limits.ceiling
        cost = make_cost(self.settings.objective, instance.capacity)
        return np.array(strata_metrics(instance, cost, self.shares, ceiling, self.widest)[0])

    def _hardening(self, shares: Sequence[float]) -> Hardening:
        limits = replace(self._limits, shares=shares)
        return Hardening(self.optimum, limits, self.demands, self.failures, self.capacity)

    def starting_from(self, deployed: Floats, replan: Replan) -> Routing:
        """Changes few of the `deployed` metrics (NaN for new arcs), unless that will not do."""
        optimum, ceiling = self.optimum, self._limits.ceiling
        start = with_new_arcs(optimum, deployed, ceiling)
        # A new link waits at the highest metric during the rollout, as a drained one does.
        new = np.flatnonzero(np.isnan(deployed[0]) & math.isinf(replan.changes)).tolist()
        lowered = np.array([self._lowered(row, new) for row in start])
        if not np.array_equal(lowered, start):
            deployed, start = np.where(np.isnan(deployed), np.nan, lowered), lowered
            # Lowering may move traffic, so the deployed routes cannot be taken to hold.
            replan = replace(replan, only_lost_links=False)
        routed = route_metrics(self._instance, self.shares, start)
        goal = replan.goal(routed.load, lambda: self.fresh.load)
        if not goal.is_met(routed.load):
            routed = adjust_metrics(optimum, self._limits, deployed, goal, self.settings.effort)
        unfit = routed.widest_split > self.widest or self._uses_drained(routed.metrics)
        if unfit or replan.must_start_over(goal, routed.load, lambda: self.fresh.load):
            return self.fresh
        if self.failures and math.isinf(replan.changes):
            hardening = self._hardening(self.shares)
            worst, allowed = (hardening.assess(m).worst for m in (routed.metrics, self._base))
            allowed = min(allowed, self.failure_limit or allowed)
            if worst > allowed * FULL and self._worst_failure(self.fresh) < worst:
                return self.fresh
        return routed

    def _worst_failure(self, routed: Routing) -> float:
        return self._hardening(routed.shares).assess(routed.metrics).worst

    def _lowered(self, metrics: Floats, new: list[int]) -> Floats:
        """Returns one topology's metrics within range, and low enough for drained and new links."""
        graph, without = self._instance.graph, metrics.copy()
        without[new] = np.inf
        ends = [(graph.source[arc], graph.target[arc]) for arc in new]
        if metrics.max() <= self.highest and self._longest_detour(without, ends) < self.highest:
            return metrics
        return np.minimum(with_headroom(self._instance, metrics, self.highest)[0], self.highest)

    @cached_property
    def _base(self) -> Floats:
        """The base metrics in every topology, scaled down if they pass the ceiling."""
        metrics, ceiling = self.base_metrics, self._limits.ceiling
        if metrics.max(initial=0) > ceiling:
            metrics = metrics / math.gcd(*map(int, metrics))
        if metrics.max(initial=0) > ceiling:
            metrics = integer_metrics(metrics, ceiling)
        return np.tile(metrics, (len(self.shares), 1))

    def _uses_drained(self, metrics: Floats) -> bool:
        return any(self._longest_detour(row) >= self.highest for row in metrics)

    def _longest_detour(self, lengths: Floats, new: Sequence[Pair] = ()) -> float:
        """Returns the longest shortest path that a drained or new link could cut short."""
        if not (idle := [*self.drained, *new]):
            return 0
        distances = ShortestRouting(self._instance, lengths, ecmp=False).distances
        longest = max(distances[target, source] for source, target in idle)
        # Where a drained link has no way round, a path could chain several: assume the longest.
        return float(min(longest, distances[np.isfinite(distances)].max()))
