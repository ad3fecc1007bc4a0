"""What the saved configs of all routers say of a change, taken together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tegen.change.builds import AnyPath
from tegen.configtree import Config, clashes, own_start, shown
from tegen.configtree.rules import has_tegens_name
from tegen.model.errors import InputError, PlanRejectedError, Problem
from tegen.model.network import Network
from tegen.model.renaming import Renames
from tegen.rollout.deployed.history import History
from tegen.rollout.deployed.progress import progress, unmet_after
from tegen.rollout.deployed.record import RECORD, Record, read_record
from tegen.rollout.deployed.running import Fitting
from tegen.rollout.deployed.saved import Saved, read_saved
from tegen.rollout.deployed.steps import Notes, Script, Step
from tegen.rollout.deployed.unexplained import RouterLines

_EARLIER = (
    "The saved configs hold nothing of the old build, so they are taken to be the copies from "
    "before it. A line changed since then is not known."
)


@dataclass(frozen=True, slots=True)
class Running:
    """`saved` is a folder of configs. `before` tells what the routers had before tegen: it is
    a folder of earlier copies, an earlier rollout's folder, or its record."""

    saved: Path
    before: Path | None = None
    output: Path | None = None  # whose record stands in for `before`

    @classmethod
    def of(
        cls, saved: AnyPath | None, before: AnyPath | None, output: AnyPath | None
    ) -> "Running | None":
        if saved is None and before is not None:
            raise InputError(Problem("--before needs --running", "name the present configs too"))
        if saved is None:
            return None
        return cls(Path(saved), *(None if p is None else Path(p) for p in (before, output)))


class LiveNetwork:
    """Reads the saved configs of these routers. Those in `blank` need none."""

    def __init__(
        self,
        network: Network,
        routers: Mapping[str, RouterLines],
        running: Running,
        blank: Sequence[str],
        renames: Renames,
    ) -> None:
        self._name, self._routers, self._running = network.name, routers, running
        self._renames = renames
        self._loopbacks = {name: network.router_by_name[name].loopback for name in renames}
        rules = {name: lines.rules for name, lines in routers.items()}
        self._saved = read_saved(running.saved, rules, blank, renames, self._loopbacks)
        self._earlier = self._lacks_old_build(self._saved)
        self._histories = self._read_histories()

    @property
    def warnings(self) -> list[str]:
        return [_EARLIER] * self._earlier

    @property
    def record(self) -> Record:
        """A renamed router has both names, since the change may be rolled back."""
        entries = {name: history.entries for name, history in self._histories.items()}
        renamed = {now: entries[was] for was, now in self._renames.items()}
        return Record(self._name, entries | renamed)

    def check(self, steps: Mapping[str, Sequence[Step]]) -> None:
        """Raises InputError if the change has begun, and PlanRejectedError on a clash."""
        if not self._earlier and (begun := [r for r in steps if self._has_begun(r, steps[r])]):
            fix = (
                "`tegen status OUT --running SAVED` gives the way on and back with the scripts "
                "that you have; for new ones, name the copies from before the rollout"
            )
            message = f"the configs of {', '.join(begun)} already hold some of this change"
            raise InputError(Problem(message, fix, str(self._running.saved)))
        reasons = []
        for name, own in steps.items():
            paths = [c.path for step in own for c in step.forward.commands if not c.removes]
            saved, old = self._saved[name], self._routers[name].old
            found = clashes(paths, old, saved.config)
            if "apply-group" in saved.text:
                inherited = clashes(paths, old, saved.with_groups)
                found += [c for c in inherited if c.kind == "conflict" and c not in found]
            reasons += [f"{saved.file}:{clash.line}: {clash.reason}" for clash in found]
        if reasons:
            fix = "change these lines first, or move tegen's tunnels with `te.tunnel_ids`"
            raise PlanRejectedError([*reasons, fix])

    def fit(self, name: str, steps: Sequence[Step], notes: Notes, *, live: bool) -> list[Step]:
        lines, saved = self._routers[name], self._saved[name]
        if not self._earlier:
            _compare_with_old(name, saved, lines.old, steps, notes)
        fitting = Fitting(lines, saved, self._histories[name], earlier=self._earlier)
        return fitting.fit(steps, notes, live=live)

    def _lacks_old_build(self, saved: Mapping[str, Saved]) -> bool:
        """Numbers may be the operator's too, so names count where the build has any."""
        own = [
            (name, path)
            for name in saved
            for path in self._routers[name].old.leaves()
            if not self._routers[name].rules.is_shared(path)
        ]
        own = [(name, path) for name, path in own if any(map(has_tegens_name, path))] or own
        return bool(own) and not any(saved[name].config.holds(path) for name, path in own)

    def _read_histories(self) -> dict[str, History]:
        before, routers = self._running.before, self._routers
        if self._earlier:
            return self._from_copies(self._saved)
        if before and before.is_dir() and not (before / RECORD).is_file():
            rules = {
                name: lines.rules for name, lines in routers.items() if lines.old.root.children
            }
            copies = read_saved(before, rules, (), self._renames, self._loopbacks)
            if copies and not self._lacks_old_build(copies):
                fix = "name the copies from before tegen's first rollout, or that rollout's folder"
                raise InputError(Problem("holds tegen's lines already", fix, str(before)))
            return self._from_copies(copies)
        entries = record.routers if (record := self._read_record()) else {}
        return {name: History(x.rules, entries.get(name, ())) for name, x in routers.items()}

    def _from_copies(self, copies: Mapping[str, Saved]) -> dict[str, History]:
        return {
            name: History.from_copy(copies[name].config, lines.old)
            if name in copies
            else History(lines.rules)
            for name, lines in self._routers.items()
        }

    def _read_record(self) -> Record | None:
        before, output = self._running.before, self._running.output
        if not before and not (output and (output / RECORD).is_file()):
            return None
        place = before or output or Path()
        file = place / RECORD if place.is_dir() else place
        record = read_record(file)
        if record.network != self._name:
            fix = f"name a record of {self._name}" if before else "write to another folder"
            raise InputError(Problem(f"is the record of {record.network}", fix, str(file)))
        return record

    def _has_begun(self, name: str, steps: Sequence[Step]) -> bool:
        """A shared line proves nothing, unless the record shows that the operator lacked it."""
        lines, config = self._routers[name], self._saved[name].config
        if any(map(lines.new.holds, self._histories[name].already_set(config, lines.old))):
            return True
        own = [
            replace(s, forward=_own(s.forward, config), undo=_own(s.undo, config)) for s in steps
        ]
        return bool(unmet_after(config, own, 0)) and progress(config, own).matches


def _own(script: Script, config: Config) -> Script:
    return Script(tuple(c for c in script.commands if not config.rules.is_shared(c.path)))


def _compare_with_old(
    name: str, saved: Saved, old: Config, steps: Sequence[Step], notes: Notes
) -> None:
    """Editing a tunnel that is not there would make half of one."""
    rules, config = old.rules, saved.config
    absent = [path for path in old.leaves() if not rules.is_shared(path) and not config.holds(path)]
    if not absent:
        return
    gone = {own for path in absent if not config.find(own := own_start(path, rules))}
    for command in (c for step in steps for c in step.forward.commands):
        if (own := own_start(command.path, rules)) in gone and own != command.path:
            message = f"lacks `{shown(own, rules)}`, which the old build has and the scripts edit"
            fix = "save the config again, or name the build that is on the routers as OLD"
            raise InputError(Problem(message, fix, saved.file))
    more = f" and {len(absent) - 1} more" * (len(absent) > 1)
    notes.warnings.append(
        f"{name} lacks the old build's `{shown(absent[0], rules)}`{more}. The predicted loads "
        "take it to have the whole build."
    )
