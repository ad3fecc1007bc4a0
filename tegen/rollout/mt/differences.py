"""What a step adds, removes or changes on one router."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from ipaddress import IPv4Network
from typing import TypeVar

from tegen.render.mt_view import MtLinkView, PrefixView, TopologyView
from tegen.render.vrf_view import TrunkView
from tegen.rollout.mt.views import RouterState

T = TypeVar("T")
Topologies = tuple[TopologyView, ...]


@dataclass(frozen=True, slots=True)
class Difference:
    """What one side has and the other lacks. A pair is something with its topologies, never none.

    `links` and `trunks` are the whole new or lost ones. `link_members` and `trunk_members` are
    those and the lasting ones, each cut down to the topologies that it joins or leaves.
    """

    topologies: Topologies
    links: tuple[MtLinkView, ...]
    link_members: tuple[MtLinkView, ...]
    trunks: tuple[TrunkView, ...]
    trunk_members: tuple[TrunkView, ...]
    edge_ports: tuple[str, ...]
    edge_members: tuple[tuple[str, Topologies], ...]
    prefix_ports: tuple[str, ...]
    prefix_port_members: tuple[tuple[str, Topologies], ...]
    prefixes: tuple[PrefixView, ...]
    prefix_members: tuple[tuple[PrefixView, Topologies], ...]
    routed_networks: tuple[IPv4Network, ...]
    # The topologies in which the router starts or stops advertising any prefix, or a routed one.
    advertising: Topologies
    advertising_routed: Topologies
    base_networks: tuple[IPv4Network, ...]
    customer_networks: tuple[IPv4Network, ...]


@dataclass(frozen=True, slots=True)
class MetricChanges:
    """The metrics that change. `base` has the links whose base metric does."""

    links: tuple[MtLinkView, ...]
    trunks: tuple[TrunkView, ...]
    base: tuple[MtLinkView, ...]


def difference(side: RouterState, other: RouterState) -> Difference:
    """Returns what `side` has and `other` lacks."""
    mt, theirs = side.mt, other.mt
    known = {topology.name for topology in theirs.topologies}
    extra = tuple(topology for topology in mt.topologies if topology.name not in known)

    def members(mine: Iterable[T], others: Iterable[T]) -> tuple[tuple[T, Topologies], ...]:
        shared = set(others)
        pairs = ((each, extra if each in shared else mt.topologies) for each in mine)
        return tuple(pair for pair in pairs if pair[1])

    def starting(mine: object, others: object) -> Topologies:
        return () if not mine else extra if others else mt.topologies

    ports, their_ports = ([port.name for port in s.router.edge_ports] for s in (side, other))
    links = {link.name for link in theirs.links}
    joining = members((link.name for link in mt.links), links)
    link_members, trunk_members = _cut(side, {n: {t.name for t in ts} for n, ts in joining})
    return Difference(
        topologies=extra,
        links=tuple(link for link in mt.links if link.name not in links),
        link_members=link_members,
        trunks=tuple(trunk for trunk in side.vrf.trunks if trunk.port not in links),
        trunk_members=trunk_members,
        edge_ports=_without(ports, their_ports),
        edge_members=members(ports, their_ports),
        prefix_ports=_without(mt.prefix_ports, theirs.prefix_ports if known else ()),
        prefix_port_members=members(mt.prefix_ports, theirs.prefix_ports),
        prefixes=_without(*(_listed(each.prefixes) for each in (mt, theirs))),
        prefix_members=members(*([p for p in each.prefixes if p.steered] for each in (mt, theirs))),
        routed_networks=_without(mt.routed_networks, theirs.routed_networks),
        advertising=starting(mt.prefixes, theirs.prefixes),
        advertising_routed=starting(mt.routed_networks, theirs.routed_networks),
        base_networks=_without(mt.base_networks, theirs.base_networks),
        customer_networks=_without(mt.customer_networks, theirs.customer_networks),
    )


def metric_changes(before: RouterState, after: RouterState) -> MetricChanges:
    """Returns the metrics that differ between states with the same links and topologies."""
    pairs = list(zip(before.mt.links, after.mt.links, strict=True))
    moved = {
        now.name: {entry.topology.name for entry in _without(now.metrics, was.metrics)}
        for was, now in pairs
    }
    base = tuple(now for was, now in pairs if was.base_metric != now.base_metric)
    return MetricChanges(*_cut(after, moved), base)


def _listed(prefixes: Iterable[PrefixView]) -> list[PrefixView]:
    """A prefix has the same base route whether or not it is steered."""
    return [replace(prefix, steered=True) for prefix in prefixes]


def _cut(
    side: RouterState, topologies_by_link: dict[str, set[str]]
) -> tuple[tuple[MtLinkView, ...], tuple[TrunkView, ...]]:
    links, trunks = [], []
    for link, trunk in zip(side.mt.links, side.vrf.trunks, strict=True):
        if names := topologies_by_link.get(link.name):
            metrics = tuple(each for each in link.metrics if each.topology.name in names)
            vlans = tuple(each for each in trunk.subinterfaces if each.topology.name in names)
            links.append(replace(link, metrics=metrics))
            trunks.append(replace(trunk, subinterfaces=vlans))
    return tuple(links), tuple(trunks)


def _without(mine: Iterable[T], others: Iterable[T]) -> tuple[T, ...]:
    shared = set(others)
    return tuple(each for each in mine if each not in shared)
