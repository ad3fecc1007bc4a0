"""Which traffic the routers hash into topologies, in one stage or on the way to the next."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import astuple
from functools import lru_cache
from operator import or_
from typing import NamedTuple

from netaddr import IPSet

from tegen.model.flowhash import FlowHash, overlaps
from tegen.model.network import Network, Router
from tegen.model.plan import Plan
from tegen.model.traffic import Traffic
from tegen.render.mt_view import MULTICAST
from tegen.rollout.change import Change
from tegen.rollout.mt.stage import Stage, narrowest_support, steers_marked

# What each router may do with some packets: use one of these hashes, or with None the base table.
Choices = dict[str, frozenset[FlowHash | None]]
# The stratum of some packets under each hash, and their share of all packets.
Part = tuple[dict[FlowHash, int], float]


def addresses_of(routers: Iterable[Router]) -> IPSet:
    return IPSet(prefix.prefix for router in routers for prefix in router.prefixes)


def base_addresses(network: Network) -> IPSet:
    subnets = (f"{link.a.address}/{link.prefix_length}" for link in network.links)
    return IPSet([*subnets, *(router.loopback for router in network.routers), str(MULTICAST)])


def steered_addresses(network: Network) -> IPSet:
    return addresses_of(network.routers) - base_addresses(network)


def steering_differs(change: Change) -> tuple[list[str], list[str]] | None:
    """Returns the routers whose traffic hop-by-hop classifiers start to steer, and stop steering.

    None if they start or stop with addresses that have no one router.
    """
    old, new = change.plans[0], change.plans[-1]
    if old.settings.steer != new.settings.steer:
        return None
    if old.settings.steers_bgp:
        before, after = ([r.name for r in plan.network.edge_routers] for plan in (old, new))
        return [n for n in after if n not in before], [n for n in before if n not in after]
    was, now = steered_addresses(old.network), steered_addresses(new.network)
    if (was ^ now) & base_addresses(change.network):
        return None
    gained, lost = (
        [router.name for router in plan.network.routers if each & addresses_of([router])]
        for plan, each in ((new, now - was), (old, was - now))
    )
    return gained, lost


def prefix_changes_router(change: Change) -> bool:
    """Tells whether some address is behind one router before the change and another after it."""
    if _bgp_throughout(change):
        return False
    old, new = (plan.network for plan in (change.plans[0], change.plans[-1]))
    everywhere = addresses_of(old.routers)
    for router in new.routers:
        was = old.router_by_name.get(router.name)
        if was is None or was.prefixes != router.prefixes:
            gained = addresses_of([router]) - addresses_of([was] if was else [])
            if gained & everywhere:
                return True
    return False


def with_unhashed_ports(change: Change, stage: Stage) -> list[str]:
    """Returns the routers whose traffic may enter by a new port, where only edge ports hash."""
    if not narrowest_support(change).hashes_at_ingress:
        return []

    def ports(plan: Plan, name: str) -> set[str]:
        router = plan.network.router_by_name.get(name)
        return {port.name for port in router.edge_interfaces} if router else set()

    final = change.plans[-1]
    return [n for n, plan in stage.classifiers.items() if ports(final, n) - ports(plan, n)]


class _Steered(NamedTuple):
    """The routers whose listed prefixes a classifier steers, and those whose BGP routes it does."""

    listed: dict[str, Router]
    exits: frozenset[str]


def _listed(change: Change, stage: Stage, plan: Plan) -> dict[str, Router]:
    if steers_marked(change, plan):
        return {}
    # Some classifiers hash every destination, and the tables decide the rest.
    if plan.settings.steers_bgp or narrowest_support(change).rewrites_dscp:
        return {r.name: r for r in stage.network.edge_routers if r.name not in stage.retired}
    return {router.name: router for router in plan.network.edge_routers}


def _exits(change: Change, stage: Stage, name: str) -> frozenset[str]:
    plan = stage.classifiers[name]
    if not plan.settings.steers_bgp:
        return frozenset()
    if steers_marked(change, plan):
        return frozenset(router.name for router in plan.network.edge_routers)
    # A router that is no exit has no traffic, and may count as doing what the exits do.
    final = change.plans[-1].network.router_by_name.get(name)
    wrapping = name in stage.sessions or not (final and final.edge)
    return frozenset(stage.sessions if wrapping else ())


def _bgp_throughout(change: Change) -> bool:
    """Then BGP chooses each exit, and a change in the listed prefixes moves no planned traffic."""
    return all(plan.settings.steers_bgp for plan in change.plans)


class Steering:
    """Each router is as in any of the `stages`. The `unhashed` ones may also use the base table."""

    def __init__(
        self, change: Change, stages: Sequence[Stage], unhashed: Collection[str] = ()
    ) -> None:
        self._change, self._final = change, change.plans[-1].network
        self._known: list[_Steered] = []
        places: dict[tuple[int, int, frozenset[str]], int] = {}
        self._rules: dict[str, list[tuple[FlowHash, int] | None]] = {}
        for name in change.network.router_by_name:
            rules = self._rules.setdefault(name, [None] if name in unhashed else [])
            for stage in stages:
                if (plan := stage.classifiers.get(name)) is None:
                    rules.append(None)
                    continue
                key = id(stage), id(plan), _exits(change, stage, name)
                if key not in places:
                    places[key] = len(self._known)
                    self._known.append(_Steered(_listed(change, stage, plan), key[2]))
                rules.append((FlowHash.of(plan.settings), places[key]))
        self._choices: dict[tuple[bool, ...], Choices] = {}

    def choices(self, target: str) -> list[Choices]:
        """Returns the routers' choices for each kind of address that `target` has.

        The matrix does not say which address its traffic is for: any that the new plan steers, be
        it listed, a BGP route or both. The most steered kind is first.
        """
        listed, final = self._listed_kinds(target), self._change.plans[-1]
        routed = tuple(target in known.exits for known in self._known)
        kinds = {tuple(map(or_, kind, routed)) for kind in listed}
        kinds |= {routed} if final.settings.steers_bgp else set()
        kinds |= set() if steers_marked(self._change, final) else listed
        ordered = sorted(kinds, key=lambda kind: (sum(kind), kind), reverse=True)
        return [self._choices_for(kind) for kind in ordered]

    def _listed_kinds(self, target: str) -> set[tuple[bool, ...]]:
        sides = [known.listed.get(target) for known in self._known]
        final = self._final.router_by_name.get(target)
        lists = {side.prefixes for side in (*sides, final) if side and side.prefixes}
        if len(lists) < 2 or _bgp_throughout(self._change):
            return {tuple(side is not None for side in sides)}
        cut: dict[tuple[bool, ...], IPSet] = {(): addresses_of(filter(None, (*sides, final)))}
        for each in (addresses_of([side] if side else []) for side in sides):
            cut = {
                (*kind, inside): part
                for kind, whole in cut.items()
                for inside, part in ((True, whole & each), (False, whole - each))
                if part
            }
        return set(cut)

    def _choices_for(self, known: tuple[bool, ...]) -> Choices:
        if known not in self._choices:
            self._choices[known] = {
                name: frozenset(rule[0] if rule and known[rule[1]] else None for rule in rules)
                for name, rules in self._rules.items()
            }
        return self._choices[known]


def settled_traffic(change: Change, stage: Stage) -> tuple[Traffic, Traffic]:
    """Parts the traffic into that which one hash steers all the way, and the rest."""
    hashes = {FlowHash.of(plan.settings) for plan in stage.classifiers.values()}
    if len(hashes) != 1 or set(stage.unclassified) - stage.retired:
        return Traffic({}), change.traffic
    steering, inside, targets = Steering(change, [stage]), stage.classifiers, set()
    for target in inside:
        first, *others = steering.choices(target)
        if not others and all(first[name] == hashes for name in inside):
            targets.add(target)
    demands, sources = change.traffic.demands, inside.keys() - with_unhashed_ports(change, stage)
    settled = {(s, t): rate for (s, t), rate in demands.items() if s in sources and t in targets}
    return Traffic(settled), Traffic({p: rate for p, rate in demands.items() if p not in settled})


@lru_cache(maxsize=8)
def joint_parts(hashes: frozenset[FlowHash]) -> list[Part]:
    """Returns the parts into which the hashes together cut evenly spread addresses."""
    ordered = sorted(hashes, key=astuple)
    parts = sorted(overlaps(ordered).items())
    return [(dict(zip(ordered, strata, strict=True)), share) for strata, share in parts]
