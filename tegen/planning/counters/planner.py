"""From an inventory with counters to a Plan that states the range of its peak."""

from collections.abc import Mapping
from dataclasses import replace

from tegen.model.counters import CounterBasis, PeakRange
from tegen.model.errors import InputError, Problem
from tegen.model.inventory import Inventory
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.progress import Progress
from tegen.planning.counters.estimation import Estimation
from tegen.planning.counters.hedging import Search
from tegen.planning.planner import Planner, solve
from tegen.planning.replan import capacities, same_traffic


def solve_from_counters(
    inventory: Inventory,
    platforms: Mapping[str, Platform],
    progress: Progress,
    max_changes: int | None,
) -> Plan:
    assert inventory.counters is not None
    previous, counters = inventory.previous, inventory.counters
    if previous and counters.outdated:
        several = {matrix.name: matrix.traffic for matrix in previous.matrices}
        stored = replace(inventory, traffic=previous.traffic, matrices=several, counters=None)
        _check_same_routers(stored, previous)
        return _with_stored_basis(solve(stored, platforms, progress, max_changes), previous)
    estimation = Estimation(inventory, progress)
    estimated = estimation.inventory()
    planner = Planner(estimated, platforms, progress)
    if any(fit.free[estimation.pairs.carried].any() for fit in estimation.fits):
        search = Search(estimation, planner, planner.task(inventory.settings, max_changes))
        plan, exposure, on_base = search.choose(unchanged=_is_unchanged(estimated))
        tolerance, ranges = search.traffic.tolerance, (exposure.peaks, search.base.peaks)
    else:
        plan, on_base = planner.plan(inventory.settings, max_changes), False
        tolerance, ranges = 0.0, _exact_ranges(plan)
    same_igp = _igp(counters.network) == _igp(inventory.network)
    measured = min(matrix.measured for matrix in estimation.matrices)
    facts = counters.digest, same_igp and not counters.deployed, measured, tolerance
    return replace(plan, counters=CounterBasis(*facts, *ranges, on_base, (*estimation.notes(),)))


def _exact_ranges(plan: Plan) -> tuple[PeakRange, PeakRange]:
    peak = plan.max_utilisation
    base = max([plan.base_max_utilisation, *(m.base_max_utilisation for m in plan.matrices)])
    return PeakRange(peak, peak, peak), PeakRange(base, base, base)


def _igp(network: Network) -> tuple[object, ...]:
    arcs = [(arc.id, arc.near.interface, arc.base_metric) for arc in network.arcs]
    return arcs, [(r.name, r.edge, r.drained, r.stub) for r in network.routers]


def _same_network(one: Network, other: Network) -> bool:
    same_rules = (one.pair_rules, one.foreign) == (other.pair_rules, other.foreign)
    return same_rules and _igp(one) == _igp(other) and capacities(one) == capacities(other)


def _is_unchanged(now: Inventory) -> bool:
    return (
        (previous := now.previous) is not None
        and same_traffic(previous, now)
        and (previous.policy, previous.settings.reservable) == (now.policy, now.settings.reservable)
        and _same_network(previous.network, now.network)
    )


def _outdated() -> InputError:
    message = "are older than the deployed routing, so they cannot tell what this change does"
    return InputError(Problem(message, "export new counters", key="counters"))


def _check_same_routers(now: Inventory, previous: Plan) -> None:
    names = ([r.name for r in each.network.edge_routers] for each in (now, previous))
    if next(names) != next(names):
        raise _outdated()


def _with_stored_basis(plan: Plan, previous: Plan) -> Plan:
    """The deployed plan's range holds while its routes do, and measured traffic needs none."""
    assert previous.counters is not None
    if previous.counters.measured == 1:
        peaks, base = _exact_ranges(plan)
        basis = replace(previous.counters, peak_range=peaks, base_peak_range=base)
        return replace(plan, counters=basis)
    routes = [(p.strata, [(lsp.arcs, lsp.share) for lsp in p.lsps]) for p in (plan, previous)]
    if routes[0] != routes[1] or not _same_network(plan.network, previous.network):
        raise _outdated()
    return replace(plan, counters=previous.counters)
