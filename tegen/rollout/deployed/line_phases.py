"""The phases that change lines and no routes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tegen.configtree import Rules
from tegen.model.change_rules import Subject
from tegen.rollout.change import Change
from tegen.rollout.deployed.steps import Step
from tegen.rollout.phase import Phase
from tegen.rollout.underlay_loads import steady_bound, steady_loads


class Kind(NamedTuple):
    name: str
    purpose: str
    undo_name: str
    undo_purpose: str


UPDATE = Kind(
    "update-lines",
    "Bring the deployed lines up to the new templates and settings. Routes stay as they are.",
    "revert-lines",
    "Go back to the lines of the old build. Routes stay as they are.",
)
FINISH = Kind(
    "finish-lines",
    "Set the lines of the new build that its plan does not explain. Routes stay as they are.",
    "unfinish-lines",
    "Take back the lines of the new build that its plan does not explain.",
)
RESTORE = Kind(
    "restore-shared",
    "Remove the shared lines that tegen added and needs no more, and restore your values.",
    "reapply-shared",
    "Set the shared lines of the old build again.",
)
_RESIGNALS = (
    "This can signal the tunnels of {} anew, on the same paths, with brief loss. Do one router "
    "first, and check that its tunnels are up."
)


def line_phase(
    kind: Kind, change: Change, previous: Phase | None, steps: Mapping[str, tuple[Step, Rules]]
) -> Phase:
    """The phase and its undo, as yet without scripts. `steps` is by router."""
    plan = change.old if kind is UPDATE else change.new
    loads = previous.loads if previous else steady_loads(change.old, change.network, change.traffic)
    routers = [r for r in change.routers if r.name in steps and steps[r.name][0].forward.text]
    subject: Subject = "tunnels" if plan and plan.settings.by_paths else "tables"
    checks = {p.name: p.checks_of([subject]) for p in change.platforms_of(routers) if plan}
    resignalled = [router.name for router in routers if _resignals(*steps[router.name])]
    phase = Phase(
        kind.name,
        kind.purpose,
        {},
        checks,
        loads,
        steady_bound(plan, change, loads),
        (_RESIGNALS.format(", ".join(resignalled)),) if resignalled else (),
        lsp_counts=dict(Counter(lsp.source for lsp in plan.lsps)) if plan else {},
    )
    return replace(phase, undo=replace(phase, name=kind.undo_name, purpose=kind.undo_purpose))


def _resignals(step: Step, rules: Rules) -> bool:
    """The undo has a line's value where the script only negates it."""
    return any(
        rules.matches(rules.syntax.resignals, line)
        for command in (*step.forward.commands, *step.undo.commands)
        if not rules.is_shared(command.path)
        for line in command.path
    )
