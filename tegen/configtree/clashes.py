"""The lines of a saved config that stand in the way of tegen's."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from tegen.configtree.commands import Path, own_start, shown
from tegen.configtree.rules import starts_with
from tegen.configtree.tree import Config, Node
from tegen.reading.configs.hierarchy import DEACTIVATE


class Clash(NamedTuple):
    kind: Literal["in-use", "conflict", "inactive"]
    line: int  # of the saved config
    reason: str


def clashes(paths: Iterable[Path], old: Config, saved: Config) -> list[Clash]:
    """`paths` are the lines to be set, and `old` is what tegen has on the router already."""
    paths = list(dict.fromkeys(paths))
    found = [*_taken(paths, old, saved), *_reserved(paths, old, saved)]
    if saved.rules.syntax.root or saved.rules.syntax.conflicts:
        steps = dict.fromkeys(path[:n] for path in paths for n in range(1, len(path) + 1))
        found += _obstacles(steps, saved)
    return sorted({clash.line: clash for clash in found}.values(), key=lambda clash: clash.line)


def _new_objects(paths: list[Path], old: Config) -> list[Path]:
    objects = dict.fromkeys(own_start(path, old.rules) for path in paths)
    return [own for own in objects if own and not old.find(own)]


def _taken(paths: list[Path], old: Config, saved: Config) -> Iterator[Clash]:
    """Numbers and names that the operator uses."""
    rules = saved.rules
    unique = {
        rules.value(node.text): (path, node.line)
        for path, node in saved.root.walk()
        if rules.matches(rules.syntax.unique, node.text) and not old.holds(path)
    }
    for path in paths:
        if (other := unique.get(rules.value(path[-1]))) and not saved.find(path[:1]):
            reason = f"`{shown(other[0], rules)}` is in use, and `{path[0]}` needs it"
            yield Clash("in-use", other[1], reason)
    for own in _new_objects(paths, old):
        if node := saved.find(own):
            line = shown((*own[:-1], node.text), rules)
            yield Clash("in-use", node.line, f"`{line}` is in use, and tegen would overwrite it")


def _reserved(paths: list[Path], old: Config, saved: Config) -> Iterator[Clash]:
    """Ranges of numbers that the router keeps for its automatic tunnels."""
    ranges = [
        (range(int(found[1]), int(found[2]) + 1), node.line)
        for pattern in saved.rules.syntax.reserved
        for _, node in saved.root.walk()
        if (found := re.fullmatch(pattern, node.text)) and len(found.groups()) == 2
    ]
    for own in _new_objects(paths, old) if ranges else ():
        if number := re.fullmatch(r"interface \D+(\d{1,9})", own[0]):
            reason = f"`{own[0]}` has a number that this line keeps for automatic tunnels"
            yield from (
                Clash("in-use", at, reason) for kept, at in ranges if int(number[1]) in kept
            )


def _obstacles(paths: Iterable[Path], saved: Config) -> Iterator[Clash]:
    """Stanzas that are switched off, and lines that a commit refuses beside tegen's."""
    rules, conflicts = saved.rules, saved.rules.syntax.conflicts
    suspects: dict[Node | None, list[Node]] = {}
    for path, node in saved.root.walk():
        if starts_with(node.text, DEACTIVATE) or rules.matches((*conflicts,), node.text):
            suspects.setdefault(saved.find(path[:-1]), []).append(node)
    for *above, line in paths if suspects else ():
        for node in suspects.get(saved.find((*above,)), ()):
            theirs = node.text.removeprefix(f"{DEACTIVATE} ")
            at = shown((*above, theirs), rules)
            if theirs == node.text:
                if rules.matches((conflicts[rules.group(conflicts, theirs) or ""],), line):
                    yield Clash("conflict", node.line, f"`{at}` cannot stand beside `{line}`")
            elif starts_with(rules.value(line), rules.value(theirs)):
                reason = f"`{at}` is inactive, so tegen's lines in it would do nothing"
                yield Clash("inactive", node.line, reason)
