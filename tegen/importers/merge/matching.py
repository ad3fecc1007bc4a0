"""Finds the same router, or the same link, in two descriptions of a network.

Each function returns, for each index into `new` that it can match, the index into `old`. An entry
of `old` is a group: what one or more sources say about one thing.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from tegen.importers.draft import DraftLink, DraftRouter
from tegen.importers.hostnames import shortened, without_engine
from tegen.importers.ports import identities

T = TypeVar("T")
Keys = Callable[[T], Iterable[Hashable]]
Matches = dict[int, int]

_MAX_DOMAIN_LABELS = 6


def match_by(
    matches: Matches,
    old: Sequence[Sequence[T]],
    new: Sequence[T],
    keys: Keys[T],
    new_keys: Keys[T] | None = None,
) -> None:
    """Adds to `matches` the entries that share a key with each other, and with no third."""
    taken, holders = set(matches.values()), defaultdict(set)
    for index, group in enumerate(old):
        for key in () if index in taken else (key for each in group for key in keys(each)):
            holders[key].add(index)
    found = {
        index: {i for key in (new_keys or keys)(each) if key for i in holders.get(key, ())}
        for index, each in enumerate(new)
        if index not in matches
    }
    times = Counter(index for indexes in found.values() for index in indexes)
    matches |= {n: min(o) for n, o in found.items() if len(o) == 1 and times[min(o)] == 1}


def match_routers(old: Sequence[Sequence[DraftRouter]], new: Sequence[DraftRouter]) -> Matches:
    """Matches by name in any case, then by loopback or system id, then by name less a domain."""

    def name(router: DraftRouter, less: int = 0) -> list[str]:
        whole = without_engine(router.name_hint).casefold()
        return [whole, *shortened(whole)][less : less + 1]

    def addresses(router: DraftRouter) -> list[str]:
        return [router.loopback, router.net[-17:-3], router.name_hint.lower()]

    matches: Matches = {}
    match_by(matches, old, new, lambda router: [router.name_hint])
    match_by(matches, old, new, name)
    match_by(matches, old, new, addresses)
    for labels in range(1, _MAX_DOMAIN_LABELS + 1):
        match_by(matches, old, new, name, partial(name, less=labels))
        match_by(matches, old, new, partial(name, less=labels), name)
    return matches


def match_links(old: Sequence[Sequence[DraftLink]], new: Sequence[DraftLink]) -> Matches:
    """Matches links between one pair of routers, as far as something tells them apart."""
    matches: Matches = {}
    for keys in (subnet_keys, port_keys, lambda link: [link.description.casefold()]):
        match_by(matches, old, new, keys)
    for values in (_speeds, _metrics):
        olds, news = _left(matches, old, new)
        stated = (next(filter(None, map(values, old[i])), ()) for i in olds)
        if Counter(stated) == Counter(values(new[i]) for i in news):
            likely = dict(matches)
            match_by(likely, old, new, partial(_as_keys, values))
            matches |= {n: o for n, o in likely.items() if not differ(old[o], new[n])}
    olds, news = _left(matches, old, new)
    # Where one side's links are all alike, any pairing gives the same network.
    if len(olds) == len(news) and (_alike(old[i][0] for i in olds) or _alike(new[i] for i in news)):
        matches |= {n: o for n, o in zip(news, olds, strict=True) if not differ(old[o], new[n])}
    return matches


def differ(group: Sequence[DraftLink], link: DraftLink) -> bool:
    """Whether their subnets or their ports say that these are two links."""
    others = [each.seen_from(link.a) for each in group]
    ends = (pair for each in others for pair in ((each.ab, link.ab), (each.ba, link.ba)))
    return any(
        one.interface
        and two.interface
        and not identities(one.interface) & identities(two.interface)
        for one, two in ends
    ) or any(each.network and link.network and each.network != link.network for each in others)


def subnet_keys(link: DraftLink) -> list[str]:
    link = link.addressed()
    return [link.network, *(way.address.partition("/")[0] for way in (link.ab, link.ba))]


def port_keys(link: DraftLink) -> list[Hashable]:
    ends = ((link.a, link.ab), (link.b, link.ba))
    return [(at, key) for at, way in ends if way.interface for key in identities(way.interface)]


def _left(
    matches: Matches, old: Sequence[object], new: Sequence[object]
) -> tuple[list[int], list[int]]:
    return (
        sorted(set(range(len(old))) - set(matches.values())),
        sorted(set(range(len(new))) - set(matches)),
    )


def _as_keys(values: Callable[[DraftLink], Hashable], link: DraftLink) -> list[Hashable]:
    return [values(link)]


def _speeds(link: DraftLink) -> tuple[str, ...]:
    """Rounded, since a database may print few digits."""
    link = link.seen_from(min(link.a, link.b))
    return tuple(f"{way.capacity_bps:.3e}" for way in (link.ab, link.ba) if way.capacity_bps)


def _metrics(link: DraftLink) -> tuple[int, ...]:
    link = link.seen_from(min(link.a, link.b))
    return tuple(way.metric for way in (link.ab, link.ba) if way.metric)


def _alike(links: Iterable[DraftLink]) -> bool:
    turned = (link.seen_from(min(link.a, link.b)) for link in links)
    bare = {replace(k, ab=replace(k.ab, line=0), ba=replace(k.ba, line=0)) for k in turned}
    return len(bare) == 1
