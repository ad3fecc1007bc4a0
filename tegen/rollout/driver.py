"""The phases of a change, in order, and those that undo it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from tegen.change.builds import Builds
from tegen.change.matching import renamed_files
from tegen.model.errors import InputError, PlanRejectedError, Problem
from tegen.model.mode import Mode
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.progress import SILENT, Progress
from tegen.model.renaming import Renames
from tegen.model.settings import LINES_ONLY
from tegen.planning.loads import with_foreign
from tegen.planning.support import check_support
from tegen.platforms import Platforms
from tegen.render.build import Build
from tegen.render.renderer import Renderer
from tegen.rollout.alignment import aligned
from tegen.rollout.change import Change
from tegen.rollout.deployed.network import Running
from tegen.rollout.deployed.record import Record
from tegen.rollout.deployed.revision import Revision, Texts, blank_routers, revise
from tegen.rollout.last_lines import with_last_lines
from tegen.rollout.mt import mt_phases
from tegen.rollout.phase import Phase
from tegen.rollout.rsvp import rsvp_phases
from tegen.rollout.underlay import Underlay
from tegen.rollout.underlay_scripts import link_descriptions

MODE_PHASES: dict[Mode, Callable[[Change], list[Phase]]] = {"mt": mt_phases, "rsvp": rsvp_phases}


@dataclass(frozen=True, slots=True)
class Rollout:
    """The phases of a change and of its rollback.

    `network` has the routers and links of both plans, and so every arc that a phase loads. The
    warnings are about the whole of one direction; each phase has its own as well.
    """

    phases: tuple[Phase, ...]
    rollback: tuple[Phase, ...]
    network: Network
    warnings: tuple[str, ...] = ()
    rollback_warnings: tuple[str, ...] = ()
    # The same two, with the phases that are the operator's work among them.
    steps: tuple[Phase, ...] = ()
    rollback_steps: tuple[Phase, ...] = ()
    # By router, the shared lines that tegen needs no more and leaves, after each direction.
    staying: dict[str, tuple[str, ...]] = field(default_factory=dict)
    staying_after_rollback: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # By router: if `exact`, the operator's lines that the scripts replace, and the rollback
    # restores. If not, the scripts' lines that may replace one for good.
    replaced: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # What the routers had before tegen, if the scripts were fitted to their saved configs.
    record: Record | None = None
    # The routers whose underlay the rollout brings, and which may have no config yet.
    blank: tuple[str, ...] = ()
    # The new plan's name for each router that it renames.
    renames: Renames = field(default_factory=dict)
    # A sketch has each phase's routers and loads, but only the start of each script and unchecked.
    sketch: bool = False

    @property
    def exact(self) -> bool:
        return self.record is not None


# A rollout, or why there is none.
Attempt = Rollout | PlanRejectedError


def attempt_rollout(
    builds: Builds,
    running: Running | None = None,
    progress: Progress = SILENT,
    *,
    to_write: bool = True,
) -> Attempt:
    """A refusal is returned and not raised, since the review reports it.

    Without `to_write`, the result may be a sketch, which is all that a review needs.
    """
    try:
        sketch = not (to_write or running) and _only_tunnels_change(builds)
        return _rollout(builds, running, progress, sketch)
    except PlanRejectedError as error:
        return error


def plan_rollout(old: Plan | None, new: Plan | None, platforms: Platforms) -> Rollout:
    """Scripts both directions, and raises PlanRejectedError if either would be unsafe."""
    was, now = (Build(plan, platforms) if plan else None for plan in (old, new))
    return _rollout(Builds(was, now, platforms), None)


def _only_tunnels_change(builds: Builds) -> bool:
    """Whether both are unedited builds of one network and mesh, in the same built-in lines.

    Their scripts then name only tegen's tunnels and paths. A check against the configs has no
    line to add, to spare or to refuse, and so leaves the phases as they are.
    """
    if not (builds.old and builds.new):
        return False
    old, new = builds.old.plan, builds.new.plan
    both = builds.old, builds.new
    was, now = ({(lsp.source, lsp.target) for lsp in plan.lsps} for plan in (old, new))
    return (
        (old.network, old.settings, old.format) == (new.network, new.settings, new.format)
        and new.settings.by_paths
        and was == now
        and not any(each.platforms.own_files(new.network) for each in both)
        and all(each.files == each.rendered for each in both)
    )


def _rollout(
    builds: Builds, running: Running | None, progress: Progress = SILENT, sketch: bool = False
) -> Rollout:
    progress("planning the rollout", 0.0)
    (old, new), platforms = builds.plans, builds.platforms
    latest = new or old
    if latest is None:
        raise InputError(Problem("there is no plan on either side", "name at least one build"))
    for plan in filter(None, (old, new)):
        check_support(plan.network, plan.settings, platforms)
    renames: Renames = {}
    notes: tuple[str, ...] = ()
    if old and new:
        new, renames, notes = aligned(old, new, platforms)
        old = _with_lines_of(new, old)
    traffic = (new or latest).traffic
    ends = old, _keeping_underlay(old, new)
    both = zip((builds.old, builds.new), ends, strict=True)
    built = tuple(build.variant(plan, platforms) for build, plan in both if build and plan)
    change = Change(*ends, traffic, platforms, Renderer(platforms), builds=built, sketch=sketch)
    was = link_descriptions(new, platforms) | link_descriptions(old, platforms)
    now = link_descriptions(latest, platforms)
    steps, warnings = _one_way(Underlay(change, was, now, renames))
    warnings += notes * bool(steps)
    if sketch:
        return replace(_revised(Revision(list(steps), {}), change, warnings), sketch=True)
    revision = revise(change, steps, _texts(builds, change, renames), running, renames, progress)
    return replace(_revised(revision, change, warnings), renames=renames)


def _with_lines_of(new: Plan, old: Plan) -> Plan:
    """Returns the old routes as the first phase leaves them: in the new plan's lines."""
    settings = replace(old.settings, **{name: getattr(new.settings, name) for name in LINES_ONLY})
    # A drained router's tunnels need these lines until its overload bit is cleared.
    settings = replace(
        settings, overloaded_ends=any(p.settings.overloaded_ends for p in (old, new))
    )
    network = replace(old.network, isis_level=new.network.isis_level)
    return replace(old, network=network, settings=settings, format=new.format)


def _texts(builds: Builds, change: Change, renames: Renames) -> Texts:
    old, new = builds.old, builds.new
    if not new:
        return Texts(old.files if old else {}, {}, {}, {})
    deployed = {now: was for was, now in renames.items()}
    files, rendered = (
        renamed_files(f, new.plan.network, deployed) for f in (new.files, new.rendered)
    )
    if change.new and change.new.network.underlay != new.plan.network.underlay:
        # The underlay is handed over as it stands, with any edits on top.
        kept = Build(change.new, new.platforms).rendered
        files = {f: text + files[f] * (files[f] != rendered[f]) for f, text in kept.items()}
        rendered = kept
    updated = change.build_of(change.old).rendered if change.old else {}
    return Texts(old.files if old else {}, updated, files, rendered)


def _revised(revision: Revision, change: Change, warnings: tuple[str, ...]) -> Rollout:
    phases, notes = with_last_lines(revision.phases, change), revision.notes.items()
    steps = tuple(_with_foreign_load(phase, change.network) for phase in phases)
    back = tuple(p.undo for p in reversed(steps) if p.undo and (p.undo.scripts or p.undo.tasks))
    return Rollout(
        _scripted(steps),
        _scripted(back),
        change.as_planned,
        (*warnings, *revision.warnings, *(line for _, each in notes for line in each.warnings)),
        steps=steps,
        rollback_steps=back,
        staying={name: tuple(each.staying) for name, each in notes if each.staying},
        staying_after_rollback={
            name: tuple(lines) for name, each in notes if (lines := each.staying_after_rollback)
        },
        replaced={name: tuple(each.replaced) for name, each in notes if each.replaced},
        record=revision.record,
        blank=blank_routers(change),
    )


def _with_foreign_load(phase: Phase, network: Network) -> Phase:
    return replace(
        phase,
        loads=with_foreign(network, phase.loads),
        worst_loads=phase.worst_loads and with_foreign(network, phase.worst_loads),
        undo=phase.undo and _with_foreign_load(phase.undo, network),
    )


def _scripted(phases: tuple[Phase, ...]) -> tuple[Phase, ...]:
    return tuple(phase for phase in phases if phase.scripts)


def _keeping_underlay(start: Plan | None, end: Plan | None) -> Plan | None:
    """Returns `end` with the underlay of `start` still on: switching it off removes no line."""
    if start and end and start.network.underlay and not end.network.underlay:
        return replace(end, network=replace(end.network, underlay=True))
    return end


def _one_way(underlay: Underlay) -> tuple[tuple[Phase, ...], tuple[str, ...]]:
    change = underlay.change
    parts, warnings = [change], []
    if len({plan.settings.mode for plan in change.plans}) > 1:
        whole = replace(change, cabled=change.network)
        parts = [replace(whole, new=None), replace(whole, old=None)]
        warnings.append(
            "The mode changes. Between the removal of one and the deployment of the other, "
            "all traffic follows base IS-IS."
        )
    te = [phase for part in parts for phase in MODE_PHASES[part.plans[0].settings.mode](part)]
    first, late = [p for p in te if p.before_underlay], [p for p in te if p.after_underlay]
    early = [p for p in te if not (p.before_underlay or p.after_underlay)]
    phases = (*first, *underlay.before_te(), *early, *underlay.after_te(), *late)
    return tuple(phase for phase in phases if phase.scripts or phase.tasks), tuple(warnings)
