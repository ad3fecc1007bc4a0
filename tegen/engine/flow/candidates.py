"""New paths for a flow to choose from."""

import random

import numpy as np

from tegen.engine.core.barrier import Barrier
from tegen.engine.core.graph import Floats
from tegen.engine.flow.path_flow import PathFlow
from tegen.engine.shortest.ruled import as_tree, ruled_paths
from tegen.engine.shortest.spf import shortest_tree

_SINGLY_ROUTED = 60  # pairs drawn in one call; each costs a shortest-path tree of its own
# Under a bound on stretch, new paths lean from the cheapest (0) to the shortest (1000).
_BIASES = (0, 0.25, 1, 4, 16, 1000)


def add_shortest_paths(flow: PathFlow, barrier: Barrier, rng: random.Random) -> None:
    """Adds each pair's shortest path under the barrier's slopes."""
    slopes = flow.instance.per_arc(barrier.slopes(flow.load))
    flow.add_paths(flow.trees(_biased(slopes, flow.measure, rng.choice(_BIASES))))


def _biased(lengths: Floats, measure: Floats, bias: float) -> Floats:
    """Returns lengths under which shortest paths lean towards a small measure."""
    if not measure.any():
        return lengths
    return lengths + measure * (bias * float(np.median(lengths) / measure.mean()))


def add_exact_paths(flow: PathFlow, barrier: Barrier, step: float, rng: random.Random) -> None:
    """Adds, for some pairs, the path on which a share of their traffic would really cost least.

    Slopes mislead a large demand, so large ones are drawn most often.
    """
    instance, table = flow.instance, flow.table
    by_size = np.argsort(-flow.rate, kind="stable")[: np.count_nonzero(flow.rate)]
    draws = (rng.random() * rng.random() * rng.random() for _ in range(_SINGLY_ROUTED))
    pairs = sorted({int(by_size[int(draw * len(by_size))]) for draw in draws if len(by_size)})
    trees = np.empty((len(pairs), instance.routers), dtype=np.int32)
    tree_of = np.full(len(flow.rate), -1, dtype=np.int32)
    distance, work = np.empty(instance.routers), np.empty((3, instance.routers), dtype=np.int32)
    for row, pair in enumerate(pairs):
        paths = range(table.first_path[pair], table.first_path[pair + 1])
        path = rng.choice([path for path in paths if table.units[path]])
        rate = rng.choice((step, table.units[path])) * flow.rate[pair] / flow.total
        more = np.repeat(rate * flow.mix[pair], instance.arcs)
        without = flow.load.copy()
        without.reshape(-1, instance.arcs)[:, flow.arcs_of(path)] -= rate * flow.mix[pair, :, None]
        rise = instance.per_arc(barrier.costs(without + more) - barrier.costs(without))
        lengths = _biased(rise.clip(min=0), flow.measure, rng.choice(_BIASES))
        shortest_tree(instance.graph, lengths, int(flow.target[pair]), distance, trees[row], work)
        if pair in flow.ruled:
            trees[row] = as_tree(instance, *ruled_paths(instance, lengths, [flow.ruled[pair]]))
        tree_of[pair] = row
    flow.add_paths(trees, tree_of, keep_unused=True)
