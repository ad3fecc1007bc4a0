"""The BGP groups and the community that a build for Junos relies on."""

from collections.abc import Sequence

from tegen.model.settings import Settings
from tegen.preflight.saved import SavedRouter
from tegen.render.build import Build
from tegen.verify.readback import OWNED_PREFIX
from tegen.verify.readers.junos.peers import read_peers

_IPV4 = ("inet", "unicast")


def check(build: Build, routers: Sequence[SavedRouter]) -> None:
    settings = build.plan.settings
    community = settings.one_exit_community
    for router in routers:
        _check_groups(settings, router)
    marking = [_marks(router, community) for router in routers]
    if not any(marking):
        routers[0].warnings.append(
            f"neither this nor any other config adds the community {community} to a route, and "
            "nothing is steered without it: add it to routes with one exit, or set bgp.community"
        )


def _check_groups(settings: Settings, router: SavedRouter) -> None:
    peers = read_peers(router.config.statements)
    groups = router.router.bgp_groups or settings.bgp_groups
    fix = "name its iBGP groups for IPv4 in bgp.groups, or in the router's bgp_groups"
    for peer in (each for each in peers if each.internal and each.carries_ipv4):
        if peer.group not in groups:
            message = (
                f"the inventory does not name the group {peer.group}, so packets for marked routes "
                f"from {peer.address} would be dropped"
            )
            router.report("session", message, peer.statement.line, fix)
    for group in groups if peers else ():
        members = [peer for peer in peers if peer.group == group]
        if not members:
            router.report("bgp", f"{router.router.name} has no BGP group {group}", None, fix)
        elif not all(peer.internal for peer in members):
            router.report("bgp", f"the group {group} is not iBGP", members[0].statement.line, fix)
        elif not any(peer.carries_ipv4 for peer in members):
            router.report(
                "bgp", f"the group {group} carries no IPv4 routes", members[0].statement.line, fix
            )
        for peer in (each for each in members if not each.has_own("family")):
            # Without a `family` of its own or its group's, it has BGP's, or its address's.
            inherited = [line for words, line in peer.setting("family") if words != _IPV4]
            if inherited or ":" in peer.address:
                message = f"`family inet` in the group {group} would hide what it inherits"
                fix = "first repeat its families and their settings in the group itself"
                router.report("clash", message, min(inherited, default=peer.statement.line), fix)


def _marks(router: SavedRouter, community: str) -> bool:
    """Whether the router adds the community to some route. Reports a VPN that has it too."""
    statements, marks = router.config.statements, False
    names = {community} | {
        words[2]
        for words, _, _ in statements
        if words[:2] == ("policy-options", "community") and words[3:] == ("members", community)
    }
    in_vpns = {words[-1] for words, _, _ in statements if words[2:3] == ("vrf-export",)}
    for words, line, _ in statements:
        if words[-1] not in names or words[:2] == ("protocols", "bgp"):
            continue
        adds = words[-3:-1] in (("community", "add"), ("community", "set"))
        if "vrf-target" in words or (adds and words[2] in in_vpns):
            message = f"{community} is a VPN's route target, so a leaked route would be steered"
            router.report("in-use", message, line, "choose another in bgp.community")
        elif adds and words[-1].startswith(OWNED_PREFIX):
            message = f"{words[-1]} is tegen's name, and goes when its classifier does"
            router.report("in-use", message, line, "define the community under a name of your own")
        marks |= adds or (words[0] == "routing-options" and words[-2] == "community")
    return marks
