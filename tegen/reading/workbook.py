"""An xlsx workbook to one table for each sheet. Import it only when one is met: it is slow to load.

openpyxl parses through defusedxml, so XML entities are never expanded.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import islice
from typing import Any

import openpyxl

from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_PACKING_RATIO, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES
from tegen.reading.cells import Number, Record, Table, Unusable, is_content, trimmed

_SAVE_AGAIN = "open it in a spreadsheet program, and save it as xlsx or CSV"
_COPY_OUT = "copy the table alone to a new workbook, or save it as CSV"
_LAST_ROW = 2**20  # of the format
_TOP_ROWS = 50
_HARMLESS_BYTES = 4 * 2**20
_UNCALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


class Workbook:
    def __init__(self, raw: bytes, file: str) -> None:
        self._raw, self._file = raw, file
        with self._reading(), zipfile.ZipFile(io.BytesIO(raw)) as archive:
            self._check_archive(archive)
            # Programs that cannot calculate store 0 for each formula, and set this flag.
            self._uncalculated = bool(_UNCALCULATED.search(archive.read("xl/workbook.xml")))
            self._typed = self._open(results=False)

    def tables(self, *, hidden: bool) -> list[Table]:
        return [
            Table(
                self._file,
                partial(self._records, sheet),
                sheet=sheet.title,
                comments=partial(self._comments, sheet),
            )
            for sheet in self._typed.worksheets
            if hidden or sheet.sheet_state == "visible"
        ]

    def _check_archive(self, archive: zipfile.ZipFile) -> None:
        # zipfile never unpacks more than a member's stated size.
        size = sum(member.file_size for member in archive.infolist())
        if size > min(MAX_UNPACKED_BYTES, _HARMLESS_BYTES + MAX_PACKING_RATIO * len(self._raw)):
            limit = f"{MAX_UNPACKED_BYTES // 2**20} MiB or {MAX_PACKING_RATIO} times its size"
            message = f"unpacks to {size:,} bytes, and the limit is {limit}"
            raise InputError(Problem(message, _COPY_OUT, self._file))
        if "xl/workbook.xml" not in archive.namelist():
            fix = "save the table as xlsx or CSV; if this is an archive, unpack it"
            raise InputError(Problem("is a zip file but not an xlsx workbook", fix, self._file))

    def _open(self, *, results: bool) -> Any:
        stream = io.BytesIO(self._raw)
        return openpyxl.load_workbook(stream, read_only=True, data_only=results, keep_links=False)

    @cached_property
    def _results(self) -> Any:
        """The workbook opened again for formulas' results: openpyxl shows one or the other."""
        return self._open(results=True)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:  # openpyxl has no error type of its own for a damaged file
            message = f"is not a readable xlsx workbook: {shown(str(error.__cause__ or error))}"
            raise InputError(Problem(message, _SAVE_AGAIN, self._file)) from None

    def _comments(self, sheet: Any) -> list[str]:
        with self._reading():
            firsts = [_text(row[0]) for row in islice(self._rows(sheet), _TOP_ROWS) if row]
        return [cell for cell in firsts if cell.startswith("#")]

    def _records(self, sheet: Any) -> Iterator[Record]:
        records = self._read_sheet(sheet)
        while True:
            # A row at a time, so that the caller's own warnings and errors are left alone.
            with self._reading():
                record = next(records, None)
            if record is None:
                return
            yield record

    def _read_sheet(self, sheet: Any) -> Iterator[Record]:
        results, read = None, 0
        for line, row in enumerate(self._rows(sheet), 1):
            if any(cell.data_type == "f" for cell in row):
                results = results or self._rows(self._results[sheet.title])
                result_row, read = next(islice(results, line - read - 1, None)), line
                cells = list(map(self._calculated, row, result_row))
            else:
                cells = list(map(_text, row))
            if is_content(cells):
                while not cells[-1]:
                    cells.pop()
                yield line, cells

    def _rows(self, sheet: Any) -> Iterator[Any]:
        self._check_size(sheet, sheet.max_row or 0, (sheet.max_row or 0) * (sheet.max_column or 0))
        # Some programs state too small a size, and openpyxl would stop there.
        sheet.reset_dimensions()
        cells = 0
        for line, row in enumerate(sheet.iter_rows(), 1):
            cells += len(row)
            self._check_size(sheet, line, cells)
            yield row

    def _check_size(self, sheet: Any, rows: int, cells: int) -> None:
        if rows > _LAST_ROW or cells > MAX_SHEET_CELLS:
            limit = f"{_LAST_ROW:,} rows or {MAX_SHEET_CELLS:,} cells"
            message = f"sheet {shown(sheet.title)} spans more than the limit of {limit}"
            raise InputError(Problem(message, _COPY_OUT, self._file))

    def _calculated(self, cell: Any, result: Any) -> str:
        if cell.data_type != "f":
            return _text(cell)
        absent = result.value is None and result.data_type != "str"
        if absent or (self._uncalculated and result.value in (0, None)):
            formula = str(getattr(cell.value, "text", cell.value))
            return Unusable(formula, "is a formula with no saved result", _SAVE_AGAIN)
        return _text(result)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unusable(str(value), "is a spreadsheet error", "correct the cell's formula")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        fix = "format the cell as text or as a number, and type its value again"
        return Unusable(str(value).removesuffix(" 00:00:00"), "is a date or a time", fix)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format)
    return trimmed(str(value))


def _number(value: float, style: str) -> str:
    if style.endswith("%"):
        return Unusable(f"{value * 100:g}%", "is a percentage", "write the value itself")
    digits = repr(value).removesuffix(".0")
    # A router called 010 is stored as 10, with the format 000.
    return Number(digits if style.strip("0") else digits.zfill(len(style)))
