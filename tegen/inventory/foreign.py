"""Resolves the names in `foreign`, and refuses load that the network as declared cannot hold."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from tegen.inventory.pairs import named_link, walk
from tegen.inventory.schema import Document, ForeignEntry
from tegen.model.bad_value import shown
from tegen.model.errors import suggest
from tegen.model.foreign import ForeignLoad
from tegen.model.network import Arc, Network
from tegen.model.rates import format_rate
from tegen.model.settings import Settings
from tegen.model.traffic import Traffic
from tegen.model.wording import listed
from tegen.reading.findings import Place


def with_foreign(
    network: Network,
    document: Document,
    settings: Settings,
    matrices: Iterable[Traffic],
    root: Place,
) -> Network:
    placed = [
        (each, place)
        for entry, place in root["foreign"].each(document.foreign)
        if not place.incomplete
        for each in _loads(entry, network, place)
    ]
    network = replace(network, foreign=tuple(sorted((each for each, _ in placed), key=repr)))
    demands, refused = [matrix.demands for matrix in matrices], []
    for each, place in placed:
        pair = each.source, each.target
        if (
            place not in refused
            and settings.by_paths
            and (fault := _overbooked(each, network, settings))
        ):
            place["reserved"].error(*fault)
            refused.append(place)
        if each.load_bps and pair in network.untunnelled and any(x.get(pair) for x in demands):
            place.warn(
                f"counts on top of the traffic from {pair[0]} to {pair[1]} in the matrix; if it is "
                "the same traffic, leave it out there"
            )
    return network


def _loads(entry: ForeignEntry, network: Network, place: Place) -> Iterator[ForeignLoad]:
    if entry.load is None and not entry.reserved:
        place.missing("add load or reserved, such as 5G", "has no rate")
    paths = _paths(entry, network, place)
    if drained := [
        *(arc.link.id for path in paths[:1] for arc in path if arc.link.drained),
        *(arc.source for path in paths[:1] for arc in path[1:] if arc.overloaded),
    ]:
        message = (
            f"crosses {listed(drained)}, which is drained, and tegen moves only its own traffic"
        )
        place.error(message, "move this load yourself, and write the path that it then takes")
    load = float(entry.reserved if entry.load is None else entry.load)
    for path in paths:
        arcs = tuple(arc.id for arc in path)
        yield ForeignLoad(path[0].source, path[-1].target, arcs, load, entry.reserved, entry.name)


def _paths(entry: ForeignEntry, network: Network, place: Place) -> list[list[Arc]]:
    """Lists the path of each direction, or none after an error."""
    if entry.link:
        if entry.a or entry.b or entry.path or entry.one_way:
            fix = "give either link, as 'a>b' for one direction, or a, b and path"
            place["link"].error("cannot be combined with a, b, path or one_way", fix)
        return [[arc] for arc in named_link(entry.link, "link", network, place["link"])]
    if not (entry.a and entry.b):
        place.missing("add link, or a and b", "does not say where it is")
        return []
    ends = (entry.a, place["a"]), (entry.b, place["b"])
    if unknown := [(name, at) for name, at in ends if name not in network.router_by_name]:
        for name, at in unknown:
            at.error(f"{shown(name)} is not a router", suggest(name, network.router_by_name))
        return []
    if entry.a == entry.b:
        place.error(f"has {entry.a} at both ends", "name two routers")
        return []
    steps = walk(entry.path, entry.a, entry.b, network, place["path"])
    for step in (step for step in steps if len(step) > 1):
        message = f"{step[0].source} has {len(step)} links to {step[0].target}"
        place["path"].error(message, f"name one of {listed([arc.link.id for arc in step])}")
    there = [step[0] for step in steps]
    back = [network.arc_by_id[arc.link.label(arc.target, ">", arc.source)] for arc in there[::-1]]
    return [path for path in (there, [] if entry.one_way else back) if path]


def _overbooked(each: ForeignLoad, network: Network, settings: Settings) -> tuple[str, str] | None:
    """The build sets what a link admits, and too little would preempt the operator's tunnels."""
    for arc in each.arcs if each.reserved_bps else ():
        booked = network.foreign_reservations[arc]
        admitted = network.arc_by_id[arc].capacity_bps * settings.reservable_percent // 100
        if booked >= admitted:
            message = (
                f"{arc} admits {format_rate(admitted)}, and {format_rate(booked)} is reserved there"
            )
            raising = ", or raise te.reservable" * (settings.reservable < 1)
            return f"{message}, which leaves tegen's LSPs nothing", f"check the figures{raising}"
    return None
