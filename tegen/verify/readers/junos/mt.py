"""Junos: OSPF topologies beside base IS-IS, and the routes that enter them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from ipaddress import IPv4Address

from tegen.reading.configs.files import only_file
from tegen.reading.configs.statement import Statement
from tegen.verify.mt.readback import BASE, Member, MtRouter, Static, Table
from tegen.verify.readback import OWNED_PREFIX, At, is_on, parse_address, parse_prefix
from tegen.verify.readers.junos.control_plane import check_filters
from tegen.verify.readers.junos.filters import Filters
from tegen.verify.readers.junos.marked import read_marked
from tegen.verify.readers.junos.policies import Policies
from tegen.verify.readers.junos.underlay import read_underlay

_ECMP = 16
_TOPOLOGY_RIB = re.compile(r":(.*)\.inet\.0")
_MAX_METRIC = 65535
# OSPF's own default topology. It shares inet.0 with IS-IS, and the preferred one is asked first.
_DEFAULT = "default"
_SECOND = "base, second choice"
_ISIS_PREFERENCE, _BGP_PREFERENCE = 18, 170


@dataclass(slots=True)
class _Port:
    """An interface in OSPF. It is in every topology that does not disable it."""

    line: int
    area: str
    point_to_point: bool = False
    passive: int | None = None
    keychain: str = ""
    disabled: dict[str, int] = field(default_factory=dict)  # by topology, or "" for all
    metrics: dict[str, At[int]] = field(default_factory=dict)


def read_mt(router: MtRouter, files: Mapping[str, str]) -> None:
    config = router.config
    config.file, text = only_file(router.planned.name, files)
    policies = Policies(config)
    reader, filters = _Reader(router, policies), Filters(router, policies)
    rest = read_underlay(config, config.load(text))
    config.unread += [each for each in rest if each.words[:2] != ("protocols", "ospf")]
    config.read_each(rest, lambda s: filters.take(s) or policies.take(s) or reader.read(s))
    policies.check_references()
    check_filters(config, policies, "ospf")
    reader.finish()
    filters.finish()
    if router.settings.steers_bgp:
        read_marked(router, policies)


class _Reader:
    """Reads OSPF and static routes. Methods return False for an unknown line that matters."""

    def __init__(self, router: MtRouter, policies: Policies) -> None:
        self._router, self._config, self._policies = router, router.config, policies
        self._declared: dict[str, int] = {}
        self._used: list[At[str]] = []
        self._ids: dict[str, At[int]] = {}
        self._ports: dict[str, _Port] = {}
        self._statics: list[Static] = []
        self._preferences = {"preference": At(10, 0), "external-preference": At(150, 0)}
        self._line: int | None = None

    def read(self, statement: Statement) -> bool:
        line = statement.line
        match statement.words:
            case ("protocols", "ospf", *more):
                self._line = self._line or line
                if not self._ospf(more, line):
                    self._config.unread.append(statement)
            case ("routing-options", "topologies", "family", "inet", "topology", name):
                self._declared.setdefault(name, line)
            case ("routing-options", "rib", rib, *more) if own := _TOPOLOGY_RIB.fullmatch(rib):
                self._used.append(At(own[1], line))
                return self._static(own[1], more, line)
            case ("routing-options", "static", *_):
                self._static(BASE, statement.words[1:], line)
            case ("routing-options", "rib", "inet.0", *more):
                self._static(BASE, more, line)
            case ("routing-options", "topologies", "family", "inet", *_):
                return False
            case ("insert" | "rename", *more):
                return not any(word.startswith(OWNED_PREFIX) for word in more)
        return True

    def _static(self, table: str, words: Sequence[str], line: int) -> bool:
        match words:
            case ("static", "route", prefix, "next-hop", via) if via[:1].isdigit():
                parse_address(via)
                self._statics.append(Static(table, parse_prefix(prefix), None, via, line))
            case ("static", "route", prefix, "discard" | "reject"):
                self._statics.append(Static(table, parse_prefix(prefix), "", None, line))
            case _:
                return False
        return True

    def _ospf(self, words: Sequence[str], line: int) -> bool:
        match words:
            case ("area", area, "interface", name, *more):
                area = str(IPv4Address(int(area) if area.isdigit() else area))
                port = self._ports.setdefault(self._config.key(name), _Port(line, area))
                if port.area != area:
                    self._config.report("topology", f"{name} is in two OSPF areas", line)
                return self._port(port, more, line)
            case ("topology", name, "topology-id", number):
                self._ids[name] = self._config.number(number, "the topology id", 32, 127, line)
                self._used.append(At(name, line))
            case ("preference" | "external-preference" as kind, number):
                self._preferences[kind] = self._config.number(number, kind, 0, 2**32 - 1, line)
            case ("export", policy):
                self._policies.ospf_export.setdefault(policy, line)
            case _:
                return not words
        return True

    def _port(self, port: _Port, words: Sequence[str], line: int) -> bool:
        topology = ""
        if words[1:] and words[0] == "topology":
            _, topology, *words = words
            if topology != _DEFAULT:
                self._used.append(At(topology, line))
        match words:
            case ("metric", value):
                metric = self._config.number(value, "the metric", 1, _MAX_METRIC, line)
                port.metrics[topology] = metric
            case ("disable",):
                port.disabled[topology] = line
            case ("passive",):
                port.passive = line
            case ("authentication", "keychain", name):
                port.keychain = name
            case ("interface-type", "p2p"):
                port.point_to_point = True
            case _:
                return not words
        return True

    def finish(self) -> None:
        router, config = self._router, self._config
        for name, line in self._used:
            if name not in self._declared:
                config.report("reference", f"topology {name} is not defined", line)
        owners: dict[int, str] = {}
        for name, (number, line) in self._ids.items():
            if (other := owners.setdefault(number, name)) != name:
                config.report("topology", f"{name} and {other} both have id {number}", line)
        ecmp = _ECMP if self._check_balancing() else 1
        for name, line in self._declared.items():
            router.tables[name] = self._table(name, self._ids.get(name), line, ecmp)
        isis = router.base_table(ecmp)
        for static in self._statics:
            if static.table == BASE:
                router.add_static(isis, static, advertised=False)
        ospf = self._table(_DEFAULT, At(0, self._line or 0), self._line, ecmp)
        isis_wins = self._preferences["preference"].value > _ISIS_PREFERENCE or not self._line
        first, second = (isis, ospf) if isis_wins else (ospf, isis)
        first.fallback = _SECOND
        router.tables |= {BASE: first, _SECOND: second}
        router.keychains = {key: At(port.keychain, port.line) for key, port in self._ports.items()}
        if self._line:
            self._check_default_topology(ospf)

    def _check_balancing(self) -> bool:
        """Returns whether the routes to other routers' prefixes keep several next hops."""
        others = (r for r in self._config.network.routers if r is not self._router.planned)
        listed = [("ospf", parse_prefix(each.prefix)) for r in others for each in r.prefixes]
        if not any(term.route_filters or term.lists for term in self._policies.table_terms()):
            del listed[1:]  # the chain treats them all alike
        for protocol, block in [("bgp", None)] if self._router.settings.steers_bgp else listed:
            balanced, prefix = self._policies.balances(protocol, block), block or "BGP routes"
            if not is_on(balanced):
                if self._declared:
                    message = f"ECMP is off: forwarding-table export does not load-balance {prefix}"
                    self._config.report("topology", message, balanced.line if balanced else None)
                return False
        return True

    def _table(self, name: str, number: At[int] | None, line: int | None, ecmp: int) -> Table:
        router, table = self._router, Table(line, ecmp)
        for key in (router.loopback, *router.ports):
            port = self._ports.get(key) or self._ports.get("all")
            off = port and (port.disabled.get("") or port.disabled.get(name))
            if key not in router.arcs:
                router.connect(table, key, bool(port and number and not off))
            elif port:
                table.members[key] = self._member(name, number, key, port)
        for static in self._statics:
            if static.table == (BASE if name == _DEFAULT else name):
                router.add_static(table, static, self._policies.exports(static.prefix))
        return table

    def _member(self, name: str, number: At[int] | None, key: str, port: _Port) -> Member:
        router, fault = self._router, None
        if number is None:
            fault = At(f"OSPF has no id for topology {name}", self._declared[name])
        elif line := port.disabled.get("") or port.disabled.get(name) or port.passive:
            fault = At(f"{key} is passive or disabled in OSPF topology {name}", line)
        elif not router.is_up(key):
            fault = At(f"{key} is down", port.line)
        value, line = number or At(0, 0)
        kind = "point-to-point" if port.point_to_point else "broadcast"
        usual = port.point_to_point and port.area == "0.0.0.0"
        tag = At(f"id {value} ({kind}, area {port.area})", line if usual else port.line)
        # Any port of 100 Mbit/s or more costs 1 by default.
        metric = port.metrics.get(name) or port.metrics.get("") or At(1, port.line)
        return Member(key, tag, metric, router.address(key), fault)

    def _check_default_topology(self, table: Table) -> None:
        for kind, (value, line) in self._preferences.items():
            if value <= _BGP_PREFERENCE:
                message = f"OSPF's {kind} is {value}, so it displaces IS-IS or BGP routes in inet.0"
                self._config.report("topology", message, line or self._line)
        for key, member in table.members.items():
            arc = self._router.arcs[key]
            if member.metric.value != (planned := min(arc.base_metric, _MAX_METRIC)):
                message = f"{arc.id} has OSPF metric {member.metric.value}; the plan has {planned}"
                self._config.report("metric", message, member.metric.line)
        for key in self._router.edges:
            if (port := self._ports.get(key)) and not port.passive:
                message = f"edge port {key} is not passive in OSPF"
                self._config.report("topology", message, port.line)
