"""Finds out which kinds of device this kernel has, by making one of each."""

from collections.abc import Mapping
from contextlib import closing

from tegen.lab.namespace import Namespace

# By module: an `ip` command that needs it.
STRATA = {
    "vrf": "link add name try1 type vrf table 1",
    "8021q": "link add name try2 link try0 type vlan id 1",
}
TUNNELS = {
    "ipip": "link add name try3 type ipip local 192.0.2.1",
    "fou": "fou add port 1 ipproto 4",
}


def missing_modules(wanted: Mapping[str, str]) -> list[str]:
    with closing(Namespace()) as namespace:
        namespace.ip("link add name try0 type veth")
        return [
            name for name, line in wanted.items() if namespace.run("ip", *line.split()).returncode
        ]
