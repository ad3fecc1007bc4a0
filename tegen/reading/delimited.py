"""CSV and TSV text to a table."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_LINE_CHARACTERS, MAX_TABLE_ROWS
from tegen.reading.cells import COMMENT, Record, Table, is_content, trimmed

# The first wins a tie: commas also turn up in numbers and prose.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_COMMENTS = re.compile(r'^[ "]{0,9}#.*', re.MULTILINE)
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 200


def delimited_table(text: str, file: str) -> Table:
    if text.count("\n") > MAX_TABLE_ROWS:
        message = f"has more than the limit of {MAX_TABLE_ROWS:,} lines"
        raise InputError(Problem(message, "check that this is the right file", file))
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=partial(_delimiter_score, text[:_SAMPLE_CHARACTERS]))
    commas = "," in text and (delimiter != "," or '"' in text)
    records, comments = partial(_records, text, delimiter, file), partial(_COMMENTS.findall, text)
    return Table(file, records, delimiter, commas_in_cells=commas, comments=comments)


def _delimiter_score(sample: str, delimiter: str) -> tuple[int, int, bool]:
    """Counts the rows that the delimiter cuts in three or more, and that it cuts at all."""
    widths = []
    with suppress(InputError):
        for _, cells in islice(_records(sample, delimiter, ""), _SAMPLE_ROWS):
            widths.append(len(cells))
    cut = sum(width > 1 for width in widths)
    return sum(width > 2 for width in widths), cut, not cut and delimiter == ","


def _records(text: str, delimiter: str, file: str) -> Iterator[Record]:
    start = 1

    def lines() -> Iterator[str]:
        number = 0
        for number, line in enumerate(io.StringIO(text), 1):
            if len(line) > MAX_LINE_CHARACTERS:
                message = f"the line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
                raise InputError(Problem(message, "check that this is a table", file, number))
            # Comments go before the parser sees them, since they may hold a lone quote.
            yield "" if line[0] == "#" and number == start and COMMENT.match(line) else line
        if start <= number:
            raise csv.Error("a quote is never closed")

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > start and _swallows_rows(cells, delimiter):
                raise csv.Error(f"a quote runs on over the rows down to line {reader.line_num}")
            if is_content(cells := list(map(trimmed, cells))):
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        problem = Problem(f"is not valid CSV: {error}", "close each quote", file, start)
        raise InputError(problem) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether the later lines of a quoted cell look like rows, as they do between stray quotes."""
    later = (line for cell in cells for line in cell.split("\n")[1:])
    return len(cells) > 2 and any(line.count(delimiter) >= len(cells) - 1 for line in later)
