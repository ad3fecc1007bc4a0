"""A script as a list of commands that each carry their whole path, and back to text."""

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from tegen.configtree.rules import Rules
from tegen.reading.configs.hierarchy import DEACTIVATE, read_edits, read_hierarchy
from tegen.reading.configs.indented import read_indented
from tegen.reading.configs.statement import Statement

# A line after the lines that it stands under, outermost first.
Path = tuple[str, ...]

_NEEDS_QUOTES = re.compile(r"[\s;{}\[\]#&|()$'\\]|^$")


class Command(NamedTuple):
    """Sets the last line of `path`, or removes the lines that it names."""

    path: Path
    removes: bool = False
    line: int = 0  # in the text that it was read from

    @property
    def text(self) -> str:
        return " > ".join(self.path)


def shown(path: Path, rules: Rules) -> str:
    """A line for a message: a flat command whole, and an indented one after its parents."""
    return rules.with_quotes(" ".join(path)) if rules.syntax.root else " > ".join(path)


def own_start(path: Path, rules: Rules) -> Path:
    """The path up to the first line that is tegen's own; empty if it is shared."""
    return next((path[:n] for n, line in enumerate(path, 1) if rules.is_tegens(line)), ())


def read_commands(script: str, rules: Rules) -> list[Command]:
    """The commands of a script. A line that only leads to those under it is not one."""
    if rules.syntax.root:
        return [_flat(statement, rules) for statement in read_edits(script)]
    statements = read_indented(script)
    return [
        _indented(statement, rules)
        for statement, following in zip_longest(statements, statements[1:])
        if following is None or len(following.parents) <= len(statement.parents)
    ]


def read_lines(config: str | list[Statement], rules: Rules) -> list[Command]:
    """The commands that make a whole config, with one for each header."""
    read, command = (read_hierarchy, _flat) if rules.syntax.root else (read_indented, _indented)
    return [command(each, rules) for each in (read(config) if isinstance(config, str) else config)]


def _indented(statement: Statement, rules: Rules) -> Command:
    parents, text = map(" ".join, statement.parents), statement.text
    positive = rules.positive(text)
    removes = positive != text and not (
        rules.is_default(text) or rules.matches(rules.syntax.switches, positive)
    )
    return Command((*parents, positive if removes else text), removes, statement.line)


def _flat(statement: Statement, rules: Rules) -> Command:
    words = [f'"{word}"' if _NEEDS_QUOTES.search(word) else word for word in statement.words]
    if words[0] == DEACTIVATE:
        *above, last = rules.pieces(" ".join(words[1:]))
        return Command((*above, f"{DEACTIVATE} {last}"), line=statement.line)
    negation = rules.syntax.negation
    if removes := negation in (words[:-1] if rules.syntax.negates_in_path else words[:1]):
        words.remove(negation)
    return Command(rules.pieces(" ".join(words)), removes, statement.line)


def write_commands(commands: Iterable[Command], rules: Rules) -> str:
    """The script, which enters and leaves each submode that a command needs."""
    lines = _flat_lines(commands, rules) if rules.syntax.root else _indented_lines(commands, rules)
    return "".join(f"{line}\n" for line in lines)


def _flat_lines(commands: Iterable[Command], rules: Rules) -> Iterator[str]:
    root, negation = rules.syntax.root, rules.syntax.negation
    for path, removes, _ in commands:
        words = (root, *path)
        if removes and rules.syntax.negates_in_path:
            words = (root, *path[:-1], negation, path[-1])
        elif removes:
            words = (negation, *path)
        yield rules.with_quotes(" ".join(words))


def _indented_lines(commands: Iterable[Command], rules: Rules) -> Iterator[str]:
    entered: list[str] = []
    for path, removes, _ in commands:
        opens = not removes and rules.opens_submode(path)
        modes = path if opens else path[:-1]
        while tuple(entered) != modes[: len(entered)]:
            yield _leave(entered, rules)
        for header in modes[len(entered) :]:
            yield " " * len(entered) + header
            entered.append(header)
        if not opens:
            yield " " * len(entered) + f"{rules.syntax.negation} " * removes + path[-1]
    while entered:
        yield _leave(entered, rules)


def _leave(entered: list[str], rules: Rules) -> str:
    entered.pop()
    syntax = rules.syntax
    return " " * len(entered) + syntax.leave if entered else syntax.leave_top or syntax.leave
