"""Descents: annealing while the cost bends from almost linear into its true shape."""

import random

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats
from tegen.engine.flow.optimum import Optimum
from tegen.engine.metrics.annealer import (
    Annealer,
    MetricLimits,
    Routing,
    anneal,
    make_chains,
    route_metrics,
)
from tegen.engine.metrics.scaling import integer_metrics
from tegen.engine.shortest.spf import ShortestRouting

CLOSE_ENOUGH = 2.5e-3  # a quarter of the benchmarks' target for the median gap
# A descent's turns: the barrier starts almost flat, and its curvature doubles until it is whole.
_CURVATURES = (*(1 / 2**k for k in range(9, 0, -1)), 1, 1, 1)
_JOINING_TURN = 7  # the chains explore apart until this turn, then go on from the best of them


class Descents:
    """Descents that start afresh, each with more jitter, or go on from the `best` so far."""

    def __init__(
        self, optimum: Optimum, limits: MetricLimits, start: Routing, rng: random.Random
    ) -> None:
        self._optimum, self._limits, self._rng = optimum, limits, rng
        self._instance = optimum.flow.instance
        self._chains = make_chains(self._instance, limits)
        self.best, self.count, self.improved = start, 0, 0
        self.good_enough = good_enough(optimum)

    def is_within(self, gap: float) -> bool:
        return is_within(self._optimum, self._limits, self.best, gap)

    def descend(self, steps: float, afresh: bool, buckets: int = 0) -> None:
        """Makes one descent. With `buckets`, the shares may be any whole numbers of them."""
        optimum, chains = self._optimum, self._chains
        for chain in chains:
            self._start(chain, afresh, buckets)
        for turn, curvature in enumerate(_CURVATURES):
            done, load = turn / len(_CURVATURES), self.best.load
            # A flat barrier would undo the balance that the best metrics already have.
            barrier = _flattened(optimum, load, done, curvature if afresh else max(curvature, 0.05))
            temperature = _temperature(optimum, barrier, load) * (1 - done) if self.count else 0.0
            aim = barrier, optimum.flow.load, temperature
            annealed = anneal(chains, *aim, steps / len(_CURVATURES), bool(optimum.least_peak))
            for chain, metrics in zip(chains, annealed, strict=True):
                shares = chain.trading.best_shares.tolist()
                self._consider(route_metrics(self._instance, shares, metrics))
            if self.is_within(CLOSE_ENOUGH):
                break
            if turn >= _JOINING_TURN:
                leader = min(chains, key=lambda chain: barrier.total(chain.state.load))
                for chain in chains:
                    if chain is not leader:
                        chain.move_to(leader.state.metrics, leader.state.shares)
        self.count += 1

    def _start(self, chain: Annealer, afresh: bool, buckets: int) -> None:
        metrics, shares = self.best.metrics, np.array(self.best.shares)
        if afresh:
            metrics = jittered(self._optimum, self._limits, 0.01 * (1 + self.count % 16), self._rng)
        if afresh and self.count and self._rng.randrange(3):
            for row in metrics[: max(1, len(metrics) - self._rng.randrange(2))]:
                self._tie_near_paths(row)
        if afresh and buckets:
            cuts = sorted(self._rng.sample(range(1, buckets), len(shares) - 1))
            shares = np.diff([0, *cuts, buckets]) / buckets
        chain.trading = chain.trading._replace(buckets=float(buckets))
        chain.move_to(metrics, shares)

    def _tie_near_paths(self, metrics: Floats) -> None:
        """Makes exact ties of the nearly shortest paths to the targets of the largest demands.

        Such a demand may need ECMP over a dozen paths, which single moves seldom tie together.
        """
        instance, rng, tied = self._instance, self._rng, metrics.copy()
        graph, near = instance.graph, rng.uniform(0.05, 0.2)
        targets = np.argsort(instance.demand.max(axis=1), kind="stable")
        for target in targets[-1 - rng.randrange(3) :]:
            distance = ShortestRouting(instance, tied, ecmp=True).distances[target]
            distance[np.isinf(distance)] = np.nan
            drop = distance[graph.source] - distance[graph.target]
            tied = np.where((drop > 0) & (tied - drop <= near * distance[graph.source]), drop, tied)
        if ShortestRouting(instance, tied, ecmp=True).widest_split <= self._limits.widest:
            metrics[:] = tied

    def _consider(self, found: Routing) -> None:
        if rank(self._optimum, self._limits, found) < rank(self._optimum, self._limits, self.best):
            self.best, self.improved = found, self.count


def good_enough(optimum: Optimum) -> float:
    """Returns the gap that is no reason for other shares, or for a larger classifier."""
    # For several matrices, the optimum routes each pair by itself, which metrics cannot match.
    return 0.03 if optimum.flow.instance.joint else 0.01


def rank(
    optimum: Optimum, limits: MetricLimits, routed: Routing
) -> tuple[bool, tuple[float, float]]:
    return routed.widest_split > limits.widest, optimum.cost.rank(routed.load)


def is_within(optimum: Optimum, limits: MetricLimits, routed: Routing, gap: float) -> bool:
    close = optimum.cost.shape == "linear" or optimum.is_reached(routed.load, gap)
    return close and routed.widest_split <= limits.widest


def _temperature(optimum: Optimum, barrier: Barrier, best: Floats) -> float:
    """Returns how far uphill a move may go: the further from the optimum, the more."""
    excess = barrier.total(best) - barrier.total(optimum.flow.load)
    return max(0.0, min(excess, 0.1 * barrier.delay(optimum.flow.load))) / len(best)


def _flattened(optimum: Optimum, best: Floats, done: float, curvature: float) -> Barrier:
    """Blends the barrier (curvature 1) with its tangent at the optimum, which stays the optimum.
    On a nearly flat barrier, a search balances loads without leaving good routes."""
    barrier = optimum.search_cost(best, done)
    linear = (1 - curvature) * barrier.slopes(optimum.flow.load)
    return barrier._replace(linear=linear, weight=curvature * barrier.weight)


def jittered(optimum: Optimum, limits: MetricLimits, jitter: float, rng: random.Random) -> Floats:
    """Scales the optimum's slopes, each a little off, so that topologies differ on near ties."""
    slopes = optimum.slopes()
    rows = (slopes * [1 + jitter * rng.random() for _ in slopes] for _ in limits.shares)
    # The same for IS-IS and OSPF, with room for the search to raise a metric.
    ceiling = max(1, min(limits.ceiling, 65535) // 2)
    # A smallest metric of 120 leaves the search steps of under 1%.
    return np.array([integer_metrics(row, ceiling, unit=120) for row in rows])
