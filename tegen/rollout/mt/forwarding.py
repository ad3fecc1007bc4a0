"""Bounds the loads while each router forwards as in one stage or as in the next."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, cached_property, reduce
from itertools import combinations

import numpy as np

from tegen.change.shortest_paths import Metrics
from tegen.model.flowhash import FlowHash
from tegen.model.plan import Stratum
from tegen.model.traffic import Traffic
from tegen.planning.hop_tables import Floats, HopTables
from tegen.planning.loads import Loads, strata_loads
from tegen.rollout.change import Change
from tegen.rollout.mt.stage import Stage, narrowest_support
from tegen.rollout.mt.steering import (
    Choices,
    Steering,
    joint_parts,
    settled_traffic,
    with_unhashed_ports,
)

_MOST_LINKS = 3  # that come or go, for each set of them to be routed by itself


def stage_loads(change: Change, stage: Stage) -> Loads:
    """Predicts the loads once all routers have reached the stage."""
    if not stage.classifiers:
        return change.base_loads
    settled, rest = settled_traffic(change, stage)
    loads = strata_loads(change.network, strata_of(stage) if settled.demands else (), settled)
    if not rest.demands:
        return loads
    others = Forwarding(change, stage, stage, rest, predicting=True).loads()
    return {arc: load + others[arc] for arc, load in loads.items()}


def strata_of(stage: Stage) -> list[Stratum]:
    """Returns the topologies in use, for a stage in which all classifiers have one hash."""
    shares = [stratum.share for stratum in next(iter(stage.classifiers.values())).strata]
    return list(map(Stratum, shares, map(stage.live, stage.carrying)))


class Forwarding:
    """The routing of `traffic` from `before` to `after`, which must not be able to loop.

    When `predicting`, it takes the likeliest of the things that a stage leaves open.
    """

    def __init__(
        self,
        change: Change,
        before: Stage,
        after: Stage,
        traffic: Traffic,
        *,
        predicting: bool = False,
    ) -> None:
        self._change, self._stages, self._predicting = change, (before, after), predicting
        self._support = narrowest_support(change)
        self.tables = HopTables(change.network, traffic)
        self._topology: Callable[[int], Floats] = cache(self._topology_table)

    def loads(self) -> Loads:
        return self.tables.by_arc(self.by_source(apart=False).sum(axis=0))

    def by_source(self, *, apart: bool = True) -> Floats:
        """Bounds each source's traffic in a row of its own, or unless `apart` in any row."""
        total = self.tables.no_load()
        for targets, kinds in self._groups():
            demand = self.tables.demand_to(targets)
            bounds = (
                self._from_ingress(choices, demand)
                if self._support.hashes_at_ingress
                else self._hop_by_hop(choices, demand, apart or len(kinds) > 1)
                for choices in kinds
            )
            bound = reduce(np.maximum, bounds)
            total[: len(bound)] += bound
        return total

    def _groups(self) -> Iterator[tuple[list[str], list[Choices]]]:
        """Yields the targets that are steered alike. One with several kinds of address is alone."""
        change, doubtful = self._change, () if self._predicting else self._stages
        unhashed = {name for stage in doubtful for name in with_unhashed_ports(change, stage)}
        steering = Steering(change, self._stages, unhashed)
        alike: dict[int, tuple[list[str], list[Choices]]] = {}
        for target in self.tables.targets:
            kinds = steering.choices(target)[: 1 if self._predicting else None]
            if len(kinds) > 1:
                yield [target], kinds
            else:
                alike.setdefault(id(kinds[0]), ([], kinds))[0].append(target)
        yield from alike.values()

    def _hop_by_hop(self, choices: Choices, demand: Floats, apart: bool) -> Floats:
        """Every router picks a table for itself."""
        users = _users(choices)
        bounds = []
        for strata, share in joint_parts(frozenset(filter(None, users))):
            tables = (
                self.tables.only_at(names, self._topology(strata[way]) if way else self._base)
                for way, names in users.items()
            )
            bounds.append(share * self.tables.bound(reduce(np.maximum, tables), demand, apart))
        return reduce(np.add, bounds)

    def _from_ingress(self, choices: Choices, demand: Floats) -> Floats:
        """The first router picks the table for the whole way."""
        users, tables = _users(choices), self.tables
        hashes = frozenset(filter(None, users))

        @cache
        def under(stratum: int | None) -> Floats:
            return tables.bound(self._base if stratum is None else self._marked(stratum), demand)

        if self._support.carries_topology:
            wholes = {way: _mean(way, under) if way else under(None) for way in users}
            return reduce(np.maximum, (tables.rows_of(users[w], wholes[w]) for w in users))
        # Lists are rewritten one by one, so a packet that changes stratum is in none for a while.
        rehashing = [name for name, ways in choices.items() if len(ways - {None}) > 1]
        total = tables.no_load()
        for strata, share in joint_parts(hashes):
            ways = [
                tables.rows_of(names, under(strata[way] if way else None))
                for way, names in users.items()
            ]
            if len(set(strata.values())) > 1:
                ways.append(tables.rows_of(rehashing, under(None)))
            total += share * reduce(np.maximum, ways)
        return total

    def _marked(self, stratum: int) -> Floats:
        """Returns the next hops of a packet that its first router has put into the stratum."""
        if self._support.carries_topology:
            return self._topology(stratum)
        before, after = (stage.classifiers.keys() for stage in self._stages)
        by_base = self._change.network.router_by_name.keys() - (before & after)
        by_mark = self.tables.only_at(before | after, self._topology(stratum))
        return np.maximum(by_mark, self.tables.only_at(by_base, self._base))

    @cached_property
    def _base(self) -> Floats:
        """The base table. The topologies' IGP may serve the prefixes behind a next hop instead."""
        table = self.tables.between({arc.id: arc.igp_cost for arc in self._change.network.arcs})
        for stage in () if self._predicting else self._stages:
            routed = [r.name for r in stage.network.routers if any(p.via for p in r.prefixes)]
            if routed and stage.base:
                own = self.tables.between(stage.live(stage.base))
                table = np.maximum(table, self.tables.rows_of(routed, own))
        return table

    def _topology_table(self, stratum: int) -> Floats:
        """Returns the next hops under any mixture of the stages' metrics, and of their links."""
        sides = [s.live(s.carrying[stratum]) for s in self._stages if stratum < len(s.carrying)]
        widest = None if self._predicting else self._support.ecmp
        if len({stage.on_copies for stage in self._stages}) > 1:
            # A router uses one topology or the other, and neither changes.
            return reduce(np.maximum, (self.tables.between(s, s, widest) for s in sides))
        before, after = sides[0], sides[-1]
        low, high = after | before, before | after
        arcs = self._change.network.arc_by_id
        if self._support.inherits_base_metric:
            low |= {arc: arcs[arc].base_metric for arc in after if arc not in before}
        passing = defaultdict(list)
        for arc in low:
            if arc not in before or arc not in after:
                passing[arcs[arc].link.id].append(arc)
        if len(passing) > _MOST_LINKS:
            doubtful = [arc for link in passing.values() for arc in link]
            return self.tables.between(low, high, widest, maybe_down=doubtful)
        downs = (c for n in range(len(passing) + 1) for c in combinations(passing.values(), n))
        tables = (self.tables.between(_without(low, down), high, widest) for down in downs)
        return reduce(np.maximum, tables)


def _users(choices: Choices) -> dict[FlowHash | None, list[str]]:
    users = defaultdict(list)
    for name, ways in choices.items():
        for way in ways:
            users[way].append(name)
    return users


def _mean(flow_hash: FlowHash, under: Callable[[int], Floats]) -> Floats:
    return reduce(np.add, (share * under(k) for k, share in enumerate(flow_hash.shares)))


def _without(metrics: Metrics, links: tuple[list[str], ...]) -> Metrics:
    down = {arc for link in links for arc in link}
    return {arc: metric for arc, metric in metrics.items() if arc not in down}
