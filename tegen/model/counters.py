"""Interface rates, sorted by what they measure, and what a plan keeps of them."""

from dataclasses import dataclass
from typing import Literal

from tegen.model.errors import Problem
from tegen.model.network import Network

Direction = Literal["in", "out"]
# Rates that differ by less than this share of a link are equal: the IGP itself sends a little.
IDLE = 1e-3
IN_USE = 0.01  # and above this share a link surely carries traffic
NO_COUNTERS = Problem(
    "is missing", "pass --counters FILE, or name the file in the inventory", key="counters"
)


@dataclass(frozen=True, slots=True)
class Reading:
    """One direction of one port, or the sum of a router's edge ports."""

    router: str
    interface: str
    direction: Direction
    bps: float
    line: int

    def __str__(self) -> str:
        return f"{self.router} {self.interface} {self.direction}"


@dataclass(frozen=True, slots=True)
class Sample:
    """The counters of one time of day."""

    name: str
    time: str  # as the file has it, or empty if it has only one
    links: dict[str, tuple[Reading, ...]]  # by arc id, from one end or both
    edges: tuple[Reading, ...]
    tunnels: dict[tuple[str, str], float]  # bit/s for each pair whose tunnels all have a rate


@dataclass(frozen=True, slots=True)
class Counters:
    """`network` is the one that they were taken on, and `digest` follows from the rates alone."""

    samples: tuple[Sample, ...]
    network: Network
    digest: str
    deployed: bool  # they were taken under the deployed plan, and not on the base metrics
    # The deployed plan was made from them, and the routing that they were taken under is gone.
    outdated: bool = False


@dataclass(frozen=True, slots=True)
class PeakRange:
    """Limits of the peak utilisation, as found over the traffic that fits the counters.

    `likely` is the highest over traffic that is not shaped against the routing.
    """

    low: float
    high: float
    likely: float

    def __str__(self) -> str:
        text = f"{self.low:.1%} to {self.high:.1%}"
        return text + f" (likely at most {self.likely:.1%})" * (self.high > self.likely * 1.05)


@dataclass(frozen=True, slots=True)
class CounterBasis:
    """How a plan rests on counters. Its traffic is the best estimate from them."""

    digest: str
    # They were taken on this plan's links and base metrics, so a later plan can read them again.
    on_base_metrics: bool
    # The share of the traffic that tunnels' counters give exactly.
    measured: float
    # A matrix fits if it is this near to the estimate on every counter.
    tolerance: float
    peak_range: PeakRange
    base_peak_range: PeakRange
    # No other routing was found that is safe for all that traffic.
    keeps_base_routes: bool = False
    # What the estimate leaves out, or may have misread.
    notes: tuple[str, ...] = ()
