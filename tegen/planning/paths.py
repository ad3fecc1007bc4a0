"""The LSPs or equal-cost paths that cross a link or a router, or that join two routers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import fsum

from tegen.model.errors import InputError, Problem
from tegen.model.link_names import named_arcs, named_router
from tegen.model.network import Arc, Network
from tegen.model.paths import CircuitLoad, PairRoutes, Paths, Route
from tegen.model.plan import Lsp, Plan
from tegen.model.traffic import Traffic
from tegen.model.what_if import WhatIf
from tegen.planning.shortcuts import UntunnelledRoutes

Pair = tuple[str, str]
Marks = frozenset[frozenset[str]]  # a path must take one arc of each set
Hops = tuple[Arc, ...]

_MOST_PATHS = 16  # of one pair in one stratum, since ties can multiply without bound


def find_paths(
    plan: Plan, traffic: WhatIf, link: str | None, between: Sequence[str], through: str | None
) -> Paths:
    """Lists the paths that meet every condition given."""
    if link is None and through is None and not between:
        fix = "give --link LINK, --between A B or --through ROUTER"
        raise InputError(Problem("no paths are asked for", fix))
    network, demands = plan.network, plan.traffic.demands
    arcs = [] if link is None else named_arcs(network, link)
    pairs = _both_ways(network, between) if between else _pairs(plan)
    crossed = [arcs] if arcs else []
    if through is not None:
        router = named_router(network, through, "--through")
        crossed.append(network.arcs_from[router])
        pairs = [pair for pair in pairs if router not in pair]
    marks = frozenset(frozenset(arc.id for arc in each) for each in crossed)
    shares: dict[Pair, float] = defaultdict(float)
    routes: dict[Pair, list[Route]] = defaultdict(list)
    for pair, share, found in _routes(plan, pairs, marks):
        shares[pair] += share
        routes[pair] += found
    rows = [PairRoutes(*p, demands.get(p, 0.0), shares[p], tuple(routes[p])) for p in routes]
    loads = (
        CircuitLoad(a.id, a.link.description, a.near.interface, a.capacity_bps, plan.loads[a.id])
        for a in arcs
    )
    rows.sort(key=lambda row: (-round(row.rate_bps * row.share), row.source, row.target))
    return Paths(network.name, traffic, plan.worst_matrix, tuple(loads), tuple(rows))


def _both_ways(network: Network, names: Sequence[str]) -> list[Pair]:
    ends = [] if isinstance(names, str) else [named_router(network, n, "--between") for n in names]
    if len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(Problem("needs two different routers", "name both", key="--between"))
    if transit := [name for name in ends if not network.router_by_name[name].edge]:
        message = f"{transit[0]} is a transit router, so no traffic starts or ends there"
        fix = f"use --through {transit[0]}, or --link {ends[0]}~{ends[1]} for a link between them"
        raise InputError(Problem(message, fix, key="--between"))
    return [(ends[0], ends[1]), (ends[1], ends[0])]


def _pairs(plan: Plan) -> list[Pair]:
    """Lists the pairs that have an LSP or traffic."""
    busy = (pair for pair, rate in plan.traffic.demands.items() if rate)
    return list(dict.fromkeys([*((lsp.source, lsp.target) for lsp in plan.lsps), *busy]))


def _routes(
    plan: Plan, pairs: list[Pair], marks: Marks
) -> Iterator[tuple[Pair, float, list[Route]]]:
    """Yields a pair's share and paths, for each of its LSPs or strata that has any to show."""
    network, demands, wanted = plan.network, plan.traffic.demands, set(pairs)
    for lsp in plan.lsps:
        pair = lsp.source, lsp.target
        if pair in wanted and not any(mark.isdisjoint(lsp.arcs) for mark in marks):
            hops = tuple(network.arc_by_id[arc] for arc in lsp.arcs)
            yield pair, lsp.share, [_route(lsp.name, lsp.share, demands.get(pair, 0.0), hops, lsp)]
    wanted -= {(lsp.source, lsp.target) for lsp in plan.lsps}
    if loose := [pair for pair in pairs if pair in network.untunnelled]:
        yield from _untunnelled(plan, loose, marks)
        wanted -= network.untunnelled
    topologies = {f"topology {n}": (s.share, s.metrics) for n, s in enumerate(plan.strata, 1)}
    igp = {"IGP": (1.0, {arc.id: arc.igp_cost for arc in network.arcs})}
    for name, (share, metrics) in (topologies or igp).items() if wanted else ():
        ecmp = _Ecmp(network, metrics)
        for pair in filter(wanted.__contains__, pairs):
            if crossing := ecmp.share(*pair, marks):
                paths, rate = islice(ecmp.paths(*pair, marks), _MOST_PATHS), demands.get(pair, 0.0)
                yield pair, share * crossing, [_route(name, share * p, rate, h) for p, h in paths]


def _untunnelled(
    plan: Plan, pairs: list[Pair], marks: Marks
) -> Iterator[tuple[Pair, float, list[Route]]]:
    routes = UntunnelledRoutes(plan.network, plan.lsps)
    for pair in pairs:
        rate = plan.traffic.demands.get(pair, 0.0)
        found = [
            _route(
                f"IGP, in {' and '.join(lsps)}" if lsps else "IGP",
                share,
                rate,
                tuple(map(plan.network.arc_by_id.__getitem__, arcs)),
            )
            for share, arcs, lsps in routes.of(*pair)
            if not any(mark.isdisjoint(arcs) for mark in marks)
        ]
        if found:
            yield pair, fsum(route.share for route in found), found[:_MOST_PATHS]


def _route(name: str, share: float, rate: float, hops: Hops, lsp: Lsp | None = None) -> Route:
    delays = [arc.link.delay_ms for arc in hops if arc.link.delay_ms is not None]
    return Route(
        name,
        share,
        share * rate,
        round(fsum(delays), 6) if len(delays) == len(hops) else None,
        (hops[0].source, *(arc.target for arc in hops)),
        tuple(arc.id for arc in hops),
        tuple(arc.link.description for arc in hops),
        lsp.bandwidth_bps if lsp else None,
        lsp.secondary if lsp else (),
    )


class _Ecmp:
    """One topology's shortest paths, over which each hop splits evenly."""

    def __init__(self, network: Network, metrics: Mapping[str, int]) -> None:
        from tegen.engine import ShortestRouting
        from tegen.planning.arrays import Indexed

        indexed = Indexed(network, Traffic({}), list(network.arcs))
        lengths = indexed.array(metrics[arc.id] for arc in network.arcs)
        self._distances = ShortestRouting(indexed.instance, lengths, ecmp=True).distances.tolist()
        self._network, self._metrics, self._index = network, metrics, indexed.index
        self._shares: dict[tuple[str, str, Marks], float] = {}

    def share(self, router: str, target: str, marks: Marks) -> float:
        """Returns how much of the traffic from here to `target` crosses the marks."""
        if router == target:
            return float(not marks)
        if (router, target, marks) not in self._shares:
            hops = self._next_hops(router, target, marks)
            total = fsum([self.share(arc.target, target, left) for arc, left in hops])
            self._shares[router, target, marks] = total / max(1, len(hops))
        return self._shares[router, target, marks]

    def paths(self, router: str, target: str, marks: Marks) -> Iterator[tuple[float, Hops]]:
        if router == target:
            yield 1.0, ()
        for arc, left in (hops := self._next_hops(router, target, marks)):
            if self.share(arc.target, target, left):
                for share, rest in self.paths(arc.target, target, left):
                    yield share / len(hops), (arc, *rest)

    def _next_hops(self, router: str, target: str, marks: Marks) -> list[tuple[Arc, Marks]]:
        """Returns each with the marks that are still to cross after it."""
        distance, index = self._distances[self._index[target]], self._index
        here = distance[index[router]]
        return [
            (arc, frozenset(mark for mark in marks if arc.id not in mark))
            for arc in self._network.arcs_from[router]
            if here > distance[index[arc.target]] == here - self._metrics[arc.id]
        ]
