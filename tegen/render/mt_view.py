"""What the templates of mt mode may read: topologies, metrics, prefixes and the hash."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from ipaddress import IPv4Address, IPv4Interface, IPv4Network, collapse_addresses

from tegen.model.errors import InputError, Problem
from tegen.model.flowhash import Bucket, FlowHash
from tegen.model.network import Network
from tegen.model.ordering import natural_key
from tegen.model.plan import Plan
from tegen.model.platform import MtSupport, Platform
from tegen.render.view import LinkView, RouterView

MULTICAST = IPv4Network("224.0.0.0/4")

# Odd code points belong to no standard class: not default, CS, AF or EF. The pool for local
# use (xxxx11, RFC 2474) goes first; 1 and 45 are left out as Lower Effort and NQB.
TOPOLOGY_DSCPS = (*range(3, 64, 4), *(dscp for dscp in range(5, 64, 4) if dscp != 45))


@dataclass(frozen=True, slots=True)
class BucketView:
    """One hash rule, in dotted form. A 1 means compare in `mask` and ignore in `wildcard`."""

    name: str
    source: str
    destination: str
    mask: str
    wildcard: str
    topology: str
    number: int  # of its topology


@dataclass(frozen=True, slots=True)
class TopologyView:
    """One stratum. `dscp` selects it, on platforms that choose a topology by DSCP."""

    name: str
    number: int
    topology_id: int
    dscp: int | None
    buckets: tuple[BucketView, ...]


@dataclass(frozen=True, slots=True)
class MetricView:
    topology: TopologyView
    metric: int


@dataclass(frozen=True, slots=True)
class MtLinkView:
    """This router's end of a link. `base_metric` is cut to the range of the topologies' IGP."""

    link: LinkView
    name: str
    base_metric: int
    metrics: tuple[MetricView, ...]
    keychain: str = ""


@dataclass(frozen=True, slots=True)
class PrefixView:
    """A customer prefix: on the subnet of `interface`, or beyond the next hop `via`."""

    network: IPv4Network
    interface: str
    via: str | None
    steered: bool = True  # if not, it has several exits and must enter no topology


@dataclass(frozen=True, slots=True)
class MarkedView:
    """The BGP routes to steer: those with `community` whose next hop is one of the `exits`."""

    community: str
    groups: tuple[str, ...]  # this router's iBGP groups
    exits: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class MtView:
    """`links` and `prefixes` are this router's own; the rest is the same on every router."""

    topologies: tuple[TopologyView, ...]
    buckets: tuple[BucketView, ...]
    links: tuple[MtLinkView, ...]
    prefixes: tuple[PrefixView, ...]
    # Loopbacks, link subnets and multicast: never hashed.
    base_networks: tuple[IPv4Network, ...]
    # Every router's customer prefixes, merged.
    customer_networks: tuple[IPv4Network, ...]
    ecmp: int
    marked: MarkedView | None = None  # where only such routes are steered

    @property
    def routed_prefixes(self) -> tuple[PrefixView, ...]:
        return tuple(prefix for prefix in self.prefixes if prefix.via)

    @property
    def routed_networks(self) -> tuple[IPv4Network, ...]:
        return tuple(dict.fromkeys(prefix.network for prefix in self.routed_prefixes))

    @property
    def prefix_ports(self) -> tuple[str, ...]:
        """The edge ports that have a steered prefix behind them."""
        ports = {prefix.interface for prefix in self.prefixes if prefix.steered}
        return tuple(sorted(ports, key=natural_key))


class MtViews:
    """Works out once what all routers share, then gives each router its view."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        flow_hash = FlowHash.of(plan.settings)
        self._buckets = tuple(_bucket_view(bucket, flow_hash) for bucket in flow_hash.buckets)
        self._base_networks = _base_networks(plan.network)
        self._customer_networks = _merged(
            IPv4Network(prefix.prefix)
            for router in plan.network.routers
            for prefix in router.prefixes
        )

    def of(self, router: RouterView, platform: Platform) -> MtView:
        support = platform.mt
        assert support is not None
        topologies = tuple(self._topology(i, support) for i in range(len(self._plan.strata)))
        view = MtView(
            topologies=topologies,
            buckets=self._buckets,
            links=tuple(self._link(link, topologies, support) for link in router.links),
            prefixes=_prefix_views(self._plan.network, router.name),
            base_networks=self._base_networks,
            customer_networks=self._customer_networks,
            ecmp=support.ecmp,
            marked=self._marked(router.name, support),
        )
        if not view.marked:
            return view
        # Listed prefixes then stay in base, and only the underlay's static routes need lines.
        routed = view.routed_prefixes if router.underlay else ()
        return replace(view, prefixes=tuple(replace(each, steered=False) for each in routed))

    def _marked(self, name: str, support: MtSupport) -> MarkedView | None:
        network, settings = self._plan.network, self._plan.settings
        if not (settings.steers_bgp and support.bgp and support.bgp.marked_only):
            return None
        groups = network.router_by_name[name].bgp_groups or settings.bgp_groups
        exits = sorted((router.loopback for router in network.edge_routers), key=natural_key)
        return MarkedView(settings.one_exit_community, groups, tuple(exits))

    def _topology(self, stratum: int, support: MtSupport) -> TopologyView:
        number = stratum + 1
        return TopologyView(
            name=_topology_name(stratum),
            number=number,
            topology_id=support.first_topology_id + stratum,
            dscp=_dscp(stratum) if support.rewrites_dscp else None,
            buckets=tuple(bucket for bucket in self._buckets if bucket.number == number),
        )

    def _link(
        self, link: LinkView, topologies: tuple[TopologyView, ...], support: MtSupport
    ) -> MtLinkView:
        metrics = tuple(
            MetricView(topology, stratum.metrics[link.arc])
            for topology, stratum in zip(topologies, self._plan.strata, strict=True)
        )
        base = min(link.metric, support.max_metric)
        return MtLinkView(link, link.name, base, metrics, self._plan.settings.keychain)


def _topology_name(stratum: int) -> str:
    return f"s{stratum + 1}"


def _dscp(stratum: int) -> int:
    if stratum >= len(TOPOLOGY_DSCPS):
        fix = f"plan with at most {len(TOPOLOGY_DSCPS)} topologies"
        raise InputError(Problem(f"no DSCP value is left for topology {stratum + 1}", fix))
    return TOPOLOGY_DSCPS[stratum]


def _bucket_view(bucket: Bucket, flow_hash: FlowHash) -> BucketView:
    return BucketView(
        name=f"b{bucket.source >> flow_hash.offset}-{bucket.destination >> flow_hash.offset}",
        source=str(IPv4Address(bucket.source)),
        destination=str(IPv4Address(bucket.destination)),
        mask=str(IPv4Address(flow_hash.mask)),
        wildcard=str(IPv4Address(flow_hash.mask ^ 0xFFFFFFFF)),
        topology=_topology_name(bucket.stratum),
        number=bucket.stratum + 1,
    )


def _prefix_views(network: Network, name: str) -> tuple[PrefixView, ...]:
    views = (
        PrefixView(IPv4Network(p.prefix), p.interface, p.via, p.prefix not in network.multihomed)
        for p in network.router_by_name[name].prefixes
    )
    return tuple(sorted(views, key=lambda view: (view.network, view.interface, view.via or "")))


def _base_networks(network: Network) -> tuple[IPv4Network, ...]:
    loopbacks = (IPv4Network(router.loopback) for router in network.routers)
    subnets = (
        IPv4Interface(f"{link.a.address}/{link.prefix_length}").network for link in network.links
    )
    return _merged([*loopbacks, *subnets, MULTICAST])


def _merged(networks: Iterable[IPv4Network]) -> tuple[IPv4Network, ...]:
    """The fewest prefixes that cover exactly the same addresses, in address order."""
    return tuple(sorted(collapse_addresses(networks)))
