"""A plan's routing under other traffic. Only scoring and ECMP load the engine."""

from collections.abc import Mapping
from dataclasses import replace

from tegen.model.plan import MatrixResult, Objective, Plan
from tegen.model.progress import SILENT, Progress
from tegen.model.traffic import Traffic, least_trusted
from tegen.model.what_if import PLANNED, WhatIf
from tegen.planning.loads import base_loads, plan_loads


def own_matrices(plan: Plan) -> dict[str, Traffic]:
    return {m.name: m.traffic for m in plan.matrices} or {PLANNED: plan.traffic}


def matrices_asked(
    plan: Plan, read: Mapping[str, Traffic], scale: float, warnings: tuple[str, ...]
) -> tuple[dict[str, Traffic], WhatIf]:
    """Scales the matrices that were `read`, or else the plan's own, and says what they are."""
    matrices = {
        name: replace(each, demands={pair: rate * scale for pair, rate in each.demands.items()})
        for name, each in (read or own_matrices(plan)).items()
    }
    origin = least_trusted(traffic.origin for traffic in matrices.values())
    if scale != 1 and any(plan.network.foreign_loads.values()):
        warnings += ("the load under `foreign` is not scaled: it counts as it was declared",)
    return matrices, WhatIf(scale, tuple(read), origin, warnings)


def under_matrices(
    plan: Plan, matrices: Mapping[str, Traffic], scored: bool, progress: Progress = SILENT
) -> Plan:
    """Gives the plan the figures of these matrices. Unless `scored`, it has no objective."""
    each: dict[str, Plan] = {}
    for name, traffic in matrices.items():
        progress("routing the traffic", len(each) / len(matrices))
        each[name] = (scored_under if scored else _under)(plan, traffic)
    results = tuple(
        MatrixResult(name, p.traffic, p.max_utilisation, p.base_max_utilisation, p.objective)
        for name, p in each.items()
    )
    worst = max(each.values(), key=lambda p: p.max_utilisation)
    return replace(worst, matrices=results if len(results) > 1 else ())


def scored_under(plan: Plan, traffic: Traffic) -> Plan:
    """Puts one matrix on the same routing, and scores it against that matrix's optimum."""
    from tegen.engine import find_optimum
    from tegen.planning.arrays import Indexed
    from tegen.planning.scoring import Scorer

    indexed, loads = Indexed(plan.network, traffic), plan_loads(plan, traffic)
    optimum = find_optimum(indexed.instance, plan.settings.objective, indexed.pairs_with_traffic())
    scored = Scorer(indexed, optimum, SILENT).scored(plan, indexed.load_of(loads))
    return replace(scored, loads=loads, matrices=(), counters=None)


def _under(plan: Plan, traffic: Traffic) -> Plan:
    return replace(
        plan,
        traffic=traffic,
        loads=plan_loads(plan, traffic),
        base_loads=base_loads(plan.network, traffic),
        objective=Objective(plan.objective.name, None),
        shortfall=None,
        counters=None,
    )
