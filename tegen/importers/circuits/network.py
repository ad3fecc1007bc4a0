"""A links table to a draft."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from tegen.importers.circuits.columns import (
    HEADER_FIX,
    Columns,
    column_notes,
    find_columns,
    names_ends,
    names_only_ports,
)
from tegen.importers.circuits.directions import join_directions
from tegen.importers.circuits.netbox import as_links
from tegen.importers.circuits.rows import Circuit, RowReader
from tegen.importers.draft import DraftLink, DraftNetwork, DraftRouter, counted
from tegen.importers.hostnames import host_name, safe_description, without_domains
from tegen.importers.ports import is_bundle, with_bundles
from tegen.importers.source import Source
from tegen.importers.tree import read_each
from tegen.inventory.routers import ROUTER_NAME
from tegen.model.bad_value import shown
from tegen.model.errors import InputError
from tegen.model.limits import MAX_LINKS
from tegen.model.wording import listed
from tegen.reading.cells import Table
from tegen.reading.delimited import delimited_table
from tegen.reading.table import read_table
from tegen.reading.traffic.answers import BY_FLAG
from tegen.reading.traffic.demands import holds_traffic

_MAX_ROWS = 5 * MAX_LINKS  # both directions, and circuits that are not in service
_DIRECTED = re.compile("from|source|src|local", re.IGNORECASE)


def is_table(source: Source) -> bool:
    """Whether this is a table, even with a bad header: reading it then says what is missing."""
    if source.workbook:
        return True
    try:
        table = as_links(delimited_table(source.text, str(source.path)))
        if names_ends(table):
            return True
        widths = [len(cells) for _, cells in islice(table.records(), 20)]
    except InputError:
        return False
    return len(widths) > 1 and min(widths) == max(widths) > 2


def read_network(source: Source) -> DraftNetwork:
    notes: list[str] = []
    answers = source.answers
    table = read_table(
        source.path,
        notes,
        sheet=answers.sheet,
        wanted=holds_links,
        sheet_fix=BY_FLAG.sheet,
        sheet_is_hint=answers.shared,
    )
    table = as_links(table)
    columns = _require_columns(table, source)
    below = (record for record in table.records() if record[0] > columns.line)
    records = [record for record in islice(below, _MAX_ROWS + 1) if record[1] != columns.cells]
    if len(records) > _MAX_ROWS:
        message = f"has more than the limit of {_MAX_ROWS:,} rows"
        raise InputError(source.problem(None, message, "export the backbone's links alone"))
    reader = RowReader(table, columns, records, answers)
    rows = [row for row in read_each(records, reader.read) if row]
    cables = sum(reader.joins_no_ports(cells) for _, cells in records)
    if not rows:
        raise InputError(source.problem(columns.line, *_why_no_links(len(records), cables)))
    names = _one_spelling([name for row in rows for name in (row.a, row.b)])
    alike = [replace(row, a=names[row.a], b=names[row.b]) for row in rows]
    circuits = join_directions(alike, source, bool(_DIRECTED.search(columns.title("a"))))
    unsafe = with_bundles([_link(circuit) for circuit in circuits])
    unsafe = [_without_ids(link) for link in unsafe] if "lag" in columns.by_role else unsafe
    links = [replace(link, description=safe_description(link.description)) for link in unsafe]
    ways = {(link.a, link.b) for link in links if link.a != link.b}
    routers = list(dict.fromkeys(names.values()))
    notes += [*_column_notes(table, columns), *_look_alikes(routers)]
    notes += ["a bare commit rate is read as kbit/s, as NetBox exports it"] * reader.assumes_kbps
    notes += counted(
        {
            "rows left out as planned or out of use": len(records) - len(rows) - cables,
            "cables left out, as they do not join two routers' interfaces": cables,
            "links marked drained for their status": sum(link.drained for link in links),
            "rows that spell a router in another case or with its domain, taken for the same one": (
                sum(one != other for one, other in zip(rows, alike, strict=True))
            ),
            "links made of a row for each direction": len(rows) - len(circuits),
            "rows read as members of a bundle": sum(any(each.lags) for each in circuits),
            "members left out of their bundle's capacity for their status": (
                sum(each.drained for each in circuits) - sum(link.drained for link in links)
            ),
            "pairs whose opposite rows are parallel links, as their ports or ids differ": sum(
                (b, a) in ways for a, b in ways if a < b
            ),
            "descriptions cut short or made safe for a config": sum(
                one != other for one, other in zip(unsafe, links, strict=True)
            ),
        }
    )
    return DraftNetwork(_routers(routers), tuple(links), tuple(notes), real_names=True)


def _one_spelling(names: Sequence[str]) -> dict[str, str]:
    """Maps each name to its first spelling, without a domain if it also occurs without one."""
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(name.casefold(), name)
    short = without_domains(first)
    return {name: first[short.get(name.casefold(), name.casefold())] for name in names}


def _is_traffic(table: Table, columns: Columns | None) -> bool:
    return not (columns and "capacity" in columns.by_role) and holds_traffic(table)


def holds_links(table: Table) -> bool:
    table = as_links(table)
    return names_ends(table) and not _is_traffic(table, find_columns(table))


def _require_columns(table: Table, source: Source) -> Columns:
    columns = find_columns(table)
    if _is_traffic(table, columns):
        fix = "name the network first, and this after --traffic; if these are links, call the "
        message = "looks like a traffic table, not a network"
        raise InputError(source.problem(None, message, fix + "rate column capacity"))
    if columns is None and names_only_ports(table):
        fix = "add the routers; in NetBox, export all data, or show Device A and Device B"
        raise InputError(source.problem(None, "names the links' ports but not their routers", fix))
    if columns is None:
        message = "has no header with columns for a link's two ends"
        raise InputError(source.problem(None, message, HEADER_FIX))
    return columns


def _why_no_links(rows: int, cables: int) -> tuple[str, str]:
    if not rows:
        return "has no links: there is no row under the header", "export the table again"
    if rows == cables:
        fix = "export NetBox's interfaces, whose Connection follows panels and circuits"
        return "has no links: no cable joins two routers' interfaces", fix
    fix = "export the links in service, or correct their status"
    return "has no links: every row is planned or out of use", fix


def _column_notes(table: Table, columns: Columns) -> Iterator[str]:
    yield from column_notes(columns)
    if holds_traffic(table) and not re.search("capacity|speed", columns.title("capacity"), re.I):
        yield "the rows are read as links: if they are demands, give this file after --traffic"
    if "lag" in columns.by_role:
        yield f"{shown(columns.title('lag'))} is taken to name the bundle at both ends"


def _look_alikes(names: Sequence[str]) -> Iterator[str]:
    times = Counter(host_name(name, fallback=name) for name in names)
    if alike := [shown(name) for name in names if times[host_name(name, fallback=name)] > 1]:
        yield f"names that look alike, kept as different routers: {listed(alike)}"


def _routers(names: Sequence[str]) -> tuple[DraftRouter, ...]:
    return tuple(DraftRouter(n, n, label="" if ROUTER_NAME.fullmatch(n) else n) for n in names)


def _link(circuit: Circuit) -> DraftLink:
    ab, ba = circuit.ab, circuit.ba
    if any(circuit.lags):
        ab, ba = replace(ab, interface=circuit.lags[0]), replace(ba, interface=circuit.lags[1])
    return DraftLink(
        circuit.a,
        circuit.b,
        ab,
        ba,
        circuit.delay_ms,
        subnet="" if ab.address or ba.address else circuit.subnet,
        drained=circuit.drained,
        description=" ".join(filter(None, (circuit.name, circuit.description))),
        members=circuit.members,
        srlg=circuit.srlg,
        is_member=any(circuit.lags),
    )


def _without_ids(link: DraftLink) -> DraftLink:
    """One column for both ends may hold a bundle's id, which is not the name of an interface."""
    if link.members and link.ab.interface == link.ba.interface and not is_bundle(link.ab.interface):
        return replace(link, ab=replace(link.ab, interface=""), ba=replace(link.ba, interface=""))
    return link
