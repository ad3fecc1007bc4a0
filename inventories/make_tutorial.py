"""Writes the tutorial's made-up network: `python make_tutorial.py tutorial [DEPLOYED]`.

Nothing here is a measurement or a capture. The files have the layout of routers' output, and the
counters are the loads that the traffic below would cause. Those of a week later follow the LSPs
of DEPLOYED, the build that the tutorial rolls out, and are written only if it is given.
"""

import csv
import json
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import networkx as nx

ROUTERS = {  # platform, role, latitude, longitude
    "ams": ("iosxr", "PE", 52.37, 4.90),
    "bru": ("junos", "P", 50.85, 4.35),
    "fra": ("junos", "PE", 50.11, 8.68),
    "lon": ("iosxr", "PE", 51.51, -0.13),
    "mil": ("junos", "PE", 45.46, 9.19),
    "par": ("junos", "PE", 48.86, 2.35),
}
LINKS = [  # the ends, the number of 100G members, the metric, the delay in ms
    ("ams", "fra", 2, 10, 3.1),
    ("ams", "lon", 2, 10, 3.6),
    ("ams", "bru", 1, 5, 1.3),
    ("bru", "fra", 1, 10, 2.6),
    ("bru", "par", 1, 10, 2.1),
    ("lon", "par", 1, 15, 3.4),
    ("fra", "par", 1, 15, 4.0),
    ("fra", "mil", 1, 15, 4.6),
    ("mil", "par", 1, 25, 5.5),
]
GBPS = {  # from: to each other edge router
    "ams": {"fra": 78, "lon": 30, "mil": 26, "par": 12},
    "fra": {"ams": 34, "lon": 18, "mil": 14, "par": 9},
    "lon": {"ams": 41, "fra": 52, "mil": 22, "par": 8},
    "mil": {"ams": 8, "fra": 9, "lon": 5, "par": 4},
    "par": {"ams": 10, "fra": 7, "lon": 11, "mil": 6},
}
A_WEEK_LATER = {("par", "fra"): 68}  # a new customer
NUMBER = {name: number for number, name in enumerate(ROUTERS, 1)}


class Port(NamedTuple):
    router: str
    far: str
    name: str
    members: list[str]
    address: str
    metric: int
    gbps: int


def make_ports() -> dict[tuple[str, str], Port]:
    ports, used = {}, Counter[str]()
    for n, (a, b, count, metric, _) in enumerate(LINKS):
        for side, (near, far) in enumerate([(a, b), (b, a)]):
            xr = ROUTERS[near][0] == "iosxr"
            kind, bundle = ("HundredGigE0/0/0/", "Bundle-Ether") if xr else ("et-0/0/", "ae")
            members = [f"{kind}{used[near] + i}" for i in range(count)]
            used[near] += count
            name = f"{bundle}{n + 1}" if count > 1 else members.pop()
            address = f"198.51.100.{2 * n + side}"
            ports[near, far] = Port(near, far, name, members, address, metric, 100 * count)
    return ports


PORTS = make_ports()


def ports_of(router: str) -> list[Port]:
    return [port for port in PORTS.values() if port.router == router]


def database() -> str:
    text = "RP/0/RP0/CPU0:ams#show isis database verbose\n\n"
    text += "IS-IS CORE (Level-2) Link State Database\n"
    text += "LSPID                 LSP Seq Num  LSP Checksum  LSP Holdtime/Rcvd  ATT/P/OL\n"
    for name, n in NUMBER.items():
        text += (
            f"{name}.00-00             0x000001a{n}   0x4b1{n}        900  /1200         0/0/0\n"
        )
        text += f"  Area Address:   49.0001\n  Hostname:       {name}\n"
        text += f"  IP Address:     192.0.2.{n}\n  Router ID:      192.0.2.{n}\n"
        text += f"  Metric: 0          IP-Extended 192.0.2.{n}/32\n"
        for port in ports_of(name):
            subnet = min(port.address, PORTS[port.far, name].address, key=lambda a: (len(a), a))
            text += f"  Metric: {port.metric:<10} IS-Extended {port.far}.00\n"
            text += f"    Interface IP Address: {port.address}\n"
            text += f"    Neighbor IP Address: {PORTS[port.far, name].address}\n"
            text += f"  Metric: {port.metric:<10} IP-Extended {subnet}/31\n"
    text += f"\n Total Level-2 LSP count: {len(ROUTERS)}     Local Level-2 LSP count: 1\n"
    text += "RP/0/RP0/CPU0:ams#show isis hostname\n\nIS-IS CORE hostnames\n"
    text += "Level  System ID      Dynamic Hostname\n"
    return text + "".join(f" 2     1920.0000.200{n} {name}\n" for name, n in NUMBER.items())


def iosxr(name: str) -> str:
    n, ports = NUMBER[name], ports_of(name)
    text = f"!! IOS XR Configuration 7.11.2\nhostname {name}\n"
    text += f"interface Loopback0\n ipv4 address 192.0.2.{n} 255.255.255.255\n!\n"
    for port in ports:
        text += f"interface {port.name}\n ipv4 address {port.address} 255.255.255.254\n!\n"
        for member in port.members:
            text += f"interface {member}\n bundle id {port.name[-1]} mode active\n!\n"
    text += f"router isis CORE\n is-type level-2-only\n net 49.0001.1920.0000.200{n}.00\n"
    text += " address-family ipv4 unicast\n  metric-style wide\n  mpls ldp auto-config\n"
    text += "  maximum-paths 32\n" * (name == "ams")  # preflight finds this
    text += "  mpls traffic-eng level-2-only\n  mpls traffic-eng router-id Loopback0\n !\n"
    text += " interface Loopback0\n  passive\n  address-family ipv4 unicast\n  !\n !\n"
    for port in ports:
        text += f" interface {port.name}\n  point-to-point\n  address-family ipv4 unicast\n"
        text += f"   metric {port.metric}\n  !\n !\n"
    text += "!\n"
    if name == "lon":  # and this
        text += "rsvp\n interface Bundle-Ether2\n  bandwidth percentage 75\n !\n!\n"
    return text + f"mpls ldp\n router-id 192.0.2.{n}\n!\nend\n"


def junos(name: str) -> str:
    n, ports = NUMBER[name], ports_of(name)
    lines = ["version 23.4R2-S3.9", f"system host-name {name}"]
    for port in ports:
        lines += [f"interfaces {m} gigether-options 802.3ad {port.name}" for m in port.members]
        for family in (f"inet address {port.address}/31", "iso", "mpls"):
            lines.append(f"interfaces {port.name} unit 0 family {family}")
    lines.append(f"interfaces lo0 unit 0 family inet address 192.0.2.{n}/32")
    lines.append(f"interfaces lo0 unit 0 family iso address 49.0001.1920.0000.200{n}.00")
    lines.append(f"routing-options router-id 192.0.2.{n}")
    for port in ports:
        lines.append(f"protocols isis interface {port.name}.0 level 2 metric {port.metric}")
        lines.append(f"protocols isis interface {port.name}.0 point-to-point")
    lines += ["protocols isis interface lo0.0 passive", "protocols isis level 1 disable"]
    lines.append("protocols isis level 2 wide-metrics-only")
    lines += [f"protocols {p} interface {port.name}.0" for p in ("ldp", "mpls") for port in ports]
    return "".join(f"set {line}\n" for line in lines)


def counters(loads: Counter[tuple[str, str]]) -> list[list[object]]:
    rows = [[a, port.name, loads[b, a], loads[a, b]] for (a, b), port in PORTS.items()]
    return [["device", "interface", "in_mbps", "out_mbps"], *sorted(rows)]


def counters_on_shortest_paths() -> list[list[object]]:
    graph = nx.DiGraph([(a, b, {"weight": port.metric}) for (a, b), port in PORTS.items()])
    loads = Counter[tuple[str, str]]()
    for source, row in GBPS.items():
        for target, rate in row.items():
            # No pair has more than two such paths, so an even split is what ECMP does.
            paths = list(nx.all_shortest_paths(graph, source, target, "weight"))
            for path in paths:
                loads.update(dict.fromkeys(nx.utils.pairwise(path), 1000 * rate // len(paths)))
    return counters(loads)


def counters_on_lsps(deployed: Path) -> list[list[object]]:
    loads, tunnels = Counter[tuple[str, str]](), []
    for lsp in json.loads((deployed / "plan.json").read_text())["lsps"]:
        source, target = lsp["source"], lsp["target"]
        rate = round(1000 * lsp["share"] * A_WEEK_LATER.get((source, target), GBPS[source][target]))
        loads.update({tuple(arc.split(">")): rate for arc in lsp["arcs"]})
        xr = ROUTERS[source][0] == "iosxr"
        tunnels.append([source, f"tunnel-te{lsp['tunnel_id']}" if xr else lsp["name"], 0, rate])
    return counters(loads) + tunnels


def write_table(path: Path, rows: list[list[object]], title: str = "") -> None:
    with path.open("w", newline="") as file:
        file.write(title)
        csv.writer(file, lineterminator="\n").writerows(rows)


def main(folder: Path, deployed: Path | None = None) -> None:
    (folder / "saved").mkdir(parents=True, exist_ok=True)
    (folder / "isis.txt").write_text(database())
    for name, (platform, *_) in ROUTERS.items():
        (folder / "saved" / name).write_text({"iosxr": iosxr, "junos": junos}[platform](name))
    circuits: list[list[object]] = [
        ["Circuit ID", "A Device", "A Port", "Z Device", "Z Port", "Capacity", "Latency (ms)"]
    ]
    for n, (a, b, count, _, delay) in enumerate(LINKS, 101):
        capacity = f"{count}x100G".removeprefix("1x")
        circuits.append([f"C-{n}", a, PORTS[a, b].name, b, PORTS[b, a].name, capacity, delay])
    write_table(folder / "circuits.csv", circuits)
    devices: list[list[object]] = [[name, *values[1:]] for name, values in ROUTERS.items()]
    write_table(folder / "devices.csv", [["Device", "Role", "Latitude", "Longitude"], *devices])
    title = "# Made-up rates for the busy hour\n"
    write_table(folder / "counters.csv", counters_on_shortest_paths(), title)
    if deployed:
        write_table(folder / "week2.csv", counters_on_lsps(deployed), title)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
