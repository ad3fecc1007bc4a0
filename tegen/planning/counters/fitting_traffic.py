"""The matrices that fit the counters: random ones, and those that go furthest in a direction."""

import random
from collections.abc import Sequence
from math import fsum
from statistics import median

import numpy as np

from tegen.engine import Floats, RowLimits, Shares, fit_rates
from tegen.model.network import Network
from tegen.planning.arrays import MBPS
from tegen.planning.counters.fit import Fit

_TOLERANCE = 0.04, 0.12  # the least and the most
_SWEEPS, _SETTLING = 4, 30


class FittingTraffic:
    """A matrix fits if it is within `tolerance` of the estimate on every counter that is believed,
    and fills no unmeasured link past its capacity. A `time` is the number of a fit."""

    def __init__(self, fits: Sequence[Fit], measured: Network) -> None:
        self.fits, self.tolerance = fits, _tolerance(fits)
        self._limits = [self._row_limits(fit, measured) for fit in fits]

    def _row_limits(self, fit: Fit, measured: Network) -> RowLimits:
        free, exact = fit.rows.loads(fit.free), fit.rows.loads(fit.exact)
        slack = self.tolerance * (free + exact)
        low, high = (free - slack).clip(min=0), free + slack
        for row in set(range(len(low))) - {each.row for each in fit.used}:
            capacity = measured.arcs[row].capacity_bps if row < len(measured.arcs) else np.inf
            low[row], high[row] = -np.inf, max(high[row], capacity / MBPS - exact[row])
        return RowLimits(low, high, np.zeros(len(low)), np.full(len(low), np.inf))

    def samples(self, times: Sequence[int], doublings: int, seed: int) -> list[Floats]:
        """Draws a matrix for each time: every rate is doubled or halved up to so often, at random,
        and the result is made to fit."""
        rng, found = random.Random(seed), []
        for time in times:
            fit = self.fits[time]
            draws = np.frombuffer(rng.randbytes(len(fit.free)), dtype=np.uint8).astype(np.int32)
            rates = np.ldexp(fit.free, draws * (2 * doublings + 1) // 256 - doublings)
            rates *= fsum(fit.free) / (fsum(rates) or 1)
            self._fit(time, rates, _no_pull(fit.rows), _SETTLING + doublings * _SWEEPS)
            found.append(rates + fit.exact)
        return found

    def pushed(self, time: int, direction: Floats, pushes: int) -> Floats:
        """Multiplies each rate by exp(direction), so often, and makes the result fit.

        With more pushes this nears the optimum of the linear program in that direction.
        """
        fit, pairs = self.fits[time], np.flatnonzero(direction)
        rates, pull, power = fit.free.copy(), _no_pull(fit.rows), direction[pairs]
        factor = (12 + power * (power + 6)) / (12 + power * (power - 6))  # as in `fit_rates`
        for _ in range(pushes):
            rates[pairs] *= factor
            self._fit(time, rates, pull, _SWEEPS)
        self._fit(time, rates, pull, _SETTLING)
        return rates + fit.exact

    def _fit(self, time: int, rates: Floats, pull: Floats, sweeps: int) -> None:
        fit_rates(self.fits[time].rows, self._limits[time], pull, rates, sweeps)


def _no_pull(rows: Shares) -> Floats:
    return np.zeros(len(rows.start) - 1)


def _tolerance(fits: Sequence[Fit]) -> float:
    """Returns twice the usual difference between the two ends of a link, in whole percent."""
    ends = (each for fit in fits for each in fit.used if len(each.readings) == 2 and each.rate)
    apart = [abs(e.readings[0].bps - e.readings[1].bps) / MBPS / e.rate for e in ends]
    return min(max(round(2 * median(apart or [0]), 2), _TOLERANCE[0]), _TOLERANCE[1])
