"""Finds each router's saved config, and reads it with verify's readers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from tegen.configtree import Rules
from tegen.model.errors import InputError, Problem
from tegen.model.network import Router
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.preflight.findings import Kind, PreflightFinding
from tegen.reading.configs.files import is_backup, named_files, only_file
from tegen.render.build import Build
from tegen.verify.driver import check_readable
from tegen.verify.forms import unread
from tegen.verify.mt import proof as mt
from tegen.verify.mt.packets import Packets
from tegen.verify.mt.readback import MtRouter
from tegen.verify.readback import RouterConfig
from tegen.verify.readers import READER_NAMES, reader_named
from tegen.verify.rsvp import proof as rsvp
from tegen.verify.rsvp.readback import TeConfig


@dataclass(slots=True)
class SavedRouter:
    """One router's present config, and what is found in it. It has `te` or `mt`, by the mode."""

    platform: Platform
    rules: Rules
    file: str
    text: str
    config: RouterConfig
    te: TeConfig | None
    mt: MtRouter | None = None
    findings: list[PreflightFinding] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    other_files: Mapping[str, str] = field(default_factory=dict)  # those of a router's host

    @property
    def router(self) -> Router:
        return self.config.router

    @property
    def built_file(self) -> str:
        """The name of the build's file that is loaded into this config."""
        return f"{self.router.name}.{self.rules.syntax.extension}"

    def report(self, kind: Kind, message: str, line: int | None, fix: str, file: str = "") -> None:
        number = int(line) if line else None
        self.findings.append(PreflightFinding(kind, message, file or self.file, number, fix))


def read_saved(build: Build, folder: Path) -> tuple[list[SavedRouter], list[PreflightFinding]]:
    """Returns the routers that can be read, and a finding for each of the others."""
    plan, network, platforms = build.plan, build.plan.network, build.platforms
    check_readable(plan, platforms)
    by_router = named_files(folder, network.router_by_name)
    if not by_router:
        fix = f"save each router's config there under its name, such as {network.routers[0].name}"
        raise InputError(Problem("has no config of any router of this build", fix, str(folder)))
    rules = {name: Rules(platforms[name]) for name in {r.platform for r in network.routers}}
    routers, findings = [], []
    for router in network.routers:
        platform, own = platforms[router.platform], rules[router.platform]
        file, text = _config_among(router.name, by_router.get(router.name, {}), own)
        text = text if "\n" in text else text.replace("\r", "\n")
        # A new router has little or nothing, and is whole only with the build's underlay.
        built = build.files[f"{router.name}.{own.syntax.extension}"] if network.underlay else ""
        if not file or is_backup(Path(file).relative_to(folder).as_posix(), router.name):
            findings.append(_missing(plan, router, folder, file))
        elif fault := _fault(router, platform, file, text, built):
            findings.append(fault)
        else:
            routers.append(_read(plan, router, platform, own, file, text))
            routers[-1].other_files = {n: t for n, t in by_router[router.name].items() if n != file}
    return routers, findings


def _config_among(router: str, files: Mapping[str, str], rules: Rules) -> tuple[str, str]:
    ending = f".{rules.syntax.extension}"
    commands = {name: text for name, text in files.items() if name.endswith(ending)}
    return only_file(router, commands or files) if files else ("", "")


def _missing(plan: Plan, router: Router, folder: Path, backup: str) -> PreflightFinding:
    message = f"there is no config of {router.name}" + f", only the backup {backup}" * bool(backup)
    fix = "save it there under the router's name"
    fix += "; an empty file stands for a new router" * plan.network.underlay
    return PreflightFinding("missing", message, str(folder), None, fix)


def _fault(
    router: Router, platform: Platform, file: str, text: str, built: str
) -> PreflightFinding | None:
    """Why the file cannot be taken for this router's config."""
    if not _looks_like(platform.reader, text) and (
        others := [name for name in READER_NAMES if _looks_like(name, text)]
    ):
        message = f"{router.name} is planned as {platform.name}, but its config reads like "
        fix = "correct its `platform` in the inventory, or save the right config"
        return PreflightFinding("platform", message + " or ".join(others), file, None, fix)
    if fault := unread(platform.reader, loaded(text, built)):
        message, _, fix = fault.rpartition("; ")
        return PreflightFinding("unreadable", message, file, None, fix)
    return None


def _looks_like(reader: str, text: str) -> bool:
    return bool(re.search(reader_named(reader).form.marks, text, re.MULTILINE))


def _read(
    plan: Plan, router: Router, platform: Platform, rules: Rules, file: str, text: str
) -> SavedRouter:
    files = {f"{router.name}.{rules.syntax.extension}": text}
    if plan.settings.by_paths:
        te = rsvp.read_router(plan.network, router, platform, files)
        return SavedRouter(platform, rules, file, text, te.config, te)
    read = mt.read_router(plan.network, router, platform, files, Packets(), settings=plan.settings)
    return SavedRouter(platform, rules, file, text, read.config, None, read)


def loaded(saved: str, built: str) -> str:
    """The saved text, whose lines keep their numbers, followed by the build's."""
    return f"{saved}\n{built}"


def line_count(saved: str) -> int:
    return saved.count("\n") + 1
