"""A review as titled tables of plain text, for any format to lay out."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from tegen.model.rates import format_rate
from tegen.model.wording import listed
from tegen.review.result import ArcLoad, Edit, LspChange, LspState, MetricChange, Review, Value
from tegen.review.today import assumption

Item = TypeVar("Item")
Row = tuple[str, ...]
BUSIEST = 10
_MOST_NAMES = 50


@dataclass(frozen=True, slots=True)
class Section:
    """A table that has the first `rows` of `count`. Without `headers`, each is a sentence."""

    title: str
    notes: tuple[str, ...] = ()
    headers: Row = ()
    rows: tuple[Row, ...] = ()
    count: int = 0

    @classmethod
    def of_sentences(cls, title: str, sentences: Iterable[str]) -> "Section":
        rows = tuple((sentence,) for sentence in sentences)
        return cls(title, rows=rows, count=len(rows))


def review_sections(review: Review, most: int) -> list[Section]:
    """Returns the sections that have something to say, with at most `most` rows each."""

    def table(
        title: str, headers: Row, items: Sequence[Item], row: Callable[[Item], Row], *notes: str
    ) -> Section:
        return Section(title, notes, headers, tuple(map(row, items[:most])), len(items))

    traffic = review.traffic
    edit = ("change", "field", "old", "new")
    sections = [
        Section.of_sentences("Risks", (f"{risk.level}: {risk.message}" for risk in review.risks)),
        table("Settings", ("setting", "old", "new"), review.settings, lambda e: _edit(e)[2:]),
        table("Routers", ("router", *edit), review.routers, _edit),
        table("Links", ("link", *edit), review.links, _edit),
        table(
            "Lines that the plans do not explain",
            ("cause", "change", "lines", "routers", "such as"),
            review.unexplained,
            lambda g: (g.cause, g.kind, str(g.count), listed(g.routers, 3), g.example),
        ),
        _traffic(review),
        table(
            "Demands that the old plan does not route",
            ("source", "target", "rate"),
            traffic.unrouted,
            lambda demand: (demand.source, demand.target, format_rate(demand.rate_bps)),
            f"{format_rate(sum(demand.rate_bps for demand in traffic.unrouted))} in all, "
            "left out of the traffic moved and of the loads before.",
        ),
        _busiest(review),
        table(
            "Metrics",
            ("link", "topology", "old", "new"),
            review.metrics,
            _metric,
            _tally(f"in {_topology(metric)}" for metric in review.metrics),
        ),
        table(
            "LSPs",
            ("LSP", "change", "carries", "old hops", "new hops", "share", "reservation"),
            review.lsps,
            _lsp,
            _tally(kind for lsp in review.lsps for kind in lsp.kinds),
        ),
        _touched(review),
    ]
    return [section for section in sections if section.count]


def _traffic(review: Review) -> Section:
    traffic = review.traffic
    lines = []
    if review.differs:
        lines += [
            f"Moved: {format_rate(traffic.moved_bps)} of {format_rate(traffic.total_bps)} "
            f"({traffic.moved_fraction:.1%}), counting {traffic.definition}.",
            f"Mean path: {traffic.mean_hops_before:.2f} hops before, "
            f"{traffic.mean_hops_after:.2f} after.",
        ]
    if now := traffic.degradation:
        lines.append(
            f"Today's routes peak at {now.peak:.1%} on {now.arc}, {assumption(now)}. "
            f"On the network as it was, they peak at {now.peak_intact:.1%}."
        )
    if traffic.demands_changed:
        lines.append(f"Demands whose rate differs: {traffic.demands_changed}.")
    if lines and traffic.matrix:
        lines.insert(0, f"Compared under {traffic.matrix}, the matrix with the highest peak.")
    if lines and traffic.origin != "given":
        lines.insert(0, f"Every load in this review is from {traffic.origin} traffic.")
    return Section.of_sentences("Traffic", lines)


def _busiest(review: Review) -> Section:
    if not (review.differs or review.traffic.demands_changed or review.traffic.degradation):
        return Section("")
    before = sorted(review.loads, key=lambda row: -(row.before or 0))[:BUSIEST]
    after = sorted(review.loads, key=lambda row: -(row.after or 0))[:BUSIEST]
    chosen = {row.arc for row in before + after if row.before or row.after}
    rows = tuple(_load(row) for row in review.loads if row.arc in chosen)
    headers = ("link", "before", "after", "load before", "load after")
    now = review.traffic.degradation
    notes = ("The loads before are those while every link is up.",) if now and now.down else ()
    return Section("Busiest links, both under the new traffic", notes, headers, rows, len(rows))


def _touched(review: Review) -> Section:
    names = review.routers_touched
    title = f"Routers touched: {len(names)} of {review.router_count}"
    return Section.of_sentences(title, [listed(names, _MOST_NAMES)] if names else [])


def _tally(kinds: Iterable[str]) -> str:
    return "; ".join(f"{kind}: {count}" for kind, count in sorted(Counter(kinds).items()))


def _text(value: Value) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _edit(edit: Edit) -> Row:
    values: Iterable[str] = map(_text, (edit.old, edit.new))
    if edit.kind == "re-sized":
        values = (format_rate(float(value)) for value in values)
    return (edit.subject, edit.kind, edit.field.replace("_bps", ""), *values)


def _topology(metric: MetricChange) -> str:
    return "base" if metric.stratum is None else f"stratum {metric.stratum}"


def _metric(metric: MetricChange) -> Row:
    return (metric.arc, _topology(metric), _text(metric.old), _text(metric.new))


def _load(row: ArcLoad) -> Row:
    parts = ("" if part is None else f"{part:.1%}" for part in (row.before, row.after))
    rates = ("" if bps is None else format_rate(bps) for bps in (row.before_bps, row.after_bps))
    return (row.arc, *parts, *rates)


def _hops(lsp: LspState) -> str:
    return ", else ".join(" > ".join(hops) for hops in (lsp.hops, lsp.secondary) if hops)


def _lsp(change: LspChange) -> Row:
    states = (change.old, change.new)

    def step(show: Callable[[LspState], str]) -> str:
        return " to ".join(dict.fromkeys(show(state) for state in states if state))

    renamed = "renamed" in change.kinds
    return (
        step(lambda lsp: lsp.name + f" (id {lsp.tunnel_id})" * renamed),
        ", ".join(change.kinds),
        format_rate(change.rate_bps),
        *(_hops(state) if state else "" for state in states),
        step(lambda lsp: f"{lsp.share:.1%}"),
        step(lambda lsp: format_rate(lsp.bandwidth_bps)),
    )
