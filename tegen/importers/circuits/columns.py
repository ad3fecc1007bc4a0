"""Finds a links table's header, and what each column means."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem
from tegen.model.wording import listed
from tegen.reading.cells import Record, Table
from tegen.reading.traffic.units import spaced, without_unit

HEADER_FIX = "start with a header such as a,b,capacity or A End,Z End,Speed (Gbps)"
_MAX_TITLE_ROWS = 50
_BLANK = ("", "-", "n/a")
_SIDES = {
    "a": {"a", "1", "from", "source", "src", "local", "near"},
    "b": {"b", "z", "2", "to", "target", "destination", "dest", "dst", "remote", "far"},
}
_LAG = "(lag|bundle|port channel|aggregate|lacp group)( name| id| interface)?"
# For each role, its spellings from the surest down: `A Device` outranks `A Site`.
_OF_AN_END = {
    "": ("(device|router|node|host|hostname|equipment)( name| id)?", "(name)?", "site|pop"),
    "_interface": ("(interface|port|intf|if|ifname)( name| id)?|member( port)?", "terminations?"),
    "_lag": (_LAG + "|ae|parent",),
    "_type": ("type",),
    "_address": ("(interface )?(ip|ipv4|ip address|ipv4 address)", "address|addr"),
}
_OF_THE_LINK = {
    "capacity": ("capacity", "(port |line )?(speed|bandwidth|bw)", "commit(ted)? rate|cir"),
    "metric": ("(igp |isis |is is )?metric|(igp|isis|is is) cost", "cost|weight"),
    "delay": ("(one way )?(delay|latency)", "(rtt|round trip)( time| delay| latency)?"),
    "subnet": ("(ip |ipv4 |p2p )?(subnet|prefix|cidr)",),
    "circuit": ("(circuit|link)( id| ref| reference| name| number)?|cid|ckt id", "label"),
    "srlg": ("(srlg|shared risk( link)? group|risk group)s?( id| name)?",),
    "lag": (_LAG,),
    "description": ("description",),
    "status": ("(admin )?(status|state)",),
}
# A rate, a number or an address: what a row of data holds, and a header does not.
_VALUE = re.compile(r"(\d+ ?x ?)?\d[\d.,/]* ?([kmgt](b?e|ige|bps|bit/s)?|[mu]s)?", re.I)
TIME_UNIT = re.compile(r"(?<![a-z])(ms|msec|milliseconds?|[uµμ]s|usec|microseconds?)\b", re.I)


@dataclass(frozen=True, slots=True)
class Columns:
    line: int
    cells: list[str]
    by_role: dict[str, int]

    def title(self, role: str) -> str:
        return " ".join(self.cells[self.by_role[role]].split()) if role in self.by_role else ""

    def require_fit(self, record: Record, table: Table) -> None:
        """Refuses a row whose cells do not line up with the header, as after a stray comma."""
        line, cells = record
        header = self.cells
        width = max(index for index, cell in enumerate(header) if cell) + 1
        if table.delimiter and (not width <= len(cells) <= len(header) or any(cells[width:])):
            message = f"the row has {len(cells)} cells, and the header has {width}"
            fix = "give one value per column, and write numbers without commas"
            raise InputError(Problem(message, fix, table.file, line))

    def cell(self, cells: list[str], role: str) -> str:
        index = self.by_role.get(role, len(cells))
        return cells[index] if index < len(cells) and cells[index].lower() not in _BLANK else ""


def column_notes(columns: Columns) -> Iterator[str]:
    read = [f"{shown(columns.title(role))} as {role}" for role in columns.by_role]
    yield "columns read: " + ", ".join(read)
    used = columns.by_role.values()
    if others := [shown(cell) for i, cell in enumerate(columns.cells) if cell and i not in used]:
        yield f"columns ignored: {listed(others, most=20)}"


def has_ends(cells: list[str]) -> bool:
    return {"a", "b"} <= _ranked(cells).keys()


def names_ends(table: Table) -> bool:
    return any(has_ends(cells) for _, cells in islice(table.records(), _MAX_TITLE_ROWS))


def names_only_ports(table: Table) -> bool:
    top = islice(table.records(), _MAX_TITLE_ROWS)
    return any({"a_interface", "b_interface"} <= _ranked(cells).keys() for _, cells in top)


def find_columns(table: Table) -> Columns | None:
    """Takes the first row that names both ends as the header, and finds its columns."""
    for line, cells in islice(table.records(), _MAX_TITLE_ROWS):
        ranked = _ranked(cells)
        if "a" in ranked and "b" in ranked:
            best = {role: ranks[min(ranks)] for role, ranks in ranked.items()}
            require_single(best, cells, table.file, line)
            columns = Columns(line, cells, {role: found[0] for role, found in best.items()})
            _require_header(columns, table)
            return columns
    return None


def _require_header(columns: Columns, table: Table) -> None:
    """Refuses a first row that only looks like a header, as `router1,router2,100G` does."""
    ends = [columns.by_role[side] for side in _SIDES]
    names = {columns.cells[index].casefold() for index in ends}
    rows = (cells for line, cells in islice(table.records(), 1000) if line > columns.line)
    below = {c.casefold() for row in rows if row != columns.cells for c in row[: max(ends) + 1]}
    has_values = any(_VALUE.fullmatch(cell) for cell in columns.cells)
    numbered = all(name[-1].isdigit() for name in names)
    if (numbered or len(columns.by_role) == 2) and (has_values or names & below):
        message = f"has no header: {shown(','.join(columns.cells))} reads like a link"
        raise InputError(Problem(message, HEADER_FIX, table.file, columns.line))


def _ranked(cells: list[str]) -> dict[str, dict[int, list[int]]]:
    ranked: dict[str, dict[int, list[int]]] = {}
    for index, cell in enumerate(cells):
        if not cell.isdigit() and (role := _role(cell)):
            ranked.setdefault(role[0], {}).setdefault(role[1], []).append(index)
    # Beside NetBox's `side_a_device`, `side_a_name` is the port.
    for side in _SIDES:
        ranks = ranked.get(side, {})
        if 0 in ranks and 1 in ranks and cells[ranks[1][0]].casefold().endswith("name"):
            ranked.setdefault(f"{side}_interface", {})[2] = ranks[1]
    # NetBox's cables have a `Bundle`, which is a physical one.
    if 1 in ranked.get("a_interface", {}):
        ranked.pop("lag", None)
    return ranked


def _role(cell: str) -> tuple[str, int] | None:
    name = without_unit(TIME_UNIT.sub("", spaced(cell)))
    words = re.findall(r"ipv4|p2p|[^\W\d_]+|\d+|%", name.casefold())
    words = [word for word in words if word not in ("end", "side", "endpoint", "in")]
    for side, identifiers in _SIDES.items():
        rest = [word for word in words if word not in identifiers]
        if len(rest) == len(words) - 1 and (found := _match(" ".join(rest), _OF_AN_END)):
            return side + found[0], found[1]
    text = " ".join(words)
    return _match(text, _OF_THE_LINK) or _match(re.sub("^(link|circuit) ", "", text), _OF_THE_LINK)


def _match(text: str, roles: dict[str, tuple[str, ...]]) -> tuple[str, int] | None:
    for role, spellings in roles.items():
        for rank, spelling in enumerate(spellings):
            if re.fullmatch(spelling, text):
                return role, rank
    return None


def require_single(best: dict[str, list[int]], cells: list[str], file: str, line: int) -> None:
    for role, found in best.items():
        if len(found) > 1:
            message = (
                f"several columns could be '{role}': {listed([shown(cells[i]) for i in found])}"
            )
            raise InputError(Problem(message, "keep one, and call the others note", file, line))
