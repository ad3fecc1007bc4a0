"""Finds the routers that have another name in a later network, and renames them in a plan."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from tegen.model.network import Link, Network
from tegen.model.ordering import natural_key
from tegen.model.plan import Plan
from tegen.model.traffic import Traffic

T = TypeVar("T")
Renames = dict[str, str]  # the new name by the old
# A router, its neighbour, and the port or address that faces it, or nothing.
Fact = tuple[str, str, str]


@dataclass(frozen=True, slots=True)
class Outline:
    """What tells a network's routers apart, other than their names."""

    names: frozenset[str]
    by_identity: dict[tuple[str, str], str]  # by loopback and platform
    facts: frozenset[Fact]

    @classmethod
    def of(cls, network: Network) -> "Outline":
        return cls(
            frozenset(network.router_by_name),
            {(router.loopback, router.platform): router.name for router in network.routers},
            frozenset(
                (arc.source, arc.target, value)
                for arc in network.arcs
                for value in ("", arc.near.interface, arc.near.address)
            ),
        )


def find_renames(old: Outline, new: Outline) -> Renames:
    """Matches routers that keep their loopback, their platform and some neighbour.

    Where a name passes from one router to another, the loopbacks may be what moved. The links
    must then fit the new names at least as well as they fit the old.
    """
    pairs = ((name, new.by_identity.get(key, name)) for key, name in old.by_identity.items())
    found = {was: now for was, now in pairs if was != now}
    linked = {router for router, _, _ in _kept(old, new, found)}
    found = {was: now for was, now in found.items() if now in linked}
    plain = without_reused_names(found, old, new)
    return found if len(_kept(old, new, found)) >= len(_kept(old, new, plain)) else plain


def without_reused_names(renames: Renames, old: Outline, new: Outline) -> Renames:
    return {a: b for a, b in renames.items() if a not in new.names and b not in old.names}


def _kept(old: Outline, new: Outline, renames: Renames) -> frozenset[Fact]:
    names = all_names(old.names, renames)
    return new.facts & {(names[a], names[b], value) for a, b, value in old.facts}


def all_names(routers: Iterable[str], renames: Mapping[str, str]) -> Renames:
    """Returns each router's new name. One whose name passes to another is marked as removed."""
    taken = set(renames.values())
    return {name: renames.get(name, name + " (removed)" * (name in taken)) for name in routers}


def renamed_arcs(network: Network, renames: Mapping[str, str]) -> dict[str, str]:
    """Returns each arc's new id by its old one."""
    names = all_names(network.router_by_name, renames)
    return {a.id: a.link.label(names[a.source], ">", names[a.target]) for a in network.arcs}


def renamed_plan(plan: Plan, renames: Mapping[str, str]) -> Plan:
    """Returns the same plan in the order of the new names. LSPs and paths keep their own."""
    if not renames:
        return plan
    names = all_names(plan.network.router_by_name, renames)
    network = _renamed_network(plan.network, names)
    rank = {name: place for place, name in enumerate(network.router_by_name)}

    def traffic(old: Traffic) -> Traffic:
        demands = {(names[a], names[b]): rate for (a, b), rate in old.demands.items()}
        pairs = sorted(demands, key=lambda pair: [*map(rank.get, pair)])
        return Traffic({pair: demands[pair] for pair in pairs}, old.origin)

    lsps = (replace(x, source=names[x.source], target=names[x.target]) for x in plan.lsps)
    plan = replace(
        plan,
        traffic=traffic(plan.traffic),
        lsps=tuple(sorted(lsps, key=lambda lsp: (rank[lsp.source], rank[lsp.target]))),
        matrices=tuple(replace(each, traffic=traffic(each.traffic)) for each in plan.matrices),
    )
    return with_arc_ids(plan, network, renamed_arcs(plan.network, renames))


def with_arc_ids(plan: Plan, network: Network, ids: Mapping[str, str]) -> Plan:
    """Returns the plan on `network`, in which its arcs have these `ids`."""
    was = {new: old for old, new in ids.items()}

    def keyed(values: Mapping[str, T]) -> dict[str, T]:
        return {arc: values[was[arc]] for arc in network.arc_by_id if was[arc] in values}

    def path(arcs: Iterable[str]) -> tuple[str, ...]:
        return tuple(ids[arc] for arc in arcs)

    shortfall, rules = plan.shortfall, (rule.with_arcs(ids) for rule in network.pair_rules)
    foreign = sorted((each.with_arcs(ids) for each in network.foreign), key=repr)
    return replace(
        plan,
        network=replace(network, pair_rules=tuple(sorted(rules, key=repr)), foreign=tuple(foreign)),
        strata=tuple(replace(stratum, metrics=keyed(stratum.metrics)) for stratum in plan.strata),
        lsps=tuple(replace(x, arcs=path(x.arcs), secondary=path(x.secondary)) for x in plan.lsps),
        loads=keyed(plan.loads),
        base_loads=keyed(plan.base_loads),
        shortfall=replace(shortfall, arcs=path(shortfall.arcs)) if shortfall else None,
    )


def _renamed_network(network: Network, names: Renames) -> Network:
    def link(old: Link) -> Link:
        ends = (replace(end, router=names[end.router]) for end in (old.a, old.b))
        a, b = sorted(ends, key=lambda end: natural_key(end.router))
        return replace(old, a=a, b=b)

    def place(link: Link) -> tuple[object, ...]:
        return natural_key(link.a.router), natural_key(link.b.router), link.number

    routers = (replace(router, name=names[router.name]) for router in network.routers)
    return replace(
        network,
        routers=tuple(sorted(routers, key=lambda router: natural_key(router.name))),
        links=tuple(sorted(map(link, network.links), key=place)),
        pair_rules=tuple(rule.with_routers(names) for rule in network.pair_rules),
        foreign=tuple(each.with_routers(names) for each in network.foreign),
    )
