"""Metric sets within the platforms' limits."""

from dataclasses import replace

import numpy as np

from tegen.engine import Floats, Instance, MetricRouting, MetricSearch, ShareChoice, ShortestRouting
from tegen.model.errors import InputError, Problem
from tegen.model.failure import single_failures
from tegen.model.flowhash import FlowHash
from tegen.model.plan import Plan, Stratum
from tegen.model.platform import MtSupport
from tegen.planning.aims import within_limits
from tegen.planning.arrays import Indexed
from tegen.planning.loads import strata_loads, with_foreign
from tegen.planning.mt.hashing import bucket_counts, deployed_shares
from tegen.planning.mt.stubs import with_stubs_closed, with_stubs_open
from tegen.planning.replan import can_keep_routes
from tegen.planning.task import Routing, RoutingTask


def route(task: RoutingTask) -> Routing:
    routed, (highest, widest) = within_limits(task, _choose_metrics, _load), _limits(task)
    if routed.widest_split > widest:
        raise InputError(
            Problem(
                f"a router would split over {routed.widest_split} equal-cost next hops, "
                f"but the platform uses at most {widest}",
                "bundle parallel links, or use the refined method or rsvp mode",
            )
        )
    by_id = (task.indexed.by_arc_id(row, highest) for row in routed.metrics.tolist())
    strata = (
        Stratum(share, {arc: int(metric) for arc, metric in metrics.items()})
        for share, metrics in zip(routed.shares, by_id, strict=True)
    )
    indexed = task.indexed
    if not indexed.network.stubs:
        return tuple(strata), (), routed.load
    network, traffic = indexed.network, indexed.traffic
    closed = tuple(with_stubs_closed(each, network, traffic, highest) for each in strata)
    return (
        closed,
        (),
        indexed.load_of(with_foreign(network, strata_loads(network, closed, traffic))),
    )


def _choose_metrics(task: RoutingTask) -> MetricRouting:
    search, previous = _search(task), task.inventory.previous
    return _replanned(task, search, previous) if previous else search.fresh


def _load(instance: Instance, routed: MetricRouting) -> Floats:
    loads = (ShortestRouting(instance, row, ecmp=True).load for row in routed.metrics)
    parts = (share * load for share, load in zip(routed.shares, loads, strict=True))
    return sum(parts, instance.background_load())


def _replanned(task: RoutingTask, free: MetricSearch, previous: Plan) -> MetricRouting:
    """Keeps the deployed hash, unless only another gives a plan that may be deployed."""
    shares, replan = deployed_shares(free.settings, previous), task.replan(previous)
    search = replace(free, shares=shares, hashes=None) if shares else free
    if search.shares != [stratum.share for stratum in previous.strata]:
        replan = replace(replan, only_lost_links=False)
    deployed = _deployed(task, search, previous)
    routed = search.fresh if deployed is None else search.starting_from(deployed, replan)
    if task.max_changes is not None or replan.is_deployable(routed.load, previous.max_utilisation):
        return routed
    can_help = replan.is_deployable(task.optimum.flow.load, 1)
    return free.fresh if can_help and replan.is_deployable(free.fresh.load, 1) else routed


def _supports(task: RoutingTask) -> list[MtSupport]:
    return [platform.mt for platform in task.platform_of.values() if platform.mt]


def _limits(task: RoutingTask) -> tuple[int, int]:
    """Returns the highest metric and the widest split that every platform takes."""
    supports = _supports(task)
    return min(each.max_metric for each in supports), min(each.ecmp for each in supports)


def _search(task: RoutingTask) -> MetricSearch:
    indexed, network, settings = task.indexed, task.inventory.network, task.inventory.settings
    supports, (highest, widest) = _supports(task), _limits(task)
    demands, failures = [], []
    if settings.plan_for_failures and indexed.instance.demand.any():
        matrices = task.inventory.matrices.values() or [task.inventory.traffic]
        demands = [Indexed(network, traffic).instance.demand for traffic in matrices]
        failures = [indexed.down(failure.arcs) for failure in single_failures(network)]
    index = indexed.index

    def hashes(strata: int) -> ShareChoice:
        asked = replace(settings, strata=strata)
        return ShareChoice(FlowHash.of(asked).shares, bucket_counts(asked, network, supports))

    return MetricSearch(
        task.optimum,
        settings,
        shares=FlowHash.of(settings).shares,
        highest=highest,
        widest=widest,
        base_metrics=indexed.base_metrics,
        drained=[(index[a.source], index[a.target]) for a in network.arcs if a.link.drained],
        demands=demands,
        failures=failures,
        progress=task.progress,
        hashes=hashes,
        capacity=task.capacity,
        failure_limit=task.inventory.policy.aim("max_failure_utilisation"),
    )


def _deployed(task: RoutingTask, search: MetricSearch, previous: Plan) -> Floats | None:
    """Returns the deployed metrics, with NaN for new arcs, or None if they are no start."""
    arcs = [arc.id for arc in task.indexed.arcs]
    known = {arc.id for arc in previous.network.arcs if not arc.link.drained}
    if not can_keep_routes(previous, search.settings) or known.isdisjoint(arcs):
        return None
    if search.failures and not previous.settings.plan_for_failures and task.max_changes is None:
        return None
    strata = with_stubs_open(previous, search.highest).strata
    rows = ([s.metrics[arc] if arc in known else np.nan for arc in arcs] for s in strata)
    return np.array(list(rows), dtype=np.float64)
