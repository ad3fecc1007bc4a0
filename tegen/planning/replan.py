"""How an inventory differs from the deployed plan, as far as re-planning cares."""

from tegen.model.inventory import Inventory
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.settings import Settings


def can_keep_routes(previous: Plan, settings: Settings) -> bool:
    """Tells whether re-planning can start from the deployed routes, and not just keep names."""
    before = previous.settings
    if settings.method == "paper" or settings.mode != before.mode:
        return False
    same_strata = (settings.strata, settings.merge_lsps) == (before.strata, before.merge_lsps)
    return same_strata or (settings.by_paths and settings.merge_lsps)


def only_lost_links(before: Plan, now: Inventory) -> bool:
    """Tells whether nothing but lost links and new rules for pairs asks for other routes."""
    return (
        same_traffic(before, now)
        and same_route_settings(before.settings, now.settings)
        and set(before.network.pair_rules) <= set(now.network.pair_rules)
        and capacities(now.network) <= capacities(before.network)
    )


def same_traffic(before: Plan, now: Inventory) -> bool:
    deployed = {matrix.name: matrix.traffic for matrix in before.matrices} or before.traffic
    return (deployed, before.network.foreign) == (now.matrices or now.traffic, now.network.foreign)


def same_route_settings(before: Settings, now: Settings) -> bool:
    return _route_settings(before) == _route_settings(now)


def _route_settings(settings: Settings) -> tuple[object, ...]:
    """Returns the settings that ask for other routes when they change."""
    search = settings.method, settings.effort, settings.tolerance, settings.plan_for_failures
    return settings.objective, settings.strata, settings.hash_bits, settings.max_stretch, *search


def capacities(network: Network) -> set[tuple[str, int]]:
    """Returns what traffic may cross: each arc with its capacity, and each router."""
    arcs = {(arc.id, arc.capacity_bps) for arc in network.arcs if not arc.link.drained}
    return arcs | {(router.name, 0) for router in network.routers if router.carries_transit}
