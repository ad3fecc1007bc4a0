"""An ordinary traffic table, as a build reads it, whose routers go by host name or by label."""

import re
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import replace
from decimal import Decimal

from tegen.importers.draft import DraftDemand, DraftMatrix, DraftNetwork
from tegen.importers.source import Source
from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem, suggest
from tegen.model.wording import listed
from tegen.reading.traffic.demands import Demands, TrafficFile
from tegen.reading.traffic.origin import origin_mark

_OTHER_SYNTAX = re.compile(r"\s*(<|graph\s*\[|NODES\s+[0-9]+\n)")
# A time is written out again, where it must stay one cell and be no formula.
_NOT_IN_A_TIME = re.compile(r"^[^\w]|[^\w :./+-]")


def is_table(source: Source) -> bool:
    has_cells = any(delimiter in source.text for delimiter in ",;\t|")
    return source.workbook or (has_cells and not _OTHER_SYNTAX.match(source.text))


def read_matrix(source: Source, routers: Container[str] = ()) -> DraftMatrix:
    """Reads the demands. `routers` tells a router called Total from a sum."""
    warnings: list[str] = []
    answers = source.answers
    file = TrafficFile(
        source.path, answers.unit, answers.decimal, answers.sheet, sheet_is_hint=answers.shared
    )
    table = Demands(file, warnings)
    rows = table.read(routers)
    demands = tuple(
        DraftDemand(a, b, Decimal(repr(bps)), line, _NOT_IN_A_TIME.sub("_", time))
        for line, a, b, bps, time in rows
    )
    new = (warning for warning in warnings if warning not in source.notes)
    mark = "" if table.origin == "given" else origin_mark(table.origin, "as its source was marked")
    return DraftMatrix(demands, tuple(w.removeprefix(f"{source.path}: ") for w in new), mark)


def read_by_name(source: Source, network: DraftNetwork, names: Mapping[str, str]) -> DraftMatrix:
    """Reads the demands and looks up their routers, by host name, or else label or loopback."""
    matrix = read_matrix(source, {*names.values(), *(r.label for r in network.routers if r.label)})
    exact = {name: key for key, name in names.items()}
    alike: dict[str, dict[str, None]] = defaultdict(dict)
    for router in network.routers:
        for text in (names[router.key], router.label, router.loopback, f"{router.loopback}/32"):
            alike[text.casefold()][router.key] = None
    keys: dict[str, str] = {}
    problems: list[Problem] = []

    def look_up(name: str, line: int | None) -> str:
        found = [exact[name]] if name in exact else list(alike.get(name.casefold(), ()))
        if len(found) > 1:
            fix = "write its host name: " + listed([names[key] for key in found])
            problems.append(source.problem(line, f"{shown(name)} could be several routers", fix))
        elif not found:
            message = f"{shown(name)} is no router's host name, label or loopback"
            problems.append(source.problem(line, message, suggest(name, exact)))
        return found[0] if found else ""

    for demand in matrix.demands:
        for name in (demand.source, demand.target):
            if name not in keys:
                keys[name] = look_up(name, demand.line)
    if problems:
        raise InputError(problems)
    demands = (replace(d, source=keys[d.source], target=keys[d.target]) for d in matrix.demands)
    return replace(matrix, demands=tuple(demands))
