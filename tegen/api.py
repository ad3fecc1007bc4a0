"""The main job as functions. Only planning, sweeping and gravity traffic load the engine."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from tegen.change.builds import AnyPath, Source, open_builds
from tegen.lab.limits import DEFAULT_FLOWS, DEFAULT_TIMEOUT
from tegen.model.counters import NO_COUNTERS
from tegen.model.errors import InputError, Problem
from tegen.model.estimate import Estimate
from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.inventory import Inventory
from tegen.model.overrides import Overrides
from tegen.model.paths import Paths
from tegen.model.plan import FORMAT, Plan
from tegen.model.progress import SILENT, Progress
from tegen.model.traffic import Traffic
from tegen.model.upgrades import Upgrades
from tegen.model.what_if import WhatIf, WhatIfOptions
from tegen.planning.failure_limit import Judged, within_failure_limit
from tegen.planning.gates import GateError, judge, with_least_possible
from tegen.planning.support import check_budget, check_plannable, check_support
from tegen.planning.what_if import matrices_asked, under_matrices
from tegen.platforms import Platforms
from tegen.render.configs import config_files
from tegen.review.touched import touched_routers
from tegen.store.atomic import replace_file
from tegen.store.build_folder import PLAN_START, write_folder
from tegen.store.estimate_file import ESTIMATE_START, estimate_text
from tegen.store.plan_writer import plan_text

if TYPE_CHECKING:
    from networkx import MultiDiGraph

    from tegen.importers.convert import ImportResult
    from tegen.lab.results import LabResult
    from tegen.planning.evaluation import Evaluation
    from tegen.planning.sweep import Sweep
    from tegen.preflight.findings import Preflight
    from tegen.review.result import Review
    from tegen.rollout.deployed.status import Status
    from tegen.rollout.driver import Rollout
    from tegen.store.compare import Difference
    from tegen.verify.findings import Verification


def load_inventory(
    path: AnyPath,
    overrides: Overrides | None = None,
    *,
    templates: AnyPath | None = None,
    previous: Plan | None = None,
) -> Inventory:
    """Reads an inventory and its traffic. Raises InputError with every problem found.

    With `previous`, the deployed plan, names and addresses stay and planning starts from it.
    """
    from tegen.inventory import loader

    return loader.load_inventory(
        Path(path), Platforms(templates), overrides or Overrides(), previous
    )


def network_graph(source: Inventory | Plan) -> "MultiDiGraph[str]":
    """A node for each router, and an edge for each link direction, keyed by its arc id."""
    from tegen.inventory.graph import multigraph

    return multigraph(source.network)


def estimate_traffic(inventory: Inventory, *, progress: Progress = SILENT) -> Estimate:
    """Estimates a matrix for each time in the inventory's counters, and says how well it fits."""
    if inventory.counters is None:
        raise InputError(NO_COUNTERS)
    from tegen.planning.counters.estimation import Estimation

    return Estimation(inventory, progress).estimate()


def write_estimate(estimate: Estimate, path: AnyPath) -> None:
    """Writes a traffic file. Raises InputError if `path` holds anything but an earlier estimate."""
    replace_file(Path(path), [estimate_text(estimate)], ESTIMATE_START)


def with_estimate(inventory: Inventory) -> Inventory:
    """Returns an inventory that has the best estimate as traffic, in place of any counters."""
    if inventory.counters is None:
        return inventory
    from tegen.planning.counters.estimation import Estimation

    return Estimation(inventory).inventory()


def make_plan(
    inventory: Inventory,
    *,
    allow_overload: bool = False,
    templates: AnyPath | None = None,
    progress: Progress = SILENT,
    max_changes: int | None = None,
) -> Plan:
    """Computes the routing. Raises PlanRejectedError for an overload or a breach of policy."""
    return plan_and_judge(inventory, allow_overload, templates, progress, max_changes).plan


def plan_and_judge(
    inventory: Inventory,
    allow_overload: bool,
    templates: AnyPath | None,
    progress: Progress,
    max_changes: int | None,
) -> Judged:
    """As `make_plan`, with the verdict of each gate."""
    platforms = Platforms(templates or inventory.templates)
    check_plannable(inventory.network, inventory.settings, platforms, inventory.matrices)
    check_budget(inventory, max_changes)
    from tegen.planning.counters.planner import solve_from_counters
    from tegen.planning.planner import solve

    def attempt(inventory: Inventory) -> Judged:
        solver = solve_from_counters if inventory.counters else solve
        plan = solver(inventory, platforms, progress, max_changes)
        plan = replace(plan, policy=inventory.policy, templates=platforms.own_files(plan.network))

        def touched() -> list[str]:
            return touched_routers(open_builds(inventory.previous, plan, platforms.folder))

        gates = judge(plan, touched if inventory.previous else None, allow_overload, progress)
        return Judged(plan, gates)

    judged = within_failure_limit(
        inventory, attempt, may_move=max_changes is None, progress=progress
    )
    if not judged.passes:
        plan, gates = judged.plan, judged.gates
        raise GateError(plan, [with_least_possible(gate, plan) for gate in gates])
    return judged


def sweep_strata(
    inventory: Inventory,
    *,
    max_strata: int = 20,
    templates: AnyPath | None = None,
    progress: Progress = SILENT,
) -> "Sweep":
    """Plans with both methods for N = 1 to `max_strata`, and recommends an N."""
    from tegen.planning.sweep import run_sweep

    inventory = with_estimate(inventory)
    return run_sweep(inventory, Platforms(templates or inventory.templates), max_strata, progress)


def _traffic_asked(plan: Plan, options: WhatIfOptions) -> tuple[dict[str, Traffic], WhatIf]:
    from tegen.inventory.new_traffic import read_what_if

    return matrices_asked(plan, *read_what_if(options, plan.network))


def under_traffic(
    plan: Plan, options: WhatIfOptions, progress: Progress = SILENT, scored: bool = False
) -> tuple[Plan, WhatIf]:
    """Returns the plan with the figures of the traffic asked for, and what that traffic is."""
    matrices, asked = _traffic_asked(plan, options)
    return plan if asked.is_planned else under_matrices(plan, matrices, scored, progress), asked


def evaluate_plan(
    plan: Plan,
    traffic: AnyPath | Sequence[AnyPath] = (),
    *,
    scale: float | str | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: Progress = SILENT,
) -> "Evaluation":
    """Scores `plan` on each traffic file, or on its own traffic, with every demand times `scale`.

    `unit`, `decimal` and `sheet` say how to read the files.
    """
    from tegen.planning.evaluation import evaluate

    if not traffic and scale is None:
        fix = "name at least one, or give --scale"
        raise InputError(Problem("no file is given", fix, key="--traffic"))
    options = WhatIfOptions(traffic=traffic, unit=unit, decimal=decimal, sheet=sheet)
    options["scale"] = 1 if scale is None else scale
    return evaluate(plan, *_traffic_asked(plan, options), progress)


def analyse_failures(
    plan: Plan, *, progress: Progress = SILENT, **what_if: Unpack[WhatIfOptions]
) -> FailureAnalysis:
    """Fails each link, router, shared-risk group and bundle member in turn."""
    from tegen.planning import failures

    plan, asked = under_traffic(plan, what_if, progress)
    return replace(failures.analyse_failures(plan, progress), traffic=asked)


def find_upgrades(
    plan: Plan,
    *,
    limit: float | str | None = None,
    failures: bool | None = None,
    failure_limit: float | str | None = None,
    replan: bool = True,
    progress: Progress = SILENT,
    **what_if: Unpack[WhatIfOptions],
) -> Upgrades:
    """Lists the links that must grow. A limit that is not given is the policy's, or else 100%."""
    from tegen.inventory.new_traffic import parse_limit
    from tegen.planning.upgrades import answer, steps

    given = parse_limit(limit, "--limit"), parse_limit(failure_limit, "--failure-limit")
    limits = steps.Limits.asked(plan.policy, *given, failures)
    plan, asked = under_traffic(plan, what_if, progress)
    platforms = Platforms.of(plan, None) if replan else None
    return answer.find_upgrades(plan, asked, limits, platforms, progress)


def find_paths(
    plan: Plan,
    *,
    link: str | None = None,
    between: Sequence[str] = (),
    through: str | None = None,
    **what_if: Unpack[WhatIfOptions],
) -> Paths:
    """Lists the LSPs or equal-cost paths on a link, between two routers or through one."""
    from tegen.planning import paths

    return paths.find_paths(*under_traffic(plan, what_if), link, between, through)


def read_plan(path: AnyPath) -> Plan:
    """Reads a plan.json, or the one in a build folder."""
    from tegen.store import plan_reader

    return plan_reader.read_plan(Path(path))


def write_plan(plan: Plan, path: AnyPath) -> None:
    """Writes a plan.json. Raises InputError if `path` holds anything but an earlier plan."""
    replace_file(Path(path), plan_text(plan), PLAN_START)


def render_configs(plan: Plan, *, templates: AnyPath | None = None) -> dict[str, str]:
    """The text of every config, by file name."""
    return dict(config_files(*_as_built_now(plan, templates)))


def write_build(
    plan: Plan, folder: AnyPath, *, templates: AnyPath | None = None, progress: Progress = SILENT
) -> None:
    """Replaces plan.json and configs/ in `folder`, and leaves other people's files alone."""
    plan, platforms = _as_built_now(plan, templates)
    write_folder(Path(folder), plan, config_files(plan, platforms, progress))


def check_build(
    plan: Plan, folder: AnyPath, *, templates: AnyPath | None = None
) -> "list[Difference]":
    """How `folder` differs from what `write_build` would leave in it."""
    from tegen.store.compare import compare_folder

    plan, platforms = _as_built_now(plan, templates)
    return compare_folder(Path(folder), plan, config_files(plan, platforms), platforms.extensions)


def diff_plans(old: Source, new: Source, *, templates: AnyPath | None = None) -> "Review":
    """What changes from one plan or build folder to the other. None stands for no deployment."""
    from tegen.review.reviewer import review_builds
    from tegen.rollout.driver import attempt_rollout

    builds = open_builds(old, new, templates)
    return review_builds(builds, attempt_rollout(builds, to_write=False))


def write_rollout(
    old: Source,
    new: Source,
    folder: AnyPath,
    *,
    templates: AnyPath | None = None,
    running: AnyPath | None = None,
    before: AnyPath | None = None,
) -> "Rollout":
    """Writes the scripts from `old` to `new`, those back, and a runbook. None is for no TE.

    Raises PlanRejectedError if the change cannot be scripted safely. An earlier change's scripts
    are then removed from `folder`. `running` and `before` are as `--running` and `--before`.
    """
    from tegen.rollout import writer
    from tegen.rollout.deployed.network import Running
    from tegen.rollout.driver import attempt_rollout

    builds = open_builds(old, new, templates)
    attempt = attempt_rollout(builds, Running.of(running, before, folder))
    return writer.write_rollout(attempt, Path(folder), builds)


def rollout_status(
    folder: AnyPath, running: AnyPath, *, templates: AnyPath | None = None
) -> "Status":
    """Says which phase of the rollout in `folder` each router's saved config has reached."""
    from tegen.rollout.deployed import status

    return status.rollout_status(Path(folder), Path(running), Platforms(templates))


def write_report(
    plan: Plan | AnyPath,
    path: AnyPath,
    *,
    against: Source = None,
    failures: bool = True,
    templates: AnyPath | None = None,
    progress: Progress = SILENT,
    **what_if: Unpack[WhatIfOptions],
) -> str:
    """Writes a self-contained page, and returns its verdict. `against` is what runs today."""
    from tegen.report.page.subject import Subject
    from tegen.report.page.writer import write_page

    progress("reading the builds", 0.0)
    builds = open_builds(against, plan, templates)
    assert builds.new is not None
    subject = Subject(builds, *under_traffic(builds.new.plan, what_if, progress, scored=True))
    return write_page(subject, Path(path), failures, progress)


def run_lab(
    folder: AnyPath,
    *,
    fail: str | None = None,
    restore: bool = False,
    flows: int = DEFAULT_FLOWS,
    timeout: float = DEFAULT_TIMEOUT,
    templates: AnyPath | None = None,
    progress: Progress = SILENT,
) -> "LabResult":
    """Boots an frr build in network namespaces and counts its packets. Needs root and FRR."""
    from tegen.lab.run import run_folder

    return run_folder(Path(folder), templates, fail, restore, flows, timeout, progress)


def verify_build(
    folder: AnyPath,
    *,
    configs: AnyPath | None = None,
    templates: AnyPath | None = None,
    accept: str | Sequence[str] = (),
    accept_files: Sequence[AnyPath] = (),
) -> "Verification":
    """Reads a build's configs back, or the saved copies in `configs`, against its plan.

    `accept` and the lines of `accept_files` are patterns for lines of yours that are no finding.
    """
    from tegen.verify.accept import Patterns
    from tegen.verify.driver import verify_folder

    patterns = Patterns.of(accept, accept_files)
    saved = None if configs is None else Path(configs)
    return verify_folder(Path(folder), saved, templates, patterns)


def preflight_build(
    folder: AnyPath,
    running: AnyPath,
    *,
    accept: Sequence[str] = (),
    accept_files: Sequence[AnyPath] = (),
    deployed: AnyPath | None = None,
    templates: AnyPath | None = None,
) -> "Preflight":
    """Holds a build against the saved configs in `running`. `deployed` is as `--from`."""
    from tegen.preflight.driver import preflight
    from tegen.verify.accept import Patterns

    patterns = Patterns.of(accept, accept_files)
    builds = open_builds(deployed, folder, templates)
    assert builds.new is not None
    return preflight(builds.new, Path(running), patterns, builds.old)


def import_network(
    source: AnyPath | Sequence[AnyPath],
    output: AnyPath,
    *,
    traffic: Sequence[AnyPath] = (),
    capacity: str | None = None,
    gravity: float | str | None = None,
    force: bool = False,
    unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    live: bool | None = None,
    instance: str | None = None,
    level: int | None = None,
) -> "ImportResult":
    """Writes `output`/inventory.yaml and a CSV file for each matrix.

    `source` is a file or folder, or several that describe one network.
    `capacity`, such as "10G", goes to links that have none. `gravity`, such as 0.7 or "70%", is
    the peak utilisation of synthetic traffic. Without `force`, edits since an earlier import are
    kept. `live` overrides `underlay`, and `instance` and `level` choose among those of IS-IS.
    """
    from tegen.importers import convert
    from tegen.importers.gravity import Gravity, parse_peak
    from tegen.planning.loads import base_loads
    from tegen.reading.traffic.answers import parse_answers

    answers = parse_answers(unit, decimal, sheet)
    model = None if gravity is None else Gravity(parse_peak(gravity), base_loads)
    return convert.import_network(
        source,
        output,
        traffic=traffic,
        capacity=capacity,
        gravity=model,
        force=force,
        answers=answers,
        live=live,
        instance=instance,
        level=level,
    )


def _as_built_now(plan: Plan, templates: AnyPath | None) -> tuple[Plan, Platforms]:
    """Brings a plan to today's format, and records the templates that it is rendered with."""
    plan = replace(plan, format=FORMAT)
    platforms = Platforms.of(plan, templates)
    check_support(plan.network, plan.settings, platforms)
    return replace(plan, templates=platforms.own_files(plan.network)), platforms
