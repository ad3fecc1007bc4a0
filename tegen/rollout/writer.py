"""A rollout folder: rollout/, rollback/, RUNBOOK.md and the list of those files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tegen.change.builds import Builds
from tegen.model.errors import InputError, PlanRejectedError, Problem
from tegen.rollout.deployed.record import RECORD, RECORD_START
from tegen.rollout.driver import Attempt, Rollout
from tegen.rollout.manifest import MANIFEST, Index, edited_files, manifest_text, unedited_files
from tegen.rollout.runbook import phase_folders, runbook
from tegen.store.atomic import replace_file, replace_files, writing
from tegen.store.build_folder import CONFIGS, PLAN_FILE
from tegen.store.journal import recover
from tegen.store.ownership import OutputFolder

RUNBOOK = "RUNBOOK.md"


def write_rollout(rollout: Attempt, folder: Path, builds: Builds) -> Rollout:
    """Replaces an earlier rollout in `folder`, and leaves edited and other people's files alone."""
    with writing(folder):
        _refuse_build_folder(folder.resolve(), folder)
        recover(folder)
        edited = edited_files(folder)
    if isinstance(rollout, PlanRejectedError):
        raise PlanRejectedError(_withdraw(folder, rollout.reasons, edited))
    assert not rollout.sketch
    sets = {"rollout": rollout.phases, "rollback": rollout.rollback}
    files: dict[str, str] = {}
    for direction, phases in sets.items():
        for name, phase in phase_folders(phases).items():
            files |= {f"{direction}/{name}/{file}": text for file, text in phase.scripts.items()}
    left = {name: old for name, old in edited.items() if name not in (*files, RUNBOOK)}
    rollout = replace(rollout, warnings=(*rollout.warnings, *_left_behind(left)))
    files |= {RUNBOOK: runbook(rollout, builds)}
    if rollout.record:
        # It is in no manifest, so that it outlasts a refusal and a change without saved configs.
        replace_file(folder / RECORD, [rollout.record.text], RECORD_START)
    _write(folder, files, left, _index(rollout))
    with writing(folder):
        for direction in sets:
            (folder / direction).mkdir(exist_ok=True)
    return rollout


def _index(rollout: Rollout) -> Index:
    """Says which scripts undo which, for `tegen status`."""
    undos = {id(phase): name for name, phase in phase_folders(rollout.rollback).items()}
    phases = {name: undos.get(id(p.undo), "") for name, p in phase_folders(rollout.phases).items()}
    platforms = {router.name: router.platform for router in rollout.network.routers}
    network, renames = rollout.network, dict(rollout.renames)
    loopbacks = {name: network.router_by_name[name].loopback for name in renames}
    return Index(network.name, platforms, phases, rollout.blank, renames, loopbacks)


def _withdraw(folder: Path, reasons: Sequence[str], edited: dict[str, str]) -> list[str]:
    """Removes an earlier change's scripts, and returns the reasons with a note of what stays."""
    reasons = [*reasons, *_left_behind(edited)]
    if ours := unedited_files(folder):
        lines = "".join(f"    {line}\n" for reason in reasons for line in reason.splitlines())
        text = f"# Runbook\n\nThis change was refused, so there is nothing to load.\n\n{lines}"
        free = RUNBOOK in ours or not (folder / RUNBOOK).exists()
        _write(folder, {RUNBOOK: text} if free else {}, edited)
    return reasons


def _left_behind(edited: dict[str, str]) -> list[str]:
    warning = "edited files of an earlier change are still in the folder, and must not be used"
    return [f"{warning}: {', '.join(sorted(edited))}"] if edited else []


def _write(
    folder: Path, files: dict[str, str], left: dict[str, str], index: Index | None = None
) -> None:
    texts = {MANIFEST: manifest_text(files, left, index), **files}
    replace_files(OutputFolder(folder, unedited_files), ((n, [text]) for n, text in texts.items()))


def _refuse_build_folder(real: Path, folder: Path) -> None:
    in_configs = any(
        above.name == CONFIGS and above.with_name(PLAN_FILE).is_file()
        for above in (real, *real.parents)
    )
    if in_configs or ((real / PLAN_FILE).is_file() and (real / CONFIGS).is_dir()):
        fix = "name a folder of its own for the scripts"
        raise InputError(Problem("belongs to a build", fix, str(folder)))
