"""A plan for all the traffic that the counters allow, and not for one guess.

The search routes the estimate together with random matrices that fit the counters. It then adds
the worst fitting traffic for the busiest links, and routes again.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from tegen.engine import Floats, balance_matrices
from tegen.model.counters import CounterBasis, PeakRange
from tegen.model.errors import InputError, Problem
from tegen.model.inventory import Inventory
from tegen.model.network import Network
from tegen.model.plan import FULL, Plan
from tegen.model.platform import Platform
from tegen.model.policy import NO_POLICY
from tegen.model.progress import Progress
from tegen.model.settings import MIN_EFFORT
from tegen.planning.arrays import MBPS, Indexed
from tegen.planning.counters.base_routes import on_base_routes
from tegen.planning.counters.estimation import Estimation
from tegen.planning.counters.fitting_traffic import Exposure, FittingTraffic
from tegen.planning.planner import Planner, routed, solve
from tegen.planning.replan import can_keep_routes, capacities, same_route_settings
from tegen.planning.task import RoutingTask

_MOST_UNEXPLAINED = 0.25  # of the links' load
# The matrices of one search hold this many rates, within limits on their number.
_RATES, _FEWEST_SAMPLES, _MOST_SAMPLES = 150_000, 4, 32
_ROUNDS, _WORST_PER_ROUND, _MOST_TIMES = 3, 3, 6
_SETTLED = 1.03  # another round needs a worst case this far above the matrices planned for
_SAME_PEAK = 1.01
_WORTH_A_CHANGE = 1.05  # deployed routes stay unless they are this much worse


class _Candidate(NamedTuple):
    plan: Plan
    exposure: Exposure

    @property
    def worst(self) -> float:
        return self.exposure.peaks.high


def solve_from_counters(
    inventory: Inventory,
    platforms: Mapping[str, Platform],
    progress: Progress,
    max_changes: int | None,
) -> Plan:
    assert inventory.counters is not None
    previous, counters = inventory.previous, inventory.counters
    if previous and counters.outdated:
        return _for_stored_traffic(inventory, previous, platforms, progress, max_changes)
    estimation = Estimation(inventory, progress)
    _check_explained(estimation)
    planner = Planner(estimation.inventory(), platforms, progress)
    measured = min(matrix.measured for matrix in estimation.matrices)
    if not any(fit.free[estimation.pairs.carried].any() for fit in estimation.fits):
        plan, tolerance, on_base = planner.plan(inventory.settings, max_changes), 0.0, False
        peaks, base = (PeakRange(x, x) for x in (plan.max_utilisation, _base_peak(plan)))
    else:
        search = _Search(estimation, planner, planner.task(inventory.settings, max_changes))
        (plan, exposure), on_base = search.choose()
        peaks, base, tolerance = exposure.peaks, search.base.peaks, search.traffic.tolerance
    ranges = _around(peaks, plan.max_utilisation), _around(base, _base_peak(plan))
    same_igp = _igp(counters.network) == _igp(inventory.network)
    facts = counters.digest, same_igp and not counters.deployed, measured, tolerance
    return replace(plan, counters=CounterBasis(*facts, *ranges, on_base, (*estimation.notes(),)))


def _igp(network: Network) -> tuple[object, ...]:
    arcs = [(arc.id, arc.near.interface, arc.base_metric) for arc in network.arcs]
    return arcs, [(router.name, router.edge, router.drained) for router in network.routers]


def _routes(plan: Plan) -> tuple[object, ...]:
    paths = [(lsp.arcs, lsp.share) for lsp in plan.lsps]
    return paths, plan.strata, _igp(plan.network), capacities(plan.network)


def _base_peak(plan: Plan) -> float:
    return max([plan.base_max_utilisation, *(m.base_max_utilisation for m in plan.matrices)])


def _around(peaks: PeakRange, peak: float) -> PeakRange:
    """Widens a range to a figure that was computed from rates in whole bit/s."""
    return PeakRange(min(peaks.low, peak), max(peaks.high, peak))


def _check_explained(estimation: Estimation) -> None:
    if (share := estimation.unexplained_share()) > _MOST_UNEXPLAINED:
        if estimation.counters.deployed:
            routing, fix = "the deployed plan", "take them while all of that plan is deployed"
        else:
            routing, fix = "the base metrics", "pass --from if a plan is deployed"
        message = f"do not fit {routing}: no matrix explains links with {share:.0%} of the load"
        fix += "; check metrics, roles and port names; `tegen estimate` shows each link"
        raise InputError(Problem(message, fix, key="counters"))


def _for_stored_traffic(
    inventory: Inventory,
    previous: Plan,
    platforms: Mapping[str, Platform],
    progress: Progress,
    max_changes: int | None,
) -> Plan:
    """Plans from counters that were taken under a routing that is no longer at hand."""
    assert previous.counters is not None
    several = {matrix.name: matrix.traffic for matrix in previous.matrices}
    now = replace(inventory, traffic=previous.traffic, matrices=several, counters=None)
    edges = [router.name for router in now.network.edge_routers]
    if edges == [router.name for router in previous.network.edge_routers]:
        plan = solve(now, platforms, progress, max_changes)
        if _routes(plan) == _routes(previous):
            return replace(plan, counters=previous.counters)
        if previous.counters.measured == 1:
            peaks = (PeakRange(x, x) for x in (plan.max_utilisation, _base_peak(plan)))
            basis = replace(previous.counters, peak_range=next(peaks), base_peak_range=next(peaks))
            return replace(plan, counters=basis)
    message = "are older than the deployed plan's routing, so they cannot tell what this "
    raise InputError(Problem(message + "change does", "export new counters", key="counters"))


class _Search:
    def __init__(self, estimation: Estimation, planner: Planner, task: RoutingTask) -> None:
        self._fits, self._pairs = estimation.fits, estimation.pairs
        self._planner, self._task, self._network = planner, task, task.inventory.network
        self.traffic = FittingTraffic(estimation, self._network, task.progress)
        self.base = self.traffic.exposure(self._pairs.shares(self._network))

    def choose(self) -> tuple[_Candidate, bool]:
        """Returns the routing to deploy, and whether that is only the base metrics' own."""
        task, settings = self._task, self._task.inventory.settings
        if settings.method == "paper" or task.optimum.cost.shape == "linear":
            return self._judged(task), False  # these do not look at the peak, and cannot hedge
        best = min(self._rounds(), key=lambda candidate: candidate.worst)
        previous = task.inventory.previous
        if previous and can_keep_routes(previous, settings):
            asks_for_other_routes = not same_route_settings(previous.settings, settings)
            if not asks_for_other_routes and self._will_do(kept := self._held(previous), best):
                best = kept
        if best.worst <= self.base.peaks.high * _SAME_PEAK or task.max_changes is not None:
            return best, False
        base = self._held(on_base_routes(best.plan, self._pairs, self.base.shares))
        return (base, True) if base.worst < best.worst else (best, False)

    def _rounds(self) -> Iterator[_Candidate]:
        samples = min(max(_RATES // self._pairs.count, _FEWEST_SAMPLES), _MOST_SAMPLES)
        capacity = np.array([arc.capacity_bps for arc in self._network.arcs]) / MBPS
        peaks = [(self.base.shares.loads(fit.rates) / capacity).max() for fit in self._fits]
        times = sorted(range(len(peaks)), key=lambda time: -peaks[time])[:_MOST_TIMES]
        estimates = [self._fits[time].rates for time in times]
        drawn = list(self.traffic.samples([times[i % len(times)] for i in range(samples)]))
        worst: list[Floats] = []
        scale = 1.0
        for _ in range(_ROUNDS if samples > _FEWEST_SAMPLES else 2):
            matrices = [*estimates, *drawn, *worst]
            last = self._judged(self._task_for(matrices, [*estimates, *worst], scale))
            yield last
            planned = max((last.exposure.shares.loads(m) / capacity).max() for m in matrices)
            ceiling = self.base.peaks.high * _SAME_PEAK
            if last.worst > ceiling and ceiling < scale == 1:
                # A delay objective minds only a nearly full link, so make the base's peak one.
                scale = 1 / ceiling
            elif last.worst <= planned * _SETTLED:
                return
            worst += self.traffic.worst_matrices(last.exposure, _WORST_PER_ROUND)

    def _task_for(self, matrices: list[Floats], chief: list[Floats], scale: float) -> RoutingTask:
        """The `chief` matrices are those that failures and te.reservable are planned for."""
        task, settings = self._task, self._task.inventory.settings
        traffic = (self._pairs.traffic(rates * scale, "estimated") for rates in matrices)
        demands = [Indexed(self._network, each).instance.demand for each in traffic]
        instance = replace(task.indexed.instance, demand=np.mean(demands, axis=0))
        sending = np.argwhere(instance.demand.T).astype(np.int32)
        pairs = task.indexed.mesh() if settings.by_paths else sending
        optimum = balance_matrices(instance, demands, settings.objective, pairs, task.progress)
        named = {str(i): self._pairs.traffic(rates, "estimated") for i, rates in enumerate(chief)}
        return replace(task, inventory=replace(task.inventory, matrices=named), optimum=optimum)

    def _held(self, routes: Plan) -> _Candidate:
        """Keeps these routes, but for those over links that are gone."""
        settings = self._task.inventory.settings
        quick = settings if settings.plan_for_failures else replace(settings, effort=MIN_EFFORT)
        now = replace(self._task.inventory, previous=routes, settings=quick, policy=NO_POLICY)
        plan, exposure = self._judged(replace(self._task, inventory=now, max_changes=0))
        plan = replace(plan, settings=replace(plan.settings, effort=settings.effort))
        return _Candidate(plan, exposure)

    def _judged(self, task: RoutingTask) -> _Candidate:
        plan = self._planner.scored(routed(task)[0])
        shares = self._pairs.shares(self._network, plan.strata, plan.lsps)
        return _Candidate(plan, self.traffic.exposure(shares))

    def _will_do(self, kept: _Candidate, best: _Candidate) -> bool:
        policy = self._task.inventory.policy
        limit = min(policy.max_utilisation or 1, kept.plan.settings.reservable) * FULL
        values = [each.plan.objective.value or inf for each in (kept, best)]
        return (
            kept.worst <= best.worst * _WORTH_A_CHANGE
            and values[0] <= values[1] * _WORTH_A_CHANGE
            and kept.plan.max_utilisation <= max(limit, best.plan.max_utilisation)
            and (kept.plan.objective.gap or 0) <= (policy.max_gap or inf)
        )
