"""The load on every link while the underlay changes beneath a deployed plan."""

from tegen.change.shortest_paths import Metrics, base_metrics
from tegen.model.network import Network
from tegen.model.plan import Plan, Stratum
from tegen.model.traffic import Traffic
from tegen.planning.igp import Igp
from tegen.planning.loads import Loads, own_loads, strata_loads
from tegen.planning.shortcuts import untunnelled_demands
from tegen.rollout.change import Change


def steady_loads(
    plan: Plan | None, network: Network, traffic: Traffic, metrics: Metrics | None = None
) -> Loads:
    """Returns the loads with `plan` deployed. What it does not steer follows base IS-IS.

    `metrics` takes the place of the network's own, and an arc that it lacks is down.
    """
    rest = _unsteered(plan, traffic)
    strata = [Stratum(1.0, base_metrics(network) if metrics is None else metrics)]
    loads = strata_loads(network, strata if rest else [], Traffic(rest))
    steered = Traffic({pair: rate for pair, rate in traffic.demands.items() if pair not in rest})
    planned = own_loads(plan, steered, Igp(network, metrics)) if plan else {}
    return {arc: load + planned.get(arc, 0.0) for arc, load in loads.items()}


def steady_bound(plan: Plan | None, change: Change, loads: Loads) -> Loads | None:
    """Returns `loads` as the bound of a phase that leaves the plan's own routes alone.

    There is none while the plan leaves out a pair with traffic, such as a new router's: any router
    on its way may put that traffic into a tunnel or a topology. Nor is there one before the plan
    steers BGP routes, if the traffic is for those.
    """
    if plan and change.plans[-1].settings.steers_bgp and not plan.settings.steers_bgp:
        return None
    loose = plan and (
        _unsteered(plan, change.traffic) or untunnelled_demands(plan.network, change.traffic)
    )
    return None if loose else loads


def _unsteered(plan: Plan | None, traffic: Traffic) -> dict[tuple[str, str], float]:
    steered = _steered_pairs(plan, traffic) if plan else set()
    return {pair: rate for pair, rate in traffic.demands.items() if rate and pair not in steered}


def _steered_pairs(plan: Plan, traffic: Traffic) -> set[tuple[str, str]]:
    if plan.settings.by_paths:
        return {(lsp.source, lsp.target) for lsp in plan.lsps} | plan.network.untunnelled
    edge = {router.name for router in plan.network.edge_routers}
    return {pair for pair in traffic.demands if edge.issuperset(pair)}
