"""What a given routing makes of given traffic. ECMP loads the engine, and so numba."""

from collections.abc import Iterable, Mapping

from tegen.model.network import Network
from tegen.model.plan import Lsp, Plan, Stratum
from tegen.model.traffic import Traffic

Loads = dict[str, float]  # bit/s by arc id


def plan_loads(plan: Plan, traffic: Traffic) -> Loads:
    """Routes traffic as the plan does, leaving out demands that it has no route for."""
    if plan.settings.by_paths:
        return lsp_loads(plan.network, plan.lsps, traffic)
    return strata_loads(plan.network, plan.strata, traffic)


def base_loads(network: Network, traffic: Traffic) -> Loads:
    metrics = {arc.id: arc.igp_cost for arc in network.arcs}
    return strata_loads(network, [Stratum(1.0, metrics)], traffic)


def lsp_loads(network: Network, lsps: Iterable[Lsp], traffic: Traffic) -> Loads:
    loads = dict.fromkeys(network.arc_by_id, 0.0)
    for lsp in lsps:
        rate = lsp.share * traffic.demands.get((lsp.source, lsp.target), 0.0)
        for arc in lsp.arcs:
            loads[arc] += rate
    return loads


def strata_loads(network: Network, strata: Iterable[Stratum], traffic: Traffic) -> Loads:
    """Routes traffic by per-hop ECMP. An arc that a stratum has no metric for is down in it."""
    loads = dict.fromkeys(network.arc_by_id, 0.0)
    for stratum in strata:
        for arc, load in _ecmp_loads(network, stratum.metrics, traffic).items():
            loads[arc] += stratum.share * load
    return loads


def _ecmp_loads(network: Network, metrics: Mapping[str, int], traffic: Traffic) -> Loads:
    from tegen.engine import ShortestRouting
    from tegen.planning.arrays import MBPS, Indexed

    indexed = Indexed(network, traffic, [arc for arc in network.arcs if arc.id in metrics])
    lengths = indexed.array(metrics[arc.id] for arc in indexed.arcs)
    load = ShortestRouting(indexed.instance, lengths, ecmp=True).load * MBPS
    return {arc.id: rate for arc, rate in zip(indexed.arcs, load.tolist(), strict=True)}
