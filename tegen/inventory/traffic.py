"""Rows of demands to a traffic matrix between the network's edge routers."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import fsum

from tegen.model.bad_value import shown
from tegen.model.errors import Problem, suggest
from tegen.model.network import Router
from tegen.model.traffic import Origin, Traffic
from tegen.model.wording import listed
from tegen.reading.findings import Findings, Place
from tegen.reading.traffic.demands import Row

Pair = tuple[str, str]

# Another network's file has no name right, and each suggestion compares with every router.
_MAX_UNKNOWN_NAMES = 20


@dataclass(frozen=True, slots=True)
class Matrix:
    """Traffic, and where in `file` it came from."""

    traffic: Traffic = field(default_factory=lambda: Traffic({}))
    file: str = ""
    rank: Mapping[str, int] = field(default_factory=dict)
    lines: Sequence[int] = ()

    def line(self, source: str, target: str) -> int:
        """Returns the first line that gives this pair a demand."""
        return self.lines[self.rank[source] * len(self.rank) + self.rank[target]]


def collect_matrix(
    rows: Iterable[Row],
    routers: Mapping[str, Router],
    file: str,
    findings: Findings,
    origin: Origin,
) -> Matrix:
    """Sums the rows into a matrix, with demands in the order of `routers`."""
    edge = [name for name, router in routers.items() if router.edge]
    rank, size = {name: i for i, name in enumerate(edge)}, len(edge)
    # A slot for each pair: a million rows in any order then need no sorting and little memory.
    rates, lines = array("d", [0]) * size**2, array("I", [0]) * size**2
    repeats: dict[int, list[float]] = defaultdict(list)
    unknown: dict[str, list[tuple[int, str]]] = defaultdict(list)
    loops = set()
    for line, source, target, bps in rows:
        if source == target and source in routers:
            loops.update([source] if bps else [])
        elif source not in rank or target not in rank:
            for column, name in (("source", source), ("target", target)):
                if name not in routers or (bps and name not in rank):
                    unknown[name].append((line, column))
        elif rates[slot := rank[source] * size + rank[target]] == 0:
            rates[slot], lines[slot] = bps, line
        elif bps:
            repeats[slot].append(bps)
    for slot, more in repeats.items():
        # fsum is exact, so the order of the rows cannot show in the total.
        rates[slot] = fsum([rates[slot], *more])
    demands = {pair: bps for pair, bps in zip(product(edge, edge), rates, strict=True) if bps}

    if routers and not Place(findings)["routers"].duplicated:
        findings.problems += _unknown_names(unknown, routers, file)
    repeated = [f"{edge[slot // size]} to {edge[slot % size]}" for slot in sorted(repeats)]
    looped = [name for name in routers if name in loops]
    findings.warnings += _warnings(file, looped, repeated, not demands)
    return Matrix(Traffic(demands, origin), file, rank, lines)


def _unknown_names(
    uses: Mapping[str, list[tuple[int, str]]], routers: Mapping[str, Router], file: str
) -> list[Problem]:
    names = list(uses)
    problems = [
        _unknown_name(name, uses[name], routers, file) for name in names[:_MAX_UNKNOWN_NAMES]
    ]
    if rest := names[_MAX_UNKNOWN_NAMES:]:
        message = f"more names are not edge routers, {len(rest):,} from this line on"
        fix = "check that this is the network's traffic"
        problems.append(Problem(message, fix, file, uses[rest[0]][0][0]))
    return problems


def _unknown_name(
    name: str, uses: list[tuple[int, str]], routers: Mapping[str, Router], file: str
) -> Problem:
    """Returns one problem for a name that is no edge router, however many rows have it."""
    if name in routers:
        fault, fix = "is a transit router", "remove its demands, or make it role: edge"
    else:
        fault, fix = "is not a router", suggest(name, routers)
    line, column = uses[0]
    others = [str(other) for other in dict.fromkeys(use[0] for use in uses) if other != line]
    also = f" (also on line{'s' * (len(others) > 1)} {listed(others)})" if others else ""
    return Problem(f"{shown(name)} {fault}{also}", fix, file, line, column)


def _warnings(file: str, loops: list[str], repeated: list[str], empty: bool) -> list[str]:
    warnings = []
    if loops:
        warnings.append(f"{file}: demands from a router to itself are dropped: {listed(loops)}")
    if repeated:
        warnings.append(f"{file}: pairs listed more than once are summed: {listed(repeated)}")
    if empty:
        warnings.append(f"{file}: there is no demand, so the plan is for an idle network")
    return warnings
