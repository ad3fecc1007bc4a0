"""The routing problem as arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Path = tuple[int, ...]  # arcs
Pair = tuple[int, int]  # source, target


class Graph(NamedTuple):
    """A directed multigraph. `in_arcs[in_start[v]:in_start[v + 1]]` end at v; `out` likewise."""

    source: Ints
    target: Ints
    in_start: Ints
    in_arcs: Ints
    out_start: Ints
    out_arcs: Ints


def make_graph(routers: int, ends: Sequence[tuple[int, int]]) -> Graph:
    source = np.array([near for near, _ in ends], dtype=np.int32)
    target = np.array([far for _, far in ends], dtype=np.int32)
    incoming, outgoing = _arcs_by_router(target, routers), _arcs_by_router(source, routers)
    return Graph(source, target, *incoming, *outgoing)


def _arcs_by_router(router_of_arc: Ints, routers: int) -> tuple[Ints, Ints]:
    arcs = np.argsort(router_of_arc, kind="stable").astype(np.int32)
    start = np.searchsorted(router_of_arc[arcs], np.arange(routers + 1)).astype(np.int32)
    return start, arcs


@dataclass(frozen=True)
class Scenario:
    """A demand matrix, and the arcs that are down while it flows."""

    demand: Floats
    down: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Rule:
    """A path may use no `closed` arc, and its sum of `delay` is at most `max_delay`."""

    closed: NDArray[np.bool_]
    delay: Floats
    max_delay: float

    def allows(self, path: Sequence[int] | Ints) -> bool:
        arcs = np.asarray(path, dtype=np.int32)
        return not self.closed[arcs].any() and bool(self.delay[arcs].sum() <= self.max_delay)


@dataclass(frozen=True)
class Instance:
    """`demand[t, s]` flows from s to t: a row is all that one shortest-path tree carries.

    One routing may have to serve several `joint` scenarios instead. Searches then work on loads
    that hold every arc once for each scenario, end to end. Explicit paths keep to `rules`.
    `background` gives the load that no routing moves, from the arcs that are down.
    """

    graph: Graph
    capacity: Floats
    demand: Floats
    joint: tuple[Scenario, ...] = ()
    rules: Mapping[Pair, Rule] = field(default_factory=dict)
    background: Callable[[tuple[int, ...]], Floats] | None = None

    def background_load(self, down: Sequence[int] | Ints = ()) -> Floats:
        if self.background is None:
            return np.zeros(self.arcs)
        return self.background(tuple(map(int, down))).copy()

    def idle_load(self) -> Floats:
        """Returns the load in each scenario, end to end, before any demand is routed."""
        return np.concatenate([self.background_load(each.down) for each in self.scenarios])

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        return self.joint or (Scenario(self.demand),)

    def per_arc(self, values: Floats) -> Floats:
        """Sums each arc's values over the scenarios."""
        summed: Floats = values.reshape(-1, self.arcs).sum(axis=0)
        return summed

    @property
    def routers(self) -> int:
        return len(self.demand)

    @property
    def arcs(self) -> int:
        return len(self.capacity)
