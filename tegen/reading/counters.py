"""A table of interface rates, as SNMP tools export it, to one row for each port and time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from tegen.model.bad_value import BadValueError, shown
from tegen.model.errors import InputError, Problem
from tegen.model.wording import listed
from tegen.reading.cells import Table
from tegen.reading.table import read_table
from tegen.reading.traffic.demands import TrafficFile
from tegen.reading.traffic.header import Header
from tegen.reading.traffic.layouts import Body, Notes
from tegen.reading.traffic.numbers import Rates
from tegen.reading.traffic.times import time_columns
from tegen.reading.traffic.units import BYTES, header_units, spaced, units_in

_MAX_TITLE_ROWS = 50
# Where several columns fit a role, the earlier pattern wins.
_ROUTER = (
    r"(?:router|device|node|host|sys|system|ne)(?: ?(?:host)? ?name)?|caption",
    r"source|agent(?: host)?|instance|target|loopback|(?:router|device|node|host) ?(?:id|ip)|ip",
)
_PORT = (
    r"(?:if|interface|intf|iface|port) ?name|interface|intf|iface|port|if",
    r"if ?descr|name|lsp(?: name)?|tunnel|(?:interface|port) id",
)
_RATE = (
    r"(?:if|hc|traffic|rate|bitrate|bits?|bytes?|octets?|bandwidth|bw|load|throughput|speed"
    r"|util(?:i[sz]ation)?|usage|avg|average|mean|peak|max(?:imum)?|current|last|p95|\d+th"
    r"|percentile|\d+ ?(?:m|min|minutes?)|per|s|sec|second|ps|total|data|[kmgt]"
    r"|(?:[kmgt]|kilo|mega|giga|tera)? ?(?:b|bits?|bytes?)(?:ps)?)"
)
_IN = "in|input|inbound|incoming|ingress|rx|receive|received|recv|rcvd"
_OUT = "out|output|outbound|outgoing|egress|tx|transmit|transmitted|xmit|sent|send"
_DIRECTIONS = {
    role: re.compile(rf"(?:{_RATE} ?){{0,4}}(?:{words})(?: ?{_RATE}){{0,6}}")
    for role, words in (("in", _IN), ("out", _OUT))
}
_BYTE_WORD = re.compile(r"(kilo|mega|giga|tera|\b[kmgt])? ?(?:byte|octet)")
_BYTE_SYMBOL = re.compile(r"(?<![A-Za-z])([kKMGT]?)B ?/ ?s")
_PER_SECOND = re.compile(r"rate|\b(?:s|sec|second|ps)\b")
_NO_RATE = ("", "-", "--", "\u2013", "\u2014", "n/a", "#n/a", "na", "nan", "null", "none", "u")
_FIX = "start with router,interface,in_bps,out_bps"
_KEY = "in the inventory, give counters the key"


class PortRow(NamedTuple):
    """Rates are in bit/s, or None where the poll gave none."""

    line: int
    router: str
    interface: str
    time: str
    inward: float | None
    outward: float | None


@dataclass(frozen=True, slots=True)
class _Columns:
    header: Header  # its columns are the router's, the port's, the rate in and the rate out
    times: tuple[int, ...]


def holds_counters(table: Table) -> bool:
    top = islice(table.records(), _MAX_TITLE_ROWS)
    return any(all(_roles(cells).values()) for _, cells in top)


def read_port_rows(file: TrafficFile, warnings: list[str]) -> list[PortRow]:
    table = read_table(
        file.path,
        warnings,
        sheet=file.sheet,
        encoding=file.encoding,
        wanted=holds_counters,
        sheet_fix=f"{_KEY} sheet: NAME",
    )
    found, notes = _find_columns(table), Notes(table.file)
    header = found.header
    router, port, *rated = header.columns

    def cells() -> Iterator[str]:
        return (row[i] for _, row in Body(table, header, (), Notes("")).rows() for i in rated)

    def rate(column: int, line: int, cell: str) -> float | None:
        if cell.casefold() in _NO_RATE:
            return None
        rates, factor = readers[column]
        try:
            return rates.parse(cell) * (factor if cell[-1].isdigit() else 1)
        except BadValueError as error:
            notes.fault(line, error.message, error.fix, " ".join(header.cells[column].split()))
            return None

    readers = {}
    for column in rated:
        unit, factor = _unit(header, column, file.unit, table.file)
        unit_fix = f", or name the unit in the header, such as in_bps, or {_KEY} unit: bps"
        decimal_fix = f"{_KEY} decimal: point or decimal: comma"
        readers[column] = Rates(table, cells, unit, file.decimal, unit_fix, decimal_fix), factor
    rows = []
    body = Body(table, header, (), notes)
    for line, row in body.rows():
        if row[router] and row[port]:
            time = " ".join(row[i] for i in found.times).strip()
            rates = (rate(column, line, row[column]) for column in rated)
            rows.append(PortRow(line, str(row[router]), str(row[port]), time, *rates))
        elif not any(map(body.is_total, row)):
            lacking = "interface" if row[router] else "router"
            notes.fault(line, f"names no {lacking}", "fill in the cell, or remove the row")
    if notes.problems:
        raise InputError(notes.problems)
    return rows


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|%", spaced(text).casefold()))


def _unglued(cell: str) -> str:
    """Parts a direction from its unit, as in `inbps`."""
    return re.sub(r"(?i)\b(in|out|rx|tx)(?=[kmg]?bps\b)", r"\1 ", cell[:200])


def _roles(cells: list[str]) -> dict[str, list[int]]:
    cells = list(map(_unglued, cells))
    words = [_words(cell) for cell in cells]

    def matching(*patterns: str | re.Pattern[str]) -> list[int]:
        each = ([i for i, text in enumerate(words) if re.fullmatch(p, text)] for p in patterns)
        return next(filter(None, each), [])

    roles = {"router": matching(*_ROUTER)[:1], "interface": matching(*_PORT)[:1]}
    for role, pattern in _DIRECTIONS.items():
        found = matching(pattern)
        # Exports often have a count of octets or a percentage beside the rate.
        rates = [i for i in found if _is_rate(cells[i])]
        roles[role] = rates or found
    return roles


def _is_rate(cell: str) -> bool:
    return bool(header_units(cell) or _PER_SECOND.search(_words(cell)))


def _find_columns(table: Table) -> _Columns:
    top = list(islice(table.records(), _MAX_TITLE_ROWS))
    if not top:
        raise InputError(Problem("has no header and no rows", _FIX, table.file, 1))
    at = max(range(len(top)), key=lambda i: sum(map(bool, _roles(top[i][1]).values())))
    line, cells = top[at]
    roles = _roles(cells)
    if lacking := " or ".join(role for role, found in roles.items() if not found):
        message = (
            f"the header {shown((table.delimiter or ',').join(cells))} has no {lacking} column"
        )
        raise InputError(Problem(message, _FIX, table.file, line))
    for role, found in roles.items():
        if len(found) > 1:
            names = listed([shown(cells[i]) for i in found])
            message = f"several columns could be the rate {role}: {names}"
            fix = "keep one, best the mean over the busy hour: peaks do not add up across ports"
            raise InputError(Problem(message, fix, table.file, line))
    columns = tuple(found[0] for found in roles.values())
    titles = [cell for _, title in top[:at] for cell in title if cell]
    first = top[at + 1][1] if at + 1 < len(top) else []
    times = tuple(i for i in time_columns(cells, first) if i not in columns)
    return _Columns(Header(line, cells, titles, columns, columns[2]), times)


def _unit(header: Header, column: int, setting: str | None, file: str) -> tuple[str, int]:
    """Returns the unit of a column's bare numbers, and 8 if they count bytes, or else 1."""
    cell = _unglued(header.cells[column])
    words, own = _words(cell), header_units(cell)
    in_bytes = _BYTE_WORD.search(words) or _BYTE_SYMBOL.search(cell)
    if in_bytes and _PER_SECOND.search(words):
        return f"{(in_bytes[1] or '')[:1].lower()}bps", 8
    if in_bytes:
        message = f"{shown(cell)} is a running count of octets, and not a rate"
        fix = "export rates: 8 times the rise between two polls, over the seconds between them"
    elif BYTES in own or len(own) > 1:
        message = f"{shown(cell)} could count bits or bytes"
        fix = "write the unit as bps or Mbps for bits, or as bytes/s"
    else:
        stated = {unit for title in header.titles for unit in units_in(title)}
        titled = stated.pop() if len(stated) == 1 and BYTES not in stated else ""
        return own.pop() if own else setting or titled, 1
    raise InputError(Problem(message, fix, file, header.line))
