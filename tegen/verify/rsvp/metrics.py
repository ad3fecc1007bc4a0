"""Whether tunnels' stated metrics let a pair share its traffic, and leave BGP its exits."""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from tegen.model.network import MAX_ISIS_METRIC, Arc
from tegen.model.plan import Plan
from tegen.verify.readback import At, RouterConfig
from tegen.verify.rsvp.readback import MetricRule, TeConfig, Tunnel


class TunnelMetrics:
    """Judges metrics by what they do, not by how the build chose them."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def _costs(self, head_end: str, tunnels: Mapping[str, At[int]]) -> dict[str, int]:
        """Returns the lowest cost to each router, over links and the tunnels to these tails."""
        costs: dict[str, int] = {}
        waiting = sorted([(0, head_end), *((at.value, tail) for tail, at in tunnels.items())])
        while waiting:
            cost, router = heappop(waiting)
            if router not in costs:
                costs[router] = cost
                if self._forwards(router, head_end):
                    for arc in self._plan.network.arcs_from[router]:
                        heappush(waiting, (cost + arc.base_metric, arc.target))
        return costs

    def _forwards(self, router: str, head_end: str) -> bool:
        return router == head_end or not self._plan.network.router_by_name[router].drained

    def check(self, te: TeConfig, to_tail: Mapping[str, Sequence[Tunnel]]) -> None:
        config, rule = te.config, te.dialect.metric
        if rule is None or not to_tail:
            return
        if te.first_format:
            # That build set no metrics of this kind, so only the operator's are judged.
            to_tail = {
                tail: tunnels
                for tail, tunnels in to_tail.items()
                if any((t.metric and t.metric.value) != rule.in_format_1 for t in tunnels)
            }
        distance = self._costs(config.router.name, {})
        stated = {tail: _shared_metric(config, rule, tunnels) for tail, tunnels in to_tail.items()}
        metrics = {tail: metric for tail, metric in stated.items() if metric and tail in distance}
        if rule.in_igp:
            self._check_rivals(config, metrics)
        if te.first_format:
            return
        if (
            not rule.in_igp
            and max(distance[tail] for tail in metrics or distance) + len(to_tail) < rule.highest
        ):
            for tail, (metric, line) in metrics.items():
                if metric != distance[tail]:
                    message = f"the tunnels to {tail} have metric {metric}, not the IGP's"
                    config.report("metric", f"{message} {distance[tail]}", line)
            return
        _check_order(config, metrics, distance)

    def _check_rivals(self, config: RouterConfig, metrics: Mapping[str, At[int]]) -> None:
        """Reports tails that a link, or a route through another tail, reaches as cheaply."""
        network, head_end = self._plan.network, config.router.name
        costs = {
            r: c for r, c in self._costs(head_end, metrics).items() if self._forwards(r, head_end)
        }
        for tail, (metric, line) in metrics.items():
            last_hops = (arc for arc in network.arcs_from[tail] if arc.target in costs)
            rival = min(costs[arc.target] + _reverse_metric(arc) for arc in last_hops)
            # No metric is below 1: the build warns of a link that cheap.
            if metric >= max(rival, 2):
                message = f"the tunnels to {tail} have metric {metric}, and another route costs"
                config.report("metric", f"{message} {rival}", line)


def _reverse_metric(arc: Arc) -> int:
    return MAX_ISIS_METRIC if arc.link.drained else arc.far.metric


def _shared_metric(
    config: RouterConfig, rule: MetricRule, tunnels: Sequence[Tunnel]
) -> At[int] | None:
    """Returns the lowest metric of one pair's tunnels, and reports those that lack it."""
    stated = []
    for tunnel in tunnels:
        if tunnel.metric is None:
            message = f"{tunnel.name} states no absolute metric, so it takes that of its own path"
            config.report("missing", message, tunnel.line)
        else:
            text, line = tunnel.metric
            stated.append((config.number(text, "the metric", 1, rule.highest, line), tunnel.name))
    if not stated:
        return None
    lowest, best = min(stated)
    for (metric, line), name in stated:
        if metric != lowest.value:
            message = f"{name} has metric {metric} and {best} {lowest.value}, so they do not share"
            config.report("metric", message, line)
    return lowest


def _check_order(
    config: RouterConfig, metrics: Mapping[str, At[int]], distance: Mapping[str, int]
) -> None:
    """Reports tails that BGP would rank otherwise than the IGP does.

    Tails that are 1 apart may tie: a higher metric could lose to the route through the nearer.
    """
    for near, far in pairwise(sorted(metrics, key=lambda tail: (distance[tail], metrics[tail]))):
        gap, step = distance[far] - distance[near], metrics[far].value - metrics[near].value
        if not (step == 0 if gap == 0 else step >= (gap > 1)):
            message = (
                f"{near} and {far} are {distance[near]} and {distance[far]} away, but their "
                f"tunnels have metrics {metrics[near].value} and {metrics[far].value}, "
                "so BGP may choose another exit"
            )
            config.report("metric", message, metrics[far].line)
