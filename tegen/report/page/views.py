"""The loads that the map can show, and the band of the scale that each falls in."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from tegen.model.plan import FULL, Lsp
from tegen.model.rates import format_rate
from tegen.planning.loads import lsp_loads, strata_loads
from tegen.report.page.subject import ArcUsage, Subject, Usage, peak

_EDGES = (25, 50, 70, 85)  # percent
SCALE = {
    f"band{band}": f"{low}\N{EN DASH}{high}%"
    for band, (low, high) in enumerate(pairwise((0, *_EDGES, 100)))
} | {"over": "overloaded"}


@dataclass(frozen=True, slots=True)
class View:
    """One colouring of the map, with an entry per arc. `order` has the busiest arc last."""

    name: str
    caption: str
    bands: list[str]
    figures: list[str]
    details: list[str]
    order: list[int]


def band(utilisation: float) -> str:
    if utilisation > FULL:
        return "over"
    return f"band{bisect_right(_EDGES, round(utilisation * 100, 6))}"


def percent(utilisation: float, digits: int = 1) -> str:
    """Formats a utilisation so that an overload never reads as 100%."""
    if utilisation > FULL:
        utilisation = max(utilisation, 1 + 0.01 / 10**digits)
    return f"{utilisation:.{digits}%}"


def map_views(subject: Subject) -> list[View]:
    """Returns the views of today, of the plan, and of each stratum."""
    parts = [
        ("Today", f"Today: {subject.today_means}.", subject.today),
        ("Plan", "With the plan.", subject.planned),
        *_topologies(subject),
        *_lsp_ranks(subject),
        *_outage(subject),  # last, since the script finds a stratum by its place
    ]
    origin = subject.plan.traffic_origin
    basis = "" if origin == "given" else f" The traffic is {origin}."
    return [_view(name, text + basis, uses, list(subject.arcs)) for name, text, uses in parts]


def _outage(subject: Subject) -> Iterator[tuple[str, str, Usage]]:
    if subject.outage:
        assumption, uses = subject.outage
        yield "Links down", f"The old plan's routes, {assumption}.", uses


def _topologies(subject: Subject) -> Iterator[tuple[str, str, Usage]]:
    plan = subject.plan
    for number, stratum in enumerate(plan.strata, 1):
        caption = f"Stratum {number} alone: the topology with {stratum.share:.1%} of the traffic."
        loads = strata_loads(plan.network, [stratum], plan.traffic)
        yield f"Stratum {number}", caption, subject.uses(loads)


def _lsp_ranks(subject: Subject) -> Iterator[tuple[str, str, Usage]]:
    plan = subject.plan
    seen: dict[tuple[str, str], int] = defaultdict(int)
    ranks: dict[int, list[Lsp]] = defaultdict(list)
    for lsp in plan.lsps:
        seen[lsp.source, lsp.target] += 1
        ranks[seen[lsp.source, lsp.target]].append(lsp)
    for number, lsps in ranks.items():
        caption = (
            f"Stratum {number} alone: in {plan.settings.mode} mode, LSP {number} of each pair "
            f"that has one ({len(lsps):,} of {len(seen):,} pairs)."
        )
        loads = lsp_loads(plan.network, lsps, plan.traffic)
        yield f"Stratum {number}", caption, subject.uses(loads)


def _view(name: str, caption: str, uses: Usage, arcs: list[str]) -> View:
    cells = [_cell(uses.get(arc)) for arc in arcs]
    cells = [replace(cell, detail=f"{name}: {cell.detail}") for cell in cells]
    return View(
        name,
        f"{caption} Peak {percent(peak(uses))}.",
        [cell.band for cell in cells],
        [cell.figure for cell in cells],
        [cell.detail for cell in cells],
        sorted(range(len(cells)), key=lambda place: cells[place].utilisation),
    )


@dataclass(frozen=True, slots=True)
class _Cell:
    band: str
    figure: str
    detail: str
    utilisation: float = 0.0


def _cell(use: ArcUsage | None) -> _Cell:
    if use is None:
        return _Cell("absent", "", "no such link")
    if use.down:
        return _Cell("absent", "", "taken to be down")
    if use.arc.link.drained and not use.load_bps:
        return _Cell("drained", "", "drained")
    part = use.utilisation
    detail = f"{percent(part)}, {format_rate(use.load_bps)} of {format_rate(use.arc.capacity_bps)}"
    return _Cell(band(part), percent(part, 0), detail, round(part, 9))
