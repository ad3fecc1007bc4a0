"""Counts the lab's packets as they leave a router, by link and VRF."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from tegen.lab.namespace import Namespace, output_of
from tegen.lab.node import Node
from tegen.lab.packets import PORT, WRAPPER_PORT, label

_TABLE = "ip tegen_lab"
# How to know a probe, and where its IP id is: bare, or behind the wrapper's UDP header.
_BARE = f"udp dport {PORT}", "ip id"
_WRAPPED = f"udp dport {WRAPPER_PORT} @th,240,16 {PORT}", "@th,96,16"
# Without a hash seed of its own, a router would repeat the previous one's choice at a tie.
_RANDOMISE_HASH = f"""chain randomise {{
type filter hook prerouting priority raw;
udp dport {PORT} udp sport set meta random
udp dport {WRAPPER_PORT} udp sport set meta random udp checksum set 0
}}"""
_HASH_POLICY = "net/ipv4/fib_multipath_hash_policy"


def start_counting(node: Node, ports: Collection[str], topologies: dict[str, int]) -> None:
    """Adds nftables counters. Packets in a VRF that `topologies` lacks count as `stray`."""
    devices = node.devices()
    for namespace in node.namespaces:
        rules = [
            f'oifname "{name}" {match} counter accept comment "{device.port} {device.vrf} {kind}"'
            for name, device in devices.items()
            if device.namespace is namespace and device.port in ports
            for kind, match in _matches(topologies.get(device.vrf))
        ]
        lines = [
            *(f"add table {_TABLE}", f"delete table {_TABLE}", f"table {_TABLE} {{"),
            "" if node.own_seed else _RANDOMISE_HASH,
            *("chain count {", "type filter hook postrouting priority 1000;", *rules, "}", "}\n"),
        ]
        output_of(namespace.run("nft", "-f", "-", text="\n".join(lines)))


def _matches(topology: int | None) -> Iterator[tuple[str, str]]:
    for probe, ip_id in (_BARE, _WRAPPED):
        if topology is not None:
            yield "exact", f"{probe} {ip_id} {label(topology, False)}"
            yield "tied", f"{probe} {ip_id} {label(topology, True)}"
        yield "stray", probe


def hash_afresh(router: Namespace) -> None:
    """Has the kernel hash the same five fields as under policy 1, but reuse no earlier hash.

    A veth, unlike a cable, passes on the hash that the ingress computed for the wrapper's port.
    """
    if router.sysctl(_HASH_POLICY) == "1" and router.set_sysctl(
        "net/ipv4/fib_multipath_hash_fields", "0x37"
    ):
        router.set_sysctl(_HASH_POLICY, "3")


def read_counts(node: Node) -> dict[tuple[str, str], Counter[str]]:
    """Returns the packets of each kind, by port and VRF."""
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for namespace in node.namespaces:
        listing = output_of(namespace.run("nft", "-j", "list", "chain", *_TABLE.split(), "count"))
        for rule in (item["rule"] for item in json.loads(listing)["nftables"] if "rule" in item):
            port, vrf, kind = rule["comment"].split(" ")
            (counter,) = (part["counter"] for part in rule["expr"] if "counter" in part)
            counts[port, vrf][kind] += counter["packets"]
    return counts
