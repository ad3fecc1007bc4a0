"""What a format's reader hands over: a network and its traffic, free of any file format."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal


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
    several_loopbacks: bool = False  # so the usual interface may not hold `loopback`
    edge_interfaces: tuple[tuple[str, str], ...] = ()  # each a name and an address


@dataclass(frozen=True, slots=True)
class Direction:
    """One way over a link, and the port it leaves by. None or "": the source does not say."""

    capacity_bps: int | None = None
    metric: int | None = None
    line: int | None = None
    interface: str = ""
    address: str = ""  # with its prefix length, if the source has that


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
