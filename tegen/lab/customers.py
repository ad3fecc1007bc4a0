"""Addresses for the hosts behind the edge ports, chosen to reach every hash bucket."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from ipaddress import IPv4Address, IPv4Interface, IPv4Network

from tegen.lab.routing import Origins, Routing
from tegen.model.flowhash import FlowHash
from tegen.model.network import CustomerPrefix, Network, Router
from tegen.model.plan import Plan

_UNROUTABLE = ("0.0.0.0/8", "127.0.0.0/8", "169.254.0.0/16", "224.0.0.0/3")
ANYWHERE = IPv4Network("0.0.0.0/0")
_SPARE = IPv4Network("100.64.0.0/10")

# Routers, each with a prefix that it learns from a customer.
Announced = Sequence[tuple[str, CustomerPrefix]]


@dataclass(frozen=True, slots=True)
class Endpoint:
    """A host behind an edge port. `bits` are those of `address` that the hash reads."""

    port: str
    address: IPv4Address
    bits: int
    routed: bool = False  # beyond a next hop


def own_addresses(network: Network) -> list[IPv4Network]:
    """Returns what no customer may use: the routers' addresses, and those that are not routed."""
    ports = [port for router in network.routers for port in router.edge_interfaces]
    return [
        *map(IPv4Network, _UNROUTABLE),
        *(IPv4Network(router.loopback) for router in network.routers),
        *(IPv4Network(router.exit_address) for router in network.routers if router.exit_address),
        *(IPv4Interface((k.a.address, k.prefix_length)).network for k in network.links),
        *(IPv4Network(IPv4Interface(port.address).ip) for port in ports if port.address),
    ]


class Customers:
    """The prefixes that the inventory lists, and those that are `announced` by BGP."""

    def __init__(self, plan: Plan, announced: Announced = ()) -> None:
        self._network = network = plan.network
        self._hash = FlowHash.of(plan.settings)
        self.entries = [*((r.name, p) for r in network.routers for p in r.prefixes), *announced]
        origins = defaultdict(set)
        for router, entry in self.entries:
            origins[IPv4Network(entry.prefix)].add(router)
        longest_first = sorted(origins, key=lambda prefix: (-prefix.prefixlen, prefix))
        self.origins = {prefix: Origins(origins[prefix]) for prefix in longest_first}
        self.by_bgp = {IPv4Network(entry.prefix) for _, entry in announced}
        # Beside BGP, a listed prefix with two homes stays in the base topology.
        shared = {prefix for prefix, homes in origins.items() if len(homes) > 1}
        self.unsteered = shared - self.by_bgp if plan.settings.steers_bgp else set()
        self._reserved = own_addresses(network)

    @cached_property
    def targets(self) -> dict[str, list[Endpoint]]:
        """Each router's hosts: one in each prefix for every value of the hashed bits."""
        found: dict[str, list[Endpoint]] = {r.name: [] for r in self._network.edge_routers}
        for router, entry in self.entries:
            found[router] += self._hosts_of(entry)
        return found

    def route(self, routing: Routing, ingress: str, address: IPv4Address) -> tuple[Origins, bool]:
        """Returns the exits of the longest prefix that `ingress` reaches, and if it is steered."""
        for prefix, origins in self.origins.items():
            if address in prefix and ingress in routing.distances(routing.base, origins):
                if prefix in self.by_bgp:
                    return routing.nearest(routing.base, ingress, origins), True
                return origins, prefix not in self.unsteered
        return Origins(), True

    def sources(self, router: Router) -> list[Endpoint]:
        """Returns a source on each edge port for every value of the hashed bits."""
        found = []
        for port in router.edge_interfaces:
            own = {e.bits: e.address for e in self.targets[router.name] if e.port == port.name}
            for bits in self._values():
                if address := own.get(bits) or self._spare_source(bits):
                    found.append(Endpoint(port.name, address, bits))
        return found

    def _values(self) -> range:
        return range(0, self._hash.mask + 1, 1 << self._hash.offset)

    def _hosts_of(self, entry: CustomerPrefix) -> Iterator[Endpoint]:
        prefix = IPv4Network(entry.prefix)
        inner = [other for other in self.origins if other != prefix and other.subnet_of(prefix)]
        for bits in self._values():
            if address := next(self._free(prefix, bits, inner), None):
                yield Endpoint(entry.interface, address, bits, entry.via is not None)

    def _spare_source(self, bits: int) -> IPv4Address | None:
        free = (a for block in (_SPARE, ANYWHERE) for a in self._free(block, bits, []))
        return next(free, None)

    def _free(
        self, prefix: IPv4Network, bits: int, avoid: list[IPv4Network]
    ) -> Iterator[IPv4Address]:
        """Yields the host addresses of `prefix` that have these hashed bits, lowest first."""
        margin = 1 if prefix.prefixlen < 31 else 0
        value, last = int(prefix[0]) + margin, int(prefix[-1]) - margin
        mask = self._hash.mask
        period = 1 << mask.bit_length()
        while value <= last:
            if value & mask != bits:
                value += (bits - value) % period
                continue
            address = IPv4Address(value)
            if block := next((b for b in self._reserved + avoid if address in b), None):
                value = int(block[-1])
            else:
                yield address
            value += 1
