"""The rows under a header, as a list or as a square matrix, to one entry for each demand."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile, pairwise

from tegen.model.bad_value import BadValueError, shown
from tegen.model.errors import Problem
from tegen.model.wording import listed
from tegen.reading.cells import Record, Table, usable
from tegen.reading.traffic.header import Header

# Line, source, target, time, and the rate's cell.
Entry = tuple[int, str, str, str, str]

# A fault in an export repeats on every row.
_MAX_FAULTS = 20
_TOTAL = re.compile(r"(?:.* |sub-?)?(?:totals?|sum):?", re.IGNORECASE)
_NO_TRAFFIC = ("", "-", "\u2013", "\u2014")
_DIAGONAL = (*_NO_TRAFFIC, "x", "X", "n/a", "N/A")
_SQUARE_FIX = "give each router one row and one column, and remove anything else"


@dataclass
class Notes:
    """The faults and warnings of one pass over a table."""

    file: str
    warnings: list[str] = field(default_factory=list)
    _faults: list[Problem] = field(default_factory=list)
    _count: int = 0

    def fault(self, line: int, message: str, fix: str, key: str = "") -> None:
        self._count += 1
        if len(self._faults) <= _MAX_FAULTS:
            self._faults.append(Problem(message, fix, self.file, line, key))

    def warn(self, message: str, names: list[str]) -> None:
        if names:
            self.warnings.append(f"{self.file}: {message}: {listed(names)}")

    @property
    def problems(self) -> list[Problem]:
        if self._count <= _MAX_FAULTS:
            return self._faults
        *first, following = self._faults
        message = f"more rows have faults, {self._count - _MAX_FAULTS:,} from this line on"
        return [*first, Problem(message, "correct those above first", self.file, following.line)]


@dataclass
class Body:
    """One pass over the rows. A name in `routers` is never taken for a total's label."""

    table: Table
    header: Header
    routers: Container[str]
    notes: Notes

    def entries(self) -> Iterator[Entry]:
        return self._list() if self.header.columns else self._matrix()

    def _list(self) -> Iterator[Entry]:
        names, columns = self.header.cells, self.header.columns
        source, target, rate = columns
        read = {*columns, *self.header.times, *self.header.series}
        others = [shown(name) for i, name in enumerate(names) if name and i not in read]
        self.notes.warn("these columns are ignored", others)
        totals = []
        for line, cells in self.rows():
            ends = cells[source], cells[target]
            if not all(ends) and any(map(self.is_total, ends if any(ends) else cells)):
                totals.append(f"line {line}")
            else:
                first, second = (
                    self._name(cells[i], line, names[i] or "name") for i in (source, target)
                )
                if first and second and not self.header.series:
                    yield line, first, second, self._time(cells), cells[rate]
                elif first and second:
                    yield from (
                        (line, first, second, names[i], cells[i]) for i in self.header.series
                    )
        self.notes.warn("totals are left out", totals)

    def _matrix(self) -> Iterator[Entry]:
        corner = self.header.unit_column
        totals: list[str] = []
        targets = self._targets(totals)
        sources_at: dict[str, set[str]] = defaultdict(set)
        blanks = 0
        for line, cells in self.rows():
            sources = sources_at[time := self._time(cells)]
            if self.is_total(cells[corner]):
                totals.append(f"line {line}")
            elif source := self._new_name(cells[corner], sources, line, "row"):
                sources.add(source)
                if source not in targets:
                    self.notes.fault(line, f"{shown(source)} has a row but no column", _SQUARE_FIX)
                    continue
                for target, i in targets.items():
                    idle = cells[i] in (_DIAGONAL if source == target else _NO_TRAFFIC)
                    blanks += source != target and not cells[i]
                    yield line, source, target, time, "0" if idle else cells[i]
        self.notes.warn("totals are left out", totals)
        if blanks:
            self.notes.warn("blank cells are no traffic, and are not mirrored", [f"{blanks:,}"])

    def _targets(self, totals: list[str]) -> dict[str, int]:
        """Finds each router's column. A name in another case takes its row's spelling."""
        line, corner = self.header.line, self.header.unit_column
        labels = {str(cells[corner]) for _, cells in self._records() if len(cells) > corner}
        by_folded = {label.casefold(): label for label in sorted(labels)}
        targets: dict[str, int] = {}
        for i in range(corner + 1, self.header.width):
            cell = self.header.cells[i]
            name = cell if cell in labels else by_folded.get(cell.casefold(), cell)
            if self.is_total(name):
                totals.append(f"column {shown(name)}")
            elif name := self._new_name(name, targets, line, "column"):
                if name in labels:
                    targets[name] = i
                else:
                    self.notes.fault(line, f"{shown(name)} has a column but no row", _SQUARE_FIX)
        return targets

    def _time(self, cells: list[str]) -> str:
        times = self.header.times
        return " ".join(cells[i] for i in times).strip() if times else ""

    def _records(self) -> Iterator[Record]:
        return dropwhile(lambda record: record[0] <= self.header.line, self.table.records())

    def rows(self) -> Iterator[Record]:
        """Yields the rows that fit the header, padded to its width, and reports the others."""
        width = self.header.width
        for line, cells in self._records():
            if len(cells) == width:
                yield line, cells
            elif self._fits(cells, width):
                yield line, cells + [""] * (width - len(cells))
            else:
                row = shown((self.table.delimiter or ",").join(cells))
                fix = "give one value per column, and write numbers without commas"
                self.notes.fault(
                    line, f"{row} has {len(cells)} cells, and the header has {width}", fix
                )

    def _fits(self, cells: list[str], width: int) -> bool:
        if not self.table.delimiter:  # a sheet's cells cannot slip into the next column
            return bool(self.header.columns) or len(cells) < width
        if len(cells) < width:
            is_last_diagonal = cells[self.header.unit_column :][:1] == [
                self.header.cells[width - 1]
            ]
            return not self.header.columns and len(cells) == width - 1 and is_last_diagonal
        return not any(cells[width:]) and not self._has_split_rate(cells)

    def _has_split_rate(self, cells: list[str]) -> bool:
        """Whether an unquoted 1,500 may have pushed an empty cell off the end."""
        if self.table.delimiter != "," or len(cells) <= len(self.header.cells):
            return False
        first = self.header.unit_column
        rates = cells[first : first + 2] if self.header.columns else cells[first + 1 :]
        return any(a.isdigit() and b[:1].isdigit() for a, b in pairwise(rates))

    def is_total(self, cell: str) -> bool:
        return cell not in self.routers and bool(_TOTAL.fullmatch(cell))

    def _name(self, cell: str, line: int, key: str) -> str:
        """Returns the router's name, or reports the cell and returns ""."""
        try:
            if not usable(cell):
                self.notes.fault(line, "names no router", "fill in the cell, or remove it", key)
        except BadValueError as error:
            self.notes.fault(line, error.message, error.fix, key)
            return ""
        return str(cell)

    def _new_name(self, cell: str, seen: Container[str], line: int, kind: str) -> str:
        if cell in seen:
            self.notes.fault(line, f"{shown(cell)} has a second {kind}", _SQUARE_FIX)
            return ""
        return self._name(cell, line, f"a {kind}")
