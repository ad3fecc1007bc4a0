"""How a runbook opens: what it is for, the worst news, and the checks before the first step."""

import shlex
from collections.abc import Iterator, Sequence
from hashlib import sha256

from tegen.change.markdown import aligned_table, code, prose
from tegen.model.traffic import Origin
from tegen.model.wording import on_traffic, percent_at_most, traffic_of
from tegen.render.build import Build
from tegen.rollout.runbook import expected
from tegen.rollout.runbook.outline import Outline, Step, bullets, numbered
from tegen.rollout.runbook.steps import duration, overload
from tegen.store.plan_writer import plan_text

Item = tuple[str, Sequence[str]]

_RULE = (
    "Do one step at a time: load, wait, check, confirm. The network can stay as it is after any "
    "whole step, at the loads given for it. If a check fails, do not go on; take that step's way "
    "back. If you lose track, fetch the configs and run `tegen status DIR --running SAVED`, where "
    "DIR is this folder: it says what each router has, and what to load to go on or back."
)


def heading(outline: Outline) -> Iterator[str]:
    builds = outline.builds
    yield f"# Runbook for {prose(outline.network.name)}"
    yield bullets([f"From: {_described(builds.old)}", f"To: {_described(builds.new)}"])
    if not outline.steps:
        yield "No router's configuration changes."
        yield bullets(f"**Warning:** {prose(text)}" for text in outline.rollout.warnings)
        return
    groups = outline.by_platform(outline.touched)
    yield f"Files to load on {len(outline.touched)} of {len(outline.network.routers)} routers:"
    others = [name for name in outline.network.router_by_name if name not in outline.touched]
    lines = [f"{platform.name}: {_names(routers)}" for platform, routers in groups]
    yield bullets([*lines, *[f"no files: {_names(others)}"] * bool(others)])


def _described(build: Build | None) -> str:
    if build is None:
        return "no build; the routers have none of tegen's traffic engineering"
    plan = build.plan
    digest = build.digest or sha256("".join(plan_text(plan)).encode()).hexdigest()
    sizes = {"router": len(plan.network.routers), "link": len(plan.network.links)}
    sizes |= {"LSP": len(plan.lsps)} if plan.settings.by_paths else {"topology": len(plan.strata)}
    size = ", ".join(f"{n} {noun if n == 1 else _plural(noun)}" for noun, n in sizes.items())
    name = f"{code(build.name)}, " * bool(build.name)
    return f"{name}plan SHA-256 {digest[:12]}, {plan.settings.mode} mode, {size}"


def _plural(noun: str) -> str:
    return f"{noun[:-1]}ies" if noun.endswith("y") else f"{noun}s"


def _names(routers: Sequence[str]) -> str:
    return ", ".join(map(prose, routers))


def _numbers(steps: Sequence[Step]) -> str:
    return f"step{'s' * (len(steps) > 1)} {', '.join(step.number for step in steps)}"


def worst_news(outline: Outline) -> Iterator[str]:
    yield "## Read this first"
    rollout, every = outline.rollout, (*outline.steps, *outline.back)
    lines = list(_overloads(outline))
    if basis := on_traffic(_origin(outline), ""):
        lines.append(f"**Every load here is {basis}**, not measured: the routers' will differ.")
    for text, steps in {
        "**There is no bound** on the loads part way through {}.": [
            step for step in every if step.phase.worst_loads is None
        ],
        "**No traffic is balanced** after {}: it follows one set of metrics.": [
            step for step in every if step.phase.levelled
        ],
        "**Your own work**, for which there are no files, is in {}.": [
            step for step in every if not step.folder
        ],
        "Read the warnings of {} before you start.": [s for s in every if s.phase.warnings],
    }.items():
        lines += [text.format(_numbers(steps))] * bool(steps)
    if rollout.replaced and not rollout.exact:
        lines.append(
            "**The rollback may not restore all your settings.** The scripts were made without "
            "`--running`, and the lines listed under Finish may replace values of yours."
        )
    lines += [f"**Warning:** {prose(text)}" for text in rollout.warnings]
    lines += [f"**Warning** for the rollback: {prose(text)}" for text in rollout.rollback_warnings]
    yield bullets(lines)
    yield _RULE


def _origin(outline: Outline) -> Origin:
    latest = outline.builds.new or outline.builds.old
    return latest.plan.traffic_origin if latest else "given"


def _overloads(outline: Outline) -> Iterator[str]:
    """Yields the rollout's overloads, the worst first, and then the rollback's."""
    network, start = outline.network, outline.steps[0].before.loads
    first, last = (expected.peak(network, x) for x in (start, outline.steps[-1].phase.loads))
    worse = [step for step in outline.steps if _worst(outline, step) > first + 1e-9]
    yield from _overload_lines(outline, worse, "")
    for arc in expected.overloaded(network, start)[:1]:
        yield f"**OVERLOAD** already before you start: {first:.1%} on {expected.port(arc)}."
    others = [step for step in outline.steps if step.number not in {s.number for s in worse}]
    yield from _overload_lines(outline, others, ", but no higher than at the start")
    yield from _overload_lines(outline, outline.back, "")
    yield f"The busiest link is at {first:.1%} before the rollout, and at {last:.1%} after it."


def _worst(outline: Outline, step: Step) -> float:
    loads = (step.phase.loads, step.phase.worst_loads or {})
    return round(max(expected.peak(outline.network, each) for each in loads), 10)


def _overload_lines(outline: Outline, steps: Sequence[Step], remark: str) -> Iterator[str]:
    alike: dict[str, list[Step]] = {}
    for step in sorted(steps, key=lambda step: -_worst(outline, step)):
        alike.setdefault(overload(outline, step), []).append(step)
    for text in filter(None, alike):
        yield f"**OVERLOAD** in {_numbers(alike[text])}{remark}: {text}."


def overview(outline: Outline, steps: Sequence[Step]) -> str:
    def row(step: Step) -> list[str]:
        phase, bound = step.phase, step.phase.worst_loads
        return [
            step.number,
            step.title,
            str(len(step.files) or "-"),
            duration(phase.wait_seconds) if phase.wait_seconds else "-",
            f"{expected.peak(outline.network, phase.loads):.1%}",
            "no bound"
            if bound is None
            else percent_at_most(expected.peak(outline.network, bound), 1),
        ]

    headers = ("Step", "Folder", "Routers", "Wait", "Peak when done", "At most part way")
    return aligned_table(headers, [row(step) for step in steps])


def pre_checks(outline: Outline) -> Iterator[str]:
    start = outline.steps[0].before
    yield "## Before you start"
    yield numbered(_preparations(outline))
    yield from expected.lsp_counts(outline, start)
    yield from expected.link_loads(outline, start)
    latest = outline.builds.new or outline.builds.old
    matrix = latest.plan.worst_matrix if latest else None
    yield (
        f"All loads are predicted from the {traffic_of(_origin(outline))} of the "
        f"{'new' if outline.builds.new else 'old'} "
        f"plan{f', matrix {code(matrix)}' if matrix else ''}. Note how today's rates compare, and "
        "expect the same ratio later. A router's rate may be an average over five minutes."
    )


def _preparations(outline: Outline) -> Iterator[Item]:
    old, new = outline.builds.old, outline.builds.new
    if reasons := list(_out_of_band(outline)):
        yield "Have console or out-of-band access:", reasons
    ways = outline.per_platform(outline.network.router_by_name, lambda p: p.loading.fetch)
    yield "Save every router's config under its name in a folder SAVED, and keep a copy.", ways
    commands = []
    if old:
        commands.append(f"{verify_command(old, 'OLD')}: the routers have the old build")
    if new and not outline.rollout.blank:
        command = code(f"tegen preflight {_argument(new, 'NEW')} --running SAVED")
        commands.append(f"{command}: the new build fits their configs")
        if own := [step for step in outline.steps if not step.folder]:
            later = f"It also reports what you will change in {_numbers(own)}"
            commands[-1] += f". {later}; **do not do that early**"
    commands.append("`sha256sum -c tegen-files.txt`, in this folder: no file was edited or lost")
    yield "Run these, and do not start on a finding that you cannot explain:", commands
    if needs := outline.per_platform(outline.touched, lambda p: p.loading.note):
        yield "Know what loading needs:", needs
    yield "Check that the routers show the values below.", ()


def verify_command(build: Build, unnamed: str) -> str:
    return code(f"tegen verify {_argument(build, unnamed)} --configs SAVED")


def _argument(build: Build, unnamed: str) -> str:
    name = f"./{build.name}" if build.name.startswith("-") else build.name
    return shlex.quote(name or unnamed)


def _out_of_band(outline: Outline) -> Iterator[str]:
    old, new = outline.builds.plans
    if blank := outline.rollout.blank:
        yield f"to {_names(blank)}, whose addresses and IS-IS come with this rollout"
    if old and new and old.network.underlay:
        staying = new.network.router_by_name
        if going := [n for n in outline.touched if n not in staying and n not in blank]:
            yield f"to {_names(going)}, which this rollout takes out of the network"
    for platform, routers in outline.by_platform(outline.touched):
        if not platform.loading.confirm:
            yield f"to {_names(routers)}, since {platform.name} does not revert by itself"
    if any(overload(outline, step) for step in outline.steps):
        yield "to any router that you reach over a link that may be overloaded"
    if any(not step.folder for step in outline.steps):
        yield "to any router that you reach over a link that you change yourself"
