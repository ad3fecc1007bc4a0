"""The one reader of tables: CSV, TSV and xlsx, told apart by content."""

from collections.abc import Callable
from pathlib import Path

from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem, suggest
from tegen.model.wording import listed
from tegen.reading.cells import Table
from tegen.reading.delimited import delimited_table
from tegen.reading.text import decode, read_bytes

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(raw: bytes) -> bool:
    """Whether these bytes are for `read_table` alone, and not for decoding as text."""
    return raw.startswith((_ZIP, _OLD_OFFICE))


def read_table(
    path: Path,
    warnings: list[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    wanted: Callable[[Table], bool] = lambda table: True,
    sheet_fix: str = "save the one to read as a file of its own",
    sheet_is_hint: bool = False,
) -> Table:
    """Reads a text table, or a workbook's named sheet, or its only visible `wanted` one.

    A name that is only a hint is passed over unless its sheet is here and is `wanted`.
    """
    raw, file = read_bytes(path), str(path)
    if not is_workbook(raw):
        return delimited_table(decode(raw, file, warnings, encoding), file)
    if sheet is not None:
        tables = _sheets(raw, file, hidden=True)
        if not sheet_is_hint or any(_has_name(t, sheet) and wanted(t) for t in tables):
            return _named(tables, sheet, file)
    tables = _sheets(raw, file, hidden=False)
    filled = [table for table in tables if next(table.records(), None)]
    if not filled:
        raise InputError(Problem("has no visible sheet with content", "check the file", file))
    fitting = filled if len(filled) == 1 else [t for t in filled if wanted(t)] or filled
    if len(fitting) > 1:
        raise InputError(Problem(f"has several sheets: {_titles(fitting)}", sheet_fix, file))
    if others := [table for table in filled if table is not fitting[0]]:
        warnings.append(f"{file}: sheet {_titles(fitting)} is read, and not {_titles(others)}")
    return fitting[0]


def visible_sheets(path: Path) -> list[Table]:
    return _sheets(read_bytes(path), str(path), hidden=False)


def _sheets(raw: bytes, file: str, *, hidden: bool) -> list[Table]:
    if raw.startswith(_OLD_OFFICE):
        message = "is an old .xls workbook, or one with a password"
        raise InputError(Problem(message, "save as xlsx, without a password", file))
    from tegen.reading.workbook import Workbook

    return Workbook(raw, file).tables(hidden=hidden)


def _has_name(table: Table, sheet: str) -> bool:
    return table.sheet.strip().casefold() == sheet.strip().casefold()


def _named(tables: list[Table], sheet: str, file: str) -> Table:
    for table in tables:
        if _has_name(table, sheet):
            return table
    fix = suggest(sheet, [table.sheet for table in tables])
    raise InputError(Problem(f"has no sheet {shown(sheet)}", fix, file))


def _titles(tables: list[Table]) -> str:
    return listed([shown(table.sheet) for table in tables])
