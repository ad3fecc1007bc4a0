"""Lays out --help.

A command's docstring has paragraphs, then "Examples:" with a command a line, and "Exit status:"
with a status and its meaning a line.
"""

import inspect
import re
from collections.abc import Iterator, Mapping, Sequence

import click

from tegen.cli.console import width
from tegen.cli.wrapping import command_lines, wrap

_WIDEST = 100
_WIDEST_TERM = 22
# click's way of stating a range, as in [1<=x<=9] or [default: 3; x>=1].
_RANGE = re.compile(r"\[[\d<=]*x[<>]=\d+\]|; [\d<=]*x[<>]=\d+")
_BAD_INPUT = "bad input or usage; nothing is written"


class Command(click.Command):
    def get_help(self, ctx: click.Context) -> str:
        room = min(width() or 80, _WIDEST)
        usage = " ".join(["Usage:", ctx.command_path, *self.collect_usage_pieces(ctx)])
        blocks, lists = [wrap(usage, room, "    ")], {}
        for paragraph in inspect.cleandoc(self.help or "").split("\n\n"):
            title, *lines = paragraph.splitlines()
            if title in ("Examples:", "Exit status:"):
                lists[title] = [line.strip() for line in lines]
            else:
                blocks.append(wrap(" ".join([title, *lines]), room))
        if examples := lists.get("Examples:"):
            blocks.append(["Examples:", *(command_lines(e.split(" "), room) for e in examples)])
        statuses = {line[0]: line[1:].strip() for line in lists.get("Exit status:", ["0 done"])}
        statuses.setdefault("2", _BAD_INPUT)
        flags = (each for each in self.get_params(ctx) if isinstance(each, click.Option))
        records = filter(None, (flag.get_help_record(ctx) for flag in flags))
        tables = {
            **self.command_groups(ctx),
            "Options": [(flag, _RANGE.sub("", text)) for flag, text in records],
            "Exit status": sorted(statuses.items()),
        }
        blocks += ([f"{title}:", *_definitions(rows, room)] for title, rows in tables.items())
        return "\n\n".join("\n".join(block) for block in blocks)

    def command_groups(self, ctx: click.Context) -> Mapping[str, Sequence[tuple[str, str]]]:
        return {}


def _definitions(rows: Sequence[tuple[str, str]], room: int) -> Iterator[str]:
    """Sets each term beside its text, or above it if the term is long."""
    most = min(_WIDEST_TERM, room // 3)
    margin = 4 + max((len(term) for term, _ in rows if len(term) <= most), default=0)
    for term, text in rows:
        lines = wrap(" " * margin + " ".join(text.split()), room)
        if len(term) <= most:
            lines[0] = f"  {term}".ljust(margin) + lines[0].lstrip()
        else:
            yield from wrap(f"  {term}", room, "  ")
        yield from lines
