"""What an `underlay: false` build takes for granted, as far as the strata depend on it."""

from tegen.model.network import Network, Router


def live_ports(network: Network, router: Router, mtu: int | None) -> str:
    """Returns `ip -batch` text that gives the router its addresses and sets its ports up."""
    addresses = {"lo": f"{router.loopback}/32"}
    for arc in network.arcs_from[router.name]:
        addresses[arc.near.interface] = f"{arc.near.address}/{arc.link.prefix_length}"
    addresses |= {port.name: port.address or "" for port in router.edge_interfaces}
    lines = [f"address replace {each} dev {port}" for port, each in addresses.items() if each]
    lines += [f"link set dev {port} up" for port in addresses]
    if mtu:
        ports = (arc.near.interface for arc in network.arcs_from[router.name])
        lines += [f"link set dev {port} mtu {mtu}" for port in ports]
    # Where the inventory gives no subnet, a next hop still has to be on the link.
    lines += [
        f"route replace {entry.via}/32 dev {entry.interface}"
        for entry in router.prefixes
        if entry.via and not addresses[entry.interface]
    ]
    return "\n".join(lines)


def live_isis(network: Network, router: Router) -> list[str]:
    """Returns FRR lines for the base IS-IS, which carries the loopbacks and the listed prefixes."""
    name = router.isis_process or "CORE"
    lines = [f"ip route {each.prefix} {each.via or each.interface}" for each in router.prefixes]
    lines += [f"router isis {name}", "is-type level-2-only", f"net {router.net}"]
    lines += ["lsp-timers gen-interval 1 refresh-interval 900 max-lifetime 1200"]
    lines += ["set-overload-bit"] if router.drained else []
    lines += ["redistribute ipv4 static level-2", "exit"]
    for port in ("lo", *(each.name for each in router.edge_interfaces)):
        lines += [f"interface {port}", f"ip router isis {name}", "isis passive", "exit"]
    for arc in network.arcs_from[router.name]:
        lines += [f"interface {arc.near.interface}", f"ip router isis {name}"]
        lines += ["isis network point-to-point", "isis hello-interval 1"]
        lines += [f"isis metric {arc.base_metric}", "exit"]
    return lines
