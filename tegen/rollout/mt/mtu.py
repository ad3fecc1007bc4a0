"""The steps that give links the MTU which wrapped packets need, or take it back."""

from collections.abc import Iterator
from dataclasses import replace

from tegen.model.plan import Plan
from tegen.render.bgp_view import BgpViews
from tegen.render.view import router_view
from tegen.rollout.change import Change
from tegen.rollout.mt.stage import Stage, Step


def link_mtus(change: Change, plan: Plan) -> dict[str, int]:
    """Returns the MTU that the plan's configs give each link, if they give any."""
    router = plan.network.routers[0]
    platform = change.platform(router)
    bgp = BgpViews(plan).of(router_view(plan.network, router, platform), platform)
    return {link.id: bgp.core_mtu for link in plan.network.links} if bgp and bgp.core_mtu else {}


def mtu_steps(stage: Stage, mtus: dict[str, int]) -> Iterator[Step]:
    """IS-IS pads its hellos to the MTU, so a link whose ends differ would lose its adjacencies."""
    changing = frozenset(link for link, _ in stage.mtus.items() ^ mtus.items())
    # Where the ports are the operator's, there is no known MTU to go back to.
    if changing and (mtus or stage.network.underlay):
        yield Step("stop-padding", replace(stage, unpadded=changing))
        yield Step("set-mtu", replace(stage, unpadded=changing, mtus=mtus))
        yield Step("resume-padding", replace(stage, mtus=mtus))
