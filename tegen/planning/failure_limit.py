"""Plans for failures where nothing less meets `policy.max_failure_utilisation`."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tegen.model.failure_analysis import FailureAnalysis
from tegen.model.inventory import Inventory
from tegen.model.plan import Plan
from tegen.planning.gates import Gate


class Judged(NamedTuple):
    """`unprotected` analyses the plan that was tried first, before failures were planned for."""

    plan: Plan
    gates: list[Gate]
    unprotected: FailureAnalysis | None = None

    @property
    def failures(self) -> FailureAnalysis | None:
        """The plan's failure analysis, if a gate needed one."""
        return next((gate.failures for gate in self.gates if gate.failures), None)


def within_failure_limit(
    inventory: Inventory, attempt: Callable[[Inventory], Judged], *, may_move: bool
) -> Judged:
    """Once a deployed plan needed that, later ones keep it for as long as there is a limit."""
    settings, previous = inventory.settings, inventory.previous
    unlimited = inventory.policy.max_failure_utilisation is None
    if unlimited or settings.plan_for_failures or settings.method == "paper":
        return attempt(inventory)
    settings = replace(settings, plan_for_failures=True, for_failure_limit=True)
    protected = replace(inventory, settings=settings)
    if previous and previous.settings.for_failure_limit:
        return attempt(protected)
    plain = attempt(inventory)
    breaches = (c for g in plain.gates if g.reasons and g.failures for c in g.failures.breaches)
    # The loss of a member moves no route, and the usual search has aimed at it already.
    if not may_move or all(case.kind == "member" for case in breaches):
        return plain
    return attempt(protected)._replace(unprotected=plain.failures)
