"""What a change in the traffic that the strata steer means for the network."""

from collections.abc import Iterator, Sequence

from tegen.model.platform import BgpSteering, MtSupport
from tegen.model.wording import listed
from tegen.platforms import Platforms
from tegen.review.phases import PhaseUsage
from tegen.review.result import Risk
from tegen.review.sides import Sides
from tegen.rollout.mt.steering import steered_addresses


def steering_news(sides: Sides, platforms: Platforms) -> list[str]:
    """Returns what the verdict says of steering."""
    old, new, support = sides.old.settings, sides.new.settings, _support(sides, platforms)
    if not (sides.both_deployed and support and support.bgp) or old.by_paths:
        return []
    if old.steer != new.steer:
        return [f"steering changes from {old.steer} to {new.steer}"]
    before, after = sides.old.network, sides.new.network
    # A new router changes the classifiers however traffic is steered.
    same_routers = before.router_by_name.keys() == after.router_by_name.keys()
    other_prefixes = steered_addresses(before) != steered_addresses(after)
    if same_routers and other_prefixes and not new.steers_bgp:
        return ["the prefixes change every classifier, which `te.steer: bgp` would avoid"]
    return []


def steering_risks(
    sides: Sides, platforms: Platforms, phases: Sequence[PhaseUsage]
) -> Iterator[Risk]:
    if names := list(dict.fromkeys(usage.phase.name for usage in phases if usage.phase.in_turn)):
        message = f"{listed(names)} may reset the iBGP sessions of each router: do one at a time"
        yield Risk("high", "session-resets", message)
    was = sides.old_deployed and sides.old.settings.steers_bgp
    now = sides.new_deployed and sides.new.settings.steers_bgp
    support = _support(sides, platforms)
    if now and not was and support and support.bgp:
        yield from _starting(sides, support.bgp)
    elif was and not now and sides.new_deployed:
        yield Risk(
            "high",
            "steering",
            "traffic for BGP routes returns to the base metrics, and is in no figure here: the old "
            f"plan's traffic peaks at {sides.old.base_max_utilisation:.1%} on them",
        )


def _starting(sides: Sides, bgp: BgpSteering) -> Iterator[Risk]:
    new = sides.new
    if sides.old_deployed and not sides.old.settings.by_paths:
        yield Risk(
            "high",
            "steering",
            "traffic for BGP routes moves from the base metrics, where it would peak at "
            f"{new.base_max_utilisation:.1%}, into the topologies; the figures before the change "
            "and the traffic moved count it as steered already",
        )
        if bgp.marked_only:
            message = "listed prefixes return to the base metrics, unless they are marked in BGP"
            leaving = ", and leave tegen's OSPF: advertise those with `via` another way first"
            yield Risk("high", "steering", message + leaving * (not new.network.underlay))
    if bgp.wrapper_bytes:
        mtu = bgp.core_mtu(new.settings.core_mtu, new.network.underlay)
        yield Risk(
            "medium",
            "wrapping",
            f"packets for BGP routes are wrapped: every link must pass an MTU of {mtu}, packets of "
            f"over {mtu - bgp.wrapper_bytes} bytes are fragmented or refused, and traceroute no "
            "longer shows the core",
        )


def _support(sides: Sides, platforms: Platforms) -> MtSupport | None:
    """In mt mode, all routers are of one family."""
    new = sides.new
    return None if new.settings.by_paths else platforms[new.network.routers[0].platform].mt
