"""Next hops on every shortest path, from the distances between all nodes (Floyd and Warshall)."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

# A router and one of its tables.
Node = tuple[str, str]


class Hop(NamedTuple):
    arc: str
    router: str
    device: str  # on which the packet arrives


class Adjacency(NamedTuple):
    near: Node
    far: Node
    metric: int
    hop: Hop


class ShortestPaths:
    """A path may start or end at an `overloaded` node, but not cross one."""

    def __init__(self, adjacencies: Sequence[Adjacency], overloaded: Collection[Node]) -> None:
        nodes = sorted({node for each in adjacencies for node in (each.near, each.far)})
        self._number = {node: place for place, node in enumerate(nodes)}
        self._hops = [(*each.near, each.hop) for each in adjacencies]
        rows = [(self._number[a.near], self._number[a.far], a.metric) for a in adjacencies]
        self._near, self._far, self._metric = np.array(rows, dtype=np.int64).reshape(-1, 3).T
        self._transit = np.array([node not in overloaded for node in nodes], dtype=bool)
        self._to = to = np.where(np.eye(len(nodes)), 0.0, np.inf)  # by target, then source
        np.minimum.at(to, (self._far, self._near), self._metric)
        for via in np.flatnonzero(self._transit):
            np.minimum(to, to[:, via, None] + to[via], out=to)

    def towards(self, origins: Collection[Node], table: str) -> dict[str, list[Hop]]:
        """Returns each router's next hops in a table, to the nearest of the origins."""
        roots = [self._number[node] for node in origins if node in self._number]
        distance = self._to[roots].min(axis=0, initial=np.inf)
        onward = np.where(self._transit | (distance == 0), distance, np.inf)[self._far]
        shortest = (onward + self._metric == distance[self._near]) & (onward < np.inf)
        hops = defaultdict(list)
        for place in np.flatnonzero(shortest).tolist():
            router, name, hop = self._hops[place]
            if name == table:
                hops[router].append(hop)
        return hops
