"""What a review says of its rollout: the phases and their peaks, or why there are none."""

from dataclasses import dataclass

from tegen.model.network import Network
from tegen.model.wording import listed, percent_at_most
from tegen.report.review_sections import Section
from tegen.review.phases import PhaseUsage
from tegen.rollout.change import routers_of
from tegen.rollout.driver import Rollout
from tegen.rollout.phase import Phase


@dataclass(frozen=True, slots=True)
class PhaseSummary:
    """One phase in figures. `peak` holds once it is done, and `worst_peak` part-way too.

    `worst_peak` is None where there is no bound. A phase with `tasks` is the operator's work.
    """

    name: str
    purpose: str
    routers: tuple[str, ...]
    peak: float
    worst_peak: float | None
    overloaded: tuple[str, ...]
    warnings: tuple[str, ...]
    tasks: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class RolloutSummary:
    folder: str
    refused: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    phases: tuple[PhaseSummary, ...] = ()
    rollback: tuple[PhaseSummary, ...] = ()
    # The same two, with the operator's phases among them.
    steps: tuple[PhaseSummary, ...] = ()
    rollback_steps: tuple[PhaseSummary, ...] = ()


def summarise(rollout: Rollout, folder: str) -> RolloutSummary:
    steps, back = (
        tuple(_summary(phase, rollout.network) for phase in direction)
        for direction in (
            rollout.steps or rollout.phases,
            rollout.rollback_steps or rollout.rollback,
        )
    )
    phases, rollback = (tuple(p for p in direction if not p.tasks) for direction in (steps, back))
    warnings = (*rollout.warnings, *(f"rollback: {text}" for text in rollout.rollback_warnings))
    return RolloutSummary(folder, (), warnings, phases, rollback, steps, back)


def _summary(phase: Phase, network: Network) -> PhaseSummary:
    usage = PhaseUsage.of(phase, network)
    return PhaseSummary(
        phase.name,
        phase.purpose,
        tuple(router.name for router in routers_of(network, phase.scripts)),
        max(usage.done.values(), default=0.0),
        None if phase.worst_loads is None else max(usage.worst.values(), default=0.0),
        tuple(usage.overloaded),
        phase.warnings,
        phase.tasks,
    )


def rollout_sections(summary: RolloutSummary) -> list[Section]:
    phases_of: dict[str, list[str]] = {}
    for way, steps in (("", summary.steps), ("rollback's ", summary.rollback_steps)):
        for phase in steps:
            for text in phase.warnings:
                phases_of.setdefault(text, []).append(way + phase.name)
    warnings = [*dict.fromkeys(summary.warnings)]
    warnings += (f"{listed(at, 2)}: {x}" for x, at in phases_of.items() if x not in warnings)
    tasks = (f"{phase.name}: {task}" for phase in summary.steps for task in phase.tasks)
    sections = [
        Section.of_sentences("Rollout refused: no scripts were written", summary.refused),
        phase_table(f"Rollout, written to {summary.folder}", summary.steps),
        phase_table("Rollback", summary.rollback_steps),
        Section.of_sentences("Your tasks in the rollout", tasks),
        Section.of_sentences("Rollout warnings", warnings),
    ]
    return [section for section in sections if section.count]


def phase_table(title: str, phases: tuple[PhaseSummary, ...]) -> Section:
    """Numbers the phases as the runbook numbers its steps."""
    rows = tuple(
        (
            f"{number} {phase.name}",
            "yours" if phase.tasks else str(len(phase.routers)),
            f"{phase.peak:.1%}",
            "no bound" if phase.worst_peak is None else percent_at_most(phase.worst_peak, 1),
            f"OVERLOADS {listed(phase.overloaded)}" if phase.overloaded else "",
        )
        for number, phase in enumerate(phases, 1)
    )
    headers = ("phase", "routers", "peak after", "at most part-way", "flag")
    return Section.of_table(title, headers, rows, len(rows))
