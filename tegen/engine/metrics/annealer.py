"""Metric sets as routers treat them, and the arrays that annealing them works in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Instance, Scenario
from tegen.engine.core.threads import parallel_map
from tegen.engine.metrics import kernels
from tegen.engine.metrics.incremental import RANDOM, STEPS, Scratch
from tegen.engine.metrics.kernels import DOWN, MOST_CHANGES, AnnealingRun, ChangePrice, Topologies
from tegen.engine.metrics.trade import Trading
from tegen.engine.shortest.spf import ShortestRouting

_CHAINS = 2  # run in parallel; fixed, so that the result does not depend on the processors


@dataclass(frozen=True)
class MetricLimits:
    """A topology for each share, with metrics up to `ceiling` and splits up to `widest` ways."""

    shares: Sequence[float]
    ceiling: int
    widest: int


@dataclass(frozen=True)
class Routing:
    """Metric sets, one a row, and what routers make of them with these `shares` of the traffic."""

    shares: tuple[float, ...]
    metrics: Floats
    load: Floats
    widest_split: int


def route_metrics(instance: Instance, shares: Sequence[float], metrics: Floats) -> Routing:
    loads, widest = [], 0
    for scenario in instance.scenarios:
        alone = replace(instance, demand=scenario.demand)
        routings = [ShortestRouting(alone, row, ecmp=True) for row in _seen(metrics, scenario)]
        loads.append(np.sum([s * r.load for s, r in zip(shares, routings, strict=True)], axis=0))
        widest = max(widest, *(routing.widest_split for routing in routings))
    return Routing(tuple(shares), metrics, np.concatenate(loads) + instance.idle_load(), widest)


def _seen(metrics: Floats, scenario: Scenario) -> Floats:
    seen = metrics.copy()
    seen[:, list(scenario.down)] = DOWN
    return seen


class Annealer:
    """One chain of simulated annealing, with random numbers of its own."""

    def __init__(self, instance: Instance, limits: MetricLimits, seed: int) -> None:
        self._instance = instance
        routers, arcs, strata = instance.routers, instance.arcs, len(limits.shares)
        scenarios = len(instance.scenarios)
        self.state = Topologies(
            instance.graph,
            np.array([scenario.demand for scenario in instance.scenarios]),
            np.array(limits.shares),
            np.empty((strata, arcs)),
            np.empty((scenarios, strata, arcs)),
            np.empty(scenarios * strata * routers * (routers + arcs)),
            np.empty(scenarios * arcs),
            float(limits.ceiling),
            limits.widest,
        )
        self.trading = Trading(0.0, np.empty(strata), np.empty(strata), np.empty(scenarios * arcs))
        journal = 4 * scenarios * routers * (routers + arcs) + 1000
        lists = (np.zeros(routers + 1, dtype=np.int32) for _ in range(2))
        flags = (np.zeros(routers, dtype=np.int32) for _ in range(2))
        self.work = Scratch(
            np.empty(journal, dtype=np.int32), np.empty(journal), np.zeros(3), *lists, *flags
        )
        self.work.counts[RANDOM] = 123_456_789 * seed % 2_147_483_647

    def move_to(self, metrics: Floats, shares: Floats | None = None) -> None:
        state, instance = self.state, self._instance
        state.shares[:] = state.shares if shares is None else shares
        state.metrics[:] = metrics
        state.load[:] = instance.idle_load()
        cells = state.cells.reshape(*state.seen.shape[:2], instance.routers, -1)
        for s, scenario in enumerate(instance.scenarios):
            alone = replace(instance, demand=scenario.demand)
            state.seen[s] = _seen(metrics, scenario)
            for rows, metric, share in zip(cells[s], state.seen[s], state.shares, strict=True):
                flows = np.zeros((instance.routers, instance.arcs))
                routing = ShortestRouting(alone, metric, ecmp=True, by_target=flows)
                rows[:] = np.hstack((routing.distances, flows))
                state.load.reshape(-1, instance.arcs)[s] += share * routing.load


def make_chains(instance: Instance, limits: MetricLimits, turn: int = 0) -> list[Annealer]:
    """Makes the chains of one search. Each `turn` has other random numbers."""
    return [Annealer(instance, limits, _CHAINS * turn + 1 + i) for i in range(_CHAINS)]


def anneal(
    chains: Sequence[Annealer],
    barrier: Barrier,
    ideal_load: Floats,
    temperature: float,
    steps: float,
    by_peak: bool = False,
    changes: ChangePrice | None = None,
) -> list[Floats]:
    """Runs each chain for `steps`, and returns the best metrics that each met on the way."""
    price = changes or ChangePrice(np.full_like(chains[0].state.metrics, np.nan), 0.0, np.inf)
    aim = barrier, barrier.slopes(ideal_load), temperature

    def advance(chain: Annealer) -> Floats:
        best, trial = np.empty_like(chain.state.metrics), np.empty_like(chain.state.load)
        undo = np.empty(MOST_CHANGES, dtype=np.int32), np.empty(MOST_CHANGES)
        last = chain.work.counts[STEPS] + steps
        run = AnnealingRun(*aim, last, by_peak, price, chain.trading, best, trial, *undo)
        kernels.anneal_metrics(chain.state, run, chain.work)
        return best

    return parallel_map(advance, chains)
