"""Plans again, in costlier ways, while failures pass their limit or overload a link."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tegen.model.failure_analysis import FailureAnalysis, FailureCase
from tegen.model.inventory import Inventory
from tegen.model.plan import FULL, Plan
from tegen.model.progress import SILENT, Progress
from tegen.planning.gates import Gate

_MISSED = "adjusting the routes did not meet policy.max_failure_utilisation"


class Judged(NamedTuple):
    """`unprotected` analyses the plan that was tried first, before failures were planned for."""

    plan: Plan
    gates: list[Gate]
    unprotected: FailureAnalysis | None = None
    analysis: FailureAnalysis | None = None  # the plan's own, where no gate holds it
    warning: str = ""  # what was given up to meet the limit

    @property
    def failures(self) -> FailureAnalysis | None:
        """The plan's failure analysis, if one was made."""
        return next((gate.failures for gate in self.gates if gate.failures), self.analysis)

    @property
    def breaches(self) -> list[FailureCase]:
        return [c for g in self.gates if g.reasons and g.failures for c in g.failures.breaches]

    @property
    def passes(self) -> bool:
        return not any(gate.reasons for gate in self.gates)


Attempt = Callable[[Inventory], Judged]


def within_failure_limit(
    inventory: Inventory, attempt: Attempt, *, may_move: bool, progress: Progress = SILENT
) -> Judged:
    """Leaves the deployed routes behind only if nothing else passes the gates."""
    if inventory.settings.method == "paper":
        return attempt(inventory)
    if inventory.policy.max_failure_utilisation is None:
        judged = attempt(inventory)
        may_spare = may_move and inventory.settings.plan_for_failures and not inventory.counters
        return _sparing_members(inventory, judged, attempt, progress) if may_spare else judged
    judged = _protected_if_needed(inventory, attempt, may_move)
    if may_move and inventory.previous and judged.breaches and not inventory.counters:
        kept = _protected_if_needed(replace(inventory, routes="kept"), attempt, may_move=False)
        if kept.passes:
            return kept._replace(warning=f"{_MISSED}, so the deployed routes stay")
        fresh = _protected_if_needed(replace(inventory, routes="fresh"), attempt, may_move=True)
        if fresh.passes:
            return fresh._replace(warning=f"{_MISSED}, so all routes are planned anew")
    return judged


def _protected_if_needed(inventory: Inventory, attempt: Attempt, may_move: bool) -> Judged:
    """Once a deployed plan needed planning for failures, later ones keep it."""
    if inventory.settings.plan_for_failures:
        return attempt(inventory)
    settings = replace(inventory.settings, plan_for_failures=True, for_failure_limit=True)
    protected = replace(inventory, settings=settings)
    if inventory.previous and inventory.previous.settings.for_failure_limit:
        return attempt(protected)
    plain = attempt(inventory)
    # The loss of a member moves no route, and the usual search has aimed at it already.
    if not may_move or all(case.kind == "member" for case in plain.breaches):
        return plain
    return attempt(protected)._replace(unprotected=plain.failures)


def _sparing_members(
    inventory: Inventory, first: Judged, attempt: Attempt, progress: Progress
) -> Judged:
    """Makes room for the loss of a bundle's member, if that saves a failure and loses none."""
    from tegen.planning.failures import analyse_failures

    previous = inventory.previous
    accepted = _tight_bundles(previous) if previous and previous.settings.plan_for_failures else 0
    if _tight_bundles(first.plan) <= accepted:
        return first
    second = attempt(replace(inventory, spare_member=True))
    if not second.passes:
        return first
    was, now = (analyse_failures(each.plan, progress) for each in (first, second))
    if now.overloading < was.overloading and now.max_utilisation <= was.max_utilisation * FULL:
        return second._replace(analysis=now)
    return first._replace(analysis=was)


def _tight_bundles(plan: Plan) -> int:
    """Counts the bundles that the loss of a member overloads."""
    bundles = (arc for arc in plan.network.arcs if arc.link.after_member_loss < 1)
    return len(
        {a.link.id for a in bundles if plan.utilisation(a) > a.link.after_member_loss * FULL}
    )
