"""Waits until the routers converge, whether or not they agree with the plan."""

import time
from collections.abc import Collection
from dataclasses import replace
from itertools import permutations

from tegen.lab.customers import Customers
from tegen.lab.node import Node
from tegen.lab.routing import Origins, Routing
from tegen.model.errors import Problem
from tegen.model.plan import Plan, Stratum

# Quiet is counted in polls, so a busy machine waits longer.
_POLL_SECONDS = 0.5
_QUIET_POLLS = 5  # outlasts a hello, an LSP's generation and an SPF run in turn
_QUIET_POLLS_OFF_PLAN = 16  # outlasts the retransmission of a lost LSP

# By router, VRF and prefix: the ports of the next hops.
NextHops = dict[tuple[str, str, str], set[str]]


def planned_next_hops(plan: Plan, routing: Routing, strata: dict[str, int]) -> NextHops:
    return {
        (router.name, vrf, str(prefix)): {
            arc.near.interface for arc in routing.next_arcs(stratum, router.name, origins)
        }
        for prefix, origins in Customers(plan).origins.items()
        for vrf, stratum in strata.items()
        for router in plan.network.routers
        if router.name not in origins
    }


def base_next_hops(plan: Plan, failed: Collection[str]) -> NextHops:
    """Returns the next hops to every loopback, if the build configures a base topology."""
    network = plan.network
    base = Stratum(1.0, {arc.id: arc.igp_cost for arc in network.arcs})
    routing = Routing(replace(plan, strata=(base,)), failed)
    return {
        (near.name, "", f"{far.loopback}/32"): {
            arc.near.interface for arc in routing.next_arcs(0, near.name, Origins({far.name}))
        }
        for near, far in permutations(network.routers if network.underlay else (), 2)
    }


def next_hops(nodes: Collection[Node]) -> NextHops:
    return {(node.name, *key): ports for node in nodes for key, ports in node.next_hops().items()}


def base_problems(nodes: Collection[Node], planned: NextHops) -> list[Problem]:
    """Returns the first wrong route of each router."""
    routes = next_hops(nodes)
    problems: dict[str, Problem] = {}
    for (router, vrf, prefix), ports in planned.items():
        if (found := routes.get((router, vrf, prefix), set())) != ports:
            used, wanted = (", ".join(sorted(each)) or "no port" for each in (found, ports))
            message = f"the base topology reaches {prefix} by {used}, and the plan by {wanted}"
            problems.setdefault(router, Problem(message, key=router))
    return list(problems.values())


def wait_for_convergence(
    nodes: Collection[Node], planned: NextHops, timeout: float
) -> list[Problem]:
    """Waits until LSPs and routes stop changing; longer if they are not as planned."""
    deadline, before, quiet = time.monotonic() + timeout, None, 0
    while time.monotonic() < deadline:
        if gone := [f"{name} on {node.name}" for node in nodes for name in node.daemons.stopped()]:
            return [Problem(f"{', '.join(gone)} stopped answering")]
        lsps = []
        for node in nodes:
            try:
                lsps.append(node.daemons.lsps())
            except OSError as error:
                return [Problem(f"isisd on {node.name} stopped answering: {error}")]
        routes = next_hops(nodes)
        quiet = quiet + 1 if (lsps, routes) == before else 0
        before = lsps, routes
        on_plan = all(routes.get(key, set()) == ports for key, ports in planned.items())
        if quiet >= (_QUIET_POLLS if on_plan else _QUIET_POLLS_OFF_PLAN):
            return []
        time.sleep(_POLL_SECONDS)
    fix = "raise --timeout, or look for two routers with one NET"
    return [Problem(f"IS-IS did not settle within {timeout:g} s", fix)]
