"""Several traffic files, each under a name that holds no folder of this machine."""

from collections import Counter
from collections.abc import Sequence

from tegen.inventory.traffic import Matrix, collect_matrix
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_MATRICES
from tegen.model.network import Network
from tegen.model.ordering import natural_key
from tegen.reading.findings import Findings
from tegen.reading.traffic.answers import Prompts
from tegen.reading.traffic.demands import Demands, TrafficFile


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
    return {name: _read(file, network, findings, prompts) for name, file in named.items()}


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
        name = plain = "".join(c if c.isprintable() else "?" for c in file.path.name + sheet)
        number = 1
        while name in named:
            number += 1
            name = f"{plain} ({number})"
        if number > 1:
            findings.warnings.append(f"{file.path}: its name is taken, so it is called {name}")
        named[name] = file
    return {name: named[name] for name in sorted(named, key=natural_key)}


def _read(file: TrafficFile, network: Network, findings: Findings, prompts: Prompts) -> Matrix:
    routers = network.router_by_name
    try:
        demands = Demands(file, findings.warnings, prompts)
        rows = demands.scan(findings.problems, routers)
        return collect_matrix(rows, routers, str(file.path), findings, demands.origin)
    except InputError as error:
        findings.problems += error.problems
        return Matrix()
