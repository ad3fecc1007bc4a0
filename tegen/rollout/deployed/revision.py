"""Revises all the phases of a change, router by router."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from tegen.configtree import Rules, Scripts, UnscriptableError
from tegen.model.errors import PlanRejectedError
from tegen.model.network import Router
from tegen.model.progress import SILENT, Progress, tracked
from tegen.model.renaming import Renames
from tegen.rollout.change import Change
from tegen.rollout.deployed.line_phases import FINISH, RESTORE, UPDATE, line_phase
from tegen.rollout.deployed.network import LiveNetwork, Running
from tegen.rollout.deployed.record import Record
from tegen.rollout.deployed.shared import note_shared, spare_shared
from tegen.rollout.deployed.steps import Notes, Step
from tegen.rollout.deployed.unexplained import Ends, RouterLines, reloads
from tegen.rollout.phase import Phase

Files = Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Texts:
    """The config files of both sides: as deployed, and as the new templates render them."""

    old: Files
    old_rendered: Files
    new: Files
    new_rendered: Files


@dataclass(slots=True)
class Revision:
    phases: list[Phase]
    notes: dict[str, Notes]
    warnings: list[str] = field(default_factory=list)
    record: Record | None = None


def revise(
    change: Change,
    phases: Sequence[Phase],
    texts: Texts,
    running: Running | None,
    renames: Renames,
    progress: Progress = SILENT,
) -> Revision:
    """Raises PlanRejectedError with each line that cannot be scripted, or that clashes."""
    live = not all(plan.network.underlay for plan in change.plans)
    files = _Files(change, phases, texts, running)
    notes = {router.name: Notes() for router in change.routers}
    steps = {}
    for name, lines in tracked(files.lines.items(), "checking the scripts", progress):
        scripts = files.scripts(name)
        # Saved configs are held against every line.
        if not running and _need_no_revision(lines, scripts, notes[name], live):
            continue
        with files.refusals(name):
            steps[name] = _revised(lines, [Step.read(each, lines.rules) for each in scripts], live)
            if not running:
                note_shared(steps[name], lines.old, lines.new, notes[name], live)
    files.raise_refusals()
    revision = Revision([], notes)
    if running:
        network = LiveNetwork(change.network, files.lines, running, blank_routers(change), renames)
        network.check(steps)
        for name in steps:
            with files.refusals(name):
                steps[name] = network.fit(name, steps[name], notes[name], live=live)
        files.raise_refusals()
        revision.warnings, revision.record = network.warnings, network.record
    revision.phases = files.phases(steps)
    return revision


def _revised(lines: RouterLines, planned: Sequence[Step], live: bool) -> list[Step]:
    return spare_shared(lines.complete(planned), lines.old, lines.new, live=live)


def _need_no_revision(whole: RouterLines, scripts: list[Scripts], notes: Notes, live: bool) -> bool:
    """Checks all but the settled objects, and takes the notes. Any doubt is left to the whole."""
    if not (narrowed := whole.narrowed(scripts)):
        return False
    lines, planned = narrowed
    try:
        steps = _revised(lines, planned, live)
    except UnscriptableError:
        return False
    if right := steps == [Step(), *planned, Step()]:
        note_shared(steps, lines.old, lines.new, notes, live)
    return right


def blank_routers(change: Change) -> tuple[str, ...]:
    """The routers whose underlay the change brings."""
    old = change.old.network.router_by_name if change.old else {}
    owned = all(plan.network.underlay for plan in change.plans)
    return tuple(router.name for router in change.routers if owned and router.name not in old)


class _Files:
    """Takes the phases apart into each router's steps, and puts them together again."""

    def __init__(
        self, change: Change, phases: Sequence[Phase], texts: Texts, running: Running | None
    ) -> None:
        self._change, self._phases, self._texts = change, phases, texts
        self._reasons: list[str] = []
        self._names: dict[str, str] = {}  # of each router's file of commands
        self._reloads: dict[str, tuple[Step, Step]] = {}
        self.lines: dict[str, RouterLines] = {}
        platforms = change.platforms_of(change.routers)
        rules = {each.name: Rules(each) for each in platforms if each.syntax or running}
        for router in change.routers:
            self._add(router, rules.get(router.platform), always=bool(running))

    def _add(self, router: Router, rules: Rules | None, *, always: bool) -> None:
        platform, texts = self._change.platform(router), self._texts
        modes = [
            p.settings.mode for p in self._change.plans if router.name in p.network.router_by_name
        ]
        continues = len(modes) == 2 and modes[0] == modes[1]
        for extension in dict.fromkeys(x for mode in modes for x in platform.modes[mode].files):
            file = f"{router.name}.{extension}"
            sides = (texts.old, texts.old_rendered, texts.new, texts.new_rendered)
            old, old_rendered, new, new_rendered = (side.get(file, "") for side in sides)
            ends = Ends(old, old_rendered, new, new_rendered, continues)
            scripted = any(file in phase.scripts for phase in self._phases)
            if not (scripted or old != new or always):
                continue
            if rules and extension == rules.syntax.extension:
                self.lines[router.name], self._names[router.name] = RouterLines(ends, rules), file
                continue
            comment = (platform.comment_by_extension or {}).get(extension, platform.comment)
            same_part = rules.syntax.reloaded.get(extension) if rules else None
            with self.refusals(file):
                self._reloads[file] = reloads(ends, comment, same_part, scripted=scripted)

    @contextmanager
    def refusals(self, name: str) -> Iterator[None]:
        try:
            yield
        except UnscriptableError as error:
            self._reasons += [f"{self._names.get(name, name)}: {why}" for why in error.reasons]

    def raise_refusals(self) -> None:
        if self._reasons:
            fix = (
                "make the two builds agree on these lines, and change them on the routers yourself"
            )
            raise PlanRejectedError([*self._reasons, fix])

    def scripts(self, name: str) -> list[Scripts]:
        file = self._names[name]
        sides = ((p.scripts, p.undo.scripts if p.undo else {}) for p in self._phases)
        return [(on.get(file, ""), back.get(file, "")) for on, back in sides]

    def phases(self, steps: Mapping[str, Sequence[Step]]) -> list[Phase]:
        """A router's steps are one before the planned phases, those, and one or two after."""
        count = len(self._phases)
        added = {0: UPDATE, count + 1: FINISH, count + 2: RESTORE}
        phases: list[Phase] = []
        for index in range(count + 3):
            now = {name: each[index] for name, each in steps.items() if index < len(each)}
            by_file = {self._names[name]: step for name, step in now.items()}
            if index in (0, count + 1):
                by_file |= {file: both[bool(index)] for file, both in self._reloads.items()}
            if index not in added:
                phases.append(_with_steps(self._phases[index - 1], by_file))
            elif any(step.forward.text for step in by_file.values()):
                own = {name: (step, self.lines[name].rules) for name, step in now.items()}
                phase = line_phase(added[index], self._change, phases[-1] if phases else None, own)
                phases.append(_with_steps(phase, by_file))
        return [phase for phase in phases if phase.scripts or phase.tasks]


def _with_steps(phase: Phase, steps: Mapping[str, Step]) -> Phase:
    scripts = phase.scripts | {file: step.forward.text for file, step in steps.items()}
    needless = {file for file in phase.scripts if not scripts[file]}
    undo = phase.undo or replace(phase, name=f"undo-{phase.name}", scripts={})
    back = undo.scripts | {file: step.undo.text for file, step in steps.items()}
    undo = replace(
        undo, scripts={f: text for f, text in back.items() if text and f not in needless}
    )
    return replace(phase, scripts={file: text for file, text in scripts.items() if text}, undo=undo)
