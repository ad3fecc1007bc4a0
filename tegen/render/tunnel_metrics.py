"""One metric for all of a head end's tunnels to a tail, on platforms that must be told it.

BGP prefers the exit with the lowest metric, so the metrics keep the order of the IGP distances.
Where the IGP adds them to link metrics, each must also be below every other route to its tail.
That comes first: without it, traffic leaves the planned paths.
"""

from itertools import groupby

import networkx as nx

from tegen.model.network import Network
from tegen.model.platform import TunnelMetric


class TunnelMetrics:
    def __init__(self, network: Network) -> None:
        self._edge = {router.name for router in network.edge_routers}
        self._overloaded = {router.name for router in network.routers if router.drained}
        self._graph: nx.DiGraph[str] = nx.DiGraph()
        self._graph.add_nodes_from(network.router_by_name)
        # Of parallel links the lowest metric comes last, and so stays.
        arcs = sorted(network.arcs, key=lambda arc: -arc.base_metric)
        self._graph.add_weighted_edges_from((a.source, a.target, a.base_metric) for a in arcs)

    def _seen_from(self, head_end: str) -> "nx.DiGraph[str]":
        if not self._overloaded:
            return self._graph
        graph = self._graph.copy()
        graph.remove_edges_from(self._graph.out_edges(self._overloaded - {head_end}))
        return graph

    def distances(self, head_end: str) -> dict[str, int]:
        """The IGP distance to each of its tails."""
        found = nx.single_source_dijkstra_path_length(self._seen_from(head_end), head_end)
        return {name: int(found[name]) for name in self._edge & found.keys() - {head_end}}

    def of(self, head_end: str, rule: TunnelMetric) -> dict[str, int]:
        """The metric for each tail."""
        previous, found = nx.dijkstra_predecessor_and_distance(self._seen_from(head_end), head_end)
        distance = {name: int(far) for name, far in found.items()}
        tails = (self._edge & distance.keys()) - {head_end}
        divisor = _divisor({distance[tail] for tail in tails}, rule)
        metrics: dict[str, int] = {}
        # The most that a tunnel takes off the distance to a router along a shortest path.
        saving = {head_end: 0}
        last_distance = last = 0
        how_far = distance.__getitem__
        for far, group in groupby(sorted(distance, key=how_far)[1:], how_far):
            routers = list(group)
            saving |= {name: max(saving[each] for each in previous[name]) for name in routers}
            if not (here := [name for name in routers if name in tails]):
                continue
            metric = min(max(-(-far // divisor), last + 1), rule.highest)
            if rule.in_igp:
                # A saving that never shrinks keeps detours through nearer tails too long.
                step = max(1, far - last_distance - 1)
                rival = far - max(saving[name] for name in here)
                metric = max(1, min(metric, last + step, rival - 1))
            metrics |= dict.fromkeys(here, metric)
            saving |= dict.fromkeys(here, far - metric)
            last_distance, last = far, metric
        return metrics


def _divisor(distances: set[int], rule: TunnelMetric) -> int:
    """What the distances are divided by: a power of two, so that it seldom changes.

    Half the distance still beats the IGP's own path after a link's metric was lowered.
    """
    divisor, farthest = 2 if rule.in_igp else 1, max(distances, default=0)
    while divisor < farthest and farthest // divisor + len(distances) > rule.highest:
        divisor *= 2
    return divisor
