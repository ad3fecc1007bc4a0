"""Moves of one LSP: to another secondary, or to another primary too."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Ints
from tegen.engine.protection.table import SRLG, FailureTable, Route

# The penalty that a secondary must save to share a router with its primary: an arc at its limit
# costs 1, so a real overload outweighs this.
_SHARED_ROUTER = 0.01
# Under a bound on stretch, a new primary leans ever more from cheap to short, until it fits.
_BIASES = (0.5, 4, 1000)


@dataclass(frozen=True)
class PrimaryRules:
    """With every link up, `barrier` is the cost and no arc is filled past its `ceiling`.

    LSP i is no longer in `measure` than `longest[i]`, and shares a primary with none of
    `siblings[i]`.
    """

    barrier: Barrier
    ceiling: Floats
    measure: Floats
    longest: Floats | None
    siblings: Sequence[range]


class LspMover:
    """`intact_cost_weight` is the load penalty that doubling the intact network's cost is worth."""

    def __init__(self, table: FailureTable, rules: PrimaryRules) -> None:
        self._table, self._rules = table, rules
        self._first = [route.primary for route in table.routes]
        self._unit = math.fsum(rules.barrier.total(load) for load in table.load[:, -1]) or 1.0
        self.rng = random.Random(0)
        self.intact_cost_weight = 1.0

    def move_secondary(self, lsp: int) -> None:
        table = self._table
        now = table.routes[lsp]
        table.add_lsp(lsp, -1, all_states=False)
        options = now, table.with_secondary(lsp, now.primary)
        table.routes[lsp] = min(options, key=lambda r: table.price(lsp, r, all_states=False)[::-1])
        table.add_lsp(lsp, all_states=False)

    def move_primary(self, lsp: int, down: Ints) -> None:
        """Moves an LSP to the best of a few paths, one of which keeps off the arcs `down`."""
        table = self._table
        table.add_lsp(lsp, -1)
        now, arc_cost = table.routes[lsp], self._arc_costs(lsp)
        length = arc_cost + table.rises(lsp)
        # Each arc's length is scaled by up to 8 times another's, for a path unlike the first.
        noisy = length * np.frombuffer(self.rng.randbytes(len(arc_cost)), np.uint8).clip(min=32)
        noisy[down] = np.inf
        found = [self._within_stretch(lsp, each) for each in (length, noisy, arc_cost)]
        self._take_best(lsp, arc_cost, [now.primary, now.secondary, self._first[lsp], *found])
        table.add_lsp(lsp)

    def escape_trap(self, lsp: int) -> None:
        """Moves a primary that shares a link or group with its secondary, if another need not."""
        table = self._table
        table.add_lsp(lsp, -1)
        now, arc_cost = table.routes[lsp], self._arc_costs(lsp)
        self._take_best(lsp, arc_cost, list(self._other_primaries(lsp, arc_cost)))
        routes = now, table.routes[lsp]
        old, new = (table.price(lsp, route, all_states=False)[1] for route in routes)
        if new // SRLG == old // SRLG:
            table.routes[lsp] = now
        table.add_lsp(lsp)

    def _other_primaries(self, lsp: int, arc_cost: Floats) -> Iterator[Ints]:
        table = self._table
        primary, secondary = table.routes[lsp]
        yield secondary
        yield from self._disjoint_pair(primary)
        states, start = table.risks.states, table.risks.state_start
        risks = {state for arc in primary for state in states[start[arc] : start[arc + 1]].tolist()}
        for state in sorted(risks):
            if table.risks.sharing_penalty[state] == SRLG:
                length = arc_cost.copy()
                length[table.model.failures[state][0]] = np.inf
                yield self._within_stretch(lsp, length)

    def _disjoint_pair(self, primary: Ints) -> Iterator[Ints]:
        """Yields two link-disjoint paths. As in Suurballe's algorithm, the second may run back
        along the first, and they then swap tails. Arcs 2i and 2i + 1 are one link."""
        table = self._table
        length = table.hop.copy()
        length[primary] = len(length)
        second = table.shortest(length, primary)
        flow = np.bincount(np.concatenate([primary, second]), minlength=len(length))
        flow -= flow[np.arange(len(flow)) ^ 1]
        for _ in range(2):
            path = table.shortest(np.where(flow > 0, 1.0, np.inf), primary)
            flow[path] -= 1
            yield path

    def _arc_costs(self, lsp: int) -> Floats:
        """Returns what each arc would add to the intact cost. The LSP must be off the table."""
        table, rules = self._table, self._rules
        arc_cost, primary = table.hop * 1e-12, table.routes[lsp].primary
        for load, rate in zip(table.load[:, -1], table.rates[lsp], strict=True):
            more = load + rate
            weight = rate * self.intact_cost_weight / self._unit
            arc_cost += rules.barrier.slopes(more - rate / 2) * weight
            full = (more > table.capacity * rules.ceiling) & (rate > 0)
            full[primary] = False
            arc_cost[full] = np.inf
        return arc_cost

    def _within_stretch(self, lsp: int, length: Floats) -> Ints:
        table, primary = self._table, self._table.routes[lsp].primary
        path = table.shortest(length, primary)
        for bias in _BIASES:
            if self._is_short(lsp, path):
                break
            worth = math.fsum(length[path]) / math.fsum(self._rules.measure[path])
            path = table.shortest(length + bias * worth * self._rules.measure, primary)
        return path

    def _is_short(self, lsp: int, path: Ints) -> bool:
        rules = self._rules
        return rules.longest is None or bool(rules.measure[path].sum() <= rules.longest[lsp])

    def _take_best(self, lsp: int, arc_cost: Floats, primaries: list[Ints]) -> None:
        table = self._table

        def rank(route: Route) -> tuple[float, float]:
            rise, shared = table.price(lsp, route)
            groups, routers = divmod(shared, SRLG)
            return groups, rise + math.fsum(arc_cost[route.primary]) + _SHARED_ROUTER * routers

        options = [table.routes[lsp]]
        taken = {table.routes[i].primary.tobytes() for i in self._rules.siblings[lsp] if i != lsp}
        for path in primaries:
            allowed = len(path) and self._is_short(lsp, path) and arc_cost[path].max() < math.inf
            if allowed and table.may_be_primary(path) and path.tobytes() not in taken:
                taken.add(path.tobytes())
                options += [table.with_secondary(lsp, path), table.with_secondary(lsp, path, SRLG)]
        table.routes[lsp] = min(options, key=rank)
