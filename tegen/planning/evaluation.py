"""How a deployed plan does on traffic that it was not made for. Only scoring loads the engine."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tegen.model.plan import FULL, Objective, Plan
from tegen.model.policy import Policy
from tegen.model.progress import SILENT, Progress
from tegen.model.traffic import Origin, Traffic, least_trusted
from tegen.model.what_if import AS_PLANNED, WhatIf
from tegen.planning.gates import judge
from tegen.planning.what_if import scored_under

_BUSIEST = 5  # links listed for each matrix
_GATES = ("overload", "policy.max_utilisation")


@dataclass(frozen=True, slots=True)
class LinkLoad:
    arc: str
    load_bps: float
    utilisation: float


@dataclass(frozen=True, slots=True)
class MatrixScore:
    """The objective's bound is this matrix's own optimum."""

    name: str
    max_utilisation: float
    base_max_utilisation: float
    objective: Objective
    gap: float | None
    busiest: tuple[LinkLoad, ...]
    overloaded: tuple[LinkLoad, ...]
    traffic_origin: Origin = "given"


@dataclass(frozen=True, slots=True)
class Evaluation:
    """`worst` names the matrix with the highest peak. It is `ok` if there are no `reasons`."""

    name: str
    ok: bool
    worst: str
    max_utilisation: float
    base_max_utilisation: float
    matrices: tuple[MatrixScore, ...]
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]
    traffic_origin: Origin = "given"
    traffic: WhatIf = AS_PLANNED


def evaluate(
    plan: Plan,
    matrices: Mapping[str, Traffic],
    asked: WhatIf = AS_PLANNED,
    progress: Progress = SILENT,
) -> Evaluation:
    """Scores the plan on each matrix. It must have a route for every demand."""
    scores: list[MatrixScore] = []
    reasons: list[str] = []
    policy = Policy(max_utilisation=plan.policy.max_utilisation)
    for name, traffic in matrices.items():
        progress("scoring matrices", len(scores) / len(matrices))
        loaded = replace(scored_under(plan, traffic), policy=policy)
        scores.append(_score(name, loaded))
        gates = (gate for gate in judge(loaded, None, allow_overload=False) if gate.name in _GATES)
        reasons += [f"{name}{asked.factor}: {reason}" for gate in gates for reason in gate.reasons]
    worst = max(scores, key=lambda score: score.max_utilisation)
    return Evaluation(
        name=plan.network.name,
        ok=not reasons,
        worst=worst.name,
        max_utilisation=worst.max_utilisation,
        base_max_utilisation=max(score.base_max_utilisation for score in scores),
        matrices=tuple(scores),
        reasons=tuple(reasons),
        warnings=asked.warnings,
        traffic=asked,
        traffic_origin=least_trusted(score.traffic_origin for score in scores),
    )


def _score(name: str, plan: Plan) -> MatrixScore:
    arcs = sorted(plan.network.arcs, key=plan.utilisation, reverse=True)
    links = [LinkLoad(arc.id, plan.loads[arc.id], plan.utilisation(arc)) for arc in arcs]
    return MatrixScore(
        name=name,
        max_utilisation=plan.max_utilisation,
        base_max_utilisation=plan.base_max_utilisation,
        objective=plan.objective,
        gap=plan.objective.gap,
        busiest=tuple(link for link in links[:_BUSIEST] if link.load_bps),
        overloaded=tuple(link for link in links if link.utilisation > FULL),
        traffic_origin=plan.traffic_origin,
    )
