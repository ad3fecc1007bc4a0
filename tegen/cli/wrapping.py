"""Breaks text into lines between its words."""

import re
from collections.abc import Iterable, Iterator, Sequence

_WHOLE = (
    r"`[^`]+`",  # what the reader may copy
    r"(?<!\w)'[^']+'(?!\w)",
    r"--[a-z-]+ (?![a-z]{1,3} )[^\s`'-]",  # a flag and its value
    r"\[default[^]]*\]",
    r"\bon \w+ traffic",  # "on synthetic traffic"
)


def columns(text: str) -> int:
    """Returns how many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def wrap(text: str, width: int, hang: str = "", whole: Iterable[str] = ()) -> list[str]:
    """Keeps the text's own indent, and starts each further line with that and `hang`.

    No word is ever split. Quoted text and the phrases in `whole` are split, at their spaces, only
    if no line could hold them.
    """
    if columns(text) <= width:
        return [text]
    indent = text[: len(text) - len(text.lstrip(" "))] + hang
    lines = [""]
    for piece in _pieces(text, width, whole):
        if not lines[-1] or columns(lines[-1] + piece) <= width:
            lines[-1] += piece
        else:
            piece = piece.lstrip(" ")
            lines.append(indent[: max(width - columns(piece), 0)] + piece)
    return lines


def command_lines(words: Sequence[str], width: int) -> str:
    """Indents a command, and continues it with backslashes, so that a shell can still read it."""
    lines = [f"  {words[0]}"]
    for number, word in enumerate(words[1:], 2):
        if columns(f"{lines[-1]} {word}" + " \\" * (number < len(words))) > width:
            lines.append("   ")
        lines[-1] += f" {word}"
    return " \\\n".join(lines)


def _pieces(text: str, width: int, whole: Iterable[str]) -> Iterator[str]:
    """Yields what stays on one line, each with the spaces before it."""
    kept = "|".join([*map(re.escape, whole), *_WHOLE])
    for piece in re.findall(rf" *(?:{kept}|[^ ])+", text):
        yield from [piece] if columns(piece.lstrip()) <= width else re.findall(" *[^ ]+", piece)
