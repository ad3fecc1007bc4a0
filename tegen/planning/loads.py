"""What a given routing makes of given traffic. ECMP loads the engine, and so numba."""

from collections.abc import Iterable, Mapping

from tegen.model.network import Network
from tegen.model.plan import Lsp, Plan, Stratum
from tegen.model.traffic import Traffic
from tegen.planning.igp import Igp
from tegen.planning.shortcuts import as_tunnelled

Loads = dict[str, float]  # bit/s by arc id


def plan_loads(plan: Plan, traffic: Traffic) -> Loads:
    """Routes traffic as the plan does, leaving out demands that it has no route for."""
    return with_foreign(plan.network, own_loads(plan, traffic))


def base_loads(network: Network, traffic: Traffic) -> Loads:
    return with_foreign(network, igp_loads(network, traffic))


def with_foreign(network: Network, loads: Loads) -> Loads:
    """Adds the foreign load, which the functions below leave out."""
    foreign = network.foreign_loads
    return {arc: load + foreign.get(arc, 0.0) for arc, load in loads.items()}


def own_loads(plan: Plan, traffic: Traffic, igp: Igp | None = None) -> Loads:
    """Pairs without tunnels follow `igp`, or else the plan's base metrics."""
    if not plan.settings.by_paths:
        return strata_loads(plan.network, plan.strata, traffic)
    carried, outside = as_tunnelled(plan.network, traffic, igp)
    loads = lsp_loads(plan.network, plan.lsps, carried)
    for hop in outside:
        loads[hop.arcs[0]] = loads.get(hop.arcs[0], 0.0) + hop.load_bps
    return loads


def igp_loads(network: Network, traffic: Traffic) -> Loads:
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
