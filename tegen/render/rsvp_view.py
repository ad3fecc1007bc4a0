"""What the rsvp templates read about one router. Bandwidths are in the platform's unit."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from tegen.model.plan import Lsp, Plan
from tegen.model.platform import Platform, RsvpSupport
from tegen.model.settings import WEAKEST_PRIORITY
from tegen.render.tunnel_metrics import TunnelMetrics
from tegen.render.view import LinkView, RouterView

# Above MAX_TUNNEL_ID, so an automatic bypass never takes the number of a planned tunnel.
BACKUP_TUNNEL_IDS = (60000, 60999)
# The path without hops that Junos and SR OS need for a dynamic fallback.
FALLBACK_PATH = "TG-ANY"


@dataclass(frozen=True, slots=True)
class RsvpLinkView:
    """`reservable` is `percent` of `capacity`. A bundle states the percentage instead, so that
    the figure shrinks with a lost member."""

    name: str
    reservable: int
    capacity: int
    percent: int
    bundle: bool


# A mesh has a great many paths and tunnels, and a frozen class takes four times as long to make.
@dataclass(slots=True)
class PathView:
    """`hops` holds the far end's address on each link, in order."""

    name: str
    hops: tuple[str, ...]

    @property
    def numbered(self) -> Iterator[tuple[int, str]]:
        """The hops, counted from 1. A template's `loop.index` is slow."""
        return enumerate(self.hops, 1)


@dataclass(slots=True)
class TunnelView:
    """`secondary` names the path to try between `path` and the fallback, or is empty.

    `metric` is the same for a pair's tunnels, and 0 where the router finds it itself.
    """

    name: str
    id: int
    destination: str
    path: str
    bandwidth: int
    weight: int
    secondary: str
    metric: int = 0


@dataclass(frozen=True, slots=True)
class RsvpView:
    """`head_end` and `tails` are stated apart, so they hold in a copy with only some tunnels.

    `tails` holds the routers that it has tunnels to or from, and with any it is a `head_end`: LDP
    needs its lines at both ends.
    """

    links: tuple[RsvpLinkView, ...]
    paths: tuple[PathView, ...]
    tunnels: tuple[TunnelView, ...]
    head_end: bool
    ecmp: int
    fast_reroute: bool
    tails: tuple[str, ...] = ()
    ldp: bool = False
    multicast: bool = False
    overloaded_ends: bool = False
    priority: int = WEAKEST_PRIORITY
    soft_preemption: bool = False
    fallback_path: str = FALLBACK_PATH
    first_backup_id: int = BACKUP_TUNNEL_IDS[0]
    last_backup_id: int = BACKUP_TUNNEL_IDS[1]


class RsvpViews:
    """Indexes a plan once, so that a router's view costs only its own LSPs."""

    def __init__(self, plan: Plan) -> None:
        self._network, self._settings = plan.network, plan.settings
        self._hop = {arc.id: arc.far.address for arc in plan.network.arcs}
        self._loopback = {router.name: router.loopback for router in plan.network.routers}
        self._lsps_from: defaultdict[str, list[Lsp]] = defaultdict(list)
        self._heads_to: defaultdict[str, list[str]] = defaultdict(list)
        for lsp in plan.lsps:
            self._lsps_from[lsp.source].append(lsp)
        for source, target in sorted(plan.network.untunnelled):
            if any(lsp.target == source for lsp in self._lsps_from[target]):
                self._heads_to[source].append(target)

    def of(self, router: RouterView, platform: Platform) -> RsvpView:
        support = platform.rsvp
        assert support is not None
        settings, lsps = self._settings, self._lsps_from[router.name]
        rule = platform.tunnel_metric
        metrics = self._metrics.of(router.name, rule) if rule and lsps else {}
        peers = dict.fromkeys([*(lsp.target for lsp in lsps), *self._heads_to[router.name]])
        return RsvpView(
            links=tuple(_link(link, support, settings.reservable_percent) for link in router.links),
            paths=self._paths(lsps),
            tunnels=tuple(self._tunnel(lsp, support, metrics.get(lsp.target, 0)) for lsp in lsps),
            head_end=bool(peers),
            ecmp=support.ecmp,
            fast_reroute=settings.fast_reroute,
            tails=tuple(self._loopback[name] for name in peers),
            ldp=bool(settings.ldp),
            multicast=bool(settings.multicast),
            overloaded_ends=settings.overloaded_ends,
            priority=settings.priority,
            soft_preemption=settings.soft_preemption,
        )

    @cached_property
    def _metrics(self) -> TunnelMetrics:
        return TunnelMetrics(self._network)

    def _paths(self, lsps: list[Lsp]) -> tuple[PathView, ...]:
        """Each path once, however many LSPs follow it."""
        arcs_by_name = {lsp.path_name: lsp.arcs for lsp in lsps}
        arcs_by_name |= {lsp.secondary_name: lsp.secondary for lsp in lsps if lsp.secondary}
        hop = self._hop.__getitem__
        return tuple(PathView(name, tuple(map(hop, arcs))) for name, arcs in arcs_by_name.items())

    def _tunnel(self, lsp: Lsp, support: RsvpSupport, metric: int) -> TunnelView:
        return TunnelView(
            name=lsp.name,
            id=lsp.tunnel_id,
            destination=self._loopback[lsp.target],
            path=lsp.path_name,
            bandwidth=lsp.bandwidth_bps // support.bandwidth_unit_bps,
            weight=lsp.weight,
            secondary=lsp.secondary_name,
            metric=metric,
        )


def _link(link: LinkView, support: RsvpSupport, percent: int) -> RsvpLinkView:
    capacity = link.capacity_bps // support.bandwidth_unit_bps
    share = capacity * percent // 100
    reservable = min(share, support.max_bandwidth or share)
    return RsvpLinkView(link.name, reservable, capacity, percent, link.bundle)
