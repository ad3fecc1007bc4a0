"""A full mesh of LSPs, with weights that their head ends can express."""

from math import gcd

import numpy as np

from tegen.engine.core.graph import Floats, Instance, Pair, Path

Mesh = dict[Pair, list[tuple[Path, int]]]  # for each pair, the path and weight of each LSP


def mesh_load(instance: Instance, mesh: Mesh) -> Floats:
    """Returns the load of each arc in each scenario, end to end."""
    loads = []
    for scenario in instance.scenarios:
        demand, load = scenario.demand.tolist(), instance.background_load(scenario.down).tolist()
        for (source, target), lsps in mesh.items():
            per_weight = demand[target][source] / sum([weight for _, weight in lsps])
            for path, weight in lsps:
                rate = per_weight * weight
                for arc in path:
                    load[arc] += rate
        loads += load
    return np.array(loads)


def as_lsps(
    weights: dict[Path, int], ecmp: int, max_weight: int | None, *, merge: bool
) -> list[tuple[Path, int]]:
    """Turns a pair's weighted paths into LSPs within its head end's limits."""
    if not merge:
        return [(path, 1) for path, weight in weights.items() for _ in range(weight)]
    if len(weights) == 1:
        return [(path, 1) for path in weights]
    kept = sorted(weights.items(), key=lambda item: -item[1])[:ecmp]
    divisor = gcd(*(weight for _, weight in kept))
    heaviest = kept[0][1] // divisor
    limit = min(heaviest, max_weight or heaviest)
    return [(path, max(1, round(weight // divisor * limit / heaviest))) for path, weight in kept]
