"""Opens the two ends of a change, each with the templates that it was built with."""

from dataclasses import dataclass
from hashlib import sha256
from os import PathLike
from pathlib import Path

from tegen.model.errors import InputError, Problem
from tegen.model.plan import FORMAT, Plan
from tegen.planning.support import check_support
from tegen.platforms import Platforms
from tegen.reading.configs.files import read_configs
from tegen.render.build import Build
from tegen.store.build_folder import CONFIGS, PLAN_FILE
from tegen.store.plan_reader import read_plan

AnyPath = str | PathLike[str]
# A plan, a plan.json, a build folder, or None for a network without TE.
Source = Plan | AnyPath | None


@dataclass(frozen=True, slots=True)
class Builds:
    """`platforms` has those of both ends, as the later one has them. Scripts are made with it."""

    old: Build | None
    new: Build | None
    platforms: Platforms

    @property
    def plans(self) -> tuple[Plan | None, Plan | None]:
        return (self.old.plan if self.old else None), (self.new.plan if self.new else None)


def open_builds(old: Source, new: Source, templates: AnyPath | None = None) -> Builds:
    """`templates` replaces the new side's, and the old side's unless that one has others."""
    before, after = _plan(old), _plan(new)
    latest = after or before
    if latest is None:
        fix = "name a build folder or a plan.json as OLD or NEW"
        raise InputError(Problem("neither side has a plan", fix))
    was = _build(before, old, None if _has_others(before, after, templates) else templates)
    now = _build(after, new, templates)
    if templates is not None or not (was and now):
        return Builds(was, now, Platforms.of(latest, templates))
    return Builds(was, now, Platforms(_of_both(was, now), latest.format))


def _has_others(old: Plan | None, new: Plan | None, templates: AnyPath | None) -> bool:
    """Whether the plans show that the old side was not built with `templates`."""
    if not (old and new and old.format == FORMAT and (old.templates or new.templates)):
        return False
    return Platforms(templates).own_files(old.network) != old.templates


def _plan(source: Source) -> Plan | None:
    return source if source is None or isinstance(source, Plan) else read_plan(Path(source))


def _build(plan: Plan | None, source: Source, templates: AnyPath | None) -> Build | None:
    if plan is None:
        return None
    platforms = Platforms.of(plan, templates)
    check_support(plan.network, plan.settings, platforms)
    if not isinstance(source, str | PathLike):
        return Build(plan, platforms)
    folder = Path(source, CONFIGS)
    texts = read_configs(folder, plan.network) if folder.is_dir() else {}
    stored = {Path(file).name: text for file, text in texts.items()}
    return Build(plan, platforms, stored, Path(source).as_posix(), _digest(plan, Path(source)))


def _digest(plan: Plan, source: Path) -> str:
    """Empty for a pipe, an earlier format or another encoding, whose text is not today's."""
    file = source / PLAN_FILE if source.is_dir() else source
    raw = file.read_bytes() if plan.format == FORMAT and file.is_file() else b""
    return sha256(raw).hexdigest() if raw.startswith(b"{\n") and raw.endswith(b"}\n") else ""


def _of_both(old: Build, new: Build) -> dict[str, str]:
    """The new plan's templates, and the old one's for the platforms that go."""
    staying = {n for r in new.plan.network.routers for n in new.platforms[r.platform].lineage}
    files = old.plan.templates.items()
    going = {name: text for name, text in files if name.partition("/")[0] not in staying}
    return going | new.plan.templates
