"""Says what the operator must do, port by port, to an underlay that tegen does not own."""

from tegen.model.network import Arc, Network, Router

Tasks = tuple[str, ...]


def additions(before: Network, after: Network) -> Tasks:
    routers = (
        f"{router.name}: start IS-IS, with {router.loopback}/32 on {router.loopback_interface}"
        f"{', and the overload bit set' if router.drained else ''}."
        for router in after.routers
        if router.name not in before.router_by_name
    )
    links = (
        f"{_port(arc)}: bring the link up in IS-IS, from no adjacency to metric {arc.base_metric}."
        for arc in after.arcs
        if arc.id not in before.arc_by_id
    )
    return (*routers, *links)


def edits(before: Network, after: Network) -> Tasks:
    changes = ((before.arc_by_id[arc.id], arc) for arc in after.arcs)
    return tuple(
        f"{_port(new)}: {_verb(old, new)} IS-IS metric from {old.base_metric} to {new.base_metric}."
        for old, new in changes
        if old.base_metric != new.base_metric
    )


def overload(router: Router, lines: str) -> str:
    commands = ", ".join(f"`{line.strip()}`" for line in lines.splitlines())
    return f"{router.name}: {'set' if router.drained else 'clear'} the overload bit: {commands}."


def removals(before: Network, after: Network) -> Tasks:
    return tuple(
        f"{_port(arc)}: take the link out of IS-IS, from metric {arc.base_metric} to no adjacency."
        for arc in before.arcs
        if arc.id not in after.arc_by_id
    )


def _port(arc: Arc) -> str:
    address = f"{arc.near.address}/{arc.link.prefix_length}"
    return f"{arc.source} {arc.near.interface} ({address}, to {arc.target})"


def _verb(old: Arc, new: Arc) -> str:
    if old.link.drained == new.link.drained:
        return "change the"
    return f"{'drain' if new.link.drained else 'undrain'} the link, by changing its"
