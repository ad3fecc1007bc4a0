"""The loads that the map can show, and the band of the scale that each falls in."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from tegen.model.failure import member_losses, single_failures
from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.plan import FULL, by_pair
from tegen.model.rates import format_rate
from tegen.model.wording import printable
from tegen.planning.loads import Loads, lsp_loads, strata_loads
from tegen.planning.shortcuts import as_tunnelled
from tegen.report.page.links import failure_name, link_name
from tegen.report.page.subject import ArcUsage, Subject, Usage

_EDGES = (25, 50, 70, 85)  # percent
_LEAST_FAILURES = 10
_FAILURE_ENTRIES = 8000  # failures times link directions: bounds the size of the page
SCALE = {
    f"band{band}": f"{low}\N{EN DASH}{high}%"
    for band, (low, high) in enumerate(pairwise((0, *_EDGES, 100)))
} | {"over": "overloaded"}


@dataclass(frozen=True, slots=True)
class View:
    """One colouring of the map, with an entry per arc. `order` has the busiest arc last.

    A view with a `rank` shows that topology alone, or that LSP of each pair.
    """

    name: str
    caption: str
    bands: list[str]
    parts: list[float]
    details: list[str]
    order: list[int]
    rank: int | None = None
    failure: bool = False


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
    """Returns the views of today, of the plan, and of each topology or rank of LSP."""
    views = [
        _view(subject, "Today", f"Today: {subject.today_means}.", subject.today),
        _view(subject, "Plan", "With the plan.", subject.planned),
    ]
    if subject.outage:
        assumption, uses = subject.outage
        views.append(_view(subject, "Links down", f"The old plan's routes, {assumption}.", uses))
    for rank, (name, caption, loads) in enumerate([*_topologies(subject), *_lsp_ranks(subject)]):
        views.append(replace(_view(subject, name, caption, subject.uses(loads)), rank=rank))
    return views


def failure_views(
    subject: Subject, analysis: FailureAnalysis, loads_after: Callable[[Iterable[str]], Loads]
) -> Iterator[View]:
    """Yields each link's worst load, and then the plan under each failure, worst first."""
    plan, network = subject.plan, subject.plan.network
    worst = {x.arc: x.max_utilisation for x in analysis.arcs}
    uses = subject.uses({arc.id: worst[arc.id] * arc.capacity_bps for arc in network.arcs})
    caption = "With the plan, each link under the single failure that loads it most."
    yield _view(subject, "Worst case", caption, uses, rates=False)
    failures = {(f.kind, f.name): f for f in (*single_failures(network), *member_losses(network))}
    matrix = f", under {printable(plan.worst_matrix or '')}" * bool(plan.matrices)
    for case in analysis.failures[: max(_LEAST_FAILURES, _FAILURE_ENTRIES // len(network.arcs))]:
        down = failures[case.kind, case.name].arcs
        loads = loads_after(down) if down else plan.loads
        uses = {arc.id: ArcUsage(arc, loads[arc.id], arc.id in down) for arc in network.arcs}
        for arc in network.arcs if case.kind == "member" else ():
            if arc.link.id == case.name:
                left = replace(
                    arc.near, capacity_bps=round(arc.capacity_bps * arc.link.after_member_loss)
                )
                uses[arc.id] = ArcUsage(replace(arc, near=left), loads[arc.id])
        name = failure_name(subject, case.label)
        cut = f" {format_rate(case.stranded_bps)} is cut off." * (case.stranded_bps > 0)
        caption = f"With the plan, after the loss of {name}{matrix}.{cut}"
        yield replace(_view(subject, f"Without {name}", caption, uses, rates=False), failure=True)


def _topologies(subject: Subject) -> Iterator[tuple[str, str, Loads]]:
    plan = subject.plan
    for number, stratum in enumerate(plan.strata, 1):
        caption = f"Topology {number} alone, which carries {stratum.share:.1%} of the traffic."
        yield f"Topology {number}", caption, strata_loads(plan.network, [stratum], plan.traffic)


def _lsp_ranks(subject: Subject) -> Iterator[tuple[str, str, Loads]]:
    plan = subject.plan
    pairs = by_pair(plan.lsps).values()
    carried, _ = as_tunnelled(plan.network, plan.traffic)
    most = max(map(len, pairs), default=0)
    # With one LSP a pair, that view would be the plan's again.
    for number in range(1, most + 1) if most > 1 else ():
        lsps = [each[number - 1] for each in pairs if len(each) >= number]
        caption = f"Only LSP {number} of each pair that has one ({len(lsps):,} of {len(pairs):,})."
        yield f"LSP {number}", caption, lsp_loads(plan.network, lsps, carried)


def _view(subject: Subject, name: str, caption: str, uses: Usage, rates: bool = True) -> View:
    cells = [_cell(uses.get(arc), rates) for arc in subject.arcs]
    bands, details, parts = map(list, zip(*cells, strict=True))
    # Of equal loads the first arc counts as the busiest, as in the key figures.
    order = sorted(range(len(cells)), key=lambda place: (parts[place], -place))
    if parts[order[-1]]:
        busiest = list(subject.arcs)[order[-1]]
        caption += f" Peak {percent(parts[order[-1]])} on {link_name(subject, busiest)}."
    origin = subject.plan.traffic_origin
    caption += f" The traffic is {origin}." * (origin != "given")
    caption += f" What if: {printable(subject.traffic.text)}." * (not subject.traffic.is_planned)
    return View(name, caption, bands, parts, details, order)


def _cell(use: ArcUsage | None, rates: bool) -> tuple[str, str, float]:
    """Returns an arc's band, detail and utilisation."""
    if use is None:
        return "absent", "no such link", 0.0
    if use.down:
        return "down", "down", 0.0
    if use.arc.link.drained and not use.load_bps:
        return "drained", "drained", 0.0
    part = use.utilisation
    detail = percent(part)
    if rates:
        detail += f", {format_rate(use.load_bps)} of {format_rate(use.arc.capacity_bps)}"
    return band(part), detail, round(part, 9)
