"""Changes that no order of commands makes safe, whatever the mode."""

from collections.abc import Iterator
from ipaddress import IPv4Address, IPv4Interface, IPv4Network

from tegen.change.matching import recabled_links
from tegen.model.errors import PlanRejectedError
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.renaming import Renames
from tegen.platforms import Platforms
from tegen.render.filters import isis_system_id

_MOST_REASONS = 20
_ADVICE = (
    "If tegen chose these values, plan again with --from OLD/plan.json, which keeps them. "
    "If you did, the old and the new cannot be up together. A circuit that moves to free ports at "
    "both ends and to a free subnet is added before the old one is removed. Otherwise make two "
    "changes: remove the router, link or port while traffic has another way, then add it anew."
)
_ALL_MOVED = (
    "every link has other ports and addresses. If tegen chose them, plan again with "
    "--from OLD/plan.json, which keeps them. If you did, move the circuits in two changes."
)
_SWITCH = (
    "`underlay` is switched in the same change as names, links, metrics or customers, so it is "
    "unclear whose they are: switch it in a change of its own"
)


def refuse_renames(old: Plan, new: Plan, renames: Renames) -> None:
    """Raises PlanRejectedError where scripts could not tell two routers apart."""
    if renames and old.network.underlay != new.network.underlay:
        raise PlanRejectedError([_SWITCH])
    newcomers = new.network.router_by_name.keys() - renames.values()
    reasons = [
        f"{was} is renamed {now} while a new router takes its name: rename it first, in a change "
        "of its own, or plan again with --from OLD/plan.json if no rename is meant"
        for was, now in renames.items()
        if was in newcomers
    ]
    if reasons:
        raise PlanRejectedError(reasons)


def refuse_unsafe(old: Plan, new: Plan, platforms: Platforms) -> None:
    """Raises PlanRejectedError for an unsafe change. The plans must spell their ports alike."""
    before, after = old.network, new.network
    if len(recabled_links(before, after)) == len(before.links) > 1:
        raise PlanRejectedError([_ALL_MOVED])
    reasons = [*_changed(before, after, platforms), *_reused(before, after)]
    if len(reasons) > _MOST_REASONS:
        reasons[_MOST_REASONS:] = [f"and {len(reasons) - _MOST_REASONS} more of this kind"]
    if reasons:
        raise PlanRejectedError([*reasons, _ADVICE])
    if before.underlay != after.underlay and _underlay_content(before) != _underlay_content(after):
        raise PlanRejectedError([_SWITCH])


def _changed(before: Network, after: Network, platforms: Platforms) -> Iterator[str]:
    was = _fixed_values(before, platforms)
    for what, value in _fixed_values(after, platforms).items():
        if was.get(what, value) != value:
            yield f"{what} changes from {was[what]} to {value}, which would cut traffic"


def _fixed_values(network: Network, platforms: Platforms) -> dict[str, str]:
    """Returns the values that must not change while their owner exists."""
    values: dict[str, str] = {}
    for router in network.routers:
        own = {
            "platform": router.platform,
            "loopback": router.loopback,
            "loopback interface": router.loopback_interface,
            "NET": router.net.lower(),
            "IS-IS process": router.isis_process or platforms[router.platform].isis_process,
        }
        own |= {"exit address": router.exit_address} if router.exit_address else {}
        values |= {f"the {key} of {router.name}": value or "none" for key, value in own.items()}
    for arc in network.arcs:
        end = f"{arc.source} on link {arc.link.id}"
        values[f"the interface of {end}"] = arc.near.interface
        values[f"the address of {end}"] = f"{arc.near.address}/{arc.link.prefix_length}"
    return values | {f"the address of {port}": text for port, text in _edge_ports(network).items()}


def _edge_ports(network: Network) -> dict[str, str]:
    """Returns the addresses that tegen configures on edge ports."""
    return {
        f"edge port {port.name} of {router.name}": port.address
        for router in network.routers
        for port in router.edge_interfaces
        if port.address and network.underlay
    }


def _reused(before: Network, after: Network) -> Iterator[str]:
    """Yields what passes to another user. Additions come first, so both would have it at once."""
    users = _users(before)
    for what, user in _users(after).items():
        if users.get(what, user) != user:
            yield f"{what} passes from {users[what]} to {user}"
    old, new = _subnets(before), _subnets(after)
    gone = {user: subnet for user, subnet in old.items() if user not in new}
    for user, subnet in new.items():
        for other, freed in gone.items() if user not in old else ():
            if subnet.overlaps(freed):
                yield f"{user} takes {subnet} while {other} still has {freed}"


def _users(network: Network) -> dict[str, str]:
    users = {f"{a.near.interface} of {a.source}": f"link {a.link.id}" for a in network.arcs}
    for router in network.routers:
        users[f"system id {isis_system_id(router.net.lower())}"] = router.name
        if router.exit_address:
            users[f"exit number {int(IPv4Address(router.exit_address)) & 0xFFFF}"] = router.name
        users |= {f"{p.name} of {router.name}": "an edge port" for p in router.edge_interfaces}
    return users


def _subnets(network: Network) -> dict[str, IPv4Network]:
    texts = {f"the loopback of {router.name}": router.loopback for router in network.routers}
    texts |= {f"link {x.id}": f"{x.a.address}/{x.prefix_length}" for x in network.links}
    texts |= _edge_ports(network)
    return {user: IPv4Interface(text).network for user, text in texts.items()}


def _underlay_content(network: Network) -> tuple[object, ...]:
    ports = {(r.name, p) for r in network.routers for p in r.edge_interfaces if p.address}
    prefixes = {router.name: set(router.prefixes) for router in network.routers}
    return prefixes, {a.id: a.igp_cost for a in network.arcs}, ports
