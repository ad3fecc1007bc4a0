"""From a checked inventory to a Plan. Importing this loads numba."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from importlib import import_module

from tegen.engine import Floats, find_joint_optimum, find_optimum
from tegen.model.inventory import Inventory
from tegen.model.plan import MatrixResult, Objective, Plan
from tegen.model.platform import Platform
from tegen.model.progress import SILENT, Progress
from tegen.model.renaming import renamed_plan
from tegen.model.settings import Settings
from tegen.model.traffic import Traffic, least_trusted
from tegen.planning.arrays import Indexed
from tegen.planning.loads import plan_loads
from tegen.planning.modes import MODES
from tegen.planning.mt.hashing import with_shares
from tegen.planning.scoring import Scorer
from tegen.planning.task import Routing, RoutingTask
from tegen.planning.undrain import displaced, starting_point


class Planner:
    """Plans one inventory, under settings that may differ in all but mode and objective."""

    def __init__(
        self, inventory: Inventory, platforms: Mapping[str, Platform], progress: Progress = SILENT
    ) -> None:
        if inventory.previous:
            previous = renamed_plan(inventory.previous, inventory.renames)
            if inventory.renames:
                previous = replace(previous, before_drain=None)
            inventory = replace(inventory, previous=previous, renames={})
        self._inventory, self._progress = inventory, progress
        network, settings, matrices = inventory.network, inventory.settings, inventory.matrices
        self._platform_of = {router.name: platforms[router.platform] for router in network.routers}
        # Reservations are for each pair's highest rate.
        highest = _envelope(matrices.values()) if matrices else inventory.traffic
        self._indexed = indexed = Indexed(network, highest)
        pairs = indexed.pairs(settings)
        self._scorers: dict[str, Scorer] = {}
        demands = []
        for name, traffic in (matrices or {"": highest}).items():
            alone = Indexed(network, traffic) if matrices else indexed
            self._optimum = find_optimum(alone.instance, settings.objective, pairs, progress)
            self._scorers[name] = Scorer(alone, self._optimum, progress)
            demands.append(alone.instance.demand)
        if matrices:
            problem = indexed.instance, demands, settings.objective, pairs
            self._optimum = find_joint_optimum(*problem, progress)

    def plan(self, settings: Settings, max_changes: int | None = None) -> Plan:
        """Routes and scores the traffic. `check_support` must have passed."""
        max_changes = 0 if self._inventory.routes == "kept" else max_changes
        task = self.task(settings, max_changes)
        if (previous := task.inventory.previous) is None:
            return self.scored(*routed(task))
        now = task.inventory
        start = starting_point(previous, now) if max_changes is None else previous
        begun = replace(now, previous=None if now.routes == "fresh" else start)
        plan = self.scored(*routed(replace(task, inventory=begun)))
        return replace(plan, before_drain=displaced(previous, now, plan))

    def task(self, settings: Settings, max_changes: int | None) -> RoutingTask:
        drained = any(router.drained for router in self._indexed.network.edge_routers)
        settings = replace(settings, overloaded_ends=drained and settings.by_paths)
        inventory = replace(self._inventory, settings=settings)
        problem = inventory, self._indexed, self._optimum, self._platform_of
        deployed = inventory.previous.lsps if inventory.previous else ()
        return RoutingTask(*problem, max_changes, self._progress, deployed)

    def scored(self, plan: Plan, load: Floats | None = None) -> Plan:
        """Adds the figures for the inventory's traffic. `load` is that of its only matrix."""
        inventory, indexed = self._inventory, self._indexed
        if not inventory.matrices:
            if load is None:
                load = indexed.load_of(plan_loads(plan, inventory.traffic))
            return self._scorers[""].scored(plan, load)
        scored = {}
        for name, traffic in inventory.matrices.items():
            load = indexed.load_of(plan_loads(plan, traffic))
            scored[name] = self._scorers[name].scored(plan, load)
        results = tuple(
            MatrixResult(name, p.traffic, p.max_utilisation, p.base_max_utilisation, p.objective)
            for name, p in scored.items()
        )
        return replace(max(scored.values(), key=lambda p: p.max_utilisation), matrices=results)


def routed(task: RoutingTask) -> tuple[Plan, Floats]:
    """Returns a plan without figures, and the load that the search found for it."""
    indexed, settings = task.indexed, task.inventory.settings
    routing: Routing = import_module(MODES[settings.mode].routing).route(task)
    strata, lsps, load = routing
    settings = with_shares(settings, [stratum.share for stratum in strata])
    unscored = Objective(settings.objective, None)
    return Plan(indexed.network, indexed.traffic, settings, strata, lsps, {}, {}, unscored), load


def solve(
    inventory: Inventory,
    platforms: Mapping[str, Platform],
    progress: Progress = SILENT,
    max_changes: int | None = None,
) -> Plan:
    return Planner(inventory, platforms, progress).plan(inventory.settings, max_changes)


def _envelope(matrices: Collection[Traffic]) -> Traffic:
    highest: dict[tuple[str, str], float] = {}
    for traffic in matrices:
        for pair, rate in traffic.demands.items():
            highest[pair] = max(rate, highest.get(pair, 0.0))
    return Traffic(highest, least_trusted(traffic.origin for traffic in matrices))
