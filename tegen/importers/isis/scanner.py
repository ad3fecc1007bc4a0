"""Saved terminal output to the databases in it."""

import re
from decimal import Context, Decimal
from ipaddress import IPv4Address, IPv4Network

from tegen.importers.isis.database import Adjacency, Database, Node, System
from tegen.importers.isis.dialects import SYSTEM_ID, Dialect
from tegen.importers.source import Source
from tegen.model.bad_value import shown
from tegen.model.errors import InputError

_TERMINAL = re.compile(
    r"\x1b\[[0-9;?]*[A-Za-z]|-{2,4} ?\(?[Mm]ore(?: \d+%)?\)? ?-{2,4}|[\b\r]"
    r"|Press any key to continue \(Q to quit\)|Press Q to quit, .{0,60}? next page\."
)
# A row of `show isis hostname`, which the vendors lay out much alike.
_HOST_ROW = re.compile(rf"(?:L?[12, ]+ )?[ *]*({SYSTEM_ID}) (\S+)(?: (?i:dynamic|static))?")
_UNITS = {"k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
# 10 Gbit/s wrapped round at 32 bits: what FRR advertises for a port with no `max-bw`.
_FRR_OVERFLOW = "1.76258e+08"
_LONGEST_LINE = 400

Match = re.Match[str]


def scan(source: Source, dialect: Dialect) -> tuple[list[Database], dict[str, str]]:
    """Returns the databases, and the host names that the file gives for system ids."""
    scanner, patterns, hosts = Scanner(dialect), dialect.patterns(), {}
    continued, held = re.compile(dialect.continued, re.ASCII), ""
    for scanner.line, raw in enumerate(re.split(r"\r*\n|\r(?![ \r])", source.text), 1):
        plain = _TERMINAL.sub("", raw)
        # A pager's marks leave blanks of their own.
        scanner.indent = len(raw) - len(raw.lstrip()) if plain == raw else 0
        text = " ".join([*held.split(), *plain.split()])[:_LONGEST_LINE]
        if held := text if continued.fullmatch(text) else "":
            continue
        scanner.database.ipv6 |= "IPV6" in text.upper()
        if row := _HOST_ROW.fullmatch(text):
            hosts[row[1].lower()] = row[2]
        for kind, pattern in patterns:
            if match := pattern.match(text):
                try:
                    getattr(scanner, kind)(match)
                except ValueError:
                    message = f"{shown(text)} holds an impossible address"
                    fix = "save the output again, unedited"
                    raise InputError(source.problem(scanner.line, message, fix)) from None
                break
    return scanner.databases, hosts


class Scanner:
    """A method for each kind of line. What belongs to no LSP goes to objects that nobody keeps."""

    def __init__(self, dialect: Dialect) -> None:
        self.databases: list[Database] = []
        self.line = self.indent = self._adjacency_indent = 0
        self._dialect = dialect
        self._instance = ""
        self.database = Database("", 0, 0)
        self._latest: dict[str, System] = {}
        self._has_closing_lines = False
        self._system: System = System("", 0)
        self._leave_lsp()

    def instance(self, match: Match) -> None:
        self._instance = match["instance"]

    def renamed(self, match: Match) -> None:
        self.database.instance = match["instance"]

    def level(self, match: Match) -> None:
        instance = match.groupdict().get("instance", self._instance)
        self.database.followed = True
        self.database = Database(instance, int(match["level"]), self.line)
        self.databases.append(self.database)
        self._latest = {}
        self._leave_lsp()

    def lsp(self, match: Match) -> None:
        self.database.lsps += 1
        self.database.unfinished = self._has_closing_lines
        self._leave_lsp()
        if match["purged"]:
            return
        name, circuit = match["name"], int(match["circuit"], 16)
        # Names may be cut short or shared, so only an LSP numbered 00-00 tells routers apart.
        # Without that one, IS-IS ignores a router's other fragments.
        if not circuit and match["fragment"] == "00":
            self._latest[name] = System(name, self.line)
            self._latest[name].overloaded = bool(match.groupdict().get("overload"))
            self._latest[name].system_id = (match.groupdict().get("id") or "").lower()
            self.database.systems.append(self._latest[name])
        system = self._latest.get(name, self._system)
        self._node = system.nodes.setdefault(circuit, Node())
        if not circuit:
            self._system = system

    def count(self, match: Match) -> None:
        self.database.announced = int(match["count"])
        self.database = Database("", 0, 0)
        self._latest = {}
        self._leave_lsp()

    def prompt(self, _: Match) -> None:
        self.database.followed = True
        self._leave_lsp()

    def opened(self, _: Match) -> None:
        self.database.unfinished = self._has_closing_lines = True

    def closed(self, _: Match) -> None:
        self.database.unfinished = False
        self._leave_lsp()

    def overload(self, _: Match) -> None:
        self._system.overloaded = True

    def system_id(self, match: Match) -> None:
        self._system.system_id = match["id"].lower()

    def area(self, match: Match) -> None:
        self._system.area = self._system.area or match["area"].lower()

    def hostname(self, match: Match) -> None:
        self._system.hostname = match["hostname"]
        self.other()

    def router_id(self, match: Match) -> None:
        self._system.router_id = self._system.router_id or _stated(match)
        self.other()

    def capability(self, match: Match) -> None:
        self._system.capability_id = self._system.capability_id or _stated(match)
        self.other()

    def address(self, match: Match) -> None:
        self._system.addresses.add(IPv4Address(match["address"]))
        self.other()

    def either_address(self, match: Match) -> None:
        """Reads an address that is a link's if it is indented under one, and else the router's."""
        outside = 0 < self.indent <= self._adjacency_indent or not self._adjacency.neighbour
        (self.address if outside else self.local)(match)

    def own_topology(self, _: Match) -> None:
        self._standard = True
        self.other()

    def foreign_topology(self, _: Match) -> None:
        self._standard = False
        self.other()

    def prefix(self, match: Match) -> None:
        prefix = IPv4Network(f"{match['address']}/{match['length']}", strict=False)
        if self._standard:
            self._system.prefixes.setdefault(prefix, int(match["metric"]))
        self.other()

    def wide(self, match: Match) -> None:
        (self._node.wide if self._standard else self._node.foreign).append(self._start(match))

    def narrow(self, match: Match) -> None:
        self._node.narrow.append(self._start(match))

    def foreign(self, match: Match) -> None:
        self._node.foreign.append(self._start(match))

    def risk(self, match: Match) -> None:
        self._node.risks.append(self._start(match))
        self.unread_risk(match)

    def unread_risk(self, _: Match) -> None:
        self._system.mentions_risks = True

    def groups(self, match: Match) -> None:
        self._adjacency.groups.update(map(int, re.findall(r"\b\d+\b(?!\])", match["groups"])))
        self.unread_risk(match)

    def listed(self, match: Match) -> None:
        if self._node.risks[-1:] == [self._adjacency]:
            self.groups(match)

    def other(self, _: Match | None = None) -> None:
        self._adjacency = Adjacency("", 0, 0, 0)

    def local(self, match: Match) -> None:
        self._adjacency.local = self._adjacency.local or IPv4Address(match["address"])

    def remote(self, match: Match) -> None:
        self._adjacency.remote = self._adjacency.remote or IPv4Address(match["address"])

    def bandwidth(self, match: Match) -> None:
        unit = _UNITS.get(match.groupdict().get("unit", "").lower(), self._dialect.bandwidth_unit)
        if match["amount"] != _FRR_OVERFLOW and not self._adjacency.capacity_bps:
            # IS-IS carries seven digits, so SR OS prints 100G as 99999997 kbps.
            self._adjacency.capacity_bps = (
                round(Context(7).multiply(Decimal(match["amount"]), unit)) or None
            )

    def delay(self, match: Match) -> None:
        if self._adjacency.delay_us is None:
            self._adjacency.delay_us = int(match["delay"])

    def te_metric(self, match: Match) -> None:
        if self._adjacency.te_metric is None:
            self._adjacency.te_metric = int(match["metric"])

    def colour(self, _: Match) -> None:
        self._adjacency.coloured = True

    def link_id(self, match: Match) -> None:
        self._adjacency.link_id = int(match["id"])

    def _start(self, match: Match) -> Adjacency:
        circuit, metric = int(match["circuit"], 16), int(match.groupdict().get("metric", 0))
        self._adjacency = Adjacency(match["name"], circuit, metric, self.line)
        self._adjacency_indent = self.indent
        return self._adjacency

    def _leave_lsp(self) -> None:
        self._system, self._node = System("", 0), Node()
        self._standard = True
        self.other()


def _stated(match: Match) -> IPv4Address | None:
    address = IPv4Address(match["address"])
    return None if address.is_unspecified else address
