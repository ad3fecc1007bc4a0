"""Finds a traffic table's header, and tells a list from a matrix."""

import re
from dataclasses import dataclass
from itertools import islice

from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem
from tegen.model.wording import listed
from tegen.reading.cells import Record, Table
from tegen.reading.traffic.times import is_time, time_columns
from tegen.reading.traffic.units import VOLUME, header_units, spaced, without_unit

_MAX_TITLE_ROWS = 50
_SOURCE = "source|src|from|origin|orig|ingress|head ?end"
_TARGET = "target|destination|dest|dst|to|egress|tail ?end"
_NODE_SUFFIX = "(?: ?(?:router|node|device|host|site|pop|pe))?(?: ?(?:name|id))?"
_ENDS = {
    "source": re.compile(f"(?:{_SOURCE}){_NODE_SUFFIX}"),
    "target": re.compile(f"(?:{_TARGET}){_NODE_SUFFIX}"),
}
# As flow collectors name them. The peer is the router, where a plain address may be a host's.
_ADDRESS_SUFFIX = "(?: (?:router|pe))? ?(?:loopback|ip|addr|address|ip address)"
_SECOND_CHOICES = {
    "source": (r"peer (?:ip src|src ip)", f"(?:{_SOURCE}){_ADDRESS_SUFFIX}"),
    "target": (r"peer (?:ip dst|dst ip)", f"(?:{_TARGET}){_ADDRESS_SUFFIX}"),
    "rate": (VOLUME.pattern,),
}
_RATE = "rate|bitrate|traffic|demand|bandwidth|bw|load|throughput|volume|value"
_MEASURE = "bit|data|peak|max|avg|average|mean|total|p95|95th|in"
_RATE_NAME = re.compile(f"(?:(?:{_MEASURE}) )*(?:{_RATE})(?: (?:{_RATE}|{_MEASURE}))*")
_NOT_TRAFFIC = re.compile(r"capacity|speed|limit")
_FIX = (
    "start with source,target,rate, where rate_mbps gives bare numbers a unit; "
    "or, for a matrix, name the same routers in the first row and the first column"
)


@dataclass(frozen=True, slots=True)
class Header:
    line: int
    cells: list[str]
    titles: list[str]
    # A list's source, target and rate columns; none for a matrix.
    columns: tuple[int, ...]
    # The cell that may name the unit: a list's rate column, or a matrix's corner.
    unit_column: int
    times: tuple[int, ...] = ()  # the columns that say when a row was measured
    series: tuple[int, ...] = ()  # a list's rate columns, if it has one for each time

    @property
    def width(self) -> int:
        """The number of columns, without the empty ones at the end."""
        return max(i for i, cell in enumerate(self.cells) if cell) + 1


def find_header(table: Table) -> Header:
    top = list(islice(table.records(), _MAX_TITLE_ROWS))
    for i, (line, cells) in enumerate(top):
        roles = _roles(cells)
        series = tuple(i for i, cell in enumerate(cells) if is_time(cell))
        series = series if len(series) > 1 else ()
        roles["rate"] = list(series[:1]) or roles["rate"]
        below = top[i + 1 : i + 6]
        times = time_columns(cells, below[0][1]) if below and not series else ()
        corner = None if all(roles.values()) else _corner(cells, below, times)
        if corner is None and not all(roles.values()):
            continue
        titles = [cell for _, title in top[:i] for cell in title if cell]
        if corner is not None:
            _check_direction(cells[corner], table.file, line)
            return Header(line, cells, titles, (), corner, tuple(t for t in times if t < corner))
        _check_single(roles, cells, table.file, line)
        columns = tuple(found[0] for found in roles.values())
        times = tuple(column for column in times if column not in columns)
        return Header(line, cells, titles, columns, columns[-1], times, series)
    raise InputError(_no_header(top, table))


def header_words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|%", spaced(text).casefold()))


def _roles(cells: list[str]) -> dict[str, list[int]]:
    roles: dict[str, list[int]] = {"source": [], "target": [], "rate": []}
    for i, cell in enumerate(cells):
        if cell and (role := _role(cell)):
            roles[role].append(i)
    for role, spellings in _SECOND_CHOICES.items():
        for spelling in spellings:
            fitting = (
                i for i, cell in enumerate(cells) if re.fullmatch(spelling, header_words(cell))
            )
            roles[role] = roles[role] or list(fitting)
    return roles


def _role(cell: str) -> str | None:
    words = header_words(cell)
    for role, spelling in _ENDS.items():
        if spelling.fullmatch(words):
            return role
    name = header_words(without_unit(cell))
    has_unit = len(words) > 1 and header_units(cell) and not _NOT_TRAFFIC.search(name)
    # `length_m` ends in a prefix too, so a prefix alone needs a rate's name before it.
    if _RATE_NAME.fullmatch(name) or (has_unit and not re.search(r"\b[kmgt]$", words)):
        return "rate"
    return None


def _corner(cells: list[str], below: list[Record], times: tuple[int, ...]) -> int | None:
    """Finds the column of row labels, if the routers in this row also start the rows below."""
    if not below:
        return None
    first = below[0][1]
    # A corner may say when the matrix is from, above routers' names.
    dates = [i for i in times if i < len(first) and first[i] not in cells]
    corner = next((i for i, cell in enumerate(first) if cell and i not in dates), 0)
    labels = {row[corner].casefold() for _, row in below if len(row) > corner and row[corner]}
    shared = labels.intersection(map(str.casefold, cells[corner + 1 :]))
    return corner if len(shared) > 1 else None


def _check_direction(corner: str, file: str, line: int) -> None:
    words = header_words(corner)
    first = re.search(rf"\b(?:({_SOURCE})|{_TARGET})\b", words)
    if first and not first[1]:
        message = f"the corner {shown(corner)} suggests that rows are targets"
        fix = "make each row a source, transposing if need be, and write from/to in the corner"
        raise InputError(Problem(message, fix, file, line))


def _check_single(roles: dict[str, list[int]], cells: list[str], file: str, line: int) -> None:
    problems = [
        Problem(
            f"several columns could be the {role}: {listed([shown(cells[i]) for i in found])}",
            "keep one, and remove the others or call them note",
            file,
            line,
        )
        for role, found in roles.items()
        if len(found) > 1
    ]
    if problems:
        raise InputError(problems)


def _no_header(top: list[Record], table: Table) -> Problem:
    if not top:
        return Problem("has no header and no rows", _FIX, table.file, 1)
    line, cells = max(top, key=lambda record: sum(map(bool, _roles(record[1]).values())))
    lacking = " or ".join(role for role, found in _roles(cells).items() if not found)
    header = shown((table.delimiter or ",").join(cells))
    message = f"the header {header} has no {lacking} column"
    if lacking.startswith("source or target"):
        message += ", and the first column does not repeat its names as a matrix does"
    return Problem(message, _FIX, table.file, line)
