"""What a lab run found. The fields are the keys of `tegen lab --json`."""

from collections import Counter
from dataclasses import dataclass

from tegen.lab.flows import Forecast
from tegen.model.errors import Problem


@dataclass(frozen=True, slots=True)
class LinkCount:
    """Packets on one link direction in one VRF. `stray` ones were planned for another."""

    arc: str
    stratum: str
    planned: float
    least: int
    most: int
    counted: int
    stray: int
    ok: bool

    @classmethod
    def judge(cls, arc: str, stratum: str, plan: Forecast, seen: Counter[str]) -> "LinkCount":
        within = seen["exact"] == plan.exact and plan.least <= seen["tied"] <= plan.most
        return cls(
            arc,
            stratum,
            planned=round(plan.exact + plan.mean, 3),
            least=plan.exact + plan.least,
            most=plan.exact + plan.most,
            counted=seen.total(),
            stray=seen["stray"],
            ok=within and not seen["stray"],
        )


@dataclass(frozen=True, slots=True)
class PacketCheck:
    """Of the packets `sent`, `passed` fared as `name` says."""

    name: str
    sent: int
    passed: int
    ok: bool

    @classmethod
    def judge(cls, name: str, sent: int, passed: int) -> "PacketCheck":
        return cls(name, sent, passed, ok=passed == sent)


@dataclass(frozen=True, slots=True)
class Measurement:
    """The counts of one run. `unroutable` flows have no path without the `failed` links.

    Each edge router's classifier has its own `buckets`; flows reached `buckets_tested` of all.
    """

    failed: tuple[str, ...]
    sent: int
    delivered: int
    unroutable: int
    buckets: int
    buckets_tested: int
    counts: tuple[LinkCount, ...]
    restored: tuple[str, ...] = ()
    withdrawn: tuple[str, ...] = ()
    misrouted: int = 0  # lost by leaving at the wrong router
    checks: tuple[PacketCheck, ...] = ()

    @property
    def lost(self) -> int:
        return self.sent - self.unroutable - self.delivered

    @property
    def ok(self) -> bool:
        return (
            not self.lost
            and all(each.ok for each in self.counts)
            and all(each.ok for each in self.checks)
        )


@dataclass(frozen=True, slots=True)
class LabResult:
    """The measurements, and `problems` with loading, convergence or base routes.

    With `stand_in`, namespaces and veth pairs took the place of the VRFs and VLANs.
    """

    problems: tuple[Problem, ...]
    measurements: tuple[Measurement, ...]
    stand_in: bool = True

    @property
    def ok(self) -> bool:
        return not self.problems and all(each.ok for each in self.measurements)
