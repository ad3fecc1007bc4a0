"""Scripts name routers, ports and links as the deployed plan does: equal names, equal things."""

from tegen.change.matching import (
    other_numbers,
    other_spellings,
    renamed_routers,
    renumbered,
    respelt,
)
from tegen.model.plan import Plan
from tegen.model.renaming import Renames, renamed_plan
from tegen.platforms import Platforms
from tegen.rollout.refusals import refuse_renames, refuse_unsafe


def aligned(old: Plan, new: Plan, platforms: Platforms) -> tuple[Plan, Renames, tuple[str, ...]]:
    """Returns `new` in the names of `old`, the routers' renames, and warnings that explain both.

    Raises PlanRejectedError for a change that no order of commands makes safe.
    """
    if old.network == new.network:
        return new, {}, ()
    renames = renamed_routers(old, new)
    refuse_renames(old, new, renames)
    new = renamed_plan(new, {now: was for was, now in renames.items()})
    new = respelt(new, other_spellings(new.network, old.network, platforms))
    numbers = other_numbers(new.network, old.network)
    new = renumbered(new, numbers)
    refuse_unsafe(old, new, platforms)
    warnings = [
        f"Routers keep their deployed names here, in both directions: {was} "
        f"({old.network.router_by_name[was].loopback}) is the new plan's {now}."
        for was, now in renames.items()
    ]
    warnings += (
        f"Parallel links keep their deployed numbers here: the new plan's {link} is #{number}."
        for link, number in numbers.items()
    )
    return new, renames, tuple(warnings)
