"""The adjacencies that two routers report of each other, joined into links."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from ipaddress import IPv4Network
from itertools import product

from tegen.importers.isis.database import Adjacency, System


@dataclass
class Pair:
    """A link's two directions. `guessed` holds if only the order of their metrics joined them."""

    ab: Adjacency
    ba: Adjacency
    subnet: IPv4Network | None = None
    guessed: bool = False
    unnumbered: bool = False

    @property
    def addressed(self) -> bool:
        return any(end.local or end.remote for end in (self.ab, self.ba))


def pair_up(
    a: System,
    b: System,
    out: list[Adjacency],
    back: list[Adjacency],
    shared: Sequence[IPv4Network],
) -> list[Pair]:
    """Removes what it pairs from `out` and `back`. Only `a` and `b` advertise `shared`."""

    def same_subnet(ab: Adjacency, ba: Adjacency) -> bool:
        return any(ab.local and ba.local and ab.local in s and ba.local in s for s in shared)

    pairs = _extract_pairs(out, back, _same_link) + _extract_pairs(out, back, same_subnet)
    for pair in pairs:
        pair.subnet = _subnet_of(pair, a, b)
    used = {pair.subnet for pair in pairs}
    free = [subnet for subnet in shared if subnet not in used]
    pairs += _by_prefix_metric(a, b, out, back, free)
    guessed = max(len(out), len(back)) > 1 and any(
        len({(end.metric, end.capacity_bps) for end in ends}) > 1 for ends in (out, back)
    )
    for ends in (out, back):
        ends.sort(key=lambda end: end.metric)
    for pair in _extract_pairs(out, back, _compatible):
        pair.guessed, pair.subnet = guessed, _subnet_of(pair, a, b)
        pairs.append(pair)
    _assign_subnets(pairs, a, b, shared)
    spare = set(shared) - {pair.subnet for pair in pairs}
    for pair in pairs:
        pair.unnumbered = not (pair.addressed or pair.subnet or spare or pair.ab.circuit)
    return pairs


def _extract_pairs(
    out: list[Adjacency], back: list[Adjacency], fits: Callable[[Adjacency, Adjacency], bool]
) -> list[Pair]:
    pairs = []
    for ab in list(out):
        if ba := next((ba for ba in back if fits(ab, ba)), None):
            out.remove(ab)
            back.remove(ba)
            pairs.append(Pair(ab, ba))
    return pairs


def _same_link(ab: Adjacency, ba: Adjacency) -> bool:
    if ab.circuit or ba.circuit:
        return (ab.neighbour, ab.circuit) == (ba.neighbour, ba.circuit)
    return bool((ab.local and ab.local == ba.remote) or (ba.local and ba.local == ab.remote))


def _compatible(ab: Adjacency, ba: Adjacency) -> bool:
    """Whether two ends that addresses did not pair say too little to rule out one link."""
    return not (ab.circuit or ba.circuit or (ab.local and ba.remote) or (ab.remote and ba.local))


def _subnet_of(pair: Pair, a: System, b: System) -> IPv4Network | None:
    """Finds the longest prefix that either router advertises round the link's addresses."""
    known = [x for x in (pair.ab.local or pair.ba.remote, pair.ba.local or pair.ab.remote) if x]
    # A shorter prefix is more likely a summary than the link's own subnet.
    for length in range(31, 23, -1) if known else ():
        subnet = IPv4Network((known[0], length), strict=False)
        if known[-1] in subnet and (subnet in a.prefixes or subnet in b.prefixes):
            return subnet
    return None


def _by_prefix_metric(
    a: System, b: System, out: list[Adjacency], back: list[Adjacency], free: list[IPv4Network]
) -> list[Pair]:
    """Pairs ends whose metrics are those with which the routers advertise one subnet."""
    pairs = []
    for subnet in free:
        ends = product(_could_be_on(subnet, a, out), _could_be_on(subnet, b, back))
        if found := next((Pair(ab, ba) for ab, ba in ends if _compatible(ab, ba)), None):
            out.remove(found.ab)
            back.remove(found.ba)
            found.subnet = _subnet_of(found, a, b)
            pairs.append(found)
    return pairs


def _could_be_on(subnet: IPv4Network, system: System, ends: list[Adjacency]) -> list[Adjacency]:
    metric = system.prefixes[subnet]
    return [e for e in ends if e.metric == metric and (e.local is None or e.local in subnet)]


def _assign_subnets(pairs: list[Pair], a: System, b: System, shared: Sequence[IPv4Network]) -> None:
    """Gives subnets to links without addresses, where their metrics match one to one."""
    used = {pair.subnet for pair in pairs}
    subnets, bare = defaultdict(list), defaultdict(list)
    for subnet in shared:
        if subnet not in used:
            subnets[a.prefixes[subnet], b.prefixes[subnet]].append(subnet)
    for pair in pairs:
        if not pair.addressed:
            bare[pair.ab.metric, pair.ba.metric].append(pair)
    for metrics, alike in bare.items():
        if len(alike) == len(subnets[metrics]):
            for pair, subnet in zip(alike, subnets[metrics], strict=True):
                pair.subnet = subnet
