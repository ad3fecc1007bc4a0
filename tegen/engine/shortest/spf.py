"""Shortest-path kernels, one destination at a time.

Lengths are floats. Router metrics and their sums are exact in them, so ties are true ties.
"""

import numpy as np

from tegen.engine.core.graph import Floats, Graph, Instance, Ints
from tegen.engine.core.jit import inner_kernel, kernel
from tegen.engine.core.threads import parallel_map

NO_ARC = -1
# Routers times arcs from which threads pay for themselves.
_LARGE = 100_000


@kernel
def shortest_tree(
    graph: Graph, length: Floats, root: int, distance: Floats, next_arc: Ints, work: Ints
) -> int:
    """Runs Dijkstra towards `root`. Returns how many routers reach it.

    `work` has three rows; the first receives those routers, nearest first.
    """
    order, heap, place = work[0], work[1], work[2]
    for router in range(len(distance)):
        distance[router] = np.inf
        next_arc[router] = NO_ARC
    distance[root] = 0.0
    heap[0] = root
    size = 1
    reached = 0
    while size:
        router = heap[0]
        order[reached] = router
        reached += 1
        size -= 1
        last = heap[size]
        hole = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            child += child + 1 < size and distance[heap[child + 1]] < distance[heap[child]]
            if distance[heap[child]] >= distance[last]:
                break
            heap[hole] = heap[child]
            place[heap[hole]] = hole
            hole = child
        heap[hole] = last
        place[last] = hole
        for i in range(graph.in_start[router], graph.in_start[router + 1]):
            arc = graph.in_arcs[i]
            near = graph.source[arc]
            via = distance[router] + length[arc]
            if via < distance[near]:
                if next_arc[near] == NO_ARC:
                    hole = size
                    size += 1
                else:
                    hole = place[near]
                distance[near] = via
                next_arc[near] = arc
                while hole and distance[heap[(hole - 1) >> 1]] > via:
                    heap[hole] = heap[(hole - 1) >> 1]
                    place[heap[hole]] = hole
                    hole = (hole - 1) >> 1
                heap[hole] = near
                place[near] = hole
    return reached


@inner_kernel
def split_by_ecmp(
    graph: Graph, metric: Floats, distance: Floats, order: Ints, flow: Floats, load: Floats
) -> int:
    """Adds to `load` what per-hop ECMP makes of `flow`; returns the widest split in use."""
    widest = 0
    for position in range(len(order) - 1, 0, -1):
        router = order[position]
        if flow[router] == 0.0:
            continue
        first, end = graph.out_start[router], graph.out_start[router + 1]
        ways = 0
        for i in range(first, end):
            arc = graph.out_arcs[i]
            ways += distance[graph.target[arc]] + metric[arc] == distance[router]
        widest = max(widest, ways)
        part = flow[router] / ways
        for i in range(first, end):
            arc = graph.out_arcs[i]
            if distance[graph.target[arc]] + metric[arc] == distance[router]:
                load[arc] += part
                flow[graph.target[arc]] += part
    return widest


@kernel
def _route_roots(
    graph: Graph,
    length: Floats,
    demand: Floats,
    roots: Ints,
    ecmp: bool,
    loads: Floats,
    distances: Floats,
    trees: Ints,
    flow: Floats,
    work: Ints,
) -> int:
    widest = 0
    for root in roots:
        load = loads[root % len(loads)]  # one row for all destinations, or one each
        reached = shortest_tree(graph, length, root, distances[root], trees[root], work)
        for router in range(len(flow)):
            flow[router] = demand[root, router]
        if ecmp:
            ways = split_by_ecmp(graph, length, distances[root], work[0][:reached], flow, load)
            widest = max(widest, ways)
            continue
        for position in range(reached - 1, 0, -1):
            router = work[0, position]
            arc = trees[root, router]
            load[arc] += flow[router]
            flow[graph.target[arc]] += flow[router]
    return widest


class ShortestRouting:
    """The whole matrix on shortest paths: by per-hop ECMP, or else on one tree per destination.

    `trees[t, v]` is v's arc towards t, and `distances[t, v]` how far that is. If given, row t
    of `by_target`, all zero, receives the load of the traffic to t.
    """

    def __init__(
        self, instance: Instance, length: Floats, *, ecmp: bool, by_target: Floats | None = None
    ) -> None:
        routers, problem = instance.routers, (instance.graph, length, instance.demand)
        self.distances: Floats = np.empty((routers, routers))
        self.trees: Ints = np.empty((routers, routers), dtype=np.int32)

        def route(roots: Ints) -> tuple[int, Floats]:
            loads = np.zeros((1, instance.arcs)) if by_target is None else by_target
            results = loads, self.distances, self.trees
            work = np.empty(routers), np.empty((3, routers), dtype=np.int32)
            ways = _route_roots(*problem, roots, ecmp, *results, *work)
            return ways, loads[0] if by_target is None else loads[roots].sum(axis=0)

        # The number of pieces decides the order of sums, so it does not follow the processors.
        pieces = 4 if routers * instance.arcs > _LARGE else 1
        parts = parallel_map(route, np.array_split(np.arange(routers, dtype=np.int32), pieces))
        self.widest_split = max(ways for ways, _ in parts)
        self.load: Floats = np.sum([load for _, load in parts], axis=0)


def routable(instance: Instance, length: Floats) -> Floats:
    """Returns the demand that has a path. An arc of infinite length is down."""
    distances = ShortestRouting(instance, length, ecmp=False).distances
    return instance.demand * np.isfinite(distances)
