"""Turns each pair of stages into a phase and its undo: scripts, checks, loads and warnings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, get_args

from tegen.model.change_rules import MtSubject
from tegen.model.errors import PlanRejectedError
from tegen.model.plan import FULL
from tegen.planning.loads import Loads
from tegen.rollout import first_layout
from tegen.rollout.change import Change
from tegen.rollout.mt import sequence
from tegen.rollout.mt.forwarding import Forwarding, stage_loads
from tegen.rollout.mt.guards import guarded
from tegen.rollout.mt.scripts import scripts
from tegen.rollout.mt.stage import Step, narrowest_support, wraps
from tegen.rollout.mt.steering import prefix_changes_router
from tegen.rollout.mt.views import StageViews
from tegen.rollout.phase import Phase


class _Kind(NamedTuple):
    step: str
    undone_by: str
    purpose: str


_KINDS = {
    "lower-metrics": _Kind(
        "metrics",
        "restore-metrics",
        "Lower the metrics, so that a new link at the highest metric attracts no traffic.",
    ),
    "level-metrics": _Kind(
        "metrics",
        "restore-metrics",
        "Make all topologies route alike, so that routers may classify differently.",
    ),
    "copy-topologies": _Kind(
        "build", "remove-copies", "Add a spare copy of each topology, to hold its traffic a while."
    ),
    "use-copies": _Kind("classifier", "leave-copies", "Send all traffic through the copies."),
    "leave-copies": _Kind("classifier", "use-copies", "Return all traffic to its own topologies."),
    "remove-copies": _Kind("prune", "copy-topologies", "Remove the spare topologies."),
    "add-devices": _Kind("devices", "delete-devices", "Add VRFs, VLANs, routes and rules."),
    "start-isis": _Kind("start", "stop-isis", "Start IS-IS on the new devices."),
    "build-tables": _Kind("build", "remove-tables", "Add topologies, links and prefixes."),
    "add-exits": _Kind(
        "exits", "remove-exits", "Prepare the edge routers to wrap packets, and to unwrap them."
    ),
    "remove-exits": _Kind("exits", "add-exits", "Fit the wrapping to what is still in use."),
    "stop-padding": _Kind(
        "padding", "resume-padding", "Stop padding hellos, so that a link's ends may differ in MTU."
    ),
    "set-mtu": _Kind("mtu", "restore-mtu", "Set the links' MTU."),
    "resume-padding": _Kind(
        "padding", "stop-padding", "Pad hellos again, which proves that each link passes its MTU."
    ),
    "add-bgp": _Kind("bgp", "remove-bgp", "Add to your BGP, so that its routes can be steered."),
    "remove-bgp": _Kind("bgp", "add-bgp", "Take the lines no longer used out of your BGP."),
    "set-classifiers": _Kind("classifier", "restore-classifiers", "Install the new classifier."),
    "remove-classifiers": _Kind(
        "classifier", "restore-classifiers", "Return traffic to the base topology."
    ),
    "set-metrics": _Kind("metrics", "restore-metrics", "Set the planned metrics."),
    "retire-classifiers": _Kind(
        "classifier", "restore-classifiers", "Take the classifier off the routers that leave."
    ),
    "retire-routers": _Kind("prune", "build-tables", "Take the routers that leave out of TE."),
    "stop-isis": _Kind("stop", "start-isis", "Stop IS-IS on what the next phase deletes."),
    "delete-devices": _Kind(
        "prune", "add-devices", "Delete the VRFs, VLANs, routes and rules no longer used."
    ),
    "remove-tables": _Kind(
        "prune", "build-tables", "Remove the topologies, links and prefixes no longer used."
    ),
    "restore-metrics": _Kind("metrics", "", "Put the earlier metrics back."),
    "restore-mtu": _Kind("mtu", "", "Put the links' earlier MTU back."),
    "restore-classifiers": _Kind("classifier", "", "Put the earlier classifier back, if any."),
}
_HALVES = {"build": ("add-devices", "start-isis"), "prune": ("stop-isis", "delete-devices")}
# The `steps` that a user's `mt-checks.j2` and `mt-warnings.j2` know these by.
_AS_FIRST_NAMED = {"devices": ("build",), "stop": ("classifier", "stop")}
# New adjacencies can take OSPF's 40 seconds, and an IGP may hold back an update for 30.
_WAIT_SECONDS = {"build": 60, "start": 60, "metrics": 30, "stop": 30, "prune": 30}
_WAIT_SECONDS |= {"exits": 30, "padding": 30, "mtu": 30, "bgp": 120}

_OTHER_KEYCHAIN = (
    "te.keychain changes, so a router that is done would lose its neighbours in every topology and "
    "drop traffic: remove TE in one change and deploy it in the next. New keys go into the "
    "keychain, and need no change here"
)
_OTHER_ASN = (
    "bgp.asn changes from {} to {}, but `router bgp` is yours, and tegen never removes it: "
    "roll out `steer: prefixes`, renumber BGP yourself, and then roll out `steer: bgp`"
)
_OTHER_COMMUNITY = (
    "the community of the steered routes changes from {0} to {1}, so a router that is done would "
    "drop traffic from one that is not: keep it with `bgp: {{community: {0}}}`, or roll out "
    "`steer: prefixes` first"
)
_TWO_EXITS = (
    "A prefix passes to another router, and its traffic may leave by either until the tables are "
    "final. So there is no bound on the loads part-way."
)


def mt_phases(change: Change) -> list[Phase]:
    """Returns the phases, and raises PlanRejectedError if packets could loop in any order."""
    if reasons := list(_refusals(change)):
        raise PlanRejectedError(reasons)
    ends = (_End(change, step) for step in sequence.steps(change))
    bounded = not prefix_changes_router(change)
    phases = [phase for pair in pairwise(ends) for phase in _phases(change, *pair, bounded)]
    return guarded(change, list(_numbered(phases)))


def _refusals(change: Change) -> Iterator[str]:
    old, new = change.plans[0].settings, change.plans[-1].settings
    if old.keychain != new.keychain:
        yield _OTHER_KEYCHAIN
    if not (old.steers_bgp and new.steers_bgp):
        return
    if wraps(change) and old.asn != new.asn:
        yield _OTHER_ASN.format(old.asn, new.asn)
    if not wraps(change) and old.one_exit_community != new.one_exit_community:
        yield _OTHER_COMMUNITY.format(old.one_exit_community, new.one_exit_community)


@dataclass(frozen=True)
class _End:
    """Where a step ends, with what the phases on both sides need to know of it."""

    change: Change
    step: Step

    @cached_property
    def views(self) -> StageViews:
        return StageViews(self.change, self.step.stage)

    @cached_property
    def loads(self) -> Loads:
        return stage_loads(self.change, self.step.stage)


def _phases(change: Change, before: _End, after: _End, bounded: bool) -> Iterator[Phase]:
    if before.step.stage == after.step.stage:
        return
    worst: tuple[Loads | None, ...] = ()
    for name, start, end in _parts(change, before, after):
        if texts := scripts(change, _KINDS[name].step, before.views, after.views):
            undone_by = _KINDS[name].undone_by
            undoing = scripts(change, _KINDS[undone_by].step, after.views, before.views)
            forth, back = (
                _phase(change, name, texts, end),
                _phase(change, undone_by, undoing, start),
            )
            worst = worst or (_bounds(change, before, after) if bounded else (None, None))
            notes = after.step.warnings if bounded else (_TWO_EXITS,)
            undo = replace(back, worst_loads=worst[1], warnings=notes + back.warnings)
            yield replace(forth, worst_loads=worst[0], warnings=notes + forth.warnings, undo=undo)


def _parts(change: Change, before: _End, after: _End) -> list[tuple[str, _End, _End]]:
    """Returns a step's phases, each with the ends whose routing holds before and after it.

    Tables take two phases where IS-IS must stop before its devices go, so that each has one undo.
    """
    step = _KINDS[after.step.name].step
    in_two = step in _HALVES and any(
        platform.changes.stops_isis_first or first_layout.stops_isis_first(change, platform)
        for platform in change.platforms_of(change.routers)
    )
    parts = [(after.step.name, before, after)]
    if in_two:
        middle = before if step == "build" else after
        parts = [(_HALVES[step][0], before, middle), (_HALVES[step][1], middle, after)]
    if step == "build" and wraps(change):
        return [*parts, ("add-exits", after, after)]
    if step == "prune" and wraps(change):
        return [("remove-exits", before, before), *parts]
    return parts


def _bounds(change: Change, before: _End, after: _End) -> tuple[Loads, Loads]:
    """Returns the bounds of the step and of its undo."""

    def bound(start: _End, end: _End) -> Loads:
        stages = start.step.stage, end.step.stage
        found = after.step.worst_loads or Forwarding(change, *stages, change.traffic).loads()
        known = {arc: max(before.loads[arc], after.loads[arc]) for arc in found}
        # A sum in another order is no higher load.
        return {
            a: load if found[a] <= load * FULL + 1e-3 else found[a] for a, load in known.items()
        }

    forth = bound(before, after)
    return forth, bound(after, before) if narrowest_support(change).inherits_base_metric else forth


def _phase(change: Change, name: str, texts: dict[str, str], reached: _End) -> Phase:
    """Makes a phase of these scripts, which leave traffic as in `reached`."""
    kind, stage = _KINDS[name], reached.step.stage
    step = "build" if kind.step == "start" else kind.step
    checks: dict[str, tuple[tuple[str, str], ...]] = {}
    warnings: list[str] = []
    classifying = bool(stage.classifiers)
    subjects = _subjects(step, classifying, bool(stage.sessions))
    for platform in change.platforms_of(change.routers):
        own_checks, own_warnings = first_layout.mt_checks_and_warnings(
            change, platform, _AS_FIRST_NAMED.get(step, (step,)), classifying
        )
        checks[platform.name] = platform.checks_of(subjects) if own_checks is None else own_checks
        warnings += platform.warnings_of(subjects) if own_warnings is None else own_warnings
    return Phase(
        name,
        kind.purpose,
        texts,
        checks,
        reached.loads,
        warnings=tuple(warnings),
        wait_seconds=_WAIT_SECONDS.get(kind.step, 0),
        in_turn=step == "bgp" and not wraps(change),
        levelled=stage.levelled or (change.cabled is not None and not classifying),
    )


def _numbered(phases: list[Phase]) -> Iterator[Phase]:
    """Numbers the phases that share the work of setting metrics or classifiers."""
    totals, seen = Counter(phase.name for phase in phases), Counter[str]()
    for phase in phases:
        seen[phase.name] += 1
        number, total = seen[phase.name], totals[phase.name]
        if total == 1 or _KINDS[phase.name].step not in ("metrics", "classifier"):
            yield phase
            continue
        assert phase.undo is not None
        undo = replace(phase.undo, name=f"{phase.undo.name}-{number}")
        purpose = f"{phase.purpose} This is part {number} of {total}."
        yield replace(phase, name=f"{phase.name}-{number}", purpose=purpose, undo=undo)


def _subjects(step: str, classifying: bool, steering_bgp: bool) -> list[MtSubject]:
    """Returns the keys of a platform's checks and warnings that apply to a phase."""
    applies = {
        "topologies": True,
        "classifier": step == "classifier" and classifying,
        "no-classifier": step == "classifier" and not classifying,
        "tables": classifying or step in ("build", "metrics"),
        "bgp-routes": steering_bgp and step in ("bgp", "classifier"),
        "no-bgp": step == "bgp" and not steering_bgp,
        "no-tables": step == "prune" and not classifying,
    }
    return [subject for subject in get_args(MtSubject) if applies.get(subject, subject == step)]
