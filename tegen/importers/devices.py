"""A devices table: each router's platform, loopback, role and position."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from ipaddress import IPv4Interface
from itertools import islice
from typing import TypeVar

from tegen.importers.circuits.columns import Columns, column_notes, has_ends, require_single
from tegen.importers.draft import DraftNetwork, DraftRouter, named
from tegen.importers.ports import built_in_platforms
from tegen.importers.source import Source
from tegen.importers.tree import read_each
from tegen.inventory.routers import ROUTER_NAME
from tegen.model.bad_value import BadValueError, shown
from tegen.model.errors import InputError
from tegen.model.limits import MAX_CONFIG_FILES
from tegen.model.platform import NO_EOS
from tegen.reading.cells import Record, Table, usable
from tegen.reading.traffic.units import spaced

T = TypeVar("T")

# For each role, its spellings from the surest down.
_COLUMNS = {
    "name": ("host ?name|sys ?name|(device|router|node) name", "name", "device|router|node|host"),
    "platform": ("platform", "(network |device )?n?os( type)?|operating system", "vendor"),
    "loopback": ("(loopback|lo) ?0?( ip| ipv4)?( address)?", "(te )?router id|system (ip|address)"),
    "primary_ip": ("primary ip(v?4)?|ipv4 address", "ip( address)?"),
    "role": ("(device |router )?role",),
    "isis_process": ("is ?is (process|instance|tag)",),
    "latitude": ("lat(itude)?",),
    "longitude": ("long(itude)?|lon|lng",),
    "status": ("status",),
}
_TRANSIT = re.compile(r"(p|transit|lsr|core|backbone|provider( core)?)( router| node)?")
_IN_SERVICE = re.compile("|active|up|live|in service|production")


def holds_devices(table: Table) -> bool:
    return _header(table) is not None


def _header(table: Table) -> tuple[Record, dict[str, list[int]]] | None:
    """Takes the first row that names the router and something about it as the header."""
    for line, cells in islice(table.records(), 50):
        if has_ends(cells):
            break
        titles = [" ".join(re.findall(r"[^\W_]+", spaced(cell).casefold())) for cell in cells]
        best: dict[str, list[int]] = {}
        for role, spellings in _COLUMNS.items():
            ranks = ([i for i, t in enumerate(titles) if re.fullmatch(s, t)] for s in spellings)
            if found := next(filter(None, ranks), None):
                best[role] = found
        if "name" in best and best.keys() & {"platform", "loopback", "role", "latitude"}:
            return (line, cells), best
    return None


def read_devices(source: Source, table: Table) -> DraftNetwork:
    header = _header(table)
    assert header
    (line, cells), best = header
    require_single(best, cells, table.file, line)
    columns = Columns(line, cells, {role: found[0] for role, found in best.items()})
    below = (row for row in table.records() if row[0] > columns.line and row[1] != columns.cells)
    records = list(islice(below, MAX_CONFIG_FILES + 1))
    if len(records) > MAX_CONFIG_FILES:
        message = f"has more than the limit of {MAX_CONFIG_FILES:,} rows"
        raise InputError(source.problem(None, message, "export the backbone's routers alone"))
    # NetBox has devices without a name, such as panels.
    records = [record for record in records if columns.cell(record[1], "name")]
    routers = read_each(records, lambda record: _router(record, columns, table, source))
    first: dict[str, tuple[int, DraftRouter]] = {}
    for (line, _), router in zip(records, routers, strict=True):
        earlier, other = first.setdefault(router.key.casefold(), (line, router))
        if other != router:
            message = f"{shown(router.key)} is also on line {earlier}, with other values"
            raise InputError(source.problem(line, message, "list each router once"))
    notes = *source.notes, *column_notes(columns), *_notes(columns, [cells for _, cells in records])
    return DraftNetwork(tuple(each for _, each in first.values()), (), notes, real_names=True)


def _router(record: Record, columns: Columns, table: Table, source: Source) -> DraftRouter:
    line, cells = record
    columns.require_fit(record, table)

    def value(role: str, parse: Callable[[str], T]) -> T:
        try:
            return parse(usable(columns.cell(cells, role)))
        except BadValueError as error:
            problem = source.problem(line, error.message, error.fix)
            raise InputError(replace(problem, key=columns.title(role))) from None

    name, primary = " ".join(value("name", str).split()), value("primary_ip", str)
    # A primary address is usually that of the management port, unless it is a /32.
    is_host = primary.endswith("/32") and "." in primary and "loopback" not in columns.by_role
    position = [value(role, _degrees) for role in ("latitude", "longitude")]
    latitude, longitude = position if any(position) else (None, None)
    return DraftRouter(
        name,
        name,
        "" if ROUTER_NAME.fullmatch(name) else name,
        latitude,
        longitude,
        loopback=value("primary_ip" if is_host else "loopback", _loopback),
        transit=_is_transit(value("role", str)),
        platform=_platform(value("platform", str)),
        isis_process=value("isis_process", str),
    )


def _notes(columns: Columns, rows: list[list[str]]) -> Iterator[str]:
    def distinct(role: str, test: Callable[[str], object]) -> list[str]:
        cells = dict.fromkeys(columns.cell(row, role) for row in rows)
        return [shown(cell) for cell in cells if cell and test(cell)]

    if "primary_ip" in columns.by_role and "loopback" not in columns.by_role:
        yield f"{shown(columns.title('primary_ip'))} is the loopback only where it is a /32"
    if distinct("platform", lambda cell: re.search(r"arista|\bv?eos\b", cell, re.IGNORECASE)):
        yield NO_EOS
    yield from named(
        {
            "roles read as transit, with no traffic of their own": distinct("role", _is_transit),
            "platforms that tegen does not know": distinct("platform", lambda c: not _platform(c)),
            "devices that are not active, but are planned on if they have links": [
                shown(columns.cell(row, "name"))
                for row in rows
                if not _IN_SERVICE.fullmatch(columns.cell(row, "status").casefold())
            ],
        }
    )


def _is_transit(cell: str) -> bool:
    return bool(_TRANSIT.fullmatch(" ".join(re.findall(r"[^\W_]+", cell.casefold()))))


def _platform(cell: str) -> str:
    word = "".join(re.findall("[a-z0-9]+", cell[:200].casefold()))
    platforms = built_in_platforms().items()
    return next((key for key, each in platforms if re.fullmatch(each.importing.names, word)), "")


def _loopback(cell: str) -> str:
    try:
        address = IPv4Interface(cell) if cell else None
        if not address or address.network.prefixlen == 32:
            return str(address.ip) if address else ""
    except ValueError:
        pass
    raise BadValueError(cell, "is not a loopback address", "write it like 192.0.2.1")


def _degrees(cell: str) -> float | None:
    if cell and not re.fullmatch(r"[-+\u2212]?\d{1,3}([.,]\d+)?([eE][-+]?\d\d?)?", cell, re.ASCII):
        raise BadValueError(cell, "is not a number of degrees", "write it like -2.24")
    return float(cell.replace(",", ".").replace("\u2212", "-")) if cell else None
