"""Signalled bandwidths: rounded down to each platform's unit, so they fit where the loads do."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from itertools import groupby
from operator import attrgetter

from tegen.engine import Path
from tegen.model.network import Arc
from tegen.model.plan import Lsp
from tegen.model.platform import RsvpSupport

# RSVP signals bandwidth as a 32-bit float, so a link is never booked to the last bit.
_BOOKABLE = 0.999
_BUT_BANDWIDTH = attrgetter(*(each.name for each in fields(Lsp) if each.name != "bandwidth_bps"))


def bookable(arc: Arc, unit: int, percent: int, foreign: int = 0) -> float:
    """Returns the bit/s that LSPs may reserve on an arc, beside the `foreign` reservations."""
    return max(0, arc.capacity_bps // unit * percent // 100 * unit - foreign) * _BOOKABLE


class Reservations:
    """LSPs across a full link reserve less than they carry, so that all are still admitted."""

    def __init__(self, limits_bps: Iterable[float], loads_bps: Sequence[float]):
        both = enumerate(zip(limits_bps, loads_bps, strict=True))
        self._admitted = {index: limit / load for index, (limit, load) in both if load > limit}

    def for_pair(
        self, rate_bps: float, lsps: Sequence[tuple[Path, int]], support: RsvpSupport
    ) -> list[int]:
        if self._admitted:
            rate_bps *= min(self._admitted.get(arc, 1.0) for path, _ in lsps for arc in path)
        unit = support.bandwidth_unit_bps
        total = sum(weight for _, weight in lsps)
        if support.max_weight is None:
            # The bandwidth is the weight: keep the exact proportions, and never signal 0.
            units = [max(1, int(rate_bps // (total * unit))) * weight for _, weight in lsps]
        else:
            units = [int(rate_bps * weight // (total * unit)) for _, weight in lsps]
        return [min(count, support.max_bandwidth or count) * unit for count in units]


def keep_reservations(
    lsps: Sequence[Lsp],
    deployed: Sequence[Lsp],
    limits_bps: Mapping[str, float],
    support_of: Mapping[str, RsvpSupport],
    threshold: float,
) -> list[Lsp]:
    """Puts back a pair's deployed bandwidths where they are near enough and still fit."""
    before = {lsp.name: lsp for lsp in deployed}
    pairs = [list(group) for _, group in groupby(lsps, lambda lsp: (lsp.source, lsp.target))]
    room = defaultdict(int, {arc: int(limit) for arc, limit in limits_bps.items()})
    for lsp in lsps:
        for arc in lsp.arcs:
            room[arc] -= lsp.bandwidth_bps
    near = [pair for pair in pairs if _is_near(pair, before, support_of[pair[0].source], threshold)]
    kept: set[str] = set()
    # Those that give room back go first.
    excesses = ((pair, _excess(pair, before)) for pair in near)
    for pair, excess in sorted(excesses, key=lambda entry: sum(entry[1].values())):
        if all(more <= max(room[arc], 0) for arc, more in excess.items()):
            for arc, more in excess.items():
                room[arc] -= more
            kept.update(lsp.name for lsp in pair)
    return [_with_bandwidth_of(before[x.name], x) if x.name in kept else x for x in lsps]


def _with_bandwidth_of(old: Lsp, lsp: Lsp) -> Lsp:
    """Returns the deployed LSP itself where nothing else differs, since copies are slow."""
    same = _BUT_BANDWIDTH(old) == _BUT_BANDWIDTH(lsp)
    return old if same else replace(lsp, bandwidth_bps=old.bandwidth_bps)


def _excess(pair: list[Lsp], before: Mapping[str, Lsp]) -> dict[str, int]:
    """Returns what the deployed bandwidths book on each arc beyond the new ones."""
    excess: dict[str, int] = defaultdict(int)
    for lsp in pair:
        for arc in lsp.arcs:
            excess[arc] += before[lsp.name].bandwidth_bps - lsp.bandwidth_bps
    return excess


def _is_near(
    pair: list[Lsp], before: Mapping[str, Lsp], support: RsvpSupport, threshold: float
) -> bool:
    if any(lsp.name not in before for lsp in pair):
        return False
    unit, olds = support.bandwidth_unit_bps, [before[lsp.name].bandwidth_bps for lsp in pair]
    for lsp, old in zip(pair, olds, strict=True):
        # Rounding down can turn a small change into a whole unit.
        if old % unit or abs(lsp.bandwidth_bps - old) > threshold * old + unit * bool(threshold):
            return False
        is_the_weight = old > 0 and old * pair[0].weight == olds[0] * lsp.weight
        if support.max_weight is None and not is_the_weight:
            return False
    return True
