"""How far a new plan may stay from a fresh one, for the sake of changing little."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from tegen.engine.core.graph import Floats
from tegen.engine.core.objectives import Cost
from tegen.engine.flow.optimum import Optimum
from tegen.model.plan import FULL
from tegen.model.policy import Policy

# Starting over changes nearly everything, so the tolerance stretches this far to avoid it.
_LAST_RESORT = 1.25


@dataclass(frozen=True)
class Goal:
    """An objective of at most `value` and a peak of at most `peak`, within `changes`."""

    cost: Cost
    value: float
    peak: float
    changes: float = math.inf

    def is_met(self, load: Floats) -> bool:
        return self.cost.value(load) <= self.value and self.cost.peak(load) <= self.peak


@dataclass(frozen=True)
class Replan:
    """What a change may cost. `fresh` gives a fresh plan's load, and is called only if needed."""

    optimum: Optimum
    tolerance: float
    policy: Policy
    changes: float  # infinite without a budget
    only_lost_links: bool  # nothing else differs from the deployed plan; true too if nothing does
    deployed_peak: float  # infinite if no link was lost

    def goal(self, kept_load: Floats, fresh: Callable[[], Floats]) -> Goal:
        """Returns what the deployed routing, which now gives `kept_load`, must be brought to."""
        cost = self.optimum.cost
        if self.only_lost_links and math.isinf(self.changes):
            if cost.peak(kept_load) <= self.deployed_peak * FULL:
                return self._within_policy(math.inf, math.inf)
            fresh_peak = cost.peak(fresh())
            return self._within_policy(math.inf, max(fresh_peak, (1 + fresh_peak) / 2))
        near_bound = self.optimum.bound * (1 + self.tolerance)
        if Goal(cost, near_bound, FULL).is_met(kept_load):
            return self._within_policy(near_bound, FULL)
        return self._near(fresh(), self.tolerance)

    def must_start_over(self, goal: Goal, load: Floats, fresh: Callable[[], Floats]) -> bool:
        if goal.is_met(load) or math.isfinite(self.changes):
            return False
        if self.only_lost_links:
            carried = self._within_policy(math.inf, FULL)
            return carried.is_met(fresh()) and not carried.is_met(load)
        return not self._near(fresh(), self.tolerance * _LAST_RESORT).is_met(load)

    def is_deployable(self, load: Floats, peak: float) -> bool:
        """Tells whether the load keeps to the policy, and to capacity or else to this `peak`."""
        return self._within_policy(math.inf, max(1, peak) * FULL).is_met(load)

    def _near(self, load: Floats, tolerance: float) -> Goal:
        value, peak = self.optimum.cost.rank(load)
        peak = FULL if peak <= FULL else peak * (1 + tolerance)
        return self._within_policy(value * (1 + tolerance), peak)

    def _within_policy(self, value: float, peak: float) -> Goal:
        """Tightens a goal, so that the policy rejects no routing that meets it."""
        if self.policy.max_utilisation is not None:
            peak = min(peak, self.policy.max_utilisation)
        if self.policy.max_gap is not None:
            value = min(value, self.optimum.bound * (1 + self.policy.max_gap))
        return Goal(self.optimum.cost, value, peak, self.changes)
