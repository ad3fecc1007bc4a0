"""A routing for all the traffic that the counters allow, and not for one guess.

The search routes the estimate together with random matrices that fit the counters. It then adds
the worst fitting traffic for the busiest links, and routes again.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from tegen.engine import Floats, balance_matrices
from tegen.model.counters import PeakRange
from tegen.model.plan import FULL, Plan
from tegen.model.policy import NO_POLICY
from tegen.model.settings import MIN_EFFORT
from tegen.planning.arrays import Indexed
from tegen.planning.counters.base_routes import on_base_routes
from tegen.planning.counters.estimation import Estimation
from tegen.planning.counters.exposure import LIKELY, WILD_DOUBLINGS, WORST, Adversary, Exposure
from tegen.planning.counters.fitting_traffic import FittingTraffic
from tegen.planning.planner import Planner, routed
from tegen.planning.replan import can_keep_routes, same_route_settings
from tegen.planning.task import RoutingTask

# The random matrices of one search hold this many rates, within limits on their number.
_RATES, _FEWEST_SAMPLES, _MOST_SAMPLES = 80_000, 3, 32
_ROUNDS, _ADDED_PER_ROUND, _MOST_TIMES = 3, 3, 6
_LAST_TRIES = 2  # more rounds on a small network, before it is left on the base routes
_SETTLED = 1.03  # another round needs a worst case this far above the matrices planned for
_SAME_PEAK = 1.01
_WORTH_A_CHANGE = 1.05  # deployed routes stay unless they are this much worse


class Candidate(NamedTuple):
    plan: Plan
    exposure: Exposure
    on_base: bool = False  # it has only the base metrics' own routes

    @property
    def peaks(self) -> PeakRange:
        return self.exposure.peaks


class Search:
    def __init__(self, estimation: Estimation, planner: Planner, task: RoutingTask) -> None:
        self._pairs, self._network = estimation.pairs, task.inventory.network
        self._planner, self._task = planner, task
        self.traffic = FittingTraffic(estimation.fits, estimation.network)
        self._adversary = Adversary(self.traffic, self._pairs, self._network, task.progress)
        self.base = self._adversary.exposure(self._pairs.shares(self._network))
        self._ceiling = self.base.peaks.likely * _SAME_PEAK
        self._limit = task.inventory.policy.aim("max_utilisation") or 1.0

    def choose(self, *, unchanged: bool) -> Candidate:
        """With `unchanged`, the deployed plan was made from this very inventory and estimate."""
        task, settings = self._task, self._task.inventory.settings
        if settings.method == "paper" or task.optimum.cost.shape == "linear":
            return self._judged(task)  # these do not look at the peak, and cannot hedge
        previous, kept = task.inventory.previous, None
        if (
            previous
            and can_keep_routes(previous, settings)
            and same_route_settings(previous.settings, settings)
        ):
            kept = self._held(previous)
            if unchanged and previous.counters:
                return kept._replace(on_base=previous.counters.keeps_base_routes)
        best = min(self._rounds(), key=self._risk)
        if kept and self._will_do(kept, best):
            best = kept
        if best.peaks.likely <= self._ceiling or task.max_changes is not None:
            return best
        base = self._held(on_base_routes(best.plan, self._pairs, self.base.shares))
        base = base._replace(on_base=not self._network.pair_rules)  # a rule may move some
        return min(best, base, key=lambda each: each.peaks.likely)

    def _risk(self, candidate: Candidate) -> tuple[bool, bool, float]:
        """Orders candidates: harmful ones last, then those over the limit, then by their range."""
        peaks, over = candidate.peaks, candidate.plan.max_utilisation > self._limit * FULL
        return peaks.likely > self._ceiling, over, peaks.likely + peaks.high

    def _rounds(self) -> Iterator[Candidate]:
        count = min(max(_RATES // self._pairs.count, _FEWEST_SAMPLES), _MOST_SAMPLES)
        estimates = [fit.rates for fit in self.traffic.fits]
        peaks = self._adversary.utilisations(self.base.shares, estimates).max(axis=1)
        times = np.argsort(-peaks, kind="stable")[:_MOST_TIMES].tolist()
        chief, scale = [estimates[time] for time in times], 1.0
        drawn = self.traffic.samples((times * count)[:count], WILD_DOUBLINGS, seed=0)
        few = count == _MOST_SAMPLES
        for done in range(1, _ROUNDS + _LAST_TRIES * few + 1):
            yield (last := self._judged(self._task_for(chief, drawn, scale)))
            planned = self._adversary.utilisations(last.exposure.shares, chief + drawn).max()
            harmful, over, _ = self._risk(last)
            if harmful or over:
                # A delay objective minds only a nearly full link, so make the peak to beat one.
                scale = max(1, 1 / min(self._ceiling, self._limit))
            # A few matrices cannot close all the gaps that the counters of a large network leave.
            elif not few or done >= _ROUNDS or last.peaks.high <= planned * _SETTLED:
                return
            pushes = WORST if few else LIKELY
            chief += self._adversary.matrices(last.exposure, pushes, _ADDED_PER_ROUND)

    def _task_for(self, chief: list[Floats], drawn: list[Floats], scale: float) -> RoutingTask:
        """Failures and te.reservable are planned for under the `chief` matrices alone."""
        task, settings = self._task, self._task.inventory.settings
        traffic = [self._pairs.traffic(rates, "estimated") for rates in chief + drawn]
        demands = [Indexed(self._network, each).instance.demand * scale for each in traffic]
        instance = replace(task.indexed.instance, demand=np.mean(demands, axis=0))
        sending = np.argwhere(instance.demand.T).astype(np.int32)
        pairs = task.indexed.mesh() if settings.by_paths else sending
        optimum = balance_matrices(instance, demands, settings.objective, pairs, task.progress)
        named = {str(i): each for i, each in enumerate(traffic[: len(chief)])}
        shared = replace(settings, effort=max(settings.effort / _ROUNDS, MIN_EFFORT))
        now = replace(task.inventory, matrices=named, settings=shared, policy=NO_POLICY)
        return replace(task, inventory=now, optimum=optimum)

    def _held(self, routes: Plan) -> Candidate:
        """Keeps these routes, but for those over links that are gone."""
        settings = self._task.inventory.settings
        quick = settings if settings.plan_for_failures else replace(settings, effort=MIN_EFFORT)
        now = replace(self._task.inventory, previous=routes, settings=quick, policy=NO_POLICY)
        return self._judged(replace(self._task, inventory=now, max_changes=0))

    def _judged(self, task: RoutingTask) -> Candidate:
        plan, effort = routed(task)[0], self._task.inventory.settings.effort
        plan = self._planner.scored(replace(plan, settings=replace(plan.settings, effort=effort)))
        shares = self._pairs.shares(self._network, plan.strata, plan.lsps)
        return Candidate(plan, self._adversary.exposure(shares))

    def _will_do(self, kept: Candidate, best: Candidate) -> bool:
        risk, least = self._risk(kept), self._risk(best)
        values = [each.plan.objective.value or inf for each in (kept, best)]
        max_gap = self._task.inventory.policy.in_force().max_gap
        share = max(kept.plan.settings.reservable * FULL, best.plan.max_utilisation)
        return (
            risk[:2] <= least[:2]
            and risk[2] <= least[2] * _WORTH_A_CHANGE
            and values[0] <= values[1] * _WORTH_A_CHANGE
            and kept.plan.max_utilisation <= share
            and (kept.plan.objective.gap or 0) <= (max_gap or inf)
        )
