"""Keeps traffic off a new link, which waits at the highest metric: no path may cost that much."""

import statistics

from tegen.change.shortest_paths import Metrics, ShortestPaths
from tegen.model.network import Network
from tegen.planning.metric_steps import lowered_metrics
from tegen.rollout.change import Change
from tegen.rollout.mt.stage import narrowest_support, padded


def roomy_topologies(change: Change, joined: Network) -> tuple[Metrics, ...]:
    """Returns the deployed topologies, with other metrics where a new link would attract."""
    deployed = [stratum.metrics for stratum in change.old.strata] if change.old else []
    planned = [stratum.metrics for stratum in change.new.strata] if change.new else []
    found = []
    for number, metrics in enumerate(deployed):
        if not _attracts(change, metrics, joined):
            found.append(metrics)
            continue
        # On the new plan's scale, most metrics need change only once.
        scaled = rescaled(metrics, planned[number]) if number < len(planned) else metrics
        fits = not _attracts(change, scaled, joined)
        found.append(scaled if fits else with_room(change, metrics, joined))
    return tuple(found)


def rescaled(metrics: Metrics, goal: Metrics) -> Metrics:
    """Returns the metrics in proportion, about as large as `goal`, and rounded as that has them."""
    shared = [arc for arc in metrics if arc in goal]
    ratio = statistics.median([goal[arc] / metrics[arc] for arc in shared] or [1])
    top = max([*metrics.values(), *goal.values()], default=1)

    def scaled(arc: str) -> int:
        value = metrics[arc] * ratio
        if arc in goal and (abs(goal[arc] - value) < 2 or goal[arc] == metrics[arc] == top):
            return goal[arc]
        return min(max(1, round(value)), top)

    return {arc: scaled(arc) for arc in metrics}


def with_room(change: Change, metrics: Metrics, joined: Network) -> Metrics:
    """Returns the metrics, lowered if need be so that no new link is on a shortest path."""
    if not _attracts(change, metrics, joined):
        return metrics
    highest = narrowest_support(change).max_metric
    return metrics | lowered_metrics(change.plans[0].network, change.traffic, metrics, highest)


def _attracts(change: Change, metrics: Metrics, joined: Network) -> bool:
    old = change.plans[0].network
    if len(old.arcs) == len(joined.arcs):
        return False
    paths = ShortestPaths(joined, padded(metrics, joined, narrowest_support(change).max_metric))
    return any(
        arc.id not in old.arc_by_id
        for hops in map(paths.next_hops, old.router_by_name)
        for source in old.router_by_name
        for arc in hops[source]
    )
