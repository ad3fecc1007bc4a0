"""Metrics for failures: the worst ones enter the search as scenarios of their own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Ints, Scenario
from tegen.engine.flow.optimum import Optimum
from tegen.engine.metrics.annealer import MetricLimits, Routing, anneal, make_chains, route_metrics
from tegen.engine.shortest.failover import metric_failover, utilisations
from tegen.engine.shortest.spf import routable
from tegen.model.plan import FULL
from tegen.model.progress import Progress

_ROUNDS = 14  # each must be assessed under the failures, which is slow on a large network
# Failures added in a round, and held at once. Each is a scenario that every move must update.
_NEW_CASES, _MOST_CASES = 4, 12
# Steps for one round; the cap is lower than a fresh search's because there are many rounds.
_STEPS_PER_ROUTER_AND_ARC, _MOST_STEPS = 1500, 4e6
# With more failures than the first figure, most rounds watch only so many of the worst:
# assessing all of them in every round took minutes on 315 routers.
_MANY, _WATCHED = 400, 60
# A worst peak this much higher is a fair price for a lower cost with every link up.
_SLACK = 0.01


@dataclass(frozen=True)
class FailurePeaks:
    """`peaks[m, f]` is the peak utilisation of matrix m under failure f, or 0 if not worked out."""

    routed: Routing
    peaks: Floats
    complete: bool

    def over(self, caps: Floats) -> int:
        """Counts the failures whose peak is past its cap."""
        return int((self.peaks.max(axis=0) > caps * FULL).sum())

    @property
    def worst(self) -> float:
        return float(self.peaks.max())


class Hardening:
    """`failures` are the arcs that go down together, and `demands` the real matrices.

    Peaks are of `capacity`, where the optimum is for smaller links.
    """

    def __init__(
        self,
        optimum: Optimum,
        limits: MetricLimits,
        demands: Sequence[Floats],
        failures: Sequence[Ints],
        capacity: Floats | None = None,
    ) -> None:
        self._optimum, self._limits = optimum, limits
        self._instance, self._demands, self._failures = optimum.flow.instance, demands, failures
        self._capacity = self._instance.capacity if capacity is None else capacity
        self._caps = np.full(len(failures), np.inf)

    def assess(self, metrics: Floats, only: list[int] | None = None) -> FailurePeaks:
        routed = route_metrics(self._instance, self._limits.shares, metrics)
        failures = list(range(len(self._failures))) if only is None else only
        peaks = np.array([self._peaks(demand, metrics, failures) for demand in self._demands])
        return FailurePeaks(routed, peaks, complete=only is None)

    def search(
        self,
        start: Floats,
        base: Floats,
        effort: float,
        progress: Progress,
        aim: float | None = None,
    ) -> Routing:
        """Searches from `start` for a worst peak no higher than the `base` metrics' and `aim`."""
        seen = [self.assess(start), self.assess(base)]
        limit, current = min(seen[1].worst * (1 + 1e-12), aim or np.inf), seen[0]
        # A failure that the start survives is not given up for one that it does not.
        self._caps = np.where(current.peaks.max(axis=0) <= 1, 1, np.inf)
        size = self._instance.arcs * self._instance.routers
        steps = effort * min(_MOST_STEPS, _STEPS_PER_ROUTER_AND_ARC * size)
        cases: list[tuple[int, int]] = []
        watched: list[int] | None = None
        for turn in range(_ROUNDS):
            progress("planning for failures", turn / _ROUNDS)
            if turn == _ROUNDS // 2:  # the base metrics may be the better start after all
                if aim and 1 < aim < min(seen, key=self._rank).worst:
                    self._caps[:] = np.inf  # the operator's own limit comes first
                current = min(seen, key=self._rank)
            # Routing every failure is slow, so three rounds in four watch only the worst.
            if turn % 4 == 0 and len(self._failures) > _MANY:
                current = current if current.complete else self.assess(current.routed.metrics)
                watched = np.argsort(-current.peaks.max(axis=0), kind="stable")[:_WATCHED].tolist()
            cases = _with_worst(cases, current.peaks / np.minimum(current.worst, self._caps))
            annealed = self._anneal(current, cases, turn, steps)
            found = [self.assess(metrics, watched) for metrics in annealed]
            current = min(found, key=self._rank)
            seen += found
            # A bottleneck that no routing avoids pins the worst peak.
            record, earlier = (min(map(self._rank, x))[1] for x in (seen, seen[:-8] or seen[:1]))
            if turn >= 3 and earlier * 0.998 < record <= limit:
                break
        while not (chosen := self._choose(seen, limit)).complete:
            seen = [self.assess(j.routed.metrics) if j is chosen else j for j in seen]
        return chosen.routed

    def _rank(self, found: FailurePeaks) -> tuple[int, float]:
        return found.over(self._caps), found.worst

    def _choose(self, seen: list[FailurePeaks], limit: float) -> FailurePeaks:
        cost = self._optimum.cost
        usable = [j for j in seen if j.routed.widest_split <= self._limits.widest] or seen
        usable = [j for j in usable if cost.peak(j.routed.load) < 1] or usable
        over, least = min(map(self._rank, usable))
        usable = [j for j in usable if j.over(self._caps) == over]
        allowed = max(least * (1 + 1e-12), min(limit, least * (1 + _SLACK)))
        near = (each for each in usable if each.worst <= allowed)
        return min(near, key=lambda each: cost.rank(each.routed.load))

    def _peaks(self, demand: Floats, metrics: Floats, failures: list[int]) -> Floats:
        instance = replace(self._instance, demand=demand, capacity=self._capacity)
        failover = metric_failover(instance, zip(self._limits.shares, metrics, strict=True))
        downs, peaks = [self._failures[f] for f in failures], np.zeros(len(self._failures))
        peaks[failures] = utilisations(instance, failover, downs).max(axis=1)
        return peaks

    def _anneal(
        self, current: FailurePeaks, cases: list[tuple[int, int]], turn: int, steps: float
    ) -> list[Floats]:
        failed = [self._scenario(self._demands[m], self._failures[f]) for m, f in cases]
        instance = replace(self._instance, joint=(*self._instance.scenarios, *failed))
        barrier = self._barrier(current, [f for _, f in cases], turn / _ROUNDS)
        # Under a failure there is no ideal load: the fullest arcs draw the attention.
        ideal = np.pad(self._optimum.flow.load, (0, len(failed) * instance.arcs))
        chains = make_chains(instance, self._limits, turn)
        for chain in chains:
            chain.move_to(current.routed.metrics)
        return anneal(chains, barrier, ideal, 0.0, steps)

    def _scenario(self, demand: Floats, down: Ints) -> Scenario:
        lengths = np.ones(self._instance.arcs)
        lengths[down] = np.inf
        carried = routable(replace(self._instance, demand=demand), lengths)
        return Scenario(carried, tuple(down.tolist()))

    def _barrier(self, current: FailurePeaks, failures: list[int], done: float) -> Barrier:
        """Joins the intact network's cost and, for each failure, a barrier at the worst peak."""
        up = self._optimum.search_cost(current.routed.load, done)
        scale = up.total(self._optimum.flow.load)
        # The barrier starts 22% above the worst peak, to let the search roam, and ends at 2%.
        margin = 0.02 + 0.2 * (1 - done) * (1 - done)
        peaks = np.minimum(current.worst, self._caps[failures] / 1.02)
        limit = (np.outer(peaks, self._capacity) * (1 + margin)).ravel()
        weight = np.full(len(limit), scale * margin / 20)
        return Barrier(
            np.concatenate((up.capacity, limit)),
            np.concatenate((up.weight, weight)),
            np.pad(up.linear, (0, len(limit))),
            max(up.knee, 1 / (1 + margin)),
        )


def _with_worst(cases: list[tuple[int, int]], peaks: Floats) -> list[tuple[int, int]]:
    """Lists the worst (matrix, failure) cases now, then earlier ones, which could come back."""
    order = np.argsort(-peaks, axis=None, kind="stable")[:_NEW_CASES].tolist()
    worst = [divmod(place, peaks.shape[1]) for place in order]
    return list(dict.fromkeys([*worst, *cases]))[:_MOST_CASES]
