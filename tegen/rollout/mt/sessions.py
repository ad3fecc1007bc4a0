"""The lines that tegen adds to the operator's BGP. They come after the tables, and go before."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.render.bgp_view import BgpViews, ExitView
from tegen.render.mt_view import MtViews
from tegen.render.view import router_view
from tegen.rollout.change import Change


@dataclass(frozen=True, slots=True)
class SessionView:
    """One router's lines: the `exits` that it wraps to, or the topologies that its groups fill."""

    asn: int | None = None  # set where the router wraps
    exits: tuple[ExitView, ...] = ()
    community: str = ""
    members: tuple[tuple[str, str], ...] = ()  # an iBGP group and a topology


Sessions = dict[str, SessionView]  # by router


def sessions_of(change: Change, plan: Plan) -> Sessions:
    if not plan.settings.steers_bgp:
        return {}
    found, tables, wrappers = {}, MtViews(plan), BgpViews(plan)
    for router in plan.network.routers:
        platform = change.platform(router)
        view = router_view(plan.network, router, platform)
        mt, bgp = tables.of(view, platform), wrappers.of(view, platform)
        if mt.marked:
            members = tuple((g, each.name) for g in mt.marked.groups for each in mt.topologies)
            found[router.name] = SessionView(community=mt.marked.community, members=members)
        elif bgp and router.exit_address:
            found[router.name] = SessionView(bgp.asn, bgp.exits)
    return found


def without_routers(sessions: Sessions, network: Network, names: Collection[str]) -> Sessions:
    """Returns the lines that are left once these routers have none, and are nobody's exit."""
    gone = {network.router_by_name[name].loopback for name in names}
    return {
        name: replace(each, exits=tuple(e for e in each.exits if e.loopback not in gone))
        for name, each in sessions.items()
        if name not in names
    }
