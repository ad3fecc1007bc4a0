"""Decides whether all topologies must route alike while classifiers change, and by what."""

import math
import statistics

from tegen.change.shortest_paths import Metrics, ShortestPaths, base_metrics
from tegen.model.errors import PlanRejectedError
from tegen.model.flowhash import FlowHash
from tegen.model.network import Network
from tegen.model.plan import Plan, Stratum, peak_utilisation
from tegen.planning.loads import strata_loads, with_foreign
from tegen.rollout.change import Change
from tegen.rollout.mt.classifier_waves import loop_free_stages
from tegen.rollout.mt.headroom import with_room
from tegen.rollout.mt.routing import can_loop, route_alike
from tegen.rollout.mt.stage import Stage, narrowest_support, padded
from tegen.rollout.mt.steering import steering_differs


def common_metrics(change: Change, built: Stage) -> Metrics | None:
    """Returns the metrics to give every topology, or None if those of `built` need not loop."""
    support, old, new = narrowest_support(change), change.old, change.new
    if support.carries_topology:
        return None
    if old is None or new is None:
        return _base_equivalent(change)
    if support.rewrites_dscp:
        # Only edge ports hash, but a DSCP that a router has no class for is routed by base.
        resized = len(old.strata) != len(new.strata)
        return _base_equivalent(change) if resized or _new_routers_can_loop(change, built) else None
    if FlowHash.of(old.settings) != FlowHash.of(new.settings):
        by_base = steering_differs(change) != ([], [])
        return (
            _base_equivalent(change)
            if by_base or built.unclassified
            else _lowest_peak(change, built)
        )
    unsafe = _new_routers_can_loop(change, built) or loop_free_stages(change, built) is None
    return _base_equivalent(change) if unsafe else None


def on_scale_of(metrics: Metrics, level: Metrics, network: Network, highest: int) -> Metrics:
    """Returns metrics that route like `level`, and are about as large as `metrics`.

    Between two scales, the routers that are done would attract or repel all traffic.
    """
    if route_alike(network, metrics, level):
        return metrics
    usable = {arc: metric for arc, metric in level.items() if metric < highest}
    divisor = math.gcd(*usable.values()) or 1
    ratios = [metrics[arc] * divisor / metric for arc, metric in usable.items()]
    factor = round(statistics.median(ratios or [1]))
    factor = min(factor, (highest - 1) * divisor // max(usable.values(), default=1))
    while factor > 0 and not divisor / 2 < factor < 2 * divisor:
        scaled = level | {arc: metric // divisor * factor for arc, metric in usable.items()}
        if route_alike(network, scaled, level):
            return scaled
        factor //= 2
    return level


def _new_routers_can_loop(change: Change, built: Stage) -> bool:
    network = change.network
    base, targets = base_metrics(network), network.router_by_name
    return can_loop(network, built.topologies, base, built.unclassified, targets)


def _refuse_unplanned_links(change: Change) -> None:
    """Refuses a change of mode in which the base topology uses a link that the mt plan lacks."""
    own = {link.id for plan in change.plans for link in plan.network.links}
    if all(link.id in own for link in change.network.links):
        return
    base = ShortestPaths(change.network, base_metrics(change.network))
    routers = [router.name for router in change.routers]
    for arc in (a for name in routers for arcs in base.next_hops(name).values() for a in arcs):
        if arc.link.id not in own and arc.source in routers:
            raise PlanRejectedError(
                [
                    f"the base topology routes over {arc.link.id}, which the mt plan lacks, so "
                    "packets could loop while the classifiers change; split the change in two: "
                    "first the links and routers, then the mode"
                ]
            )


def _base_equivalent(change: Change) -> Metrics:
    """Returns topology metrics that route like the base topology, or refuses the change."""
    _refuse_unplanned_links(change)
    if metrics := _base_in_range(change):
        return metrics
    highest = narrowest_support(change).max_metric
    arc = max(change.network.arcs, key=lambda arc: (not arc.link.drained, arc.base_metric))
    raise PlanRejectedError(
        [
            "while the classifiers change, the topologies must route exactly like the base "
            f"topology, but their metrics end at {highest} and cannot reproduce it ({arc.id} has "
            f"base metric {arc.base_metric}); first scale the base metrics down, in a change of "
            f"its own, so that every path costs less than {highest}"
        ]
    )


def _base_in_range(change: Change) -> Metrics | None:
    network, highest = change.network, narrowest_support(change).max_metric
    base = base_metrics(network)
    divisor = math.gcd(*(arc.base_metric for arc in network.arcs if not arc.link.drained)) or 1
    for scale in (1, divisor):
        metrics = {
            arc.id: highest
            if arc.link.drained
            else min(arc.base_metric // scale + highest // 2 * arc.overloaded, highest)
            for arc in network.arcs
        }
        if route_alike(network, metrics, base):
            return metrics
    return None


def _lowest_peak(change: Change, built: Stage) -> Metrics:
    """Picks the base, old or new metrics that give the lowest peak on today's links."""
    assert change.old is not None
    network, highest = built.network, narrowest_support(change).max_metric
    today = [arc.id for arc in change.old.network.arcs]
    candidates = [
        padded({arc: metrics.get(arc, highest) for arc in today}, network, highest)
        for metrics in (*_all_metrics(change.plans), _base_in_range(change))
        if metrics
    ]

    def peak(metrics: Metrics) -> float:
        loads = strata_loads(network, [Stratum(1, metrics)], change.traffic)
        return peak_utilisation(network, with_foreign(network, loads))

    return with_room(change, min(candidates, key=peak), network)


def _all_metrics(plans: tuple[Plan, ...]) -> list[Metrics]:
    return [stratum.metrics for plan in plans for stratum in plan.strata]
