"""Keeps loads within the operator's limits, by routing on links that are only that large."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from tegen.engine import Floats, Instance, find_joint_optimum, find_optimum
from tegen.model.inventory import Inventory
from tegen.model.network import Arc, Network
from tegen.model.plan import FULL
from tegen.model.settings import ObjectiveName, Settings
from tegen.planning.arrays import Indexed
from tegen.planning.task import RoutingTask

Routes = TypeVar("Routes")

# These objectives ignore how full a link is. Each gives way to the one that prefers the same
# paths on idle links.
_WITH_A_WALL: dict[ObjectiveName, ObjectiveName] = {
    "minhop": "nonlinearfortz",
    "invcap": "wmeandelay",
}
# Where the limits cannot be kept, a lower peak is worth other routes only if it is this much lower.
_WORTHWHILE = 0.99


def within_limits(
    task: RoutingTask,
    choose: Callable[[RoutingTask], Routes],
    load_of: Callable[[Instance, Routes], Floats],
) -> Routes:
    """Returns the usual choice, unless it passes a limit and another choice does better."""
    routes, now = choose(task), task.inventory
    if all(ceiling(now, arc) == 1 for arc in now.network.arcs):
        return routes
    smaller = _shrunk(now.network, now)
    instances = [Indexed(smaller, each).instance for each in now.matrices.values() or [now.traffic]]

    def peak(routes: Routes, capacity: Floats = instances[0].capacity) -> float:
        return max(float((load_of(each, routes) / capacity).max()) for each in instances)

    if (usual := peak(routes)) <= FULL:
        return routes
    other, whole = (
        choose(_on_smaller_links(task, smaller, instances)),
        task.indexed.instance.capacity,
    )
    # Where limits differ from link to link, coming near one must not overload another link.
    harmless = (
        peak(other, whole)
        <= max(peak(routes, whole), now.policy.aim("max_utilisation") or 1) * FULL
    )
    return other if harmless and peak(other) <= max(FULL, usual * _WORTHWHILE) else routes


def ceiling(inventory: Inventory, arc: Arc) -> float:
    """Returns the share of an arc that may be used with every link up."""
    settings, policy, network = inventory.settings, inventory.policy, inventory.network
    limits = [1.0]
    if settings.by_paths:
        # LSPs may reserve what foreign ones leave, whatever those really carry.
        unused = network.foreign_reservations[arc.id] - network.foreign_loads.get(arc.id, 0.0)
        limits.append(settings.reservable - unused / arc.capacity_bps)
    if settings.method != "paper":
        limits.append(policy.aim("max_utilisation") or 1.0)
        # Losing a member moves no route, so what is left of the bundle must carry all its load.
        after_failure = policy.aim("max_failure_utilisation") or float(inventory.spare_member)
        limits.append(after_failure * arc.link.after_member_loss if after_failure else 1.0)
    return min(limits)


def _on_smaller_links(task: RoutingTask, network: Network, each: list[Instance]) -> RoutingTask:
    now = task.inventory
    settings = _with_a_wall(now.settings)
    previous = now.previous and replace(
        now.previous,
        network=_shrunk(now.previous.network, now),
        settings=_with_a_wall(now.previous.settings),
    )
    indexed = Indexed(network, task.indexed.traffic)
    goal = settings.objective, indexed.pairs(settings), task.progress
    if now.matrices:
        optimum = find_joint_optimum(indexed.instance, [one.demand for one in each], *goal)
    else:
        optimum = find_optimum(indexed.instance, *goal)
    # As a policy, the limits also move deployed routes that nothing else would.
    fits = optimum.cost.peak((optimum.least_peak or optimum).flow.load) <= 1
    policy = replace(now.policy.in_force(), max_utilisation=1.0 if fits else None, max_gap=None)
    smaller = replace(now, network=network, settings=settings, previous=previous, policy=policy)
    capacity = task.indexed.instance.capacity
    return replace(task, inventory=smaller, indexed=indexed, optimum=optimum, capacity=capacity)


def _with_a_wall(settings: Settings) -> Settings:
    return replace(settings, objective=_WITH_A_WALL.get(settings.objective, settings.objective))


def _shrunk(network: Network, limits: Inventory) -> Network:
    ends = [
        replace(arc.near, capacity_bps=max(1, round(arc.capacity_bps * ceiling(limits, arc))))
        for arc in network.arcs
    ]
    both = zip(network.links, ends[::2], ends[1::2], strict=True)
    links = (replace(link, a=a, b=b) for link, a, b in both)
    return replace(network, links=tuple(links))
