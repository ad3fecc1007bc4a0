"""One freely split routing for several demand matrices, for the searches to start from.

It is no certificate: each matrix's own optimum is.
"""

import math
import random
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tegen.engine.core.graph import Floats, Instance, Ints, Scenario
from tegen.engine.core.objectives import make_cost
from tegen.engine.flow.candidates import add_exact_paths
from tegen.engine.flow.optimum import LeastPeak, Optimum, find_optimum, least_peak
from tegen.engine.flow.path_flow import PathFlow
from tegen.model.progress import Progress

_ROUNDS = 60  # fixed, as no bound says when to stop; the margin reaches its floor in round 40
# Quiet matrices are scaled up to this fraction of the busiest one's least peak. Else they would
# hardly count, and tomorrow's busy hour may have their shape.
_LEVEL = 0.9
_HIGHEST_LEVEL = 0.8  # so that scaled traffic does not fill the network


def find_joint_optimum(
    instance: Instance, demands: Sequence[Floats], objective: str, pairs: Ints, progress: Progress
) -> Optimum:
    """Balances one flow over all `demands`. Its instance's demand is their mean."""
    instance = replace(instance, demand=np.mean(demands, axis=0))
    # These only set the scale of a matrix, so 1% is near enough.
    peaks = [least_peak(replace(instance, demand=demand), pairs, 0.01) for demand in demands]
    level = min(_LEVEL * max(peaks), _HIGHEST_LEVEL)
    raised = [d * max(1, level / peak) for d, peak in zip(demands, peaks, strict=True) if peak]
    optimum = balance_matrices(instance, raised or demands, objective, pairs, progress)
    if optimum.cost.peak(optimum.flow.load) > max(0.95, *peaks) and level > min(peaks):
        # Real traffic comes first.
        return balance_matrices(instance, demands, objective, pairs, progress)
    return optimum


def balance_matrices(
    instance: Instance, demands: Sequence[Floats], objective: str, pairs: Ints, progress: Progress
) -> Optimum:
    """Balances one flow over the `demands` as they are. The instance has their mean."""
    joint = replace(instance, joint=tuple(map(Scenario, demands)))
    cost = make_cost(objective, np.tile(instance.capacity, len(demands)))
    if cost.shape == "linear" or not instance.demand.any():
        return find_optimum(joint, objective, pairs)
    flow = PathFlow(joint, pairs)
    flow.start_on(flow.trees(cost.derivative(flow.load)))
    rng = random.Random(0)
    for turn in range(_ROUNDS):
        progress("balancing the matrices", turn / _ROUNDS)
        # The barrier closes in on the peak, and stays 1% off so that its slopes stay finite.
        peak, margin = cost.peak(flow.load), max(0.01, 1 / (1 + turn * turn / 16))
        by_peak = cost.shape == "peak" or peak >= 1
        barrier = cost.barrier((1 + peak) / 2)
        if by_peak:
            tight = make_cost("wmeandelay", cost.capacity * peak * (1 + margin))
            barrier = tight.barrier(1 / (1 + margin))
        slopes = barrier.slopes(flow.load)
        # A pair's best path depends on its own mix of rates, so trees lean on each matrix in turn.
        flow.add_paths(flow.trees(slopes))
        of_one = slopes.reshape(len(demands), -1)[turn % len(demands)]
        flow.add_paths(flow.trees(of_one), keep_unused=True)
        add_exact_paths(flow, barrier, 0.01, rng)
        flow.improve(barrier, 8)
    peak = cost.peak(flow.load)
    least = LeastPeak(peak, np.zeros(0), flow) if by_peak else None
    value = math.inf if by_peak and cost.shape != "peak" else cost.value(flow.load)
    return Optimum(cost, value, flow, barrier, least)
