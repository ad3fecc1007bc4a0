"""A review as titled tables of plain text, for any format to lay out."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from tegen.model.rates import format_rate
from tegen.model.wording import listed
from tegen.report.review_lsps import LSP_HEADERS, by_path_change, lsp_row
from tegen.review.result import ArcLoad, Edit, MetricChange, Review, Value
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

    @classmethod
    def of_table(
        cls, title: str, headers: Row, rows: Iterable[Row], count: int, notes: Row = ()
    ) -> "Section":
        """Leaves out the columns that have nothing in them."""
        filled = [column for column in zip(headers, *rows, strict=True) if any(column[1:])]
        top, *body = zip(*filled, strict=True) if filled else [headers]
        return cls(title, notes, top, tuple(body), count)


def review_sections(review: Review, most: int) -> list[Section]:
    """Returns the sections that have something to say, with at most `most` rows each."""

    def table(
        title: str, headers: Row, items: Sequence[Item], row: Callable[[Item], Row], *notes: str
    ) -> Section:
        return Section.of_table(title, headers, map(row, items[:most]), len(items), notes)

    traffic = review.traffic
    edit = ("change", "field", "old", "new")
    sections = [
        Section.of_sentences("Risks", (f"{risk.level}: {risk.message}" for risk in review.risks)),
        table("Settings", ("setting", "old", "new"), review.settings, partial(_setting, review)),
        table("Routers", ("router", *edit), review.routers, _edit),
        table("Links", ("link", *edit), _both_ends_once(review.links), _edit),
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
            _both_ways_once(review.metrics),
            _metric,
            _tally(f"in {_topology(metric)}" for metric in review.metrics),
        ),
        *(
            table(title, LSP_HEADERS, lsps, lsp_row, _tally(k for x in lsps for k in x.kinds))
            for title, lsps in by_path_change(review.lsps).items()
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
    busiest = [_load(row) for row in review.loads if row.arc in chosen]
    # The peak's link is always shown, and the others only if their load changes.
    rows = tuple(row for row in busiest if row[1] != row[2] or row[0] == after[0].arc)
    headers = ("link", "before", "after", "load before", "load after")
    now = review.traffic.degradation
    notes: Row = ("The loads before are those while every link is up.",) if now and now.down else ()
    if same := len(busiest) - len(rows):
        notes += (f"Not shown: {same} of the busiest, whose load stays the same.",)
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


def _setting(review: Review, edit: Edit) -> Row:
    name, old, new = _edit(edit)[2:]
    if name == "strata":  # a topology that comes or goes brings metrics with it
        name = "topologies" if any(m.stratum for m in review.metrics) else "LSPs per pair"
    return name.replace("hash_remainders", "shares of the hash").replace("hash_", "hash."), old, new


def _both_ends_once(edits: Sequence[Edit]) -> list[Edit]:
    """Makes one row of a value that changes alike at both ends of a link."""
    whole = [replace(edit, field=edit.field.partition(" at ")[0]) for edit in edits]
    ends = Counter(whole)
    return [*dict.fromkeys(w if ends[w] > 1 else e for e, w in zip(edits, whole, strict=True))]


def _both_ways_once(metrics: Sequence[MetricChange]) -> list[MetricChange]:
    """Makes one row of a metric that changes alike in both directions of a link."""
    alike: dict[MetricChange, list[MetricChange]] = {}
    for metric in metrics:
        ends, _, number = metric.arc.partition("#")
        link = f"{sorted(ends.split('>'))}{number}"
        alike.setdefault(replace(metric, arc=link), []).append(metric)
    return [replace(one, arc=one.arc + " and back" * len(back)) for one, *back in alike.values()]


def _topology(metric: MetricChange) -> str:
    return "base" if metric.stratum is None else f"topology {metric.stratum}"


def _metric(metric: MetricChange) -> Row:
    return (metric.arc, _topology(metric), _text(metric.old), _text(metric.new))


def _load(row: ArcLoad) -> Row:
    parts = ("" if part is None else f"{part:.1%}" for part in (row.before, row.after))
    rates = ("" if bps is None else format_rate(bps) for bps in (row.before_bps, row.after_bps))
    return (row.arc, *parts, *rates)
