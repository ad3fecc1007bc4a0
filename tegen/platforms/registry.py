"""Platforms by name, and the files that each has or inherits."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from os import PathLike
from pathlib import Path

from tegen.model.errors import InputError, Problem, suggest
from tegen.model.network import Network
from tegen.model.plan import FORMAT, Plan
from tegen.model.platform import Platform
from tegen.platforms.definition import Definition, read_definition
from tegen.platforms.files import BUILT_IN, DEFINITION, RecordedFolder, TemplateFile, TemplateFolder
from tegen.platforms.usage import outdated_templates, unused_files, used_files

_BUILT_IN = TemplateFolder(BUILT_IN)


@cache
def _built_in(name: str) -> Definition:
    file = _BUILT_IN.get(f"{name}/{DEFINITION}")
    assert file is not None
    return read_definition(file, None, _built_in)


def _own_folder(own: str | PathLike[str] | Mapping[str, str] | None) -> TemplateFolder | None:
    if own is None or isinstance(own, Mapping):
        return RecordedFolder(own) if own else None
    if not Path(own).is_dir():
        fix = "name a folder that holds <platform>/<file>"
        raise InputError(Problem("no such templates folder", fix, str(own)))
    return TemplateFolder(Path(own))


class Platforms(Mapping[str, Platform]):
    """`own` is a folder of the user's platforms and overrides, or a plan's record of one.

    With an earlier `plan_format`, the built-in templates are those that it was deployed with.
    """

    def __init__(
        self, own: str | PathLike[str] | Mapping[str, str] | None = None, plan_format: int = FORMAT
    ) -> None:
        self._own, self._format = _own_folder(own), plan_format
        earlier = TemplateFolder(BUILT_IN / f"format-{plan_format}")
        self._folders = (self._own, earlier if plan_format < FORMAT else None, _BUILT_IN)
        self._shipped = _BUILT_IN.platforms()
        self._names = sorted({*self._shipped, *(self._own.platforms() if self._own else ())})
        self._definitions: dict[str, Definition] = {}
        self._platforms: dict[str, Platform] = {}
        for name in self._own.platforms() if self._own else ():
            self._define(name, ())

    @classmethod
    def of(cls, plan: Plan, templates: str | PathLike[str] | None = None) -> "Platforms":
        """Those that `plan` was built with, or with `templates` in place of its own."""
        return cls(plan.templates if templates is None else templates, plan.format)

    def __getitem__(self, name: str) -> Platform:
        if name not in self._names:
            raise KeyError(name)
        if name not in self._platforms:
            platform = self._define(name, ()).platform
            if self._own and (outdated := outdated_templates(self._own, platform)):
                platform = replace(platform, outdated_templates=outdated)
            self._platforms[name] = platform
        return self._platforms[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    @property
    def extensions(self) -> set[str]:
        modes = (support for platform in self.values() for support in platform.modes.values())
        return {extension for support in modes for extension in support.files}

    @cached_property
    def warnings(self) -> list[str]:
        """About the user's files that nothing would ever read."""
        return unused_files(self._own, _BUILT_IN, self.values()) if self._own else []

    @property
    def folder(self) -> Path | None:
        """The user's folder, if there is one on disk."""
        return self._own.path if self._own and not self.are_recorded else None

    @property
    def are_recorded(self) -> bool:
        """Whether some templates come out of a plan.json."""
        return isinstance(self._own, RecordedFolder)

    def own_files(self, network: Network) -> dict[str, str]:
        """The text of the user's files that this network can use, for its plan to record."""
        names = {router.platform for router in network.routers} & set(self)
        return used_files(self._own, _BUILT_IN, map(self.__getitem__, names)) if self._own else {}

    def are_like(self, other: "Platforms", network: Network) -> bool:
        """Whether both have the same templates for this network."""
        return self._format == other._format and self.own_files(network) == other.own_files(network)

    def find(self, name: str) -> TemplateFile | None:
        """`<platform>/<file>`: the platform's own before its parent's, the user's before ours."""
        first, slash, rest = name.partition("/")
        for platform in self[first].lineage if first in self._names else (first,):
            for folder in filter(None, self._folders):
                if file := folder.get(f"{platform}{slash}{rest}"):
                    return file
        return None

    def _define(self, name: str, children: tuple[str, ...]) -> Definition:
        file = self._own.get(f"{name}/{DEFINITION}") if self._own else None
        if file is None:
            return _built_in(name)

        def parent(other: str) -> Definition:
            if other == name and name in self._shipped:
                return _built_in(name)
            if other not in self._names:
                fault, fix = f"there is no platform '{other}'", suggest(other, self._names)
            elif other in (name, *children):
                fault, fix = f"{name} would inherit from itself", "extend a built-in platform"
            else:
                return self._define(other, (*children, name))
            raise InputError(Problem(fault, fix, file.path, key="extends"))

        if name not in self._definitions:
            replaced = _built_in(name) if name in self._shipped else None
            self._definitions[name] = read_definition(file, replaced, parent)
        return self._definitions[name]
