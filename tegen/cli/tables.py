"""Tables on standard output. They fit the width and lose nothing."""

import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import zip_longest

from tegen.cli.console import emit, painted, say, width
from tegen.cli.wrapping import columns, wrap
from tegen.model.wording import printable

_GAP, _BELOW = "  ", "    "
# Cells are not wrapped into a column narrower than this.
_NARROWEST = 24


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    left: Collection[str] = (),
    limits: Mapping[str, float | None] | None = None,
    minor: Collection[str] = (),
) -> None:
    """Columns align right, except those whose header is in `left`.

    A table that is too wide loses its empty columns, and then the `minor` ones, with a note.
    Headers and long cells wrap, and columns that still do not fit go below each row.
    `limits` has the policy's limit for each column of utilisations.
    """
    table = [*zip(*([*map(printable, row)] for row in (headers, *rows)), strict=True)]
    room, limits, dropped = width() or sys.maxsize, limits or {}, []
    if _total([max(map(columns, column)) for column in table]) > room:
        table = [table[0], *(c for c in table[1:] if any(cell.strip("-") for cell in c[1:]))]
    if len(_widths(table, room)) < len(table):
        dropped = [column[0] for column in table if column[0] in minor]
        table = [column for column in table if column[0] not in minor]
    widths, names = _widths(table, room), [column[0] for column in table]
    for number, row in enumerate(zip(*table, strict=True)):
        cells = [wrap(cell, size) for cell, size in zip(row, widths, strict=False)]
        if not number:  # headers stand on their last line
            cells = [[""] * (max(map(len, cells)) - len(cell)) + cell for cell in cells]
        for parts in zip_longest(*cells, fillvalue=""):
            line = (
                _padded(part, size, name in left, limits.get(name))
                for part, size, name in zip(parts, widths, names, strict=False)
            )
            emit(_GAP.join(line).rstrip())
        if number:
            _print_below([*zip(names, row, strict=True)][len(widths) :], room, limits)
    if dropped:
        say(f"(a wider terminal or a pipe also shows: {', '.join(dropped)})")


def _print_below(
    cells: Sequence[tuple[str, str]], room: int, limits: Mapping[str, float | None]
) -> None:
    texts = {f"{name}: {cell}": limits.get(name) for name, cell in cells if cell.strip("-")}
    if texts and columns(_BELOW + "; ".join(texts)) <= room:
        emit(_BELOW + "; ".join(painted(*each) for each in texts.items()))
    else:
        for text, limit in texts.items():
            say(_BELOW + text, limit=limit)


def _padded(text: str, size: int, left: bool, limit: float | None) -> str:
    padding, text = " " * (size - columns(text)), painted(text, limit)
    return text + padding if left else padding + text


def _widths(table: Sequence[Sequence[str]], room: int) -> list[int]:
    """Returns the widths of as many of the first columns as fit."""
    widths = [max(map(columns, column)) for column in table]
    if _total(widths) <= room:
        return widths
    bodies = [max(map(columns, column[1:]), default=0) for column in table]
    least = [
        max(min(body, _NARROWEST), *(columns(word) for cell in column for word in cell.split(" ")))
        for column, body in zip(table, bodies, strict=True)
    ]
    while len(widths) > 1 and _total(least[: len(widths)]) > room:
        widths.pop()
    while _total(widths) > room and (slack := [i for i, w in enumerate(widths) if w > least[i]]):
        # A header that is wider than its cells gives way first.
        widths[max(slack, key=lambda i: (widths[i] > bodies[i], widths[i]))] -= 1
    return widths


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)
