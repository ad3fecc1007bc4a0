"""One whole run: check, boot, measure, and measure again after each event."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path

from tegen.lab.lab import EXTENSIONS, Lab, find_link
from tegen.lab.limits import MAX_FLOWS
from tegen.lab.requirements import build_problems, machine_problems
from tegen.lab.results import LabResult
from tegen.model.errors import InputError, Problem
from tegen.model.plan import Plan
from tegen.model.progress import Progress
from tegen.platforms import Platforms
from tegen.store.plan_reader import read_plan


def read_configs(plan: Plan, folder: Path) -> dict[str, str]:
    configs, problems = {}, []
    for name in (f"{r.name}.{extension}" for r in plan.network.routers for extension in EXTENSIONS):
        file = folder / "configs" / name
        try:
            configs[name] = file.read_text(encoding="utf-8", errors="replace")
        except OSError as error:
            fix = "restore the file, or write the folder again with `tegen render`"
            problems.append(Problem(error.strerror or str(error), fix, str(file)))
    if problems:
        raise InputError(problems)
    return configs


def run_folder(
    folder: Path,
    templates: str | PathLike[str] | None,
    fail: str | None,
    restore: bool,
    flows: int,
    timeout: float,
    progress: Progress,
) -> LabResult:
    plan = read_plan(folder)
    platforms = Platforms.of(plan, templates)
    folder = folder.parent if folder.is_file() else folder
    if fail is not None:
        find_link(plan.network, fail)
    unmet = _option_problems(flows, timeout) + build_problems(plan, platforms, folder)
    if restore and fail is None:
        unmet.append(Problem("there is no link to restore", "add --fail LINK", key="restore"))
    unmet += machine_problems()
    if unmet:
        raise InputError(unmet)
    configs = read_configs(plan, folder)
    with Lab(plan, progress) as lab:
        return run_steps(lab, lab.boot(configs, timeout), fail, restore, flows, timeout)


def run_steps(
    lab: Lab, problems: list[Problem], fail: str | None, restore: bool, flows: int, timeout: float
) -> LabResult:
    """Measures a booted lab, and again after each event. `problems` are those found so far."""
    events: list[Callable[[], None]] = [lambda: None]
    if sessions := lab.sessions:
        announced = sessions.announcements
        events.append(partial(sessions.withdraw, announced.preferred, announced.shared))
    if fail is not None:
        events.append(partial(lab.fail_link, fail))
        events += [partial(lab.restore_link, fail)] if restore else []
    measurements = []
    for event in events:
        event()
        problems = problems + lab.converge(timeout=timeout)
        measurements.append(lab.measure(flows=flows))
        if not measurements[0].sent:
            message = "there is nothing to send: no edge router can reach another's prefix"
            raise InputError(Problem(message, "give two routers prefixes of their own"))
    return LabResult(tuple(problems), tuple(measurements), lab.stand_in)


def _option_problems(flows: int, timeout: float) -> list[Problem]:
    problems = []
    if not 1 <= flows <= MAX_FLOWS:
        problems.append(Problem(f"{flows} is out of range", f"give 1 to {MAX_FLOWS}", key="flows"))
    if not timeout > 0:
        problems.append(Problem(f"{timeout:g} is out of range", "give more than 0", key="timeout"))
    return problems
