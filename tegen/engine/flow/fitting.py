"""Scales a matrix until its loads are within limits, and changes it as little as possible.

This is Bregman's row-action method for the least relative entropy. Each row in turn multiplies
the rates that it counts by exp(step * share), and keeps the sum of its steps as its multiplier.
"""

from typing import NamedTuple

from tegen.engine.core.graph import Floats
from tegen.engine.core.jit import kernel
from tegen.engine.flow.shares import Shares

_LONGEST_STEP = 0.7


class RowLimits(NamedTuple):
    """A row's load is to be from `low` to `high`.

    It may miss by `give` for each unit of its multiplier, and by any amount once that reaches
    `trust`. So a wrong counter cannot pull harder than a few right ones.
    """

    low: Floats
    high: Floats
    give: Floats
    trust: Floats


@kernel
def fit_rates(
    rows: Shares, limits: RowLimits, multipliers: Floats, rates: Floats, sweeps: int
) -> None:
    for _ in range(sweeps):
        for row in range(len(multipliers)):
            first, end, held = rows.start[row], rows.start[row + 1], multipliers[row]
            load, slope = limits.give[row] * held, limits.give[row] + 1e-12
            for k in range(first, end):
                part = rows.share[k] * rates[rows.pair[k]]
                load += part
                slope += part * rows.share[k]
            least, most = (limits.low[row] - load) / slope, (limits.high[row] - load) / slope
            step = min(max(-held, least), most)
            step = max(step, -_LONGEST_STEP, -limits.trust[row] - held)
            step = min(step, _LONGEST_STEP, limits.trust[row] - held)
            if step == 0.0:
                continue
            multipliers[row] += step
            for k in range(first, end):
                # A Pade approximant, since exp itself differs between processors.
                z = step * rows.share[k]
                even = 12.0 + z * z
                rates[rows.pair[k]] *= (even + 6.0 * z) / (even - 6.0 * z)
