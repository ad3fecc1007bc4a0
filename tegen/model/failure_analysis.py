"""What single failures do to a plan. The fields are the keys of `tegen failures --json`."""

from dataclasses import dataclass

from tegen.model.failure import Kind, failure_label
from tegen.model.plan import FULL
from tegen.model.rates import format_rate
from tegen.model.what_if import AS_PLANNED, WhatIf
from tegen.model.wording import listed


@dataclass(frozen=True, slots=True)
class Overload:
    arc: str
    utilisation: float


@dataclass(frozen=True, slots=True)
class Outcome:
    """One routing in one state of the network. Each arc counts with its worst matrix.

    `arc` is the busiest, or None if nothing is carried. `matrix` is the one that it peaks on,
    or None for a plan with one matrix. `overloaded` is worst first.
    """

    max_utilisation: float
    arc: str | None
    matrix: str | None
    overloaded: tuple[Overload, ...]


@dataclass(frozen=True, slots=True)
class FailureCase:
    """What is cut off depends on the links alone, so it is the same for `plan` and `base`.

    `routers_cut_off` are still up, but parted from the largest piece of their network.
    `own_bps` is the traffic from and to a failed router; `stranded_bps` is that between
    routers that are up and have no path left. `preempted_bps` is what LSPs reserve on a bundle
    beyond what it can still book without a member: the loads are those before they move.
    """

    kind: Kind
    name: str
    plan: Outcome
    base: Outcome
    routers_cut_off: tuple[str, ...]
    stranded_bps: float
    own_bps: float
    preempted_bps: float = 0.0

    @property
    def label(self) -> str:
        return failure_label(self.kind, self.name)


@dataclass(frozen=True, slots=True)
class WorstLoad:
    """One arc under the plan: its `utilisation` with every link up, and its highest.

    `failure` is the label of the one that causes the highest, or None if none raises it.
    `max_load_bps` is the most that the arc carries in any state.
    """

    arc: str
    utilisation: float
    max_utilisation: float
    failure: str | None
    matrix: str | None
    max_load_bps: float


@dataclass(frozen=True, slots=True)
class FailureAnalysis:
    """`failures` is worst first: by the plan's peak, then by stranded traffic.

    `plan` and `base` are with every link up. `limit` is `policy.max_failure_utilisation`.
    `arcs` is worst first. `unknown_members` are the bundles whose members the plan lacks.
    """

    plan: Outcome
    base: Outcome
    failures: tuple[FailureCase, ...]
    limit: float | None
    arcs: tuple[WorstLoad, ...] = ()
    unknown_members: tuple[str, ...] = ()
    traffic: WhatIf = AS_PLANNED

    @property
    def max_utilisation(self) -> float:
        return self.failures[0].plan.max_utilisation

    @property
    def base_max_utilisation(self) -> float:
        return max(case.base.max_utilisation for case in self.failures)

    @property
    def overloading(self) -> set[str]:
        """The labels of the failures that overload a link under the plan."""
        return {case.label for case in self.failures if case.plan.overloaded}

    @property
    def breaches(self) -> tuple[FailureCase, ...]:
        """The failures that take the plan past the limit."""
        if self.limit is None:
            return ()
        return tuple(c for c in self.failures if c.plan.max_utilisation > self.limit * FULL)

    @property
    def ok(self) -> bool:
        return not self.breaches

    @property
    def caveats(self) -> list[str]:
        """Says what the figures for the loss of a member leave out."""
        found = []
        if self.unknown_members:
            found.append(
                f"the loss of a member was not analysed for {listed(self.unknown_members, 3)}: "
                "this plan does not list their members, so build it again"
            )
        if cases := [case for case in self.failures if case.preempted_bps]:
            excess = [f"{case.name} by {format_rate(case.preempted_bps)}" for case in cases]
            found.append(
                f"the loss of a member overbooks {listed(excess, 3)}: routers then preempt LSPs, "
                "which load other links or go down, and the figures are those before that"
            )
        return found
