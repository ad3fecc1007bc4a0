"""The paper's Algorithm 1 for paths: each stratum gives every pair one."""

from collections.abc import Sequence

from tegen.engine.core.graph import Floats, Graph, Instance, Ints, Pair
from tegen.engine.core.objectives import Cost
from tegen.engine.flow.path_flow import Routes
from tegen.engine.shortest.spf import ShortestRouting


def strata_trees(instance: Instance, cost: Cost, strata: int) -> tuple[list[Ints], Floats]:
    """Returns one shortest-path tree per destination for each equal stratum, and the load."""
    load = instance.background_load()
    forests = []
    for _ in range(strata):
        routing = ShortestRouting(instance, cost.derivative(load), ecmp=False)
        load += routing.load / strata
        forests.append(routing.trees)
    return forests, load


def routes_along(graph: Graph, forests: Sequence[Ints], pairs: Sequence[Pair]) -> Routes:
    """Follows each pair through each stratum. A path's weight is the number of strata on it."""
    far_end = graph.target.tolist()
    routes: Routes = {pair: {} for pair in pairs}
    for forest in forests:
        trees = forest.tolist()
        for (router, target), weights in routes.items():
            tree, arcs = trees[target], []
            while router != target:
                arcs.append(tree[router])
                router = far_end[arcs[-1]]
            path = tuple(arcs)
            weights[path] = weights.get(path, 0) + 1
    return routes
