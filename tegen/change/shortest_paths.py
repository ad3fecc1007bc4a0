"""Distances and equal-cost next hops under one set of metrics."""

from functools import cached_property

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from tegen.model.network import Arc, Network

Metrics = dict[str, int]  # by arc id
# Towards one target: the arcs that each router forwards on, the nearest router first.
NextHops = dict[str, list[Arc]]


def base_metrics(network: Network) -> Metrics:
    return {arc.id: arc.igp_cost for arc in network.arcs}


class ShortestPaths:
    """Routes a network by `metrics`. An arc that has no metric is down."""

    def __init__(self, network: Network, metrics: Metrics) -> None:
        self._place = {name: place for place, name in enumerate(network.router_by_name)}
        self._arcs = [arc for arc in network.arcs if arc.id in metrics]
        rows = [(self._place[a.source], self._place[a.target], metrics[a.id]) for a in self._arcs]
        self._rows = np.array(rows, dtype=np.int64).reshape(-1, 3)

    def distances(self, target: str) -> dict[str, float]:
        """Returns each router's distance to `target`, which is infinite if it has no route."""
        return dict(zip(self._place, self._matrix[:, self._place[target]].tolist(), strict=True))

    def next_hops(self, target: str) -> NextHops:
        """Returns every router's equal-cost next hops towards `target`."""
        distance, (near, far, metric) = self._matrix[:, self._place[target]], self._rows.T
        shortest = np.isfinite(distance[far]) & (distance[near] == distance[far] + metric)
        names = list(self._place)
        hops: NextHops = {names[place]: [] for place in distance.argsort(kind="stable").tolist()}
        for arc in map(self._arcs.__getitem__, np.flatnonzero(shortest).tolist()):
            hops[arc.source].append(arc)
        return hops

    @cached_property
    def _matrix(self) -> NDArray[np.float64]:
        # Sums of metrics are whole numbers far below 2^53, so floats compare exactly.
        graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
        graph.add_nodes_from(self._place.values())
        graph.add_weighted_edges_from((a, b, metric) for a, b, metric in self._rows.tolist())
        return np.asarray(nx.floyd_warshall_numpy(graph))
