"""The cheapest paths that keep to their pairs' rules.

They are exact, so a lower bound that rests on shortest paths holds, and is as tight, under rules.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from tegen.engine.core.graph import Floats, Graph, Instance, Ints, Pair, Path, Rule
from tegen.engine.shortest.spf import shortest_tree


class RuledTarget:
    """The ways to one target under one rule."""

    def __init__(self, graph: Graph, rule: Rule, lengths: Floats, target: int) -> None:
        self._graph, self._rule, self._target = graph, rule, target
        self._lengths = np.where(rule.closed, np.inf, lengths)
        self._distance, self._next_arc = self._tree(self._lengths)

    def path_from(self, source: int) -> Path:
        """Returns the cheapest path that the rule allows, or () if there is none."""
        path, router = [], source
        while (arc := int(self._next_arc[router])) >= 0:
            path.append(arc)
            router = self._graph.target[arc]
        return tuple(path) if self._rule.allows(path) else self._within_delay(source)

    def _tree(self, lengths: Floats) -> tuple[Floats, Ints]:
        routers = len(self._graph.in_start) - 1
        distance, work = np.empty(routers), np.empty((4, routers), dtype=np.int32)
        shortest_tree(self._graph, lengths, self._target, distance, work[3], work[:3])
        return distance, work[3]

    @cached_property
    def _least_delay(self) -> Floats:
        return self._tree(np.where(np.isinf(self._lengths), np.inf, self._rule.delay))[0]

    def _within_delay(self, source: int) -> Path:
        """Runs A*, in which a router is visited again by each dearer path that is quicker."""
        graph, rule = self._graph, self._rule
        quickest: dict[int, float] = {}
        heap: list[tuple[float, float, float, int, Path]] = [(0.0, 0.0, 0.0, source, ())]
        while heap:
            _, delay, cost, router, path = heapq.heappop(heap)
            if router == self._target:
                return path
            if delay >= quickest.get(router, math.inf):
                continue
            quickest[router] = delay
            first, end = graph.out_start[router : router + 2]
            for arc in graph.out_arcs[first:end].tolist():
                far = int(graph.target[arc])
                later, more = delay + rule.delay[arc], cost + self._lengths[arc]
                if more < math.inf and later + self._least_delay[far] <= rule.max_delay:
                    entry = more + self._distance[far], later, more, far, (*path, arc)
                    heapq.heappush(heap, entry)
        return ()


def ruled_paths(instance: Instance, lengths: Floats, pairs: Iterable[Pair]) -> Iterator[Path]:
    """Yields the cheapest allowed path of each pair, which must have a rule."""
    ways: dict[tuple[Rule, int], RuledTarget] = {}
    for source, target in pairs:
        rule = instance.rules[source, target]
        if (rule, target) not in ways:
            ways[rule, target] = RuledTarget(instance.graph, rule, lengths, target)
        yield ways[rule, target].path_from(source)


def as_tree(instance: Instance, path: Path) -> Ints:
    """Returns each router's arc along the path, and -1 for the others."""
    tree = np.full(instance.routers, -1, dtype=np.int32)
    tree[instance.graph.source[list(path)]] = path
    return tree
