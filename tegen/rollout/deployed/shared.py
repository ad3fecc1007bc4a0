"""Keeps scripts from removing a line that may be the operator's, and says what stays."""

from collections.abc import Iterator, Sequence

from tegen.configtree import Command, Config, Path, Rules, shown
from tegen.rollout.deployed.steps import Notes, Script, Step, sparing


def may_be_theirs(path: Path, rules: Rules, *, live: bool) -> bool:
    """On a live network that is every shared line; elsewhere, those of other services."""
    if not rules.is_shared(path):
        return False
    return live or any(rules.matches(rules.syntax.services, line) for line in path)


def spare_shared(steps: Sequence[Step], old: Config, new: Config, *, live: bool) -> list[Step]:
    """The steps without their removals of shared lines. `old` and `new` are the two builds."""
    rules = old.rules

    def is_restated(removal: Command, state: Config) -> bool:
        """Whether both builds speak for the stanza, and the line's default does no harm."""
        lines = (node.text for node in state.removed_by(removal))
        harmless = all(rules.matches(rules.syntax.removable, line) for line in lines)
        return harmless and all(build.find(removal.path[:-1]) for build in (old, new))

    def spared(script: Script, config: Config) -> tuple[Script, Config]:
        state, commands = config.copy(), []
        for command in script.commands:
            theirs = command.removes and may_be_theirs(command.path, rules, live=live)
            parts = (
                sparing(command, state) if theirs and not is_restated(command, state) else [command]
            )
            for part in parts:
                state.run(part)
            commands += parts
        return script.revised(commands, rules), state

    result, state = [], old
    for step in steps:
        forward, state = spared(step.forward, state)
        result.append(Step(forward, spared(step.undo, state)[0]))
    return result


def note_shared(steps: Sequence[Step], old: Config, new: Config, notes: Notes, live: bool) -> None:
    """Without saved configs: what stays in each direction, and what may have been replaced."""
    rules = old.rules
    end = old.after(command for step in steps for command in step.forward.commands)
    undone = end.after(command for step in reversed(steps) for command in step.undo.commands)
    notes.staying += [shown(path, rules) for path in _beyond(end, new, live)]
    notes.staying_after_rollback += [shown(path, rules) for path in _beyond(undone, old, live)]
    notes.replaced += [
        shown(path, rules) for path in end.leaves() if _may_replace(path, old, live=live)
    ]


def _beyond(config: Config, other: Config, live: bool) -> Iterator[Path]:
    for path in config.leaves():
        if may_be_theirs(path, config.rules, live=live) and not other.find(path):
            yield path


def _may_replace(path: Path, old: Config, *, live: bool) -> bool:
    """The value may be tegen's own, as in `service-policy input TG-MARK`, and the setting not."""
    rules, (*above, line) = old.rules, path
    if not rules.is_setting(line) or line.endswith((" true", " enable")) or old.find(path):
        return False
    return may_be_theirs((*above, rules.key(line)), rules, live=live)
