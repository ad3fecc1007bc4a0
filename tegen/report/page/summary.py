"""The top of the page: the verdict, and the figures that it rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.plan import FULL, Plan
from tegen.model.rates import format_rate
from tegen.model.wording import (
    bound_on,
    counted,
    listed,
    on_traffic,
    percent_at_most,
    printable,
    strata_in_words,
    traffic_of,
)
from tegen.planning.costed_out import costed_out_warnings
from tegen.planning.gates import Gate
from tegen.report.page.links import link_name
from tegen.report.page.subject import Subject, Usage, peak
from tegen.report.page.views import percent
from tegen.review.counters import counter_basis, counter_risks
from tegen.review.result import Review, Risk

_MOST_FINDINGS = 6


@dataclass(frozen=True, slots=True)
class Figure:
    name: str
    value: str
    note: str


@dataclass(frozen=True, slots=True)
class Summary:
    scope: str
    verdict: str
    tone: str
    findings: list[str]
    figures: list[Figure]
    states: list[str]


def summarise(
    subject: Subject, gates: Sequence[Gate], failures: FailureAnalysis | None, review: Review | None
) -> Summary:
    rules = [gate for gate in gates if gate.name != "overload"]
    high = _high_risks(subject, review)
    kinds = "; high risk: " + ", ".join(dict.fromkeys(risk.kind for risk in high)) if high else ""
    peaks = "; ".join(filter(None, (_peaks(subject), counter_basis(subject.plan))))
    verdict = f"{peaks}; {_worst_failure(failures)}; {_policy(rules)}{kinds}."
    findings = [reason for gate in reversed(gates) for reason in gate.reasons]
    scope = _scope(subject.plan)
    if not subject.traffic.is_planned:
        verdict = f"What if: {subject.traffic.text}. {verdict}"
        scope += f" · {subject.traffic.text}"
    if len(findings) > _MOST_FINDINGS:
        findings[_MOST_FINDINGS:] = [f"and {len(findings) - _MOST_FINDINGS} more"]
    risks = [f"high risk: {r.message}" for r in high]
    fragile = failures is not None and failures.max_utilisation > FULL
    tone = "finding" if findings else "caution" if fragile or risks else "fine"
    basis = on_traffic(subject.plan.traffic_origin)
    figures = [
        replace(each, note=each.note + basis) for each in _figures(subject, failures, review)
    ]
    return Summary(
        printable(scope), printable(verdict), tone, findings + risks, figures, _states(subject.plan)
    )


def _high_risks(subject: Subject, review: Review | None) -> list[Risk]:
    if review is None:
        risks = [Risk("high", "costed-out", text) for text in costed_out_warnings(subject.plan)]
        return risks + [risk for risk in counter_risks(subject.plan) if risk.level == "high"]
    return [risk for risk in review.risks if risk.level == "high"]


def _scope(plan: Plan) -> str:
    network = plan.network
    size = (
        counted(len(plan.lsps), "LSP") if plan.settings.by_paths else strata_in_words(plan.settings)
    )
    routing = f"{plan.settings.mode} mode, {size}"
    traffic = (
        f"{format_rate(sum(plan.traffic.demands.values()))} of {traffic_of(plan.traffic_origin)}"
    )
    if plan.matrices:
        traffic += f" in {plan.worst_matrix}, the plan's worst of {len(plan.matrices)} matrices"
    sizes = counted(len(network.routers), "router"), counted(len(network.links), "link")
    return " · ".join((*sizes, routing, traffic))


def _states(plan: Plan) -> list[str]:
    """Lists what the plan keeps traffic off, or leaves alone."""
    network = plan.network
    names = {
        "Drained routers": [router.name for router in network.routers if router.drained],
        "Drained links": [link.id for link in network.links if link.drained],
        "Stub routers, which carry no transit traffic": [r.name for r in network.routers if r.stub],
        "Pairs with no tunnels, which follow the IGP": [
            f"{source} to {target}" for source, target in sorted(network.untunnelled)
        ],
    }
    return [f"{kind}: {listed(found)}." for kind, found in names.items() if found]


def _peaks(subject: Subject) -> str:
    plan = subject.plan
    today, planned = percent(peak(subject.today)), percent(plan.max_utilisation)
    which = f" ({subject.today_means})" if subject.deployed else ""
    start = f"Under {plan.worst_matrix}, peak" if plan.matrices else "Peak"
    if subject.outage:
        assumption, uses = subject.outage
        first = f"Today's routes peak at {percent(peak(uses))}, {assumption}."
        start = f"{first} Until then, {start[0].lower()}{start[1:]}"
    over = len(plan.overloaded_arcs)
    overloads = counted(over, "link direction") if over else "no link"
    # Only measured traffic says how full the links are today.
    basis = on_traffic(plan.traffic_origin, " ")
    now = "with today's routes" if basis else "today"
    return (
        f"{start} utilisation{basis} is {today} {now}{which} and {planned} with the plan, "
        f"which overloads {overloads}"
    )


def _worst_failure(failures: FailureAnalysis | None) -> str:
    if failures is None:
        return "failures were not analysed"
    worst = failures.max_utilisation
    effect = "overloads a link to" if worst > FULL else "gives a peak of"
    text = f"the worst single failure ({failures.failures[0].label}) {effect} {percent(worst)}"
    if cuts := sum(case.stranded_bps > 0 for case in failures.failures):
        text += f", and traffic is cut off in {counted(cuts, 'failure')}"
    return text


def _policy(rules: Sequence[Gate]) -> str:
    def keys(gates: Iterator[Gate]) -> str:
        return ", ".join(gate.name.removeprefix("policy.") for gate in gates)

    if breached := keys(rule for rule in rules if rule.reasons):
        return f"the policy is breached ({breached})"
    if skipped := keys(rule for rule in rules if rule.skipped):
        return f"no breach of the policy was found, with {skipped} not checked"
    return "the policy is met" if rules else "no policy is set"


def _figures(
    subject: Subject, failures: FailureAnalysis | None, review: Review | None
) -> Iterator[Figure]:
    plan = subject.plan
    if subject.outage:
        _, uses = subject.outage
        yield Figure("Peak with links down", percent(peak(uses)), _busiest(subject, uses))
    yield Figure("Peak today", percent(peak(subject.today)), _busiest(subject, subject.today))
    yield Figure(
        "Peak with the plan", percent(plan.max_utilisation), _busiest(subject, subject.planned)
    )
    if plan.objective.gap is None:
        why = "a link is full" if plan.objective.value is None else "the plan has no lower bound"
        yield Figure("Gap to the best routing", "unknown", why)
    else:
        note = f"above the least possible {bound_on(plan.objective.name)}"
        yield Figure("Gap to the best routing", f"≤ {percent_at_most(plan.objective.gap)}", note)
    if failures:
        note = f"{percent(failures.base_max_utilisation)} on the base metrics"
        yield Figure("Worst failure's peak", percent(failures.max_utilisation), note)
    if review:
        note = f"{len(review.routers_touched)} of {review.router_count} routers touched"
        yield Figure("Traffic moved", percent(review.traffic.moved_fraction), note)


def _busiest(subject: Subject, uses: Usage) -> str:
    name = max(uses, key=lambda name: round(uses[name].utilisation, 9))
    return f"on {link_name(subject, name)}" if uses[name].load_bps else "no link carries traffic"
