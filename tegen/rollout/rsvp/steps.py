"""What one script does to one pair, and the most that it puts on each arc meanwhile."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from tegen.rollout.rsvp.moves import Move
from tegen.rollout.rsvp.tunnels import Split, Tunnels, highest, split_of


@dataclass(eq=False)
class Step:
    """`states` are the pair's tunnels before, after each line that applies at once, and after.

    The undo passes through the same states, so every figure here holds for it too.
    """

    move: Move
    states: tuple[Tunnels, ...]

    @property
    def old(self) -> Tunnels:
        return self.states[0]

    @property
    def new(self) -> Tunnels:
        return self.states[-1]

    @cached_property
    def splits(self) -> list[Split]:
        """Returns every way in which the traffic can be split, from the first to the last."""
        splits = [split_of(state) for state in self.states]
        head_end = self.move.head_end
        if head_end.rules.delays_weights and len(self.old | self.new) > 1:
            splits[1:1] = (*_lagging(self.old, self.new), *_lagging(self.new, self.old))
        for state in self.states:
            if len(state) > head_end.support.ecmp:  # the router chooses among them
                splits[1:1] = (split_of(state, {key: 1}) for key in state)
        return splits

    @property
    def peak(self) -> Split:
        return highest(self.splits)

    @property
    def moves_traffic(self) -> bool:
        first = self.splits[0]
        return any(
            abs(split.get(arc, 0.0) - first.get(arc, 0.0)) > 1e-12
            for split in self.splits[1:]
            for arc in split | first
        )

    def reservations(self) -> dict[str, list[int]]:
        """Returns each arc's bit/s before, at most and after.

        Nothing is released until all is signalled, and only the LSPs of one tunnel share.
        """
        unit = self.move.head_end.support.bandwidth_unit_bps
        found: defaultdict[str, list[int]] = defaultdict(lambda: [0, 0, 0])
        for column, state in ((0, self.old), (2, self.new)):
            for tunnel in state.values():
                for arc in tunnel.arcs:
                    found[arc][column] += tunnel.bandwidth * unit
        for key in self.old | self.new:
            own = sorted({(s[key].bandwidth, s[key].arcs) for s in self.states if key in s})
            for arc, units in {arc: units for units, arcs in own for arc in arcs}.items():
                found[arc][1] += units * unit
        return found


def _lagging(old: Tunnels, new: Tunnels) -> Iterator[Split]:
    """Yields the splits between a commit and the moment when its weights take effect."""
    yield split_of(new, {key: old.get(key, tunnel).weight for key, tunnel in new.items()})
    if not new.keys() <= old.keys():
        # While a tunnel has no weight the bandwidths decide, and without one it may be even.
        bandwidths = {key: tunnel.bandwidth for key, tunnel in new.items()}
        if any(bandwidths.values()):
            yield split_of(new, bandwidths)
        if not all(bandwidths.values()):
            yield split_of(new, dict.fromkeys(new, 1))
