"""The routers whose configs differ between two builds."""

from collections import defaultdict
from dataclasses import replace

from tegen.change.builds import Builds
from tegen.change.matching import renamed_files, renamed_routers
from tegen.model.ordering import natural_key
from tegen.model.plan import Lsp, Plan
from tegen.model.renaming import Renames, renamed_plan
from tegen.platforms import Platforms
from tegen.reading.configs.files import owner_of
from tegen.render.build import Build
from tegen.render.configs import Contexts, config_files
from tegen.review.lines import commands


def touched_routers(builds: Builds) -> list[str]:
    """Lists the routers whose configs differ or that only one build has, in natural order."""
    old, new = builds.old, builds.new
    routers = {name for plan in builds.plans if plan for name in plan.network.router_by_name}
    if old and new and (renames := renamed_routers(old.plan, new.plan)):
        routers = _differing_commands(old, new, renames)
    elif old and new and (old.stored or new.stored or _made_with(old) != _made_with(new)):
        routers &= {owner_of(file, routers) for file, _ in old.files.items() ^ new.files.items()}
    elif old and new:
        routers = _differing_plans(old.plan, new.plan, builds.platforms)
    return sorted(routers, key=natural_key)


def _differing_commands(old: Build, new: Build, renames: Renames) -> set[str]:
    """A rename also changes comments and the order of stanzas, which no router holds."""
    before = renamed_files(old.files, old.plan.network, renames)
    expected = Build(renamed_plan(old.plan, renames), old.platforms)
    routers = expected.plan.network.router_by_name | new.plan.network.router_by_name

    def differs(file: str, router: str) -> bool:
        was, now = before.get(file, ""), new.files.get(file, "")
        if not (was and now):
            return was != now
        platform = new.platforms[routers[router].platform]
        same_plan = expected.rendered.get(file) == new.rendered.get(file)
        return was != now and not (same_plan and commands(was, platform) == commands(now, platform))

    owners = ((file, owner_of(file, routers)) for file in before | new.files)
    return {router for file, router in owners if router and differs(file, router)}


def _made_with(build: Build) -> tuple[object, ...]:
    plan = build.plan
    return plan.settings.mode, plan.format, build.platforms.own_files(plan.network)


def _differing_plans(old: Plan, new: Plan, platforms: Platforms) -> set[str]:
    """Both have the same templates. One changed LSP spares rendering all of its head end's."""
    was, now = ({r.name: r.platform for r in plan.network.routers} for plan in (old, new))
    touched = {name for name, _ in was.items() ^ now.items()}
    for plans in (*_first_changes(old, new), (old, new)):
        touched |= _differing_texts(plans, platforms, [n for n in now if n not in touched])
    return touched


def _first_changes(old: Plan, new: Plan) -> list[tuple[Plan, Plan]]:
    """Cuts the plans down to the first LSP that differs on each head end, if any does."""
    was, now = _by_head_end(old), _by_head_end(new)
    own = (zip(was[name], now[name], strict=False) for name in was)
    pairs = list(filter(None, (next(((a, b) for a, b in each if a != b), None) for each in own)))
    before, after = tuple(a for a, _ in pairs), tuple(b for _, b in pairs)
    return [(replace(old, lsps=before), replace(new, lsps=after))] if pairs else []


def _by_head_end(plan: Plan) -> defaultdict[str, list[Lsp]]:
    lsps = defaultdict(list)
    for lsp in plan.lsps:
        lsps[lsp.source].append(lsp)
    return lsps


def _differing_texts(plans: tuple[Plan, Plan], platforms: Platforms, names: list[str]) -> set[str]:
    """Renders only routers whose views differ. They may read the same: no template spells all."""
    sides = [(plan, plan.network.router_by_name, Contexts(plan)) for plan in plans]

    def differs(name: str) -> bool:
        was, now = (views.of(by[name], platforms[by[name].platform]) for _, by, views in sides)
        return was != now

    names = list(filter(differs, names))
    was, now = (config_files(p, platforms, routers=[by[n] for n in names]) for p, by, _ in sides)
    files = (one[0] for one, other in zip(was, now, strict=True) if one != other)
    return {owner_of(file, names) or "" for file in files}
