"""One router's part in a rollout, as commands that can be judged and revised."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from tegen.configtree import Command, Config, Node, Path, Rules, read_commands, write_commands


@dataclass(frozen=True, slots=True)
class Script:
    commands: tuple[Command, ...] = ()
    text: str = ""

    @classmethod
    def read(cls, text: str, rules: Rules) -> "Script":
        return cls(tuple(read_commands(text, rules)), text)

    def revised(self, commands: Iterable[Command], rules: Rules) -> "Script":
        """With other commands, under its comments. With the same ones it keeps its text."""
        commands = tuple(commands)
        if commands == self.commands:
            return self
        lines = self.text.splitlines(keepends=True)
        comments = "".join(line for line in lines if line.startswith(f"{rules.comment} "))
        return Script(commands, comments + write_commands(commands, rules))


@dataclass(frozen=True, slots=True)
class Step:
    """What one phase does to the router."""

    forward: Script = Script()
    undo: Script = Script()

    @classmethod
    def read(cls, texts: Iterable[str], rules: Rules) -> "Step":
        return cls(*(Script.read(text, rules) for text in texts))


@dataclass(slots=True)
class Notes:
    """What the runbook says of one router's shared lines; `Rollout` explains each."""

    staying: list[str] = field(default_factory=list)
    staying_after_rollback: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def sparing(command: Command, config: Config) -> list[Command]:
    """The command or, if it removes shared lines, the removals of tegen's own lines among them."""
    if not (command.removes and is_shared(command, config)):
        return [command]
    nodes = reversed(config.removed_by(command))
    return [own for node in nodes for own in _own(node, command.path[:-1], config.rules)]


def _own(node: Node, above: Path, rules: Rules) -> Iterator[Command]:
    if rules.is_tegens(node.text):
        yield Command((*above, rules.negated(node.text) or node.text), removes=True)
    else:
        for child in reversed(node.children.values()):
            yield from _own(child, (*above, node.text), rules)


def is_shared(command: Command, config: Config) -> bool:
    """A negation may leave out the name that shows its line to be tegen's."""
    rules = config.rules
    if not rules.is_shared(command.path):
        return False
    gone = config.removed_by(command) if command.removes else []
    return not (gone and all(rules.is_tegens(node.text) for node in gone))
