"""What `build`, `plan`, `render` and `check` have in common: making a plan and summing it up."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import click

from tegen import api
from tegen.cli.console import fail, print_json, say, warn
from tegen.cli.matrices import print_matrices
from tegen.cli.progress import progress_bar, working
from tegen.model.inventory import Inventory
from tegen.model.overrides import Overrides
from tegen.model.plan import Objective, Plan
from tegen.model.wording import (
    OBJECTIVES,
    counted,
    listed,
    mode_in_words,
    on_traffic,
    percent_at_most,
)
from tegen.planning.failure_gain import FailureGain, failure_gain
from tegen.planning.gates import Gate, GateError, idle_waivers, overloads
from tegen.platforms import Platforms
from tegen.review.caveats import caveat_digest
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
            judged = api.plan_and_judge(inventory, allow_overload, templates, progress, max_changes)
    except GateError as error:
        if on_rejection:
            on_rejection(error.gates)
        for doubt in doubts(error.plan):
            warn(doubt)
        print_summary(error.plan, None, as_json, previous, templates)
        remedy = _strata_remedy(inventory, error.plan, max_changes)
        fail(
            [*error.reasons, f"nothing was written: {_advice(error, remedy)}"],
            1,
            least_limit(error.plan),
        )
    plan, gates = judged.plan, judged.gates
    warn_about(plan, templates, previous)
    _strata_remedy(inventory, plan, max_changes)
    warn(*(breach for gate in gates for breach in gate.waived), limit=least_limit(plan))
    if plan.settings.for_failure_limit:
        adds = ", with secondary paths" if plan.lsps else ""
        warn(f"to meet policy.max_failure_utilisation, te.plan_for_failures is turned on{adds}")
    if judged.warning:
        warn(judged.warning)
    gain = None
    if plan.settings.plan_for_failures and max_changes is None:
        with progress_bar() as progress:
            gain = failure_gain(inventory, judged, Platforms(templates), progress)
    if gain and gain.newly_overloading:
        warn(
            "these failures overload a link with te.plan_for_failures, and not without it: "
            f"{listed(gain.newly_overloading)}; `tegen failures` shows where"
        )
    return Planned(plan, gates, previous, templates, gain)


def sum_up(planned: Planned, output: Path, as_json: bool) -> None:
    """Prints the summary of a new plan that has been written."""
    for key in idle_waivers(planned.gates, planned.plan.policy):
        warn(f"policy.waive.{key} waives nothing now: remove it, so that the gate holds again")
    print_summary(planned.plan, output, as_json, planned.previous, planned.templates, planned.gain)


def least_limit(plan: Plan) -> float:
    """Returns the utilisation that every breach of the policy is above."""
    return min(plan.policy.max_utilisation or 1, plan.policy.max_failure_utilisation or 1)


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
    room = "add capacity" + " or relax those rules" * bool(error.plan.network.within_rules)
    return f"{room if error.plan.shortfall else remedy}, or pass --allow-overload"


def write(plan: Plan, folder: Path, templates: Path | None) -> None:
    with progress_bar() as progress:
        api.write_build(plan, folder, templates=templates, progress=progress)


def warn_about(plan: Plan, templates: Path | None, deployed: Plan | None = None) -> None:
    warn(*overloads(plan), *doubts(plan), limit=plan.policy.max_utilisation)
    for text, items in caveat_digest(plan, Platforms.of(plan, templates), deployed):
        warn(text)
        for item in items:
            say(f"  - {item}", err=True)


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
    network, limit = plan.network, plan.policy.max_utilisation
    if plan.matrices:
        print_matrices(plan.matrices, limit)
        say()
    method = ", by the paper's method" * (plan.settings.method == "paper")
    size = f"{len(network.routers)} routers, {counted(len(network.links), 'link')}"
    say(f"{network.name}: {size}, {mode_in_words(plan.settings)}{method}")
    say(*_loads(plan), limit=limit)
    if gain:
        say(*gain.lines(), limit=plan.policy.max_failure_utilisation)
    say(*_routing(plan))
    if extent:
        say(_changes(extent, plan))
    if output:
        say(f"wrote {output}")


def _loads(plan: Plan) -> list[str]:
    lines = [
        f"peak utilisation: {plan.base_max_utilisation:.1%} on the base metrics, "
        f"{plan.max_utilisation:.1%} with the plan{on_traffic(plan.traffic_origin)}",
        _certificate(plan.objective),
    ]
    if plan.matrices:
        worst = f"under {plan.worst_matrix}, the worst of {len(plan.matrices)} matrices:"
        lines = [worst, *(f"  {line}" for line in lines)]
    if plan.counters:
        lines.append(counter_basis(plan))
    if plan.counters and plan.counters.measured < 1:
        lines.append("other figures, the gates and any reservations are for the best estimate")
    return lines


def _certificate(objective: Objective) -> str:
    """Says how far from the best routing the plan can be, and in which respect."""
    aim = OBJECTIVES[objective.name]
    if objective.value is None:
        return f"{aim}: infinite (a link is full)"
    if objective.gap is None:
        return f"{aim}: no bound on the least possible was found"
    but = " (not a bound on the peak)" * (objective.name != "maxutil")
    return f"{aim}: at most {percent_at_most(objective.gap)} above the least possible{but}"


def _routing(plan: Plan) -> Iterator[str]:
    settings, network = plan.settings, plan.network
    if settings.by_paths:
        loose = f"; {len(network.untunnelled)} more have no tunnels" * bool(network.untunnelled)
        yield f"LSPs: {len(plan.lsps)} for {network.mesh_size} pairs of edge routers{loose}"
        if settings.plan_for_failures and (bare := sum(not lsp.secondary for lsp in plan.lsps)):
            yield f"  {bare} without a secondary path: there is none, or it would overload a link"
        return
    shares = ", ".join(f"{stratum.share:.1%}" for stratum in plan.strata)
    yield f"LSPs: 0; the topologies carry {shares} of the traffic"
    if settings.hash_remainders:
        yield (
            f"hash: mod {sum(settings.hash_remainders)}, with as many classifier rules, since mod "
            f"{settings.strata} splits the traffic too coarsely; `te.hash.plain: true` forbids that"
        )
    yield "deploy with `tegen diff -o`: loading whole configs one by one can loop packets"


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
