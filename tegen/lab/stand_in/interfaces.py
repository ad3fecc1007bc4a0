"""Loads `ip -batch` text, with namespaces in place of VRFs and veth pairs in place of VLANs.

A VRF becomes a veth of the same name from the global namespace into its own. The global table of
that number holds only a route through this veth. Packets that come back, to leave by an edge
port, find the routes that the file gave the table under another number.
"""

import re
from collections.abc import Callable
from itertools import groupby
from typing import TYPE_CHECKING

from tegen.lab.node import batch_lines
from tegen.lab.stand_in.cables import Step, Vlan, Vrf
from tegen.model.errors import Problem

if TYPE_CHECKING:
    from tegen.lab.stand_in.node import StandInNode

_UPLINK = "_global"  # no inventory can give a port this name
# With one MAC address at both ends and no ARP, the veth needs no addresses.
_MAC = "address 02:00:00:00:00:01"
_VIA_VETH = "via 169.254.0.1 dev {} onlink"
_EGRESS_TABLES = 1 << 30
_FALL_THROUGH_TABLE = 99

_NAME = r"([A-Za-z][\w.-]{0,14})"
_CHANGE = "(add|replace|del|delete)"
_WORDS = r"([\w./: -]+)"


class _RefusedError(Exception):
    """The line is beyond the lab, or a kernel with VRFs and VLANs would refuse it."""


def translate(node: "StandInNode", text: str, file: str) -> list[Problem]:
    """Applies every line and returns those that failed, as `ip -force -batch` does."""
    translator, problems = _Translator(node), []
    for number, line in enumerate(batch_lines(text), 1):
        if not line:
            continue
        try:
            translator.load(line)
        except _RefusedError as error:
            problems.append(Problem(f"`{line}`: {error}", file=file, line=number))
    return problems


def _run_steps(steps: list[Step]) -> None:
    for namespace, group in groupby(steps, key=lambda step: step[0]):
        done = namespace.run("ip", "-batch", "-", text="".join(f"{each}\n" for _, each in group))
        if done.returncode:
            raise _RefusedError(" ".join(done.stdout.partition("Command failed")[0].split()))


class _Translator:
    def __init__(self, node: "StandInNode") -> None:
        self._node = node
        self._cables = node.cables
        # Only these forms reach `ip`: others, such as `netns 1`, could leave the lab.
        self._forms: dict[str, Callable[..., None]] = {
            rf"link add (?:name )?{_NAME} type vrf table (\d{{1,9}})": self._add_vrf,
            rf"link add (?:name )?{_NAME} link {_NAME}(?: master {_NAME})? type vlan id (\d+)": (
                self._add_vlan
            ),
            rf"link set (?:dev )?{_NAME} (up|down)": self._set_state,
            rf"link del(?:ete)? (?:dev )?{_NAME}": self._delete,
            rf"addr(?:ess)? {_CHANGE} ([\d./]+) dev {_NAME}": self._address,
            rf"route {_CHANGE} {_WORDS}": self._route,
            rf"rule {_CHANGE} {_WORDS}": self._rule,
        }

    def load(self, line: str) -> None:
        for form, action in self._forms.items():
            if match := re.fullmatch(form, line, re.ASCII):
                return action(*match.groups())
        raise _RefusedError("the lab cannot translate this line for its stand-in VRFs and VLANs")

    def _check_free(self, name: str) -> None:
        node = self._node
        if (
            name in node.vlans
            or not node.global_ns.run("ip", "link", "show", "dev", name).returncode
        ):
            raise _RefusedError(f"{name} exists already")

    def _add_vrf(self, name: str, table: str) -> None:
        self._check_free(name)
        if self._vrf_of_table(table):
            raise _RefusedError(f"table {table} has a VRF already")
        vrf = self._node.add_vrf(name, int(table))
        peer = f"name {_UPLINK} {_MAC} netns {vrf.namespace.path}"
        self._node.global_ns.ip(
            f"link add name {name} {_MAC} arp off type veth peer {peer}",
            f"rule add {_egress_rule(vrf)}",
        )
        # What a VRF has no route for falls through to the main table, as in the kernel.
        vrf.namespace.ip(
            "link set dev lo up",
            f"link set dev {_UPLINK} arp off up",
            f"route add default {_VIA_VETH.format(_UPLINK)} table {_FALL_THROUGH_TABLE}",
            f"rule add pref 40000 table {_FALL_THROUGH_TABLE}",
        )

    def _add_vlan(self, name: str, parent: str, master: str | None, tag: str) -> None:
        node = self._node
        self._check_free(name)
        outer = node.vlans.get(parent)
        port, tags = (outer.port, (*outer.tags, int(tag))) if outer else (parent, (int(tag),))
        if not self._cables.link_at(node.name, port):
            raise _RefusedError(f"{parent} is not on a link of the plan")
        if master and master not in node.vrfs:
            raise _RefusedError(f"there is no VRF {master}")
        if int(tag) > 4094 or any((v.port, v.tags) == (port, tags) for v in node.vlans.values()):
            raise _RefusedError(f"VLAN id {tag} is out of range, or in use on {parent}")
        vlan = node.vlans[name] = Vlan(name, parent, port, tags, node.vrfs.get(master or ""))
        if vlan.vrf:
            _run_steps(self._cables.plug(node.name, vlan, vlan.vrf.namespace))

    def _set_state(self, name: str, state: str) -> None:
        node = self._node
        if vrf := node.vrfs.get(name):
            entry = f"route replace default {_VIA_VETH.format(name)} table {vrf.table}"
            node.global_ns.ip(f"link set dev {name} {state}", *([entry] if state == "up" else []))
        elif vlan := node.vlans.get(name):
            vlan.up = state == "up"
            _run_steps(node.states([name, *self._children(name)]))
        else:
            (node.ports_up.add if state == "up" else node.ports_up.discard)(name)
            _run_steps(node.port_states(name))

    def _children(self, name: str) -> list[str]:
        return [vlan.name for vlan in self._node.vlans.values() if vlan.parent == name]

    def _delete(self, name: str) -> None:
        node = self._node
        if vrf := node.vrfs.get(name):
            for vlan in node.vlans.values():
                if vlan.vrf is vrf:
                    self._release(vlan)
            node.global_ns.ip(f"link delete dev {name}", f"rule delete {_egress_rule(vrf)}")
            node.global_ns.run("ip", "route", "flush", "table", str(_EGRESS_TABLES + vrf.table))
            vrf.namespace.ip(f"rule delete table {_FALL_THROUGH_TABLE}")
            node.remove_vrf(name)
        elif name in node.vlans:
            for inner in self._children(name):
                self._delete(inner)
            self._release(node.vlans.pop(name))
        else:
            raise _RefusedError(f"there is no VRF or VLAN {name}")

    def _release(self, vlan: Vlan) -> None:
        if vlan.vrf:
            _run_steps(self._cables.unplug(self._node.name, vlan, vlan.vrf.namespace))
            vlan.vrf = None

    def _address(self, change: str, address: str, name: str) -> None:
        vlan = self._node.vlans.get(name)
        if vlan and not vlan.vrf:
            raise _RefusedError("the lab carries a VLAN only inside a VRF")
        namespace = vlan.vrf.namespace if vlan and vlan.vrf else self._node.global_ns
        _run_steps([(namespace, f"address {change} {address} dev {name}")])

    def _route(self, change: str, route: str) -> None:
        global_ns = self._node.global_ns
        match = re.fullmatch(r"(.+) table (\d+)( .+)?", route)
        if not match or not (vrf := self._vrf_of_table(match[2])):
            return _run_steps([(global_ns, f"route {change} {route}")])
        route = match[1] + (match[3] or "")
        if not (parts := re.fullmatch(r"(default|[\d./]+)(?: via \S+)?(?: dev (\S+))?", route)):
            raise _RefusedError("the lab cannot translate this route")
        if parts[2] in self._node.vlans:
            return _run_steps([(vrf.namespace, f"route {change} {route}")])
        return _run_steps(
            [
                (global_ns, f"route {change} {route} table {_EGRESS_TABLES + vrf.table}"),
                (vrf.namespace, f"route {change} {parts[1]} {_VIA_VETH.format(_UPLINK)}"),
            ]
        )

    def _rule(self, change: str, rule: str) -> None:
        _run_steps([(self._node.global_ns, f"rule {change} {rule}")])

    def _vrf_of_table(self, table: str) -> Vrf | None:
        return next((vrf for vrf in self._node.vrfs.values() if vrf.table == int(table)), None)


def _egress_rule(vrf: Vrf) -> str:
    return f"pref 1000 iif {vrf.name} table {_EGRESS_TABLES + vrf.table}"
