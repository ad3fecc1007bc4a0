"""The operator's values that the build would replace."""

import re
import shlex
from collections.abc import Callable, Iterable

from tegen.configtree import Path, Replaced, Rules, replaced_between, shown
from tegen.configtree.rules import figure
from tegen.preflight.findings import Kind
from tegen.preflight.lines import Lines, spelt
from tegen.preflight.saved import SavedRouter


def replaced_by_build(lines: Lines) -> list[Replaced]:
    shared = (command for command in lines.commands if lines.rules.is_shared(command.path[:-1]))
    return replaced_between(lines.effective, lines.effective.after(shared))


def check_values(
    router: SavedRouter, replaced: Iterable[Replaced], is_ours: Callable[[Path], bool]
) -> None:
    rules, known = router.rules, router.platform.preflight
    for value in replaced:
        path = (*value.parents, value.old)
        if rules.is_default(value.old) or not rules.is_shared(path) or _is_loopback(router, value):
            continue
        old = shown(path, rules)
        if re.fullmatch(known.router_id, spelt(path, rules)):
            message = f"`{old}` does not name the loopback, as `{value.new}` does"
            router.report("underlay", message, value.line, "make the router ID its `loopback`")
        elif not (re.fullmatch(known.unused_port, spelt(path, rules)) or is_ours(path)):
            kind, fate, remedy = _fate(value, rules)
            pattern = shlex.quote(rules.key(value.old))
            fix = f"{remedy}; once you have read it, pass --accept {pattern}"
            if value.line in _reservable_lines(router):
                fix = f"set `te.reservable` to this share; otherwise {fix}"
            router.report(kind, f"`{old}` would {fate}", value.line, fix)


def _reservable_lines(router: SavedRouter) -> set[int]:
    links = router.te.links.values() if router.te else ()
    stated = ((link.percent, link.bandwidth, *link.pools.values()) for link in links)
    return {at.line for values in stated for at in values if at}


def _is_loopback(router: SavedRouter, value: Replaced) -> bool:
    """Whether the line names by its address the loopback that the build names as an interface."""
    old, new = (line.rpartition(" ")[2] for line in (value.old, value.new))
    return (old, new) == (router.router.loopback, router.router.loopback_interface)


def _fate(value: Replaced, rules: Rules) -> tuple[Kind, str, str]:
    """What the build's config does to the value, and what the fitted scripts do."""
    syntax, new, scripts = rules.syntax, value.new, "the scripts of `diff -o --running`"
    if not new:
        return "replaced", "be removed", f"{scripts} restore it in the rollback"
    if rules.matches(syntax.limits, new) and figure(value.old) > figure(new):
        return "limit", f"be lowered to `{new}`", f"deploy with {scripts}, which keep yours"
    remedy = f"{scripts} restore it in the rollback"
    if rules.positive(value.old) == value.old:
        if rules.matches(syntax.kept, new) or value.old in syntax.widest.values():
            remedy = f"deploy with {scripts}, which keep yours"
        elif group := rules.group(syntax.widest, new):
            remedy = f"deploy with {scripts}, which write `{syntax.widest[group]}`"
    return "replaced", f"become `{new}`", remedy
