"""IOS, IOS XR, VRP, Comware and FRR: a line belongs to the nearest one above that is less deep."""

import re
from collections.abc import Iterator
from functools import lru_cache

from tegen.reading.configs.statement import Statement, Words, numbered_lines

_LEAVE_ALL = {"root", "end", "return", "commit", "#"}
_LEAVE_ONE = {"exit", "quit", "exit-address-family", "exit-vrf"}
_BANNERS = {("banner",), ("header",)}
_BANNER = re.compile(r"\s*(?:banner \S+|header \S+(?: information)?) +(?!file )(\^C|\S)(.*)")


def read_indented(text: str) -> list[Statement]:
    """Returns every command, headers included, but no comment, banner or change of mode."""
    statements: list[Statement] = []
    parents: tuple[Words, ...] = ()  # those of the latest statement
    depths: list[int] = []  # of those parents, then of that statement unless it was left
    lines = numbered_lines(text)
    for number, line in lines:
        words, depth, is_plain = _split(line)
        if is_plain or (words[:1] in _BANNERS and depths and depths[0] < depth):
            if not depths or depths[-1] != depth:
                while depths and depths[-1] >= depth:
                    depths.pop()
                parents = (*parents, statements[-1].words)[: len(depths)] if depths else ()
                depths.append(depth)
            elif len(parents) >= len(depths):
                parents = parents[: len(depths) - 1]
            # As Statement(...), without a call into Python for each of a mesh's lines.
            statements.append(tuple.__new__(Statement, (words, number, parents)))
        # VRP parts its stanzas with a `#` in the first column.
        elif len(words) == 1 and words[0] in _LEAVE_ALL and (words[0] != "#" or not depth):
            depths.clear()
        elif words[:1] in _BANNERS:
            _skip_banner(line, lines)
        elif words and words[0] in _LEAVE_ONE:
            _leave(depths, depth, statements)
    return statements


@lru_cache(1 << 16)  # a mesh repeats most of its lines
def _split(line: str) -> tuple[Words, int, bool]:
    """Returns the words, their depth, and whether they can only be a command."""
    words = tuple(line.split())
    first = words[0] if words else "!"
    leaves = first in _LEAVE_ONE or (len(words) == 1 and first in _LEAVE_ALL)
    is_plain = not (leaves or first[0] in "!#" or words[:1] in _BANNERS)
    return words, len(line) - len(line.lstrip()), is_plain


def _leave(depths: list[int], depth: int, statements: list[Statement]) -> None:
    closed = 0
    while depths and depths[-1] >= depth:
        depths.pop()
        closed += 1
    # Level with its header, an exit has closed that already; level with the body, not yet.
    if closed < 2 and not (closed and statements[-1].words[0] == "address-family"):
        del depths[-1:]


def _skip_banner(opening: str, lines: Iterator[tuple[int, str]]) -> None:
    banner = _BANNER.match(opening)
    if banner and banner[1] not in banner[2]:
        for _, line in lines:
            if banner[1] in line:
                return
