"""What could go wrong with a change."""

from collections.abc import Iterator, Sequence

from tegen.model.flowhash import FlowHash
from tegen.model.plan import FULL, reserved_by_arc
from tegen.model.rates import format_rate
from tegen.model.wording import counted, listed
from tegen.planning.costed_out import costed_out_warnings
from tegen.planning.cut_off import cut_off_warnings
from tegen.platforms import Platforms
from tegen.review.caveats import hazards, platform_notes
from tegen.review.counters import counter_risks
from tegen.review.lines import CAUSES, causes_of, summary
from tegen.review.phases import (
    PhaseUsage,
    levelling_risks,
    overload_risks,
    refusal_risks,
    unbounded_risks,
)
from tegen.review.policy import policy_risks
from tegen.review.result import Review, Risk
from tegen.review.sides import Sides
from tegen.review.steering import steering_risks
from tegen.review.today import assumption
from tegen.rollout.driver import Attempt

NEARLY_FULL = 0.9
PEAK_RISE = 0.01
MEAN_HOPS_RISE = 1.05
EXTRA_HOPS = 2
MANY_ROUTERS = 10
_LEVELS = ("high", "medium", "low")


def find_risks(
    review: Review,
    sides: Sides,
    platforms: Platforms,
    rollout: Attempt,
    phases: Sequence[PhaseUsage],
) -> tuple[Risk, ...]:
    costed_out = list(costed_out_warnings(sides.new)) if sides.new_deployed else []
    cut_off = list(cut_off_warnings(sides.new.network)) if sides.new_deployed else []
    risks = [
        *refusal_risks(rollout),
        *_load_risks(review),
        *_phase_risks(review, sides, phases),
        *(Risk("high", "costed-out", warning) for warning in costed_out),
        *(Risk("high", "cut-off", warning) for warning in cut_off),
        *(counter_risks(sides.new) if sides.new_deployed else ()),
        *_outage_risks(review),
        *_line_risks(review),
        *_reservation_risks(sides),
        *policy_risks(sides, review.routers_touched),
    ]
    if review.differs:
        risks += [
            *_mode_and_hash_risks(sides),
            *steering_risks(sides, platforms, phases),
            *_renumbering_risks(review, sides),
            *_path_length_risks(review),
            *_extent_risks(review),
        ]
    if review.differs and sides.new_deployed:
        risks += [Risk("medium", "tunnels", text) for text in hazards(sides.new, platforms)]
        risks += [Risk("low", "unconfirmed", text) for text in platform_notes(sides.new, platforms)]
    return tuple(sorted(risks, key=lambda risk: _LEVELS.index(risk.level)))


def _fullest(fractions: dict[str, float], low: float, high: float = float("inf")) -> str:
    """Lists the arcs that are filled from `low` to below `high`, the fullest first."""
    ranked = sorted(fractions.items(), key=lambda item: -item[1])
    return listed([f"{arc} {part:.1%}" for arc, part in ranked if low <= part < high])


def _load_risks(review: Review) -> Iterator[Risk]:
    after = {row.arc: row.after or 0.0 for row in review.loads}
    if arcs := _fullest(after, FULL):
        yield Risk("high", "overload", f"links are overloaded: {arcs}")
    if arcs := _fullest(after, NEARLY_FULL, FULL):
        yield Risk("medium", "near-overload", f"links are nearly full: {arcs}")
    traffic = review.traffic
    if traffic.peak_after >= traffic.peak_before + PEAK_RISE:
        message = f"the peak rises from {traffic.peak_before:.1%} to {traffic.peak_after:.1%}"
        note = ", partly or wholly from demands that the old plan does not route"
        yield Risk("medium", "peak-rises", message + note * bool(traffic.unrouted))


def _phase_risks(review: Review, sides: Sides, phases: Sequence[PhaseUsage]) -> Iterator[Risk]:
    before = {row.arc: row.before or 0.0 for row in review.loads}
    # A rollout names arcs as the deployed plan does.
    deployed = {arc: before[sides.arc_names[name]] for arc, name in sides.deployed_ids.items()}
    yield from overload_risks(phases, deployed)
    # A first deployment starts on the base metrics, and a removal is meant to end there.
    if sides.both_deployed:
        yield from levelling_risks(phases)
    yield from unbounded_risks(phases)


def _outage_risks(review: Review) -> Iterator[Risk]:
    now = review.traffic.degradation
    if now and now.down and (now.peak > FULL or now.stranded_bps):
        lost = f", and {format_rate(now.stranded_bps)} is cut off" * bool(now.stranded_bps)
        message = f"{assumption(now)}, today's routes put {now.arc} at {now.peak:.1%}{lost}"
        yield Risk("medium", "link-down", f"{message}; the phases' loads take every link to be up")


def _line_risks(review: Review) -> Iterator[Risk]:
    if groups := review.unexplained:
        why = ", and ".join(CAUSES[cause] for cause in causes_of(groups))
        message = f"{summary(groups)}, because {why}; no load here allows for what they do"
        yield Risk("medium", "unexplained-lines", message)


def _reservation_risks(sides: Sides) -> Iterator[Risk]:
    if not sides.new.lsps:
        return
    booked = reserved_by_arc(sides.new.lsps) + sides.new.network.foreign_reservations
    share = sides.new.settings.reservable
    parts = {arc.id: booked[arc.id] / (arc.capacity_bps * share) for arc in sides.new.network.arcs}
    if arcs := _fullest(parts, NEARLY_FULL):
        message = f"reservations are near capacity, so a rerouted LSP may be refused: {arcs}"
        yield Risk("medium", "reservations", message)


def _mode_and_hash_risks(sides: Sides) -> Iterator[Risk]:
    old, new = sides.old.settings, sides.new.settings
    if not sides.both_deployed:
        return
    if old.mode != new.mode:
        message = f"the mode changes from {old.mode} to {new.mode}: in between, traffic follows "
        yield Risk("high", "mode", message + "the base metrics")
    elif not new.by_paths and FlowHash.of(old) != FlowHash.of(new):
        yield Risk(
            "high",
            "hash",
            f"the classifiers change from {_hash(FlowHash.of(old))} to {_hash(FlowHash.of(new))}: "
            "routers that disagree loop packets, so push it in the phases that -o writes",
        )


def _hash(flow_hash: FlowHash) -> str:
    split = f" (split {':'.join(map(str, flow_hash.remainders))})" if flow_hash.remainders else ""
    place = f"{flow_hash.bits} address bits at offset {flow_hash.offset}"
    return f"{counted(flow_hash.strata, 'topology', 'topologies')}{split} on {place}"


def _renumbering_risks(review: Review, sides: Sides) -> Iterator[Risk]:
    swaps = [f"{e.subject} ({e.old} to {e.new})" for e in review.routers if e.field == "platform"]
    if swaps:
        yield Risk("high", "platform", f"routers change platform: {listed(swaps)}")
    advice = "unless that is meant, plan again with --from and the deployed plan.json"
    edits = (*review.routers, *review.links)
    if names := list(dict.fromkeys(edit.subject for edit in edits if edit.kind == "renumbered")):
        yield Risk("high", "renumbering", f"addresses or ports change on {listed(names)}: {advice}")
    if names := list(sides.moved_circuits):
        message = f"circuits move to other ports and subnets ({listed(names)}), so cable them first"
        yield Risk("medium", "renumbering", f"{message}: {advice}")
    others = review.settings or review.links or review.traffic.demands_changed
    if review.traffic.moved_bps and not others and {e.kind for e in review.routers} == {"renamed"}:
        yield Risk("medium", "renumbering", f"routes change, which no rename needs: {advice}")
    if names := [lsp.old.name for lsp in review.lsps if lsp.old and "renamed" in lsp.kinds]:
        yield Risk("medium", "renumbering", f"LSPs change name or id ({listed(names)}): {advice}")


def _path_length_risks(review: Review) -> Iterator[Risk]:
    before, after = review.traffic.mean_hops_before, review.traffic.mean_hops_after
    if before and after > before * MEAN_HOPS_RISE:
        yield Risk(
            "low", "longer-paths", f"the mean path grows from {before:.2f} to {after:.2f} hops"
        )
    longer = [
        f"{lsp.new.name} ({len(lsp.old.hops) - 1} to {len(lsp.new.hops) - 1})"
        for lsp in review.lsps
        if lsp.old and lsp.new and len(lsp.new.hops) >= len(lsp.old.hops) + EXTRA_HOPS
    ]
    if longer:
        yield Risk(
            "low", "longer-paths", f"LSPs grow by {EXTRA_HOPS} hops or more: {listed(longer)}"
        )


def _extent_risks(review: Review) -> Iterator[Risk]:
    touched = len(review.routers_touched)
    if touched >= MANY_ROUTERS and 2 * touched > review.router_count:
        message = f"{touched} of {review.router_count} routers are touched"
        yield Risk("low", "many-routers", message)
