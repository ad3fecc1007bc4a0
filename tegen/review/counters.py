"""What the summary, the review and the report say about a plan from counters."""

from collections.abc import Iterator

from tegen.model.plan import FULL, Plan
from tegen.review.result import Risk

_SAME_PEAK = 1.02


def counter_basis(plan: Plan) -> str:
    """Says what the plan's traffic rests on, or nothing if that is not counters."""
    if (counters := plan.counters) is None:
        return ""
    if counters.measured == 1:
        return "the traffic is measured: the tunnels' counters give every pair"
    measured = f"tunnels' counters give {counters.measured:.0%} of the traffic; "
    return (
        f"{measured * (counters.measured > 0)}tegen found other traffic that fits the counters "
        f"within {counters.tolerance:.0%}; on that, the peak can be {counters.peak_range} with the "
        f"plan and {counters.base_peak_range} on the base metrics, before any growth or failure"
    )


def doubts(plan: Plan) -> list[str]:
    """Lists what the best estimate's figures, on which the gates are judged, do not show."""
    return [risk.message for risk in counter_risks(plan) if risk.level != "low"]


def counter_risks(plan: Plan) -> Iterator[Risk]:
    if plan.traffic_origin == "synthetic" and not plan.network.underlay:
        message = "this live network is planned for synthetic traffic, so its real loads may rise"
        yield Risk("high", "synthetic", f"{message}: plan from its counters before you deploy")
    if (counters := plan.counters) is None:
        return
    peaks, limit = counters.peak_range, plan.policy.max_utilisation or 1
    reaches = f"traffic that fits the counters can take a link to {peaks.high:.1%}"
    remedy = "; watch the links after deployment, and plan again from new counters"
    if plan.max_utilisation <= limit * FULL < peaks.high:
        what = "its capacity" if limit == 1 else f"policy.max_utilisation, {limit:.0%}"
        if peaks.likely > limit:
            yield Risk("high", "uncertain-peak", f"{reaches}, past {what}{remedy}")
        else:
            only = "but only if it is shaped against the plan"
            yield Risk("medium", "uncertain-peak", f"{reaches}, past {what}, {only}{remedy}")
    elif peaks.high > (base := counters.base_peak_range.high) * _SAME_PEAK:
        message = f"{reaches}, against {base:.1%} on the base metrics{remedy}"
        yield Risk("medium", "uncertain-peak", message)
    if counters.keeps_base_routes:
        message = (
            "the plan keeps to the base metrics' routes, since the counters leave too much open "
            "for any other that was found: add the edge ports' counters, or deploy it in rsvp "
            "mode and plan again from its tunnels' counters"
        )
        yield Risk("medium", "counters", message)
    yield from (Risk("medium", "counters", note) for note in counters.notes)
    if counters.measured < 1:
        yield Risk("low", "counters", counter_basis(plan))
