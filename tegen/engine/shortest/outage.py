"""Per-hop ECMP once some arcs are down. Demand with no path left carries nothing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tegen.engine.core.graph import Floats, Graph, Instance, Ints
from tegen.engine.core.jit import inner_kernel, kernel
from tegen.engine.shortest.repair import TOO_MANY, repair_tree
from tegen.engine.shortest.spf import shortest_tree, split_by_ecmp

# Taking traffic off an arc leaves rounding noise, far below this part of the highest load.
_NOISE = 1e-12


class _Trees(NamedTuple):
    """A row for each destination, with every arc up. `order` lists `reached` routers."""

    distance: Floats
    order: Ints
    reached: Ints


@kernel
def _fill_trees(graph: Graph, length: Floats, roots: Ints, trees: _Trees, work: Ints) -> None:
    for root in roots:
        trees.reached[root] = shortest_tree(
            graph, length, root, trees.distance[root], work[3], work
        )
        for position in range(trees.reached[root]):
            trees.order[root, position] = work[0, position]


@kernel
def _reroute(
    graph: Graph,
    trees: _Trees,
    length: Floats,
    down: Ints,
    demand: Floats,
    carried: Floats,
    roots: Ints,
    loads: Floats,
    scratch: Floats,
    work: Ints,
) -> None:
    """Routes `demand`, and that part of the loads `carried`, if any, which loses its next hop."""
    distance, flow = scratch[0], scratch[1]
    for root in roots:
        for router in range(len(flow)):
            flow[router] = demand[root % len(demand), router]
            distance[router] = trees.distance[root, router]
        old = trees.order[root][: trees.reached[root]]
        reached = repair_tree(graph, length, down, old, distance, work)
        if reached == TOO_MANY:
            reached = shortest_tree(graph, length, root, distance, work[3], work)
        load = loads[root % len(loads)]  # one row for all destinations, or one each
        if len(carried):
            _withdraw(graph, down, carried[root], flow, load)
            for router in range(len(flow)):
                if distance[router] != trees.distance[root, router]:
                    for i in range(graph.in_start[router], graph.in_start[router + 1]):
                        if length[graph.in_arcs[i]] < np.inf:  # the others are in `down`
                            _withdraw(graph, graph.in_arcs[i : i + 1], carried[root], flow, load)
        split_by_ecmp(graph, length, distance, work[0][:reached], flow, load)


@inner_kernel
def _withdraw(graph: Graph, arcs: Ints, carried: Floats, flow: Floats, load: Floats) -> None:
    """Hands what arcs carried back to their senders. A negative flow takes it off the way on."""
    for arc in arcs:
        load[arc] -= carried[arc]
        flow[graph.source[arc]] += carried[arc]
        flow[graph.target[arc]] -= carried[arc]


class Outages:
    """One topology under failures. `down` holds arc indexes. Threads may share one of these."""

    def __init__(self, instance: Instance, metrics: Floats) -> None:
        self.instance, self._metrics = instance, metrics
        routers, none = instance.routers, np.empty(0, dtype=np.int32)
        order, work = (np.empty((rows, routers), dtype=np.int32) for rows in (routers, 4))
        self._trees = _Trees(np.empty((routers, routers)), order, np.empty(routers, dtype=np.int32))
        _fill_trees(instance.graph, metrics, np.arange(routers, dtype=np.int32), self._trees, work)
        self._by_target = np.zeros((routers, instance.arcs))
        self._route(none, instance.demand, _indexes(instance.demand.any(axis=1)), self._by_target)
        self._used_by = np.ascontiguousarray(self._by_target.T > 0)
        self._intact = self._by_target.sum(axis=0)

    def load_without(self, down: Ints) -> Floats:
        """Returns the load, moving only the traffic that loses its next hop."""
        load, nothing = self._intact.copy(), np.zeros((1, self.instance.routers))
        self._route(down, nothing, _indexes(self._used_by[down].any(axis=0)), load[None], True)
        return without_noise(load, self._intact)

    def displaced_load(self, down: Ints, demand: Floats) -> Floats:
        """Returns the load of `demand` alone, which is laid out as the instance's own."""
        load = np.zeros(self.instance.arcs)
        self._route(down, demand, _indexes(demand.any(axis=1)), load[None])
        return load

    def _route(
        self, down: Ints, demand: Floats, roots: Ints, loads: Floats, shift: bool = False
    ) -> None:
        lengths = self._metrics.copy()
        lengths[down] = np.inf
        routers = self.instance.routers
        work = np.empty((2, routers)), np.empty((4, routers), dtype=np.int32)
        traffic = demand, self._by_target if shift else self._by_target[:0]
        _reroute(self.instance.graph, self._trees, lengths, down, *traffic, roots, loads, *work)


def without_noise(load: Floats, before: Floats) -> Floats:
    """Empties the arcs that have lost all that they carried `before`."""
    return np.where(load > _NOISE * before.max(initial=0.0), load, 0.0)


def components(graph: Graph, down: Ints) -> Ints:
    """Labels each router with the lowest one that it still reaches. Links fail both ways."""
    routers = len(graph.in_start) - 1
    lengths = np.ones(len(graph.source))
    lengths[down] = np.inf
    distance, work = np.empty(routers), np.empty((4, routers), dtype=np.int32)
    component = np.full(routers, -1, dtype=np.int32)
    _label_components(graph, lengths, np.arange(routers, dtype=np.int32), component, distance, work)
    return component


@kernel
def _label_components(
    graph: Graph, length: Floats, roots: Ints, component: Ints, distance: Floats, work: Ints
) -> None:
    for root in roots:
        if component[root] < 0:
            for position in range(shortest_tree(graph, length, root, distance, work[3], work)):
                component[work[0, position]] = root


def _indexes(mask: ArrayLike) -> Ints:
    return np.flatnonzero(mask).astype(np.int32)
