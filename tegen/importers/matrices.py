"""The traffic of an import: matrices, interface counters, or a gravity model."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from tegen.importers.draft import DraftMatrix, DraftNetwork
from tegen.importers.folder import Record
from tegen.importers.formats import TRAFFIC_FORMATS, TRAFFIC_TABLE, detect
from tegen.importers.gravity import Gravity, gravity_matrix
from tegen.importers.hostnames import unique_host_names
from tegen.importers.roles import with_roles
from tegen.importers.source import Source
from tegen.importers.sources import Sources
from tegen.importers.tidy import tidy_matrix
from tegen.importers.traffic_table import read_by_name
from tegen.importers.tree import read_each
from tegen.importers.writer import traffic_csv
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_MATRICES
from tegen.reading.cells import Number, Table
from tegen.reading.traffic.answers import Answers
from tegen.reading.traffic.origin import origin_mark
from tegen.store.ownership import starts_like

_NO_TRAFFIC = "no --traffic or --gravity given: traffic.csv has only its header"
_NOT_FOR_LIVE = (
    "this is a live network, and its traffic is not measured: a plan from it is for trying tegen "
    "out. Import again with its counters or its traffic matrix before you deploy"
)


@dataclass(frozen=True, slots=True)
class DraftTraffic:
    """The files to write, by name. Unless `is_given`, there is only an empty matrix."""

    matrices: Mapping[str, DraftMatrix] = field(default_factory=dict)
    counters: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    is_given: bool = True
    is_real: bool = False  # the network is an operator's, and no published one
    counter_settings: Mapping[str, str] = field(default_factory=dict)  # counters stay as typed

    @property
    def settings(self) -> dict[str, object]:
        """The inventory's keys that name the files."""
        how = self.counter_settings
        counters = [{"file": name, **how} if how else name for name in self.counters]
        named: dict[str, Sequence[object]] = {"traffic": list(self.matrices), "counters": counters}
        return {key: files if files[1:] else files[0] for key, files in named.items() if files}

    @property
    def remark(self) -> str:
        return next((matrix.remark for matrix in self.matrices.values() if matrix.remark), "")

    def files(self, names: Mapping[str, str]) -> dict[str, str]:
        texts = {file: traffic_csv(matrix, names) for file, matrix in self.matrices.items()}
        return texts | dict(self.counters)

    def or_earlier(self, folder: Path, record: Record) -> "DraftTraffic":
        """Without traffic of its own, an import leaves what the operator gave or typed before."""
        files = [n for n in record.checksums if n.endswith(".csv") and (folder / n).is_file()]
        made_up = f"# {origin_mark('synthetic', '')}".encode()
        unedited = record.unedited(folder)
        if self.is_given or all(
            name in unedited
            and (not self.is_real or starts_like(folder / name, made_up + rb"|[^\n]*\n$"))
            for name in files
        ):
            return self
        return DraftTraffic(notes=("no traffic is given, so the folder keeps what it has",))


def check_traffic(paths: Sequence[object], gravity: Gravity | None) -> None:
    if gravity and paths:
        message = "makes up traffic, and --traffic or one of the files gives it"
        raise InputError(Problem(message, "use one of the two", key="--gravity"))
    if len(paths) > MAX_MATRICES:
        message = f"{len(paths):,} files are given, and the limit is {MAX_MATRICES:,}"
        raise InputError(Problem(message, "keep the busiest", key="--traffic"))


def read_traffic(
    network: DraftNetwork,
    names: Mapping[str, str],
    sources: Sources,
    network_format: str,
    gravity: Gravity | None,
    answers: Answers,
) -> tuple[DraftNetwork, DraftTraffic]:
    """Returns the traffic, and the network with the roles that follow from it."""
    paths = sources.traffic
    check_traffic([*paths, *sources.counters], gravity)
    matrices = _read_matrices(paths, network, names, network_format, answers)
    if network.matrix and (matrices or gravity):
        network = replace(network, notes=(*network.notes, "the file's own demands are left out"))
    elif network.matrix:
        matrices = [tidy_matrix(network.matrix, sources.networks[0], names)]
    network = with_roles(network, matrices)
    matrices = [gravity_matrix(network, gravity)] if gravity else matrices
    if not (matrices or sources.counters):
        empty = {"traffic.csv": DraftMatrix(())}
        return network, DraftTraffic(empty, {}, (_NO_TRAFFIC,), False, network.real_names)
    notes = [note for matrix in matrices for note in matrix.notes]
    notes += [_NOT_FOR_LIVE] * (network.live and any(matrix.remark for matrix in matrices))
    copies = _file_names("counters", [file.path for file, _ in sources.counters])
    counters = {name: _as_text(*each) for name, each in zip(copies, sources.counters, strict=False)}
    files = dict(zip(_file_names("traffic", paths), matrices, strict=False))
    stated = {"unit": answers.unit, "decimal": answers.decimal}
    settings = {key: value for key, value in stated.items() if value}
    return network, DraftTraffic(files, counters, tuple(notes), counter_settings=settings)


def _as_text(source: Source, table: Table) -> str:
    if not source.workbook:
        return source.text
    text = io.StringIO()
    width = max(len(cells) for _, cells in table.records())
    mark = source.answers.decimal or "."
    for _, cells in table.records():
        row = [cell.replace(".", mark) if isinstance(cell, Number) else cell for cell in cells]
        csv.writer(text, lineterminator="\n").writerow(row + [""] * (width - len(row)))
    return text.getvalue()


def _file_names(kind: str, paths: Sequence[Path]) -> list[str]:
    """Names the CSV files. Several keep their own names, which often say when they are from."""
    if len(paths) < 2:
        return [f"{kind}.csv"]
    hints = [f"{kind}-{path.stem.removeprefix(kind)}" for path in paths]
    return [f"{name}.csv" for name in unique_host_names(hints, length=100)]


def _read_matrices(
    paths: Sequence[Path],
    network: DraftNetwork,
    names: Mapping[str, str],
    network_format: str,
    answers: Answers,
) -> list[DraftMatrix]:
    def read(path: Path) -> DraftMatrix:
        file = Source.read(path, answers)
        file_format = detect(file, TRAFFIC_FORMATS)
        by_name = file_format is TRAFFIC_TABLE
        matrix = read_by_name(file, network, names) if by_name else file_format.read(file)
        if not by_name and file_format.title.split()[0] != network_format.split()[0]:
            # Small whole numbers are ids in most formats, so a wrong pairing could pass unseen.
            note = f"its node ids are taken for those of the {network_format} file: check that"
            matrix = replace(matrix, notes=(*matrix.notes, f"{note} the two belong together"))
        matrix = tidy_matrix(matrix, file, names)
        return replace(matrix, notes=file.notes + matrix.notes)

    return list(read_each(paths, read))
