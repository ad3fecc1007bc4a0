"""Scripts the lines that the plans do not explain: other templates, edits, and plain switches."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tegen.configtree import (
    Command,
    Config,
    Path,
    Rules,
    Scripts,
    UnscriptableError,
    differences,
    shown,
    without_settled,
)
from tegen.rollout.deployed.steps import Script, Step, sparing

_MODE_CHANGES = {"exit", "quit", "root", "exit-address-family"}


@dataclass(frozen=True)
class Ends:
    """One file before and after: as deployed, and as the new templates render the same plan.

    A file that a build lacks is empty.
    """

    old: str
    old_rendered: str
    new: str
    new_rendered: str
    # Whether the router is in both plans, in one mode. If not, only the plans remove lines.
    continues: bool


class RouterLines:
    """The config that tegen has put on one router, followed through a rollout."""

    def __init__(self, ends: Ends, rules: Rules) -> None:
        self._ends, self.rules = ends, rules

    @cached_property
    def old(self) -> Config:
        return Config(self.rules, self._ends.old)

    @cached_property
    def new(self) -> Config:
        return Config(self.rules, self._ends.new)

    def narrowed(self, scripts: Sequence[Scripts]) -> "tuple[RouterLines, list[Step]] | None":
        """The lines and the steps without the settled objects, unless those could matter."""
        ends, rules = self._ends, self.rules
        if not ends.continues or (ends.old, ends.new) != (ends.old_rendered, ends.new_rendered):
            return None
        old, new, rest = without_settled(ends.old, ends.new, scripts, rules)
        steps = [Step.read(each, rules) for each in rest]
        for step, (_, undo) in zip(steps, scripts, strict=True):
            commands = (*step.forward.commands, *step.undo.commands)
            # A shared line may take objects along, and a step without an undo is meant to stay.
            if any(c.removes and rules.is_shared(c.path) for c in commands) or (
                undo and commands and not step.undo.commands
            ):
                return None
        return RouterLines(Ends(old, old, new, new, continues=True), rules), steps

    def complete(self, planned: Sequence[Step]) -> list[Step]:
        """The planned steps between two more, which take up all that they leave out.

        Raises UnscriptableError, with the lines, if that cannot be done safely.
        """
        old, new = self._ends.old, self._ends.new
        if unseen := [*self._unseen(old, new, self.old), *self._unseen(new, old, self.new)]:
            raise UnscriptableError(
                f"`{line}` is not a line that can be scripted" for line in unseen
            )
        first, state = self._step(self._to_new_templates(), self.old)
        steps = [first]
        for step in planned:
            step, state = self._follow(step, state)
            steps.append(step)
        return [*steps, self._step(self._to_new_build(state), state)[0]]

    def _unseen(self, text: str, other: str, config: Config) -> Iterator[str]:
        """Lines that differ and are no part of the tree, such as a banner's."""
        rules = self.rules
        lines = [" ".join(line.split()) for line in only_in(text, other, rules.comment)]
        if root := rules.syntax.root:
            yield from (line for line in lines if not line.startswith(f"{root} "))
        elif lines:
            known = {node.text for _, node in config.root.walk()} | _MODE_CHANGES
            # A later line may have replaced or removed what a setting or a negation did.
            unknown = (line for line in lines if line not in known)
            yield from (x for x in unknown if rules.positive(x) == x and not rules.is_setting(x))

    @cached_property
    def _new_rendered(self) -> Config:
        ends = self._ends
        return self.new if ends.new == ends.new_rendered else Config(self.rules, ends.new_rendered)

    def _to_new_templates(self) -> list[Command]:
        """An edit that both builds have stays where it is."""
        ends = self._ends
        if not ends.continues or ends.old == ends.old_rendered:
            return []
        commands, unsafe = differences(self.old, Config(self.rules, ends.old_rendered))
        edits = differences(self.new, self._new_rendered)
        self._refuse(unsafe, lambda path: path not in edits.unsafe)
        edited = set(edits.commands)
        return [command for command in commands if command not in edited]

    def _to_new_build(self, state: Config) -> list[Command]:
        """Shared lines that the plans leave on the router stay there."""
        if not self._ends.new:
            return []

        def needed(command: Command) -> list[Command]:
            if not command.removes or self._new_rendered.removed_by(command):
                return [command]
            return sparing(command, state) if self._ends.continues else []

        commands, unsafe = differences(state, self.new)
        self._refuse(unsafe, lambda path: bool(needed(Command(path, removes=True))))
        return [part for command in commands for part in needed(command)]

    def _step(self, commands: list[Command], state: Config) -> tuple[Step, Config]:
        rules = self.rules
        after = state.after(commands)
        back, unsafe = differences(after, state)
        # What one direction removes or replaces, the other sets.
        paths = (command.path for command in (*commands, *back) if not command.removes)
        never = [p for p in paths if any(rules.matches(rules.syntax.never, line) for line in p)]
        reason = "`{}` differs, and a line of this kind is never scripted"
        self._refuse({path: reason.format(shown(path, rules)) for path in never} or unsafe)
        return Step(Script().revised(commands, rules), Script().revised(back, rules)), after

    def _follow(self, step: Step, state: Config) -> tuple[Step, Config]:
        """The undo also puts back what the templates know nothing of."""
        rules = self.rules
        forward, after = self._on(step.forward, state)
        if not step.undo.commands:  # the lines are meant to stay
            return replace(step, forward=forward), after
        undo, undone = self._on(step.undo, after)
        missing, unsafe = differences(undone, state)
        self._refuse(unsafe, lambda path: not rules.is_shared(path))
        missing = [part for command in missing for part in sparing(command, undone)]
        undo = undo.revised([*undo.commands, *missing], rules)
        return replace(step, forward=forward, undo=undo), after

    def _on(self, script: Script, config: Config) -> tuple[Script, Config]:
        """The script without negations that would find nothing, and the config after it."""
        commands, after = [], config.copy()
        for command in script.commands:
            if command.removes and not after.removed_by(command):
                command = after.switching_off(command)
                if not (self.old.holds(command.path) or self.new.holds(command.path)):
                    continue
            commands.append(command)
            after.run(command)
        return script.revised(commands, self.rules), after

    @staticmethod
    def _refuse(unsafe: dict[Path, str], matters: Callable[[Path], bool] = bool) -> None:
        if reasons := [reason for path, reason in unsafe.items() if matters(path)]:
            raise UnscriptableError(reasons)


def only_in(text: str, other: str, comment: str) -> list[str]:
    """The lines of `text` that `other` lacks, but for comments."""
    theirs = set(significant(other, comment))
    return [line for line in dict.fromkeys(significant(text, comment)) if line not in theirs]


def significant(text: str, comment: str) -> list[str]:
    lines = (line.strip() for line in text.splitlines())
    return [line for line in lines if line and not line.startswith((comment, "#"))]


def reloads(
    ends: Ends, comment: str, same_part: str | None, *, scripted: bool
) -> tuple[Step, Step]:
    """The first and the last step for a file that holds no commands, and is loaded whole.

    `same_part` is the file's entry in `reloaded`, and `scripted` whether a planned step has it.
    """
    before = (ends.old, ends.old_rendered) if ends.continues else ("", "")
    after = (ends.new, ends.new_rendered)
    same_edits = _changed(*before, comment) == _changed(*after, comment)
    if same_edits and (ends.old == ends.new or same_part != "" or not scripted):
        return Step(), Step()
    return _reload(*before, comment, same_part), _reload(*after[::-1], comment, same_part)


def _changed(a: str, b: str, comment: str) -> list[str]:
    return [*only_in(a, b, comment), *only_in(b, a, comment)]


def _reload(start: str, end: str, comment: str, same_part: str | None) -> Step:
    sides = [significant(text, comment) for text in (start, end)]
    if sides[0] == sides[1]:
        return Step()
    if same_part is None or _parts(sides[0], same_part) != _parts(sides[1], same_part):
        lines = _changed(start, end, comment) or ["the order of the lines"]
        reason = "`{}` differs, and no script is known that changes it and can be undone"
        raise UnscriptableError(reason.format(line) for line in lines)
    return Step(Script(text=end), Script(text=start))


def _parts(lines: Iterable[str], pattern: str) -> set[str]:
    return {found[0] for line in lines if (found := re.match(pattern, line))}
