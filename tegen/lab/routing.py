"""Where the plan's metrics send a packet: shortest paths, split evenly at every tie."""

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from functools import cache
from ipaddress import IPv4Address

import networkx as nx

from tegen.model.network import Arc
from tegen.model.plan import Plan

# The routers that announce a prefix. Packets go to the nearest.
Origins = frozenset[str]


class Routing:
    """Shortest paths that share no code with the engine, so the two cannot be wrong together.

    A topology is a stratum's index, or `base`, which follows the last of them.
    """

    def __init__(self, plan: Plan, failed: Collection[str] = ()) -> None:
        self._network = network = plan.network
        self.base = len(plan.strata)
        self._metrics = [stratum.metrics for stratum in plan.strata]
        self._metrics.append({arc.id: arc.igp_cost for arc in network.arcs})
        self._leaving = {
            router: [arc for arc in arcs if arc.link.id not in failed]
            for router, arcs in network.arcs_from.items()
        }
        self.distances = cache(self._distances)
        self.probabilities = cache(self._probabilities)

    def next_arcs(self, topology: int, router: str, origins: Origins) -> list[Arc]:
        distance, metrics = self.distances(topology, origins), self._metrics[topology]
        if router not in distance:
            return []
        arcs = self._leaving[router]
        return [arc for arc in arcs if metrics[arc.id] + distance[arc.target] == distance[router]]

    def nearest(self, topology: int, router: str, origins: Origins) -> Origins:
        """Returns the one exit that BGP picks: by distance, then by the lowest router id."""
        ranks = [
            (distance[router], IPv4Address(self._network.router_by_name[name].loopback), name)
            for name in origins
            if router in (distance := self.distances(topology, Origins({name})))
        ]
        return Origins(name for *_, name in sorted(ranks)[:1])

    def _distances(self, topology: int, origins: Origins) -> dict[str, float]:
        metrics = self._metrics[topology]
        backwards: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        backwards.add_nodes_from(self._leaving)
        for arcs in self._leaving.values():
            backwards.add_weighted_edges_from((a.target, a.source, metrics[a.id]) for a in arcs)
        return dict(nx.multi_source_dijkstra_path_length(backwards, origins))

    def _probabilities(self, topology: int, source: str, origins: Origins) -> dict[str, Fraction]:
        """Returns, for each arc that a flow may cross, the probability that it does."""
        distance = self.distances(topology, origins)
        reaching: dict[str, Fraction] = defaultdict(Fraction, {source: Fraction(1)})
        crossing = {}
        for router in sorted(distance, key=distance.__getitem__, reverse=True):
            arcs = self.next_arcs(topology, router, origins) if reaching[router] else []
            for arc in arcs:
                crossing[arc.id] = reaching[router] / len(arcs)
                reaching[arc.target] += crossing[arc.id]
        return crossing
