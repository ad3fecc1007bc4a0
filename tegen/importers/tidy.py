"""The rules that hold for every format: what is filled in, dropped or refused."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from tegen.importers.draft import DraftDemand, DraftLink, DraftMatrix, DraftNetwork
from tegen.importers.source import Source
from tegen.model.errors import InputError
from tegen.model.limits import MAX_LINKS, MAX_ROUTERS


def tidy_network(draft: DraftNetwork, source: Source, capacity_bps: int | None) -> DraftNetwork:
    """Drops self-loops and false coordinates, and gives every link a capacity."""
    draft = _without_self_loops(draft)
    _check_size(draft, source)
    if not draft.links:
        fix = "import a network of at least two linked routers"
        raise InputError(source.problem(None, "has no links", fix))
    return _with_capacities(_without_false_coordinates(draft), source, capacity_bps)


def tidy_matrix(draft: DraftMatrix, source: Source, names: Mapping[str, str]) -> DraftMatrix:
    """Leaves one demand for each time and pair of distinct routers. `names` holds their keys."""
    unknown: dict[str, int | None] = {}
    rates: dict[tuple[str, str, str], Decimal] = {}
    own = 0
    for demand in draft.demands:
        pair = demand.source, demand.target
        for key in pair:
            if key not in names:
                unknown.setdefault(key, demand.line)
        if demand.source == demand.target:
            own += 1
        else:
            sample = (*pair, demand.time)
            rates[sample] = rates.get(sample, Decimal(0)) + demand.rate_bps
    if unknown:
        fix = "check that this matrix belongs to this network"
        raise InputError(
            source.problem(line, f"the network has no node {key!r}", fix)
            for key, line in unknown.items()
        )
    notes = list(draft.notes)
    if own:
        notes.append(f"demands from a router to itself dropped: {own}")
    if repeated := len(draft.demands) - own - len(rates):
        notes.append(f"demands added to an earlier one for the same pair: {repeated}")
    demands = tuple(DraftDemand(a, b, rate, time=time) for (a, b, time), rate in rates.items())
    return DraftMatrix(
        demands, tuple(f"{source.path.name}: {note}" for note in notes), draft.remark
    )


def _check_size(draft: DraftNetwork, source: Source) -> None:
    sizes = ("routers", len(draft.routers), MAX_ROUTERS), ("links", len(draft.links), MAX_LINKS)
    for what, count, limit in sizes:
        if count > limit:
            message = f"has {count:,} {what}, and the limit is {limit:,}"
            raise InputError(source.problem(None, message, "import the backbone alone"))


def _without_self_loops(draft: DraftNetwork) -> DraftNetwork:
    links = tuple(link for link in draft.links if link.a != link.b)
    if len(links) == len(draft.links):
        return draft
    note = f"links from a router to itself dropped: {len(draft.links) - len(links)}"
    return replace(draft, links=links, notes=(*draft.notes, note))


def _without_false_coordinates(draft: DraftNetwork) -> DraftNetwork:
    """Drops all positions if one is off the globe, as they are then not geographic."""
    if all(
        abs(router.latitude or 0) <= 90 and abs(router.longitude or 0) <= 180
        for router in draft.routers
    ):
        return draft
    routers = tuple(replace(router, latitude=None, longitude=None) for router in draft.routers)
    note = "coordinates dropped: they are not longitudes and latitudes"
    return replace(draft, routers=routers, notes=(*draft.notes, note))


def _with_capacities(draft: DraftNetwork, source: Source, capacity_bps: int | None) -> DraftNetwork:
    lacking = [link for link in draft.links if None in (link.ab.capacity_bps, link.ba.capacity_bps)]
    if not lacking:
        return draft
    if capacity_bps is None:
        if draft.live:
            note = f"to fill in, or to give with --capacity: the capacity of {len(lacking)} links"
            return replace(draft, notes=(*draft.notes, note))
        first = lacking[0].ab if lacking[0].ab.capacity_bps is None else lacking[0].ba
        message = f"links with no capacity: {len(lacking)}, the first of them here"
        raise InputError(source.problem(first.line, message, "give them one, as in --capacity 10G"))

    def filled(link: DraftLink) -> DraftLink:
        """A bundle whose members are known has the speed on each."""
        if link.ab.capacity_bps and link.ba.capacity_bps:
            return link
        members = (capacity_bps,) * len(link.ab.members)
        bps = sum(members) or capacity_bps
        ab, ba = (replace(w, capacity_bps=w.capacity_bps or bps) for w in (link.ab, link.ba))
        return replace(link, ab=ab, ba=ba, members=members, nominal=False)

    links = tuple(map(filled, draft.links))
    note = f"links that had no capacity and take --capacity: {len(lacking)} of {len(links)}"
    return replace(draft, links=links, notes=(*draft.notes, note))
