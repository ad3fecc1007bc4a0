"""The mark that says a traffic file was not measured."""

import re
from itertools import chain

from tegen.model.traffic import Origin, least_trusted
from tegen.reading.cells import Table

_MARKS: dict[Origin, re.Pattern[str]] = {
    "estimated": re.compile(r"\W*estimated traffic\b", re.IGNORECASE),
    "synthetic": re.compile(r"\W*synthetic traffic\b", re.IGNORECASE),
}


def origin_mark(origin: Origin, how: str) -> str:
    """Returns the comment, less its `# `, that marks a file. A spreadsheet keeps it as a row."""
    return f"{origin.capitalize()} traffic, not measured: {how}"


def marked_origin(table: Table, titles: list[str]) -> Origin:
    """Returns the origin that the table's comments, or the titles above its header, give it."""
    lines = list(chain(titles, table.comments()))
    return least_trusted(origin for origin, mark in _MARKS.items() if any(map(mark.match, lines)))
