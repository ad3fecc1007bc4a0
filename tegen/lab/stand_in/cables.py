"""A veth pair for each stack of VLAN tags on a link."""

from dataclasses import dataclass, field
from itertools import count

from tegen.lab.namespace import Namespace
from tegen.model.network import Link, Network

# An `ip` command, and where to run it.
Step = tuple[Namespace, str]


@dataclass(frozen=True, slots=True)
class Vrf:
    name: str
    table: int
    namespace: Namespace


@dataclass(slots=True)
class Vlan:
    """A sub-interface. `vrf` is None for an outer VLAN, which exists only as this record."""

    name: str
    parent: str
    port: str
    tags: tuple[int, ...]
    vrf: Vrf | None
    up: bool = False


@dataclass(slots=True)
class _Wire:
    """A veth pair. An end that no router uses is parked under its name in `ends`."""

    ends: dict[str, str]
    taken: set[str] = field(default_factory=set)


class Cables:
    """The lab's links. Two sub-interfaces meet only with the same tags on the same link."""

    def __init__(self, network: Network) -> None:
        self._parking = Namespace()
        self._links = {(arc.source, arc.near.interface): arc.link for arc in network.arcs}
        self._wires: dict[tuple[str, tuple[int, ...]], _Wire] = {}
        self._numbers = count()

    def close(self) -> None:
        self._parking.close()

    def link_at(self, router: str, port: str) -> Link | None:
        return self._links.get((router, port))

    def plug(self, router: str, vlan: Vlan, namespace: Namespace) -> list[Step]:
        link = self._links[router, vlan.port]
        place = f"netns {namespace.path}"
        if wire := self._wires.get((link.id, vlan.tags)):
            step = f"link set dev {wire.ends[router]} {place} name {vlan.name}"
        else:
            ends = {end.router: f"wire{next(self._numbers)}" for end in (link.a, link.b)}
            wire = self._wires[link.id, vlan.tags] = _Wire(ends)
            (far,) = (name for owner, name in ends.items() if owner != router)
            step = f"link add name {far} type veth peer name {vlan.name} {place}"
        wire.taken.add(router)
        return [(self._parking, step)]

    def unplug(self, router: str, vlan: Vlan, namespace: Namespace) -> list[Step]:
        """Parks a sub-interface, since deleting a veth would delete the far router's end too."""
        key = self._links[router, vlan.port].id, vlan.tags
        wire = self._wires[key]
        wire.taken.remove(router)
        if not wire.taken:
            del self._wires[key]
            return [(namespace, f"link delete dev {vlan.name}")]
        place = f"netns {self._parking.path} name {wire.ends[router]}"
        return [(namespace, f"link set dev {vlan.name} {place}")]
