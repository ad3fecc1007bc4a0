"""What each port of one router measures: a link, a tunnel of tegen's, or traffic at the edge."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import fsum

from tegen.model.network import Arc, Router
from tegen.model.plan import Lsp
from tegen.model.ports import InterfaceNaming
from tegen.reading.counters import PortRow

# ifName and ifDescr on IOS, IOS XR and VRP. Junos and SR OS count by the LSP's name.
_TUNNEL = re.compile(r"(?:tunnel(?:-te)?|tun?|tt) ?(?:0/0/)?(\d+)")
# Loopbacks, management and internal ports, and logical ones whose traffic another port counts.
_NO_TRAFFIC = re.compile(
    r"(?:(?:in)?lo(?:op(?:back)?)?|system|nu(?:ll)?|.*(?:mgmt|management).*|mg|m-?eth|m-g[a-z]*|fxp"
    r"|em|me|vme|bme|cbp|dsc|esi|gre|ipip|jsrv|lsi|mtun|pim[de]|pip|pp|rbeb|tap|vtep"
    r"|(?:gr|ip|lc|lt|mt|pd|pe|pfe|pfh|ud|ut|vt)-|irb|vl(?:an(?:if|-interface)?)?|b[dv]i?|s"
    r"|tunnel-[a-z]+)(?:[ .]?\d.*)?|.*-mpls layer"
)
_NEAR = 0.05  # members add up to their bundle, and repeated rows agree, within this
_UNEVEN = 0.4  # by which a member may differ from an even share of its bundle


@dataclass
class RouterPorts:
    """Sorts one router's rows of one time. `clashes` are two rates for one port."""

    router: Router
    naming: InterfaceNaming
    arcs: Sequence[Arc]  # those that leave it
    lsps: Sequence[Lsp]  # those that it heads
    links: dict[str, PortRow] = field(default_factory=dict)  # by the id of the arc that leaves
    tunnels: dict[str, PortRow] = field(default_factory=dict)  # by LSP name
    edges: list[PortRow] = field(default_factory=list)
    members: list[PortRow] = field(default_factory=list)
    other_tunnels: list[PortRow] = field(default_factory=list)
    clashes: list[tuple[PortRow, PortRow]] = field(default_factory=list)

    def sort(self, rows: Iterable[PortRow]) -> None:
        identity = self.naming.identity
        arcs = {identity(arc.near.interface).casefold(): arc.id for arc in self.arcs}
        lsps = {key: x.name for x in self.lsps for key in (x.name.casefold(), str(x.tunnel_id))}
        declared = {identity(port.name).casefold() for port in self.router.edge_interfaces}
        loopback = identity(self.router.loopback_interface).casefold()
        others: dict[str, PortRow] = {}
        for row in sorted(rows, key=_preference):
            port, name = identity(row.interface).casefold(), row.interface.casefold()
            tunnel = _TUNNEL.fullmatch(name)
            if port in arcs:
                self._keep(self.links, arcs[port], row)
            elif lsp := lsps.get(tunnel[1] if tunnel else name * (not name.isdigit())):
                self._keep(self.tunnels, lsp, row)
            elif tunnel or name.startswith("tg-"):
                self.other_tunnels.append(row)
            elif port in declared or not (port == loopback or _NO_TRAFFIC.fullmatch(name)):
                self._keep(others, port, row)
        # A port counts its subinterfaces too, so only one of the two may be added up.
        holders = {_holder(port) for port in arcs}
        loose = [
            row
            for port, row in sorted(others.items())
            if port not in holders and _holder(port) not in arcs and _holder(port) not in others
        ]
        self._find_members(loose)
        self.edges = [row for row in loose if row not in self.members]

    def _keep(self, found: dict[str, PortRow], key: str, row: PortRow) -> None:
        first = found.setdefault(key, row)
        is_its_port = first.interface.endswith(".0") and not row.interface.endswith(".0")
        if not (is_its_port or all(map(_agree, first[-2:], row[-2:]))):
            self.clashes.append((first, row))

    def _find_members(self, loose: list[PortRow]) -> None:
        """Finds the ports that share a bundle's traffic, both ways, about evenly among them."""
        bundled = {arc.id for arc in self.arcs if arc.link.bundle}
        bundles = [row for arc, row in sorted(self.links.items()) if arc in bundled]
        for row in (*(row for _, row in sorted(self.links.items())), *loose):
            if row not in bundles and self._is_bundle(row):
                bundles.append(row)
        free = [row for row in loose if row not in bundles and any(_rates(row))]
        for bundle in bundles:
            for count in range(2, min(len(free), 64) + 1):
                nearest = sorted(free, key=lambda row: _off(_rates(row), bundle, count))[:count]
                sums = tuple(map(fsum, zip(*map(_rates, nearest), strict=True)))
                even = _off(_rates(nearest[-1]), bundle, count) <= _UNEVEN
                if even and _off(sums, bundle, 1) <= _NEAR:
                    self.members += nearest
                    free = [row for row in free if row not in nearest]
                    break

    def _is_bundle(self, row: PortRow) -> bool:
        usual = self.naming.bundle.partition("{")[0].casefold()
        return self.naming.is_bundle(row.interface) or row.interface.casefold().startswith(usual)


def _preference(row: PortRow) -> tuple[bool, list[float], str]:
    """Puts a unit before its port, and else the higher rates first, whatever the file's order."""
    return not row.interface.endswith(".0"), [-rate for rate in _rates(row)], row.interface


def _holder(port: str) -> str:
    """Returns the port that a subinterface is on, or "" for any other."""
    return port.rpartition(".")[0]


def _rates(row: PortRow) -> tuple[float, float]:
    return row.inward or 0.0, row.outward or 0.0


def _agree(one: float | None, other: float | None) -> bool:
    return one is None or other is None or abs(one - other) <= _NEAR * max(one, other)


def _off(rates: Sequence[float], bundle: PortRow, count: int) -> float:
    """Returns how far the rates are from one in `count` of the bundle's, as a fraction."""
    wholes = _rates(bundle)
    floor = max(*wholes, 1.0) / 100
    both = zip(rates, wholes, strict=True)
    return max(abs(rate * count - whole) / max(whole, floor) for rate, whole in both)
