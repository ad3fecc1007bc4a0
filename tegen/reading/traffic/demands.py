"""A traffic file, in any layout and format, to rows of source, target and bit/s."""

from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tegen.model.bad_value import BadValueError, shown
from tegen.model.errors import InputError, Problem
from tegen.model.traffic import Origin
from tegen.reading.cells import Table
from tegen.reading.table import read_table
from tegen.reading.traffic.answers import BY_FLAG, Prompts
from tegen.reading.traffic.header import Header, find_header, header_words
from tegen.reading.traffic.layouts import Body, Notes
from tegen.reading.traffic.numbers import Rates
from tegen.reading.traffic.origin import marked_origin
from tegen.reading.traffic.units import BYTES, VOLUME, header_units, parse_interval, units_in

# Line, source, target, bit/s, and the time or "". A plain tuple, because there may be millions.
Row = tuple[int, str, str, float, str]


@dataclass(frozen=True, slots=True)
class TrafficFile:
    """A file, and the user's answers to what it leaves open."""

    path: Path
    unit: str | None = None  # as `parse_unit` gives it
    decimal: str | None = None  # "." or ","
    sheet: str | None = None
    encoding: str | None = None
    sheet_is_hint: bool = False
    origin: Origin | None = None  # in place of the file's own mark
    interval: int | None = None  # the seconds over which bytes were counted


class Demands:
    """An open traffic file: its origin, and its rows for the asking."""

    def __init__(self, file: TrafficFile, warnings: list[str], prompts: Prompts = BY_FLAG) -> None:
        self._file, self._warnings, self._prompts = file, warnings, prompts
        self._table = read_table(
            file.path,
            warnings,
            sheet=file.sheet,
            encoding=file.encoding,
            wanted=holds_traffic,
            sheet_fix=prompts.sheet,
            sheet_is_hint=file.sheet_is_hint,
        )
        self._header = find_header(self._table)
        self.timed = bool(self._header.times or self._header.series)
        self.origin = file.origin or marked_origin(self._table, self._header.titles)

    def read(self, routers: Container[str] = ()) -> list[Row]:
        """Reads every row, keeping zeros, repeats and unknown names."""
        problems: list[Problem] = []
        rows = list(self.scan(problems, routers))
        if problems:
            raise InputError(problems)
        return rows

    def scan(self, problems: list[Problem], routers: Container[str] = ()) -> Iterator[Row]:
        """Yields every row. A bad rate counts as zero, and is added to `problems` at the end."""
        table, header, prompts = self._table, self._header, self._prompts
        notes = Notes(table.file)

        def cells() -> Iterator[str]:
            return (entry[-1] for entry in Body(table, header, routers, Notes("")).entries())

        place = "header, such as rate_mbps" if header.columns else "corner cell, such as Mbps"
        unit_fix = f", or name the unit in the {place}, or {prompts.unit}"
        seconds = self._interval()
        unit = "bps" if seconds else _unit(header, self._file.unit, notes)
        rates = Rates(table, cells, unit, self._file.decimal, unit_fix, prompts.decimal)
        column = header.cells[header.unit_column] if header.columns else ""
        for line, source, target, time, cell in Body(table, header, routers, notes).entries():
            try:
                bps = rates.parse(cell) * 8 / seconds if seconds else rates.parse(cell)
            except BadValueError as error:
                key = " ".join(column.split()) or f"column {shown(target)}"
                notes.fault(line, error.message, error.fix, key)
                bps = 0.0
            yield line, source, target, bps, time
        problems += notes.problems
        self._warnings += notes.warnings

    def _interval(self) -> int | None:
        """Returns the seconds that the numbers were counted over, if they count bytes."""
        cell = self._header.cells[self._header.unit_column]
        if not (volume := VOLUME.fullmatch(header_words(cell))):
            return None
        with suppress(BadValueError):
            return parse_interval(volume[1] or "")
        if self._file.interval:
            return self._file.interval
        message = f"{shown(cell)} counts bytes, and a rate needs the interval that they cover"
        fix = "call the column 'bytes per 5 min', or in the inventory give traffic interval: 5min"
        raise InputError(Problem(message, fix, self._table.file, self._header.line))


def holds_traffic(table: Table) -> bool:
    try:
        return find_header(table) is not None
    except InputError:
        return False


def _unit(header: Header, setting: str | None, notes: Notes) -> str:
    """Returns the header's unit, or else the setting, or else the one that the titles name."""
    cell = header.cells[header.unit_column]
    own = header_units(cell)
    if BYTES in own or len(own) > 1:
        fault = "counts bytes (B), not bits" if BYTES in own else "names several units"
        fix = "give the rates in one unit of bit/s, such as Mbps; a byte is 8 bits"
        raise InputError(Problem(f"{shown(cell)} {fault}", fix, notes.file, header.line))
    stated = own or {unit for title in header.titles for unit in units_in(title)}
    found = stated.pop() if len(stated) == 1 and BYTES not in stated else ""
    unit = found if header_units(cell) else setting or found
    if setting and found and setting != found:
        notes.warn(f"the file says {found} and the unit setting {setting}; in use", [unit])
    return unit
