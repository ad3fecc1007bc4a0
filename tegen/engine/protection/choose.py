"""From a mesh to its secondaries: builds the table of failures, and runs the search's stages."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats, Pair, Path
from tegen.engine.core.objectives import make_cost
from tegen.engine.paths.mesh import Mesh
from tegen.engine.paths.refine import longest_allowed
from tegen.engine.protection.caps import within_caps
from tegen.engine.protection.moves import PrimaryRules
from tegen.engine.protection.search import Protection
from tegen.engine.protection.table import FailureModel, FailureTable, Route
from tegen.engine.shortest.failover import Failover, metric_failover, path_failover, utilisations
from tegen.model.progress import Progress
from tegen.model.settings import Settings

Secondaries = dict[Pair, list[Path]]  # one for each LSP in the mesh; empty for none

# Delay is infinite on a full link, so a primary is not moved where it would fill one past this.
_CEILING = 0.99


class MoveLimits(NamedTuple):
    """Whether primaries `may_move`, and if so to `make_room` too. Stretch is in `measure`.

    With every link up an arc keeps within its `ceiling`, and else within `failure_limit`.
    """

    may_move: bool
    make_room: bool
    measure: Floats
    ceiling: Floats
    failure_limit: float | None = None


def protect_mesh(
    mesh: Mesh,
    deployed: Mapping[Path, list[Path]],
    model: FailureModel,
    limits: MoveLimits,
    settings: Settings,
    progress: Progress,
) -> tuple[Mesh, Secondaries]:
    """Returns the mesh, in which primaries may have moved, and its secondaries.

    `deployed` has the secondaries to start from, by primary.
    """
    unused = {primary: iter(secondaries) for primary, secondaries in deployed.items()}
    routes = [
        Route(np.array(path, np.int32), np.array(next(unused.get(path, iter(())), ()), np.int32))
        for lsps in mesh.values()
        for path, _ in lsps
    ]
    was_protected = any(len(route.secondary) for route in routes)
    sources, targets = np.array([pair for pair, lsps in mesh.items() for _ in lsps]).T
    shares = [weight / sum([w for _, w in lsps]) for lsps in mesh.values() for _, weight in lsps]
    rates = np.column_stack([each.demand[targets, sources] * shares for each in model.instances])
    table = FailureTable(model, routes, rates)
    usable = np.where(table.hop == 1, limits.measure, np.inf)
    longest = longest_allowed(model.instances[0], usable, settings.max_stretch)
    rules = PrimaryRules(
        _barrier(settings.objective, table.capacity),
        np.minimum(_CEILING, limits.ceiling),
        limits.measure,
        None if longest is None else longest[targets, sources],
        _siblings(mesh, settings.merge_lsps),
    )
    igp = (metric_failover(each, [(1.0, model.metrics)]) for each in model.instances)
    base = max(float(_peaks(model, failover).max()) for failover in igp)
    base = min(base, limits.failure_limit or base)
    # A failure that the primaries alone survive is not given up for one that they do not.
    pairs = list(zip(sources.tolist(), targets.tolist(), strict=True))
    alone = [path for route in routes for path in (route.primary.tolist(), ())]
    for_each = (
        path_failover(each, model.metrics, pairs, shares, alone) for each in model.instances
    )
    peaks = np.max([_peaks(model, each) for each in for_each], axis=0)
    table.caps = np.where(peaks <= 1, 1, np.inf)
    start = list(routes)
    search = Protection(table, rules, settings.effort, progress)
    search.give_secondaries(base or 1)
    if limits.may_move:
        search.escape_traps(make_room=limits.make_room)
    if limits.may_move or not was_protected:
        search.move_secondaries(base if was_protected else 0)
    if limits.may_move:
        search.move_primaries(base)
    if limits.may_move and not was_protected and base > 1:
        search.move_primaries(1)
    if limits.may_move and 1 < (limits.failure_limit or 0) < search.worst():
        table.caps[:] = np.inf  # the operator's own limit comes first
        search.move_primaries(base)
    keep = was_protected and not limits.may_move
    within_caps(table, start, search.largest_first, limits.failure_limit, keep=keep)
    return _unpacked(mesh, table.routes)


def _peaks(model: FailureModel, failover: Failover) -> Floats:
    """Returns the peak utilisation in each state."""
    peaks: Floats = utilisations(model.instances[0], failover, model.downs).max(axis=1)
    return peaks


def _siblings(mesh: Mesh, merge: bool) -> list[range]:
    siblings: list[range] = []
    for lsps in mesh.values():
        siblings += [range(len(siblings), len(siblings) + len(lsps) * merge)] * len(lsps)
    return siblings


def _barrier(objective: str, capacity: Floats) -> Barrier:
    cost = make_cost(objective, capacity)
    if cost.shape == "linear":
        return Barrier(capacity, np.zeros_like(capacity), cost.weight / capacity, _CEILING)
    return cost.barrier(_CEILING)


def _unpacked(mesh: Mesh, routes: list[Route]) -> tuple[Mesh, Secondaries]:
    remaining = iter(routes)
    moved: Mesh = {}
    secondaries: Secondaries = {}
    for pair, lsps in mesh.items():
        own = [(next(remaining), weight) for _, weight in lsps]
        moved[pair] = [(tuple(route.primary.tolist()), weight) for route, weight in own]
        secondaries[pair] = [tuple(route.secondary.tolist()) for route, _ in own]
    return moved, secondaries
