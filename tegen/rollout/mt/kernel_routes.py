"""Customer routes in Linux tables, which hold one route for a prefix."""

from dataclasses import dataclass
from ipaddress import IPv4Network

from tegen.render.mt_view import PrefixView
from tegen.rollout.mt.views import RouterState

Route = tuple[PrefixView, int]  # and its table. A prefix with no interface is a hole.
_Routes = dict[tuple[IPv4Network, int], Route]


@dataclass(frozen=True, slots=True)
class RouteChanges:
    """Routes to replace and to delete. A prefix that moves is replaced, never deleted."""

    replaced: tuple[Route, ...]
    deleted: tuple[Route, ...]


def route_changes(before: RouterState, after: RouterState, *, holes: bool) -> RouteChanges:
    """Returns the changes that make or fill a hole, or else all the others."""
    was, now = _routes(before), _routes(after)
    hollow = {key for key, (prefix, _) in (*was.items(), *now.items()) if not prefix.interface}
    was, now = ({k: r for k, r in side.items() if (k in hollow) == holes} for side in (was, now))
    return RouteChanges(
        replaced=tuple(route for key, route in now.items() if was.get(key) != route),
        deleted=tuple(route for key, route in was.items() if key not in now),
    )


def _routes(state: RouterState) -> _Routes:
    prefixes = [prefix for prefix in state.mt.prefixes if prefix.steered]
    prefixes += (PrefixView(hole, "", None) for hole in (state.bgp.holes if state.bgp else ()))
    tables = (topology.topology_id for topology in state.mt.topologies)
    return {(prefix.network, table): (prefix, table) for table in tables for prefix in prefixes}
