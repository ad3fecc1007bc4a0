"""Sorts the files of an import by what they hold, and reads those that describe the network."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from tegen.importers import devices
from tegen.importers.circuits.network import holds_links
from tegen.importers.configs.network import read_configs
from tegen.importers.configs.saved import platform_of
from tegen.importers.formats import LINKS_TABLE, NETWORK_FORMATS, TRAFFIC_FORMATS, detect
from tegen.importers.merge.claims import Kind, Part
from tegen.importers.source import Source
from tegen.importers.tree import read_each
from tegen.importers.unread import refuse_unread
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_CONFIG_FILES
from tegen.reading.cells import Table
from tegen.reading.counters import holds_counters
from tegen.reading.delimited import delimited_table
from tegen.reading.table import visible_sheets
from tegen.reading.traffic.demands import holds_traffic


@dataclass(slots=True)
class Sources:
    networks: list[Source] = field(default_factory=list)
    configs: list[Path] = field(default_factory=list)
    devices: list[tuple[Source, Table]] = field(default_factory=list)
    traffic: list[Path] = field(default_factory=list)
    counters: list[tuple[Source, Table]] = field(default_factory=list)

    @classmethod
    def sort(
        cls, paths: Sequence[Path], open_file: Callable[[Path], Source], live: bool
    ) -> "Sources":
        """The order of `paths` makes no difference, and nor does naming a file twice."""
        if not 0 < len(paths) <= MAX_CONFIG_FILES:
            message = (
                f"{len(paths):,} files are given, and an import takes 1 to {MAX_CONFIG_FILES:,}"
            )
            raise InputError(Problem(message, "name the network's files, or a folder of configs"))
        ordered = sorted(paths, key=lambda path: (path.name, str(path)))
        unique = list({os.path.realpath(path): path for path in ordered}.values())
        found = cls(configs=[path for path in unique if path.is_dir()])
        files = (path for path in unique if path not in found.configs)
        read_each(files, lambda path: found._add(open_file(path), len(unique) == 1, live))
        if not (found.networks or found.configs):
            fix = "add an IS-IS database, saved configs or a links table"
            raise InputError(Problem("describes no links", fix, str(unique[0])))
        return found

    def _add(self, file: Source, alone: bool, live: bool) -> None:
        refuse_unread(file)
        if any(each.detect(file) for each in NETWORK_FORMATS if each is not LINKS_TABLE):
            self.networks.append(file)
        elif platform_of(file.text):
            self.configs.append(file.path)
        elif not alone and any(each.detect(file) for each in TRAFFIC_FORMATS[:-1]):
            self.traffic.append(file.path)
        else:
            self._add_tables(file, alone, live)

    def _add_tables(self, file: Source, alone: bool, live: bool) -> None:
        """What is no other kind of table is read as links, which then says what it lacks."""
        tables = visible_sheets(file.path) if file.workbook else []
        with suppress(InputError):
            tables = tables or [delimited_table(file.text, str(file.path))]
        counters = [(file, table) for table in tables if _passes(holds_counters, table)]
        others = [table for table in tables if (file, table) not in counters]
        listed = [(file, table) for table in others if _passes(devices.holds_devices, table)]
        has_links = any(_passes(holds_links, t) for t in others if (file, t) not in listed)
        if not (alone and has_links and not live):
            chosen = [each for each in counters if each[1].sheet == file.answers.sheet]
            self.counters += chosen or counters
            self.devices += listed
        if has_links or not (counters or listed):
            is_traffic = not (alone or has_links) and any(map(holds_traffic, others))
            self.traffic += [file.path] * is_traffic
            self.networks += [file] * (not is_traffic)

    def read(self, level: int | None, instance: str | None) -> list[Part]:
        paths = [file.path for file in self.networks + [file for file, _ in self.devices]]
        times = Counter(path.name for path in set(paths))

        def name(file: Source) -> str:
            return file.path.name if times[file.path.name] == 1 else str(file.path)

        def network(file: Source) -> Part:
            found = detect(file, NETWORK_FORMATS)
            draft = found.read(file)
            draft = replace(draft, notes=(*file.notes, *draft.notes))
            return Part(Kind.DATABASE if draft.live else Kind.LINKS, name(file), found.title, draft)

        def table(sheet: tuple[Source, Table]) -> Part:
            return Part(Kind.DEVICES, name(sheet[0]), "devices table", devices.read_devices(*sheet))

        parts = [*read_each(self.networks, network), *read_each(self.devices, table)]
        if self.configs:
            levels = (part.network.isis_level for part in parts if part.kind is Kind.DATABASE)
            draft = read_configs(self.configs, next(levels, level), instance)
            parts.append(Part(Kind.CONFIGS, "the configs", "saved configs", draft))
        return sorted(parts, key=lambda part: (part.kind, part.name))


def _passes(test: Callable[[Table], bool], table: Table) -> bool:
    """A fault in a table is left to its reader."""
    with suppress(InputError):
        return test(table)
    return False
