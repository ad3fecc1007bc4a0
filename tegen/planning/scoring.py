"""A routing's figures on one traffic matrix, against that matrix's own optimum."""

import math
from dataclasses import replace

from tegen.engine import Floats, Optimum, ShortestRouting
from tegen.model.plan import FULL, Objective, Plan, Shortfall
from tegen.model.progress import Progress
from tegen.planning.arrays import Indexed


class Scorer:
    """Keeps what it needs of the optimum, and not its paths: there may be many matrices."""

    def __init__(self, indexed: Indexed, optimum: Optimum, progress: Progress):
        self._indexed, self._cost, self._bound = indexed, optimum.cost, optimum.bound
        peak, arcs = optimum.bottleneck(progress)
        bottleneck = tuple(indexed.arcs[arc].id for arc in arcs)
        self._shortfall = Shortfall(peak, bottleneck) if peak > FULL else None

    def scored(self, plan: Plan, load: Floats) -> Plan:
        indexed, value = self._indexed, self._cost.value(load)
        # Where the plan is the optimum, the two may differ by a rounding error.
        bound = value if value < self._bound <= value * FULL else self._bound
        # The IGP does cross a stub, and without TE no traffic enters a tunnel.
        network, traffic = indexed.network, indexed.traffic
        differs = network.stubs or network.untunnelled
        whole = Indexed(network, traffic, indexed.arcs) if differs else indexed
        base = ShortestRouting(whole.instance, whole.base_metrics, ecmp=True)
        return replace(
            plan,
            traffic=indexed.traffic,
            loads=indexed.loads_bps(load),
            base_loads=indexed.loads_bps(base.load + whole.instance.background_load()),
            objective=Objective(plan.settings.objective, _finite(value), _finite(bound)),
            shortfall=self._shortfall,
        )


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
