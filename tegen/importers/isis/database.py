"""A link-state database as it is printed, free of any vendor's dialect."""

from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv4Network


@dataclass(eq=False)
class Adjacency:
    """A link to `neighbour`, a host name or system id. A `circuit` above 0 makes it a LAN."""

    neighbour: str
    circuit: int
    metric: int
    line: int
    local: IPv4Address | None = None
    remote: IPv4Address | None = None
    capacity_bps: int | None = None
    delay_us: int | None = None
    te_metric: int | None = None
    coloured: bool = False
    link_id: int | None = None
    groups: set[int] = field(default_factory=set)  # shared-risk groups


@dataclass(eq=False)
class Node:
    """A router or a pseudonode: the sum of its LSP's fragments."""

    wide: list[Adjacency] = field(default_factory=list)
    narrow: list[Adjacency] = field(default_factory=list)
    foreign: list[Adjacency] = field(default_factory=list)  # of other topologies
    risks: list[Adjacency] = field(default_factory=list)  # each names a link, and has its groups

    @property
    def adjacencies(self) -> list[Adjacency]:
        """The wide-metric adjacencies, or else the narrow: a router may send each as both."""
        return self.wide or self.narrow


@dataclass(eq=False)
class System:
    """A router, whose LSP ids start with `printed`. Node 0 is itself; the others are its LANs."""

    printed: str
    line: int
    hostname: str = ""
    system_id: str = ""
    area: str = ""
    overloaded: bool = False
    mentions_risks: bool = False
    router_id: IPv4Address | None = None  # for TE
    capability_id: IPv4Address | None = None
    addresses: set[IPv4Address] = field(default_factory=set)  # of its interfaces
    prefixes: dict[IPv4Network, int] = field(default_factory=dict)
    nodes: dict[int, Node] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.hostname or self.printed


@dataclass
class Database:
    """One level of one instance. `lsps` were found, and `announced` is the router's own count."""

    instance: str
    level: int
    line: int
    systems: list[System] = field(default_factory=list)
    lsps: int = 0
    announced: int | None = None
    unfinished: bool = False
    followed: bool = False  # by a prompt, or by another database
    ipv6: bool = False

    @property
    def has_adjacencies(self) -> bool:
        return any(system.nodes[0].adjacencies for system in self.systems)

    @property
    def detailed(self) -> bool:
        return any(
            system.area or system.prefixes or any(n.adjacencies for n in system.nodes.values())
            for system in self.systems
        )
