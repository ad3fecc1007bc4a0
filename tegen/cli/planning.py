"""What `build`, `plan`, `render` and `check` have in common: making a plan and summing it up."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import click

from tegen import api
from tegen.cli.console import fail, print_json, warn
from tegen.cli.matrices import print_matrices
from tegen.cli.progress import progress_bar, working
from tegen.model.inventory import Inventory
from tegen.model.overrides import Overrides
from tegen.model.plan import Plan
from tegen.model.wording import bound_on, on_traffic, percent_at_most
from tegen.planning.failure_gain import FailureGain, failure_gain
from tegen.planning.gates import Gate, GateError, idle_waivers, overloads
from tegen.platforms import Platforms
from tegen.review.caveats import caveats
from tegen.review.counters import counter_basis, doubts
from tegen.review.extent import Extent, extent_of
from tegen.store.build_folder import build_folder, file_names

_REMEDY = {"paper": "use --method refined", "refined": "raise --strata or --effort"}


@dataclass(frozen=True, slots=True)
class Planned:
    """A plan that passed its gates, with the deployed one that it started from."""

    plan: Plan
    gates: Sequence[Gate]
    previous: Plan | None
    templates: Path | None
    gain: FailureGain | None = None


def load(
    inventory: Path, templates: Path | None, previous: Plan | None = None, **overrides: Any
) -> Inventory:
    with working("reading the inventory"):
        loaded = api.load_inventory(
            inventory, Overrides(**overrides), templates=templates, previous=previous
        )
    for warning in loaded.warnings:
        warn(warning)
    return loaded


def plan_or_exit(
    *,
    templates: Path | None,
    allow_overload: bool,
    as_json: bool,
    deployed: Path | None,
    max_changes: int | None,
    on_rejection: Callable[[Sequence[Gate]], None] | None = None,
    folder: Path | None = None,
    **options: Any,
) -> Planned:
    """Plans and checks the gates. First it refuses a `folder` that the build could not go to."""
    if max_changes is not None and deployed is None:
        raise click.UsageError("--max-changes needs --from, the plan to count changes against")
    previous = None
    if deployed:
        with working("reading the deployed plan"):
            previous = api.read_plan(deployed)
    inventory = load(templates=templates, previous=previous, **options)
    templates = inventory.templates
    if folder:
        names = file_names(inventory.network, inventory.settings.mode, Platforms(templates))
        build_folder(folder).check(names)
    try:
        with progress_bar() as progress:
            plan, gates = api.plan_and_judge(
                inventory, allow_overload, templates, progress, max_changes
            )
    except GateError as error:
        if on_rejection:
            on_rejection(error.gates)
        for doubt in doubts(error.plan):
            warn(doubt)
        print_summary(error.plan, None, as_json, previous, templates)
        remedy = _strata_remedy(inventory, error.plan, max_changes)
        fail([*error.reasons, f"nothing was written: {_advice(error, remedy)}"], 1)
    warn_about(plan, templates)
    _strata_remedy(inventory, plan, max_changes)
    for breach in (breach for gate in gates for breach in gate.waived):
        warn(breach)
    if plan.settings.for_failure_limit:
        adds = ", with secondary paths" if plan.lsps else ""
        warn(f"to meet policy.max_failure_utilisation, te.plan_for_failures is turned on{adds}")
    gain = None
    if plan.settings.plan_for_failures and max_changes is None:
        with progress_bar() as progress:
            gain = failure_gain(inventory, plan, gates, Platforms(templates), progress)
    return Planned(plan, gates, previous, templates, gain)


def sum_up(planned: Planned, output: Path, as_json: bool) -> None:
    """Prints the summary of a new plan that has been written."""
    for key in idle_waivers(planned.gates, planned.plan.policy):
        warn(f"policy.waive.{key} waives nothing now: remove it, so that the gate holds again")
    print_summary(planned.plan, output, as_json, planned.previous, planned.templates, planned.gain)


def _strata_remedy(inventory: Inventory, plan: Plan, max_changes: int | None) -> str:
    """Warns if the plan is poor and names an N that would do. Returns what to try next."""
    from tegen.planning.advice import advise

    if max_changes is not None:
        return "raise --max-changes"
    with progress_bar() as progress:
        advice = advise(inventory, plan, Platforms(inventory.templates), progress)
    if advice is None:
        return _REMEDY[plan.settings.method]
    warn(advice.text)
    return f"use --strata {advice.strata}" if advice.strata else "add capacity"


def _advice(error: GateError, remedy: str) -> str:
    if any(gate.reasons for gate in error.gates if gate.name != "overload"):
        return "change the inventory or its policy, or give a reason under policy.waive"
    return f"{'add capacity' if error.plan.shortfall else remedy}, or pass --allow-overload"


def write(plan: Plan, folder: Path, templates: Path | None) -> None:
    with progress_bar() as progress:
        api.write_build(plan, folder, templates=templates, progress=progress)


def warn_about(plan: Plan, templates: Path | None) -> None:
    for warning in (*overloads(plan), *doubts(plan), *caveats(plan, Platforms.of(plan, templates))):
        warn(warning)


def print_summary(
    plan: Plan,
    output: Path | None,
    as_json: bool,
    previous: Plan | None = None,
    templates: Path | None = None,
    gain: FailureGain | None = None,
) -> None:
    extent = extent_of(previous, plan, templates) if previous else None
    if as_json:
        more = ({"failure_planning": asdict(gain)} if gain else {}) | (
            asdict(extent) if extent else {}
        )
        print_json(_figures(plan) | more | {"output": output and str(output)})
        return
    network, settings, objective = plan.network, plan.settings, plan.objective
    value = "infinite (a link is full)" if objective.value is None else f"{objective.value:.6g}"
    if objective.gap is not None:
        value += f", at most {percent_at_most(objective.gap)} above the least possible "
        value += bound_on(objective.name)
    lines = [
        f"{network.name}: {len(network.routers)} routers, {len(network.links)} links, "
        f"{settings.mode} mode, N={settings.strata}, {settings.method} method",
        f"peak utilisation: {plan.base_max_utilisation:.1%} on the base metrics, "
        f"{plan.max_utilisation:.1%} with the plan{on_traffic(plan.traffic_origin)}",
        f"objective {objective.name}: {value}",
    ]
    if plan.matrices:
        print_matrices(plan.matrices)
        click.echo()
        lines.insert(1, f"under {plan.worst_matrix}, the worst of {len(plan.matrices)} matrices:")
        lines[2:4] = (f"  {line}" for line in lines[2:4])
    if gain:
        lines += gain.lines()
    if plan.counters:
        lines.append(counter_basis(plan))
    if plan.counters and plan.counters.measured < 1:
        lines.append("other figures, the gates and any reservations are for the best estimate")
    if settings.by_paths:
        pairs = len(network.edge_routers) * (len(network.edge_routers) - 1)
        lines.append(f"LSPs: {len(plan.lsps)} for {pairs} pairs")
    else:
        shares = ", ".join(f"{stratum.share:.1%}" for stratum in plan.strata)
        lines.append(f"LSPs: 0; the topologies carry {shares} of the traffic")
    if settings.hash_remainders:
        lines.append(
            f"hash: mod {sum(settings.hash_remainders)}, in as many rules, since mod "
            f"{settings.strata} was not good enough; te.hash.plain: true forbids that"
        )
    if extent:
        lines.append(_changes(extent, plan))
    if output:
        lines.append(f"wrote {output}")
    click.echo("\n".join(lines))


def _changes(extent: Extent, plan: Plan) -> str:
    counts = [f"routers touched: {extent.routers_touched}"]
    if plan.lsps or extent.lsps_changed:
        counts.append(f"LSPs changed: {extent.lsps_changed}")
    if plan.strata or extent.metrics_changed:
        counts.append(f"metrics changed: {extent.metrics_changed}")
    return ", ".join(counts)


def _matrix_figures(plan: Plan) -> dict[str, object]:
    if not plan.matrices:
        return {}
    matrices = [
        {
            "name": matrix.name,
            "max_utilisation": matrix.max_utilisation,
            "base_max_utilisation": matrix.base_max_utilisation,
            "objective": asdict(matrix.objective),
            "gap": matrix.objective.gap,
        }
        for matrix in plan.matrices
    ]
    return {"worst": plan.worst_matrix, "matrices": matrices}


def _figures(plan: Plan) -> dict[str, object]:
    objective = plan.objective
    return {
        "name": plan.network.name,
        "mode": plan.settings.mode,
        "strata": plan.settings.strata,
        "method": plan.settings.method,
        "routers": len(plan.network.routers),
        "links": len(plan.network.links),
        "traffic_origin": plan.traffic_origin,
        "base_max_utilisation": plan.base_max_utilisation,
        "max_utilisation": plan.max_utilisation,
        "objective": asdict(objective),
        "gap": objective.gap,
        "shortfall": plan.shortfall and asdict(plan.shortfall),
        "lsps": len(plan.lsps),
        "overloaded": [arc.id for arc in plan.overloaded_arcs],
        **_matrix_figures(plan),
        **({"counters": asdict(plan.counters)} if plan.counters else {}),
    }
