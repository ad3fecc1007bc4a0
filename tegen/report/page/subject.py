"""What a report is about: a plan, beside what runs today."""

from dataclasses import dataclass, replace
from functools import cached_property

from tegen.change.builds import Builds
from tegen.model.network import Arc, Router
from tegen.model.plan import Plan
from tegen.model.progress import Progress
from tegen.model.what_if import AS_PLANNED, WhatIf
from tegen.review.result import Review
from tegen.review.reviewer import review_builds
from tegen.review.sides import Sides
from tegen.review.today import Today, assumption
from tegen.rollout.driver import Attempt, attempt_rollout


@dataclass(frozen=True, slots=True)
class ArcUsage:
    """What one link direction carries."""

    arc: Arc
    load_bps: float
    down: bool = False

    @property
    def utilisation(self) -> float:
        return self.load_bps / self.arc.capacity_bps


Usage = dict[str, ArcUsage]  # by the arc's name on the page


@dataclass(frozen=True)
class Subject:
    """A plan beside today's routing: the `deployed` plan, or else the base metrics.

    If `traffic` is not the planned, `loaded` is the plan with its figures.
    """

    builds: Builds
    loaded: Plan | None = None
    traffic: WhatIf = AS_PLANNED

    @property
    def plan(self) -> Plan:
        return self.sides.new

    @property
    def deployed(self) -> Plan | None:
        return self.builds.plans[0]

    @cached_property
    def sides(self) -> Sides:
        return Sides.of(self.deployed, self.loaded or self.builds.plans[1], self.builds.platforms)

    def reviewed(self, progress: Progress) -> tuple[Review, Attempt]:
        """The change from the deployed plan, under the planned traffic, and its rollout."""
        rollout = attempt_rollout(self.builds, None, progress, to_write=False)
        progress("reviewing", 0.0)
        today = self._today if self.traffic.is_planned else None
        return review_builds(self.builds, rollout, today), rollout

    @cached_property
    def routers(self) -> list[Router]:
        """Lists the plan's routers, then those that it removes."""
        kept = self.plan.network.router_by_name
        return [*kept.values(), *(r for r in self.sides.old.network.routers if r.name not in kept)]

    @cached_property
    def arcs(self) -> dict[str, Arc]:
        """Lists the plan's arcs, then those that it removes, a link's two directions together."""
        kept = self.plan.network.arc_by_id
        return kept | {name: use.arc for name, use in self.today.items() if name not in kept}

    @cached_property
    def today(self) -> Usage:
        if not self.deployed:
            return self.uses(self.plan.base_loads)
        loads = self._today.loads_while_up
        return {name: ArcUsage(arc, loads[name]) for name, arc in self._today.arcs.items()}

    @cached_property
    def outage(self) -> tuple[str, Usage] | None:
        """If the plan lacks links: what is assumed of them, and today's loads without them."""
        today = self._today
        if not (today.down and today.degradation):
            return None
        return assumption(today.degradation), {
            name: ArcUsage(arc, today.loads[name], arc.link in today.down)
            for name, arc in today.arcs.items()
        }

    @cached_property
    def _today(self) -> Today:
        return Today(self.sides)

    @cached_property
    def planned(self) -> Usage:
        return self.uses(self.plan.loads)

    @property
    def today_means(self) -> str:
        if not self.deployed:
            return "the base metrics"
        now = self._today.degradation
        reduced = f", {assumption(replace(now, down=()))}" if now and now.reduced else ""
        return f"the old plan under the new traffic{reduced}"

    def uses(self, loads: dict[str, float]) -> Usage:
        return {arc.id: ArcUsage(arc, loads[arc.id]) for arc in self.plan.network.arcs}


def peak(uses: Usage) -> float:
    return max((use.utilisation for use in uses.values()), default=0.0)
