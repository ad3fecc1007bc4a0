"""Ports whose platform is not known, and rows that are the members of one bundle."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from tegen.importers.draft import Direction, DraftLink
from tegen.model.limits import MAX_PARALLEL_ROWS
from tegen.platforms import Platforms

built_in_platforms = cache(Platforms)


@lru_cache(maxsize=16 * MAX_PARALLEL_ROWS)
def identities(name: str) -> set[tuple[str, str]]:
    """Returns the identity of the interface on each platform."""
    return {(key, each.interfaces.identity(name)) for key, each in built_in_platforms().items()}


def same_port(one: str, other: str) -> bool:
    """Whether two names are one interface on any platform. An empty name is no interface."""
    return bool(one and other) and not identities(one).isdisjoint(identities(other))


def is_bundle(name: str) -> bool:
    return any(each.interfaces.is_bundle(name) for each in built_in_platforms().values())


def on_interfaces(link: DraftLink, ports: Mapping[str, Sequence[Direction]]) -> DraftLink:
    """Puts the routed interface in place of a port that it runs on, or of its bundle's member.

    `ports` has each router's interfaces as its config gives them.
    """

    def above(router: str, end: Direction) -> Direction | None:
        ways = ports.get(router, ())
        found = [w for w in ways if any(same_port(end.interface, p) for p in (w.port, *w.members))]
        return found[0] if len(found) == 1 else None

    ends = [(link.ab, above(link.a, link.ab)), (link.ba, above(link.b, link.ba))]
    is_member = any(same_port(end.interface, p) for end, way in ends if way for p in way.members)

    def routed(end: Direction, way: Direction | None) -> Direction:
        # Without a config, nothing names the bundle that a member's port is in.
        unknown = is_member and not is_bundle(end.interface)
        return replace(end, interface=way.interface if way else "" if unknown else end.interface)

    return replace(link, ab=routed(*ends[0]), ba=routed(*ends[1]), is_member=is_member)


def with_bundles(links: Sequence[DraftLink]) -> list[DraftLink]:
    """Makes one link of a bundle's members, and of the bundle's own row if it has one."""
    groups: list[list[DraftLink]] = []
    between: dict[frozenset[str], list[list[DraftLink]]] = defaultdict(list)
    for link in links:
        parallel = between[frozenset((link.a, link.b))]
        if group := next((each for each in parallel if _belongs(link, each)), None):
            group.append(link.seen_from(group[0].a))
        else:
            parallel.append([link])
            groups.append(parallel[-1])
    return [_bundle(rows) if any(row.is_member for row in rows) else rows[0] for rows in groups]


def _belongs(link: DraftLink, rows: Sequence[DraftLink]) -> bool:
    link, first = link.seen_from(rows[0].a), rows[0]
    return (link.is_member or all(row.is_member for row in rows)) and (
        same_port(link.ab.interface, first.ab.interface)
        or same_port(link.ba.interface, first.ba.interface)
    )


def _bundle(rows: list[DraftLink]) -> DraftLink:
    """A member that is out of service adds no capacity, unless all are."""
    rows = sorted(rows, key=lambda row: row.is_member)
    members = [row for row in rows if row.is_member]
    running = [row for row in members if not row.drained] or members
    speeds = tuple(speed for row in running for speed in row.members or [row.ab.capacity_bps or 0])
    speeds = speeds if all(speeds) else ()
    capacity = sum(speeds) or (None if rows[0].is_member else rows[0].ab.capacity_bps)

    def end(ways: list[Direction]) -> Direction:
        metric = next(filter(None, (way.metric for way in ways)), None)
        interface, address = _first(w.interface for w in ways), _first(w.address for w in ways)
        return Direction(capacity, metric, ways[0].line, interface, address)

    return replace(
        rows[0],
        ab=end([row.ab for row in rows]),
        ba=end([row.ba for row in rows]),
        delay_ms=max((row.delay_ms for row in rows if row.delay_ms is not None), default=None),
        subnet=_first(row.subnet for row in rows),
        drained=(rows[0].drained and not rows[0].is_member) or running[0].drained,
        description=" ".join(dict.fromkeys(filter(None, (row.description for row in rows)))),
        members=speeds,
        srlg=tuple(dict.fromkeys(group for row in rows for group in row.srlg)),
        is_member=False,
    )


def _first(texts: Iterable[str]) -> str:
    return next(filter(None, texts), "")
