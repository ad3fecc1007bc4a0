"""Counts the lab's packets as they leave a router, by link and VRF."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection

from tegen.lab.hosts import PORT, label
from tegen.lab.namespace import output_of
from tegen.lab.node import Node

_TABLE = "ip tegen_lab"
# Without a hash seed of its own, a router would repeat the previous one's choice at a tie.
_RANDOMISE_HASH = f"""chain randomise {{
type filter hook prerouting priority raw;
udp dport {PORT} udp sport set meta random
}}"""


def start_counting(node: Node, ports: Collection[str], strata: dict[str, int]) -> None:
    """Adds nftables counters. Packets in a VRF that `strata` lacks count as `stray`."""
    devices = node.devices()
    # A packet on a VLAN does not pass the hook again for the port below.
    for namespace in node.namespaces:
        rules = [
            f'oifname "{name}" udp dport {PORT} {match} counter accept'
            f' comment "{device.port} {device.vrf} {kind}"'
            for name, device in devices.items()
            if device.namespace is namespace and device.port in ports
            for kind, match in _kinds(strata.get(device.vrf)).items()
        ]
        lines = [
            *(f"add table {_TABLE}", f"delete table {_TABLE}", f"table {_TABLE} {{"),
            "" if node.own_seed else _RANDOMISE_HASH,
            *("chain count {", "type filter hook postrouting priority 1000;", *rules, "}", "}\n"),
        ]
        output_of(namespace.run("nft", "-f", "-", text="\n".join(lines)))


def _kinds(stratum: int | None) -> dict[str, str]:
    if stratum is None:
        return {"stray": ""}
    exact, tied = label(stratum, False), label(stratum, True)
    return {"exact": f"ip id {exact}", "tied": f"ip id {tied}", "stray": ""}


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
