"""The phases of a change in rsvp mode: make, switch, then break."""

from collections.abc import Iterator, Mapping

from tegen.model.errors import PlanRejectedError
from tegen.model.platform import Platform
from tegen.model.rates import format_rate
from tegen.rollout.change import Change
from tegen.rollout.first_layout import with_rsvp_file
from tegen.rollout.phase import Phase
from tegen.rollout.rsvp.builder import Direction, PhaseBuilder, Title
from tegen.rollout.rsvp.forecast import Forecast
from tegen.rollout.rsvp.moves import find_moves, mesh_of
from tegen.rollout.rsvp.scripts import RouterScripts
from tegen.rollout.rsvp.tunnels import HeadEnd
from tegen.rollout.rsvp.waves import schedule

_ENABLE = Title(
    "enable-te",
    "Turn on TE, RSVP and load sharing where they are new, and raise reservable bandwidth.",
    "links",
)
_DISABLE = Title(
    "disable-te",
    "Take TE off the links that go, and remove bypasses that are no longer wanted.",
    "links",
)
_UNDO_ENABLE = _DISABLE._replace(
    purpose="Take back TE on new links, and new bypasses, LDP sessions and reservable bandwidth."
)
_CREATE = Title("create-paths", "Create the new explicit paths. No tunnel uses them yet.", "paths")
_DELETE = Title(
    "delete-paths",
    "Delete the explicit paths, and any LDP sessions, that no tunnel uses any more.",
    "paths",
)
_LOWER = Title(
    "lower-reservable", "Lower the reservable bandwidth of links that lose some of it.", "links"
)
_RAISE = Title("raise-reservable", "Give links their reservable bandwidth back.", "links")
_HALVE = Title(
    "lower-reservations",
    "Halve the reservations of tunnels that move across full links. No traffic moves.",
    "tunnels",
)
_RESTORE = Title(
    "restore-reservations",
    "Raise the halved reservations to their planned size. No traffic moves.",
    "tunnels",
)
_METRICS = Title(
    "tunnel-metrics",
    "Give the tunnels metrics that hold under the old base metrics and the new. No traffic moves.",
    "tunnels",
)
_LAST_METRICS = Title(
    "final-tunnel-metrics", "Give the tunnels their planned metrics. No traffic moves.", "tunnels"
)

# Each with its undo.
_BEFORE: tuple[tuple[Direction, Direction], ...] = (
    ((_ENABLE, RouterScripts.enable_te), (_UNDO_ENABLE, RouterScripts.undo_enable_te)),
    ((_CREATE, RouterScripts.create_paths), (_DELETE, RouterScripts.undo_create_paths)),
)
_AFTER: tuple[tuple[Direction, Direction], ...] = (
    ((_DELETE, RouterScripts.delete_paths), (_CREATE, RouterScripts.undo_delete_paths)),
    ((_LOWER, RouterScripts.lower_reservable), (_RAISE, RouterScripts.undo_lower_reservable)),
    ((_DISABLE, RouterScripts.disable_te), (_ENABLE, RouterScripts.undo_disable_te)),
)
_TEMPLATES = ("edit-tunnels", "remove-tunnels", "remove-paths", "lower-reservable", "te-off")


def rsvp_phases(change: Change) -> list[Phase]:
    """Returns the phases, and raises PlanRejectedError if the reservations cannot fit."""
    platforms = {
        each.name: _scriptable(change, each) for each in change.platforms_of(change.routers)
    }
    routers = {router.name: RouterScripts.of(change, router) for router in change.routers}
    reservable = _reservable(change, routers)
    head_ends = {r.name: _head_end(r.name, platforms[r.platform]) for r in change.routers}
    old, new = mesh_of(change.old, head_ends), mesh_of(change.new, head_ends)
    settings = change.plans[-1].settings
    ids = range(settings.first_tunnel_id, settings.last_tunnel_id + 1)
    forecast = Forecast(change, old)
    if reasons := [*_edited_paths(routers), *_overbooked(forecast, reservable)]:
        raise PlanRejectedError(reasons)
    moves = find_moves(old, new, head_ends, forecast.traffic.demands, ids)
    order = schedule(change, moves, forecast, reservable)
    builder = PhaseBuilder(change, platforms, routers, forecast)
    phases = [
        *(builder.on_every_router(*both) for both in _BEFORE),
        builder.tunnel_metrics(_METRICS, _LAST_METRICS, last=False),
        builder.on_tunnels(_HALVE, _RESTORE, order.lower),
        *builder.waves(order.waves),
        builder.on_tunnels(_RESTORE, _HALVE, order.restore),
        *(builder.on_every_router(*both) for both in _AFTER),
        builder.tunnel_metrics(_LAST_METRICS, _METRICS, last=True),
    ]
    return [phase for phase in phases if phase.scripts]


def _head_end(name: str, platform: Platform) -> HeadEnd:
    assert platform.rsvp is not None
    return HeadEnd(name, platform.rsvp, platform.changes)


def _scriptable(change: Change, platform: Platform) -> Platform:
    """Returns the platform with all its rules, and refuses one that lacks a rule or a template."""
    platform = with_rsvp_file(change, platform)
    features = (f"change/{name}" for name in _TEMPLATES)
    lacking = [f"{each}.j2" for each in features if not change.has_template(platform.name, each)]
    if platform.changes.tunnel_identity is None:
        lacking.insert(0, "`changes.tunnel_identity` in platform.yaml")
    if lacking:
        reason = (
            f"platform '{platform.name}' cannot script a change in rsvp mode: its folder lacks "
            f"{', '.join(lacking)}; add them, after the model of a built-in platform"
        )
        raise PlanRejectedError([reason])
    return platform


def _reservable(change: Change, routers: Mapping[str, RouterScripts]) -> dict[str, int]:
    """Returns what each arc admits of tegen's LSPs."""
    foreign = change.network.foreign_reservations
    by_port = {name: scripts.reservable() for name, scripts in routers.items()}
    return {
        arc.id: max(0, by_port[arc.source][arc.near.interface] - foreign[arc.id])
        for plan in change.plans
        for arc in plan.network.arcs
    }


def _edited_paths(routers: Mapping[str, RouterScripts]) -> Iterator[str]:
    for name, scripts in routers.items():
        for path in scripts.edited_paths():
            yield (
                f"path {path} on {name} has other hops in the two plans, and a path in use is "
                "never edited; give the new path another name, as a fresh build does"
            )


def _overbooked(forecast: Forecast, reservable: Mapping[str, int]) -> Iterator[str]:
    before, after = forecast.reserved
    for arc, total in after.items():
        if total > max(reservable[arc], before[arc]):
            yield (
                f"the tunnels would reserve {format_rate(total)} on {arc}, which admits "
                f"{format_rate(reservable[arc])}; build the plan again, or add capacity"
            )
