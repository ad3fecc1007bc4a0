"""Each pair's paths within its head end's limits, and their secondaries."""

from collections.abc import Iterator
from dataclasses import replace

from tegen.engine import (
    FailureModel,
    Floats,
    Mesh,
    MoveLimits,
    Path,
    PathSearch,
    Secondaries,
    mesh_load,
    protect_mesh,
)
from tegen.model.failure import single_failures
from tegen.model.network import Arc
from tegen.model.plan import Plan
from tegen.model.platform import RsvpSupport
from tegen.model.settings import Settings
from tegen.planning.aims import ceiling, within_limits
from tegen.planning.arrays import Indexed
from tegen.planning.replan import can_keep_routes, same_traffic
from tegen.planning.rsvp.tunnels import plan_tunnels
from tegen.planning.task import Routing, RoutingTask


def route(task: RoutingTask) -> Routing:
    indexed, settings, deployed = task.indexed, task.inventory.settings, task.deployed_lsps
    mesh = within_limits(task, _choose_paths, mesh_load)
    secondaries: Secondaries = {}
    if settings.plan_for_failures and mesh:
        mesh, secondaries = _protect(task, mesh)
    task.progress("naming tunnels", 0)
    repointing = {name for name, each in task.platform_of.items() if each.changes.moves_in_place}
    supports = _supports(task)
    return (), *plan_tunnels(indexed, mesh, settings, supports, deployed, secondaries, repointing)


def _supports(task: RoutingTask) -> dict[str, RsvpSupport]:
    return {name: each.rsvp for name, each in task.platform_of.items() if each.rsvp}


def _choose_paths(task: RoutingTask) -> Mesh:
    indexed, settings, previous = task.indexed, task.inventory.settings, task.inventory.previous
    support_of = _supports(task)
    head_ends = [(support_of[name].ecmp, support_of[name].max_weight) for name in indexed.names]
    measure = _stretch_measure(indexed, settings)
    search = PathSearch(task.optimum, settings, measure, head_ends, task.progress)
    if previous and can_keep_routes(previous, settings):
        return search.starting_from(_deployed_mesh(indexed, previous), task.replan(previous))
    return search.fresh


def _stretch_measure(indexed: Indexed, settings: Settings) -> Floats:
    by_delay = settings.stretch_by == "delay"
    return indexed.array((arc.link.delay_ms or 0) if by_delay else 1 for arc in indexed.arcs)


def _deployed_mesh(indexed: Indexed, previous: Plan) -> Mesh:
    mesh: Mesh = {}
    for lsp in previous.lsps:
        pair = indexed.origin.get(lsp.source, -1), indexed.index.get(lsp.target, -1)
        mesh.setdefault(pair, []).append((indexed.allowed_path(lsp.arcs), lsp.weight))
    return mesh


def _protect(task: RoutingTask, mesh: Mesh) -> tuple[Mesh, Secondaries]:
    inventory, usable = task.inventory, task.indexed
    network, settings, previous = inventory.network, inventory.settings, inventory.previous
    # Drained arcs come last, so the others keep their numbers.
    arcs = usable.arcs + [arc for arc in network.arcs if arc.link.drained]
    matrices = inventory.matrices.values() or [inventory.traffic]
    views = [Indexed(network, traffic, arcs, tunnelled=True) for traffic in matrices]
    view, instances = views[0], [each.instance for each in views]
    failures = [(view.down(failure.arcs), failure.kind) for failure in single_failures(network)]
    stubs = [view.index[name] for name in network.stubs]
    rules = {
        (view.index[a], view.index[b]): (view.rule(own), view.rule(own.for_secondary()))
        for (a, b), own in network.pair_limits.items()
    }
    model = FailureModel(instances, view.base_metrics, len(usable.arcs), failures, stubs, rules)
    deployed: dict[Path, list[Path]] = {}
    for lsp in previous.lsps if previous else ():
        secondary = usable.allowed_path(lsp.secondary)
        own = network.pair_limits.get((lsp.source, lsp.target))
        if own and -1 not in secondary and not network.keeps_to(own.for_secondary(), lsp.secondary):
            secondary = ()
        deployed.setdefault(usable.path(lsp.arcs), []).append(() if -1 in secondary else secondary)
    failure_limit = inventory.policy.aim("max_failure_utilisation")
    unchanged = (
        previous is not None
        and replace(previous.network, isis_level=network.isis_level) == network
        and previous.settings.for_routing() == settings.for_routing()
        and same_traffic(previous, inventory)
        and previous.policy.aim("max_failure_utilisation") == failure_limit
    )
    limits = MoveLimits(
        may_move=task.max_changes is None and not unchanged,
        make_room=previous is None,
        measure=_stretch_measure(view, settings),
        ceiling=view.array(_ceilings(task, mesh, arcs)),
        failure_limit=failure_limit,
    )
    # Dynamic paths do cross a stub, so the failure model has one node for each router.
    whole = {(view.index[usable.names[s]], target): lsps for (s, target), lsps in mesh.items()}
    moved, secondaries = protect_mesh(whole, deployed, model, limits, settings, task.progress)
    return (
        dict(zip(mesh, moved.values(), strict=True)),
        dict(zip(mesh, secondaries.values(), strict=True)),
    )


def _ceilings(task: RoutingTask, mesh: Mesh, arcs: list[Arc]) -> Iterator[float]:
    """A bundle that can lose a member stays able to, unless the operator's own limit says more."""
    now, indexed = task.inventory, task.indexed
    spare = now.policy.aim("max_failure_utilisation") is None and any(a.link.members for a in arcs)
    loads = indexed.loads_bps(mesh_load(indexed.instance, mesh)) if spare else {}
    for arc in arcs:
        left = arc.link.after_member_loss
        survives = spare and loads[arc.id] <= arc.capacity_bps * left
        yield min(ceiling(now, arc), left if survives else 1.0)
