"""Proves that every port puts every packet into the planned table."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tegen.verify.mt.classifiers import Classifiers
from tegen.verify.mt.packets import EVERYTHING, NOTHING, Packet, PacketSet
from tegen.verify.mt.planned_hash import PlannedHash
from tegen.verify.mt.readback import BASE, DISCARD, Ingress, MtRouter


class _Misclassified(NamedTuple):
    packet: Packet
    dscp: int
    table: str
    planned: str


def check_steering(
    routers: Mapping[str, MtRouter], classifiers: Classifiers, planned_hash: PlannedHash
) -> None:
    """Reports each rule that puts a packet into another table than the planned one.

    Edge ports may receive anything; links receive what edge ports rightly send on.
    """
    checks = _Checks(classifiers, planned_hash)
    for name, router in routers.items():
        for port in router.edges:
            checks.report(router, port, checks.at_edge(classifiers.kind(name, port)))
    for name, router in routers.items():
        for port in router.arcs:
            base_only = router.dialect.device_per_stratum
            checks.report(router, port, checks.on_link(classifiers.kind(name, port), base_only))
        if not (router.settings.steers_bgp and router.dialect.marked_only):
            checks.check_undeclared(router)


class _Checks:
    """Finds misclassified packets once for each kind of classifier."""

    def __init__(self, classifiers: Classifiers, planned_hash: PlannedHash) -> None:
        self._classifiers, self._packets = classifiers, classifiers.packets
        self._hash = planned_hash
        self._forwarded: dict[int, PacketSet] = {}
        self._edges: dict[int, list[_Misclassified]] = {}
        self._links: dict[int, list[_Misclassified]] = {}

    def at_edge(self, kind: int) -> list[_Misclassified]:
        if kind not in self._edges:
            anything = dict.fromkeys(self._classifiers.dscps, EVERYTHING)
            self._edges[kind] = list(self._misclassified(kind, anything, self._hash.tables))
            for dscp in anything:
                for (table, leaving), part in self._classifiers.split(kind, dscp).items():
                    right = self._packets.intersect(part, self._hash.tables.get(table, NOTHING))
                    so_far = self._forwarded.get(leaving, NOTHING)
                    self._forwarded[leaving] = self._packets.union((so_far, right))
        return self._edges[kind]

    def on_link(self, kind: int, base_only: bool) -> list[_Misclassified]:
        if kind not in self._links:
            arriving = {0: EVERYTHING} if base_only else self._forwarded
            tables = {BASE: EVERYTHING} if base_only else self._hash.tables
            self._links[kind] = list(self._misclassified(kind, arriving, tables))
        return self._links[kind]

    def _misclassified(
        self, kind: int, arriving: Mapping[int, PacketSet], tables: Mapping[str, PacketSet]
    ) -> Iterator[_Misclassified]:
        """Yields an example packet for each pair of a wrong table and the planned one."""
        packets, seen = self._packets, set()
        for dscp, offered in arriving.items():
            for (table, _), part in self._classifiers.split(kind, dscp).items():
                for planned, meant in tables.items():
                    if planned == table or (table, planned) in seen:
                        continue
                    if wrong := packets.intersect(packets.intersect(part, meant), offered):
                        seen.add((table, planned))
                        declared = packets.subtract(wrong, self._hash.undeclared) or wrong
                        yield _Misclassified(packets.example(declared), dscp, table, planned)

    def report(self, router: MtRouter, port: str, mistakes: list[_Misclassified]) -> None:
        ingress = router.ingress.get(port, Ingress())
        by_line: dict[int | None, _Misclassified] = {}
        for mistake in mistakes:
            line = self._classifiers.deciding_line(ingress, mistake.dscp, mistake.packet)
            by_line.setdefault(line or router.line_of(port), mistake)
        for line, (packet, dscp, table, planned) in by_line.items():
            # One finding for a rule, however many ports use it.
            if any(f.kind == "classifier" and f.line == line for f in router.config.findings):
                continue
            marked = f" with DSCP {dscp}" if len(self._classifiers.dscps) > 1 else ""
            message = (
                f"a packet from {packet}{marked} that enters {router.planned.name} by "
                f"{router.name_of(port)} goes to {table}; the plan has {planned}"
            )
            router.config.report("classifier", message, line)

    def check_undeclared(self, router: MtRouter) -> None:
        """Reports topologies that drop packets for BGP's routes, which only base knows."""
        kinds = {self._classifiers.kind(router.planned.name, port) for port in router.ports}
        edge_kinds = {self._classifiers.kind(router.planned.name, port) for port in router.edges}
        for kind in sorted(kinds):
            for dscp in self._classifiers.dscps if kind in edge_kinds else self._forwarded:
                for (name, _), part in self._classifiers.split(kind, dscp).items():
                    table = router.tables.get(name)
                    if name in (BASE, DISCARD) or table is None or table.fallback:
                        continue
                    if lost := self._packets.intersect(part, self._hash.undeclared):
                        message = (
                            f"{name} drops what only the base table can route, such as a packet "
                            f"from {self._packets.example(lost)}"
                        )
                        router.config.report("black-hole", message, table.line)
