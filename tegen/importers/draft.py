"""What a format's reader hands over: a network and its traffic, free of any file format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from ipaddress import IPv4Network
from itertools import islice

from tegen.model.wording import listed


@dataclass(frozen=True, slots=True)
class DraftRouter:
    """Links and demands refer to it by `key`. Its host name is made from `name_hint`."""

    key: str
    name_hint: str
    label: str = ""
    latitude: float | None = None
    longitude: float | None = None
    loopback: str = ""
    net: str = ""
    remark: str = ""
    transit: bool = False
    drained: bool = False
    platform: str = ""
    isis_process: str = ""
    loopback_interface: str = ""
    edge_interfaces: tuple[tuple[str, str], ...] = ()  # each a name and an address
    gaps: tuple[str, ...] = ()  # keys that must be typed, although they have a default
    loopbacks: tuple[tuple[str, str], ...] = ()  # likewise, all that it has


@dataclass(frozen=True, slots=True)
class Direction:
    """One way over a link, and the port it leaves by. None or "": the source does not say."""

    capacity_bps: int | None = None
    metric: int | None = None
    line: int | None = None
    interface: str = ""
    address: str = ""  # with its prefix length, if the source has that
    port: str = ""  # what the interface runs on, if that has another name
    members: tuple[str, ...] = ()  # the ports of its bundle


@dataclass(frozen=True, slots=True)
class DraftLink:
    """`a` has the first address of `subnet`. `within` is a subnet that says nothing of the ends."""

    a: str
    b: str
    ab: Direction
    ba: Direction
    delay_ms: Decimal | None = None
    subnet: str = ""
    drained: bool = False
    description: str = ""
    remark: str = ""
    within: str = ""
    members: tuple[int, ...] = ()  # a bundle's, in bit/s
    srlg: tuple[str, ...] = ()
    nominal: bool = False  # the capacity is only the ports' speed, and the circuit may be slower
    is_member: bool = False  # of the bundle that its interfaces name

    @property
    def network(self) -> str:
        """The link's subnet, however the source gives it."""
        addresses = (way.address for way in (self.ab, self.ba) if "/" in way.address)
        networks = (str(IPv4Network(address, strict=False)) for address in addresses)
        return self.subnet or self.within or next(networks, "")

    def seen_from(self, router: str) -> "DraftLink":
        """Returns the same link with `router` as its end a."""
        if router == self.a:
            return self
        link = self.addressed()
        return replace(link, a=link.b, b=link.a, ab=link.ba, ba=link.ab)

    def addressed(self) -> "DraftLink":
        """Returns the same link with its ends' addresses in place of `subnet`."""
        if not self.subnet:
            return self
        subnet = IPv4Network(self.subnet)
        first, second = (f"{host}/{subnet.prefixlen}" for host in islice(subnet.hosts(), 2))
        ab, ba = replace(self.ab, address=first), replace(self.ba, address=second)
        return replace(self, ab=ab, ba=ba, subnet="")


@dataclass(frozen=True, slots=True)
class DraftNetwork:
    """A network as a file gives it. `notes` say what the reader assumed or dropped.

    A `live` network is running already, so what it lacks is left as a gap and not to the defaults.
    With `real_names`, name hints are the operator's own host names and stay as typed if they can.
    """

    routers: tuple[DraftRouter, ...]
    links: tuple[DraftLink, ...]
    notes: tuple[str, ...] = ()
    live: bool = False
    real_names: bool = False
    isis_level: int = 2
    isis_process: str = ""  # on the router that the output is from
    loose_ends: tuple[DraftLink, ...] = ()  # IS-IS ports whose far end, b, is not known
    services: tuple[tuple[str, bool], ...] = ()  # whether each runs, by its key in `te`
    matrix: "DraftMatrix | None" = None  # the demands that the same file holds


@dataclass(frozen=True, slots=True)
class DraftDemand:
    source: str
    target: str
    rate_bps: Decimal
    line: int | None = None
    time: str = ""


@dataclass(frozen=True, slots=True)
class DraftMatrix:
    demands: tuple[DraftDemand, ...]
    notes: tuple[str, ...] = ()
    remark: str = ""  # goes with the matrix, into its file and the inventory


def counted(counts: Mapping[str, int]) -> tuple[str, ...]:
    """Returns a note for each count above zero."""
    return tuple(f"{what}: {count}" for what, count in counts.items() if count)


def named(lists: Mapping[str, Sequence[str]], between: str = ": ") -> tuple[str, ...]:
    """Returns a note for each list that is not empty."""
    return tuple(f"{what}{between}{listed(names, 10)}" for what, names in lists.items() if names)
