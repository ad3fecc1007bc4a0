"""What rsvp mode cannot do, what it needs, and what to check on its routers."""

from collections.abc import Iterator, Sequence

from tegen.model.errors import Problem
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.settings import Settings
from tegen.model.wording import listed
from tegen.planning.footprint import MemoryUse
from tegen.planning.shortcuts import shortcuts_of, untunnelled_demands

# A low estimate, so that nothing that fits is refused. The two largest meshes in
# docs/benchmarks.md take more than this for each pair of routers.
_LSP_BYTES = 1500


def problems(used: Sequence[Platform], network: Network, settings: Settings) -> Iterator[Problem]:
    if network.isis_level == 1 and network.underlay:
        areas = sorted({router.net.rsplit(".", 4)[0] for router in network.routers})
        if len(areas) > 1:
            message = f"level 1 joins one area only, and the routers' NETs are in {listed(areas)}"
            yield Problem(message, "use level 2, or give every NET one area", key="isis.level")
    if settings.max_stretch is not None and settings.method == "paper":
        yield Problem(
            "the paper's method cannot bound the length of paths",
            "use the refined method, or remove the bound",
            key="te.max_stretch",
        )
    if network.pair_limits and settings.method == "paper":
        message = "the paper's method cannot keep to rules for pairs"
        yield Problem(message, "use the refined method, or remove the rules", key="pairs")
    for platform in used:
        yield from _partial_meshes(platform, network)
        if platform.rsvp and not settings.merge_lsps and settings.strata > platform.rsvp.ecmp:
            yield Problem(
                f"{settings.strata} unmerged LSPs per pair, but {platform.name} shares load over "
                f"at most {platform.rsvp.ecmp} tunnels",
                "lower te.strata, or leave te.merge_lsps on",
                key="te.strata",
            )


def _partial_meshes(platform: Platform, network: Network) -> Iterator[Problem]:
    if not (network.untunnelled and platform.tunnel_metric and platform.tunnel_metric.in_igp):
        return
    own = (router for router in network.edge_routers if router.platform == platform.name)
    full = len(network.edge_routers) - 1
    if partial := [router.name for router in own if 0 < len(network.tails_of(router)) < full]:
        yield Problem(
            f"on {platform.name} a tunnel costs less than the IGP's path, so those of "
            f"{listed(partial)} would draw the traffic of pairs without tunnels off its way",
            "give such a head end tunnels to all edge routers, or to none",
            key="pairs",
        )


def caveats(used: Sequence[Platform], plan: Plan) -> Iterator[str]:
    if stubs := [r.name for r in plan.network.routers if r.stub and not r.drained]:
        yield (
            f"no planned path crosses {listed(stubs)}, but after a failure a dynamic path or a "
            "bypass may. `drained: true` forbids that too, with the overload bit"
        )
    yield from _rule_caveats(plan)
    yield from _untunnelled_caveats(plan)
    names = {plan.network.router_by_name[lsp.source].platform for lsp in plan.lsps if lsp.secondary}
    for platform in used:
        if platform.name in names and platform.rsvp and platform.rsvp.unconfirmed_secondary:
            lines = "; ".join(platform.rsvp.unconfirmed_secondary)
            yield f"secondary paths on {platform.name} use unconfirmed lines: {lines}"


def _rule_caveats(plan: Plan) -> Iterator[str]:
    """The routers know the explicit paths, and nothing of the rules behind them."""
    ruled = [lsp for lsp in plan.lsps if (lsp.source, lsp.target) in plan.network.pair_limits]
    if not ruled:
        return
    bypass = " or a bypass" * plan.settings.fast_reroute
    text = f"planned paths keep to `pairs`, but after a failure a dynamic path{bypass} may not"
    bare = list(dict.fromkeys(f"{x.source} to {x.target}" for x in ruled if not x.secondary))
    if not plan.settings.plan_for_failures:
        text += ". te.plan_for_failures adds secondary paths that keep to `avoid` and the delay"
    elif bare:
        text += f". No secondary path within the rules was found for {listed(bare)}"
    yield text


def _untunnelled_caveats(plan: Plan) -> Iterator[str]:
    network = plan.network
    shortcuts, entering, tied, crossing = shortcuts_of(network), [], [], []
    between: set[str] = set()
    for pair in untunnelled_demands(network, plan.traffic):
        legs, name = shortcuts.legs(pair), " to ".join(pair)
        onward = {network.arc_by_id[x].target if isinstance(x, str) else x[1] for x in legs}
        entering += [name] * any(isinstance(leg, tuple) for leg in legs)
        between |= onward - {pair[1]}
        tied += [name] * shortcuts.is_tied(pair)
        crossing += [
            f"{name} crosses {stub}" for stub in network.stubs if stub in onward - {pair[1]}
        ]
    if entering:
        harm = ". Without te.ldp, the tail then drops VPN packets" * (not plan.settings.ldp)
        yield (
            f"traffic from {listed(entering)} has no tunnels of its own, and enters other pairs' "
            f"tunnels on its way; their reservations include it{harm}"
        )
    core = [router.name for router in network.routers if router.name in between and not router.edge]
    if core and not plan.settings.ldp:
        yield (
            f"traffic without tunnels crosses {listed(core)}, which drop it unless they have its "
            "BGP routes, or LDP or segment routing carries it; if LDP does, set te.ldp"
        )
    if tied:
        yield (
            f"the loads are an estimate: traffic from {listed(tied)} meets a tunnel among several "
            "equal routes, and routers differ in how they then split it. Give those pairs tunnels"
        )
    if crossing:
        yield f"without tunnels, traffic follows the IGP through stub routers: {listed(crossing)}"


def memory(network: Network, settings: Settings) -> Iterator[MemoryUse]:
    routers, strata = len(network.routers), settings.strata
    lsps = network.mesh_size * (1 if settings.merge_lsps else strata)
    fewer = "give routers without customers role: transit"
    if not settings.merge_lsps:
        fewer = f"lower te.strata, leave te.merge_lsps on, or {fewer}"
    yield lsps * _LSP_BYTES, f"{lsps:,} LSPs", fewer
    # The refined method holds the paper's trees too, as the result to beat.
    yield 4 * strata * routers**2, f"{strata:,} paths for each pair", "lower te.strata"
