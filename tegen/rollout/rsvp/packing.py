"""Packs steps into waves within limits on every arc.

Sums are in whole bit/s, so that the order is the same on every processor.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from tegen.planning.loads import Loads
from tegen.rollout.rsvp.chains import Chain
from tegen.rollout.rsvp.moves import Move
from tegen.rollout.rsvp.steps import Step

# A load for every arc, then a reservation for every arc.
Vector = NDArray[np.int64]
# A place in a vector, what is added there in the end, and what at most meanwhile.
Effect = tuple[int, int, int]


class Effects:
    """What steps do to a vector. `without_tunnel` estimates the loads of a pair that has none."""

    def __init__(self, place: Mapping[str, int], without_tunnel: Callable[[Move], Loads]) -> None:
        self._place, self._without_tunnel = place, without_tunnel
        self._known: dict[Step, list[Effect]] = {}

    def of(self, step: Step) -> list[Effect]:
        offset = len(self._place)
        if step.move.resizing:
            unit, new = step.move.head_end.support.bandwidth_unit_bps, step.new
            return [
                (offset + self._place[arc], net, rise)
                for key, was in step.old.items()
                for net in [(new[key].bandwidth - was.bandwidth) * unit]
                for rise in [max(net, 0)]
                for arc in was.arcs
            ]
        if step not in self._known:
            self._known[step] = self._on_loads(step) + [
                (offset + self._place[arc], after - before, most - before)
                for arc, (before, most, after) in step.reservations().items()
            ]
        return self._known[step]

    def _on_loads(self, step: Step) -> list[Effect]:
        rate = step.move.rate
        if not rate:
            return []
        first, last, peak = step.splits[0], step.splits[-1], step.peak
        if not (step.old and step.new):
            plain = {arc: load / rate for arc, load in self._without_tunnel(step.move).items()}
            first, last = first or plain, last or plain
            peak = {arc: max(first.get(arc, 0), last.get(arc, 0)) for arc in first | last}
        effects = []
        for arc, most in peak.items():
            before = round(first.get(arc, 0) * rate)
            after = round(last.get(arc, 0) * rate)
            effects.append((self._place[arc], after - before, round(most * rate) - before))
        return effects

    def after(self, state: Vector, steps: Iterable[Step]) -> Vector:
        state = state.copy()
        for step in steps:
            for place, net, _ in self.of(step):
                state[place] += net
        return state


class Part:
    """Pairs of one head end that go in step. Row n of `net` and `rise` is what `rounds[n]` does."""

    def __init__(self, head_end: str, chains: Sequence[Chain], effects: Effects) -> None:
        moving = _in_step(chain.moving for chain in chains)
        self.head_end, self.moving_rounds = head_end, len(moving)
        self.rounds = moving + _in_step(chain.renaming for chain in chains)
        rows = [[each for step in steps for each in effects.of(step)] for steps in self.rounds]
        tables = [np.array(row, dtype=np.int64).reshape(-1, 3) for row in rows]
        self.places: Vector = np.unique(np.concatenate([table[:, 0] for table in tables]))
        self.net: Vector = np.zeros((len(tables), len(self.places)), dtype=np.int64)
        self.rise: Vector = np.zeros_like(self.net)
        for row, table in enumerate(tables):
            columns = np.searchsorted(self.places, table[:, 0])
            np.add.at(self.net[row], columns, table[:, 1])
            np.add.at(self.rise[row], columns, table[:, 2])
        # What each round and all after it add together.
        self.remaining: Vector = self.net[::-1].cumsum(axis=0)[::-1]

    @property
    def most(self) -> Vector:
        """Returns the most that it ever adds to each of its places."""
        return np.asarray((self.net.cumsum(axis=0) - self.net + self.rise).max(axis=0))


def _in_step(chains: Iterable[list[Step]]) -> list[list[Step]]:
    return [[step for step in steps if step] for steps in zip_longest(*chains)]


def pack(parts: list[Part], state: Vector, limit: Vector, most: int) -> list[list[Step]] | None:
    """Fills each wave with all that fits. Returns None if that takes more than `most` waves."""
    waves: list[list[Step]] = []
    state, turn = state.copy(), dict.fromkeys(parts, 0)
    while turn:
        room, wave = limit - state, []
        for part in _by_relief(_ready(turn), room):
            rise = part.rise[turn[part]]
            if (rise <= np.maximum(room[part.places], 0)).all():
                room[part.places] -= rise
                state[part.places] += part.net[turn[part]]
                wave += part.rounds[turn[part]]
                turn[part] += 1
        turn = {part: done for part, done in turn.items() if done < len(part.rounds)}
        waves.append(wave)
        left = max((len(part.rounds) - done for part, done in turn.items()), default=0)
        if not wave or len(waves) + left > most:
            return None
    return waves


def _ready(turn: Mapping[Part, int]) -> dict[Part, int]:
    """A head end's old names and ids are free only once all its pairs have moved."""
    moving = Counter(part.head_end for part, done in turn.items() if done < part.moving_rounds)
    return {p: n for p, n in turn.items() if n < p.moving_rounds or not moving[p.head_end]}


def _by_relief(turn: Mapping[Part, int], room: Vector) -> list[Part]:
    """Puts first the parts that most relieve the contended arcs, once they are done."""
    wanted = np.zeros_like(room)
    for part, done in turn.items():
        wanted[part.places] += part.rise[done]
    contended = wanted > room
    return sorted(turn, key=lambda p: int(p.remaining[turn[p]][contended[p.places]].sum()))
