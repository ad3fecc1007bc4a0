"""The files that describe a network, and its traffic, to an inventory folder."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tegen.importers.draft import DraftMatrix, DraftNetwork, named
from tegen.importers.folder import INVENTORY, Record, checksum, write_folder
from tegen.importers.formats import LINKS_TABLE
from tegen.importers.gaps import open_points
from tegen.importers.gravity import Gravity
from tegen.importers.hostnames import host_name, real_host_names, unique_host_names
from tegen.importers.matrices import DraftTraffic, check_traffic, read_traffic
from tegen.importers.merge.claims import Kind, Part, Report
from tegen.importers.merge.network import merge
from tegen.importers.reimport.earlier import Earlier
from tegen.importers.source import Source
from tegen.importers.sources import Sources
from tegen.importers.tidy import tidy_network
from tegen.importers.writer import inventory_yaml
from tegen.model.bad_value import BadValueError
from tegen.model.errors import InputError, Problem
from tegen.model.rates import parse_rate
from tegen.reading.traffic.answers import NO_ANSWERS, Answers

AnyPath = str | os.PathLike[str]


@dataclass(frozen=True, slots=True)
class ImportResult:
    """What an import wrote and assumed. `demands` counts the pairs in each of `matrices`.

    `notes` include the `disagreements` between sources, and the `conflicts` between the sources
    and the user's edits. `changes` are those to the inventory of an earlier import.
    """

    format: str
    inventory: Path
    matrices: tuple[Path, ...]
    routers: int
    links: int
    demands: tuple[int, ...]
    notes: tuple[str, ...]
    counters: tuple[Path, ...] = ()
    disagreements: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()


def import_network(
    source: AnyPath | Sequence[AnyPath],
    output: AnyPath,
    *,
    traffic: Sequence[AnyPath] = (),
    capacity: str | None = None,
    force: bool = False,
    gravity: Gravity | None = None,
    answers: Answers = NO_ANSWERS,
    live: bool | None = None,
    instance: str | None = None,
    level: int | None = None,
) -> ImportResult:
    """Writes `output`/inventory.yaml and a CSV file for each matrix."""
    paths, matrices = _paths(source), _paths(traffic)
    check_traffic(matrices, gravity)
    capacity_bps = None if capacity is None else _capacity_bps(capacity)
    answers = replace(answers, shared=len(paths) + len(matrices) > 1)
    sources = Sources.sort(
        paths,
        lambda path: replace(Source.read(path, answers), instance=instance, level=level),
        bool(live),
    )
    sources.traffic += matrices
    parts, report = sources.read(level, instance), Report()
    network = _network(parts, sources, report, live)
    if answers.unit and sources.traffic and LINKS_TABLE.title in (part.title for part in parts):
        note = "--unit holds for the bare numbers of the links table and of the traffic alike"
        network = replace(network, notes=(note, *network.notes))
    lead = sources.networks[0] if sources.networks else Source(sources.configs[0], "")
    network = tidy_network(network, lead, capacity_bps)
    naming = real_host_names if network.real_names else unique_host_names
    host_names = naming([router.name_hint for router in network.routers])
    names = {router.key: name for router, name in zip(network.routers, host_names, strict=True)}
    network, loads = read_traffic(network, names, sources, parts[0].title, gravity, answers)

    is_named = len(parts) == 1 and sources.networks
    name = host_name(lead.path.stem, fallback="network") if is_named else "network"
    kinds = sorted(
        {part.kind.name.lower() for part in parts} | ({"live"} if network.live else set())
    )
    result = ImportResult(
        format=" + ".join(dict.fromkeys(part.title for part in parts)),
        inventory=Path(output, INVENTORY),
        matrices=(),
        routers=len(network.routers),
        links=len(network.links),
        demands=(),
        notes=(*network.notes, *open_points(network), *report.disagreements),
        disagreements=tuple(report.disagreements),
    )
    record = Record(
        {}, inventory_yaml(name, network, names, loads.settings, loads.remark), tuple(kinds)
    )
    return _write(result, record, loads, names, [*paths, *matrices], force)


def _paths(given: AnyPath | Sequence[AnyPath]) -> list[Path]:
    # A lone str is a sequence too, of letters.
    return [Path(given)] if isinstance(given, str | os.PathLike) else list(map(Path, given))


def _network(
    parts: list[Part], sources: Sources, report: Report, live: bool | None
) -> DraftNetwork:
    """Merges the parts. Together with any other source, real ports show a network that runs."""
    network = parts[0].network
    if len(parts) > 1 or parts[0].kind is Kind.CONFIGS:
        network = merge(parts, report)
    has_ports = any(link.ab.interface or link.ba.interface for link in network.links)
    if live is None:
        live = network.live or (has_ports and len(parts) + len(sources.counters) > 1)
    return replace(network, live=live)


def _write(
    result: ImportResult,
    record: Record,
    loads: DraftTraffic,
    names: Mapping[str, str],
    inputs: Sequence[Path],
    force: bool,
) -> ImportResult:
    """Writes the folder, and keeps what was edited there since an import of the same network."""
    folder, text = result.inventory.parent, record.inventory
    old = Record() if force else Record.read(folder)
    if earlier := Earlier.find(folder, old, text):
        loads = loads.or_earlier(folder, old)
        text, update = earlier.update(record.kinds, not loads.settings)
        names = {key: update.names.get(name, name) for key, name in names.items()}
        kept = named({"your edits that differ from the sources, and stay": update.overrides})
        notes = earlier.unanswered(result.notes, text)
        result = replace(
            result,
            notes=(*notes, *kept, *(f"conflict: {each}" for each in update.conflicts)),
            changes=tuple(update.changes),
            conflicts=tuple(update.conflicts),
        )
    # Counters that are in the folder already are the operator's file, and no copy.
    own = {os.path.realpath(path) for path in inputs}
    in_place = [name for name in loads.counters if os.path.realpath(folder / name) in own]
    files = {name: each for name, each in loads.files(names).items() if name not in in_place}
    checksums = {name: checksum(each) for name, each in files.items()}
    if earlier:
        # A file that the sources give as before stays as its user left it.
        same = {name for name in files if old.checksums.get(name) == checksums[name]}
        files = {n: each for n, each in files.items() if n not in same or not (folder / n).exists()}
        # Without traffic of its own, an import removes none, even if it is not in use.
        used = (name for name in old.checksums if name in text or not loads.settings)
        checksums = {name: old.checksums[name] for name in used} | checksums
    record = replace(record, checksums=checksums | {INVENTORY: checksum(record.inventory)})
    merged = [INVENTORY] if earlier else []
    write_folder(
        folder, files | {INVENTORY: text}, force=force, inputs=inputs, record=record, merged=merged
    )
    return replace(
        result,
        matrices=tuple(folder / name for name in loads.matrices),
        demands=tuple(map(_pairs, loads.matrices.values())),
        counters=tuple(folder / name for name in loads.counters),
        notes=tuple(dict.fromkeys((*result.notes, *loads.notes))),
    )


def _pairs(matrix: DraftMatrix) -> int:
    return len({(demand.source, demand.target) for demand in matrix.demands})


def _capacity_bps(text: str) -> int:
    try:
        if bps := round(parse_rate(text)):
            return bps
        raise BadValueError(text, "is no capacity at all", "give a speed, such as 10G")
    except BadValueError as error:
        raise InputError(Problem(error.message, error.fix, key="--capacity")) from None
