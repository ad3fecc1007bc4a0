"""Chooses what the lab's eBGP customers announce. The inventory lists none of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network
from itertools import combinations, product

from tegen.lab.customers import ANYWHERE, Announced, own_addresses
from tegen.lab.routing import Origins, Routing
from tegen.model.errors import InputError, Problem
from tegen.model.flowhash import FlowHash
from tegen.model.network import CustomerPrefix
from tegen.model.plan import Plan

_SPACE = ("198.18.0.0/15", "128.0.0.0/2", "64.0.0.0/2")


@dataclass(frozen=True, slots=True)
class Peering:
    """The /31 between an edge router's port and its customer."""

    port: str
    address: IPv4Address
    customer: IPv4Address


class Announcements:
    """A prefix for each edge router, and at two of them a `shared` one and the default route.

    The `preferred` of the two is the exit of most routers. The other also announces half of the
    shared prefix, and half of a prefix that the inventory lists elsewhere.
    """

    def __init__(self, plan: Plan) -> None:
        self._network = network = plan.network
        self._listed = {IPv4Network(p.prefix) for r in network.routers for p in r.prefixes}
        ports = {r.name: r.edge_interfaces[0].name for r in network.routers if r.edge_interfaces}
        if len(ports) < 2:
            raise InputError(Problem("there is nothing to send", "give two routers edge ports"))
        # Each half must have hosts for every value of the hashed bits, if that leaves room for all.
        blocks = self._free_blocks(
            max(10, min(24, 30 - FlowHash.of(plan.settings).mask.bit_length()))
        )
        links = next(blocks).subnets(new_prefix=31)
        self.peerings = {name: Peering(port, *next(links)) for name, port in ports.items()}
        self.own = {name: next(blocks) for name in ports}
        self.shared = next(blocks)
        self.preferred, other = _most_contested(plan, list(ports))
        self.routes = [
            *self.own.items(),
            *((name, p) for p in (self.shared, ANYWHERE) for name in (self.preferred, other)),
            (other, _upper_half(self.shared)),
            *((other, half) for half in self._listed_halves(other)[:1]),
        ]
        self.routes = [(name, prefix) for name, prefix in self.routes if prefix not in self._listed]

    def current(self) -> Announced:
        return [
            (
                name,
                CustomerPrefix(
                    str(prefix), self.peerings[name].port, str(self.peerings[name].customer)
                ),
            )
            for name, prefix in self.routes
        ]

    def _free_blocks(self, length: int) -> Iterator[IPv4Network]:
        taken = [*(self._listed - {ANYWHERE}), *own_addresses(self._network), *self._next_hops()]
        for space in map(IPv4Network, _SPACE):
            for block in space.subnets(new_prefix=length) if space.prefixlen <= length else ():
                if not any(map(block.overlaps, taken)):
                    yield block
        message = "the inventory leaves no addresses for the lab's BGP customers"
        raise InputError(Problem(message, f"list fewer prefixes in {', '.join(_SPACE)}"))

    def _listed_halves(self, exit_router: str) -> list[IPv4Network]:
        taken = [*own_addresses(self._network), *self._next_hops()]
        halves = (
            _upper_half(IPv4Network(entry.prefix))
            for router in self._network.routers
            for entry in router.prefixes
            if router.name != exit_router and IPv4Network(entry.prefix).prefixlen in range(8, 29)
        )
        return [half for half in halves if not any(map(half.overlaps, taken))]

    def _next_hops(self) -> list[IPv4Network]:
        return [IPv4Network(p.via) for r in self._network.routers for p in r.prefixes if p.via]


def _upper_half(prefix: IPv4Network) -> IPv4Network:
    return list(prefix.subnets())[1]


def _most_contested(plan: Plan, routers: list[str]) -> list[str]:
    """Returns the two exits that the strata are likeliest to mix up, the more popular one first."""
    routing, arcs = Routing(plan), plan.network.arc_by_id

    def choice(router: str, pair: tuple[str, str], topology: int = routing.base) -> Origins:
        return routing.nearest(topology, router, Origins(pair))

    def temptations(pair: tuple[str, str]) -> tuple[int, int]:
        """Counts the paths that pass the other exit, and those that find it nearer."""
        passing = nearer = 0
        for router, stratum in product(routers, range(routing.base)):
            if chosen := choice(router, pair):
                path = routing.probabilities(stratum, router, chosen)
                passing += any(arcs[arc].source in pair for arc in path)
                nearer += choice(router, pair, stratum) != chosen
        return passing, nearer

    pair = max(combinations(routers, 2), key=temptations)
    return sorted(pair, key=lambda name: -sum(name in choice(each, pair) for each in routers))
