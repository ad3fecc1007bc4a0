"""How much of each demand keeps its route."""

from collections.abc import Callable, Iterator, Mapping
from math import prod

from tegen.change.shortest_paths import ShortestPaths
from tegen.model.flowhash import FlowHash, overlaps
from tegen.model.plan import Plan
from tegen.planning.shortcuts import UntunnelledRoutes
from tegen.review.sides import Sides

Pair = tuple[str, str]
Paths = dict[Pair, dict[tuple[str, ...], float]]
# Towards one target: by router, nearest first, its next hops as {arc name: neighbour}.
NamedHops = dict[str, dict[str, str]]

BY_PATH = "the part of each demand that cannot stay on the same sequence of links"
BY_HOP = (
    "traffic that leaves some router by another link, following each hash bucket from its old "
    "topology to its new; an ECMP split that changes is taken to move as few flows as it can"
)


def definition(sides: Sides) -> str:
    return BY_HOP if sides.old.strata and sides.new.strata else BY_PATH


def kept_fractions(sides: Sides) -> dict[Pair, float]:
    """Returns the fraction that keeps its route, for each demand that the old plan routes."""
    old, new = sides.old, sides.new
    same = {arc: arc for arc in new.network.arc_by_id}
    pairs = [pair for pair, rate in new.traffic.demands.items() if rate]
    if old.strata:
        pairs = [pair for pair in pairs if all(end in old.network.router_by_name for end in pair)]
        before = _Topologies(old, sides.arc_names)
        if new.strata:
            return _kept_by_hop(before, _Topologies(new, same), pairs)
        return _kept_on_paths(_paths(new), before, pairs)
    paths = _paths(old, sides.path)
    pairs = [pair for pair in pairs if pair in paths]
    if new.strata:
        return _kept_on_paths(paths, _Topologies(new, same), pairs)
    after = _paths(new)
    return {pair: _common(paths[pair], after.get(pair, {})) for pair in pairs}


def _common(old: dict[tuple[str, ...], float], new: dict[tuple[str, ...], float]) -> float:
    return sum(old.values() if old == new else (min(x, new.get(p, 0.0)) for p, x in old.items()))


class _Topologies:
    """A plan's topologies, with its arcs under the `names` that both plans share."""

    def __init__(self, plan: Plan, names: Mapping[str, str]) -> None:
        self.hash = FlowHash.of(plan.settings)
        self.shares = [stratum.share for stratum in plan.strata]
        self.metrics = [{names[a]: m for a, m in each.metrics.items()} for each in plan.strata]
        self._names = names
        self._routes = [ShortestPaths(plan.network, stratum.metrics) for stratum in plan.strata]

    def towards(self, target: str, stratum: int) -> NamedHops:
        table = self._routes[stratum].next_hops(target).items()
        return {router: {self._names[arc.id]: arc.target for arc in arcs} for router, arcs in table}


def _paths(plan: Plan, named: Callable[[tuple[str, ...]], tuple[str, ...]] = tuple) -> Paths:
    paths: Paths = {}
    routes = [((lsp.source, lsp.target), lsp.share, lsp.arcs) for lsp in plan.lsps]
    if loose := sorted(plan.network.untunnelled):
        igp = UntunnelledRoutes(plan.network, plan.lsps)
        routes += ((pair, each.share, each.arcs) for pair in loose for each in igp.of(*pair))
    for pair, share, arcs in routes:
        shares = paths.setdefault(pair, {})
        path = named(arcs)
        shares[path] = shares.get(path, 0.0) + share
    return paths


def _by_target(pairs: list[Pair]) -> dict[str, list[str]]:
    sources: dict[str, list[str]] = {}
    for source, target in pairs:
        sources.setdefault(target, []).append(source)
    return sources


def _kept_on_paths(paths: Paths, topologies: _Topologies, pairs: list[Pair]) -> dict[Pair, float]:
    kept = {}
    for target, sources in _by_target(pairs).items():
        tables = [(part, topologies.towards(target, i)) for i, part in enumerate(topologies.shares)]
        for source in sources:
            kept[source, target] = sum(
                min(share, sum(part * prod(_splits(table, source, path)) for part, table in tables))
                for path, share in paths.get((source, target), {}).items()
            )
    return kept


def _splits(table: NamedHops, router: str, path: tuple[str, ...]) -> Iterator[float]:
    for arc in path:
        if arc not in table[router]:
            yield 0.0
            return
        yield 1 / len(table[router])
        router = table[router][arc]


def _kept_by_hop(old: _Topologies, new: _Topologies, pairs: list[Pair]) -> dict[Pair, float]:
    overlaps = hash_overlaps(old.hash, new.hash)
    changed = {(i, j) for i, j in overlaps if old.metrics[i] != new.metrics[j]}
    kept = dict.fromkeys(pairs, 0.0)
    for target, sources in _by_target(pairs).items():
        before = {i: old.towards(target, i) for i in dict(changed)}
        after = {j: new.towards(target, j) for j in {j for _, j in changed}}
        for (i, j), share in overlaps.items():
            stays = _unmoved_fractions(before[i], after[j], target) if (i, j) in changed else {}
            for source in sources:
                kept[source, target] += share * stays.get(source, 1.0)
    return kept


def _unmoved_fractions(old: NamedHops, new: NamedHops, target: str) -> dict[str, float]:
    """Returns the fraction of each router's traffic that reaches `target` by the same links."""
    stays = {target: 1.0}
    for router, hops in new.items():
        if router != target:
            earlier = old.get(router, {})
            common = sum(stays[far] for arc, far in hops.items() if arc in earlier)
            stays[router] = common / max(len(hops), len(earlier), 1)
    return stays


def hash_overlaps(old: FlowHash, new: FlowHash) -> dict[tuple[int, int], float]:
    """Returns the fraction of evenly spread addresses in each (old stratum, new stratum)."""
    return {(was, now): share for (was, now), share in overlaps((old, new)).items()}
