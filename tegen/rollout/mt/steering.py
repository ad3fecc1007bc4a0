"""Which traffic the routers hash into topologies, in one stage or on the way to the next."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import astuple
from functools import lru_cache

from netaddr import IPSet

from tegen.model.flowhash import FlowHash, overlaps
from tegen.model.network import Network, Router
from tegen.model.plan import Plan
from tegen.model.traffic import Traffic
from tegen.render.mt_view import MULTICAST
from tegen.rollout.change import Change
from tegen.rollout.mt.stage import Stage, narrowest_support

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


def prefix_changes_router(change: Change) -> bool:
    """Tells whether some address is behind one router before the change and another after it."""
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


class Steering:
    """Each router is as in any of the `stages`. The `unhashed` ones may also use the base table."""

    def __init__(
        self, change: Change, stages: Sequence[Stage], unhashed: Collection[str] = ()
    ) -> None:
        self._final = change.plans[-1].network
        # A router that marks by DSCP marks every destination, and the tables decide the rest.
        by_tables = narrowest_support(change).rewrites_dscp
        networks: dict[tuple[int, frozenset[str]], Network] = {}
        self._rules: dict[str, list[tuple[FlowHash, int] | None]] = {}
        for name in change.network.router_by_name:
            rules = self._rules.setdefault(name, [None] if name in unhashed else [])
            for stage in stages:
                if (plan := stage.classifiers.get(name)) is None:
                    rules.append(None)
                    continue
                network = stage.network if by_tables else plan.network
                key = id(network), stage.retired if by_tables else frozenset()
                networks.setdefault(key, network)
                rules.append((FlowHash.of(plan.settings), list(networks).index(key)))
        self._known = [
            {r.name: r for r in network.edge_routers if r.name not in retired}
            for (_, retired), network in networks.items()
        ]
        self._choices: dict[tuple[bool, ...], Choices] = {}

    def choices(self, target: str) -> list[Choices]:
        """Returns the routers' choices for each kind of address that `target` has.

        The matrix does not say which address its traffic is for. The most steered kind is first.
        """
        sides = [known.get(target) for known in self._known]
        final = self._final.router_by_name.get(target)
        kinds = {tuple(side is not None for side in sides)}
        if len({side.prefixes for side in (*sides, final) if side and side.prefixes}) > 1:
            addresses = [addresses_of([side] if side else []) for side in sides]
            cut: dict[tuple[bool, ...], IPSet] = {(): addresses_of(filter(None, (*sides, final)))}
            for each in addresses:
                cut = {
                    (*kind, inside): part
                    for kind, whole in cut.items()
                    for inside, part in ((True, whole & each), (False, whole - each))
                    if part
                }
            kinds = set(cut)
        ordered = sorted(kinds, key=lambda kind: (sum(kind), kind), reverse=True)
        return [self._choices_for(kind) for kind in ordered]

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
