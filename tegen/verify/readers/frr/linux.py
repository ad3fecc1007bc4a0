"""The kernel's side of an FRR router: the `ip -batch` file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tegen.reading.configs.statement import Statement
from tegen.verify.mt.readback import BASE, MtRouter, Static
from tegen.verify.readback import At, parse_address, parse_prefix

_MAIN_PREFERENCE = 32766
_LONGEST_NAME = 15
_U32 = 2**32 - 1
_SYNONYMS = {"lookup": "table", "priority": "pref", "preference": "pref"}


@dataclass(slots=True)
class Device:
    """A VRF, with its table, a VLAN, with its parent and id, or a tunnel."""

    line: int
    table: int | None = None
    parent: str | None = None
    vlan: int | None = None
    master: At[str] | None = None
    tunnel: dict[str, str] = field(default_factory=dict)  # the options of one of type ipip


class RoutingRule(NamedTuple):
    """Gives marked packets a table. It ignores routes through devices of group `suppressed`."""

    preference: int
    mark: int
    mask: int
    table: str
    suppressed: str | None
    line: int


class Kernel:
    """Reads the `ip -batch` file. Addresses and link states go into the router's config."""

    def __init__(self, router: MtRouter, statements: Iterable[Statement]) -> None:
        self._router, self._config = router, router.config
        self.devices: dict[str, Device] = {}
        self.routes: list[Static] = []  # a table is named by its number
        self.holes: list[Static] = []
        self.onlink: list[Static] = []  # main's routes that do not look their next hop up
        self.settings: dict[tuple[str, str], At[str]] = {}  # by device and `mtu` or `group`
        self.listeners: list[At[dict[str, str]]] = []  # the options of each `fou add`
        self.reads_ports = False  # whether some rule does
        self._rules: list[RoutingRule] = []
        self._masters: dict[str, At[str]] = {}
        self._used: list[At[str]] = []
        for statement in statements:
            try:
                self._read(statement.words, statement.line)
            except (ValueError, KeyError):
                self._config.not_understood(statement)
        self._finish()

    def _read(self, words: Sequence[str], line: int) -> None:
        config = self._config
        match words:
            case ("address" | "addr", "add" | "replace", address, "dev", name):
                config.add_address(config.interface(name, line), address, line, replace=False)
                self._used.append(At(name, line))
            case ("link", "set", "dev", name, *more) | ("link", "set", name, *more):
                self._set(name, more, line)
            case ("link", "add", "name", name, *more) | ("link", "add", name, *more):
                self._add(name, _options(more), line)
            case ("route", "add" | "replace", "blackhole" | "unreachable", prefix, *more):
                self._route(prefix, _options(more) | {"dev": ""}, line)
            case ("route", "add" | "replace", "throw", prefix, "table", table):
                self.holes.append(Static(str(int(table)), parse_prefix(prefix), None, None, line))
            case ("route", "add" | "replace", prefix, "via", via, "dev", port, "onlink"):
                self.onlink.append(Static(BASE, parse_prefix(prefix), port, via, line))
            case ("route", "add" | "replace", prefix, *more):
                self._route(prefix, _options(more), line)
            case ("rule", "add", "pref", number, "dport", port, "nop"):
                self.reads_ports |= int(number) >= 0 and 0 < int(port) < 65535
            case ("rule", "add", *more):
                self._rule(_options(more), line)
            case ("fou", "add", *more):
                self.listeners.append(At(_options(more), line))
            case _:
                raise ValueError(words)

    def _rule(self, options: dict[str, str], line: int) -> None:
        mark, _, mask = options.pop("fwmark").partition("/")
        numbers = int(options.pop("pref")), int(mark, 0), int(mask, 0) if mask else _U32
        table, suppressed = _table(options.pop("table")), options.pop("suppress_ifgroup", None)
        if options or (suppressed and table != BASE):
            raise ValueError(options)
        self._rules.append(RoutingRule(*numbers, table, suppressed, line))

    def _set(self, name: str, words: Sequence[str], line: int) -> None:
        self._used.append(At(name, line))
        match words:
            case ("up" | "down" as state, *rest):
                self._config.interface(name, line).up = At(state == "up", line)
            case ("master", master, *rest):
                self._masters[name] = At(master, line)
            case ("mtu" | "group" as key, value, *rest):
                self.settings[name, key] = At(str(int(value)) if key == "mtu" else value, line)
            case ("alias" | "txqueuelen", _, *rest):
                pass
            case _:
                raise ValueError(words)
        if rest:
            self._set(name, rest, line)

    def _add(self, name: str, options: dict[str, str], line: int) -> None:
        config, device = self._config, Device(line)
        kind = options.pop("type")
        if name == BASE:
            raise ValueError("it could not be told from the base topology")
        if master := options.pop("master", None):
            self._masters[name] = At(master, line)
        if kind == "vrf":
            device.table = config.number(options.pop("table"), "the table", 1, _U32, line).value
        elif kind == "vlan":
            device.vlan = config.number(options.pop("id"), "the VLAN id", 1, 4094, line).value
            device.parent = options.pop("link")
            self._used.append(At(device.parent, line))
        elif kind == "ipip":
            device.tunnel = options
        if options and kind in ("vrf", "vlan"):
            raise ValueError(options)
        if len(name) > _LONGEST_NAME:
            config.report("range", f"{name} is longer than {_LONGEST_NAME} characters", line)
        self.devices.setdefault(name, device)

    def _route(self, prefix: str, options: dict[str, str], line: int) -> None:
        table, port, via = (options.pop(key, None) for key in ("table", "dev", "via"))
        if options or (port is None and via is None):
            raise ValueError(options)
        if via:
            parse_address(via)
        block = parse_prefix("0.0.0.0/0" if prefix == "default" else prefix)
        # The later of two routes replaces the earlier.
        self.routes.insert(0, Static(_table(table), block, port, via, line))

    def _finish(self) -> None:
        router, config = self._router, self._config
        for name, master in self._masters.items():
            if name in self.devices:
                self.devices[name].master = master
            elif name in router.ports:
                config.interface(name, master.line).up = At(False, master.line)
        given = {*self.devices, *router.ports, router.loopback}
        # Other devices, such as a management port, may well exist. tegen's own end in sN.
        for name, line in (*self._used, *self._masters.values()):
            suffix = name.rpartition(".")[2]
            if name not in given and suffix[:1] == "s" and suffix[1:].isdigit():
                config.report("reference", f"device {name} is not defined", line)
        ports = (router.loopback, *router.ports) if router.has_underlay else ()
        for name in (*self.devices, *ports):
            made = self.devices[name].line if name in self.devices else 0
            port = config.interface(name, made)
            port.up = port.up or At(False, made or next(iter(port.addresses.values()), port.line))

    def table_name(self, number: int | str) -> str:
        vrfs = (name for name, device in self.devices.items() if device.table == int(number))
        return next(vrfs, f"table {number}")

    def table_for(self, mark: int) -> str:
        """Returns the table that the rules give a marked packet before they reach the main one."""
        table = next((rule.table for rule in self.rules_for(mark) if not rule.suppressed), BASE)
        return table if table == BASE else self.table_name(table)

    def rules_for(self, mark: int) -> list[RoutingRule]:
        """Returns the rules ahead of the main table's that match a mark, in the kernel's order."""
        early = (rule for rule in self._rules if rule.preference < _MAIN_PREFERENCE)
        matching = (rule for rule in early if not (rule.mark ^ mark) & rule.mask)
        return sorted(matching, key=lambda rule: rule.preference)

    def stack(self, name: str) -> list[str]:
        """Returns a device and those below it, down to the port."""
        names = [name]
        while names[-1] in self.devices and names[-1] not in self._router.arcs:
            parent = self.devices[names[-1]].parent
            if parent is None or parent in names:
                break
            names.append(parent)
        return names


def _table(name: str | None) -> str:
    return BASE if name in (None, "main", "254") else str(int(name or ""))


def _options(words: Sequence[str]) -> dict[str, str]:
    pairs = zip(words[::2], words[1::2], strict=True)
    return {_SYNONYMS.get(key, key): value for key, value in pairs}
