"""The kernel's part in steering BGP routes: the tunnel, its marks, its MTU and its guards."""

from tegen.verify.mt.packets import NOTHING
from tegen.verify.mt.readback import BASE, DISCARD, MtRouter
from tegen.verify.readback import At, parse_prefix
from tegen.verify.readers.frr.linux import Kernel
from tegen.verify.readers.frr.nft import IP_IN_IP, Ruleset

DEVICE = "exits"
_PORT = "6080"
_ETHERNET = 1500
_OVERHEAD = 20 + 8 + 2 * 4  # IP, UDP and two tags


def check_wrapping(router: MtRouter, kernel: Kernel, ruleset: Ruleset, file: int) -> None:
    """Reports what would lose a wrapped packet, or take it out of its stratum.

    `file` is where to report an absent line.
    """
    room = _OVERHEAD if router.config.network.underlay else 0
    mtu = router.settings.core_mtu or _ETHERNET + room
    _check_link_mtus(router, kernel, mtu)
    if not router.planned.edge:
        return
    _check_tunnel(router, kernel, mtu - _OVERHEAD, file)
    if not kernel.reads_ports:
        message = "no rule reads ports, so wrapped packets do not spread over equal next hops"
        router.config.report("missing", message, file)
    marks = {mark: at for port in router.edges for mark, at in ruleset.chain(port).marks.items()}
    for mark, line in marks.items():
        if (table := kernel.table_for(mark)) == BASE:
            continue  # the classifier's own check reports it
        _check_main_first(router, kernel, mark, file)
        again = ruleset.on_output(mark)
        # The kernel routes a packet again only if its mark has changed.
        if again == mark or kernel.table_for(again) != table:
            message = f"the wrapper of a packet with mark {mark:#x} is not routed by {table}"
            router.config.report("classifier", message, line)


def _check_link_mtus(router: MtRouter, kernel: Kernel, planned: int) -> None:
    members = (m.device for table in router.tables.values() for m in table.members.values())
    for name in dict.fromkeys(each for member in members for each in kernel.stack(member)):
        found, line = _mtu(router, kernel, name, planned)
        # IS-IS pads its hellos, so a larger MTU than the far end's is no better.
        if found != planned:
            message = f"{name} has an MTU of {found}; the plan's links have {planned}"
            router.config.report("topology", message, line)


def _mtu(router: MtRouter, kernel: Kernel, name: str, planned: int) -> At[int]:
    """A VLAN starts with the MTU that its parent has when it is made."""
    stack = kernel.stack(name)
    made = kernel.devices[name].line if name in kernel.devices else router.line_of(name) or 0
    for device in stack:
        stated = kernel.settings.get((device, "mtu"))
        if stated and (device == name or stated.line < made):
            return At(int(stated.value), stated.line)
    return At(_ETHERNET if router.has_underlay else planned, made)


def _check_tunnel(router: MtRouter, kernel: Kernel, mtu: int, file: int) -> None:
    config, local = router.config, router.planned.loopback
    if not any(o == {"port": _PORT, "ipproto": "4", "local": local} for o, _ in kernel.listeners):
        message = f"nothing unwraps UDP port {_PORT} at {local} alone, as the other routers expect"
        config.report("black-hole", message, next((at for _, at in kernel.listeners), file))
    if (device := kernel.devices.get(DEVICE)) is None:
        config.report("missing", f"there is no device {DEVICE} to wrap packets", file)
        return
    wanted = {"local": local, "ttl": "64", "tos": "inherit", "encap": "fou"}
    wanted |= {"encap-sport": "auto", "encap-dport": _PORT}
    for key in sorted(wanted.keys() | device.tunnel.keys()):
        if (found := device.tunnel.get(key, "unset")) != wanted.get(key):
            message = (
                f"{key} is {found} on ipip device {DEVICE}; the plan has {wanted.get(key, 'none')}"
            )
            config.report("topology", message, device.line)
    if not router.is_up(DEVICE) or device.master:
        config.report("black-hole", f"{DEVICE} is not up in the default VRF", device.line)
    found, line = kernel.settings.get((DEVICE, "mtu"), At("the default", device.line))
    if found != str(mtu):
        message = f"the MTU of {DEVICE} is {found}, and the links leave room for {mtu}"
        config.report("topology", message, line)


def _check_main_first(router: MtRouter, kernel: Kernel, mark: int, file: int) -> None:
    """The main table must decide, unless its route leaves by a link: only that one is IS-IS's."""
    first = kernel.rules_for(mark)[0]
    if not first.suppressed:
        message = "this rule comes before the main table, so listed prefixes beat BGP's routes"
        router.config.report("classifier", message, first.line)
        return
    for name in (*router.ports, DEVICE):
        group, line = kernel.settings.get((name, "group"), At("0", file))
        if (group == first.suppressed) != (name in router.arcs):
            harm = "are not steered" if name in router.arcs else "beat its routes"
            message = f"{name} is in group {group}, so listed prefixes behind it {harm}"
            router.config.report("classifier", message, line)


def check_guards(router: MtRouter, ruleset: Ruleset) -> None:
    """Reports outside ports that let a wrapper in, and drops by protocol that hit anything else."""
    packets, network = router.packets, router.config.network
    links = (f"{link.a.address}/{link.prefix_length}" for link in network.links)
    own = packets.towards(map(parse_prefix, (*(r.loopback for r in network.routers), *links)))
    exits = packets.towards(parse_prefix(each.loopback) for each in network.edge_routers)
    wrappers = (f"udp dport {_PORT}", IP_IN_IP) if router.settings.steers_bgp else ()
    for port in router.ports:
        ingress, _, guards = ruleset.chain(port)
        for guard in guards:
            meant = own if port in router.edges and guard.outcome in wrappers else NOTHING
            if lost := packets.subtract(guard.packets, meant):
                message = f"drops `{guard.outcome}` from {packets.example(lost)}"
                router.config.report("black-hole", message, guard.line)
        for kind in wrappers if port in router.edges else ():
            stops = (
                r.packets for r in (*guards, *ingress.selection) if r.outcome in (kind, DISCARD)
            )
            if passed := packets.subtract(exits, packets.union(stops)):
                message = (
                    f"{port} lets in `{kind}` from {packets.example(passed)}, "
                    "so an outsider's packet is unwrapped inside the network"
                )
                router.config.report("classifier", message, ruleset.line)
