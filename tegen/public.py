"""The public API, which `tegen` itself exports. Every name here is kept in later releases."""

from tegen.api import (
    analyse_failures,
    check_build,
    diff_plans,
    estimate_traffic,
    evaluate_plan,
    find_paths,
    find_upgrades,
    import_network,
    load_inventory,
    make_plan,
    network_graph,
    preflight_build,
    read_plan,
    render_configs,
    rollout_status,
    run_lab,
    sweep_strata,
    verify_build,
    write_build,
    write_estimate,
    write_plan,
    write_report,
    write_rollout,
)
from tegen.importers.convert import ImportResult
from tegen.model.errors import InputError, PlanRejectedError, Problem, TegenError
from tegen.model.estimate import Estimate
from tegen.model.failure_analysis import FailureAnalysis, FailureCase
from tegen.model.inventory import Inventory
from tegen.model.overrides import Overrides
from tegen.model.paths import Paths
from tegen.model.plan import Plan
from tegen.model.upgrades import Upgrades
from tegen.planning.evaluation import Evaluation
from tegen.planning.sweep import Sweep, SweepPoint
from tegen.preflight.findings import Preflight, PreflightFinding
from tegen.review.result import Review
from tegen.rollout.deployed.status import Status
from tegen.rollout.driver import Rollout
from tegen.store.compare import Difference
from tegen.verify.findings import Finding, Verification

__all__ = [
    "Difference",
    "Estimate",
    "Evaluation",
    "FailureAnalysis",
    "FailureCase",
    "Finding",
    "ImportResult",
    "InputError",
    "Inventory",
    "Overrides",
    "Paths",
    "Plan",
    "PlanRejectedError",
    "Preflight",
    "PreflightFinding",
    "Problem",
    "Review",
    "Rollout",
    "Status",
    "Sweep",
    "SweepPoint",
    "TegenError",
    "Upgrades",
    "Verification",
    "analyse_failures",
    "check_build",
    "diff_plans",
    "estimate_traffic",
    "evaluate_plan",
    "find_paths",
    "find_upgrades",
    "import_network",
    "load_inventory",
    "make_plan",
    "network_graph",
    "preflight_build",
    "read_plan",
    "render_configs",
    "rollout_status",
    "run_lab",
    "sweep_strata",
    "verify_build",
    "write_build",
    "write_estimate",
    "write_plan",
    "write_report",
    "write_rollout",
]
