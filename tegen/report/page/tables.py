"""The page's tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tegen.model.failure_analysis import FailureAnalysis, FailureCase, WorstLoad
from tegen.model.plan import FULL, MatrixResult
from tegen.model.rates import format_rate
from tegen.model.wording import listed, on_traffic, percent_at_most, printable
from tegen.report.page.links import capacity, delay, failure_name, foreign, link_name
from tegen.report.page.subject import Subject, Usage
from tegen.report.page.views import band, percent
from tegen.report.review_rollout import phase_table, summarise
from tegen.report.review_sections import Section, review_sections
from tegen.review.result import Review
from tegen.rollout.driver import Attempt, Rollout

_MOST_ROWS = 10
_MOST_CHANGES = 12
_LINK = ("link", "circuit", "delay", "leaves by", "capacity")
_AFTER_FAILURE = {  # by whether the plan has LSPs
    True: "An LSP whose path is broken takes its secondary, or else the IGP's shortest path, with "
    "no admission control.",
    False: "Each topology follows its own metrics.",
}


@dataclass(frozen=True, slots=True)
class Cell:
    """A table cell. A bar has the `band` of the map's scale, and a `length` out of 100."""

    text: str
    kind: str = "text"
    band: str = ""
    length: float = 0.0


Row = tuple[Cell, ...]


@dataclass(frozen=True, slots=True)
class Table:
    """A titled table. Without `headers`, each row is a sentence. A `folded` one starts shut."""

    title: str
    notes: Sequence[str] = ()
    headers: Sequence[str] = ()
    rows: Sequence[Row] = ()
    footnote: str = ""
    parts: Sequence["Table"] = ()
    folded: bool = False


def _bar(utilisation: float) -> Cell:
    return Cell(percent(utilisation), "bar", band(utilisation), round(min(utilisation, 1) * 100, 1))


def _rate(bps: float) -> Cell:
    return Cell(format_rate(bps), "number")


def _filled(table: Table) -> Table:
    """Leaves out the columns that are empty, such as delay in an inventory without any."""
    kept = [i for i in range(len(table.headers)) if any(row[i].text for row in table.rows)]
    rows = [tuple(row[i] for i in kept) for row in table.rows]
    return replace(table, headers=[table.headers[i] for i in kept], rows=rows)


def _link(subject: Subject, name: str) -> Row:
    arc = subject.arcs[name]
    return (
        Cell(name + " (drained)" * arc.link.drained),
        Cell(printable(arc.link.description), "id"),
        Cell(delay(arc), "number minor"),
        Cell(arc.near.interface, "id minor"),
        Cell(capacity(arc), "number minor"),
    )


def _cause(subject: Subject, worst: WorstLoad) -> Cell:
    return Cell(failure_name(subject, worst.failure) if worst.failure else "no failure")


def busiest_links(subject: Subject, analysis: FailureAnalysis | None) -> Table:
    sides = today, planned = subject.today, subject.planned
    worst = {each.arc: each for each in analysis.arcs} if analysis else {}
    blank = Cell("", "number")

    def ranked(uses: Usage) -> list[str]:
        return sorted(uses, key=lambda name: -round(uses[name].utilisation, 9))

    def row(name: str) -> Row:
        uses = [side.get(name) for side in sides]
        return (
            *_link(subject, name),
            *(_bar(use.utilisation) if use else Cell("no such link", "bar") for use in uses),
            *(_rate(use.load_bps) if use else blank for use in uses),
            Cell(foreign(subject, name), "number"),
        )

    def brief(name: str) -> Row:
        parts = [side[name].utilisation if name in side else None for side in sides]
        parts.append(worst[name].max_utilisation if name in worst else None)
        return (
            *_link(subject, name),
            Cell(foreign(subject, name), "number"),
            *(blank if part is None else Cell(percent(part), "number") for part in parts),
            _cause(subject, worst[name]) if name in worst else blank,
        )

    names = dict.fromkeys(ranked(planned)[:_MOST_ROWS] + ranked(today)[: _MOST_ROWS // 2])
    note = (
        f"The plan's busiest link directions, then today's: {len(names)} of {len(subject.arcs):,}. "
        f"Today means {subject.today_means}{on_traffic(subject.plan.traffic_origin)}."
    )
    if subject.plan.network.foreign:
        note += " Foreign load is traffic that tegen does not route. Every figure includes it."
    headers = (*_LINK, "foreign load", "today", "plan", "at worst", "after the loss of")
    rows = [brief(name) for name in subject.arcs]
    every = _filled(Table(f"All {len(rows):,} link directions", [], headers, rows, folded=True))
    headers = (*_LINK, "today", "plan", "load today", "load with plan", "of it foreign")
    return _filled(Table("Busiest links", [note], headers, [*map(row, names)], parts=[every]))


def matrix_peaks(matrices: Sequence[MatrixResult]) -> Table:
    rows = [
        (
            Cell(printable(matrix.name) + on_traffic(matrix.traffic_origin)),
            _rate(sum(matrix.traffic.demands.values())),
            _bar(matrix.base_max_utilisation),
            _bar(matrix.max_utilisation),
            Cell(
                "unknown" if (g := matrix.objective.gap) is None else percent_at_most(g), "number"
            ),
        )
        for matrix in matrices
    ]
    note = "One routing carries them all. Each gap is to the best routing for that matrix alone."
    headers = ("matrix", "traffic", "base metrics", "plan", "gap at most")
    return Table("Peak of each traffic matrix", [note], headers, rows)


def worst_failures(subject: Subject, analysis: FailureAnalysis) -> Table:
    cases = analysis.failures
    planned = sum(case.plan.max_utilisation > FULL for case in cases)
    base = sum(case.base.max_utilisation > FULL for case in cases)
    members = ", and a member of each bundle" * any(case.kind == "member" for case in cases)
    note = (
        f"Each link, router and shared-risk group fails in turn{members}: {len(cases):,} cases. "
        f"A link is overloaded in {planned:,} of them with the plan, and in {base:,} on the base "
        "metrics. "
        "The list has the plan's worst, and always the base metrics' worst and the largest cut."
    )
    shown = [*cases[:_MOST_ROWS], max(cases, key=lambda case: case.base.max_utilisation)]
    shown.append(max(cases, key=lambda case: case.stranded_bps))
    headers = (
        "failure",
        "base metrics",
        "plan",
        "plan's busiest link",
        "overloads",
        "traffic cut off",
    )
    rows = [_failure(subject, case) for case in dict.fromkeys(shown)]
    caveats = [f"{text[0].upper()}{text[1:]}." for text in analysis.caveats]
    model = (
        f"Loads are those after reconvergence. {_AFTER_FAILURE[subject.plan.settings.by_paths]} "
        "A failed router's own traffic is lost, and is not counted as cut off."
    )
    loads = [
        (
            *_link(subject, x.arc)[:3],
            _bar(x.utilisation),
            _bar(x.max_utilisation),
            _cause(subject, x),
        )
        for x in analysis.arcs[:_MOST_ROWS]
    ]
    columns = (*_LINK[:3], "every link up", "at worst", "after the loss of")
    worst = _filled(Table("Links that failures load most", [], columns, loads))
    return Table("Worst failures", [note, *caveats], headers, rows, model, [worst])


def _failure(subject: Subject, case: FailureCase) -> Row:
    matrix = f" under {printable(case.plan.matrix)}" if case.plan.matrix else ""
    cut = format_rate(case.stranded_bps) if case.stranded_bps else "none"
    if case.routers_cut_off:
        cut += f": {listed(case.routers_cut_off, 2)}"
    return (
        Cell(failure_name(subject, case.label)),
        _bar(case.base.max_utilisation),
        _bar(case.plan.max_utilisation),
        Cell(link_name(subject, case.plan.arc or "") + matrix),
        Cell(str(len(case.plan.overloaded)), "number"),
        Cell(cut),
    )


def changes(review: Review, rollout: Attempt) -> Table:
    # The page has its own table of busiest links, with the same figures.
    sections = review_sections(review, _MOST_CHANGES)
    if isinstance(rollout, Rollout):
        sections.insert(bool(review.risks), phase_table("Rollout", summarise(rollout, "").steps))
    parts = [_section(s) for s in sections if s.count and not s.title.startswith("Busiest links")]
    return Table("What changes", [review.verdict], parts=parts)


def sentences(title: str, lines: Sequence[str]) -> Table:
    return _section(Section.of_sentences(title, lines))


def _section(section: Section) -> Table:
    rows = [tuple(Cell(printable(text)) for text in row) for row in section.rows]
    left = section.count - len(rows)
    footnote = f"and {left:,} more; tegen diff --json lists them all" if left else ""
    return Table(section.title, section.notes, section.headers, rows, footnote)
