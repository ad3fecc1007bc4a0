"""The loads that follow from the text, held against the plan's."""

from collections.abc import Mapping
from math import isclose

from tegen.model.plan import Plan
from tegen.model.rates import format_rate
from tegen.verify.findings import Finding
from tegen.verify.readback import RouterConfig


def with_foreign(plan: Plan, loads: Mapping[str, float]) -> dict[str, float]:
    """Adds the foreign load as it is declared, since no config states it."""
    return {arc: load + plan.network.foreign_loads[arc] for arc, load in loads.items()}


def compare_loads(
    plan: Plan, loads: Mapping[str, float], configs: Mapping[str, RouterConfig]
) -> list[Finding]:
    """Reports, at the sending port, each load that differs by more than rounding."""
    findings = []
    for arc in plan.network.arcs:
        found, planned = loads.get(arc.id, 0.0), plan.loads[arc.id]
        if isclose(found, planned, rel_tol=1e-9, abs_tol=1e-3):
            continue
        config = configs.get(arc.source)
        port = config.find(arc.near.interface) if config else None
        message = (
            f"{arc.id} carries {format_rate(found)}, which is {format_rate(abs(found - planned))} "
            f"{'more' if found > planned else 'less'} than planned"
        )
        file, line = config.file if config else "", port.line if port else None
        findings.append(Finding("load", message, file, line))
    return findings
