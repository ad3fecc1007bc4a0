"""What the routers hold for one plan, and for both at once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from tegen.model.network import Network, Router
from tegen.model.plan import Plan, Stratum
from tegen.rollout.change import Change
from tegen.rollout.mt.headroom import roomy_topologies
from tegen.rollout.mt.mtu import link_mtus
from tegen.rollout.mt.sessions import Sessions, sessions_of
from tegen.rollout.mt.stage import Stage, narrowest_support, padded, wraps


def deployed(change: Change, plan: Plan) -> Stage:
    highest = narrowest_support(change).max_metric
    return Stage(
        plan.network,
        tuple(stratum.metrics for stratum in plan.strata),
        {arc.id: min(arc.base_metric, highest) for arc in plan.network.arcs},
        dict.fromkeys(plan.network.router_by_name, plan),
        settings=plan.settings,
        sessions=sessions_of(change, plan),
        mtus=link_mtus(change, plan),
    )


def with_both_plans(change: Change, start: Stage, end: Stage, highest: int) -> Stage:
    """Returns the stage with both plans in the tables, and new links at the highest metric."""
    network, plans = _joined(change), change.plans
    topologies = roomy_topologies(change, network) + end.topologies[len(start.topologies) :]
    settings = _widest(change, plans).settings
    # While packets are wrapped, an address must be kept in base before a prefix around it is not.
    steady = wraps(change) and start.sessions and end.sessions
    return replace(
        start,
        network=network,
        topologies=tuple(padded(metrics, network, highest) for metrics in topologies),
        base=padded(start.base or end.base, network, highest),
        settings=settings,
        holes_of=(*plans, replace(plans[0], network=network)) if steady else (),
    )


def _widest(change: Change, plans: Sequence[Plan]) -> Plan:
    """Picks the plan whose kind of tables serves the classifiers of all the plans."""
    bgp = narrowest_support(change).bgp

    def rank(plan: Plan) -> tuple[bool, int]:
        mtu = bgp.core_mtu(plan.settings.core_mtu, plan.network.underlay) if bgp else 0
        return plan.settings.steers_bgp != wraps(change), mtu

    return min(plans, key=rank)


def joined_sessions(change: Change, built: Stage) -> Sessions:
    plans = [plan for plan in change.plans if plan.settings.steers_bgp]
    if not plans:
        return {}
    count = max(len(plan.strata) for plan in plans)
    strata = tuple(Stratum(0, metrics) for metrics in built.topologies[:count])
    return sessions_of(change, replace(plans[0], network=built.network, strata=strata))


def _joined(change: Change) -> Network:
    """Returns the routers and links of both plans, each router with the customers of both."""
    old, new = change.plans[0].network, change.plans[-1].network
    links = {link.id for link in old.links + new.links}
    return replace(
        change.network,
        routers=tuple(_for_both(change, router) for router in change.routers),
        links=tuple(link for link in change.network.links if link.id in links),
    )


def _for_both(change: Change, router: Router) -> Router:
    sides = [
        (side, plan.settings)
        for plan in change.plans
        if (side := plan.network.router_by_name.get(router.name))
    ]
    earlier = sides[0][0]
    ports = {port.name: port for port in earlier.edge_interfaces + router.edge_interfaces}
    groups = (side.bgp_groups or own.bgp_groups for side, own in sides if own.steers_bgp)
    return replace(
        router,
        edge=router.edge or earlier.edge,
        edge_interfaces=tuple(ports.values()),
        prefixes=tuple(dict.fromkeys(earlier.prefixes + router.prefixes)),
        exit_address=router.exit_address or earlier.exit_address,
        bgp_groups=tuple(sorted(set(chain(*groups)))),
    )
