"""Holds config text against a plan."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from tegen.model.errors import InputError, Problem
from tegen.model.mode import Mode
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.progress import SILENT, Progress
from tegen.platforms import Platforms
from tegen.reading.configs.files import RouterFiles, files_by_router, only_file, read_configs
from tegen.store.plan_reader import read_plan
from tegen.verify.accept import Patterns
from tegen.verify.findings import Finding, Verification
from tegen.verify.forms import unread
from tegen.verify.mt.proof import verify_mt
from tegen.verify.readers import READER_NAMES, reader_named
from tegen.verify.rsvp.proof import verify_rsvp

Proof = Callable[[Plan, RouterFiles, Mapping[str, Platform], Patterns, Progress], Verification]
PROOFS: dict[Mode, Proof] = {"mt": verify_mt, "rsvp": verify_rsvp}
_END_TO_END = ("loop", "black-hole", "load")


def verify_folder(
    build: Path,
    configs: Path | None,
    templates: str | PathLike[str] | None,
    patterns: Patterns | None = None,
    progress: Progress = SILENT,
) -> Verification:
    """Holds a build's own configs, or the saved copies in `configs`, against its plan."""
    progress("reading the build", 0.0)
    plan = read_plan(build)
    own = (build if build.is_dir() else build.parent) / "configs"
    files = read_configs(configs or own, plan.network)
    return verify_configs(plan, files, Platforms.of(plan, templates), patterns, progress)


def verify_configs(
    plan: Plan,
    files: Mapping[str, str],
    platforms: Mapping[str, Platform] | None = None,
    patterns: Patterns | None = None,
    progress: Progress = SILENT,
) -> Verification:
    """Runs every check on `files`, the text by file name, however far it is from the plan."""
    platforms = platforms or Platforms.of(plan)
    check_readable(plan, platforms)
    by_router = files_by_router(plan.network, files)
    absent = [
        Finding("missing", f"there is no config file for {router.name}")
        for router in plan.network.routers
        if router.name not in by_router
    ]
    unreadable = dict(_unreadable_files(plan, by_router, platforms))
    readable = {name: own for name, own in by_router.items() if name not in unreadable}
    patterns = patterns or Patterns()
    result = PROOFS[plan.settings.mode](plan, readable, platforms, patterns, progress)
    # Routes and loads through a router that was not read say nothing about the others.
    found = [f for f in result.findings if not (unreadable and f.kind in _END_TO_END)]
    # Loads go last: they follow from the other findings.
    findings = dict.fromkeys([*absent, *unreadable.values(), *found])
    ordered = tuple(sorted(findings, key=lambda finding: finding.kind == "load"))
    proved = () if findings else result.proved
    return replace(result, findings=ordered, proved=proved, unused_patterns=patterns.unused)


def _unreadable_files(
    plan: Plan, files: RouterFiles, platforms: Mapping[str, Platform]
) -> Iterator[tuple[str, Finding]]:
    """Yields each router whose file is not a whole config in a form that is read."""
    for name, own in files.items():
        reader = platforms[plan.network.router_by_name[name].platform].reader
        ending = reader_named(reader).form.file
        for file in [f for f in own if f.endswith(ending)] if ending else [only_file(name, own)[0]]:
            if fault := unread(reader, own[file]):
                yield name, Finding("unreadable", fault, file)


def check_readable(plan: Plan, platforms: Mapping[str, Platform]) -> None:
    """Raises InputError if a platform of the plan has no reader for its mode."""
    if problems := list(_unreadable_platforms(plan, platforms)):
        raise InputError(problems)


def _unreadable_platforms(plan: Plan, platforms: Mapping[str, Platform]) -> Iterator[Problem]:
    mode = plan.settings.mode
    for name in sorted({router.platform for router in plan.network.routers}):
        fault = f"verify cannot read configs of platform '{name}' in {mode} mode"
        if name not in platforms:
            yield Problem(fault, "pass the folder that defines it, with --templates")
        elif not _reads(platforms[name].reader, mode):
            able = ", ".join(reader for reader in READER_NAMES if _reads(reader, mode))
            yield Problem(fault, f"in its platform.yaml, set `reader` to its syntax: {able}")


def _reads(reader: str, mode: Mode) -> bool:
    return reader in READER_NAMES and mode in reader_named(reader).modes
