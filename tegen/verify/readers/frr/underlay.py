"""frr.conf: base IS-IS, the instance in each VRF, and static routes."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tegen.model.network import MAX_ISIS_METRIC
from tegen.reading.configs.statement import Statement, Words
from tegen.verify.mt.readback import BASE, Static
from tegen.verify.readback import At, Interface, Isis, RouterConfig, parse_address, parse_prefix
from tegen.verify.readers.cisco import read_isis_basics

# Settings that move no traffic.
_HARMLESS_PORT = (
    *("hello", "password", "bfd", "csnp", "psnp", "priority", "three-way", "mpls"),
    *("fast-reroute",),
)
_HARMLESS = (
    *("lsp-", "spf-", "log-", "max-lsp", "area-password", "domain-password", "hostname"),
    *("purge-originator", "fast-reroute"),
)


@dataclass(slots=True)
class Instance:
    isis: Isis
    vrf: str | None = None
    redistributes: set[str] = field(default_factory=set)


class FrrConf:
    """Reads frr.conf. Every port goes into `config`; only the backbone's count as base IS-IS."""

    def __init__(self, config: RouterConfig, statements: Iterable[Statement]) -> None:
        self._config = config
        self.instances: dict[tuple[str, str | None], Instance] = {}
        self.statics: list[Static] = []
        self.onlink: list[Static] = []  # the static routes that do not look their next hop up
        self.stated_vrfs: dict[str, At[str]] = {}
        # Lines that matter only if their port turns out to carry a stratum.
        self.unread: dict[str, list[Statement]] = {}
        for statement in statements:
            self._read(statement)
        for port in config.interfaces.values():
            if port.isis_process and port.isis_process.value != config.isis_process:
                port.isis = At(False, port.isis_process.line)

    def _read(self, statement: Statement) -> None:
        words, line, parents = statement
        match parents[0] if parents else words:
            case ("interface", name, *vrf):
                port = self._config.interface(name, line)
                if not parents and vrf:
                    self.stated_vrfs[name] = At(vrf[-1], line)
                if parents and not self._port(port, words, line):
                    self.unread.setdefault(name, []).append(statement)
            case ("router", "isis", tag, *vrf):
                instance = self._instance(tag, vrf[-1] if vrf else "default", line)
                understood = not parents or _process(instance, words, line)
                if not understood and instance.vrf:
                    self.unread.setdefault(instance.vrf, []).append(statement)
            case ("ip", "route", prefix, *way):
                self._static(prefix, way, line)
            case ("vrf", name) if words[:2] == ("ip", "route"):
                self.unread.setdefault(name, []).append(statement)

    def _instance(self, tag: str, vrf_name: str, line: int) -> Instance:
        vrf = None if vrf_name == "default" else vrf_name
        if (tag, vrf) not in self.instances:
            isis = self._config.isis if (tag, vrf) == (self._config.isis_process, None) else Isis()
            isis.line, isis.wide = line, At(True, line)
            self.instances[tag, vrf] = Instance(isis, vrf)
        return self.instances[tag, vrf]

    def _static(self, prefix: str, way: list[str], line: int) -> None:
        """Reads `PREFIX [NEXT-HOP] [PORT]`. Other forms are the operator's."""
        via = way.pop(0) if way and way[0][0].isdigit() else None
        port = way.pop(0) if way else None
        try:
            block, _ = parse_prefix(prefix), via and parse_address(via)
        except ValueError:
            return
        if way == ["onlink"]:
            self.onlink.append(Static(BASE, block, port, via, line))
        elif not way and (port or via):
            discards = port in ("blackhole", "reject", "Null0")
            self.statics.append(Static(BASE, block, "" if discards else port, via, line))

    def _port(self, port: Interface, words: Words, line: int) -> bool:
        match words:
            case ("ip", "router", "isis", tag, *_):
                port.isis, port.isis_process = port.isis or At(True, line), At(tag, line)
            case ("ip", "address", address):
                self._config.add_address(port, address, line, replace=False)
            case ("shutdown",):
                port.up = At(False, line)
            case ("no", "ip", "router", "isis", *_) | ("isis", "circuit-type", "level-1"):
                port.isis, port.isis_process = At(False, line), None
            case ("isis", "passive"):
                port.passive = At(True, line)
            case ("isis", "network", "point-to-point"):
                port.point_to_point = At(True, line)
            case ("isis", "metric", value) | ("isis", "metric", "level-2", value):
                port.metric = self._config.number(value, "the metric", 0, MAX_ISIS_METRIC, line)
            case ("isis", "circuit-type", level):
                port.one_level = level != "level-1-2"
            case ("isis", "metric", "level-1", _):
                pass
            case ("isis", setting, *_) | ("no", "isis", setting, *_):
                return setting.startswith(_HARMLESS_PORT)
        return True


def _process(instance: Instance, words: Words, line: int) -> bool:
    match words:
        case ("redistribute", "ipv4", source, "level-2", *more):
            instance.redistributes.add(source)
            return not more
    setting = words[words[0] == "no" and len(words) > 1]
    return read_isis_basics(instance.isis, words, line) or setting.startswith(_HARMLESS)
