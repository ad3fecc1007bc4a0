"""Leaves out of two configs the tunnels, paths and filters that a change does not concern."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, filterfalse

from tegen.configtree.commands import Command, Path, own_start, read_lines
from tegen.configtree.rules import Rules

_STANZA_END = re.compile(r"\n(?=[^\s!#]|\Z)")
_UP_TO_A_NAME = re.compile(r'.*? "?TG-\S*')


def without_settled(
    old: str, new: str, commands: Iterable[Command], rules: Rules
) -> tuple[str, str]:
    """Returns both texts without the lines in tegen's objects that are alike, and in no command.

    Each step of the change then reads as it does on the whole configs, which a mesh makes long.
    """
    named: defaultdict[Path, set[Command]] = defaultdict(set)
    for path, removes, _ in commands:
        own = own_start(path, rules)
        if removes and not own:
            return old, new  # it may take objects along
        named[_keys(own, rules)].add(Command(path[len(own) :], removes))
    sides = [_parts(text, rules) for text in (old, new)]
    places = {head: _place(head, rules) for head in {h for side in sides for h, _ in side}}
    before, after = (_by_place(side, places) for side in sides)
    settled = {place for place in before if before[place] == after.get(place)} - named.keys()
    # The first under each parent stays, so that the parent does.
    settled -= {*{place[:-1]: place for place in reversed(before) if place in settled}.values()}
    idle = {
        place: _idle_lines(before[place], after[place], named[place], rules)
        for place in named.keys() & before.keys() & after.keys()
    }
    old, new = (
        "".join(_without(part, idle.get(places[h])) for h, part in side if places[h] not in settled)
        for side in sides
    )
    return old, new


def _idle_lines(old: list[str], new: list[str], commands: set[Command], rules: Rules) -> set[str]:
    """An object's other lines, if the commands only give some of its settings other values."""
    was, now = ("".join(parts).splitlines(keepends=True) for parts in (old, new))
    if len(was) != len(now) or any(c.removes or len(c.path) != 1 for c in commands):
        return set()
    start = _head(was[0]) if rules.syntax.root else ""
    keys = {f"{start} {c.path[0]}\n": rules.key(c.path[0]) for c in commands}
    changes = [(a, b) for a, b in zip(was, now, strict=True) if a != b]
    if keys.keys() != {*chain(*changes)} or any(keys[a] != keys[b] for a, b in changes):
        return set()
    idle, settings = set(was[1:]) - keys.keys(), tuple(f"{start} {key}" for key in keys.values())
    # A second stanza, or a setting stated twice, is left to the tree.
    return set() if any(x.startswith(settings) for x in idle) or (old[1:] and not start) else idle


def _without(part: str, lines: set[str] | None) -> str:
    return "".join(filterfalse(lines.__contains__, part.splitlines(True))) if lines else part


def _head(flat_line: str) -> str:
    return found[0] if (found := _UP_TO_A_NAME.match(flat_line)) else ""


def _parts(text: str, rules: Rules) -> list[tuple[str, str]]:
    """Cuts a config into stanzas or flat lines, each after the words that may name an object."""
    if rules.syntax.root:
        return [(_head(line), line) for line in text.splitlines(keepends=True)]
    # After a `#`, VRP may indent lines that belong to no stanza.
    stanzas = (f"{each}\n" for each in _STANZA_END.split(text) if each)
    return [("" if "\n#\n " in each else each.partition("\n")[0], each) for each in stanzas]


def _place(head: str, rules: Rules) -> Path:
    """The keys that lead to the object. Empty for a shared line, or a member of an ordered list."""
    if rules.syntax.root:
        lines = read_lines(head, rules)
        path = lines[0].path if lines and rules.is_entry(lines[0].path[-1]) else ()
    else:
        path = (head,)
    is_object = path and own_start(path, rules) == path and not rules.list_of(path[-1])
    return _keys(path, rules) if is_object else ()


def _keys(path: Path, rules: Rules) -> Path:
    return tuple(map(rules.key, path))


def _by_place(parts: list[tuple[str, str]], places: dict[str, Path]) -> dict[Path, list[str]]:
    found = defaultdict(list)
    for head, part in parts:
        if place := places[head]:
            found[place].append(part)
    return found
