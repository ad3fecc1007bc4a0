"""Plans for failures where nothing less meets `policy.max_failure_utilisation`."""

from collections.abc import Callable
from dataclasses import replace

from tegen.model.inventory import Inventory
from tegen.model.plan import Plan
from tegen.planning.gates import Gate

Judged = tuple[Plan, list[Gate]]


def within_failure_limit(
    inventory: Inventory, attempt: Callable[[Inventory], Judged], *, may_move: bool
) -> Judged:
    """Once a deployed plan needed that, later ones keep it for as long as there is a limit."""
    settings, previous = inventory.settings, inventory.previous
    unlimited = inventory.policy.max_failure_utilisation is None
    if unlimited or settings.plan_for_failures or settings.method == "paper":
        return attempt(inventory)
    protected = replace(settings, plan_for_failures=True, for_failure_limit=True)
    if not (previous and previous.settings.for_failure_limit):
        plan, gates = attempt(inventory)
        breaches = (case for g in gates if g.reasons and g.failures for case in g.failures.breaches)
        # The loss of a member moves no route, and the usual search has aimed at it already.
        if not may_move or all(case.kind == "member" for case in breaches):
            return plan, gates
    return attempt(replace(inventory, settings=protected))
