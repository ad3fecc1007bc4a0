"""One router's edge interfaces, and the interface that leads to each customer prefix."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import chain

from netaddr import IPNetwork

from tegen.inventory.addresses import Claim
from tegen.inventory.fields import host_range
from tegen.inventory.routers import LIVE_NETWORK_FIX, RouterDraft
from tegen.inventory.schema import PrefixEntry
from tegen.model.bad_value import shown
from tegen.model.errors import suggest
from tegen.model.network import CustomerPrefix, EdgeInterface
from tegen.model.ordering import natural_key
from tegen.model.settings import Settings
from tegen.reading.findings import Place


class CustomerPorts:
    """A router's customer ports: the typed ones at first, and all after `resolve`."""

    def __init__(
        self, router: RouterDraft, underlay: bool, settings: Settings, holders: dict[int, str]
    ) -> None:
        """`holders` is shared by all routers, and names the one that has each edge address."""
        self._holders = holders
        self._deployed_hosts: list[int] = []
        self._router = router
        self._underlay = underlay
        # Topologies carry customer prefixes, whereas tunnels end at a loopback.
        self._routes_prefixes = not settings.by_paths
        self._lists_all = self._routes_prefixes and not settings.steers_bgp
        self._identity = router.interfaces.identity
        self._addresses: dict[str, IPNetwork | None] = {}
        self._subnets: list[tuple[int, int, str]] = []  # first, last, interface; in order
        self._routes: dict[IPNetwork, CustomerPrefix] = {}
        old = router.old
        self._old_ports = {self._identity(p.name) for p in (old.edge_interfaces if old else ())}
        # The interface that each connected prefix is deployed on.
        self._deployed_on = {
            IPNetwork(p.prefix): p.interface for p in (old.prefixes if old else ()) if not p.via
        }
        self._entries = list(router.place["prefixes"].each(router.entry.prefixes))
        self.claims = [self._claim(e.prefix, place) for e, place in self._entries]
        # Prefixes whose interface is unknown, where the configs can do without it.
        self.unplaced: list[str] = []
        for port, place in router.place["edge_interfaces"].each(router.entry.edge_interfaces):
            router.interfaces.claim(port.name, place)
            self._addresses[port.name] = None
            if port.address is not None:
                self.claims.append(self._claim(port.address, place["address"]))
                self._set_address(port.name, port.address, place["address"])

    @property
    def interfaces(self) -> tuple[EdgeInterface, ...]:
        addresses = {name: str(a) for name, a in self._addresses.items() if a is not None}
        return tuple(
            EdgeInterface(name, addresses.get(name)) for name in self._in_order(self._addresses)
        )

    @property
    def prefixes(self) -> tuple[CustomerPrefix, ...]:
        return tuple(self._routes[prefix] for prefix in sorted(self._routes))

    @property
    def needs_prefix(self) -> bool:
        """Whether this edge router lacks the prefix that topologies need to reach it."""
        incomplete = (self._router.place[key] for key in ("role", "prefixes", "edge_interfaces"))
        bare = self._routes_prefixes and self._router.edge and not self.claims
        return bare and not any(place.incomplete for place in incomplete)

    def allocated_prefix(self, pools: Iterable[IPNetwork]) -> IPNetwork | None:
        """Returns the deployed /24 if tegen took it from one of `pools`."""
        if len(self._deployed_on) != 1:
            return None
        (prefix,) = self._deployed_on
        return prefix if prefix.prefixlen == 24 and any(prefix in p for p in pools) else None

    def resolve(self) -> None:
        self._check_role()
        self._check_repeats()
        if self._router.place["edge_interfaces"].incomplete:
            return
        # Prefixes that name their interface choose first; next hops need every subnet in place.
        for entry, place in sorted(self._entries, key=lambda pair: self._port_priority(pair[0])):
            if not place.incomplete:
                self._resolve_prefix(entry, place)

    def hold_deployed_addresses(self) -> None:
        """Keeps the router's address on each connected prefix, whichever other routers list it."""
        listed = {entry.prefix for entry, _ in self._entries if entry.via is None}
        for port in self._router.old.edge_interfaces if self._router.old else ():
            if port.address and (address := IPNetwork(port.address)).cidr in listed:
                self._holders.setdefault(int(address.ip), self._router.name)
                self._deployed_hosts.append(int(address.ip))

    def connect(self, prefix: IPNetwork, place: Place, name: str | None = None) -> None:
        """Gives an address in `prefix` to `name`, or else to a free or new interface."""
        address = IPNetwork((self._host_in(host_range(prefix)), prefix.prefixlen), version=4)
        self._set_address(name or self._port_for(prefix), address, place)

    def _host_in(self, hosts: range) -> int:
        """Returns the first address. On a shared subnet, later routers count down from the last."""
        own, holders = self._router.name, self._holders
        kept = (host for host in self._deployed_hosts if host in hosts)
        choices = chain(kept, hosts[:1], reversed(hosts))
        return next((host for host in choices if holders.get(host, own) == own), hosts[0])

    def _in_order(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=lambda name: natural_key(self._identity(name)[:256]))

    def _find(self, name: str, among: Iterable[str]) -> str | None:
        """Returns the spelling that the interface has in `among`."""
        return next((n for n in among if self._identity(n) == self._identity(name)), None)

    def _port_for(self, prefix: IPNetwork) -> str:
        free = self._in_order(name for name, address in self._addresses.items() if address is None)
        was, names = self._deployed_on.get(prefix, ""), self._router.interfaces
        if same := self._find(was, free):
            return same
        if names.can_keep(was) and was not in self._addresses:
            # It moves only to a port that has been typed since, and that nothing else needs.
            return next((name for name in free if self._identity(name) not in self._old_ports), was)
        return free[0] if free else names.allocate("edge")

    def _port_priority(self, entry: PrefixEntry) -> tuple[bool, bool, int, IPNetwork]:
        """Orders prefixes so that one deployed on a typed port has the first choice."""
        was = self._deployed_on.get(entry.prefix, "")
        on_typed_port = was and self._find(was, self._addresses)
        need = 0 if on_typed_port else 2 if self._router.interfaces.can_keep(was) else 1
        return entry.via is not None, entry.interface is None, need, entry.prefix

    def _claim(self, block: IPNetwork, place: Place) -> Claim:
        return Claim(block, place, f"customers of {self._router.name}", self._router.name)

    def _set_address(self, name: str, address: IPNetwork, place: Place) -> None:
        at = bisect_left(self._subnets, (address.first,))
        for first, last, other in self._subnets[max(at - 1, 0) : at + 1]:
            if (
                first <= address.last
                and address.first <= last
                and (taken := self._addresses[other])
            ):
                message = f"{address.cidr} overlaps {taken.cidr}, the subnet of {other}"
                place.error(message, "give each interface its own subnet; a routed prefix has via")
        holder = self._holders.setdefault(int(address.ip), self._router.name)
        if holder != self._router.name and not self._lists_all:
            place.error(f"{address.ip} is also an address of {holder}", "give each its own")
        self._subnets.insert(at, (address.first, address.last, name))
        self._addresses[name] = address
        self._routes[address.cidr] = CustomerPrefix(str(address.cidr), name)

    def _check_role(self) -> None:
        router = self._router
        for key in ("edge_interfaces", "prefixes"):
            if not router.edge and getattr(router.entry, key):
                fix = "remove them, or make it role: edge"
                router.place[key].error("a transit router has no customers", fix)
        required = self._routes_prefixes and router.edge and not self._underlay
        if not required or router.place["role"].refused:
            return
        fix = "list them, or make it role: transit; mt mode needs them on a live network"
        if not self._addresses:
            router.place["edge_interfaces"].missing(fix)
        if self.needs_prefix and self._lists_all:
            router.place["prefixes"].missing(fix)

    def _check_repeats(self) -> None:
        first: dict[IPNetwork, tuple[PrefixEntry, Place]] = {}
        for entry, place in self._entries:
            earlier = first.setdefault(entry.prefix, (entry, place))[1]
            if earlier is not place:
                place.error(f"{entry.prefix} is also listed on line {earlier.line}", "keep one")
        self._entries = list(first.values())

    def _resolve_prefix(self, entry: PrefixEntry, place: Place) -> None:
        name = None
        if entry.interface is not None:
            name = self._find(entry.interface, self._addresses)
            if name is None:
                message = f"{shown(entry.interface)} is not one of the router's edge_interfaces"
                fix = (
                    suggest(entry.interface, self._addresses)
                    if self._addresses
                    else "list it there"
                )
                place["interface"].error(message, fix)
                return
        if known := self._routes.get(entry.prefix):
            if entry.via is not None or name not in (None, known.interface):
                message = f"{entry.prefix} is the subnet of {known.interface}"
                place.error(message, "remove this entry: that subnet counts already")
        elif entry.via is not None:
            self._resolve_routed(entry, name, place)
        else:
            self._resolve_connected(entry, name, place)

    def _resolve_connected(self, entry: PrefixEntry, name: str | None, place: Place) -> None:
        fix = "add via, the next hop that leads to it"
        if name and (address := self._addresses[name]) is not None:
            place.error(f"{entry.prefix} is not the subnet of {name}, {address.cidr}", fix)
        elif not self._underlay:
            self._route_on_live_interface(entry, name, place)
        elif entry.prefix.prefixlen == 32:
            place.error(f"{entry.prefix} is too small to be an interface's subnet", fix)
        else:
            self.connect(entry.prefix, place, name)

    def _resolve_routed(self, entry: PrefixEntry, name: str | None, place: Place) -> None:
        via = int(entry.via or 0)
        subnets = {n: a for n, a in self._addresses.items() if a is not None}
        holder = next((n for n, address in subnets.items() if via in host_range(address)), None)
        candidates = [name] if name else self._addresses
        if holder and via == subnets[holder].value:
            message = f"{entry.via} is the router's own address on {holder}"
            place["via"].error(message, "name the customer's end of that subnet")
        elif holder and holder in candidates:
            self._add_route(entry, holder)
        elif self._underlay or holder or (candidates and all(n in subnets for n in candidates)):
            message = f"{entry.via} is not on the subnet of {name or 'any edge interface'}"
            place["via"].error(message, "correct it, or give the interface an address beside it")
        else:
            self._route_on_live_interface(entry, name, place)

    def _route_on_live_interface(self, entry: PrefixEntry, name: str | None, place: Place) -> None:
        if name is None and list(self._addresses.values()) == [None]:
            (name,) = self._addresses
        if name is not None:
            self._add_route(entry, name)
        elif not self._lists_all:
            self.unplaced.append(str(entry.prefix))
        elif self._addresses:
            message = f"nothing says which edge interface leads to {entry.prefix}"
            place["interface"].error(message, LIVE_NETWORK_FIX)

    def _add_route(self, entry: PrefixEntry, name: str) -> None:
        via = None if entry.via is None else str(entry.via)
        self._routes[entry.prefix] = CustomerPrefix(str(entry.prefix), name, via)
