"""What steering BGP routes asks of the sessions, on any platform."""

from collections.abc import Iterator, Sequence
from ipaddress import IPv4Interface

from tegen.model.wording import listed
from tegen.preflight.saved import SavedRouter
from tegen.verify.mt.exits import session_faults
from tegen.verify.mt.sessions import Session

_NEXT_HOP = (
    "run iBGP from the loopback, and set next-hop self on this router's own routes, but not on "
    "those that it reflects"
)


def check_sessions(router: SavedRouter) -> None:
    assert router.mt is not None
    name, planned, bgp = router.router.name, router.mt.settings.asn, router.mt.bgp
    internal = [session for session in bgp.sessions if session.internal]
    # A transit router sees only the exit's address if the ingress wraps the packets.
    if router.router.edge or not router.mt.dialect.wraps:
        if bgp.asn and bgp.asn.value != planned:
            message = f"{name} is in AS {bgp.asn.value}, and the inventory has {planned}"
            router.report("bgp", message, bgp.asn.line, "correct bgp.asn")
        elif not (bgp.asn and internal):
            role = "an edge router" if router.router.edge else "a topology's transit router"
            message = f"{name} has no iBGP session for IPv4, and {role} needs the BGP routes"
            router.report("bgp", message, None, "set up its iBGP first: tegen adds no session")
    for session, message in session_faults(router.mt):
        router.report("session", message, session.statement.line, _NEXT_HOP)
    if any(session.reflects for session in internal):
        router.warnings.append(
            "it reflects routes, and steering has not been tried through a reflector: check that "
            "its clients see each route with the exit's loopback and all its communities"
        )
    _check_outside_ports(router, [session for session in bgp.sessions if not session.internal])


def _check_outside_ports(router: SavedRouter, external: Sequence[Session]) -> None:
    """The plan knows no traffic from an unlisted port, and a classifier may not guard it."""
    key, addresses = router.config.key, list(_addresses(router))
    edges = {key(port.name) for port in router.router.edge_interfaces}
    unaddressed = edges - {key(port) for port, _ in addresses}
    unplaced = []
    for session in external:
        peer = session.peer
        ports = {port for port, address in addresses if session.is_on(address)}
        if peer[0].isalpha() and ":" not in peer:
            ports = {peer}
        if not edges.isdisjoint(map(key, ports)):
            continue
        if not ports and (unaddressed or session.multihop or ":" in peer):
            unplaced.append(peer)
            continue
        where = f"{min(ports)}, which is not an edge port" if ports else "no edge port's subnet"
        message = f"the eBGP neighbour {peer} is on {where}"
        fix = "list every outside port in edge_interfaces, on a router that is not `role: transit`"
        router.report("session", message, session.statement.line, fix)
    if unplaced:
        router.warnings.append(
            f"the config does not show the port to {listed(unplaced)}: check that every outside "
            "port is in edge_interfaces"
        )


def _addresses(router: SavedRouter) -> Iterator[tuple[str, IPv4Interface]]:
    """Each port's addresses, from the config and from the inventory."""
    for port in router.config.interfaces.values():
        yield from ((port.name, address) for address in port.addresses)
    for edge in router.router.edge_interfaces:
        if edge.address:
            yield edge.name, IPv4Interface(edge.address)
