"""One router: a network namespace with its ports, its FRR, and the kernel's VRFs and VLANs."""

import json
import re
import zlib
from dataclasses import dataclass
from typing import Any

from tegen.lab.daemons import Daemons
from tegen.lab.namespace import Namespace, output_of
from tegen.model.errors import Problem

# Linux 6.11 and later. Routers that share a seed all make the same choice at a tie.
HASH_SEED = "net/ipv4/fib_multipath_hash_seed"

# Only these lines reach `ip`. Others can run programs, or name a namespace outside the lab.
_OWN_OBJECT = re.compile(r"(addr(ess)?|link|route|rule|fou|neigh(bou?r)?) [\w./: -]+", re.ASCII)
_OTHER_NAMESPACE = re.compile(r" (netns|link-)")
_FAILURE = re.compile(r"(.*?)Command failed -:(\d+)\n", re.DOTALL)

# By VRF and prefix: the ports of the next hops.
Routes = dict[tuple[str, str], set[str]]


@dataclass(frozen=True, slots=True)
class Device:
    """An interface, with the port that it is on and its VRF, which is "" for the default one."""

    port: str
    vrf: str
    namespace: Namespace


def batch_lines(text: str) -> list[str]:
    """Returns each line of `ip -batch` text, without its comment."""
    return [" ".join(line.partition("#")[0].split()) for line in text.splitlines()]


def routes_in(namespace: Namespace, vrfs: dict[str, str], devices: dict[str, Device]) -> Routes:
    """Reads the tables that `vrfs` has a name for."""
    found = {}
    for route in _ip_json(namespace, "-4", "route", "show", "table", "all"):
        if (vrf := vrfs.get(route.get("table", "254"))) is not None:
            prefix = route["dst"].replace("default", "0.0.0.0/0")
            names = (hop.get("dev", "") for hop in route.get("nexthops", [route]))
            found[vrf, prefix if "/" in prefix else f"{prefix}/32"] = {
                devices[name].port if name in devices else name for name in names
            }
    return found


def _ip_json(namespace: Namespace, *command: str) -> Any:
    return json.loads(output_of(namespace.run("ip", "-json", "-Numeric", *command)) or "[]")


class Node:
    def __init__(self, name: str) -> None:
        self.name = name
        self.own_seed = False
        self.global_ns = self._new_namespace()
        self.daemons = Daemons(self.global_ns)
        self._links: dict[str, Any] = {}

    def close(self) -> None:
        self.daemons.close()
        self.global_ns.close()

    @property
    def namespaces(self) -> list[Namespace]:
        return [self.global_ns]

    def start(self) -> None:
        self.daemons.start()

    def load_interfaces(self, text: str, file: str) -> list[Problem]:
        """Gives `ip -batch` text to the kernel, and returns the lines that failed."""
        lines = dict(enumerate(batch_lines(text), 1))
        faults = {
            number: "the lab does not run this line, which could reach outside it"
            for number, line in lines.items()
            if line and (not _OWN_OBJECT.fullmatch(line) or _OTHER_NAMESPACE.search(line))
        }
        batch = "".join("\n" if n in faults else f"{line}\n" for n, line in lines.items())
        done = self.global_ns.run("ip", "-force", "-batch", "-", text=batch)
        faults |= {int(n): " ".join(said.split()) for said, n in _FAILURE.findall(done.stdout)}
        problems = [Problem(f"`{lines[n]}`: {faults[n]}", "", file, n) for n in sorted(faults)]
        # At a word that it does not know, `ip` stops and names no line.
        if done.returncode and (rest := _FAILURE.sub("", done.stdout).strip()):
            problems.append(Problem(rest, file=file))
        links = _ip_json(self.global_ns, "-details", "link", "show")
        self._links = {link["ifname"]: link for link in links}
        return problems

    def set_port(self, port: str, *, up: bool) -> None:
        self.global_ns.ip(f"link set dev {port} {'up' if up else 'down'}")

    def devices(self) -> dict[str, Device]:
        return {
            name: Device(self._port_of(name), link.get("master", ""), self.global_ns)
            for name, link in self._links.items()
        }

    def next_hops(self) -> Routes:
        vrfs = {
            str(link["linkinfo"]["info_data"]["table"]): name
            for name, link in self._links.items()
            if _kind(link) == "vrf"
        }
        return routes_in(self.global_ns, {"254": ""} | vrfs, self.devices())

    def _port_of(self, name: str) -> str:
        link = self._links[name]
        return self._port_of(link["link"]) if _kind(link) == "vlan" else name

    def _new_namespace(self) -> Namespace:
        namespace = Namespace()
        seed = zlib.crc32(self.name.encode()) % 2**31 or 1
        self.own_seed = namespace.set_sysctl(HASH_SEED, str(seed))
        return namespace


def _kind(link: Any) -> str:
    return str(link.get("linkinfo", {}).get("info_kind"))
