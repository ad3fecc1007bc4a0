"""The steps that take one pair to its new tunnels. Each goes into a later phase than the last.

No step both adds and deletes tunnels, so the pair always keeps one that was up before the phase.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise, product
from math import ceil
from typing import NamedTuple

from tegen.rollout.rsvp.lines import Excess, line_by_line
from tegen.rollout.rsvp.moves import Move
from tegen.rollout.rsvp.steps import Step
from tegen.rollout.rsvp.tunnels import (
    Key,
    Split,
    Tunnels,
    highest,
    shares,
    split_of,
    total_bandwidth,
    united,
)


class Chain(NamedTuple):
    lowering: list[Step]  # halves the reservations
    moving: list[Step]  # to the new paths
    renaming: list[Step]  # from stand-ins to the planned tunnels, once the old ones are gone
    restoring: list[Step]


def chain_of(move: Move, spare: Mapping[str, float], parts: int, *, halved: bool) -> Chain:
    """Moves the traffic in `parts` equal parts, or with 1 in as few steps as are harmless.

    `spare` is the bit/s by which an arc may pass the higher of its loads before and after.
    """
    if move.resizing and not halved:
        return Chain([], [Step(move, (move.old, move.new))], [], [])
    stops = (move.old, move.interim(gradual=parts > 1), move.new)
    first, interim, last = map(move.head_end.halved, stops) if halved else stops
    planner = _Planner(move, spare, parts)
    return Chain(
        planner.along([move.old, first]),
        planner.steps(first, interim),
        planner.steps(interim, last),
        planner.along([last, move.new]),
    )


class _Planner:
    def __init__(self, move: Move, spare: Mapping[str, float], parts: int) -> None:
        self._move, self._head_end, self._spare, self._parts = move, move.head_end, spare, parts
        # A router that installs one next hop still has to hold two tunnels for a while.
        self._most_tunnels = max(2, move.head_end.support.ecmp, len(move.old), len(move.new))

    def steps(self, old: Tunnels, new: Tunnels) -> list[Step]:
        """Returns the first way that is harmless, or else the one that does the least harm."""
        if old == new or not (old and new) or len(old | new) == 1:
            return self.along([old, new])
        whole, tried = self._excess(old, new), []
        for way in self._ways(old, new):
            steps, harm = self.along(way), 0.0
            for step in steps:
                # In a gradual move, no step may overshoot its own part.
                excess = self._excess(step.old, step.new) if self._parts > 1 else whole
                harm = max(harm, round(excess(step.peak), 1))
            if harm <= 1:
                return steps
            tried.append((harm, steps))
        return min(tried, key=lambda each: each[0])[1]

    def along(self, way: list[Tunnels]) -> list[Step]:
        return [self._step(old, new) for old, new in pairwise(way) if old != new]

    def _step(self, old: Tunnels, new: Tunnels) -> Step:
        if self._head_end.rules.commits or len(old | new) < 2:
            return Step(self._move, (old, new))
        return Step(self._move, line_by_line(self._head_end, old, new, self._excess(old, new)))

    def _excess(self, old: Tunnels, new: Tunnels) -> Excess:
        ends, spare, rate = highest(map(split_of, (old, new))), self._spare, self._move.rate

        def excess(split: Split) -> float:
            return max((part - ends.get(arc, 0)) * rate / spare[arc] for arc, part in split.items())

        return excess

    def _ways(self, old: Tunnels, new: Tunnels) -> Iterator[list[Tunnels]]:
        """Yields sequences of states, the shortest first."""
        middles = []
        for middle in self._middles(old, new):
            middles.append(middle)
            yield [old, *middle, new]
        if not self._head_end.rules.delays_weights:
            return
        # High weights that are in effect already make little of a tunnel that joins them.
        first, last = map(self._head_end.magnified, (old, new))
        for (before, after), middle in product([(first, new), (old, last), (first, last)], middles):
            yield [old, before, *middle, after, new]
        if self._parts == 1 and len(old | new) <= self._most_tunnels:
            yield [old, first, _beside(first, last), _beside(last, first), last, new]

    def _middles(self, old: Tunnels, new: Tunnels) -> Iterator[list[Tunnels]]:
        head_end, parts = self._head_end, self._parts
        if len(old | new) > self._most_tunnels:
            yield list(self._in_batches(old, new))
        elif parts > 1 and (old.keys() != new.keys() or shares(old) != shares(new)):
            yield [head_end.blended(old, new, done, parts) for done in range(1, parts)]
        else:
            if old.keys() <= new.keys() or new.keys() <= old.keys():
                yield []
            yield [united(old, new)]
            yield [head_end.on_one_scale(old, new)]
            yield [head_end.blended(old, new, 1, 2)]

    def _in_batches(self, old: Tunnels, new: Tunnels) -> Iterator[Tunnels]:
        """Yields the states of a pair with more tunnels, old and new, than its head end uses."""
        limit, both = self._most_tunnels, old | new
        batch = min(limit // 2, ceil((len(both) - limit) / self._parts))
        was, now = _path_shares(old), _path_shares(new)
        wanted = was | now | {path: (was[path] + now[path]) / 2 for path in was.keys() & now.keys()}
        bandwidth = min(total_bandwidth(old), total_bandwidth(new))
        present = list(old)

        def need(key: Key) -> tuple[bool, float]:
            path = both[key].arcs
            return all(both[k].arcs != path for k in present if k != key), wanted[path]

        while True:
            coming = [key for key in new if key not in present]
            if coming and len(present) < limit:
                for _ in range(min(len(coming), limit - len(present))):
                    present.append(max((key for key in new if key not in present), key=need))
            else:
                leaving = [key for key in present if key not in new]
                for _ in range(min(batch, len(leaving)) if coming else len(leaving)):
                    present.remove(min((key for key in present if key not in new), key=need))
            if set(present) == new.keys():
                return
            counts = Counter(both[key].arcs for key in present)
            total = sum(wanted[path] for path in counts)
            parts = {k: wanted[both[k].arcs] / counts[both[k].arcs] / total for k in present}
            # A tunnel that is repointed in place waits for the last step.
            tunnels = {key: old.get(key) or new[key] for key in present}
            yield self._head_end.sharing(tunnels, parts, bandwidth, 4 * limit)


def _path_shares(tunnels: Tunnels) -> dict[tuple[str, ...], float]:
    total: defaultdict[tuple[str, ...], float] = defaultdict(float)
    for key, share in shares(tunnels).items():
        total[tunnels[key].arcs] += share
    return total


def _beside(tunnels: Tunnels, others: Tunnels) -> Tunnels:
    """Adds the other tunnels at the least weight and bandwidth."""
    return {key: t._replace(weight=1, bandwidth=1) for key, t in others.items()} | tunnels
