"""Packets that try what wrapping puts at risk: the MTU, and customers' own tunnels."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from ipaddress import IPv4Address
from itertools import product

from tegen.lab.bgp.announcements import Announcements
from tegen.lab.customers import Customers
from tegen.lab.flows import Probe
from tegen.lab.hosts import Hosts, Parcel
from tegen.lab.packets import in_ip, in_udp, probe_packet
from tegen.lab.results import PacketCheck
from tegen.model.plan import Plan

_ETHERNET_MTU = 1500
_OVERHEAD = 20 + 8 + 2 * 4  # IP, UDP and two VLAN tags


def largest_packet(plan: Plan) -> int:
    """Returns the size that must pass. A live network that states no MTU has Ethernet's."""
    if plan.settings.core_mtu:
        return min(_ETHERNET_MTU, plan.settings.core_mtu - _OVERHEAD)
    return _ETHERNET_MTU if plan.network.underlay else _ETHERNET_MTU - _OVERHEAD


def run_checks(
    plan: Plan, hosts: Hosts, probes: list[Probe], customers: Customers, announced: Announcements
) -> Iterator[PacketCheck]:
    paths = {(p.router, p.stratum, p.origins): p for p in probes if p.origins}.values()
    size = largest_packet(plan)
    plain = [replace(Parcel.of(probe), copies=1) for probe in paths]
    full = [replace(each, packet=partial(each.packet, size=size)) for each in plain]
    arrived = hosts.exchange(full)["delivered"]
    yield PacketCheck.judge(f"{size}-byte DF packets arrive", len(full), arrived)

    tunnels = [
        replace(parcel, packet=wrap(parcel.packet, probe.target.address), in_tunnel=True)
        for (parcel, probe), wrap in product(zip(plain, paths, strict=True), (in_udp, in_ip))
    ]
    arrived = hosts.exchange(tunnels)["delivered"]
    yield PacketCheck.judge("customers' own tunnels arrive whole", len(tunnels), arrived)

    forged = list(_to_loopbacks(plan, customers, announced))
    kept_out = len(forged) - hosts.exchange(forged).total()
    yield PacketCheck.judge("tunnels to a loopback are not unwrapped", len(forged), kept_out)


def _to_loopbacks(plan: Plan, customers: Customers, announced: Announcements) -> Iterator[Parcel]:
    """Yields packets from every edge port that an exit would hand to its customer, if unwrapped."""
    for router in plan.network.edge_routers:
        sources = {source.port: source.address for source in customers.sources(router)}
        for (port, source), (name, prefix) in product(sources.items(), announced.own.items()):
            loopback = IPv4Address(plan.network.router_by_name[name].loopback)
            for wrap in (in_udp, in_ip):
                packet = wrap(partial(probe_packet, source, prefix[1], 1), loopback)
                yield Parcel((router.name, port), packet, frozenset({name}))
