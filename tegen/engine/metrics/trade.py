"""Moves hash buckets from one stratum to another, as a step of the annealing."""

from typing import NamedTuple

from tegen.engine.core.barrier import Barrier, curve
from tegen.engine.core.graph import Floats
from tegen.engine.core.jit import inner_kernel


class Trading(NamedTuple):
    """Shares are whole numbers of `buckets`, or fixed if that is 0. The arrays are to work in."""

    buckets: float
    best_shares: Floats
    shares_were: Floats
    difference: Floats


@inner_kernel
def trade_buckets(
    barrier: Barrier, trading: Trading, shares: Floats, to: int, of: int, load: Floats
) -> None:
    """Moves as many buckets as cost least. Moving all traffic would add `difference` to `load`."""
    moved, difference = 0.0, trading.difference
    for _ in range(3):  # Newton's method
        slope = bend = 0.0
        for arc in range(len(load)):
            if difference[arc]:
                rate = difference[arc] / barrier.capacity[arc]
                at = curve(load[arc] / barrier.capacity[arc] + moved * rate, barrier.knee)
                slope += barrier.weight[arc] * at[1] * rate + barrier.linear[arc] * difference[arc]
                bend += barrier.weight[arc] * at[2] * rate * rate
        if bend > 0:
            moved -= slope / bend
        moved = max(1 / trading.buckets - shares[to], min(moved, shares[of] - 1 / trading.buckets))
    moved = (int((moved + 1) * trading.buckets + 0.5) - trading.buckets) / trading.buckets
    shares[to] += moved
    shares[of] -= moved
    for arc in range(len(load)):
        load[arc] += moved * difference[arc]
