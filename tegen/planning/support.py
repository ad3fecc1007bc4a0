"""Refuses what the routers' platforms cannot do, before any solving."""

from collections.abc import Iterator, Mapping

from tegen.model.errors import InputError, Problem, suggest
from tegen.model.inventory import Inventory
from tegen.model.network import Network
from tegen.model.platform import Platform
from tegen.model.settings import Settings
from tegen.model.traffic import Traffic
from tegen.model.wording import listed
from tegen.planning.footprint import check_footprint
from tegen.planning.modes import MODES
from tegen.planning.replan import can_keep_routes


def check_plannable(
    network: Network,
    settings: Settings,
    platforms: Mapping[str, Platform],
    matrices: Mapping[str, Traffic] | None = None,
) -> None:
    check_support(network, settings, platforms)
    if settings.plan_for_failures and settings.method == "paper":
        fix = "use the refined method, or remove the setting"
        message = "the paper's method cannot plan for failures"
        raise InputError(Problem(message, fix, key="te.plan_for_failures"))
    parts = list(MODES[settings.mode].memory(network, settings))
    check_footprint(network, parts, list((matrices or {}).values()))


def check_support(network: Network, settings: Settings, platforms: Mapping[str, Platform]) -> None:
    routers_on: dict[str, list[str]] = {}
    for router in network.routers:
        routers_on.setdefault(router.platform, []).append(router.name)
    problems = list(_unsupported(routers_on, settings, platforms))
    if not problems:
        used = [platforms[name] for name in sorted(routers_on)]
        problems = list(MODES[settings.mode].problems(used, network, settings))
    if problems:
        raise InputError(problems)


def check_budget(inventory: Inventory, max_changes: int | None) -> None:
    if max_changes is None:
        return
    if max_changes < 0 or inventory.previous is None:
        message, fix = "must be 0 or more, and needs a deployed plan", "pass --from PLAN.json"
    elif not can_keep_routes(inventory.previous, inventory.settings):
        message = "cannot be kept with the paper's method, or when te.mode or te.strata changes"
        fix = "make that change without a budget"
    else:
        return
    raise InputError(Problem(message, fix, key="--max-changes"))


def _unsupported(
    routers_on: dict[str, list[str]], settings: Settings, platforms: Mapping[str, Platform]
) -> Iterator[Problem]:
    able = ", ".join(name for name in platforms if platforms[name].support(settings.mode))
    for name, routers in sorted(routers_on.items()):
        if name not in platforms:
            fix = f"pass the --templates folder that defines it, or {suggest(name, platforms)}"
            yield Problem(f"unknown platform '{name}' ({listed(routers)})", fix)
        elif platforms[name].support(settings.mode) is None:
            others = "".join(f"use {m} mode (--mode {m}); " for m in platforms[name].modes)
            yield Problem(
                f"platform {name} ({listed(routers)}) cannot run {settings.mode} mode",
                f"{others}{settings.mode} mode runs on {able}",
                key="te.mode",
            )
