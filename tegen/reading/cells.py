"""What a table is made of, whichever kind of file it came from."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from tegen.model.bad_value import BadValueError

# The line or sheet row, and its trimmed cells. A plain tuple, because there may be millions.
Record = tuple[int, list[str]]

_SHEET_ERROR = r"#(?:N/A|NAME\?|[A-Z/0]+!)"
# A spreadsheet's error value is data gone wrong, and `#` or `#7` alone in a cell numbers a row.
COMMENT = re.compile(rf"(?!{_SHEET_ERROR}|#\d*[,;\t|][ \"]*\w)#")


class Number(str):
    """A workbook's numeric cell: its point is a decimal point, whatever the locale."""

    __slots__ = ()


class Unusable(str):
    """A workbook cell that holds no name or number. It is an error only where it is needed."""

    fault: str
    fix: str

    def __new__(cls, text: str, fault: str, fix: str) -> "Unusable":
        cell = super().__new__(cls, text)
        cell.fault, cell.fix = fault, fix
        return cell


@dataclass(frozen=True, slots=True)
class Table:
    """A table. Each call of `records` starts at the top, and skips blank rows and comments.

    Rows differ in length: a sheet's lack their empty last cells, and a text file's are as typed.
    """

    file: str
    records: Callable[[], Iterator[Record]]
    delimiter: str = ""  # none in a workbook
    sheet: str = ""
    commas_in_cells: bool = True  # false where that is known without reading the rows
    comments: Callable[[], Iterable[str]] = tuple  # in a sheet, only those near the top


def usable(cell: str) -> str:
    """Returns `cell`, but refuses a date, an error value or a formula without a result."""
    if isinstance(cell, Unusable):
        raise BadValueError(str(cell), cell.fault, cell.fix)
    return cell


def trimmed(cell: str) -> str:
    """Strips padding, including no-break and zero-width spaces."""
    return cell.strip().strip("\u200b\u200e\u200f\ufeff").strip()


def is_content(cells: list[str]) -> bool:
    """Whether a row is neither blank nor a comment."""
    if not any(cells):
        return False
    return not (cells[0].startswith("#") and COMMENT.match(",".join(cells[:2])))
