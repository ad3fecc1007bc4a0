"""The commands that turn one config into another."""

from collections.abc import Iterable
from typing import NamedTuple

from tegen.configtree.commands import Command, Path, write_commands
from tegen.configtree.rules import Rules, figure, starts_with
from tegen.configtree.tree import Config, Node, negated_lines
from tegen.model.errors import PlanRejectedError


class UnscriptableError(PlanRejectedError):
    """Each reason names a line that no command is known to remove on its own."""


class Differences(NamedTuple):
    commands: list[Command]
    unsafe: dict[Path, str]  # the lines that stay for want of a command, each with the reason


def script_between(a: Config, b: Config) -> str:
    """The script that takes a router from `a` to `b`. Swap them for its inverse."""
    return write_commands(commands_between(a, b), a.rules)


def commands_between(a: Config, b: Config) -> list[Command]:
    """Raises UnscriptableError if a line cannot be removed safely."""
    commands, unsafe = differences(a, b)
    if unsafe:
        raise UnscriptableError(unsafe.values())
    return commands


def differences(a: Config, b: Config) -> Differences:
    """Lines are added in the order in which `b` got them, and then removed, the latest first.

    Only a line that stands in the way of a new one goes before it.
    """
    found = _Comparison(a.rules)
    found.compare(a.root, b.root, ())
    first, last = (sorted(part, reverse=True) for part in (found.first, found.last))
    commands = [command for _, command in (*first, *sorted(found.added), *last)]
    return Differences(within_caps(commands, a), found.unsafe)


def within_caps(commands: Iterable[Command], config: Config) -> list[Command]:
    """Moves a setting that shrinks ahead of the setting that caps it."""
    rules, ordered = config.rules, list(commands)
    for index, command in enumerate(ordered if rules.syntax.capped else ()):
        *above, line = command.path
        cap = None if command.removes else rules.syntax.capped.get(rules.key(line))
        if cap and (old := config.find(command.path)) and figure(line) < figure(old.text):
            earlier = (
                place
                for place, other in enumerate(ordered[:index])
                if list(other.path[:-1]) == above and rules.key(other.path[-1]) == cap
            )
            ordered.insert(next(earlier, index), ordered.pop(index))
    return ordered


class _Comparison:
    """Collects commands, each with the serial number of its line."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self.first: list[tuple[int, Command]] = []
        self.added: list[tuple[int, Command]] = []
        self.last: list[tuple[int, Command]] = []
        self.unsafe: dict[Path, str] = {}

    def compare(self, a: Node, b: Node, above: Path) -> None:
        rules, moved = self._rules, self._out_of_order(a, b)
        fresh = [node for key, node in b.children.items() if key not in a.children or key in moved]
        for node in fresh:
            if not rules.is_default(node.text):
                self._add(node, above)
        for key, old in a.children.items():
            new = None if key in moved else b.children.get(key)
            if new is None and self._is_fixed(old, above):
                new = Node(old.text)
            if new is None:
                self._remove(old, above, b, fresh)
            elif new is not old:
                if rules.value(new.text) != rules.value(old.text):
                    self.added.append((new.serial, Command((*above, new.text))))
                if old.children or new.children:
                    self.compare(old, new, (*above, old.text))

    def _is_fixed(self, node: Node, above: Path) -> bool:
        patterns = (each for each in self._rules.syntax.fixed if each.count(" > ") == len(above))
        return self._rules.matches(tuple(patterns), " > ".join((*above, node.text)))

    def _out_of_order(self, a: Node, b: Node) -> set[str]:
        """A list only grows at its end, so what follows the first member out of place goes."""
        moved: set[str] = set()
        if list(a.children) == list(b.children):
            return moved
        for pattern in {self._rules.list_of(node.text) for node in a.children.values()} - {None}:
            before, after = (self._members(side, pattern) for side in (a, b))
            for key in (key for key in before if key in b.children):
                if after[:1] == [key]:
                    del after[0]
                else:
                    moved.add(key)
        return moved

    def _members(self, parent: Node, pattern: str | None) -> list[str]:
        lines = parent.children.items()
        return [key for key, node in lines if self._rules.list_of(node.text) == pattern]

    def _add(self, node: Node, above: Path) -> None:
        path = (*above, node.text)
        if node.children or not self._is_fixed(node, above):
            lines = ((path, node), *node.walk(path))
            self.added += [(n.serial, Command(at)) for at, n in lines if not n.children]

    def _remove(self, old: Node, above: Path, b: Node, fresh: list[Node]) -> None:
        rules, path = self._rules, (*above, old.text)
        named = " > ".join(path)
        if rules.is_default(old.text) or rules.matches(rules.syntax.lasting, old.text):
            return
        if (positive := rules.positive(old.text)) != old.text:
            self.last.append((old.serial, Command((*above, positive))))
            return
        if (words := rules.negated(old.text)) is None:
            self.unsafe[path] = f"no command is known that removes `{named}`"
            return
        whole = rules.is_tegens(old.text) and rules.key(words) == rules.key(old.text)
        hit = (
            [] if whole and not b.children.get(rules.key(words)) else negated_lines(b, words, rules)
        )
        if staying := [node for node in hit if node not in fresh]:
            if not rules.syntax.root:  # in a flat syntax the longer line implies this one
                self.unsafe[path] = f"removing `{named}` would also remove `{staying[0].text}`"
            return
        in_the_way = hit or self._has_rival(old, fresh)
        removal = (old.serial, Command((*above, words), removes=True))
        (self.first if in_the_way else self.last).append(removal)

    def _has_rival(self, old: Node, fresh: list[Node]) -> bool:
        """Two unknown lines that start alike may be one setting, which a late negation clears."""
        rules, start = self._rules, old.text.partition(" ")[0]
        if rival := rules.group(rules.syntax.rivals, old.text):
            return any(rules.matches((rival,), new.text) for new in fresh)
        alike = (new for new in fresh if starts_with(new.text, start))
        return self._is_unknown(old) and any(map(self._is_unknown, alike))

    def _is_unknown(self, node: Node) -> bool:
        rules = self._rules
        return not (node.children or rules.is_setting(node.text) or rules.is_entry(node.text))
