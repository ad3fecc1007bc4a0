"""The metrics that tunnels have while they, and the IGP's metrics, change.

Of a pair's tunnels only those with the lowest metric carry traffic, so the metrics stand still
while tunnels come and go. Where the IGP adds them to link metrics, each must beat every other route
to its tail under the old base metrics, the new ones and any mixture. It does so if it wins with
every link at the lower of its two metrics.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tegen.change.shortest_paths import ShortestPaths, base_metrics
from tegen.model.network import OVERLOAD_COST, Network
from tegen.render.rsvp_view import RsvpView
from tegen.render.tunnel_metrics import TunnelMetrics
from tegen.rollout.change import Change
from tegen.rollout.rsvp.scripts import RouterScripts

# A tunnel's metric by the address of its tail.
Metrics = dict[str, int]


def metrics_of(view: RsvpView) -> Metrics:
    return {tunnel.destination: tunnel.metric for tunnel in view.tunnels}


class InterimMetrics:
    def __init__(self, change: Change) -> None:
        self._change = change
        self._names = {router.loopback: router.name for router in change.network.routers}
        self._place = {address: place for place, address in enumerate(self._names)}

    def of(self, scripts: RouterScripts) -> Metrics:
        """Returns the new metrics if they hold throughout, or else the old ones, or else others."""
        old, new = metrics_of(scripts.old), metrics_of(scripts.new)
        rule, head_end = self._change.platform(scripts.router).tunnel_metric, scripts.router
        if not (rule and rule.in_igp and old and new) or old == new:
            return old | new
        for metrics in (old | new, new | old):
            if self._all_win(head_end.loopback, metrics):
                return metrics
        lowest = self._on_floor.of(head_end.name, rule)
        return {tail: lowest.get(self._names[tail], metric) for tail, metric in (old | new).items()}

    def _all_win(self, head_end: str, metrics: Metrics) -> bool:
        tails, own = [self._place[tail] for tail in metrics], np.array(list(metrics.values()))
        rivals = own[:, np.newaxis] + self._distances[np.ix_(tails, tails)]
        # A router's overload bit does not hold for its own traffic.
        np.fill_diagonal(rivals, self._distances[self._place[head_end], tails] % OVERLOAD_COST)
        # No metric is lower than 1, so a tie there is the plan's own.
        return bool(((own < rivals.min(axis=0)) | (own == 1)).all())

    @cached_property
    def _floor(self) -> Network:
        """Returns the network with each arc at its lower metric, and the tails of both plans."""
        network, plans = self._change.network, self._change.plans
        was, now = ({a.id: a.base_metric for a in n.arcs} for n in (network, plans[-1].network))
        ends = [
            replace(arc.near, metric=min(was[arc.id], now.get(arc.id, was[arc.id])))
            for arc in network.arcs
        ]
        both = zip(network.links, ends[::2], ends[1::2], strict=True)
        links = tuple(replace(link, a=a, b=b, drained=False) for link, a, b in both)
        tails = {router.name for plan in plans for router in plan.network.edge_routers}
        routers = tuple(replace(router, edge=router.name in tails) for router in network.routers)
        return replace(network, routers=routers, links=links)

    @cached_property
    def _on_floor(self) -> TunnelMetrics:
        return TunnelMetrics(self._floor)

    @cached_property
    def _distances(self) -> NDArray[np.float64]:
        """Returns the distance from each row's router to each column's."""
        routes = ShortestPaths(self._floor, base_metrics(self._floor))
        return np.array([list(routes.distances(name).values()) for name in self._names.values()]).T
