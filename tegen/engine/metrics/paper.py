"""The paper's Algorithm 1: each stratum follows the derivatives left by those before it."""

import math
from collections.abc import Sequence

import numpy as np

from tegen.engine.core.graph import Floats, Instance
from tegen.engine.core.objectives import Cost
from tegen.engine.metrics.scaling import integer_metrics
from tegen.engine.shortest.spf import ShortestRouting

_TIE_BREAKS = 40  # a broken tie can make another; this ends the chase, and is kept free in metrics


def strata_metrics(
    instance: Instance, cost: Cost, shares: Sequence[float], ceiling: int, widest: float = math.inf
) -> tuple[list[Floats], Floats]:
    """Returns one metric set for each share of the traffic, and the load under per-hop ECMP."""
    load = instance.background_load()
    metric_sets = []
    for share in shares:
        metrics = integer_metrics(cost.derivative(load), ceiling)
        routing = ShortestRouting(instance, metrics, ecmp=True)
        if routing.widest_split > widest:
            metrics, routing = _narrow_splits(instance, metrics, ceiling, int(widest))
        load += share * routing.load
        metric_sets.append(metrics)
    return metric_sets, load


def _narrow_splits(
    instance: Instance, metrics: Floats, ceiling: int, widest: int
) -> tuple[Floats, ShortestRouting]:
    """Adds 1 to the next hops that a router has no room for, so that it need not choose."""
    graph = instance.graph
    room = max(1, ceiling - _TIE_BREAKS) / metrics.max()
    metrics = np.ceil(metrics * (min(1000, math.floor(room)) if room >= 1 else room))
    first_of_router = graph.out_start[graph.source[graph.out_arcs]]
    for _ in range(_TIE_BREAKS):
        routing = ShortestRouting(instance, metrics, ecmp=True)
        if routing.widest_split <= widest:
            break
        near, far = routing.distances[:, graph.source], routing.distances[:, graph.target]
        tied = (far + metrics == near)[:, graph.out_arcs]
        before = np.cumsum(tied, axis=1) - tied
        surplus = (tied & (before - before[:, first_of_router] >= widest)).any(axis=0)
        metrics[graph.out_arcs] = np.minimum(metrics[graph.out_arcs] + surplus, ceiling)
    return metrics, ShortestRouting(instance, metrics, ecmp=True)
