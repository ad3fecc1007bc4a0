"""frr.conf: the table-map that sends BGP routes into the tunnel, and the operator's sessions."""

import re
from collections import defaultdict
from dataclasses import dataclass

from tegen.reading.configs.statement import Statement
from tegen.verify.mt.readback import BASE, MtRouter
from tegen.verify.readback import At, RouterConfig, as_number, parse_prefix
from tegen.verify.readers.frr.linux import Kernel
from tegen.verify.readers.frr.sessions import read_sessions
from tegen.verify.readers.frr.underlay import FrrConf
from tegen.verify.readers.frr.wrapping import DEVICE

_MAP = "TG-EXITS"
_UNICAST = [(), ("address-family", "ipv4"), ("address-family", "ipv4", "unicast")]


@dataclass(slots=True)
class _Entry:
    """An entry of the route map. With no `next_hop`, it matches every route."""

    line: int
    permits: bool = True
    next_hop: str | None = None
    new_next_hop: str | None = None


def check_bgp(router: MtRouter, conf: FrrConf, kernel: Kernel) -> None:
    """Fills in `router.exits` and `router.bgp`, and reports lines that keep routes from them."""
    config, asn = router.config, router.settings.asn
    headers, lines = _process(config)
    router.bgp = read_sessions(config, headers, lines)
    maps = [each for each in lines if each.words[0] == "table-map"]
    if not (asn and router.planned.edge):
        for each in (each for each in maps if each.words[1:] == (_MAP,)):
            config.report(
                "topology", "wraps BGP routes, which the plan does not do here", each.line
            )
        return
    for header in (each for each in headers if as_number(each.words[2]) != asn):
        config.report("topology", f"the plan has AS {asn}", header.line)
    for each in (each for each in maps if each.words[1:] != (_MAP,)):
        config.report("override", f"BGP takes one table-map, which must be {_MAP}", each.line)
    if not maps:
        line = headers[0].line if headers else None
        config.report("missing", f"BGP has no `table-map {_MAP}` for IPv4 unicast", line)
    _follow_map(router, conf, kernel)


def _process(config: RouterConfig) -> tuple[list[Statement], list[Statement]]:
    """Returns the headers of BGP in the default VRF, and its lines that bear on IPv4 unicast."""
    headers, lines = [], []
    for statement in config.statements:
        header, *family = statement.parents or (statement.words,)
        if header[:2] != ("router", "bgp") or not header[2:]:
            continue
        if {"vrf", "view"} & set(header) and "default" not in header:
            if not statement.parents and re.search(r" vrf s\d+\b", statement.text):
                message = "BGP in a topology's VRF chooses exits by that topology's metrics"
                config.object_to(statement, "override", message)
        elif not statement.parents:
            headers.append(statement)
        elif (family[0] if family else ()) in _UNICAST:
            lines.append(statement)
    return headers, lines


def _entries(config: RouterConfig) -> list[_Entry]:
    entries: dict[int, _Entry] = {}
    for statement in config.statements:
        header = statement.parents[0] if statement.parents else statement.words
        if header[:2] != ("route-map", _MAP):
            continue
        if not re.fullmatch(r"(permit|deny) [0-9]{1,5}", " ".join(header[2:])):
            config.not_understood(statement)
            continue
        number = config.number(header[3], "the sequence number", 1, 65535, statement.line).value
        entry = entries.setdefault(number, _Entry(statement.line))
        entry.permits = header[2] == "permit"
        match statement.words if statement.parents else ():
            case ("match", "ip", "next-hop", "address", address):
                entry.next_hop = address
            case ("set", "ip", "next-hop", address):
                entry.new_next_hop = address
            case () | ("description", *_) | ("exit",):
                pass
            case _:
                config.not_understood(statement)
    return [entries[number] for number in sorted(entries)]


def _follow_map(router: MtRouter, conf: FrrConf, kernel: Kernel) -> None:
    config, entries = router.config, _entries(router.config)
    first = {entry.next_hop: rank for rank, entry in reversed(list(enumerate(entries)))}
    others = {
        each.loopback: each for each in config.network.edge_routers if each is not router.planned
    }
    rest = first.get(None, len(entries))
    if rest == len(entries):
        message = f"{_MAP} has no last entry that permits all, so every other BGP route is dropped"
        config.report("black-hole", message, entries[-1].line if entries else None)
    for entry in entries[: rest + 1]:
        if not entry.permits or (entry.new_next_hop and entry.next_hop not in others):
            message = f"this entry of {_MAP} drops or diverts routes that it must leave alone"
            config.report("black-hole", message, entry.line)
    ways, onlink = defaultdict(list), set(kernel.onlink)
    in_main = (route for route in kernel.routes if route.table == BASE)
    for route in (*conf.statics, *conf.onlink, *in_main, *kernel.onlink):
        ways[route.prefix].append(route)
    for loopback, other in others.items():
        if (rank := min(first.get(loopback, rest), rest)) == len(entries):
            continue
        entry, spare = entries[rank], other.exit_address or ""
        router.exits[loopback] = At(entry.new_next_hop == spare, entry.line)
        routes = ways[parse_prefix(spare)]
        wrong = [r for r in routes if (r.via, r.port) != (loopback, DEVICE) or r not in onlink]
        if entry.new_next_hop == spare and (wrong or not routes):
            message = (
                f"{spare} must have only the kernel route `via {loopback} dev {DEVICE} onlink`, "
                f"which is {other.name}"
            )
            config.report("black-hole", message, wrong[0].line if wrong else entry.line)
