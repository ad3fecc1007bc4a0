"""The IGP's next hops, found for one target at a time: for a few flows, without the engine."""

import copy
from collections.abc import Callable, Collection, Mapping
from functools import cache
from heapq import heappop, heappush
from typing import TYPE_CHECKING, TypeVar

from tegen.model.network import OVERLOAD_COST, Arc, Network

if TYPE_CHECKING:
    import networkx as nx

Pair = tuple[str, str]
Way = TypeVar("Way")
# From a router and a target to the routers that next look the traffic up, each with the way there.
Ways = Callable[[str, str], list[tuple[str, Way]]]


class Igp:
    """Routes by `metrics`, or else the base ones. An arc without a metric, or `down`, is unused."""

    def __init__(self, network: Network, metrics: Mapping[str, int] | None = None) -> None:
        self.network = network
        self._metrics = {a.id: a.igp_cost for a in network.arcs} if metrics is None else metrics
        self._graph = cache(self._reversed_graph)
        self.down: frozenset[str] = frozenset()
        self._distances: dict[str, dict[str, float]] = {}

    def without(self, down: Collection[str]) -> "Igp":
        twin = copy.copy(self)
        twin.down, twin._distances = frozenset(down), {}
        return twin

    def is_up(self, arc: str) -> bool:
        return arc in self._metrics and arc not in self.down

    def distances(self, target: str) -> dict[str, float]:
        """Returns how far `target` is from each router that has a path to it."""
        import networkx as nx

        def weight(_far: str, _near: str, arcs: Mapping[str, object]) -> int | None:
            return min((self._metrics[arc] for arc in arcs if arc not in self.down), default=None)

        if target not in self._distances:
            found = nx.single_source_dijkstra_path_length(self._graph(), target, weight=weight)
            self._distances[target] = dict(found)
        return self._distances[target]

    def next_hops(self, router: str, target: str) -> list[Arc]:
        """No route crosses an overloaded router, not even as a last resort."""
        distance = self.distances(target)
        return [
            arc
            for arc in self.network.arcs_from.get(router, ())
            if self.is_up(arc.id)
            and distance.get(arc.target, OVERLOAD_COST) < OVERLOAD_COST
            and distance[arc.target] + self._metrics[arc.id] == distance[router]
        ]

    def ecmp(self, pair: Pair) -> dict[str, float]:
        """Returns the share of a pair's traffic on each arc."""

        def ways(router: str, target: str) -> list[tuple[str, str]]:
            return [(arc.target, arc.id) for arc in self.next_hops(router, target)]

        return self.spread(pair, ways)

    def spread(self, pair: Pair, ways: Ways[Way]) -> dict[Way, float]:
        """Splits the traffic evenly over each router's `ways`. It is empty if there is no route."""
        source, target = pair
        shares: dict[Way, float] = {}
        if target not in self.network.router_by_name or not self.next_hops(source, target):
            return shares
        distance = self.distances(target)
        held, farthest = {source: 1.0}, [(-distance[source], source)]
        while (router := heappop(farthest)[1]) != target:
            onward = ways(router, target)
            for far, way in onward:
                shares[way] = held[router] / len(onward)
                if far not in held:
                    heappush(farthest, (-distance[far], far))
                held[far] = held.get(far, 0.0) + shares[way]
        return shares

    def _reversed_graph(self) -> "nx.MultiDiGraph[str]":
        import networkx as nx

        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        graph.add_nodes_from(self.network.router_by_name)
        for arc in self.network.arcs:
            if arc.id in self._metrics:
                graph.add_edge(arc.target, arc.source, arc.id)
        return graph
