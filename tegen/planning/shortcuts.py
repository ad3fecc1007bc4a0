"""Where the traffic of pairs without a tunnel goes, among head ends that have some.

A head end uses its tunnels for the routers behind their tails too. So such traffic enters other
pairs' tunnels, and which ones follows from the IGP alone, whatever paths those tunnels take.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from tegen.model.foreign import ForeignLoad
from tegen.model.network import Network
from tegen.model.plan import Lsp, by_pair
from tegen.model.traffic import Traffic
from tegen.planning.igp import Igp, Pair

Leg = Pair | str  # a pair's tunnels, or the id of an arc that is crossed outside any

_MOST_ROUTES = 4096  # of one pair, since ties can multiply without bound


class Shortcuts:
    """Each router uses its tunnels to the last tail on a shortest path, or else the first link."""

    def __init__(self, igp: Igp, tunnels: Container[Pair]) -> None:
        self._igp, self._tunnels = igp, tunnels

    def legs(self, pair: Pair) -> dict[Leg, float]:
        """Returns the share of a pair's traffic on each leg."""
        return self._igp.spread(pair, self.ways_on)

    def is_tied(self, pair: Pair) -> bool:
        """Whether a router has tunnels among several equal ways. Platforms differ there."""
        tunnels = (leg for leg in self.legs(pair) if isinstance(leg, tuple))
        return any(len(self.ways_on(head_end, pair[1])) > 1 for head_end, _ in tunnels)

    def ways_on(self, router: str, target: str) -> list[tuple[str, Leg]]:
        """Lists the routers that next look the traffic up, each with the leg that leads there."""

        @cache
        def last_tails(start: str) -> frozenset[str]:
            """Returns the last tail on each shortest path from `start`, or "" where it has none."""
            own = start if (router, start) in self._tunnels else ""
            hops = self._igp.next_hops(start, target)
            later = {tail for arc in hops for tail in last_tails(arc.target)}
            return frozenset(tail or own for tail in later or {""})

        hops = self._igp.next_hops(router, target)
        tails = sorted({tail for arc in hops for tail in last_tails(arc.target)} - {""})
        links = [(arc.target, arc.id) for arc in hops if "" in last_tails(arc.target)]
        return [*links, *((tail, (router, tail)) for tail in tails)]


def shortcuts_of(network: Network, igp: Igp | None = None) -> Shortcuts:
    """Follows traffic through the network's mesh, on its own IGP unless given another."""
    return Shortcuts(igp or Igp(network), _Mesh(network))


class _Mesh:
    def __init__(self, network: Network) -> None:
        self._edges = {router.name for router in network.edge_routers}
        self._untunnelled = network.untunnelled

    def __contains__(self, pair: object) -> bool:
        return (
            isinstance(pair, tuple)
            and self._edges.issuperset(pair)
            and pair not in self._untunnelled
        )


def untunnelled_demands(network: Network, traffic: Traffic) -> dict[Pair, float]:
    pairs = sorted(network.untunnelled)
    return {pair: rate for pair in pairs if (rate := traffic.demands.get(pair))}


def as_tunnelled(
    network: Network, traffic: Traffic, igp: Igp | None = None
) -> tuple[Traffic, tuple[ForeignLoad, ...]]:
    """Returns what each pair's tunnels carry, and what crosses a link outside any."""
    if not (loose := untunnelled_demands(network, traffic)):
        return traffic, ()
    igp, outside = igp or Igp(network), defaultdict[str, float](float)
    shortcuts = shortcuts_of(network, igp)
    demands = {pair: rate for pair, rate in traffic.demands.items() if pair not in loose}
    for pair, rate in loose.items():
        for leg, share in shortcuts.legs(pair).items():
            if isinstance(leg, str):
                outside[leg] += rate * share
            else:
                demands[leg] = demands.get(leg, 0.0) + rate * share
    arcs = (arc for arc in igp.network.arcs if arc.id in outside)
    hops = tuple(ForeignLoad(a.source, a.target, (a.id,), outside[a.id]) for a in arcs)
    return replace(traffic, demands=demands), hops


class Route(NamedTuple):
    share: float
    arcs: tuple[str, ...]
    lsps: tuple[str, ...]  # the names of those that it enters


class UntunnelledRoutes:
    """The paths that a plan gives its pairs without tunnels."""

    def __init__(self, network: Network, lsps: Iterable[Lsp]) -> None:
        self._shortcuts, self._lsps = shortcuts_of(network), by_pair(lsps)

    def of(self, source: str, target: str) -> list[Route]:
        return list(islice(self._routes(source, target), _MOST_ROUTES))

    def _routes(self, router: str, target: str) -> Iterator[Route]:
        if router == target:
            yield Route(1.0, (), ())
            return
        ways = self._shortcuts.ways_on(router, target)
        for far, leg in ways:
            if isinstance(leg, str):
                firsts = [Route(1.0, (leg,), ())]
            else:
                firsts = [Route(lsp.share, lsp.arcs, (lsp.name,)) for lsp in self._lsps[leg]]
            for rest in self._routes(far, target):
                for share, arcs, lsps in firsts:
                    yield Route(share * rest.share / len(ways), arcs + rest.arcs, lsps + rest.lsps)
