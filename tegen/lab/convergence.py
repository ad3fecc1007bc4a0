"""Waits until the routers converge, whether or not they agree with the plan."""

import time
from collections.abc import Collection

from tegen.lab.customers import Customers
from tegen.lab.node import Node
from tegen.lab.routing import Origins, Routing
from tegen.model.errors import Problem
from tegen.model.network import Router
from tegen.model.plan import Plan

# Quiet is counted in polls, so a busy machine waits longer.
_POLL_SECONDS = 0.5
_QUIET_POLLS = 5  # outlasts a hello, an LSP's generation and an SPF run in turn
_QUIET_POLLS_OFF_PLAN = 16  # outlasts the retransmission of a lost LSP

# By router, VRF and prefix: the ports of the next hops. Under `_BGP`, the best path's next hop.
NextHops = dict[tuple[str, str, str], set[str]]
_BGP = "BGP's table"


def planned_next_hops(
    plan: Plan, customers: Customers, routing: Routing, strata: dict[str, int]
) -> NextHops:
    """Returns the strata's next hops: to the listed prefixes, and to the exits' loopbacks."""
    in_base = customers.by_bgp | customers.unsteered
    targets = {str(p): origins for p, origins in customers.origins.items() if p not in in_base}
    if plan.settings.steers_bgp:
        targets |= _loopbacks(plan.network.edge_routers)
    return _next_hops(plan, routing, targets, strata)


def base_next_hops(plan: Plan, routing: Routing) -> NextHops:
    return _next_hops(plan, routing, _loopbacks(plan.network.routers), {"": routing.base})


def bgp_next_hops(plan: Plan, customers: Customers, routing: Routing) -> NextHops:
    """Returns the loopback of the exit that each router must pick for each announced prefix."""
    routers = plan.network.router_by_name
    return {
        (name, _BGP, str(prefix)): {
            routers[each].loopback for each in routing.nearest(routing.base, name, origins)
        }
        for prefix, origins in customers.origins.items()
        for name in routers
        if prefix in customers.by_bgp and name not in origins
    }


def _loopbacks(routers: Collection[Router]) -> dict[str, Origins]:
    return {f"{router.loopback}/32": Origins({router.name}) for router in routers}


def _next_hops(
    plan: Plan, routing: Routing, targets: dict[str, Origins], topologies: dict[str, int]
) -> NextHops:
    return {
        (name, vrf, prefix): {
            arc.near.interface for arc in routing.next_arcs(topology, name, origins)
        }
        for prefix, origins in targets.items()
        for vrf, topology in topologies.items()
        for name in plan.network.router_by_name
        if name not in origins
    }


def next_hops(nodes: Collection[Node]) -> NextHops:
    found = {(node.name, *key): ports for node in nodes for key, ports in node.next_hops().items()}
    for node in nodes:
        found |= {(node.name, _BGP, p): hops for p, hops in node.daemons.best_paths().items()}
    return found


def base_problems(routes: NextHops, planned: NextHops) -> list[Problem]:
    """Returns the first wrong route of each router."""
    problems: dict[str, Problem] = {}
    for (router, vrf, prefix), ports in planned.items():
        if (found := routes.get((router, vrf, prefix), set())) != ports:
            used, wanted = (", ".join(sorted(each)) or "no port" for each in (found, ports))
            table = vrf or "the base topology"
            message = f"{table} reaches {prefix} by {used}, and the plan by {wanted}"
            problems.setdefault(router, Problem(message, key=router))
    return list(problems.values())


def wait_for_convergence(
    nodes: Collection[Node], strata: NextHops, base: NextHops, timeout: float
) -> list[Problem]:
    """Waits until LSPs and routes stop changing; longer if they are not as planned.

    Returns a failure to settle, or else the routes that differ from `base`.
    """
    planned = strata | base
    deadline, before, quiet = time.monotonic() + timeout, None, 0
    while time.monotonic() < deadline:
        if gone := [f"{name} on {node.name}" for node in nodes for name in node.daemons.stopped()]:
            return [Problem(f"{', '.join(gone)} stopped answering")]
        try:
            lsps, routes = [node.daemons.lsps() for node in nodes], next_hops(nodes)
        except OSError:
            continue  # the next round names the daemon
        quiet = quiet + 1 if (lsps, routes) == before else 0
        before = lsps, routes
        on_plan = all(routes.get(key, set()) == ports for key, ports in planned.items())
        if quiet >= (_QUIET_POLLS if on_plan else _QUIET_POLLS_OFF_PLAN):
            return base_problems(routes, base)
        time.sleep(_POLL_SECONDS)
    fix = "raise --timeout, or look for two routers with one NET"
    return [Problem(f"IS-IS did not settle within {timeout:g} s", fix)]
