"""Keeps the strata's transit traffic off stub and drained routers, by metrics alone.

The search routes as if such a router were two, one that sends and one that receives. Adding the
same to all its outgoing metrics then changes none of its own routes, and makes any way through it
longer than the way round.
"""

from dataclasses import replace

from tegen.model.network import Network
from tegen.model.plan import Plan, Stratum
from tegen.model.traffic import Traffic
from tegen.planning.metric_steps import lowered_metrics


def with_stubs_closed(
    stratum: Stratum, network: Network, traffic: Traffic, highest: int
) -> Stratum:
    toll = highest // 2
    metrics = stratum.metrics | lowered_metrics(network, traffic, stratum.metrics, toll - 1)
    for arc in _leaving_stubs(network):
        metrics[arc] = min(metrics[arc], toll - 1) + toll
    return Stratum(stratum.share, metrics)


def with_stubs_open(plan: Plan, highest: int) -> Plan:
    """Returns the plan with the metrics that its search found."""
    toll, arcs = highest // 2, _leaving_stubs(plan.network)
    strata = (
        Stratum(s.share, s.metrics | {arc: max(1, s.metrics[arc] - toll) for arc in arcs})
        for s in plan.strata
    )
    return replace(plan, strata=tuple(strata))


def _leaving_stubs(network: Network) -> list[str]:
    leaving = (arc for name in network.stubs for arc in network.arcs_from[name])
    return [arc.id for arc in leaving if not arc.link.drained]
