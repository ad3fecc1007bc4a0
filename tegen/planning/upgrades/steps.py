"""Capacity in the steps that it is bought in, and how many steps given routes need."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import NamedTuple

from tegen.model.errors import InputError, Problem
from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.network import Link, Network
from tegen.model.plan import FULL, Plan
from tegen.model.policy import Policy
from tegen.planning.failures import analyse_failures
from tegen.planning.loads import plan_loads
from tegen.planning.what_if import own_matrices

Steps = tuple[int, ...]  # for each link

_GBPS = 10**9


class Carried(NamedTuple):
    """An arc's bit/s with every link up, and the most after any failure."""

    intact: float
    most: float
    failure: str | None = None


@dataclass(frozen=True, slots=True)
class Limits:
    """Without `after_failure`, failures do not count."""

    intact: float
    after_failure: float | None

    @classmethod
    def asked(
        cls, policy: Policy, intact: float | None, after: float | None, failures: bool | None
    ) -> "Limits":
        """A limit that is not given is the policy's, or else 100%."""
        if failures is False and after is not None:
            problem = Problem("contradicts --no-failures", "give one", key="--failure-limit")
            raise InputError(problem)
        after = after or policy.max_failure_utilisation
        if failures is not None:
            after = (after or 1.0) if failures else None
        # A plan past 100% is refused whatever its policy allows.
        return cls(min(intact or policy.max_utilisation or 1.0, 1.0), after)

    def carried(self, plan: Plan, analysis: FailureAnalysis | None = None) -> list[Carried]:
        """Returns what each arc carries under its worst matrix. `analysis` saves making one."""
        arcs = plan.network.arcs
        if self.after_failure is None:
            each = [plan_loads(plan, traffic) for traffic in own_matrices(plan).values()]
            return [Carried(max(loads[arc.id] for loads in each), 0.0) for arc in arcs]
        worst = {load.arc: load for load in (analysis or analyse_failures(plan)).arcs}
        return [
            Carried(load.utilisation * arc.capacity_bps, load.max_load_bps, load.failure)
            for arc in arcs
            for load in [worst[arc.id]]
        ]

    def excess(self, peaks: tuple[float, float]) -> float:
        """Returns the higher of the two peaks, each as a multiple of its limit."""
        return max(peaks[0] / self.intact, peaks[1] / (self.after_failure or math.inf))

    def steps(self, link: Link, both: list[Carried]) -> int:
        """Returns the fewest steps with which a link keeps the limits in both directions."""

        def fits(steps: int) -> bool:
            return self.excess(peaks(grown(link, steps), both)) <= FULL

        enough = 0
        while not fits(enough):
            enough = 2 * enough + 1
        return bisect_left(range(enough), True, key=fits)

    def all_steps(self, network: Network, carried: list[Carried]) -> Steps:
        return tuple(self.steps(x, carried[2 * i : 2 * i + 2]) for i, x in enumerate(network.links))


def peaks(link: Link, both: list[Carried]) -> tuple[float, float]:
    """Returns the link's utilisation with every link up, and its highest after a failure."""
    ways = list(zip(both, (link.a.capacity_bps, link.b.capacity_bps), strict=True))
    intact = max(way.intact / capacity for way, capacity in ways)
    rerouted = max(way.most / capacity for way, capacity in ways)
    return intact, max(rerouted, intact / link.after_member_loss)


def step_bps(link: Link) -> int:
    """A bundle grows by its fastest member. Other links grow by 1G, or below 10G by less."""
    if link.members:
        return max(link.members)
    return min(_GBPS, int(10 ** max(0, len(str(link.a.capacity_bps)) - 2)))


def grown(link: Link, steps: int) -> Link:
    step = step_bps(link)
    a, b = (replace(end, capacity_bps=end.capacity_bps + steps * step) for end in (link.a, link.b))
    return replace(link, a=a, b=b, members=link.members and (step,) * steps + link.members)


def upgraded(network: Network, steps: Steps) -> Network:
    return replace(network, links=tuple(map(grown, network.links, steps)))
