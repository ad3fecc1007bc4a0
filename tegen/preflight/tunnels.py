"""What the build's lines would do to the operator's own tunnels."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from tegen.preflight.ownership import is_tegens_tunnel
from tegen.preflight.saved import SavedRouter
from tegen.verify.readback import is_on
from tegen.verify.rsvp.readback import TeConfig, Tunnel


def check_tunnels(router: SavedRouter, te: TeConfig) -> None:
    """Only head ends get the lines that make shortcuts and that share by weight."""
    theirs = [
        tunnel
        for tunnel in te.tunnels.values()
        if (tunnel.up.value if tunnel.up else te.dialect.up_by_default)
        and tunnel.destination
        and not is_tegens_tunnel(tunnel, router)
    ]
    if not te.config.network.mesh_peers(router.router):
        return
    if _absent(te, te.dialect.shortcuts):
        _new_shortcuts(router, te, theirs)
    if lines := _absent(te, te.dialect.sharing):
        _new_weights(router, theirs, lines[0])


def _absent(te: TeConfig, flags: Iterable[str]) -> list[str]:
    return [flag for flag in flags if not is_on(te.flags.get(flag))]


def _tail(tunnel: Tunnel) -> str:
    return tunnel.destination.value if tunnel.destination else ""


def _new_shortcuts(router: SavedRouter, te: TeConfig, tunnels: Sequence[Tunnel]) -> None:
    names = {other.loopback: other.name for other in te.config.network.routers}
    cure = router.platform.preflight.no_shortcut
    for tunnel in tunnels:
        if not te.draws_traffic(tunnel):
            continue
        tail = _tail(tunnel)
        message = f"the build would make {tunnel.name} a shortcut to {names.get(tail, tail)}"
        if cure:
            router.report("shortcut", message, tunnel.line, f"give the LSP `{cure}`")
        elif tail in names:
            router.report("shortcut", message, tunnel.line, "remove the LSP, or move its tail")
        else:
            router.warnings.append(f"{message}, if that address is in IS-IS")


def _new_weights(router: SavedRouter, tunnels: Sequence[Tunnel], line: str) -> None:
    by_tail: defaultdict[str, list[Tunnel]] = defaultdict(list)
    for tunnel in tunnels:
        by_tail[_tail(tunnel)].append(tunnel)
    for tail, parallel in by_tail.items():
        weights = (tunnel.weight or tunnel.bandwidth for tunnel in parallel)
        if len({weight.value if weight else "" for weight in weights}) > 1:
            names = ", ".join(tunnel.name for tunnel in parallel)
            message = f"`{line}` would make {names} share the traffic to {tail} unequally"
            router.report("weight", message, parallel[0].line, "give them equal weights")
