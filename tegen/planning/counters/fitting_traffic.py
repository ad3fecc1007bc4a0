"""The matrices that fit the counters: random ones, and the worst for each link of a routing."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import fsum
from statistics import median

import numpy as np

from tegen.engine import Floats, RowLimits, Shares, fit_rates
from tegen.model.counters import PeakRange
from tegen.model.network import Network
from tegen.model.progress import Progress
from tegen.planning.arrays import MBPS
from tegen.planning.counters.estimation import Estimation
from tegen.planning.counters.fit import Fit

_TOLERANCE = 0.04, 0.12  # the least and the most
# A search favours a link's pairs by a factor of e this often, which is near the linear optimum.
_PUSHES, _SWEEPS, _SETTLING = 24, 4, 30
# A random matrix starts with each rate multiplied by up to 2 to this power, or divided.
_WILDEST = 12
_ENTRIES = 2e7  # of the routing's matrix, times the links searched: a few seconds' work
_FEWEST_LINKS, _MOST_LINKS = 16, 400


@dataclass(frozen=True, slots=True)
class WorstCase:
    """The highest `utilisation` found for one arc at one time, and how all arcs' then change."""

    time: int
    arc: int
    utilisation: float
    rise: Floats


@dataclass(frozen=True, slots=True)
class Exposure:
    """What the fitting traffic can do to a routing. The worst case comes first."""

    shares: Shares
    cases: list[WorstCase]
    peaks: PeakRange


class FittingTraffic:
    """A matrix fits if it is within `tolerance` of the estimate on every counter that is believed,
    and fills no unmeasured link past its capacity."""

    def __init__(self, estimation: Estimation, network: Network, progress: Progress) -> None:
        self._fits, self._pairs, self._progress = estimation.fits, estimation.pairs, progress
        self._capacity = np.array([arc.capacity_bps / MBPS for arc in network.arcs])
        self._ends = np.array([(arc.source, arc.target) for arc in network.arcs]).T
        self.tolerance = _tolerance(self._fits)
        self._limits = [self._rows(fit, estimation.network) for fit in self._fits]

    def _rows(self, fit: Fit, measured: Network) -> tuple[Shares, RowLimits]:
        counted = {each.row for each in fit.used}
        chosen = sorted({*counted, *range(len(measured.arcs))})
        rows = fit.rows.take(chosen)
        free, exact = rows.loads(fit.free), rows.loads(fit.exact)
        slack = self.tolerance * (free + exact)
        low, high = (free - slack).clip(min=0), free + slack
        for i, row in enumerate(chosen):
            if row not in counted:
                room = measured.arcs[row].capacity_bps / MBPS - exact[i]
                low[i], high[i] = 0, max(high[i], room)
        return rows, RowLimits(low, high, np.zeros(len(low)), np.full(len(low), np.inf))

    def samples(self, times: Sequence[int]) -> Iterator[Floats]:
        """Yields a matrix for each of the `times`, with most traffic in a few random pairs."""
        rng = random.Random(0)
        for time in times:
            draws = np.frombuffer(rng.randbytes(self._pairs.count), dtype=np.uint8)
            powers = draws.astype(np.int32) * (2 * _WILDEST + 1) // 256 - _WILDEST
            free = self._fits[time].free
            rates, (rows, limits) = np.ldexp(free, powers), self._limits[time]
            rates *= fsum(free) / (fsum(rates) or 1)
            fit_rates(rows, limits, np.zeros(len(limits.low)), rates, _PUSHES * _SWEEPS)
            yield rates + self._fits[time].exact

    def pushed(self, time: int, direction: Floats) -> Floats:
        """Returns a fitting matrix that goes about as far in this direction as any does."""
        rates, (rows, limits) = self._fits[time].free.copy(), self._limits[time]
        even = 12 + direction * direction
        factor, pull = (even + 6 * direction) / (even - 6 * direction), np.zeros(len(limits.low))
        for _ in range(_PUSHES):
            rates *= factor
            fit_rates(rows, limits, pull, rates, _SWEEPS)
        fit_rates(rows, limits, pull, rates, _SETTLING)
        return rates + self._fits[time].exact

    def exposure(self, shares: Shares) -> Exposure:
        """Searches every arc at every time, or on a large network those most at risk."""
        shares = shares._replace(share=shares.share * self._pairs.carried[shares.pair])
        usual = np.array([shares.loads(fit.rates) / self._capacity for fit in self._fits])
        cases: list[WorstCase] = []
        places = self._at_risk(shares, usual)
        for time, arc in places:
            self._progress("searching for the worst traffic", len(cases) / len(places))
            rates = self.pushed(time, shares.dense([arc], self._pairs.count))
            found = shares.loads(rates) / self._capacity
            highest = float(max(found[arc], usual[time, arc]))
            cases.append(WorstCase(time, arc, highest, found - usual[time]))
        cases.sort(key=lambda case: -case.utilisation)
        high = max([float(usual.max()), *(case.utilisation for case in cases)])
        low = self._least_peak(shares, usual, len(places) // 8 + 1)
        return Exposure(shares, cases, PeakRange(low, high))

    def _least_peak(self, shares: Shares, usual: Floats, most: int) -> float:
        """No peak is below the least that a busy arc carries, alone or with those beside it."""
        least, sources, targets = 0.0, *self._ends
        for time, arc in _ranked(usual)[:most]:
            for beside in (
                np.arange(len(sources)) == arc,
                sources == sources[arc],
                targets == targets[arc],
            ):
                room = fsum(self._capacity[beside])
                if fsum((usual[time] * self._capacity)[beside]) > least * room:
                    direction = shares.dense(np.flatnonzero(beside).tolist(), self._pairs.count)
                    least = max(least, fsum(self.pushed(time, -direction) * direction) / room)
        return min(least, float(usual.max()))

    def _at_risk(self, shares: Shares, usual: Floats) -> list[tuple[int, int]]:
        entries = len(self._limits[0][0].pair) + self._pairs.count + 1
        most = int(min(max(_ENTRIES / entries, _FEWEST_LINKS), _MOST_LINKS))
        if usual.size <= most:
            return _ranked(usual)
        # Random matrices show which arcs' loads the counters leave open.
        busiest = int(usual.max(axis=1).argmax())
        found = [shares.loads(rates) / self._capacity for rates in self.samples([busiest] * 8)]
        spread = np.abs(np.array(found) - usual[busiest]).max(axis=0)
        return _ranked(usual + 2 * spread)[:most]

    def worst_matrices(self, exposure: Exposure, count: int) -> list[Floats]:
        """Returns up to `count` matrices, each of which is about the worst for several arcs."""
        groups: list[list[WorstCase]] = []
        for case in exposure.cases[: 8 * count]:
            fitting = (group for group in groups if all(_go_together(case, c) for c in group))
            if (group := next(fitting, None)) is not None:
                group.append(case)
            elif len(groups) < count:
                groups.append([case])
        arcs = ([case.arc for case in group] for group in groups)
        sums = (exposure.shares.dense(each, self._pairs.count).clip(max=2) for each in arcs)
        return [self.pushed(group[0].time, each) for group, each in zip(groups, sums, strict=True)]


def _ranked(values: Floats) -> list[tuple[int, int]]:
    """Lists each row and column, by falling value."""
    order = np.argsort(-values, axis=None, kind="stable")
    return [divmod(place, values.shape[1]) for place in order.tolist()]


def _go_together(one: WorstCase, other: WorstCase) -> bool:
    """Whether neither arc's worst traffic takes much away from the other."""
    both = (one, other), (other, one)
    return one.time == other.time and all(a.rise[b.arc] >= -0.15 * b.rise[b.arc] for a, b in both)


def _tolerance(fits: Sequence[Fit]) -> float:
    """Returns twice the usual difference between the two ends of a link, in whole percent."""
    ends = (each for fit in fits for each in fit.used if len(each.readings) == 2 and each.rate)
    apart = [abs(e.readings[0].bps - e.readings[1].bps) / MBPS / e.rate for e in ends]
    return min(max(round(2 * median(apart or [0]), 2), _TOLERANCE[0]), _TOLERANCE[1])
