"""The routing that tegen decided on, with all it was decided from."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from tegen.model.counters import CounterBasis
from tegen.model.network import Arc, Network
from tegen.model.policy import NO_POLICY, Policy
from tegen.model.settings import Settings
from tegen.model.traffic import Origin, Traffic, least_trusted

# Of plan.json. It also tells which generation of the built-in templates a plan was deployed with.
FORMAT = 2
# Sums of shares may land a rounding error above a link that is exactly full.
FULL = 1 + 1e-9


@dataclass(frozen=True, slots=True)
class Stratum:
    """One topology in mt mode: its fraction of the traffic and a metric for every arc id."""

    share: float
    metrics: dict[str, int]


@dataclass(frozen=True, slots=True)
class Lsp:
    """One tunnel in rsvp mode.

    `weight` and `bandwidth_bps` are what the head end is configured with, so the bandwidth
    is a whole number of the platform's unit. `path_name` follows from the hops.
    """

    name: str
    source: str
    target: str
    share: float
    arcs: tuple[str, ...]
    path_name: str
    tunnel_id: int
    weight: int
    bandwidth_bps: int
    # An explicit path for when the first fails, tried before the dynamic one.
    secondary: tuple[str, ...] = ()
    secondary_name: str = ""


@dataclass(frozen=True, slots=True)
class BeforeDrain:
    """The routes from when only these links and routers were `drained`, where they differ.

    `lsps` has all those of each pair that has moved since, and `metrics` a part of each stratum.
    """

    drained: tuple[str, ...]
    lsps: tuple[Lsp, ...]
    metrics: tuple[dict[str, int], ...]


@dataclass(frozen=True, slots=True)
class Objective:
    """Values with rates in Mbit/s. None stands for infinite: some link is full."""

    name: str
    value: float | None
    lower_bound: float | None = None

    @property
    def gap(self) -> float | None:
        """The most by which the plan can exceed the best possible routing, as a fraction."""
        if self.value is None or self.lower_bound is None:
            return None
        return self.value / self.lower_bound - 1 if self.lower_bound else 0.0


@dataclass(frozen=True, slots=True)
class Shortfall:
    """Proof that the traffic does not fit: any routing loads one of `arcs` to `least_peak`."""

    least_peak: float
    arcs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class MatrixResult:
    """How a routing does on one traffic matrix. The bound is that matrix's own optimum."""

    name: str
    traffic: Traffic
    max_utilisation: float
    base_max_utilisation: float
    objective: Objective

    @property
    def traffic_origin(self) -> Origin:
        return self.traffic.origin


@dataclass(frozen=True, slots=True)
class Plan:
    """`loads` and `base_loads` (today's base metrics) give bit/s for every arc id.

    A plan for several matrices lists them all in `matrices`. Its traffic, loads and objective
    are those of the one that it peaks highest on.
    """

    network: Network
    traffic: Traffic
    settings: Settings
    strata: tuple[Stratum, ...]
    lsps: tuple[Lsp, ...]
    loads: dict[str, float]
    base_loads: dict[str, float]
    objective: Objective
    shortfall: Shortfall | None = None
    policy: Policy = NO_POLICY
    matrices: tuple[MatrixResult, ...] = ()
    # The user's own templates and platforms, as text by a name such as `junos/tunnels.j2`.
    templates: dict[str, str] = field(default_factory=dict)
    format: int = FORMAT
    counters: CounterBasis | None = None
    before_drain: BeforeDrain | None = None

    def utilisation(self, arc: Arc) -> float:
        return self.loads[arc.id] / arc.capacity_bps

    @property
    def max_utilisation(self) -> float:
        return peak_utilisation(self.network, self.loads)

    @property
    def base_max_utilisation(self) -> float:
        return peak_utilisation(self.network, self.base_loads)

    @property
    def traffic_origin(self) -> Origin:
        """The origin of the least trusted matrix that the plan was made for."""
        return least_trusted([self.traffic.origin, *(m.traffic.origin for m in self.matrices)])

    @property
    def worst_matrix(self) -> str | None:
        """The name of the matrix that `traffic` is, if there are several."""
        return next((m.name for m in self.matrices if m.traffic == self.traffic), None)

    @property
    def overloaded_arcs(self) -> list[Arc]:
        """Arcs loaded past capacity, worst first."""
        over = (arc for arc in self.network.arcs if self.utilisation(arc) > FULL)
        return sorted(over, key=self.utilisation, reverse=True)


def peak_utilisation(network: Network, loads: dict[str, float]) -> float:
    return max((loads[arc.id] / arc.capacity_bps for arc in network.arcs), default=0.0)


def by_pair(lsps: Iterable[Lsp]) -> defaultdict[tuple[str, str], list[Lsp]]:
    pairs = defaultdict(list)
    for lsp in lsps:
        pairs[lsp.source, lsp.target].append(lsp)
    return pairs


def reserved_by_arc(lsps: Iterable[Lsp]) -> Counter[str]:
    """Returns the bit/s that the LSPs reserve on each arc."""
    total: defaultdict[str, int] = defaultdict(int)  # quicker to add to than a Counter
    for lsp in lsps:
        for arc in lsp.arcs:
            total[arc] += lsp.bandwidth_bps
    return Counter(total)
