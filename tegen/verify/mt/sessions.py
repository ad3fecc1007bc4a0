"""What a config says of the operator's own BGP, in no vendor's words."""

from dataclasses import dataclass
from ipaddress import IPv4Interface
from typing import Literal

from tegen.reading.configs.statement import Statement
from tegen.verify.readback import At

# Which routes the router sends with itself as their next hop.
NextHopSelf = Literal["none", "own", "all"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Session:
    """A session that carries IPv4 routes. `peer` is an address, a range or an interface."""

    peer: str
    statement: Statement  # the first that names it
    internal: bool
    source: str  # an address or an interface, if the config names one
    multihop: bool
    reflects: bool
    next_hop_self: NextHopSelf

    def is_on(self, subnet: IPv4Interface) -> bool:
        try:
            return IPv4Interface(self.peer).ip in subnet.network
        except ValueError:
            return False


@dataclass(frozen=True, slots=True)
class Bgp:
    asn: At[int] | None = None
    sessions: tuple[Session, ...] = ()
