"""Keeps outsiders' packets from being unwrapped while edge ports, exits or classifiers change.

A classifier guards only the ports and exits of its own plan. So a spare set of guards, for those
of both plans, goes in before any other line and leaves after the last.
"""

from dataclasses import replace
from ipaddress import IPv4Address

from tegen.model.plan import Plan
from tegen.render.vrf_view import WrapperView
from tegen.rollout.change import Change
from tegen.rollout.mt.scripts import rendered
from tegen.rollout.mt.stage import wraps
from tegen.rollout.phase import Phase
from tegen.rollout.underlay_loads import steady_bound, steady_loads

_ADD = "add-guards", "Drop wrapped packets from outside, on every edge port of either build."
_REMOVE = "remove-guards", "Remove the spare guards, which nothing needs any more."


def guarded(change: Change, phases: list[Phase]) -> list[Phase]:
    """Returns the phases, between the two that add and remove the guards where any are needed."""
    if not wraps(change):
        return phases
    on, off = _scripts(change)
    checks = {p.name: p.checks_of(["guards"]) for p in change.platforms_of(change.routers)}

    def phase(plan: Plan | None, adds: bool) -> Phase:
        network = plan.network if plan and not adds else change.network
        loads = dict.fromkeys(change.network.arc_by_id, 0.0)
        loads |= steady_loads(plan, network, change.traffic)
        add, remove = (
            Phase(*words, scripts, checks, loads, steady_bound(plan, change, loads))
            for words, scripts in ((_ADD, on), (_REMOVE, off))
        )
        forth, back = (add, remove) if adds else (remove, add)
        return replace(forth, undo=back, before_underlay=adds, after_underlay=not adds)

    return [phase(change.old, True), *phases, phase(change.new, False)] if on else phases


def _scripts(change: Change) -> tuple[dict[str, str], dict[str, str]]:
    exits = _exits(change.old), _exits(change.new)
    both = exits[0] | exits[1]
    on: dict[str, str] = {}
    off: dict[str, str] = {}
    for router in change.routers:
        sides = (plan.network.router_by_name.get(router.name) for plan in change.plans)
        ports = [{port.name for port in side.edge_interfaces} if side else set() for side in sides]
        if any(ports) and (exits[0] != exits[1] or ports[0] != ports[-1]):
            wrapper = WrapperView(tuple(sorted(map(IPv4Address, both.values()))))
            context = {"exits": sorted(both, key=IPv4Address), "wrapper": wrapper}
            on |= rendered(change, router, "guards", context | {"ports": sorted(set.union(*ports))})
            off |= rendered(change, router, "guards", context | {"ports": ()})
    return on, off


def _exits(plan: Plan | None) -> dict[str, str]:
    """Returns each exit's spare address, by its loopback."""
    routers = plan.network.routers if plan else ()
    return {router.loopback: router.exit_address for router in routers if router.exit_address}
