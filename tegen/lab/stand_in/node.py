"""One router: a global namespace with its ports, and a namespace in place of each VRF."""

from tegen.lab.namespace import Namespace
from tegen.lab.node import Device, Node, Routes, routes_in
from tegen.lab.stand_in.cables import Cables, Step, Vlan, Vrf
from tegen.lab.stand_in.interfaces import translate
from tegen.model.errors import Problem


class StandInNode(Node):
    def __init__(self, name: str, cables: Cables) -> None:
        super().__init__(name)
        self.cables = cables
        self.vrfs: dict[str, Vrf] = {}
        self.vlans: dict[str, Vlan] = {}
        self.ports_up: set[str] = set()
        self._emptied: dict[str, Namespace] = {}

    def close(self) -> None:
        super().close()
        for namespace in (*self.namespaces, *self._emptied.values()):
            namespace.close()

    @property
    def namespaces(self) -> list[Namespace]:
        return [self.global_ns, *(vrf.namespace for vrf in self.vrfs.values())]

    def start(self) -> None:
        self.daemons.start(namespaces_as_vrfs=True)

    def load_interfaces(self, text: str, file: str) -> list[Problem]:
        return translate(self, text, file)

    def set_port(self, port: str, *, up: bool) -> None:
        (self.ports_up.add if up else self.ports_up.discard)(port)
        for namespace, command in self.port_states(port):
            namespace.ip(command)

    def devices(self) -> dict[str, Device]:
        return {port: Device(port, "", self.global_ns) for port in sorted(self.ports_up)} | {
            name: Device(vlan.port, vlan.vrf.name, vlan.vrf.namespace)
            for name, vlan in self.vlans.items()
            if vlan.vrf
        }

    def next_hops(self) -> Routes:
        found = routes_in(self.global_ns, {"254": ""}, self.devices())
        for name, vrf in self.vrfs.items():
            found |= routes_in(vrf.namespace, {"254": name}, self.devices())
        return found

    def add_vrf(self, name: str, table: int) -> Vrf:
        known = self._emptied.pop(name, None)
        self.vrfs[name] = vrf = Vrf(name, table, known or self._new_namespace())
        # On a real router, one value serves all VRFs.
        for key in ("net/ipv4/ip_forward", "net/ipv4/fib_multipath_hash_policy"):
            vrf.namespace.set_sysctl(key, self.global_ns.sysctl(key))
        if not known:
            self.daemons.add_vrf(name, vrf.namespace)
        return vrf

    def remove_vrf(self, name: str) -> None:
        """Removes the VRF but keeps its namespace: zebra 8.4 can crash when one goes away."""
        self._emptied[name] = self.vrfs.pop(name).namespace

    def states(self, names: list[str]) -> list[Step]:
        """Gives these interfaces the state that they and everything below them are set to."""
        steps = []
        for name in names:
            command = f"link set dev {name} {'up' if self._is_up(name) else 'down'}"
            if name not in self.vlans:
                steps.append((self.global_ns, command))
            elif vrf := self.vlans[name].vrf:
                steps.append((vrf.namespace, command))
        return steps

    def port_states(self, port: str) -> list[Step]:
        return self.states([port, *(name for name, v in self.vlans.items() if v.port == port)])

    def _is_up(self, name: str) -> bool:
        vlan = self.vlans.get(name)
        return vlan.up and self._is_up(vlan.parent) if vlan else name in self.ports_up
