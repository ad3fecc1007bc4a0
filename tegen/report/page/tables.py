"""The page's tables."""

from collections.abc import Sequence
from dataclasses import dataclass

from tegen.model.failure_analysis import FailureAnalysis, FailureCase
from tegen.model.plan import FULL, MatrixResult
from tegen.model.rates import format_rate
from tegen.model.wording import listed, on_traffic, percent_at_most, printable
from tegen.report.page.subject import Subject, Usage
from tegen.report.page.views import band, percent
from tegen.report.review_rollout import phase_table, summarise
from tegen.report.review_sections import Section, review_sections
from tegen.review.result import Review
from tegen.rollout.driver import Attempt, Rollout

_MOST_ROWS = 10
_MOST_CHANGES = 12
_WORST_LOAD = ("link", "every link up", "at worst", "failure")
_FAILURE_MODEL = (
    "Loads are those after reconvergence. Each topology follows its own metrics; an LSP whose path "
    "is broken takes its secondary, else the shortest path, with no admission control. "
    "A failed router's own traffic is lost, and is not counted as cut off."
)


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
    """A titled table. Without `headers`, each row is a sentence."""

    title: str
    notes: Sequence[str] = ()
    headers: Sequence[str] = ()
    rows: Sequence[Row] = ()
    footnote: str = ""
    parts: Sequence["Table"] = ()


def _bar(utilisation: float) -> Cell:
    return Cell(percent(utilisation), "bar", band(utilisation), round(min(utilisation, 1) * 100, 1))


def _rate(bps: float) -> Cell:
    return Cell(format_rate(bps), "number")


def busiest_links(subject: Subject) -> Table:
    today, planned = subject.today, subject.planned

    def ranked(uses: Usage) -> list[str]:
        return sorted(uses, key=lambda name: -round(uses[name].utilisation, 9))

    def row(name: str) -> Row:
        arc, sides = subject.arcs[name], (today.get(name), planned.get(name))
        return (
            Cell(name),
            Cell(arc.near.interface),
            _rate(arc.capacity_bps),
            *(_bar(use.utilisation) if use else Cell("no such link", "bar") for use in sides),
            *(_rate(use.load_bps) if use else Cell("", "number") for use in sides),
        )

    names = dict.fromkeys(ranked(planned)[:_MOST_ROWS] + ranked(today)[: _MOST_ROWS // 2])
    note = (
        f"The plan's busiest link directions, then today's: {len(names)} of {len(subject.arcs):,}. "
        f"Today means {subject.today_means}{on_traffic(subject.plan.traffic_origin)}."
    )
    headers = ("link", "leaves by", "capacity", "today", "plan", "load today", "load with plan")
    return Table("Busiest links", [note], headers, [row(name) for name in names])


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
    note = "One routing carries them all. Each gap is to that matrix's own optimum."
    headers = ("matrix", "traffic", "base metrics", "plan", "gap at most")
    return Table("Peak of each traffic matrix", [note], headers, rows)


def worst_failures(analysis: FailureAnalysis) -> Table:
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
    rows = [_failure(case) for case in dict.fromkeys(shown)]
    caveats = [f"{text[0].upper()}{text[1:]}." for text in analysis.caveats]
    worst = Table("Links that failures load most", [], _WORST_LOAD, _worst_loads(analysis))
    return Table("Worst failures", [note, *caveats], headers, rows, _FAILURE_MODEL, [worst])


def _worst_loads(analysis: FailureAnalysis) -> list[Row]:
    return [
        (Cell(x.arc), _bar(x.utilisation), _bar(x.max_utilisation), Cell(x.failure or "none"))
        for x in analysis.arcs[:_MOST_ROWS]
    ]


def _failure(case: FailureCase) -> Row:
    cut = format_rate(case.stranded_bps) if case.stranded_bps else "none"
    if case.routers_cut_off:
        cut += f": {listed(case.routers_cut_off, 2)}"
    return (
        Cell(printable(case.label)),
        _bar(case.base.max_utilisation),
        _bar(case.plan.max_utilisation),
        Cell((case.plan.arc or "") + (f" under {case.plan.matrix}" if case.plan.matrix else "")),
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
