"""What templates may read where each stratum is a Linux VRF with a VLAN on every link."""

import zlib
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Interface, IPv4Network, collapse_addresses

from tegen.model.network import Network
from tegen.render.mt_view import MtLinkView, MtView, TopologyView

# Linux allows 15 characters, and the longest suffix is `.s32`.
_LONGEST_STEM = 11


@dataclass(frozen=True, slots=True)
class SubinterfaceView:
    name: str
    topology: TopologyView
    metric: int


@dataclass(frozen=True, slots=True)
class TrunkView:
    """The outer VLAN on `port`, which holds the strata's VLANs.

    isisd 8.4 takes singly tagged PDUs for the port's own, so without the second tag the
    strata would disturb the base topology (FRR pull request 16488).
    """

    name: str
    port: str
    vlan: int
    address: IPv4Interface
    subinterfaces: tuple[SubinterfaceView, ...]


@dataclass(frozen=True, slots=True)
class WrapperView:
    """What the classifier needs where packets are wrapped in UDP to their BGP exit."""

    spare_addresses: tuple[IPv4Address, ...]
    port: int = 6080
    # Added to a packet's mark. Clearing it in the wrapper makes the kernel route that again.
    mark_bit: int = 0x10000


@dataclass(frozen=True, slots=True)
class VrfView:
    trunks: tuple[TrunkView, ...]
    # Never hashed: the base networks of mt mode and, without a wrapper, the edge addresses.
    base_networks: tuple[IPv4Network, ...]
    wrapper: WrapperView | None = None


class VrfViews:
    """Works out once what all routers share, then gives each router its view."""

    def __init__(self, network: Network) -> None:
        self._base_networks: tuple[IPv4Network, ...] = ()
        spares = sorted(IPv4Address(r.exit_address) for r in network.routers if r.exit_address)
        self._wrapper = WrapperView(tuple(spares)) if spares else None
        # With a wrapper, routes keep these in base, so that a new prefix changes no classifier.
        self._edge_addresses = [] if spares else edge_addresses(network)

    def of(self, mt: MtView) -> VrfView:
        if not self._base_networks:  # the same for every router, and slow to work out
            self._base_networks = tuple(
                collapse_addresses([*mt.base_networks, *self._edge_addresses])
            )
        return VrfView(
            trunks=tuple(_trunk(link, mt.topologies[0].topology_id - 1) for link in mt.links),
            base_networks=self._base_networks,
            wrapper=self._wrapper,
        )


def edge_addresses(network: Network) -> list[IPv4Network]:
    return [
        IPv4Network(IPv4Interface(port.address).ip)
        for router in network.routers
        for port in router.edge_interfaces
        if port.address
    ]


def _trunk(link: MtLinkView, vlan: int) -> TrunkView:
    stem = _stem(link.name)
    subinterfaces = tuple(
        SubinterfaceView(f"{stem}.{each.topology.name}", each.topology, each.metric)
        for each in link.metrics
    )
    return TrunkView(f"{stem}.s0", link.name, vlan, link.link.address, subinterfaces)


def _stem(port: str) -> str:
    """The port's name, or a digest of a long one: neither changes when other links do."""
    if len(port) <= _LONGEST_STEM:
        return port
    return f"{port[:3]}{zlib.crc32(port.encode()):08x}"
