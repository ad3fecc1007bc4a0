"""Where a rollout stands, from its folder and the routers' saved configs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from tegen.configtree import Config, Rules, shown, write_commands
from tegen.platforms import Platforms
from tegen.reading.configs.files import owner_of
from tegen.reading.text import decode, read_bytes
from tegen.rollout.deployed.progress import Progress, loadable, progress
from tegen.rollout.deployed.saved import read_saved
from tegen.rollout.deployed.steps import Script, Step
from tegen.rollout.manifest import read_index

State = Literal["not begun", "part way", "done", "no match"]
Way = tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True)
class RouterStatus:
    """`state` is that of `phase`, the latest one that the router has begun.

    Part way, `rest` finishes the phase and `undo` takes it back, in place of the folder's scripts.
    """

    router: str
    state: State
    phase: str = ""
    first_missing: str = ""
    rest: str = ""
    undo: str = ""


@dataclass(frozen=True, slots=True)
class Status:
    """`ok` if every router matches a phase, and none has begun one before another's is done.

    `way_on` and `way_back` hold, phase by phase, the files that are still to be loaded.
    """

    network: str
    ok: bool
    summary: str
    routers: tuple[RouterStatus, ...]
    way_on: Way
    way_back: Way
    warnings: tuple[str, ...]


def rollout_status(folder: Path, running: Path, platforms: Platforms) -> Status:
    """Only the lines that the scripts name are judged."""
    rollout = _Folder(folder, platforms)
    index = rollout.index
    saved = read_saved(running, rollout.rules, index.blank, index.renames, index.loopbacks)
    steps = {name: rollout.steps(name) for name in saved}
    found = {name: progress(saved[name].config, steps[name]) for name in saved}
    matching = {name: each for name, each in found.items() if each.matches}
    unseen = [rollout.unseen(files) for files in rollout.forward]
    current = _current_phase(matching, unseen)
    # The way back must undo whatever may have been done, seen or not.
    latest = _current_phase(matching, [[] for _ in unseen])
    done = {name: _phases_done(each, current, unseen) for name, each in matching.items()}
    routers = tuple(
        rollout.router(name, saved[name].config, steps[name], found[name], done.get(name, 0))
        for name in saved
    )
    way_on = rollout.way_on(done)
    begun = {
        name: _phases_done(each, latest, []) + (each.part_way is not None)
        for name, each in matching.items()
    }
    return Status(
        rollout.index.network,
        ok=current is not None and matching == found,
        summary=_summary(routers, way_on, in_order=current is not None),
        routers=routers,
        way_on=way_on,
        way_back=rollout.way_back(begun),
        warnings=tuple(
            f"saved configs do not show {', '.join(files)}: check those on the routers"
            for files in unseen
            if files
        ),
    )


class _Folder:
    """`forward` and `undo` hold each phase's files, with the router that each is for."""

    def __init__(self, folder: Path, platforms: Platforms) -> None:
        self._folder = folder
        self.index, self._files = read_index(folder)
        rules = {name: Rules(platforms[name]) for name in sorted({*self.index.platforms.values()})}
        self.rules = {router: rules[name] for router, name in self.index.platforms.items()}
        self.forward = [dict(self._in(f"rollout/{name}")) for name in self.index.phases]
        self.undo = [dict(self._in(f"rollback/{name}")) for name in self.index.phases.values()]

    def _in(self, folder: str) -> Iterator[tuple[str, str]]:
        for file in self._files:
            above, _, name = file.rpartition("/")
            if above == folder and (router := owner_of(name, self.rules)):
                yield file, router

    def _has_commands(self, file: str, router: str) -> bool:
        return file.endswith(f"/{router}.{self.rules[router].syntax.extension}")

    def unseen(self, files: Mapping[str, str]) -> list[str]:
        return [file for file, router in files.items() if not self._has_commands(file, router)]

    def steps(self, router: str) -> list[Step]:
        def script(files: Mapping[str, str]) -> Script:
            own = (self._folder / file for file in files if self._has_commands(file, router))
            text = "".join(decode(read_bytes(file), str(file), warnings=[]) for file in own)
            return Script.read(text, self.rules[router])

        return [Step(script(a), script(b)) for a, b in zip(self.forward, self.undo, strict=True)]

    def way_on(self, done: Mapping[str, int]) -> Way:
        left = (
            tuple(file for file, name in files.items() if name in done and done[name] <= number)
            for number, files in enumerate(self.forward)
        )
        return tuple(filter(None, left))

    def way_back(self, begun: Mapping[str, int]) -> Way:
        left = [
            tuple(file for file, name in files.items() if begun.get(name, 0) > number)
            for number, files in enumerate(self.undo)
        ]
        return tuple(filter(None, reversed(left)))

    def router(
        self, name: str, config: Config, steps: Sequence[Step], found: Progress, done: int
    ) -> RouterStatus:
        rules, phases, first = config.rules, list(self.index.phases), ""
        for command in found.missing[:1]:
            *above, line = command.path
            first = shown((*above, f"{rules.syntax.negation} " * command.removes + line), rules)
        if not found.matches:
            return RouterStatus(name, "no match", first_missing=first)
        if found.part_way is not None:
            undo = loadable(config, steps[done].undo.commands)
            scripts = (write_commands(commands, rules) for commands in (found.missing, undo))
            return RouterStatus(name, "part way", phases[done], first, *scripts)
        own = [phases[number] for number in range(done) if name in self.forward[number].values()]
        return RouterStatus(name, "done", own[-1]) if own else RouterStatus(name, "not begun")


def _current_phase(found: Mapping[str, Progress], unseen: Sequence[list[str]]) -> int | None:
    """The index of the phase under way: all before it are done, and none after it is begun."""
    possible = [
        phase
        for phase in range(len(unseen) + 1)
        if all(
            each.part_way == phase or {phase, phase + 1} & {*each.done} for each in found.values()
        )
    ]
    # A phase that cannot be seen is not taken to be done.
    unsure = (phase for phase in possible if phase < len(unseen) and unseen[phase])
    return next(unsure, max(possible, default=None))


def _phases_done(found: Progress, current: int | None, unseen: Sequence[list[str]]) -> int:
    if found.part_way is not None:
        return found.part_way
    if current is None:
        return found.done[-1]
    if current in found.done and current < len(unseen) and unseen[current]:
        return current
    return current + 1 if current + 1 in found.done else current


def _summary(routers: Sequence[RouterStatus], way_on: Way, *, in_order: bool) -> str:
    if lost := [each.router for each in routers if each.state == "no match"]:
        return f"No phase matches the config of {', '.join(lost)}. Mend that before you go on."
    if not way_on:
        return "The rollout is complete."
    phase = way_on[0][0].split("/")[1]
    if not in_order:
        return f"Some routers have gone ahead while {phase} is not done on all. Finish that first."
    if all(each.state == "not begun" for each in routers):
        return "The rollout has not begun."
    return f"The rollout stands at {phase}."
