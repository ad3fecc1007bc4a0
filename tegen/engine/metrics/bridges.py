"""The network without its bridges, whose loads no metric can change."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Instance, Ints, make_graph
from tegen.engine.core.objectives import Cost
from tegen.engine.flow.optimum import Optimum
from tegen.engine.flow.path_flow import PathFlow


def without_bridges(optimum: Optimum) -> tuple[Optimum, Ints]:
    """Merges the two routers of every bridge. Returns that problem, and the arcs that it keeps.

    Any metrics give those arcs the same loads in both networks, and the same objective.
    """
    instance, load, cost = optimum.flow.instance, optimum.flow.load, optimum.cost
    ends = list(zip(instance.graph.source.tolist(), instance.graph.target.tolist(), strict=True))
    merged = _merged_routers(instance.routers, ends)
    kept = merged[instance.graph.source] != merged[instance.graph.target]
    if kept.all() or not kept.any():
        return optimum, np.arange(instance.arcs, dtype=np.int32)
    core = Instance(
        make_graph(merged.max() + 1, merged[np.array(ends)[kept]].tolist()),
        instance.capacity[kept],
        _merged_demand(instance.demand, merged),
        tuple(replace(s, demand=_merged_demand(s.demand, merged)) for s in instance.joint),
        background=lambda _: instance.background_load()[kept],
    )
    inner = np.tile(kept, len(instance.scenarios))
    flow = PathFlow(core, np.zeros(0, dtype=np.int32))
    flow.load = load[inner]
    fixed = replace(cost, capacity=cost.capacity[~inner], weight=cost.weight[~inner])
    cost = Cost(cost.capacity[inner], cost.weight[inner], cost.shape, fixed.value(load[~inner]))
    capacity, weight, linear, knee = optimum.barrier
    barrier = Barrier(capacity[inner], weight[inner], linear[inner], knee)
    smaller = replace(optimum, cost=cost, flow=flow, barrier=barrier)
    return smaller, np.flatnonzero(kept).astype(np.int32)


def _merged_routers(routers: int, ends: list[tuple[int, int]]) -> Ints:
    """Numbers the routers so that those at the ends of a bridge have one number."""
    parallel, bridges = Counter(ends), nx.empty_graph(routers)
    cuts: Iterable[Any] = nx.bridges(nx.Graph(ends))
    bridges.add_edges_from((a, b) for a, b in cuts if max(parallel[a, b], parallel[b, a]) == 1)
    merged = np.empty(routers, dtype=np.int32)
    for number, group in enumerate(nx.connected_components(bridges)):
        merged[list(group)] = number
    return merged


def _merged_demand(demand: Floats, merged: Ints) -> Floats:
    summed = np.zeros((merged.max() + 1,) * 2)
    np.add.at(summed, (merged[:, None], merged), demand)
    np.fill_diagonal(summed, 0)
    return summed
