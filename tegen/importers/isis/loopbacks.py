"""Which address is a router's loopback: the one that tunnels must be sent to."""

from collections.abc import Mapping
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network

from tegen.importers.isis.database import System


@dataclass(frozen=True, slots=True)
class Loopback:
    """`others` are the router's other candidates. `advertised` holds if it has a /32 route."""

    address: IPv4Address | None
    others: list[IPv4Address]
    advertised: bool = True


def find_loopback(system: System, advertisers: Mapping[IPv4Network, int]) -> Loopback:
    """Takes the TE router id; else the one id, address or route that is a /32 of its own."""
    hosts = [prefix.network_address for prefix in system.prefixes if prefix.prefixlen == 32]
    hosts = [host for host in hosts if not host.is_loopback]  # Junos may advertise 127.0.0.1
    own = [host for host in hosts if advertisers[IPv4Network(host)] == 1]
    held = [host for host in hosts if host in system.addresses]
    if system.router_id:
        advertised = system.router_id in hosts
        others = held if advertised else held or own
        return Loopback(system.router_id, [x for x in others if x != system.router_id], advertised)
    if system.capability_id in hosts:
        return Loopback(system.capability_id, [x for x in held if x != system.capability_id])
    candidates = [host for host in held if host in own] or held or own
    if len(candidates) == 1:
        return Loopback(candidates[0], [])
    return Loopback(None, candidates or sorted(system.addresses))
