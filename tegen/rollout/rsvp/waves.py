"""Orders the pairs' steps into waves whose routers may be changed in any order."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby

import numpy as np

from tegen.model.errors import PlanRejectedError
from tegen.model.rates import format_rate
from tegen.planning.loads import with_foreign
from tegen.rollout.change import Change
from tegen.rollout.rsvp.chains import Chain, chain_of
from tegen.rollout.rsvp.forecast import Forecast
from tegen.rollout.rsvp.moves import Move
from tegen.rollout.rsvp.packing import Effects, Part, Vector, pack
from tegen.rollout.rsvp.steps import Step

# Each wave is a round of loading and checking. These many more than one pair needs are worth
# a lower peak, and these many are worth avoiding an overload.
_FEW_MORE_WAVES, _MANY_MORE_WAVES = 3, 16
# Head ends are split into no more parts than this in all, which bounds the search.
_MAX_PARTS = 2400
# RSVP signals bandwidth as a 32-bit float, so a wave does not book a link to the last bit.
_BOOKABLE = 0.999
# The peaks to try, as multiples of the higher of the peaks before and after...
_PEAK_STEPS = (1.02, 1.1, 1.25, 1.5)
# ...and of a link's capacity, or its load if that is higher, where no order stays within it.
_OVERLOADS = (1.05, 1.1, 1.25, 1.5, 2.0, 1e6)
# In how many parts a large pair's traffic moves, where links have no room for it at once.
_GRADUAL = (3, 6, 12)
# The fraction of a link's capacity that is not worth more lines or phases.
_SMALL = 0.01


@dataclass(frozen=True, slots=True)
class Schedule:
    lower: list[Step]
    waves: list[list[Step]]
    restore: list[Step]


def schedule(
    change: Change, moves: list[Move], forecast: Forecast, reservable: Mapping[str, int]
) -> Schedule:
    """Finds waves with a low peak. It halves reservations, or moves in parts, only if it must."""
    if not (moves and change.old and change.new):
        # Reservations only rise or only fall, and the loads have no bound that an order could keep.
        return Schedule([], [[Step(move, (move.old, move.new)) for move in moves]], [])
    searches = _Searches(_Links(change, forecast, reservable), moves)
    for search, limit, more_waves in searches.attempts():
        if found := search.fit(limit, more_waves):
            return found
    raise PlanRejectedError(
        f"no order keeps the reservations on {arc} within its {format_rate(reservable[arc])}, "
        "even at half their size; add capacity first, or split the change in two"
        for arc in sorted(searches.overbooked)
    )


class _Links:
    def __init__(self, change: Change, forecast: Forecast, reservable: Mapping[str, int]) -> None:
        assert change.new
        self.arcs = arcs = list(change.network.arc_by_id)
        self.effects = Effects({arc: n for n, arc in enumerate(arcs)}, forecast.without_tunnel)
        old, new = forecast.reserved
        # A link that is upgraded has its new capacity before any tunnel moves.
        capacity = {arc.id: arc.capacity_bps for arc in change.network.arcs}
        for arc in change.new.network.arcs:
            capacity[arc.id] = max(capacity[arc.id], arc.capacity_bps)
        self.capacity = capacity
        self._capacity = _integers(list(capacity.values()))
        self._bookable = _integers(
            [max(reservable.get(arc, 0) * _BOOKABLE, old[arc], new[arc]) for arc in arcs]
        )
        before, after = (
            with_foreign(change.network, loads)
            for loads in (forecast.state.loads, forecast.final_loads(change.new))
        )
        self.start = _integers([side[arc] for side in (before, old) for arc in arcs])
        self._ends = _integers([max(before[arc], after[arc]) for arc in arcs])
        self.peak = float((self._ends / self._capacity).max())
        # One pair takes only some of the room below the peak, or below the capacity.
        below_peak = self._capacity * min(self.peak, 1) - self._ends
        room = np.maximum(np.maximum(below_peak / 2, (self._capacity - self._ends) / 10), 0)
        self.spare = dict(zip(arcs, (room + self._capacity * _SMALL).tolist(), strict=True))

    def limit(self, peak: float) -> Vector:
        """Returns the most load and reservation for each arc. Its own ends are always allowed."""
        loads = np.maximum(self._capacity * min(peak, 1), self._ends) * max(peak, 1)
        # Each pair's load is rounded, so their sum can be a few bit/s off.
        return np.concatenate([_integers((loads * (1 + 1e-7)).tolist()), self._bookable])


class _Search:
    def __init__(self, links: _Links, chains: Mapping[Move, Chain]) -> None:
        self._links, self._chains = links, list(chains.values())
        by_head_end = groupby(chains, lambda move: move.head_end.name)
        groups = {name: [chains[move] for move in moves] for name, moves in by_head_end}
        self._groups = {
            name: busy
            for name, group in groups.items()
            if (busy := [chain for chain in group if chain.moving or chain.renaming])
        }
        self._whole = [Part(name, group, links.effects) for name, group in self._groups.items()]
        self._lower = [step for chain in self._chains for step in chain.lowering]
        self._start = links.effects.after(links.start, self._lower)

    def fit(self, limit: Vector, more_waves: int) -> Schedule | None:
        """Tries whole head ends first, and then spreads their pairs over the waves."""
        most = max((len(part.rounds) for part in self._whole), default=0) + more_waves
        waves = pack(self._whole, self._start, limit, most)
        if waves is None and (waves := pack(self._split, self._start, limit, most)) is None:
            return None
        return Schedule(self._lower, waves, [s for chain in self._chains for s in chain.restoring])

    def beyond(self, limit: Vector) -> list[bool]:
        """Tells which places would pass their limit, if all head ends went at their own pace."""
        most = self._start.copy()
        for part in self._whole:
            most[part.places] += part.most
        return list((most > limit).tolist())

    @cached_property
    def _split(self) -> list[Part]:
        count = max(2, _MAX_PARTS // len(self._groups))
        return [
            Part(name, group[first::count], self._links.effects)
            for name, group in self._groups.items()
            for first in range(min(count, len(group)))
        ]


class _Searches:
    """The ways to make the moves, each planned only when the simpler ones have failed."""

    def __init__(self, links: _Links, moves: list[Move]) -> None:
        self._links, self._moves = links, moves
        self._chain = cache(lambda move, n, half: chain_of(move, links.spare, n, halved=half))
        self._search = cache(self._new_search)
        self._plain = _Search(links, {move: self._chain(move, 1, False) for move in moves})
        beyond, count = self._plain.beyond(links.limit(1)), len(links.arcs)
        self._overloaded, self.overbooked = (
            {arc for arc, over in zip(links.arcs, half, strict=True) if over}
            for half in (beyond[:count], beyond[count:])
        )

    def attempts(self) -> Iterator[tuple[_Search, Vector, int]]:
        """Yields a search, its limits and the waves that it may add, the most welcome first."""
        limit, peak = self._links.limit, self._links.peak
        peaks = [*(peak * step for step in _PEAK_STEPS if peak * step < 1), 1.0]
        for parts in (1, *_GRADUAL):
            for search in self._of(parts):
                yield from ((search, limit(each), _FEW_MORE_WAVES) for each in peaks)
            yield from ((search, limit(1), _MANY_MORE_WAVES) for search in self._of(parts))
        for overload in _OVERLOADS:
            for parts in (1, *_GRADUAL[:2]):
                yield from ((each, limit(overload), _FEW_MORE_WAVES) for each in self._of(parts))
        yield from ((search, limit(_OVERLOADS[-1]), _MANY_MORE_WAVES) for search in self._of(1))

    def _of(self, parts: int) -> Iterator[_Search]:
        if parts > 1 and not self._large:
            return
        yield self._plain if parts == 1 else self._search(parts, False)
        # Half the old plus half the new fits wherever the old and the new each do.
        if self.overbooked:
            yield self._search(parts, True)

    def _new_search(self, parts: int, halved: bool) -> _Search:
        chains = {
            move: self._chain(
                move,
                parts if move in self._large else 1,
                halved and not self.overbooked.isdisjoint(move.arcs),
            )
            for move in self._moves
        }
        return _Search(self._links, chains)

    @cached_property
    def _large(self) -> set[Move]:
        """Returns the moves that matter to a link which could be overloaded."""
        capacity = self._links.capacity
        return {
            move
            for move in self._moves
            if any(move.rate > _SMALL * capacity[arc] for arc in move.arcs & self._overloaded)
        }


def _integers(values: Sequence[float]) -> Vector:
    return np.rint(np.array(values, dtype=np.float64)).astype(np.int64)
