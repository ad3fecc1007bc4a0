"""What rsvp mode cannot do, what it needs, and what to check on its routers."""

from collections.abc import Iterator, Sequence

from tegen.model.errors import Problem
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.settings import Settings
from tegen.model.wording import listed
from tegen.planning.footprint import MemoryUse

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
    if network.pair_rules and settings.method == "paper":
        message = "the paper's method cannot keep to rules for pairs"
        yield Problem(message, "use the refined method, or remove the rules", key="pairs")
    for platform in used:
        if platform.rsvp and not settings.merge_lsps and settings.strata > platform.rsvp.ecmp:
            yield Problem(
                f"{settings.strata} literal meshes, but {platform.name} shares load over "
                f"at most {platform.rsvp.ecmp} tunnels",
                "use fewer strata, or leave te.merge_lsps on",
                key="te.strata",
            )


def caveats(used: Sequence[Platform], plan: Plan) -> Iterator[str]:
    if stubs := [r.name for r in plan.network.routers if r.stub and not r.drained]:
        yield (
            f"no planned path crosses {listed(stubs)}, but after a failure a dynamic path or a "
            "bypass may. `drained: true` forbids that too, with the overload bit"
        )
    yield from _rule_caveats(plan)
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


def memory(network: Network, settings: Settings) -> Iterator[MemoryUse]:
    routers, edges, strata = len(network.routers), len(network.edge_routers), settings.strata
    lsps = edges * (edges - 1) * (1 if settings.merge_lsps else strata)
    fewer = "give routers without customers role: transit"
    if not settings.merge_lsps:
        fewer = f"lower te.strata, leave te.merge_lsps on, or {fewer}"
    yield lsps * _LSP_BYTES, f"{lsps:,} LSPs", fewer
    # The refined method holds the paper's trees too, as the result to beat.
    yield 4 * strata * routers**2, f"the trees of {strata:,} strata", "lower te.strata"
