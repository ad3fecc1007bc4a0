"""What `plan_for_failures` gained, against a plan without it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.inventory import Inventory
from tegen.model.ordering import natural_key
from tegen.model.platform import Platform
from tegen.model.progress import Progress
from tegen.planning.failure_limit import Judged


@dataclass(frozen=True, slots=True)
class Survival:
    """A plan's peak with every link up and in its worst failure, and how many overload a link."""

    max_utilisation: float
    max_failure_utilisation: float
    overloading_failures: int


@dataclass(frozen=True, slots=True)
class FailureGain:
    failures: int
    planned: Survival
    without: Survival
    newly_overloading: tuple[str, ...]  # the failures that overload a link only with it

    def lines(self) -> list[str]:
        now, was = self.planned, self.without
        return [
            f"single failures: {now.overloading_failures} of {self.failures} overload a link, "
            f"and the worst peak is {now.max_failure_utilisation:.1%}",
            f"  without planning for them: {was.overloading_failures}, and "
            f"{was.max_failure_utilisation:.1%}; with every link up, {was.max_utilisation:.1%}",
        ]


def failure_gain(
    inventory: Inventory, judged: Judged, platforms: Mapping[str, Platform], progress: Progress
) -> FailureGain:
    from tegen.planning.failures import analyse_failures
    from tegen.planning.planner import solve

    plan = judged.plan
    plain = replace(
        inventory,
        settings=replace(inventory.settings, plan_for_failures=False),
        traffic=plan.traffic,
        matrices={matrix.name: matrix.traffic for matrix in plan.matrices},
        previous=None,
    )
    now = judged.failures or analyse_failures(plan, progress)
    was = judged.unprotected or analyse_failures(solve(plain, platforms, progress), progress)
    worse = tuple(sorted(now.overloading - was.overloading, key=natural_key))
    return FailureGain(len(now.failures), _survival(now), _survival(was), worse)


def _survival(analysis: FailureAnalysis) -> Survival:
    overloading = len(analysis.overloading)
    return Survival(analysis.plan.max_utilisation, analysis.max_utilisation, overloading)
