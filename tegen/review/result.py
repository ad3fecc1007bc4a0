"""What a reviewer is told about a change. Its fields are the keys of `diff --json`."""

from dataclasses import dataclass
from typing import Literal

from tegen.model.traffic import Origin

Value = str | int | float | bool | None


@dataclass(frozen=True, slots=True)
class Edit:
    """One value of a setting, a router or a link. `field` is empty if it comes or goes whole."""

    subject: str
    kind: str
    field: str = ""
    old: Value = None
    new: Value = None


@dataclass(frozen=True, slots=True)
class MetricChange:
    """One arc's metric. `stratum` counts from 1, and is None for the base metric."""

    arc: str
    stratum: int | None
    old: int | None
    new: int | None


@dataclass(frozen=True, slots=True)
class LspState:
    """An LSP on one side of the change.

    `hops` are router names; `fra#2` is fra, reached over the second of parallel links.

    `secondary` holds the hops of the secondary path, and is empty without one.
    """

    name: str
    tunnel_id: int
    hops: tuple[str, ...]
    share: float
    weight: int
    bandwidth_bps: int
    secondary: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class LspChange:
    """An LSP that differs. `rate_bps` is the most of the new traffic that it carries."""

    source: str
    target: str
    kinds: tuple[str, ...]
    rate_bps: float
    old: LspState | None
    new: LspState | None


@dataclass(frozen=True, slots=True)
class ArcLoad:
    """An arc's load under the new traffic; None on the side that lacks the link."""

    arc: str
    before_bps: float | None
    after_bps: float | None
    before: float | None
    after: float | None


@dataclass(frozen=True, slots=True)
class Demand:
    source: str
    target: str
    rate_bps: float


@dataclass(frozen=True, slots=True)
class Degradation:
    """The old routes under the new traffic, where links have less capacity or are gone.

    `peak`, on `arc`, takes those that are gone to be down. `peak_intact` is with all as it was.
    """

    reduced: tuple[str, ...]
    down: tuple[str, ...]
    peak: float
    arc: str
    peak_intact: float
    stranded_bps: float


@dataclass(frozen=True, slots=True)
class LineGroup:
    """Lines of one form that differ, and that the plans do not explain."""

    cause: str
    kind: Literal["added", "removed"]
    example: str
    count: int
    routers: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class TrafficShift:
    """How the traffic moves. `unrouted` demands have no old route, and count as unmoved."""

    total_bps: float
    moved_bps: float
    moved_fraction: float
    definition: str
    demands_changed: int
    unrouted: tuple[Demand, ...]
    peak_before: float
    peak_after: float
    mean_hops_before: float
    mean_hops_after: float
    # Of the new plan's several matrices, the one that all of this is under.
    matrix: str | None = None
    # As `peak_before`, but with the links that are gone already down.
    peak_now: float = 0.0
    degradation: Degradation | None = None
    origin: Origin = "given"


@dataclass(frozen=True, slots=True)
class Risk:
    level: Literal["high", "medium", "low"]
    kind: str
    message: str


@dataclass(frozen=True, slots=True)
class Review:
    """All that is known of a change. Each list has its most important entries first."""

    name: str
    differs: bool
    verdict: str
    risks: tuple[Risk, ...]
    routers_touched: tuple[str, ...]
    router_count: int
    settings: tuple[Edit, ...]
    routers: tuple[Edit, ...]
    links: tuple[Edit, ...]
    metrics: tuple[MetricChange, ...]
    lsps: tuple[LspChange, ...]
    traffic: TrafficShift
    loads: tuple[ArcLoad, ...]
    unexplained: tuple[LineGroup, ...] = ()
