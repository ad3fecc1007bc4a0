"""One step of a runbook: what to load, how long to wait, what to see, and the way back."""

import re
from collections.abc import Iterator, Sequence

from tegen.change.markdown import code, prose
from tegen.model.platform import Platform
from tegen.model.wording import percent_at_most
from tegen.rollout.runbook import expected
from tegen.rollout.runbook.outline import (
    MOST_ROUTERS_AT_ONCE,
    Outline,
    Step,
    bullets,
    in_turn,
)

_NO_BOUND = (
    "**There is no bound** on the loads while only some routers are done. Go through this step "
    "without a pause."
)


def step_section(outline: Outline, step: Step) -> Iterator[str]:
    phase = step.phase
    yield f"### Step {step.number}: {step.title}"
    yield prose(phase.purpose)
    if news := overload(outline, step):
        yield f"**OVERLOAD:** {news}. The table below has every such link."
    yield bullets(f"**Warning:** {prose(text)}" for text in phase.warnings)
    yield from _load(outline, step) if step.folder else _tasks(step)
    yield _part_way(outline, step)
    yield from _check(outline, step)
    if commands := outline.per_platform(step.files, lambda p: in_turn(p.loading.confirm)):
        yield (
            f"**Confirm** each router within {step.timer_minutes} minutes of loading it, and "
            "before the next step, or it reverts by itself:"
        )
        yield bullets(commands)
    yield from _way_back(outline, step)


def overload(outline: Outline, step: Step) -> str:
    """Names the step's worst overload, when it is done and part way; empty if it has none."""
    network, done, bound = outline.network, step.phase.loads, step.phase.worst_loads or {}
    news = []
    for arc in expected.overloaded(network, done)[:1]:
        used = expected.utilisation(done, arc)
        news.append(f"{used:.1%} on {expected.port(arc)} when done")
    over = expected.overloaded(network, bound)
    for arc in [arc for arc in over if bound[arc.id] > done.get(arc.id, 0) * (1 + 1e-6)][:1]:
        most = percent_at_most(expected.utilisation(bound, arc), 1)
        news.append(f"up to {most} on {expected.port(arc)} part way")
    return ", and ".join(news)


def _tasks(step: Step) -> Iterator[str]:
    yield "**Do** these yourself, in any order. There are no files for them."
    yield bullets(map(prose, step.phase.tasks))


def _load(outline: Outline, step: Step) -> Iterator[str]:
    groups = outline.by_platform(step.files)
    timed = any(platform.loading.confirm for platform, _ in groups)
    order = "the routers in any order"
    if step.phase.in_turn:
        order = "**one router at a time**: load, wait, check and confirm each before the next"
    text = f"**Load** these files of `{step.folder}/`, {order}."
    text += f" The revert timer is {step.timer_minutes} minutes." * timed
    if timed and len(step.files) > MOST_ROUTERS_AT_ONCE and not step.phase.in_turn:
        text += f" By hand, load, check and confirm {MOST_ROUTERS_AT_ONCE} routers at a time."
    yield text
    lines = []
    for platform, routers in groups:
        files = [file for name in routers for file in step.files[name]]
        lines.append(f"- {platform.name}: {', '.join(map(prose, files))}\n")
        lines.append(bullets(filter(None, [_commands(platform, files, step.timer_minutes)]), 2))
    yield "".join(lines)


def _commands(platform: Platform, files: Sequence[str], minutes: int) -> str:
    """Leaves out the commands for kinds of file that the step does not have."""
    commands = (
        command.replace("{minutes}", str(minutes)).replace("{seconds}", str(60 * minutes))
        for command in platform.loading.load
        if not (kind := re.search(r"\bROUTER(\.\S+)", command))
        or any(file.endswith(kind[1]) for file in files)
    )
    return in_turn(commands)


def _part_way(outline: Outline, step: Step) -> str:
    bound = step.phase.worst_loads
    if bound is None:
        return _NO_BOUND
    for arc in expected.busiest(outline.network, bound)[:1]:
        most = percent_at_most(expected.utilisation(bound, arc), 1)
        return f"Part way, no link goes above {most}, the bound for {expected.port(arc)}."
    return ""


def duration(seconds: int) -> str:
    return f"{seconds // 60} minutes" if seconds > 60 and not seconds % 60 else f"{seconds} seconds"


def _check(outline: Outline, step: Step) -> Iterator[str]:
    phase = step.phase
    if phase.wait_seconds:
        router = "each router" if phase.in_turn else "the last router"
        yield f"**Wait** {duration(phase.wait_seconds)} after {router}, then **check**:"
    else:
        yield "**Check**, with no need to wait:"
    platforms: dict[tuple[str, str], list[str]] = {}
    for platform, checks in sorted(phase.checks.items()):
        for check in checks:
            platforms.setdefault(check, []).append(platform)
    yield bullets(f"{', '.join(on)}: {expected.shown([check])}" for check, on in platforms.items())
    yield from expected.lsp_counts(outline, phase, step.before)
    yield from expected.link_loads(outline, phase, step.before)


def _way_back(outline: Outline, step: Step) -> Iterator[str]:
    cures = outline.per_platform(step.files, lambda p: p.loading.rejected)
    cure = f"On {'; '.join(cures)}." if cures else "`tegen status` prints what undoes the rest."
    lines = [f"If a router rejects a line, load no other until you know why. {cure}"]
    lines = lines if step.folder else []
    if step.number.startswith("R"):
        yield from lines
        return
    if reverts := outline.per_platform(step.files, lambda p: p.loading.revert):
        lines.append(f"Take back each router that is not yet confirmed. On {'; '.join(reverts)}.")
    yield "**Way back**"
    yield bullets([*lines, *_undoing(outline, step)])


def _undoing(outline: Outline, step: Step) -> list[str]:
    way = outline.way_back(step)
    own = way.pop(0) if way and way[0].phase is step.phase.undo else None
    if own is None:
        lines = ["This step is not undone: its lines stay."]
    elif own.folder:
        lines = [f"Do {_named(own)}, but only on the routers where this step is still loaded."]
        if staying := [name for name in step.files if name not in own.files]:
            lines[0] += f" It has no file for {', '.join(map(prose, staying))}, whose lines stay."
    else:
        lines = [f"Do {_named(own)}, but only for what you have done of this step."]
    if way:
        lines.append(f"Then do in full, in this order: {', '.join(map(_named, way))}.")
    return lines


def _named(step: Step) -> str:
    return f"step {step.number} ({code(step.folder) or 'your own work'})"
