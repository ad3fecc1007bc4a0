"""Tells a link's two directions from two parallel links."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from ipaddress import IPv4Interface
from operator import eq

from tegen.importers.circuits.rows import Circuit
from tegen.importers.draft import Direction
from tegen.importers.ports import same_port
from tegen.importers.source import Source
from tegen.importers.tree import read_each
from tegen.model.bad_value import shown
from tegen.model.errors import InputError
from tegen.model.limits import MAX_PARALLEL_ROWS


def join_directions(circuits: Sequence[Circuit], source: Source, directed: bool) -> list[Circuit]:
    """Returns a circuit for each link, in the order of their first rows.

    A table that lists every link both ways is a list of directions. If it has one pair of routers
    that could be chance, unless its header is `directed`.
    """
    between = defaultdict(list)
    for circuit in circuits:
        between[frozenset((circuit.a, circuit.b))].append(circuit)
    ways = Counter((circuit.a, circuit.b) for circuit in circuits)
    both_ways = all(ways[b, a] == count for (a, b), count in ways.items())
    both_ways = both_ways and (directed or len(between) > 1)
    groups = read_each(between.values(), lambda rows: _join(rows, source, both_ways))
    return sorted((link for group in groups for link in group), key=lambda link: link.line)


def _join(rows: list[Circuit], source: Source, both_ways: bool) -> list[Circuit]:
    if len(rows) > MAX_PARALLEL_ROWS:
        message = f"{len(rows):,} rows join these two routers, and the limit is {MAX_PARALLEL_ROWS}"
        raise InputError(source.problem(rows[0].line, message, "list each link once"))
    out, back = (
        sorted((row for row in rows if (row.a == rows[0].a) == way), key=_values)
        for way in (True, False)
    )
    # Nothing but their order would say which ports of parallel links face each other.
    can_pair = both_ways and back and (len(out) == 1 or not any(map(_identifiers, rows)))
    if can_pair and all(_same_link(one, other) is None for one in out for other in back):
        return [_merged(one, other, source) for one, other in zip(out, back, strict=True)]
    links: list[Circuit] = []
    joined: set[int] = set()
    for row in rows:
        index = next((i for i, link in enumerate(links) if _same_link(link, row)), None)
        if index is None:
            links.append(row)
        elif links[index].a == row.a or index in joined:
            message = f"repeats the port, address or circuit id of line {links[index].line}"
            fix = "list each link once, or once in each direction; a bundle is one link"
            raise InputError(source.problem(row.line, message, fix))
        else:
            links[index] = _merged(links[index], row, source)
            joined.add(index)
    single = [link for index, link in enumerate(links) if index not in joined]
    for index, row in enumerate(single):
        for link in single[:index]:
            if link.a != row.a and _same_link(link, row) is None:
                message = (
                    f"{shown(row.a)} to {shown(row.b)} could be the way back of line {link.line},"
                    " or a parallel link"
                )
                fix = (
                    "add a circuit id column, equal for a link's two directions; "
                    "or list each link once, and parallel links with the same router first"
                )
                raise InputError(source.problem(row.line, message, fix))
    return links


def _values(row: Circuit) -> tuple[int, int]:
    return row.ab.capacity_bps or 0, row.ab.metric or 0


def _identifiers(circuit: Circuit) -> dict[tuple[str, str], str]:
    """Returns the ports and the subnet, which no other link can have."""
    identifiers = {("", "subnet"): circuit.subnet}
    for router, end in ((circuit.a, circuit.ab), (circuit.b, circuit.ba)):
        identifiers[router, "interface"] = end.interface
        if end.address:
            identifiers["", "subnet"] = str(IPv4Interface(end.address).network)
    if any(circuit.lags):
        del identifiers["", "subnet"]  # which the bundle's members share
    return {key: mark for key, mark in identifiers.items() if mark}


def _same_link(one: Circuit, other: Circuit) -> bool | None:
    """Compares ports and subnets, or else circuit ids. Returns None if the rows have neither."""
    first, second = _identifiers(one), _identifiers(other)
    if common := first.keys() & second.keys():
        return any(
            same_port(first[key], second[key]) if key[0] else first[key] == second[key]
            for key in common
        )
    return one.name.casefold() == other.name.casefold() if one.name and other.name else None


def _merged(link: Circuit, back: Circuit, source: Source) -> Circuit:
    def agreed(one: str, other: str, same: Callable[[str, str], bool] = eq) -> str:
        if one and other and not same(one, other):
            message = f"has {shown(other)} where line {link.line}, the same link, has {shown(one)}"
            raise InputError(source.problem(back.line, message, "correct one of the two"))
        return max(one, other, key=len)  # of two spellings, the full one

    def end(own: Direction, other: Direction) -> Direction:
        return replace(
            own,
            capacity_bps=own.capacity_bps or other.capacity_bps,
            metric=own.metric or other.metric,
            interface=agreed(own.interface, other.interface, same_port),
            address=agreed(own.address, other.address),
        )

    delays = [row.delay_ms for row in (link, back) if row.delay_ms is not None]
    return replace(
        link,
        ab=end(link.ab, back.ba),
        ba=end(back.ab, link.ba),
        delay_ms=(delays[0] + delays[-1]) / 2 if delays else None,
        subnet=agreed(link.subnet, back.subnet),
        drained=link.drained or back.drained,
        members=link.members if link.members == back.members or not back.ab.capacity_bps else (),
        srlg=tuple(dict.fromkeys(link.srlg + back.srlg)),
        lags=(link.lags[0] or back.lags[1], link.lags[1] or back.lags[0]),
    )
