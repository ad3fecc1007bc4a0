"""Gathers the report's parts, and writes them as one file."""

from base64 import b64encode
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from tegen.model.errors import InputError, Problem
from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.plan import Plan
from tegen.model.progress import Progress
from tegen.model.wording import printable
from tegen.planning.gates import Gate, failure_gate, judge
from tegen.report.page import tables
from tegen.report.page.drawing import draw
from tegen.report.page.figures import place_figures
from tegen.report.page.links import describe, failure_name
from tegen.report.page.routes import route_data
from tegen.report.page.subject import Subject
from tegen.report.page.summary import summarise
from tegen.report.page.views import SCALE, View, failure_views, map_views, percent
from tegen.review.caveats import caveats
from tegen.review.counters import doubts
from tegen.review.result import Review
from tegen.rollout.driver import Attempt
from tegen.store.atomic import replace_file
from tegen.store.ownership import check_file

_ASSETS = Path(__file__).with_name("assets")
_PAGE_START = (
    rb'\s*<!DOCTYPE html>.{0,200}"Content-Security-Policy".{0,1000}: '
    rb"traffic engineering plan</title>"
)
_STYLES = ("page.css", "map.css")
_SCRIPTS = ("map.js", "routes.js", "pair.js")
_VIEW_KEYS = ("name", "caption", "bands", "details", "order", "rank")
_STATES = {"drained": "drained", "absent": "added or removed", "down": "down"}


def write_page(subject: Subject, path: Path, with_failures: bool, progress: Progress) -> str:
    """Returns the verdict."""
    if path.suffix.lower() not in (".html", ".htm"):
        fix = "give it a name that ends in .html, such as report.html"
        raise InputError(Problem("the report is an HTML file", fix, str(path)))
    check_file(path, _PAGE_START)  # before the long work
    plan, platforms = subject.plan, subject.builds.platforms
    progress("reviewing the rollout", 0.0)
    change = subject.reviewed(progress) if subject.deployed else None
    review = change[0] if change else None
    failures, views = _analyse(subject, progress) if with_failures else (None, [])
    progress("drawing", 0.0)
    summary = summarise(subject, _gates(plan, review, failures), failures, review)
    style, script = _inlined(_STYLES), _inlined(_SCRIPTS)
    template = _environment().get_template("page.html.j2")
    page = template.generate(
        name=printable(plan.network.name),
        summary=summary,
        tables=_tables(subject, failures, change, [*doubts(plan), *caveats(plan, platforms)]),
        style=style,
        script=script,
        security_policy=(
            f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
            "base-uri 'none'; form-action 'none'"
        ),
        **_map(subject, [*map_views(subject), *views], failures),
    )
    replace_file(path, page, _PAGE_START)
    return summary.verdict


def _analyse(subject: Subject, progress: Progress) -> tuple[FailureAnalysis, list[View]]:
    from tegen.planning.failures import explore_failures

    analysis, loads_after = explore_failures(subject.plan, progress)
    return analysis, list(failure_views(subject, analysis, loads_after))


def _gates(plan: Plan, review: Review | None, failures: FailureAnalysis | None) -> list[Gate]:
    """The failure limit is judged on the page's own analysis, which may have been skipped."""
    others = replace(plan, policy=replace(plan.policy, max_failure_utilisation=None))
    touched = (lambda: list(review.routers_touched)) if review else None
    gates = judge(others, touched, allow_overload=False)
    if plan.policy.max_failure_utilisation is None:
        return gates
    unchecked = Gate("policy.max_failure_utilisation", skipped="failures were not analysed")
    return [*gates, failure_gate(failures, plan.policy) if failures else unchecked]


def _tables(
    subject: Subject,
    failures: FailureAnalysis | None,
    change: tuple[Review, Attempt] | None,
    warnings: list[str],
) -> dict[str, tables.Table]:
    """By the id of their section, in the page's order."""
    found = {"links": tables.busiest_links(subject, failures)}
    if subject.plan.matrices:
        found["matrices"] = tables.matrix_peaks(subject.plan.matrices)
    if failures:
        found["failures"] = tables.worst_failures(subject, failures)
    if change:
        found["changes"] = tables.changes(*change)
        if not subject.traffic.is_planned:
            title = "What changes, under the planned traffic"
            found["changes"] = replace(found["changes"], title=title)
    if subject.traffic.warnings:
        found["traffic"] = tables.sentences("Warnings on the traffic", subject.traffic.warnings)
    if warnings:
        found["caveats"] = tables.sentences("To check on a router first", warnings)
    return found


def _titles(subject: Subject, views: list[View], failures: FailureAnalysis | None) -> list[str]:
    """Returns each arc's details: what it is, and its load today, with the plan and at worst."""
    worst = {
        x.arc: f"\nAt worst: {percent(x.max_utilisation)}, after the loss of "
        + failure_name(subject, x.failure)
        for x in (failures.arcs if failures else ())
        if x.failure
    }
    return [
        f"{describe(subject, name)}\nToday: {today} · Plan: {planned}{worst.get(name, '')}"
        for name, today, planned in zip(
            subject.arcs, views[0].details, views[1].details, strict=True
        )
    ]


def _map(
    subject: Subject, views: list[View], failures: FailureAnalysis | None
) -> dict[str, object]:
    drawing = draw(subject)
    figures = place_figures(drawing, views)
    states = {
        state: text for state, text in _STATES.items() if any(state in v.bands for v in views)
    }
    return {
        "drawing": drawing,
        "views": views,
        "planned": views[1],
        "figures": figures[1],
        "titles": _titles(subject, views, failures),
        "scale": SCALE,
        "legend": SCALE | states,
        "has_secondaries": any(lsp.secondary for lsp in subject.plan.lsps),
        "today_means": subject.today_means,
        "edge_routers": [
            (i, router.name) for i, router in enumerate(subject.routers) if router.edge
        ],
        "data": route_data(subject)
        | {
            "views": [
                {key: getattr(view, key) for key in _VIEW_KEYS} | {"figures": each}
                for view, each in zip(views, figures, strict=True)
            ],
            "curves": [half.curve.path() for half in drawing.halves[::2]],
        },
    }


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _inlined(names: tuple[str, ...]) -> Markup:
    return Markup("".join((_ASSETS / name).read_text(encoding="utf-8") for name in names))


def _digest(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"
