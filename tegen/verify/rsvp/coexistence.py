"""The lines that let tunnels live beside LDP, multicast, coloured links and other tunnels."""

from collections.abc import Mapping, Sequence

from tegen.model.plan import Plan
from tegen.verify.rsvp.links import require
from tegen.verify.rsvp.readback import Job, TeConfig, Tunnel

_PURPOSE: Mapping[Job, str] = {
    "colours": "crossing coloured links",
    "return": "returning to a repaired path",
    "repair": "fast reroute",
    "ldp": "LDP across the tunnels",
    "multicast": "multicast RPF",
    "soft_preemption": "soft preemption",
    "overload": "keeping up the tunnels of a drained router",
}


def jobs_of(plan: Plan, first_format: bool) -> list[Job]:
    """Lists what the configs must provide for. Older lines need only what the settings ask for."""
    if plan.format == 1:  # it had none of these settings
        return []
    settings = plan.settings
    wanted: dict[Job, bool | None] = {
        "colours": not first_format,
        "return": not first_format,
        "repair": settings.fast_reroute and not first_format,
        "ldp": settings.ldp,
        "multicast": settings.multicast,
        "soft_preemption": settings.soft_preemption,
        "overload": any(router.drained for router in plan.network.edge_routers),
    }
    return [job for job, is_wanted in wanted.items() if is_wanted]


def check_coexistence(plan: Plan, te: TeConfig, tunnels: Sequence[Tunnel]) -> None:
    """Reports each line that a job lacks. `tunnels` are the router's planned ones."""
    config, router = te.config, te.config.router
    tails = [other.loopback for other in plan.network.mesh_peers(router)]
    for job in filter(te.dialect.jobs.__contains__, jobs_of(plan, te.first_format)):
        lines, purpose = te.dialect.jobs[job], _PURPOSE[job]
        needed = lines.router
        if tails:
            needed += (
                *lines.head_end,
                *(text.format(tail) for tail in tails for text in lines.tail),
            )
        require(config, te.flags, needed, f"{purpose} on {router.name}", None)
        for tunnel in tunnels if lines.tunnel else ():
            require(config, tunnel.flags, lines.tunnel, f"{purpose} on {tunnel.name}", tunnel.line)
