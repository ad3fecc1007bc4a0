"""All that tegen prints. Results go to standard output, everything else to standard error.

Text is fitted to the terminal, or to COLUMNS. In a pipe, a message stays on one line.
"""

import io
import json
import os
import re
import shlex
import sys
from collections.abc import Iterable
from typing import Any, NoReturn

import click

from tegen.cli.wrapping import command_lines, wrap
from tegen.model.wording import printable

_LABEL = re.compile(r"(?:- )?(?:(?P<red>error|high)|(?P<yellow>warning|medium)):")
_ALARM = re.compile(r"\b(?:OVERLOADS|WRONG|high risk|is breached)\b")
# A utilisation has decimals and no sign. A share is "of" something, and a gap is "above" it.
_UTILISATION = re.compile(r"(?<![\w.+-])(\d+\.\d+)%(?!\)? (?:of|above)\b)")


class _Pipe(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)


def ignore_closed_pipes() -> None:
    """Drops output that nobody reads, so that the command finishes with its own exit status."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream and stream is getattr(sys, f"__{name}__") and not stream.isatty():
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            text = io.TextIOWrapper(pipe, stream.encoding, stream.errors, line_buffering=True)
            setattr(sys, name, text)


def width(err: bool = False) -> int | None:
    """Returns the columns that a line may take, or None where a program may be reading."""
    stream, stated = sys.stderr if err else sys.stdout, os.environ.get("COLUMNS", "")
    if stated.isdecimal() and int(stated):
        return int(stated)
    if stream and stream.isatty():
        return os.get_terminal_size(stream.fileno()).columns or 80
    return None


def _coloured(err: bool = False) -> bool:
    stream = sys.stderr if err else sys.stdout
    plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return bool(stream and stream.isatty() and not plain)


def emit(line: str, err: bool = False) -> None:
    """Prints a line that is laid out already, without its colours where they are not wanted."""
    click.echo(line, err=err, color=_coloured(err))


def painted(text: str, limit: float | None = None) -> str:
    """Colours in red each utilisation above 100% or `limit`, and the words that raise an alarm."""
    most = round(min(limit or 1, 1) * 100, 6)
    text = _UTILISATION.sub(lambda m: _red(m[0]) if float(m[1]) > most else m[0], text)
    return _ALARM.sub(lambda m: _red(m[0]), text)


def _red(text: str) -> str:
    return click.style(text, fg="red")


def say(*messages: str, limit: float | None = None, err: bool = False) -> None:
    """Prints each message on lines of its own, or else an empty line.

    `limit` is the policy's limit for the utilisations that the messages give.
    """
    room = width(err)
    paths = [argument for argument in sys.argv[1:] if " " in argument.strip()]
    for message in messages or [""]:
        text = printable(message)
        lines = wrap(text, room, "  ", paths) if room else [text]
        text = painted("\n".join(lines), limit)
        if label := _LABEL.match(text):
            text = click.style(label[0], fg=label.lastgroup) + text[label.end() :]
        emit(text, err)


def heading(title: str) -> None:
    say()
    for line in wrap(printable(title), width() or sys.maxsize, "  "):
        emit(click.style(line, bold=True))


def verbatim(text: str) -> None:
    """Prints a script or a diff, whose lines must stay as they are."""
    safe = re.sub(r"(?!\r\n)[^\t\n -~]", lambda m: printable(m[0]), text)
    click.echo(safe, nl=False)


def next_step(purpose: str, *arguments: object) -> None:
    """Names the command to run next, for a person only. A shell can read it even when wrapped."""
    if room := width():
        say(f"next, {purpose}:")
        words = [printable(shlex.quote(str(argument))) for argument in arguments]
        emit(command_lines(["tegen", *words], room))


def _labelled(label: str, message: str, limit: float | None) -> None:
    first, *rest = message.split("\n")
    more = (line if line.startswith("  ") else f"  {line}" for line in rest)
    say(f"{label}: {first}", *more, limit=limit, err=True)


def warn(*messages: str, limit: float | None = None) -> None:
    for message in messages:
        _labelled("warning", message, limit)


def note(message: str) -> None:
    """Tells of something that is no fault."""
    _labelled("note", message, None)


def fail(messages: Iterable[str], status: int, limit: float | None = None) -> NoReturn:
    for message in messages:
        _labelled("error", message, limit)
    sys.exit(status)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False))
