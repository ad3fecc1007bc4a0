"""A small upgrade on which a fresh plan keeps the limits. Each candidate is really planned."""

from collections.abc import Mapping
from dataclasses import replace

from tegen.model.inventory import Inventory
from tegen.model.plan import FULL, Plan
from tegen.model.platform import Platform
from tegen.model.progress import Progress
from tegen.model.settings import Settings
from tegen.planning.failure_limit import Judged, within_failure_limit
from tegen.planning.gates import judge
from tegen.planning.planner import solve
from tegen.planning.upgrades.cuts import Cuts
from tegen.planning.upgrades.steps import Carried, Limits, Steps, peaks, upgraded

_PLANS = 24  # the most that one question takes
_TRIES = 4  # of a wider margin, of growing, and of shrinking one link
_SPARE = 1.002  # beyond the margin that the last plan would have needed


class UpgradeSearch:
    def __init__(
        self, plan: Plan, limits: Limits, platforms: Mapping[str, Platform], progress: Progress
    ) -> None:
        self._network, self._limits = plan.network, limits
        self._platforms, self._progress = platforms, progress
        self._cuts = Cuts(plan.network, plan.traffic, limits)
        self._inventory = Inventory(
            plan.network,
            plan.traffic,
            _as_typed(plan.settings),
            policy=replace(
                plan.policy,
                max_utilisation=limits.intact,
                max_failure_utilisation=limits.after_failure,
                waivers={},
            ),
            matrices={matrix.name: matrix.traffic for matrix in plan.matrices},
        )
        self._planned: dict[Steps, list[Carried]] = {}

    def cheaper_than(self, deployed: Steps) -> tuple[Steps, list[Carried]] | None:
        """Returns the best upgrade found and the loads on it, unless it saves nothing."""
        self._grow(self._from_cuts())
        cost = self._cuts.cost
        best = self._shrunk(min([deployed, *filter(self._fits, list(self._planned))], key=cost))
        saves = cost(best) < cost(deployed) and self._cuts.added(best) <= self._cuts.added(deployed)
        return (best, self._planned[best]) if saves else None

    def _from_cuts(self) -> Steps:
        """Real routes split less finely than the cuts assume, so the margin widens to suit."""
        margin = 1.0
        for _ in range(_TRIES):
            self._progress("sizing links", len(self._planned) / _PLANS)
            steps, least = self._cuts.cheapest(margin)
            links, carried = upgraded(self._network, steps).links, self._carried(steps)
            intact = [Carried(each.intact, 0.0) for each in carried]
            each = (peaks(link, intact[2 * i : 2 * i + 2]) for i, link in enumerate(links))
            if (excess := max(map(self._limits.excess, each))) <= FULL:
                break
            margin = max(margin, excess / least) * _SPARE
            self._fits(self._needed(steps))
        return steps

    def _grow(self, steps: Steps) -> None:
        for _ in range(_TRIES):
            if self._fits(steps):
                break
            steps = tuple(map(max, steps, self._needed(steps)))
        if steps in self._planned:
            self._fits(self._needed(steps))

    def _shrunk(self, steps: Steps) -> Steps:
        """Tries the least that the cuts allow on each link, and failing that, bisects."""
        for tries in (1, _TRIES):
            for link in (i for i, count in enumerate(steps) if count):
                low = middle = self._cuts.fewest(steps, link)
                for _ in range(tries):
                    trial = (*steps[:link], middle, *steps[link + 1 :])
                    if middle < steps[link] and self._fits(trial):
                        steps = trial
                    else:
                        low = middle + 1
                    middle = (low + steps[link]) // 2
        return steps

    def _fits(self, steps: Steps) -> bool:
        if steps not in self._planned and len(self._planned) >= _PLANS:
            return False
        return all(need <= has for need, has in zip(self._needed(steps), steps, strict=True))

    def _needed(self, steps: Steps) -> Steps:
        """Returns what the routes that are planned on this upgrade need."""
        return self._limits.all_steps(self._network, self._carried(steps))

    def _carried(self, steps: Steps) -> list[Carried]:
        if steps not in self._planned:
            self._progress("planning on larger links", len(self._planned) / _PLANS)
            inventory = replace(self._inventory, network=upgraded(self._network, steps))
            judged = within_failure_limit(inventory, self._attempt, may_move=True)
            self._planned[steps] = self._limits.carried(judged.plan, judged.failures)
        return self._planned[steps]

    def _attempt(self, inventory: Inventory) -> Judged:
        plan = replace(solve(inventory, self._platforms), policy=inventory.policy)
        return Judged(plan, judge(plan, None, allow_overload=True))


def _as_typed(settings: Settings) -> Settings:
    """Takes back what planning has set, so that a candidate is planned as a build would be."""
    asked = settings.plan_for_failures and not settings.for_failure_limit
    return replace(settings, hash_remainders=(), plan_for_failures=asked, for_failure_limit=False)
