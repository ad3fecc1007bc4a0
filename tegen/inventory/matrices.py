"""Several traffic files, each under a name that holds no folder of this machine."""

from collections import Counter
from collections.abc import Sequence

from tegen.inventory.traffic import Collector, Matrix
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_MATRICES
from tegen.model.network import Network
from tegen.model.ordering import natural_key
from tegen.reading.findings import Findings
from tegen.reading.traffic.answers import Prompts
from tegen.reading.traffic.demands import Demands, TrafficFile
from tegen.reading.traffic.series import by_sample


def read_matrices(
    files: Sequence[TrafficFile], network: Network, findings: Findings, prompts: Prompts
) -> dict[str, Matrix]:
    """Reads the files in the natural order of their names. Problems go to `findings`."""
    if len(files) > MAX_MATRICES:
        message = f"{len(files):,} traffic files are given, and the limit is {MAX_MATRICES:,}"
        fix = "keep the busiest, and those whose pattern differs most"
        findings.problems.append(Problem(message, fix, findings.file))
        return {}
    named = _named(_without_repeats(files, findings), findings)
    matrices = {
        _printable(f"{name} at {time}") if time else name: matrix
        for name, file in named.items()
        for time, matrix in _read(
            file, network, findings, prompts, MAX_MATRICES // len(named)
        ).items()
    }
    return {name: matrices[name] for name in sorted(matrices, key=natural_key)}


def _without_repeats(files: Sequence[TrafficFile], findings: Findings) -> list[TrafficFile]:
    """Reports repeats and sorts by path, so that the given order cannot show in a name."""
    found: dict[str, TrafficFile] = {}
    for file in files:
        if (key := f"{file.path.absolute()}:{file.sheet or ''}") in found:
            findings.problems.append(Problem("is given twice", "name it once", str(file.path)))
        found.setdefault(key, file)
    return [found[key] for key in sorted(found, key=natural_key)]


def _named(files: Sequence[TrafficFile], findings: Findings) -> dict[str, TrafficFile]:
    """Names each matrix after its file, adding the sheet or a number where names collide."""
    uses = Counter(file.path.name for file in files)
    named: dict[str, TrafficFile] = {}
    for file in files:
        sheet = f":{file.sheet}" if file.sheet and uses[file.path.name] > 1 else ""
        name = plain = _printable(file.path.name + sheet)
        number = 1
        while name in named:
            number += 1
            name = f"{plain} ({number})"
        if number > 1:
            findings.warnings.append(f"{file.path}: its name is taken, so it is called {name}")
        named[name] = file
    return {name: named[name] for name in sorted(named, key=natural_key)}


def _read(
    file: TrafficFile, network: Network, findings: Findings, prompts: Prompts, limit: int
) -> dict[str, Matrix]:
    """Returns the file's matrix for each time, or its only one for the time ""."""
    try:
        demands = Demands(file, findings.warnings, prompts)
        collector = Collector(network, str(file.path), demands.origin)
        rows = collector.between_edges(demands.scan(findings.problems, network.router_by_name))
        parts = (
            by_sample(rows, str(file.path), limit, findings.warnings)
            if demands.timed
            else {"": rows}
        )
        matrices = {time: collector.matrix(part) for time, part in parts.items()}
    except InputError as error:
        findings.problems += error.problems
        return {"": Matrix()}
    collector.report(matrices.values(), findings, vouched=file.origin is not None)
    return matrices


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)
