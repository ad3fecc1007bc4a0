"""One sentence that sums up a review, with its worst news."""

from collections.abc import Sequence

from tegen.model.rates import format_rate
from tegen.model.traffic import least_trusted
from tegen.model.wording import listed, on_traffic
from tegen.platforms import Platforms
from tegen.review.lines import causes_of, summary
from tegen.review.phases import PhaseUsage, worst_overload
from tegen.review.result import Review, TrafficShift
from tegen.review.sides import Sides
from tegen.review.steering import steering_news
from tegen.review.today import assumption


def verdict(
    review: Review, sides: Sides, platforms: Platforms, phases: Sequence[PhaseUsage]
) -> str:
    parts = _changes(review, sides) if review.differs else _no_change(review, sides)
    if (basis := sides.new.counters) and basis.measured < 1 and sides.new_deployed:
        parts.append(f"by the counters, the new peak can be {basis.peak_range}")
    if renames := [f"{was} is renamed {now}" for was, now in sides.renames.items()]:
        parts.append(listed(renames, 2))
    if worst := worst_overload(phases):
        usage, arc = worst
        count = sum(bool(each.overloaded) for each in phases)
        among = f", the worst of {count} that overload" * (count > 1)
        parts.append(f"{arc} is at {usage.figure(arc)} in phase {usage.phase.name}{among}")
    elif any(risk.kind == "levelling" for risk in review.risks):
        parts.append("traffic leaves its planned routes during the rollout")
    parts += steering_news(sides, platforms)
    if groups := review.unexplained:
        parts.append(f"{summary(groups)} ({', '.join(causes_of(groups))})")
    if yours := [usage.phase.name for usage in phases if usage.phase.tasks]:
        parts.append(f"the underlay work is yours ({listed(yours)})")
    if high := dict.fromkeys(risk.kind for risk in review.risks if risk.level == "high"):
        parts.append(f"high risk: {', '.join(high)}")
    return "; ".join(parts) + "."


def _changes(review: Review, sides: Sides) -> list[str]:
    traffic, start = review.traffic, ""
    if not sides.both_deployed:
        start = "First deployment: " if sides.new_deployed else "Complete removal: "
    return [
        f"{start}{len(review.routers_touched)} of {review.router_count} routers touched, "
        f"{format_rate(traffic.moved_bps)} ({traffic.moved_fraction:.1%}) of the traffic moves, "
        f"{_peaks(traffic)}"
    ]


def _peaks(traffic: TrafficShift) -> str:
    before = f"{traffic.peak_now:.1%}"
    if degraded := traffic.degradation:
        while_up = f"; {traffic.peak_before:.1%} until then" * bool(degraded.down)
        lost = f", with {format_rate(degraded.stranded_bps)} cut off" * bool(degraded.stranded_bps)
        before += f" (today's routes {assumption(degraded)}{lost}{while_up})"
    under = f" under {traffic.matrix}" if traffic.matrix else ""
    return f"peak {before} to {traffic.peak_after:.1%}{under}{on_traffic(traffic.origin)}"


def _no_change(review: Review, sides: Sides) -> list[str]:
    """Says what does differ where no config does."""
    parts, traffic = ["No router's config changes"], review.traffic
    edits = [edit for edit in review.routers if edit.kind != "renamed"]
    if traffic.degradation:
        parts.append(_peaks(traffic))
    elif review.settings or edits or review.links or review.metrics or review.lsps:
        parts.append("the plans differ only in what the configs do not hold")
    elif traffic.demands_changed:
        peaks = f"{sides.old.max_utilisation:.1%} to {traffic.peak_after:.1%}"
        under = f", under {traffic.matrix}" if traffic.matrix else ""
        under += on_traffic(least_trusted([sides.old.traffic_origin, traffic.origin]))
        parts.append(f"only the traffic differs, which takes the peak from {peaks}{under}")
    elif [m.traffic for m in sides.old.matrices] != [m.traffic for m in sides.new.matrices]:
        parts.append("only matrices other than the worst differ")
    elif sides.old != sides.new and not sides.renames:
        parts.append("only the plans' figures differ")
    return parts
