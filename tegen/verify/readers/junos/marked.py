"""Junos with `steer: bgp`: which routes get the hash's class, and which enter the topologies.

The two must agree. A packet with the class is dropped if its topology lacks the route.
"""

from collections.abc import Iterable

from tegen.verify.mt.readback import MtRouter, topology_name
from tegen.verify.readback import At
from tegen.verify.readers.junos.filters import CLASS
from tegen.verify.readers.junos.peers import Level, read_peers, read_sessions
from tegen.verify.readers.junos.policies import Policies, Term

_SETS_CLASS = f"destination-class {CLASS}"


def read_marked(router: MtRouter, policies: Policies) -> None:
    router.bgp = read_sessions(router.config, policies)
    _check_chain(router, policies)
    for term in policies.table_terms():
        if line := term.actions.get(_SETS_CLASS):
            for fault in _faults(router, policies, term):
                router.config.report("classifier", f"the class {CLASS} {fault}", line)
            router.exits |= dict.fromkeys(term.conditions.get("next-hop", ()), At(True, line))
    if not any(_SETS_CLASS in term.actions for term in policies.table_terms()):
        router.config.report("classifier", f"no route gets the class {CLASS}, so none is steered")
    _check_groups(router)


def _check_chain(router: MtRouter, policies: Policies) -> None:
    """Routers that disagree on which routes have the class can loop their packets."""
    classed = False
    for actions, _ in policies.evaluate(policies.table_export, "bgp", None, "inet.0"):
        classed |= _SETS_CLASS in actions
        for action, line in actions.items():
            if action in ("accept", "reject") and not classed:
                effect = f"may end the forwarding table's export chain ahead of {CLASS}"
            elif action.startswith("destination-class ") and action != _SETS_CLASS:
                effect = f"and {CLASS} may replace one another: a route has one destination class"
            else:
                continue
            statement = next(each for each in router.config.statements if each.line == line)
            router.config.object_to(statement, "override", f"`then {action}` {effect}")


def _faults(router: MtRouter, policies: Policies, term: Term) -> Iterable[str]:
    community, found = router.settings.one_exit_community, term.conditions
    exits = {each.loopback for each in router.config.network.edge_routers}
    members = [policies.communities.get(name) for name in found.get("community", ())]
    if not members or any(each != {community} for each in members):
        yield f"is not kept to routes with the community {community}"
    if found.get("protocol") != {"bgp"} or found.get("rib") != {"inet.0"}:
        yield "is not kept to the BGP routes of inet.0"
    if not found.get("next-hop") or not found["next-hop"] <= exits:
        yield "is not kept to next hops that are edge routers' loopbacks"
    if term.route_filters or term.lists:
        yield "is kept from some marked routes, which other routers steer"


def _check_groups(router: MtRouter) -> None:
    config, settings = router.config, router.settings
    for group in router.planned.bgp_groups or settings.bgp_groups:
        start = ("protocols", "bgp", "group", group, "family")
        level = [At(words[5:], line) for words, line, _ in config.statements if words[:5] == start]
        if lacking := _lacking(router, level):
            message = f"the group {group} does not put its marked routes into {lacking}"
            config.report("black-hole", message, level[-1].line if level else None)
            return
    for peer in read_peers(config.statements):
        if (
            peer.internal
            and peer.carries_ipv4
            and (gap := _lacking(router, peer.setting("family")))
        ):
            why = f"the inventory does not name its group {peer.group}"
            if any(words[:1] == ("family",) for words, _ in peer.levels[0]):
                why = "its own `family` hides its group's"
            message = f"marked routes from {peer.address} do not enter {gap}: {why}"
            config.object_to(peer.statement, "black-hole", message)


def _lacking(router: MtRouter, families: Level) -> str:
    """Returns the topologies that do not take the planned community. The last line counts."""
    taken = {
        words[3]: words[5]
        for words, _ in families
        if words[:3] == ("inet", "unicast", "topology") and words[4:5] == ("community",)
        if words[5:]
    }
    names = map(topology_name, range(router.settings.strata))
    return ", ".join(n for n in names if taken.get(n) != router.settings.one_exit_community)
