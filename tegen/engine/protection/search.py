"""Secondaries, and if need be other primaries, for a low peak in the worst failure."""

from collections.abc import Iterator

import numpy as np

from tegen.engine.core.graph import Ints
from tegen.engine.protection.moves import LspMover, PrimaryRules
from tegen.engine.protection.table import (
    NO_PATH,
    ROUNDING,
    SRLG,
    FailureTable,
    flatten,
    same,
)
from tegen.model.progress import Progress

_STEPS = 1e9  # the table's steps for one stage at effort 1: this caps the time on a large network
_INTACT_COST_FIRST = 1e4  # a weight that yields only to the price of passing the limit, 1e6
_HOT_ARCS = 12  # a round works on the few arcs that decide the peak
# Primaries get more rounds, because they go through six steepnesses again and again.
_SECONDARY_ROUNDS, _PRIMARY_ROUNDS = 12, 60
# Out of reach of its goal, a search must gain this much for its moves to be kept.
_LEAST_GAIN = 0.998


class Protection:
    """Stages of a search. Each leaves the best routes that it met in `table.routes`."""

    def __init__(
        self, table: FailureTable, rules: PrimaryRules, effort: float, progress: Progress
    ) -> None:
        self._table, self._effort, self._progress = table, effort, progress
        table.add_primaries()
        self._mover = LspMover(table, rules)
        self._size = table.rates.max(axis=1)
        self.largest_first: list[int] = np.argsort(-self._size, kind="stable").tolist()
        self._trapped: list[int] = []

    def worst(self) -> float:
        return float(self._table.utilisation().max())

    def _rank(self) -> tuple[int, float]:
        """Returns how many states are past their caps, and the worst peak."""
        peaks = self._table.peaks()
        return int((peaks > self._table.caps * ROUNDING).sum()), float(peaks.max())

    def give_secondaries(self, limit: float) -> None:
        """Gives each LSP a secondary. One it has stays, unless another shares fewer risks."""
        table = self._table
        # A gentle slope, since the load of the LSPs that come later is not known yet.
        table.set_penalty(limit, 8)
        for done, lsp in enumerate(self.largest_first):
            if done % 1000 == 0:
                self._progress("choosing secondary paths", done / len(table.routes))
            now = table.routes[lsp]
            shared = table.price(lsp, now, all_states=False)[1] if len(now.secondary) else np.inf
            if shared >= SRLG:
                offer = table.with_secondary(lsp, now.primary)
                least = table.price(lsp, offer, all_states=False)[1]
                if shared == np.inf or least // SRLG < shared // SRLG:
                    table.routes[lsp] = offer
                if least >= SRLG:
                    self._trapped.append(lsp)
            table.add_lsp(lsp, all_states=False)

    def escape_traps(self, *, make_room: bool) -> None:
        """Moves primaries that leave no disjoint secondary; with `make_room`, others give way."""
        table = self._table
        before = table.load[:, -1].copy()
        self._mover.intact_cost_weight = _INTACT_COST_FIRST
        for lsp in self._trapped:
            self._mover.escape_trap(lsp)
        rose = (table.load[:, -1] > before * ROUNDING + 1e-9).any(axis=0)
        fuller = np.flatnonzero(rose).astype(np.int32)
        if make_room and len(fuller):
            near = table.touching(*flatten([route.primary for route in table.routes]), fuller)
            self._lower_intact_cost(self.worst(), [lsp for lsp in self.largest_first if near[lsp]])

    def move_secondaries(self, goal: float) -> None:
        table = self._table
        best, (over, lowest) = list(table.routes), self._rank()
        for done in self._rounds(_SECONDARY_ROUNDS, "balancing secondary paths"):
            if not over and lowest <= goal * ROUNDING:
                break
            # Ever steeper: at first all arcs near the peak count, and at last only the peak.
            table.set_penalty(lowest, 16 + 80 * done)
            for lsp, _ in self._lsps_on_hot_links(0.9 * lowest, primaries=False):
                self._mover.move_secondary(lsp)
            count, worst = self._rank()
            if (count, worst * ROUNDING) < (over, lowest):
                best, over, lowest = list(table.routes), count, worst
        table.restore(best)

    def move_primaries(self, goal: float) -> None:
        """Moves primaries until the worst peak is `goal`, caring ever less for the intact cost."""
        table, mover = self._table, self._mover
        start = best = list(table.routes)
        over, lowest = first_over, first = self._rank()
        worst = first
        if not over and lowest <= goal * ROUNDING:
            return
        for turn, done in enumerate(self._rounds(_PRIMARY_ROUNDS, "moving primary paths")):
            # Aims 3% below the best so far: against a far goal, too many arcs would be hot.
            limit = max(goal, 0.97 * lowest)
            # Gentle slopes make room round a hot arc, and steep ones then lower its peak.
            steepness = (16, 32, 64, 128, 256, 1024)[turn % 6]
            table.set_penalty(limit if turn % 6 < 5 else max(goal, 0.999 * worst), steepness, 100)
            mover.intact_cost_weight = 100 * (1 - done) * (1 - done) * (1 - done)
            hot = limit * (1 - 1 / steepness)
            for lsp, down in self._lsps_on_hot_links(hot, primaries=True):
                mover.move_primary(lsp, down)
            count, worst = self._rank()
            if (count, worst) < (over, lowest):
                best, over, lowest = list(table.routes), count, worst
            if not over and lowest <= goal * ROUNDING:
                break
        if over == first_over and lowest > max(goal * ROUNDING, first * _LEAST_GAIN):
            table.restore(start)
            return
        table.restore(best)
        moved = [i for i in self.largest_first if not same(start[i].primary, best[i].primary)]
        self._lower_intact_cost(max(goal, lowest), moved)

    def _lower_intact_cost(self, goal: float, lsps: list[int]) -> None:
        """Lowers the cost with every link up again, loading nothing past `goal` in any state."""
        table, mover = self._table, self._mover
        best, allowed, over = list(table.routes), goal * ROUNDING, self._rank()[0]
        # No slope below the goal, and a wall at it.
        table.set_penalty(goal, 0, 1e6)
        mover.intact_cost_weight = _INTACT_COST_FIRST
        last = table.steps + _STEPS * self._effort
        for _ in range(3):
            for lsp in lsps:
                if table.steps < last:
                    mover.move_primary(lsp, NO_PATH)
            count, worst = self._rank()
            if count > over or worst > allowed:
                break
            best = list(table.routes)
        table.restore(best)

    def _rounds(self, rounds: int, doing: str) -> Iterator[float]:
        """Yields how far along each round is."""
        for turn in range(count := max(2, round(rounds * self._effort))):
            self._progress(doing, turn / count)
            yield turn / count

    def _lsps_on_hot_links(self, hot: float, *, primaries: bool) -> Iterator[tuple[int, Ints]]:
        """Yields LSPs that load the hottest arcs in their worst failures, with what is down then.

        Large ones tend to come first, and they stop coming once a round's steps are used.
        """
        table = self._table
        utilisation = table.utilisation() * table.penalty.by_state[:, None]
        states, peaks = utilisation.argmax(axis=0), utilisation.max(axis=0)
        first, second = (flatten(paths) for paths in zip(*table.routes, strict=True))
        excess, downs = np.zeros(len(table.routes)), table.model.downs
        state_of = np.zeros(len(table.routes), dtype=np.int64)
        for arc in np.argsort(-peaks, kind="stable")[:_HOT_ARCS][::-1]:
            if peaks[arc] <= hot:
                continue
            down = downs[states[arc]]
            broken = table.touching(*first, down)
            crossing = broken & table.touching(*second, np.append(down, arc))
            if primaries:
                crossing |= ~broken & table.touching(*first, np.array([arc]))
            excess[crossing] = peaks[arc] - hot
            state_of[crossing] = states[arc]
        noise = 1.0 + np.frombuffer(self._mover.rng.randbytes(len(excess)), np.uint8)
        urgency = excess * self._size * noise * noise
        last = table.steps + 3 * _STEPS / _PRIMARY_ROUNDS
        for lsp in np.argsort(-urgency, kind="stable")[: np.count_nonzero(urgency)].tolist():
            if table.steps >= last:
                return
            yield lsp, downs[state_of[lsp]]
