"""Traffic estimated from counters, and how well it fits them."""

from dataclasses import dataclass

from tegen.model.counters import Reading
from tegen.model.traffic import Traffic


@dataclass(frozen=True, slots=True)
class LinkFit:
    """`measured_bps` is the mean of the ends that are believed, or else of all, or None."""

    arc: str
    capacity_bps: int
    measured_bps: float | None
    estimated_bps: float

    @property
    def error(self) -> float | None:
        """The estimate less the counter, as a fraction of the larger."""
        if self.measured_bps is None:
            return None
        larger = max(self.measured_bps, self.estimated_bps, self.capacity_bps / 1000)
        return (self.estimated_bps - self.measured_bps) / larger


@dataclass(frozen=True, slots=True)
class Unexplained:
    """A counter that no matrix explains along with the others. `arc` is empty at the edge."""

    reading: Reading
    arc: str
    estimated_bps: float


@dataclass(frozen=True, slots=True)
class EstimatedMatrix:
    """`measured` is the share of the traffic that tunnels' counters give exactly."""

    name: str
    time: str
    traffic: Traffic
    measured: float
    links: tuple[LinkFit, ...]
    unexplained: tuple[Unexplained, ...]


@dataclass(frozen=True, slots=True)
class Estimate:
    """One matrix for each time of day."""

    name: str
    matrices: tuple[EstimatedMatrix, ...]
    warnings: tuple[str, ...]
