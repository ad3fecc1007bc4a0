"""How one router classifies and routes, in no vendor's words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv4Interface, IPv4Network
from typing import Generic, TypeVar

from tegen.model.settings import Settings
from tegen.verify.mt.packets import Packets, PacketSet
from tegen.verify.mt.sessions import Bgp
from tegen.verify.readback import At, RouterConfig, is_on, parse_prefix

T = TypeVar("T")

BASE = "base"
# No platform allows a space in a topology's name.
DISCARD = "the discard action"


@dataclass(frozen=True, slots=True)
class Rule(Generic[T]):
    """A classifier's rule. `dscps` is None if it ignores the DSCP."""

    packets: PacketSet
    outcome: T
    line: int | None = field(compare=False)
    dscps: frozenset[int] | None = None


@dataclass(frozen=True, slots=True)
class Ingress:
    """What a port does to a packet: it may set the DSCP, then it selects a table.

    The first rule that matches decides. With none, the DSCP stays and the table is base.
    """

    selection: tuple[Rule[str], ...] = ()
    marking: tuple[Rule[int | None], ...] = ()
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Member:
    """A link's end in a topology. Two ends are adjacent if their `tag`s and subnets agree."""

    device: str  # the key of its Ingress
    tag: At[str]
    metric: At[int]
    address: IPv4Interface | None
    fault: At[str] | None = None


@dataclass(frozen=True, slots=True)
class Route:
    """A connected or static route. `port` is empty for one that discards."""

    port: str
    via: str | None
    advertised: bool
    line: int | None


@dataclass(slots=True)
class Table:
    """A topology and its routes. `members` are by interface key."""

    line: int | None
    ecmp: int
    fallback: str | None = None  # the table that takes a miss
    on_base_adjacencies: bool = False
    members: dict[str, Member] = field(default_factory=dict)
    routes: dict[IPv4Network, Route] = field(default_factory=dict)
    # Prefixes that it passes on to `fallback` although it has a shorter match, with their lines.
    holes: dict[IPv4Network, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Static:
    table: str
    prefix: IPv4Network
    port: str | None
    via: str | None
    line: int


@dataclass(frozen=True, slots=True, kw_only=True)
class MtDialect:
    """A platform's reader, and the ways in which its classifiers are meant to differ."""

    read: Callable[["MtRouter", Mapping[str, str]], None]  # takes the text by file name
    # Each stratum arrives on a device of its own, so a link's port carries only base.
    device_per_stratum: bool = False
    # If not, an edge port's address is hashed with its subnet, and delivered all the same.
    edge_addresses_in_base: bool = False
    # It hashes undeclared destinations too, and relies on the fall back to base.
    hashes_undeclared: bool = False
    # It wraps packets to their BGP exit: edge ports drop those for the exits' spare addresses,
    # and holes, not the classifier, keep edge addresses in base.
    wraps: bool = False
    # Where it steers BGP routes, it steers no listed prefix.
    marked_only: bool = False


class MtRouter:
    """A router's tables and classifiers. Where the text has no underlay, the plan supplies it."""

    def __init__(
        self, config: RouterConfig, dialect: MtDialect, packets: Packets, settings: Settings
    ) -> None:
        network, self.dialect, self.settings = config.network, dialect, settings
        self.config, self.packets, self.planned = config, packets, config.router
        self.has_underlay = network.underlay and bool(config.file)
        self.tables: dict[str, Table] = {}
        self.ingress: dict[str, Ingress] = {}
        self.keychains: dict[str, At[str]] = {}  # by port in the topologies' own IGP
        # What the text lacks of the lines that came with plan format 2, by their template.
        self.lacks: dict[str, str] = {}
        # By an exit's loopback: whether BGP routes with that next hop follow the topologies.
        self.exits: dict[str, At[bool]] = {}
        self.bgp = Bgp()  # read only where its routes are steered
        self.forwards: At[bool] | None = None
        self.arcs = {config.key(a.near.interface): a for a in network.arcs_from[self.planned.name]}
        self.edges = {config.key(port.name): port for port in self.planned.edge_interfaces}
        self.loopback = config.key(self.planned.loopback_interface)

    @property
    def ports(self) -> list[str]:
        """The keys of the links and edge ports, where packets come in."""
        return [*self.arcs, *self.edges]

    def steers(self, prefix: str) -> bool:
        """Whether a listed prefix belongs in the topologies."""
        none = self.settings.steers_bgp and self.dialect.marked_only
        return not none and prefix not in self.config.network.multihomed

    def name_of(self, key: str) -> str:
        if key in self.arcs:
            return self.arcs[key].near.interface
        return self.edges[key].name if key in self.edges else key

    def line_of(self, key: str) -> int | None:
        port = self.config.interfaces.get(key)
        return port.line if port else None

    def is_up(self, key: str) -> bool:
        port = self.config.interfaces.get(key)
        return not self.has_underlay if port is None else port.up is None or port.up.value

    def addresses(self, key: str) -> list[IPv4Interface]:
        port = self.config.interfaces.get(key)
        if self.has_underlay or (port and port.addresses):
            return list(port.addresses) if port else []
        if arc := self.arcs.get(key):
            return [IPv4Interface(f"{arc.near.address}/{arc.link.prefix_length}")]
        if key == self.loopback:
            return [IPv4Interface(self.planned.loopback)]
        edge = self.edges.get(key)
        return [IPv4Interface(edge.address)] if edge and edge.address else []

    def address(self, key: str) -> IPv4Interface | None:
        return next(iter(self.addresses(key)), None)

    def connect(self, table: Table, key: str, advertised: bool) -> None:
        """Puts the port's subnets into the table."""
        subnets = [address.network for address in self.addresses(key)]
        if not (subnets or self.has_underlay):
            own = (p for p in self.planned.prefixes if self.config.key(p.interface) == key)
            subnets = [parse_prefix(prefix.prefix) for prefix in own if not prefix.via]
        if self.is_up(key):
            table.routes |= dict.fromkeys(subnets, Route(key, None, advertised, self.line_of(key)))

    def exit_port(self, static: Static) -> str | None:
        """Returns the port of a static route, or None while the route is inactive."""
        if static.via is None:
            return static.port if not static.port or self.is_up(static.port) else None
        for key in [static.port] if static.port else self.ports:
            addresses = self.addresses(key)
            near = any(IPv4Address(static.via) in address.network for address in addresses)
            if self.is_up(key) and (near or (not addresses and self._planned_via(key, static))):
                return key
        return None

    def _planned_via(self, key: str, static: Static) -> bool:
        ways = {(self.config.key(each.interface), each.via) for each in self.planned.prefixes}
        return not self.has_underlay and (key, static.via) in ways

    def add_static(self, table: Table, static: Static, advertised: bool) -> None:
        if (port := self.exit_port(static)) is not None:
            table.routes.setdefault(static.prefix, Route(port, static.via, advertised, static.line))

    def base_table(self, ecmp: int) -> Table:
        """Makes the table of base IS-IS and connected routes. Readers add the static ones."""
        config = self.config
        table = Table(config.isis.line, ecmp, on_base_adjacencies=True)
        for key in self.arcs:
            metric = self.base_metric(key)
            table.members[key] = Member(key, At("IS-IS", metric.line), metric, self.address(key))
        for key in (self.loopback, *self.edges):
            self.connect(table, key, not self.has_underlay or self.in_base_isis(key))
        for each in () if self.has_underlay else self.planned.prefixes:
            if self.is_up(key := config.key(each.interface)):
                table.routes[parse_prefix(each.prefix)] = Route(key, each.via, True, None)
        return table

    def in_base_isis(self, key: str) -> bool:
        port = self.config.interfaces.get(key)
        return port is not None and is_on(port.isis)

    def base_metric(self, key: str) -> At[int]:
        port, planned = self.config.interfaces.get(key), self.arcs[key].base_metric
        if port is None:
            return At(planned, 0)
        stated = self.has_underlay or (port.addresses and is_on(port.isis))
        default = self.config.isis.default_metric if stated else None
        return port.metric or At(default or planned, port.line)


def topology_name(stratum: int) -> str:
    return f"s{stratum + 1}"
