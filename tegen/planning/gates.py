"""Reasons not to deploy a plan."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from tegen.model.errors import PlanRejectedError
from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.plan import FULL, Plan, Shortfall
from tegen.model.policy import Policy
from tegen.model.progress import SILENT, Progress
from tegen.model.rates import format_rate
from tegen.model.wording import OBJECTIVES, listed, on_traffic, percent_at_most


@dataclass(frozen=True, slots=True)
class Gate:
    """One rule's verdict: it fails if there are `reasons`. `skipped` says why it has none."""

    name: str
    reasons: tuple[str, ...] = ()
    skipped: str = ""
    # The breaches that a waiver lets through.
    waived: tuple[str, ...] = ()
    failures: FailureAnalysis | None = field(default=None, compare=False, repr=False)


class GateError(PlanRejectedError):
    """Carries the rejected plan and every verdict, for reports."""

    def __init__(self, plan: Plan, gates: Sequence[Gate]) -> None:
        self.plan, self.gates = plan, gates
        super().__init__(reason for gate in gates for reason in gate.reasons)


def judge(
    plan: Plan,
    touched: Callable[[], list[str]] | None,
    allow_overload: bool,
    progress: Progress = SILENT,
) -> list[Gate]:
    """Checks for overload, then each rule of the policy. `touched` is None without --from."""
    if plan.overloaded_arcs and allow_overload:
        gates = [Gate("overload", skipped="waived by --allow-overload")]
    else:
        gates = [Gate("overload", tuple(overloads(plan)))]
    policy = plan.policy
    if policy.max_utilisation is not None:
        gates.append(_rule("max_utilisation", _utilisation_breaches(plan, policy.max_utilisation)))
    if policy.max_failure_utilisation is not None:
        from tegen.planning.failures import analyse_failures

        gates.append(failure_gate(analyse_failures(plan, progress), policy))
    if policy.max_gap is not None:
        gates.append(_rule("max_gap", _gap_breaches(plan, policy.max_gap)))
    basis = on_traffic(plan.traffic_origin, "; ")  # the gates so far judge loads
    gates = [replace(gate, reasons=tuple(text + basis for text in gate.reasons)) for gate in gates]
    if policy.max_lsps_per_router is not None:
        gates.append(_rule("max_lsps_per_router", _lsp_excess(plan, policy.max_lsps_per_router)))
    if policy.max_routers_touched is not None and touched:
        breaches = _touch_breaches(touched(), policy.max_routers_touched)
        gates.append(_rule("max_routers_touched", breaches))
    elif policy.max_routers_touched is not None:
        gates.append(Gate("policy.max_routers_touched", skipped="not checked without --from"))
    return [_after_waiver(gate, policy) for gate in gates]


def failure_gate(analysis: FailureAnalysis, policy: Policy) -> Gate:
    gate = _rule("max_failure_utilisation", _failure_breaches(analysis))
    return _after_waiver(replace(gate, failures=analysis), policy)


def with_least_possible(gate: Gate, plan: Plan) -> Gate:
    """Adds to the breach of a limit on utilisation whether any routing could meet it."""
    from tegen.planning import least_peak

    if gate.reasons and gate.failures:
        why = least_peak.why_not_lower_in_failures(plan, gate.failures)
    elif gate.reasons and gate.name == "policy.max_utilisation":
        why = least_peak.why_not_lower(plan, plan.policy.max_utilisation or 0)
    else:
        return gate
    return replace(gate, reasons=tuple(f"{reason}; {why}" for reason in gate.reasons))


def idle_waivers(gates: Sequence[Gate], policy: Policy) -> list[str]:
    """Lists the waivers whose gates were judged, and passed without them."""
    skipped = {gate.name.removeprefix("policy.") for gate in gates if gate.skipped}
    return [key for key in policy.waivers if key not in skipped]


def _after_waiver(gate: Gate, policy: Policy) -> Gate:
    reason = policy.waivers.get(gate.name.removeprefix("policy."))
    if not (reason and gate.reasons):
        return gate
    waived = tuple(f"{breach} (waived: {reason})" for breach in gate.reasons)
    return replace(gate, reasons=(), skipped=f"waived: {reason}", waived=waived)


def _rule(key: str, breaches: Iterator[str]) -> Gate:
    return Gate(f"policy.{key}", tuple(f"policy.{key}: {breach}" for breach in breaches))


def _utilisation_breaches(plan: Plan, limit: float) -> Iterator[str]:
    over = [arc for arc in plan.network.arcs if plan.utilisation(arc) > limit * FULL]
    over.sort(key=plan.utilisation, reverse=True)
    if over:
        under = _matrix_prefix(plan)
        links = [f"{arc.id} at {percent_at_most(plan.utilisation(arc))}" for arc in over]
        yield f"the limit is {limit * 100:g}%, and {under}the plan has {listed(links)}"


def _failure_breaches(analysis: FailureAnalysis) -> Iterator[str]:
    cases = [
        f"{case.label} takes {case.plan.arc} to {percent_at_most(case.plan.max_utilisation)}"
        for case in analysis.breaches
    ]
    if cases and analysis.limit is not None:
        yield f"the limit is {analysis.limit * 100:g}%, and {listed(cases)}"


def _gap_breaches(plan: Plan, limit: float) -> Iterator[str]:
    objectives = {f"under {m.name}, ": m.objective for m in plan.matrices} or {"": plan.objective}
    for under, objective in objectives.items():
        gap, start = objective.gap, f"the limit is {limit * 100:g}%, and {under}"
        if gap is None:
            yield f"{start}a full link makes the objective infinite"
        elif 1 + gap > (1 + limit) * FULL:
            aim = OBJECTIVES[objective.name]
            yield f"{start}the {aim} may be {percent_at_most(gap)} above the least possible"


def _lsp_excess(plan: Plan, limit: int) -> Iterator[str]:
    counts = Counter(lsp.source for lsp in plan.lsps).most_common()
    if heads := [f"{router} heads {count}" for router, count in counts if count > limit]:
        yield f"the limit is {limit}, and {listed(heads)}"


def _touch_breaches(touched: list[str], limit: int) -> Iterator[str]:
    if len(touched) > limit:
        yield f"the limit is {limit}, and the change touches {len(touched)}: {listed(touched)}"


def overloads(plan: Plan) -> list[str]:
    links = [
        f"{arc.id} ({arc.source} {arc.near.interface}) is overloaded: "
        f"{format_rate(plan.loads[arc.id])} on {format_rate(arc.capacity_bps)}, "
        f"{plan.utilisation(arc):.1%}"
        for arc in plan.overloaded_arcs
    ]
    rules = plan.network.within_rules
    found = [*links, _shortfall_text(plan.shortfall, rules)] if plan.shortfall else links
    return [_matrix_prefix(plan) + text for text in found] + [
        f"under {matrix.name}, a link is overloaded too: the peak is {matrix.max_utilisation:.1%}"
        for matrix in plan.matrices
        if matrix.max_utilisation > FULL and matrix.name != plan.worst_matrix
    ]


def _matrix_prefix(plan: Plan) -> str:
    return f"under {plan.worst_matrix}, " if plan.matrices else ""


def _shortfall_text(shortfall: Shortfall, rules: str) -> str:
    shrink = math.ceil(1000 * (1 - 1 / shortfall.least_peak)) / 10
    return (
        f"no routing{rules} can carry this traffic: "
        f"at best the peak is {shortfall.least_peak:.1%}, "
        f"so all demands must shrink by {shrink}%, or the bottleneck must grow: "
        + ", ".join(shortfall.arcs)
    )
