"""What mt mode cannot do, what it needs, and what to check on its routers."""

from collections.abc import Iterator, Sequence
from ipaddress import IPv4Address
from string import Template

from tegen.model.errors import Problem
from tegen.model.flowhash import FlowHash
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import BgpSteering, Platform
from tegen.model.settings import ETHERNET_MTU, LINES_ONLY, MAX_HASH_BITS, Settings
from tegen.model.wording import listed
from tegen.planning.footprint import MemoryUse

_METRIC_BYTES = 100  # a low estimate, so that nothing that fits is refused
_CELL_BYTES = 16  # a float for each of the search's two chains


def problems(used: Sequence[Platform], network: Network, settings: Settings) -> Iterator[Problem]:
    if network.isis_level != 2:
        yield Problem(
            "mt mode writes its topologies for IS-IS level 2 only",
            "use rsvp mode (--mode rsvp), which also runs on level 1",
            key="isis.level",
        )
    if network.pair_rules:
        yield Problem(
            "mt mode routes by destination, so it cannot give a pair of routers a path of its own",
            "use rsvp mode (--mode rsvp), or remove the rules",
            key="pairs",
        )
    supports = {platform.name: platform.mt for platform in used if platform.mt}
    if len({support.family for support in supports.values()}) > 1:
        ways = "; ".join(f"{name}: {support.family}" for name, support in supports.items())
        yield Problem(
            f"these platforms would not flood or classify alike, and packets would loop ({ways})",
            "use one platform throughout, or rsvp mode (--mode rsvp), which mixes vendors",
            key="te.mode",
        )
    for name, support in supports.items():
        if settings.strata > support.max_strata:
            yield Problem(
                f"{settings.strata} topologies, but {name} carries at most {support.max_strata}",
                "lower te.strata, or use rsvp mode (--mode rsvp)",
                key="te.strata",
            )
        if support.rewrites_dscp and not settings.rewrite_dscp:
            yield Problem(
                f"{name} picks a topology by DSCP, so mt mode overwrites customers' DSCP",
                "accept that with `te: {rewrite_dscp: true}`, or use rsvp mode (--mode rsvp)",
                key="te.rewrite_dscp",
            )
        if settings.steers_bgp and not support.bgp:
            yield Problem(
                f"{name} cannot steer BGP routes: {support.no_bgp}",
                "list the prefixes to steer and remove the key, or use rsvp mode on a platform "
                "that has it, where BGP routes follow the tunnels",
                key="te.steer",
            )
        if settings.steers_bgp and support.bgp:
            yield from _name_clashes(support.bgp.device, network)
        if settings.keychain and not support.takes_keychain:
            yield Problem(
                f"tegen writes no keychain for {name}",
                "remove the key, and authenticate IS-IS in your own config",
                key="te.keychain",
            )
    yield from _hash_problems(settings)


def _name_clashes(device: str, network: Network) -> Iterator[Problem]:
    for router in network.edge_routers:
        links = (arc.near.interface for arc in network.arcs_from[router.name])
        if device in (router.loopback_interface, *links, *(p.name for p in router.edge_interfaces)):
            message = f"has an interface named {device}, which is the device that steers BGP routes"
            yield Problem(message, "rename the interface", key=f"routers.{router.name}")


def _hash_problems(settings: Settings) -> Iterator[Problem]:
    flow_hash = FlowHash.of(settings)
    filled = 2 ** (min(flow_hash.bits, MAX_HASH_BITS) + 1) - 1
    if flow_hash.bits > MAX_HASH_BITS or settings.strata > filled:
        yield Problem(
            f"{min(flow_hash.bits, MAX_HASH_BITS)} address bits are too few "
            f"for {settings.strata} topologies",
            f"raise te.hash.bits (at most {MAX_HASH_BITS}) or lower te.strata",
            key="te.hash.bits",
        )
    elif flow_hash.bits + flow_hash.offset > 32:
        yield Problem(
            f"{flow_hash.bits} bits at offset {flow_hash.offset} lie outside an address",
            f"use an offset of at most {32 - flow_hash.bits}",
            key="te.hash.offset",
        )


def caveats(used: Sequence[Platform], plan: Plan) -> Iterator[str]:
    if plan.settings.max_stretch is not None:
        yield "te.max_stretch bounds LSPs, and has no effect in mt mode"
    for name in (*LINES_ONLY, "reservable"):
        value = getattr(plan.settings, name)
        if value is not False and value != getattr(Settings(), name):
            yield f"te.{name} is for tunnels, and has no effect in mt mode"
    for platform in used:
        name, fault = platform.name, platform.mt and platform.mt.unequal_parallel_links
        if fault and (pairs := _unequal_parallel_links(plan)):
            yield f"parallel links differ in metric ({listed(pairs)}): on {name}, {fault}"
        if plan.settings.steers_bgp and platform.mt and platform.mt.bgp:
            for caveat in (*_wrapper_caveats(platform.mt.bgp, plan), *platform.mt.bgp.caveats):
                yield f"on {name}, {Template(caveat).safe_substitute(_bgp_names(plan))}"
    if shared := sorted(plan.network.multihomed):
        yield (
            f"several routers list {listed(shared)}: such a prefix enters no topology, so where "
            "IS-IS and not BGP carries it, its traffic keeps to base paths and not to the plan"
        )
    if not plan.network.underlay:
        yield from _live_caveats(used, plan)


def _bgp_names(plan: Plan) -> dict[str, str]:
    settings, routers = plan.settings, plan.network.routers
    groups = {group for router in routers for group in router.bgp_groups or settings.bgp_groups}
    return {"community": settings.one_exit_community, "groups": listed(sorted(groups))}


def _wrapper_caveats(way: BgpSteering, plan: Plan) -> Iterator[str]:
    if not way.wrapper_bytes:
        return
    network, needed = plan.network, ETHERNET_MTU + way.wrapper_bytes
    mtu = way.core_mtu(plan.settings.core_mtu, network.underlay)
    if mtu < needed:
        yield (
            f"the links' MTU is taken as {mtu}, so packets over {mtu - way.wrapper_bytes} bytes "
            "for BGP routes are fragmented, or refused if they forbid that: give every link an MTU "
            f"of {needed} or more, and state it as bgp.core_mtu"
        )
    elif network.underlay:
        yield f"links get an MTU of {mtu} (bgp.core_mtu): circuits must pass that, and two tags"
    spares = (IPv4Address(each.exit_address) for each in network.routers if each.exit_address)
    if not all(address.is_link_local for address in spares):
        yield (
            "pools.exits is not link-local, so `redistribute static` would advertise the spare "
            "next hops: filter them there, and use them nowhere else"
        )


def _live_caveats(used: Sequence[Platform], plan: Plan) -> Iterator[str]:
    yield (
        "the topologies have their own metrics, so costing a link or a router out in IS-IS leaves "
        "their traffic on it: to drain it, give it `drained: true` and roll that out"
    )
    for name, support in ((each.name, each.mt) for each in used if each.mt):
        if not support.carries_topology:
            yield (
                f"on {name}, loading whole configs router by router can loop packets: deploy "
                "with the scripts of `tegen diff -o`, which build all topologies first"
            )
        elif ports := _connected_without_address(plan.network):
            yield (
                f"on {name}, packets for the routers' own addresses on {listed(ports)} are hashed "
                "like customer traffic, and can be lost: give these edge_interfaces their `address`"
            )
        if support.router_drain:
            yield (
                f"on {name}, the overload bit of IS-IS does not drain the topologies: also set "
                f"{support.router_drain}"
            )
        if support.takes_keychain and not plan.settings.keychain:
            yield (
                f"on {name}, the topologies' IGP accepts any neighbour on a link, and has no BFD: "
                "name a keychain of your routers in te.keychain, and add BFD yourself"
            )


def _connected_without_address(network: Network) -> list[str]:
    return [
        f"{router.name} {port.name}"
        for router in network.routers
        for port in router.edge_interfaces
        if not port.address and any(p.interface == port.name and not p.via for p in router.prefixes)
    ]


def _unequal_parallel_links(plan: Plan) -> list[str]:
    seen: dict[str, set[tuple[int, ...]]] = {}
    for arc in plan.network.arcs:
        metrics = tuple(stratum.metrics[arc.id] for stratum in plan.strata)
        seen.setdefault(f"{arc.source} to {arc.target}", set()).add(metrics)
    return [pair for pair, metrics in seen.items() if len(metrics) > 1]


def memory(network: Network, settings: Settings) -> Iterator[MemoryUse]:
    routers, arcs, strata = len(network.routers), len(network.arcs), settings.strata
    yield strata * arcs * _METRIC_BYTES, f"{strata * arcs:,} metrics", "lower te.strata"
    if settings.method == "refined":
        size = _CELL_BYTES * strata * routers * (routers + arcs)
        yield size, "the search for metrics", "lower te.strata, or use --method paper"
