"""Saved `show isis database` output to a draft of the live network."""

import re
from collections import Counter
from collections.abc import Sequence

from tegen.importers.draft import DraftNetwork, DraftRouter
from tegen.importers.isis.database import Database, System
from tegen.importers.isis.dialects import DIALECTS, Dialect
from tegen.importers.isis.identity import ADD_HOSTNAMES, identify
from tegen.importers.isis.links import Connections, connect, draft_link
from tegen.importers.isis.loopbacks import Loopback, find_loopback
from tegen.importers.isis.notes import (
    advertised,
    dropped_adjacencies,
    link_notes,
    missing_fields,
    router_notes,
)
from tegen.importers.isis.scanner import scan
from tegen.importers.source import Source
from tegen.model.bad_value import shown
from tegen.model.errors import InputError
from tegen.model.limits import MAX_PARALLEL_ROWS
from tegen.model.wording import listed

_AREA = re.compile(r"[0-9a-f]{2}(\.[0-9a-f]{4}){0,6}")


def is_database(source: Source) -> bool:
    return bool(_dialects(source))


def read_database(source: Source) -> DraftNetwork:
    dialect, *others = _dialects(source)
    if others:
        message = f"holds the output of both {dialect.title} and {others[0].title}"
        raise InputError(source.problem(None, message, "keep one router's database"))
    databases, hosts = scan(source, dialect)
    database, notes = _choose(databases, dialect, source)
    _require_whole(database, dialect, source)
    _require_within_limits(database, source)
    by_name, by_order = identify(database.systems, hosts, source)
    connections = connect(database.systems, by_name, repeats=dialect.repeats_neighbours)
    _require_links(database, connections, dialect, source)
    if (
        by_order
        and connections.one_way
        and not all(pair.subnet for _, _, pair in connections.pairs)
    ):
        message = "has one-way adjacencies, so its system ids cannot be matched to host names"
        raise InputError(source.problem(None, message, ADD_HOSTNAMES))
    linked = {system for a, b, _ in connections.pairs for system in (a, b)}
    systems = [system for system in database.systems if system in linked]
    advertisers = Counter(prefix for system in systems for prefix in system.prefixes)
    loopbacks = {system: find_loopback(system, advertisers) for system in systems}
    routers = [_router(system, loopback) for system, loopback in loopbacks.items()]
    links = [draft_link(a, b, pair) for a, b, pair in connections.pairs]
    notes += router_notes(database.systems, loopbacks) + dropped_adjacencies(connections)
    notes += link_notes(connections, links) + [dialect.note] * bool(dialect.note)
    notes += missing_fields(database, routers, dialect)
    return DraftNetwork(
        tuple(routers),
        tuple(links),
        tuple(notes),
        live=True,
        real_names=True,
        isis_level=database.level,
        isis_process=database.instance,
    )


def _dialects(source: Source) -> list[Dialect]:
    return [dialect for dialect in DIALECTS if re.search(dialect.lines["level"], source.text)]


def _save_all(dialect: Dialect) -> str:
    return f"save the whole output of '{dialect.command}', with the pager off"


def _choose(
    databases: Sequence[Database], dialect: Dialect, source: Source
) -> tuple[Database, list[str]]:
    """Returns the database of the instance and level to read, and notes on the others."""
    detailed = [database for database in databases if database.detailed]
    if not detailed:
        message = "lists no LSP's contents: it is empty or only a summary"
        raise InputError(source.problem(None, message, _save_all(dialect)))
    instances = list(dict.fromkeys(database.instance for database in detailed))
    instance = _instance(instances, source)
    instances.remove(instance)
    notes = [f"IS-IS instances left out: {listed(instances)}"] if instances else []
    detailed = [database for database in detailed if database.instance == instance]
    # A lone level-2 router in a level-1 network is no backbone.
    level = source.level or max(detailed, key=lambda each: (each.has_adjacencies, each.level)).level
    at_level = [database for database in detailed if database.level == level]
    if not at_level:
        raise InputError(source.problem(None, f"has no level-{level} LSPs", "leave --level out"))
    *earlier, chosen = at_level
    if earlier:
        message = f"holds a second level-{level} database; the first is on line {earlier[0].line}"
        raise InputError(source.problem(chosen.line, message, "keep the one to import"))
    if level == 1 and not source.level:
        for database in databases:
            if database.instance == instance or not database.instance:
                _require_whole(database, dialect, source)
    if len(detailed) > 1:
        names = {system.name for system in chosen.systems}
        others = sorted({system.name for each in detailed for system in each.systems} - names)
        only = f", with the routers only in it: {listed(others)}" if others else ""
        notes.append(f"read level {level} (see --level) and left out level {3 - level}{only}")
    elif level == 1:
        notes.append("read level 1, which covers one area: the output has no level 2")
    return chosen, notes


def _instance(instances: list[str], source: Source) -> str:
    if source.instance in instances or (source.instance is None and len(instances) == 1):
        return source.instance or instances[0]
    names = listed([name or "one with no name" for name in instances], 20)
    lacking = f"has no IS-IS instance {shown(source.instance or '')}, only"
    message = f"{'holds several IS-IS instances' if source.instance is None else lacking}: {names}"
    raise InputError(source.problem(None, message, "name the backbone's with --instance NAME"))


def _require_links(
    database: Database, connections: Connections, dialect: Dialect, source: Source
) -> None:
    """Refuses a database that has no link to import, or whose links show that it is cut short."""
    systems, line, counted = database.systems, None, database.announced is not None
    fix = "import an IPv4 network of point-to-point links"
    if database.ipv6 and not any(system.prefixes or system.router_id for system in systems):
        message = "is of a network that is IPv6 only"
    elif not counted and connections.unknown:
        line, fix = connections.unknown[0].line, _save_all(dialect)
        name = connections.unknown[0].neighbour
        message = f"the neighbour {name!r} has no LSP: the output looks cut short"
    elif not (counted or database.followed) and connections.silent.intersection(systems[-1:]):
        line, fix = systems[-1].line, _save_all(dialect) + ", up to the next prompt"
        message = "the last LSP lacks neighbours that list it: the output looks cut short"
    elif connections.pairs:
        return
    else:
        why = dropped_adjacencies(connections) or [
            "no router lists a neighbour in a form that is read"
        ]
        message = f"has no links: {'; '.join(why)}"
    raise InputError(source.problem(line, message, fix))


def _require_whole(database: Database, dialect: Dialect, source: Source) -> None:
    if database.unfinished or (dialect.counts_lsps and database.announced is None):
        message = f"the level-{database.level} database is cut short after {database.lsps} LSPs"
    elif database.announced not in (None, database.lsps):
        message = f"the router counts {database.announced} LSPs, but {database.lsps} are here"
    else:
        return
    raise InputError(source.problem(database.line, message, _save_all(dialect)))


def _require_within_limits(database: Database, source: Source) -> None:
    for system in database.systems:
        kinds = system.nodes[0].adjacencies, system.nodes[0].risks
        times = [n for ends in kinds for n in Counter(end.neighbour for end in ends).values()]
        if max(times, default=0) > MAX_PARALLEL_ROWS:
            message = f"has more adjacencies to one router than the limit of {MAX_PARALLEL_ROWS}"
            raise InputError(source.problem(system.line, message, "check the file"))


def _router(system: System, loopback: Loopback) -> DraftRouter:
    known = system.system_id and _AREA.fullmatch(system.area)
    also = "also " if loopback.address and loopback.advertised else ""
    unsure = loopback.others or not loopback.advertised
    return DraftRouter(
        str(system.line),
        system.name,
        label=system.name if re.search(r"[^\w.-]", system.name, re.ASCII) else "",
        loopback=str(loopback.address or ""),
        net=f"{system.area}.{system.system_id}.00" if known else "",
        remark=f"it {also}advertises {advertised(loopback)}" if unsure else "",
        drained=system.overloaded,
        gaps=("loopback_interface",) if loopback.address and unsure else (),
    )
