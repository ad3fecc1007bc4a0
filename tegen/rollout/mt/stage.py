"""What the routers hold between two phases."""

from dataclasses import dataclass, field

from tegen.change.shortest_paths import Metrics
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import MtSupport
from tegen.model.settings import Settings
from tegen.planning.loads import Loads
from tegen.rollout.change import Change
from tegen.rollout.mt.sessions import Sessions


@dataclass(frozen=True, slots=True)
class Stage:
    """The state of all routers between two phases.

    `network` has the links, edge ports and prefixes that are in the topologies. `base` is the
    default topology of the topologies' IGP, where that is not the underlay's. `classifiers` has,
    for each router that runs a hash, the plan that it is from. The `retired` routers hold nothing,
    though their neighbours still face them.
    """

    network: Network
    topologies: tuple[Metrics, ...] = ()
    base: Metrics = field(default_factory=dict)
    classifiers: dict[str, Plan] = field(default_factory=dict)
    retired: frozenset[str] = frozenset()
    # All topologies route alike, and no longer as the deployed plan does.
    levelled: bool = False
    # Spare topologies, numbered after the others, and whether the classifiers choose them instead.
    copies: tuple[Metrics, ...] = ()
    on_copies: bool = False
    # The settings that the tables are written with, if they are not the first plan's.
    settings: Settings | None = None
    sessions: Sessions = field(default_factory=dict)
    # Where packets are wrapped: further plans whose unsteered addresses the tables keep in base,
    # the MTU of each link that has been given one, and the links whose hellos are not padded.
    holes_of: tuple[Plan, ...] = ()
    mtus: dict[str, int] = field(default_factory=dict)
    unpadded: frozenset[str] = frozenset()

    @property
    def carrying(self) -> tuple[Metrics, ...]:
        """The topology that carries each stratum."""
        return self.copies if self.on_copies else self.topologies

    @property
    def unclassified(self) -> list[str]:
        return [name for name in self.network.router_by_name if name not in self.classifiers]

    def live(self, metrics: Metrics) -> Metrics:
        """Returns the metrics of the links whose two ends are in the topologies."""
        arcs = (a for a in self.network.arcs if self.retired.isdisjoint((a.source, a.target)))
        return {arc.id: metrics[arc.id] for arc in arcs}


@dataclass(frozen=True, slots=True)
class Step:
    """A phase's name and its end. `worst_loads` is set where the search for an order has it."""

    name: str
    stage: Stage
    worst_loads: Loads | None = None
    warnings: tuple[str, ...] = ()


def narrowest_support(change: Change) -> MtSupport:
    """Returns the limits of the platform with the narrowest metrics. All are of one family."""
    supports = (change.platform(router).mt for router in change.routers)
    return min(filter(None, supports), key=lambda support: support.max_metric)


def wraps(change: Change) -> bool:
    """Tells whether either plan wraps packets to their BGP exit."""
    bgp = narrowest_support(change).bgp
    return bool(bgp and bgp.wrapper_bytes) and any(p.settings.steers_bgp for p in change.plans)


def steers_marked(change: Change, plan: Plan) -> bool:
    """Tells whether the plan steers only the BGP routes that the operator marks."""
    bgp = narrowest_support(change).bgp
    return plan.settings.steers_bgp and bool(bgp and bgp.marked_only)


def padded(metrics: Metrics, network: Network, highest: int) -> Metrics:
    """Gives each link that `metrics` lacks the highest metric, so that it attracts nothing."""
    return {arc.id: metrics.get(arc.id, highest) for arc in network.arcs}


def load_limit(change: Change) -> float:
    """Returns the utilisation up to which a phase need not be split."""
    return min(1.0, change.plans[-1].policy.max_utilisation or 1.0)
