"""What must hold of the config text in every state, where BGP routes are steered."""

import re
from ipaddress import IPv4Address, IPv4Network

from tegen.verify.mt.readback import BASE


def bgp_table(files, name, target, table, entering):
    """The table for a packet whose exit is `target`, given the one that the hash chose."""
    if (junos := files.get(f"{name}.set")) is not None:
        if table == BASE or f"from next-hop {target.loopback}\n" not in junos:
            return BASE
        assert name == target.name or f"unicast topology {table} " in junos, f"{name}: no route"
        return table
    return table if not entering or target.loopback in _wrapped_to(files, name) else BASE


def _wrapped_to(files, name):
    """The spare next hop for each exit that the router wraps to."""
    conf = files.get(f"{name}.frr.conf", "")
    entries = re.findall(r"match ip next-hop address (\S+)\n set ip next-hop (\S+)", conf)
    if "table-map TG-EXITS" not in conf:
        return {}
    assert "route-map TG-EXITS permit 65535" in conf, f"{name} drops its other BGP routes"
    return dict(entries)


def check_wrapping(files, network, underlay):
    """No wrapper is lost or forged, and no link loses its adjacencies over its MTU."""

    def text(name, extension):
        return files.get(f"{name}.{extension}", "")

    routers = network.routers
    opened = {r.loopback: r.name for r in routers if "fou add" in text(r.name, "interfaces")}
    for router in routers:
        name = router.name
        for loopback, spare in _wrapped_to(files, name).items():
            assert f"{spare}/32 via {loopback} dev exits onlink" in text(name, "interfaces")
            for end in (name, opened[loopback]):
                assert "name exits" in text(end, "interfaces")
                assert "udp_l3mdev_accept = 1" in text(end, "sysctl.conf")
        for port in router.edge_interfaces:
            up = not underlay or f"{port.address} dev {port.name}" in text(name, "interfaces")
            for loopback in opened if up else ():
                assert _guards(text(name, "nft"), port.name, loopback), (name, port, loopback)
    for arc in network.arcs:
        near, far = (_mtus(text(e.router, "interfaces"), e.interface) for e in (arc.near, arc.far))
        conf = text(arc.source, "frr.conf")
        for suffix in (each for each in near.keys() & far.keys() if near[each] > far[each]):
            stanza = re.search(rf"^interface {arc.near.interface}{suffix}( .*|\n .*)*", conf, re.M)
            assert not stanza or "no isis hello padding" in stanza[0], f"{arc.id}{suffix} is down"


def _guards(nft, port, loopback):
    for table in re.split(r"^(?=table )", nft, flags=re.M):
        if (drop := re.search(r"ip daddr @(\w+) udp dport 6080 drop", table)) and (
            f'"{port}"' in table
        ):
            members = re.search(rf"set {drop[1]} {{.*?= {{(.*?)}}", table, re.S)[1]
            if any(
                IPv4Address(loopback) in IPv4Network(m) for m in re.findall(r"[\d./]+", members)
            ):
                return True
    return False


def _mtus(interfaces, port):
    """The MTU of a port and its VLANs, by suffix. A VLAN with none stated has its parent's."""
    stated = dict(re.findall(rf"set dev {port}(\.s\d+|) mtu (\d+)", interfaces))
    suffixes = ("", *re.findall(rf"add name {port}(\.s\d+) ", interfaces))
    return {suffix: int(stated.get(suffix, stated.get("", 1500))) for suffix in suffixes}
