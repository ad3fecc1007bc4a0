"""A saved config to a draft router, and to its end of each link."""

import re
from collections import defaultdict
from contextlib import suppress
from ipaddress import IPv4Interface

from tegen.importers.configs.saved import SavedConfig
from tegen.importers.draft import Direction, DraftLink, DraftRouter
from tegen.importers.hostnames import risk_groups, without_engine
from tegen.model.bad_value import BadValueError
from tegen.model.network import MAX_ISIS_METRIC
from tegen.model.rates import parse_rate
from tegen.verify.readback import Interface, is_on, parent_port

_NET = re.compile(r"[0-9a-f]{2}(\.[0-9a-f]{4}){3,9}\.00")


def host_name_in(saved: SavedConfig) -> str:
    names = [groups["name"] for groups in saved.lines(saved.platform.importing.hostname)]
    return without_engine(names[0].strip('"')) if names else ""


def draft_router(saved: SavedConfig, name: str) -> DraftRouter:
    isis, management = saved.config.isis, saved.platform.importing.management
    process, naming = saved.config.isis_process, saved.platform.interfaces
    ports = [port for port in saved.config.interfaces.values() if saved.is_up(port)]
    hosts = [
        (port, str(address.ip))
        for port in ports
        for address in port.addresses
        if address.network.prefixlen == 32 and not address.is_loopback
    ]
    edges = tuple(
        (_name(saved, port), str(address))
        for port in ports
        if (address := _address(port))
        and not (saved.is_adjacent(port) or _is_loopback(saved, port))
        and not re.fullmatch(management, port.name)
        and re.fullmatch(naming.pattern, port.name)
        and (naming.user_defined or naming.is_usual(port.name))
        and not (port.isis_process and port.isis_process.value != process)
    )
    net = isis.net.value.lower() if isis.net else ""
    return DraftRouter(
        name,
        name,
        loopback=_loopback(saved, hosts),
        net=net if _NET.fullmatch(net) else "",
        remark="it has " + ", ".join(address for _, address in hosts[:5]) if hosts else "",
        drained=is_on(isis.overload),
        platform=saved.platform.name,
        isis_process=saved.config.isis_process,
        edge_interfaces=edges,
        gaps=("isis_process",) if saved.platform.isis_process else (),
        loopbacks=tuple((_name(saved, port), address) for port, address in hosts),
    )


def _loopback(saved: SavedConfig, hosts: list[tuple[Interface, str]]) -> str:
    """Takes the router id, or else the only loopback address in IS-IS, or the only one at all."""
    config, naming = saved.config, saved.platform.interfaces
    ids = [groups["id"] for groups in saved.lines(saved.platform.importing.router_id)]
    ids += [config.isis.router_id.value] if config.isis.router_id else []
    ids = [naming.loopback] if naming.fixed_loopback else ids
    choices = [[a for port, a in hosts if a == id_ or port is config.find(id_)] for id_ in ids]
    choices += [[a for port, a in hosts if is_on(port.isis)], [a for _, a in hosts]]
    return next((found[0] for found in choices if len(found) == 1), "")


def link_ends(saved: SavedConfig, name: str) -> list[DraftLink]:
    """Returns a link with only the end a for each port that forms IS-IS adjacencies."""
    config, ports = saved.config, _Ports(saved)
    ends = []
    for port in config.interfaces.values():
        if not saved.is_adjacent(port) or _is_loopback(saved, port):
            continue
        below = ports.below(port)
        members = ports.members[parent_port(config.key(below))]
        speeds = tuple(ports.speed(each) or ports.member_speed(below) for each in members)
        stated = ports.rates.get(config.key(port.name))
        capacity = stated or ((sum(speeds) * all(speeds)) if members else ports.speed(below))
        metric = port.metric.value if port.metric else config.isis.default_metric
        way = Direction(
            capacity or None,
            metric and min(metric, MAX_ISIS_METRIC),
            port.line,
            _name(saved, port),
            str(_address(port) or ""),
            below,
            tuple(members),
        )
        ends.append(
            DraftLink(
                name,
                "",
                way,
                Direction(),
                drained=(metric or 0) >= MAX_ISIS_METRIC,
                members=speeds if all(speeds) else (),
                srlg=risk_groups(",".join(ports.groups[config.key(port.name)])),
                nominal=not members,
            )
        )
    return ends


class _Ports:
    """What a router's interfaces run on, and how fast."""

    def __init__(self, saved: SavedConfig) -> None:
        self._rules = rules = saved.platform.importing
        self._key = key = saved.config.key
        self._below = {line["port"]: line["below"] for line in saved.lines(rules.binding)}
        self.groups, self.members = defaultdict[str, list[str]](list), defaultdict(list)
        for line in saved.lines(rules.srlg):
            self.groups[key(line["port"])].append(line["group"])
        in_use = (p for p in saved.config.interfaces.values() if p.up is None or p.up.value)
        pairs = [(port.bundle, port.name) for port in in_use if port.bundle]
        pairs += [(line["bundle"], line["port"]) for line in saved.lines(rules.member)]
        for bundle, member in dict.fromkeys(pairs):
            self.members[bundle].append(member)
        self.rates: dict[str, int] = {}
        self._member_rates: dict[str, int] = {}
        for pattern, unit in rules.rates.items():
            for line in saved.lines(pattern):
                name = ".".join(filter(None, (line["port"], line.get("unit"))))
                rates = self.rates if "rate" in line else self._member_rates
                with suppress(BadValueError):
                    rate = parse_rate(line.get("rate") or line["member_rate"], unit.lower())
                    rates[key(name)] = round(rate)

    def below(self, port: Interface) -> str:
        return self._below.get(port.name) or parent_port(port.name)

    def member_speed(self, bundle: str) -> int:
        return self._member_rates.get(self._key(bundle), 0)

    def speed(self, name: str) -> int:
        """The stated speed of the port or its connector, or else that of its type, or else 0."""
        stated = (self.rates.get(self._key(each)) for each in (name, name.rpartition("/")[0]))
        speeds = self._rules.speeds.items()
        typed = (parse_rate(s) for p, s in speeds if re.fullmatch(p, self._key(name), re.I))
        return next(filter(None, stated), 0) or round(next(typed, 0))


def _address(port: Interface) -> IPv4Interface | None:
    return next((each for each in port.addresses if each.network.prefixlen < 32), None)


def _is_loopback(saved: SavedConfig, port: Interface) -> bool:
    usual = saved.platform.interfaces.loopback.rstrip("0")
    named = re.fullmatch(rf"{usual}[\d.]*", port.name, re.IGNORECASE)
    return bool(named or (port.addresses and not _address(port)))


def _name(saved: SavedConfig, port: Interface) -> str:
    """Leaves out a unit 0 where the platform implies it."""
    bare = port.name.removesuffix(".0")
    return bare if saved.config.key(bare) == saved.config.key(port.name) else port.name
