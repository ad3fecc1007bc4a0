"""What every template may read about one router, whatever the mode."""

from dataclasses import dataclass
from functools import lru_cache
from ipaddress import IPv4Interface

from tegen.model.network import Arc, Network, Router
from tegen.model.ordering import natural_key
from tegen.model.platform import Platform

# A rollout has a view of every port at each of its stages.
_address = lru_cache(1 << 14)(IPv4Interface)


@dataclass(frozen=True, slots=True)
class PortView:
    """An interface. `address` has `.ip`, `.netmask`, `.network` and `.with_prefixlen`."""

    name: str
    address: IPv4Interface | None


@dataclass(frozen=True, slots=True)
class LinkView:
    """This router's end of a backbone link."""

    arc: str
    name: str
    address: IPv4Interface
    neighbour: str
    description: str
    metric: int
    capacity_bps: int
    bundle: bool


@dataclass(frozen=True, slots=True)
class RouterView:
    name: str
    underlay: bool
    isis_process: str
    isis_level: int
    net: str
    loopback: str
    loopback_interface: str
    links: tuple[LinkView, ...]
    edge_ports: tuple[PortView, ...]
    drained: bool = False


def router_view(network: Network, router: Router, platform: Platform) -> RouterView:
    arcs = sorted(network.arcs_from[router.name], key=lambda arc: natural_key(arc.near.interface))
    return RouterView(
        name=router.name,
        underlay=network.underlay,
        isis_process=router.isis_process or platform.isis_process,
        isis_level=network.isis_level,
        net=router.net,
        loopback=router.loopback,
        loopback_interface=router.loopback_interface,
        links=tuple(_link_view(arc, platform) for arc in arcs),
        edge_ports=tuple(
            PortView(port.name, _address(port.address) if port.address else None)
            for port in router.edge_interfaces
        ),
        drained=router.drained,
    )


def _link_view(arc: Arc, platform: Platform) -> LinkView:
    return LinkView(
        arc=arc.id,
        name=arc.near.interface,
        address=_address(f"{arc.near.address}/{arc.link.prefix_length}"),
        neighbour=arc.target,
        description=arc.link.description or f"to {arc.target} {arc.far.interface}",
        metric=arc.base_metric,
        capacity_bps=arc.capacity_bps,
        bundle=arc.link.bundle or platform.interfaces.is_bundle(arc.near.interface),
    )
