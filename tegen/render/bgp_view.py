"""What templates may read where the ingress wraps a packet to the exit that base BGP chose."""

from dataclasses import dataclass
from functools import cached_property
from ipaddress import IPv4Address, IPv4Network

from netaddr import IPSet

from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.render.view import RouterView
from tegen.render.vrf_view import edge_addresses


@dataclass(frozen=True, slots=True)
class ExitView:
    """An edge router. BGP routes with its `loopback` as next hop get `address` in its place."""

    loopback: str
    address: str
    sequence: int  # of its entry in the route map


@dataclass(frozen=True, slots=True)
class BgpView:
    """A transit router has only the MTU to mind: `edge` is false, and it has no `exits`."""

    asn: int
    edge: bool
    exits: tuple[ExitView, ...]
    # Edge addresses and multi-homed prefixes, which a stratum's table must pass on to base.
    holes: tuple[IPv4Network, ...]
    core_mtu: int | None  # None leaves the links' devices as they are
    inner_mtu: int
    # Just below the strata's numbers: the links' device group, and a rule's preference.
    number: int


class BgpViews:
    """Works out once what all routers share, then gives each router its view."""

    def __init__(self, plan: Plan) -> None:
        self._network, self._settings = plan.network, plan.settings
        exits = (
            ExitView(each.loopback, each.exit_address, int(IPv4Address(each.exit_address)) & 0xFFFF)
            for each in plan.network.routers
            if each.exit_address
        )
        self._exits = sorted(exits, key=lambda each: each.sequence)

    def of(self, router: RouterView, platform: Platform) -> BgpView | None:
        support, settings, underlay = platform.mt, self._settings, self._network.underlay
        if not (support and support.bgp and support.bgp.wrapper_bytes and settings.asn):
            return None
        edge = self._network.router_by_name[router.name].edge
        own = {IPv4Network(port.address.ip) for port in router.edge_ports if port.address}
        core_mtu = support.bgp.core_mtu(settings.core_mtu, underlay)
        return BgpView(
            asn=settings.asn,
            edge=edge,
            exits=tuple(each for each in self._exits if edge and each.loopback != router.loopback),
            holes=tuple(hole for hole in self._holes if edge and hole not in own),
            core_mtu=core_mtu if underlay or settings.core_mtu else None,
            inner_mtu=core_mtu - support.bgp.wrapper_bytes,
            number=support.first_topology_id - 1,
        )

    @cached_property
    def _holes(self) -> list[IPv4Network]:
        network = self._network
        listed = {each.prefix for router in network.routers for each in router.prefixes}
        steered = IPSet(listed - network.multihomed)
        holes = {*edge_addresses(network), *map(IPv4Network, network.multihomed)}
        return sorted(hole for hole in holes if str(hole) in steered)
