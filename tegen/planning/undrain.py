"""Remembers the routes that a drain displaced, so that undraining returns to them."""

from collections.abc import Iterable
from dataclasses import replace

from tegen.model.inventory import Inventory
from tegen.model.network import Network
from tegen.model.plan import BeforeDrain, Lsp, Plan, Stratum, by_pair
from tegen.planning.loads import plan_loads
from tegen.planning.replan import capacities, same_route_settings, same_traffic


def starting_point(previous: Plan, now: Inventory) -> Plan:
    """Returns the plan from before the drains if one of them ends, or else the deployed one."""
    earlier = _before_drains(previous, now)
    ended = _drained(previous.network) - _drained(now.network)
    return earlier if earlier and ended else previous


def displaced(previous: Plan, now: Inventory, plan: Plan) -> BeforeDrain | None:
    """Returns what `plan` must remember. It forgets once anything but drains has changed."""
    earlier = _before_drains(previous, now)
    if earlier is None or _drained(earlier.network) == _drained(now.network):
        return None
    if [each.share for each in earlier.strata] != [each.share for each in plan.strata]:
        return None
    was, routes = by_pair(earlier.lsps), by_pair(plan.lsps)
    moved = {pair for pair in was if _paths(was[pair]) != _paths(routes[pair])}
    return BeforeDrain(
        tuple(sorted(_drained(earlier.network))),
        tuple(lsp for lsp in earlier.lsps if (lsp.source, lsp.target) in moved),
        tuple(
            {arc: metric for arc, metric in old.metrics.items() if new.metrics[arc] != metric}
            for old, new in zip(earlier.strata, plan.strata, strict=True)
        ),
    )


def _before_drains(previous: Plan, now: Inventory) -> Plan | None:
    """Returns the plan that `now` differs from by further drains alone, if there is one."""
    memory = previous.before_drain
    drained = set(memory.drained) if memory else _drained(previous.network)
    networks = [_with_drains(each.network, drained) for each in (previous, now)]
    if not (
        drained <= _drained(now.network)
        and previous.settings.mode == now.settings.mode
        and same_route_settings(previous.settings, now.settings)
        and same_traffic(previous, now)
        and _shape(networks[0]) == _shape(networks[1])
    ):
        return None
    if memory is None:
        return previous
    pairs = by_pair(previous.lsps) | by_pair(memory.lsps)
    strata = zip(previous.strata, memory.metrics, strict=True)
    earlier = replace(
        previous,
        network=networks[0],
        lsps=tuple(lsp for lsps in pairs.values() for lsp in lsps),
        strata=tuple(Stratum(each.share, each.metrics | metrics) for each, metrics in strata),
    )
    return replace(earlier, loads=plan_loads(earlier, earlier.traffic))


def _drained(network: Network) -> set[str]:
    routers = {router.name for router in network.routers if router.drained}
    return routers | {link.id for link in network.links if link.drained}


def _with_drains(network: Network, drained: set[str]) -> Network:
    return replace(
        network,
        routers=tuple(replace(r, drained=r.name in drained) for r in network.routers),
        links=tuple(replace(link, drained=link.id in drained) for link in network.links),
    )


def _shape(network: Network) -> object:
    mesh = [router.edge for router in network.routers], network.untunnelled
    return capacities(network), list(network.arc_by_id), mesh


def _paths(lsps: Iterable[Lsp]) -> list[tuple[object, ...]]:
    return sorted((lsp.arcs, lsp.weight, lsp.secondary) for lsp in lsps)
