"""The choice of paths: deployed ones where they will do, else fresh ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from tegen.engine.core.graph import Floats, Pair, Path
from tegen.engine.core.objectives import make_cost
from tegen.engine.flow.optimum import Optimum
from tegen.engine.flow.path_flow import Routes
from tegen.engine.paths.adjust import Units, adjust_paths, reroute_lost
from tegen.engine.paths.mesh import Mesh, as_lsps, mesh_load
from tegen.engine.paths.paper import routes_along, strata_trees
from tegen.engine.paths.refine import PathLimits, longest_allowed, refine_paths
from tegen.engine.replan import Replan
from tegen.model.progress import Progress
from tegen.model.settings import Settings

_FINEST_UNITS = 64  # routers round weights, so finer shares would exist only in the plan


@dataclass
class PathSearch:
    """Finds LSPs for the optimum's pairs. Stretch is in `measure`, and `head_ends` has each
    router's most tunnels to one target and its highest weight."""

    optimum: Optimum
    settings: Settings
    measure: Floats
    head_ends: Sequence[tuple[int, int | None]]
    progress: Progress

    def __post_init__(self) -> None:
        settings, flow = self.settings, self.optimum.flow
        heaviest = min(weight or _FINEST_UNITS for _, weight in self.head_ends)
        finest = min(_FINEST_UNITS, 1 << heaviest.bit_length() - 1)
        paths = min(settings.strata, *(ecmp for ecmp, _ in self.head_ends))
        units = finest if settings.merge_lsps else settings.strata
        self._limits = PathLimits(paths, units, settings.max_stretch, self.measure)
        self._instance = flow.instance
        self._pairs: list[Pair] = list(zip(flow.source.tolist(), flow.target.tolist(), strict=True))

    @cached_property
    def fresh(self) -> Mesh:
        """The mesh found with no regard to a deployed one."""
        instance, settings, cost = self._instance, self.settings, self.optimum.cost
        paper_cost = make_cost(settings.objective, instance.capacity)
        forests, paper_load = strata_trees(instance, paper_cost, settings.strata)
        paper = cache(lambda: self._as_mesh(routes_along(instance.graph, forests, self._pairs)))
        if settings.method == "paper":
            return paper()
        flow = refine_paths(self.optimum, self._limits, settings.effort, self.progress)
        # With many strata, the paper's load changes as its weights are cut to fit the platform.
        unknown = settings.strata > self._limits.paths or bool(instance.joint)
        rank = cost.rank(flow.load)
        free = settings.max_stretch is None and not instance.rules
        may_win = free and (unknown or cost.rank(paper_load) < rank)
        if may_win and cost.rank(mesh_load(instance, paper())) < rank:
            return paper()
        return self._as_mesh(flow.routes())

    def starting_from(self, mesh: Mesh, replan: Replan) -> Mesh:
        """Changes little of a deployed mesh (-1 for arcs now gone), unless that will not do."""
        optimum, limits, deployed = self.optimum, self._limits, self._usable(mesh)
        totals = [sum(weight for _, weight in lsps) for lsps in deployed]
        kept: list[Units] = [{} for _ in deployed]
        lost = []
        for pair, lsps in enumerate(deployed):
            for path, weight in lsps:
                units = weight * limits.units / totals[pair]
                if path:
                    kept[pair][path] = kept[pair].get(path, 0) + units
                else:
                    lost.append((pair, units))
        routes = reroute_lost(optimum, limits, kept, lost)

        def mesh_with(changed: dict[int, Units]) -> Mesh:
            weights: Routes = {}
            for pair, ends in enumerate(self._pairs):
                # Unless the search re-weighted a pair, its weights stay the very numbers they were.
                in_units = pair in changed or not self.settings.merge_lsps
                scale = 1 if in_units else totals[pair] / limits.units
                units = changed.get(pair, routes[pair])
                weights[ends] = {path: max(1, round(size * scale)) for path, size in units.items()}
            return self._as_mesh(weights)

        fresh_load = cache(lambda: mesh_load(self._instance, self.fresh))
        load = mesh_load(self._instance, mesh := mesh_with({}))
        if not (goal := replan.goal(load, fresh_load)).is_met(load):
            mesh = mesh_with(adjust_paths(optimum, limits, routes, {p for p, _ in lost}, goal))
            load = mesh_load(self._instance, mesh)
        return self.fresh if replan.must_start_over(goal, load, fresh_load) else mesh

    def _usable(self, mesh: Mesh) -> list[list[tuple[Path, int]]]:
        """Lists each pair's LSPs, with an empty path for each that needs a new one."""
        longest = longest_allowed(self._instance, self.measure, self._limits.stretch)

        def usable(path: Path, pair: Pair) -> bool:
            rule = self._instance.rules.get(pair)
            allowed = -1 not in path and (rule is None or rule.allows(path))
            return allowed and (
                longest is None or self.measure[list(path)].sum() <= longest[pair[::-1]]
            )

        deployed = []
        for pair in self._pairs:
            lsps = [(path if usable(path, pair) else (), w) for path, w in mesh.get(pair, [])]
            if len(lsps) > self._limits.paths:
                lsps = sorted(lsps, key=lambda lsp: -lsp[1])[: self._limits.paths]
            deployed.append(lsps or [((), 1)])
        return deployed

    def _as_mesh(self, routes: Routes) -> Mesh:
        merge = self.settings.merge_lsps
        return {p: as_lsps(each, *self.head_ends[p[0]], merge=merge) for p, each in routes.items()}
