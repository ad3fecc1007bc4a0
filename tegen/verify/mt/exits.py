"""Checks that traffic for BGP routes enters the strata, and cannot choose another exit there."""

from collections.abc import Iterator, Mapping
from ipaddress import IPv4Interface, IPv4Network

from tegen.model.plan import Plan
from tegen.verify.mt.readback import BASE, MtRouter, Table, topology_name
from tegen.verify.mt.routing import Routing
from tegen.verify.mt.sessions import Session
from tegen.verify.readback import parse_prefix


def check_exits(plan: Plan, routers: Mapping[str, MtRouter], routing: Routing) -> None:
    """The walk would miss these faults: most leave packets in base, where they still arrive."""
    edges = plan.network.edge_routers
    ports = (port.address for each in edges for port in each.edge_interfaces if port.address)
    unsteered = {IPv4Network(IPv4Interface(address).ip) for address in ports}
    unsteered |= set(map(parse_prefix, plan.network.multihomed))
    lookups = {block: routing.forwarding(_holders(block, routing)) for block in sorted(unsteered)}
    for router in routers.values():
        for session, message in session_faults(router):
            router.config.object_to(session.statement, "override", message)
    # Without a wrapper, a transit router too must know which routes to steer.
    for router in (r for r in routers.values() if r.planned.edge or not r.dialect.wraps):
        for other in edges:
            steered = router.exits.get(other.loopback)
            if other is not router.planned and not (steered and steered.value):
                message = f"BGP routes that leave at {other.name} do not follow the topologies"
                router.config.report("topology", message, steered.line if steered else None)
        own = {IPv4Network(each.ip) for port in router.edges for each in router.addresses(port)}
        for name in map(topology_name, range(len(plan.strata))):
            if (table := router.tables.get(name)) is None:
                continue
            if router.planned.edge:
                _check_table(router, name, table, unsteered)
            for block, forwarding in lookups.items() if router.dialect.wraps else ():
                if block not in own and forwarding.lookup(router.planned.name, name).table != BASE:
                    message = f"{name} routes {block}, which must stay in the base topology"
                    router.config.report("topology", message, table.line)


def session_faults(router: MtRouter) -> Iterator[tuple[Session, str]]:
    """Yields the iBGP sessions on which routes do not get their exit's loopback as next hop."""
    planned, key = router.planned, router.config.key
    outside = [address for port in router.edges for address in router.addresses(port)]
    for session in router.bgp.sessions:
        peer, source = session.peer, session.source
        # Neither an IPv6 neighbour nor one on an edge port is one of the routers.
        foreign = ":" in peer or key(peer) in router.edges or any(map(session.is_on, outside))
        if foreign or not session.internal:
            continue
        if session.reflects and session.next_hop_self == "all":
            fault = "gets this router as the next hop of reflected routes too"
        elif planned.edge and session.next_hop_self == "none":
            fault = "lacks next-hop-self"
        elif planned.edge and source != planned.loopback and key(source) != router.loopback:
            fault = "lacks the loopback as its source"
        else:
            continue
        consequence = "so it does not steer those routes to their exit"
        yield session, f"iBGP neighbour {peer} {fault}, {consequence}"


def _holders(block: IPv4Network, routing: Routing) -> list[IPv4Network]:
    """Returns the block and the routed prefixes around it, longest first."""
    around = (block.supernet(new_prefix=length) for length in reversed(range(block.prefixlen)))
    return [block, *(prefix for prefix in around if prefix in routing.own_routes)]


def _check_table(router: MtRouter, name: str, table: Table, unsteered: set[IPv4Network]) -> None:
    loopback = table.routes.get(parse_prefix(router.planned.loopback))
    if not (loopback and loopback.advertised):
        message = f"{router.planned.name} does not advertise its loopback in {name}"
        router.config.report("topology", message, (loopback and loopback.line) or table.line)
    for hole, line in table.holes.items():
        if hole not in unsteered:
            router.config.report("topology", f"{name} leaves {hole} to the base topology", line)
