"""Traffic files held against a deployed plan, whose network can no longer be changed to fit."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from tegen.inventory.fields import parse_utilisation
from tegen.inventory.matrices import read_matrices
from tegen.inventory.reachability import behind_stubs, islands, parted_pairs
from tegen.model.bad_value import BadValueError
from tegen.model.errors import InputError, Problem
from tegen.model.network import Network
from tegen.model.traffic import Traffic
from tegen.model.what_if import WhatIfOptions, parse_scale
from tegen.reading.findings import Findings
from tegen.reading.traffic.answers import BY_FLAG, Answers, parse_answers
from tegen.reading.traffic.demands import TrafficFile

_LOWEST_LIMIT, _HIGHEST_LIMIT = 0.01, 10


def parse_limit(limit: float | str | None, key: str) -> float | None:
    """Parses a utilisation: a fraction, or text as in a policy."""
    if limit is None:
        return None
    try:
        fraction = parse_utilisation(limit.strip()) if isinstance(limit, str) else limit
        if not _LOWEST_LIMIT <= fraction <= _HIGHEST_LIMIT:
            fix = f"write {_LOWEST_LIMIT:.0%} to {_HIGHEST_LIMIT:.0%}"
            raise BadValueError(str(limit), "is out of range for a utilisation", fix)
    except BadValueError as error:
        raise InputError(Problem(error.message, error.fix, key=key)) from None
    return fraction


def read_what_if(
    options: WhatIfOptions, network: Network
) -> tuple[dict[str, Traffic], float, tuple[str, ...]]:
    """Returns the matrices of the files that a question names, its scale, and the warnings."""
    if unknown := sorted(options.keys() - WhatIfOptions.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    scale, files = parse_scale(options.get("scale", 1)), options.get("traffic", ())
    paths = [Path(files)] if isinstance(files, str | PathLike) else list(map(Path, files))
    answers = parse_answers(options.get("unit"), options.get("decimal"), options.get("sheet"))
    matrices, warnings = read_new_traffic(paths, answers, network) if paths else ({}, ())
    return matrices, scale, warnings


def read_new_traffic(
    paths: Sequence[Path], answers: Answers, network: Network
) -> tuple[dict[str, Traffic], tuple[str, ...]]:
    """Returns the matrices by name and the warnings, or raises every file's problems."""
    findings = Findings("")
    files = [TrafficFile(path, answers.unit, answers.decimal, answers.sheet) for path in paths]
    matrices = read_matrices(files, network, findings, BY_FLAG)
    island = islands(network, use_drained=False)
    for matrix in matrices.values():
        behind = behind_stubs(network, matrix.traffic.demands) if network.stubs else {}
        for source, target in (*parted_pairs(matrix, island), *behind.values()):
            message = f"the plan has no route from {source} to {target}"
            fix = "remove the demand, or join the two and plan again"
            findings.problems.append(
                Problem(message, fix, matrix.file, matrix.line(source, target))
            )
    if findings.problems:
        raise findings.error()
    return {name: matrix.traffic for name, matrix in matrices.items()}, tuple(findings.warnings)
