"""Rows of demands to a traffic matrix between the network's edge routers."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, product
from math import fsum

from tegen.inventory.link_loads import LINK_LOADS, USE_COUNTERS, looks_like_link_loads
from tegen.model.bad_value import shown
from tegen.model.errors import Problem, suggest
from tegen.model.network import Network, Router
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


class Collector:
    """Makes matrices of one file's rows, and reports once what was wrong with them."""

    def __init__(self, network: Network, file: str, origin: Origin) -> None:
        self._network, self._file, self._origin = network, file, origin
        self._edge = [router.name for router in network.edge_routers]
        self._rank = {name: i for i, name in enumerate(self._edge)}
        self._unknown: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._loops: set[str] = set()
        self._repeated: set[int] = set()
        self._transit_pairs: set[Pair] = set()

    def between_edges(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Yields the rows that join two edge routers, under those routers' names."""
        names, rank = self._network.router_names, self._rank
        for line, first, second, bps, time in rows:
            source, target = names.get(first, first), names.get(second, second)
            if source == target and source in names:
                self._loops.update([source] if bps else [])
            elif source in rank and target in rank:
                yield line, source, target, bps, time
            else:
                if bps and source in names and target in names:
                    self._transit_pairs.add((source, target))
                for column, name in (("source", source), ("target", target)):
                    if name not in names or (bps and name not in rank):
                        self._unknown[name].append((line, column))

    def matrix(self, rows: Iterable[Row]) -> Matrix:
        """Sums rows from `between_edges`, with demands in the order of the routers."""
        edge, rank, size = self._edge, self._rank, len(self._edge)
        # A slot for each pair: a million rows in any order then need no sorting and little memory.
        rates, lines = array("d", [0]) * size**2, array("I", [0]) * size**2
        repeats: dict[int, list[float]] = defaultdict(list)
        for line, source, target, bps, _ in rows:
            if rates[slot := rank[source] * size + rank[target]] == 0:
                rates[slot], lines[slot] = bps, line
            elif bps:
                repeats[slot].append(bps)
        for slot, more in repeats.items():
            # fsum is exact, so the order of the rows cannot show in the total.
            rates[slot] = fsum([rates[slot], *more])
        self._repeated.update(repeats)
        demands = {pair: bps for pair, bps in zip(product(edge, edge), rates, strict=True) if bps}
        return Matrix(Traffic(demands, self._origin), self._file, rank, lines)

    def report(self, matrices: Iterable[Matrix], findings: Findings, *, vouched: bool) -> None:
        """Adds the problems and warnings. A file that the user has `vouched` for is a matrix."""
        routers, edge, file = self._network.router_by_name, self._edge, self._file
        demands = [matrix.traffic.demands for matrix in matrices]
        pairs = chain(self._transit_pairs, *demands)
        if not vouched and self._origin == "given" and looks_like_link_loads(pairs, self._network):
            if self._transit_pairs:
                findings.problems.append(Problem(LINK_LOADS, USE_COUNTERS, file))
                return
            quiet = "if it is a matrix, give traffic the key origin: given"
            findings.warnings.append(f"{file}: {LINK_LOADS}; {USE_COUNTERS}; {quiet}")
        if routers and not Place(findings)["routers"].duplicated:
            findings.problems += _unknown_names(self._unknown, routers, file)
        slots = (divmod(slot, len(edge)) for slot in sorted(self._repeated))
        repeated = [f"{edge[source]} to {edge[target]}" for source, target in slots]
        looped = [name for name in routers if name in self._loops]
        findings.warnings += _warnings(file, looped, repeated, not any(demands))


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
    elif re.fullmatch(r"\d+(\.\d+){3}(/32)?", name):
        fault, fix = "is no router's loopback", "write the router's name, or its loopback"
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
