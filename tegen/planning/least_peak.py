"""How low any routing could keep the peak, for a plan that breaches a limit. Loads numba."""

import math
from collections.abc import Iterator
from dataclasses import replace

from tegen.engine import least_peak
from tegen.model.failure import Failure, member_losses, single_failures
from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.plan import FULL, Plan
from tegen.planning.arrays import Indexed
from tegen.planning.failures import as_igp_sees
from tegen.planning.what_if import own_matrices

_MOST_FAILURES = 8  # each takes a search; the worst ones are the likeliest to prove the point
_NEAR_MISS = "a higher --strata or --effort may reach it"


def least_possible(plan: Plan, failure: Failure | None = None) -> float:
    """Returns a peak that no routing goes below, even with traffic split freely.

    After a failure, dynamic paths may take drained links and stubs, so the bound allows them too.
    """
    network, bounds = plan.network, []
    for traffic in own_matrices(plan).values():
        if failure and failure.kind != "member":
            instance = as_igp_sees(network, traffic, failure.arcs).instance
        else:
            indexed, bundle = Indexed(network, traffic), failure and failure.name
            left = (a.link.after_member_loss if a.link.id == bundle else 1 for a in indexed.arcs)
            capacity = indexed.instance.capacity * indexed.array(left)
            instance = replace(indexed.instance, capacity=capacity)
        bounds.append(least_peak(instance))
    return max(bounds)


def why_not_lower(plan: Plan, limit: float) -> str:
    least, routing = least_possible(plan), f"no routing{plan.network.within_rules}"
    if least > limit * FULL:
        return f"{routing} meets this limit: the least possible peak is {_at_least(least)}"
    return f"{routing} goes below {_at_least(least)}, so {_remedy(plan)}"


def why_not_lower_in_failures(plan: Plan, analysis: FailureAnalysis) -> str:
    least, label = max(_bounds(plan, analysis))
    if least > (analysis.limit or 0) * FULL:
        return f"no routing meets this limit: without {label}, the least possible peak is " + (
            _at_least(least)
        )
    return f"without {label} no routing goes below {_at_least(least)}, so {_remedy(plan)}"


def _bounds(plan: Plan, analysis: FailureAnalysis) -> Iterator[tuple[float, str]]:
    failures = (*single_failures(plan.network), *member_losses(plan.network))
    by_name = {(failure.kind, failure.name): failure for failure in failures}
    highest = 0.0
    for case in analysis.breaches[:_MOST_FAILURES]:
        if case.plan.max_utilisation > highest:
            highest = max(highest, bound := least_possible(plan, by_name[case.kind, case.name]))
            yield bound, case.label


def _remedy(plan: Plan) -> str:
    by_paper = plan.settings.method == "paper"
    return "the refined method, which aims at the limit, may reach it" if by_paper else _NEAR_MISS


def _at_least(fraction: float) -> str:
    return f"{math.floor(fraction * 1000 + 1e-6) / 10:.1f}%"
