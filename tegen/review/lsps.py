"""LSPs that differ."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import isclose

from tegen.model.plan import Lsp
from tegen.review.result import LspChange, LspState
from tegen.review.sides import Sides

# The most important first.
LSP_KINDS = (
    "moved",
    "added",
    "removed",
    "re-weighted",
    "renamed",
    "secondary-removed",
    "secondary-moved",
    "secondary-added",
    "reservation",
)


def lsp_changes(sides: Sides) -> tuple[LspChange, ...]:
    networks = (sides.old.network, sides.new.network)
    parallel = {(a.source, a.target) for net in networks for a in net.arcs if a.link.number > 1}
    old_hop, new_hop = (
        {
            arc.id: arc.target + f"#{arc.link.number}" * ((arc.source, arc.target) in parallel)
            for arc in network.arcs
        }
        for network in networks
    )
    changes, demands = [], sides.new.traffic.demands
    for old, new in matched_lsps(sides.old.lsps, sides.new.lsps, sides.arc_names):
        if (lsp := old or new) and (kinds := tuple(_kinds(old, new, sides))):
            pair = lsp.source, lsp.target
            rate = demands.get(pair, 0.0) * max(lsp.share, (new or lsp).share)
            changes.append(
                LspChange(*pair, kinds, rate, _state(old, old_hop), _state(new, new_hop))
            )
    return tuple(sorted(changes, key=_importance))


def _importance(change: LspChange) -> tuple[int, float]:
    rank = LSP_KINDS.index(change.kinds[0])
    return max(rank, LSP_KINDS.index("removed")), -change.rate_bps


def matched_lsps(
    old: Iterable[Lsp], new: Iterable[Lsp], arc_names: Mapping[str, str]
) -> Iterator[tuple[Lsp | None, Lsp | None]]:
    """Matches a pair's LSPs by name, then by hops, and the rest in their order.

    `arc_names` has the new plan's name for an old arc.
    """
    by_name = {(lsp.source, lsp.target, lsp.name): lsp for lsp in new}
    unmatched = []
    for lsp in old:
        if same := by_name.pop((lsp.source, lsp.target, lsp.name), None):
            yield lsp, same
        else:
            unmatched.append(lsp)
    spare: defaultdict[tuple[str, str], list[Lsp]] = defaultdict(list)
    for lsp in by_name.values():
        spare[lsp.source, lsp.target].append(lsp)
    moved = []
    for lsp in unmatched:
        arcs, others = tuple(arc_names.get(a, a) for a in lsp.arcs), spare[lsp.source, lsp.target]
        if alike := next((other for other in others if other.arcs == arcs), None):
            others.remove(alike)
            yield lsp, alike
        else:
            moved.append(lsp)
    for lsp in moved:
        others = spare[lsp.source, lsp.target]
        yield lsp, others.pop(0) if others else None
    yield from ((None, lsp) for others in spare.values() for lsp in others)


def _kinds(old: Lsp | None, new: Lsp | None, sides: Sides) -> Iterator[str]:
    if old is None or new is None:
        yield "added" if new else "removed"
        return
    if moved := sides.path(old.arcs) != new.arcs:
        yield "moved"
    if old.weight != new.weight or not isclose(old.share, new.share):
        yield "re-weighted"
    # Most platforms move an LSP by making another beside it.
    if not moved and (old.name, old.tunnel_id) != (new.name, new.tunnel_id):
        yield "renamed"
    if sides.path(old.secondary) != new.secondary:
        if old.secondary and new.secondary:
            yield "secondary-moved"
        else:
            yield "secondary-added" if new.secondary else "secondary-removed"
    if old.bandwidth_bps != new.bandwidth_bps:
        yield "reservation"


def _state(lsp: Lsp | None, hop: dict[str, str]) -> LspState | None:
    if lsp is None:
        return None
    hops = lsp.source, *map(hop.__getitem__, lsp.arcs)
    secondary = (lsp.source, *map(hop.__getitem__, lsp.secondary)) if lsp.secondary else ()
    return LspState(
        lsp.name, lsp.tunnel_id, hops, lsp.share, lsp.weight, lsp.bandwidth_bps, secondary
    )
