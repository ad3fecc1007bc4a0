"""LSPs with their secondaries, and the load that they put on every arc in every single failure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tegen.engine.core.graph import Floats, Instance, Ints, Pair, Rule
from tegen.engine.protection import kernels
from tegen.engine.protection.kernels import Penalty, Risks, Scratch
from tegen.engine.shortest.outage import components
from tegen.engine.shortest.ruled import RuledTarget

# Any number of shared routers is better than a shared group, and of groups than a shared link.
ROUTER, SRLG, LINK = 1.0, 1024.0, 1024.0 * 1024
SHARING_PENALTY = {"router": ROUTER, "srlg": SRLG, "link": LINK}
NO_PATH: Ints = np.zeros(0, dtype=np.int32)
ROUNDING = 1 + 1e-10  # adding and removing LSPs leaves rounding errors in the table
# The price of a hop: small, so that it decides only where no arc is near its limit.
_HOP_PRICE = 1e-4


@dataclass(frozen=True)
class FailureModel:
    """Explicit paths keep to the first `usable` arcs; dynamic ones follow `metrics` over all.

    Each failure is its arcs, and its kind: a key of SHARING_PENALTY. No explicit path crosses a
    router in `stubs`. `rules` has a pair's rule for its primaries, and that for its secondaries.
    """

    instances: Sequence[Instance]  # one for each matrix
    metrics: Floats
    usable: int
    failures: Sequence[tuple[Ints, str]]
    stubs: Sequence[int] = ()
    rules: Mapping[Pair, tuple[Rule, Rule]] = field(default_factory=dict)

    @property
    def downs(self) -> list[Ints]:
        """The arcs that are down in each state: in each failure, and last none."""
        return [down for down, _ in self.failures] + [NO_PATH]


class Route(NamedTuple):
    primary: Ints
    secondary: Ints = NO_PATH


class FailureTable:
    """`load[matrix, state, arc]`, where the last state has every link up. LSP i carries
    `rates[i, matrix]`. `steps` counts the work done, in cells of the table or their like."""

    def __init__(self, model: FailureModel, routes: list[Route], rates: Floats) -> None:
        self.model, self.routes, self.rates = model, routes, rates
        self.graph, self.capacity = model.instances[0].graph, model.instances[0].capacity
        self.risks = _risks(model)
        arcs, (states, routers) = len(self.capacity), self.risks.component.shape
        self.load = np.zeros((rates.shape[1], states, arcs))
        self.hop = np.where(np.arange(arcs) < model.usable, 1.0, np.inf)
        self._from_stub = np.isin(self.graph.source, model.stubs)
        self._work = Scratch(
            hit=np.empty(states, dtype=np.int32),
            hits=np.empty(states, dtype=np.int32),
            length=np.empty(arcs),
            share=np.empty(arcs),
            distance=np.empty(routers),
            flow=np.empty(routers),
            next_arc=np.empty(routers, dtype=np.int32),
            heap=np.empty((3, routers), dtype=np.int32),
        )
        self._fixed = self.graph, self.risks, model.metrics, self._work, self.load
        self._states = np.arange(states, dtype=np.int32)
        self._per_capacity = 1 / self.capacity
        # The utilisation that each state must keep within, whatever the limit for the others.
        self.caps = np.full(states, np.inf)
        self.set_penalty(1, 8)
        self.steps = 0

    def set_penalty(self, limit: float, steepness: float, excess_price: float = 0) -> None:
        """Makes the load penalty rise steeply round the utilisation `limit`."""
        slope, by_state = (float(steepness), float(excess_price)), np.maximum(1, limit / self.caps)
        self.penalty = Penalty(self._per_capacity / limit, *slope, by_state)
        self._hop_price = self.hop * (_HOP_PRICE * float(self.penalty.per_limit.min()))

    def add_lsp(self, lsp: int, sign: int = 1, *, all_states: bool = True) -> None:
        """Adds an LSP, or with -1 removes it: in `all_states`, or those that break its primary."""
        rates = self.rates[lsp] * sign
        kernels.place_lsp(*self._fixed, self.penalty, *self.routes[lsp], rates, all_states, True)

    def price(self, lsp: int, route: Route, *, all_states: bool = True) -> tuple[float, float]:
        """Returns the load penalty that the route would add, and its sharing penalty."""
        rates = self.rates[lsp]
        return kernels.place_lsp(*self._fixed, self.penalty, *route, rates, all_states, False)

    def add_primaries(self) -> None:
        """Fills the table but for what each LSP carries where its primary is broken."""
        owner, arcs = flatten([route.primary for route in self.routes])
        for matrix, load in enumerate(self.load):
            rates = self.rates[owner, matrix]
            load[:] = np.bincount(arcs, rates, load.shape[1])
            for state, (down, _) in enumerate(self.model.failures):
                broken = self.touching(owner, arcs, down)[owner]
                load[state] -= np.bincount(arcs[broken], rates[broken], load.shape[1])
            load += [self.model.instances[matrix].background_load(d) for d in self.model.downs]

    def touching(self, owner: Ints, arcs: Ints, some: Ints) -> NDArray[np.bool_]:
        """Tells for each LSP whether its flattened path has one of `some` arcs."""
        wanted, found = np.zeros(len(self.hop), bool), np.zeros(len(self.routes), bool)
        wanted[some] = True
        found[owner[wanted[arcs]]] = True
        return found

    def utilisation(self) -> Floats:
        """Returns the utilisation by state and arc, on the worst matrix."""
        worst: Floats = self.load.max(axis=0) * self._per_capacity
        return worst

    def peaks(self, states: Ints | slice = slice(None)) -> Floats:
        """Returns the peak utilisation in each state, on the worst matrix."""
        peaks: Floats = (self.load[:, states].max(axis=0) * self._per_capacity).max(axis=1)
        return peaks

    def restore(self, routes: list[Route]) -> None:
        for lsp, route in enumerate(routes):
            if route is not self.routes[lsp]:
                self.add_lsp(lsp, -1)
                self.routes[lsp] = route
                self.add_lsp(lsp)

    def may_be_primary(self, path: Ints) -> bool:
        rules = self.model.rules and self.model.rules.get(self._ends(path))
        return not rules or rules[0].allows(path)

    def _ends(self, path: Ints) -> Pair:
        return int(self.graph.source[path[0]]), int(self.graph.target[path[-1]])

    def shortest(self, length: Floats, like: Ints) -> Ints:
        """Returns the shortest path between the ends of `like`."""
        self.steps += 20 * len(length) + 40_000  # with the calls that go with it
        if self.model.stubs:
            source = self.graph.source
            length = np.where(self._from_stub & (source != source[like[0]]), np.inf, length)
        if rules := self.model.rules and self.model.rules.get(self._ends(like)):
            start, end = self._ends(like)
            found = RuledTarget(self.graph, rules[1], length, end).path_from(start)
            return np.array(found, dtype=np.int32)
        hops = kernels.shortest_path(self.graph, length, like, self._work)
        path: Ints = self._work.heap[0, :hops].copy()
        return path

    def with_secondary(self, lsp: int, primary: Ints, lightest: float = ROUTER) -> Route:
        """Adds the cheapest secondary of those that share least, not counting lighter risks."""
        rates = self.rates[lsp]
        length = self._hop_price * (max(rates.tolist()) or 1.0)
        shared = self.graph, self.risks, self._work, self.load, self.penalty
        kernels.secondary_lengths(*shared, primary, rates, lightest, length)
        secondary = self.shortest(length, primary)
        return Route(primary, NO_PATH if same(secondary, primary) else secondary)

    def rises(self, lsp: int) -> Floats:
        """Returns for each arc the rise in penalty if it carried the LSP in every state."""
        self.steps += self.load.size
        cost = np.zeros(len(self.hop))
        kernels.add_rises(self.load, self.penalty, self._states, self.rates[lsp], cost)
        return cost


def same(one: Ints, other: Ints) -> bool:
    return one.tobytes() == other.tobytes()


def flatten(paths: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Lists every hop of every path, as the number of its path and as its arc."""
    owner = np.repeat(np.arange(len(paths), dtype=np.int32), [len(path) for path in paths])
    return owner, np.concatenate([*paths, NO_PATH])


def _risks(model: FailureModel) -> Risks:
    downs = model.downs
    state, arcs = flatten(downs)
    by_arc = np.argsort(arcs, kind="stable")
    return Risks(
        np.searchsorted(state, np.arange(len(downs) + 1)).astype(np.int32),
        arcs,
        np.searchsorted(arcs[by_arc], np.arange(len(model.metrics) + 1)).astype(np.int32),
        state[by_arc],
        np.array([SHARING_PENALTY[kind] for _, kind in model.failures] + [0.0]),
        np.array([components(model.instances[0].graph, down) for down in downs]),
    )
