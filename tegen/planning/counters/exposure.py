"""What the traffic that fits the counters can do to a routing."""

from dataclasses import dataclass
from math import fsum

import numpy as np

from tegen.engine import Floats, Shares
from tegen.model.counters import PeakRange
from tegen.model.network import Network
from tegen.model.progress import Progress
from tegen.planning.arrays import MBPS
from tegen.planning.counters.fitting_traffic import FittingTraffic
from tegen.planning.counters.pairs import Pairs

# The worst traffic has whatever shape the counters allow. In likely traffic, all of one link's
# pairs are e times their estimate before it is made to fit, or each pair is up to 32 times off.
WORST, LIKELY = 24, 1
WILD_DOUBLINGS, _LIKELY_DOUBLINGS, _PROBES = 12, 5, 8
# Among few pairs, a few surprises come near the worst case, and real traffic has them. So the
# likely limit leans towards the worst, and the more pairs there are, the less.
_MOST_LEANING, _FEW_PAIRS = 0.6, 25 * 25
_ENTRIES = 3e6  # of the routing's matrix, times the links searched: about a second's work
_FEWEST_LINKS, _MOST_LINKS = 12, 400


@dataclass(frozen=True, slots=True)
class Case:
    """The `utilisation` that one arc reaches at one time, and how all arcs' then change."""

    time: int
    arc: int
    utilisation: float
    rise: Floats


@dataclass(frozen=True, slots=True)
class Exposure:
    """`cases` has the worst and the likely ones, each with the highest first."""

    shares: Shares
    cases: dict[int, list[Case]]
    peaks: PeakRange


class Adversary:
    """Searches every arc at every time, or on a large network those most at risk."""

    def __init__(
        self, traffic: FittingTraffic, pairs: Pairs, network: Network, progress: Progress
    ) -> None:
        self._traffic, self._pairs, self._progress = traffic, pairs, progress
        self._capacity = np.array([arc.capacity_bps / MBPS for arc in network.arcs])
        self._foreign = np.array(list(network.foreign_loads.values())) / MBPS
        self._ends = np.array([(arc.source, arc.target) for arc in network.arcs]).T
        fits = traffic.fits
        self._most = int(np.clip(_ENTRIES / len(fits[0].rows.pair), _FEWEST_LINKS, _MOST_LINKS))
        # No plan is made for these, so they show how it does on traffic that it has not seen.
        by_total = sorted(range(len(fits)), key=lambda time: -fsum(fits[time].rates))
        self._times = (by_total * _PROBES)[:_PROBES]
        self._likely = traffic.samples(self._times, _LIKELY_DOUBLINGS, seed=1)
        self._wild = traffic.samples(self._times, WILD_DOUBLINGS, seed=2)

    def utilisations(self, shares: Shares, matrices: list[Floats]) -> Floats:
        return np.array(
            [(shares.loads(rates) + self._foreign) / self._capacity for rates in matrices]
        )

    def exposure(self, shares: Shares) -> Exposure:
        shares = shares._replace(share=shares.share * self._pairs.carried[shares.pair])
        usual = self.utilisations(shares, [fit.rates for fit in self._traffic.fits])
        wild, likely = (self.utilisations(shares, each) for each in (self._wild, self._likely))
        spread = np.abs(wild - usual[self._times]).max(axis=0)
        places = _ranked(usual + 2 * spread)[: self._most]
        cases: dict[int, list[Case]] = {WORST: [], LIKELY: []}
        for done, (time, arc) in enumerate(places):
            self._progress("searching for the worst traffic", done / len(places))
            direction = shares.dense([arc], self._pairs.count)
            for pushes, found in cases.items():
                [at] = self.utilisations(shares, [self._traffic.pushed(time, direction, pushes)])
                found.append(Case(time, arc, float(at[arc]), at - usual[time]))
        for found in cases.values():
            found.sort(key=lambda case: -case.utilisation)
        probable = float(max(usual.max(), likely.max(), cases[LIKELY][0].utilisation))
        high = float(max(probable, wild.max(), cases[WORST][0].utilisation))
        probable += (high - probable) * min(_MOST_LEANING, _FEW_PAIRS / self._pairs.count)
        return Exposure(shares, cases, PeakRange(self._least_peak(shares, usual), high, probable))

    def _least_peak(self, shares: Shares, usual: Floats) -> float:
        """No peak is below the least that a busy arc carries, alone or with those beside it."""
        least = 0.0
        for time, arc in _ranked(usual)[: min(self._most // 4, 8)]:
            alone = np.arange(len(self._capacity)) == arc
            for beside in (alone, *(routers == routers[arc] for routers in self._ends)):
                room = fsum(self._capacity[beside])
                if fsum((usual[time] * self._capacity)[beside]) > least * room:
                    direction = shares.dense(np.flatnonzero(beside).tolist(), self._pairs.count)
                    rates = self._traffic.pushed(time, -direction, WORST)
                    least = max(
                        least, (fsum(rates * direction) + fsum(self._foreign[beside])) / room
                    )
        return min(least, float(usual.max()))

    def matrices(self, exposure: Exposure, pushes: int, count: int) -> list[Floats]:
        """Returns up to `count` matrices, each of which is about the worst for several arcs."""
        groups: list[list[Case]] = []
        for case in exposure.cases[pushes][: 8 * count]:
            fitting = (group for group in groups if all(_go_together(case, c) for c in group))
            if (group := next(fitting, None)) is not None:
                group.append(case)
            elif len(groups) < count:
                groups.append([case])
        found = []
        for group in groups:
            direction = exposure.shares.dense([case.arc for case in group], self._pairs.count)
            found.append(self._traffic.pushed(group[0].time, direction.clip(max=2), pushes))
        return found


def _ranked(values: Floats) -> list[tuple[int, int]]:
    """Lists each row and column, by falling value."""
    order = np.argsort(-values, axis=None, kind="stable")
    return [divmod(place, values.shape[1]) for place in order.tolist()]


def _go_together(one: Case, other: Case) -> bool:
    """Whether neither arc's worst traffic takes much away from the other."""
    both = (one, other), (other, one)
    return one.time == other.time and all(a.rise[b.arc] >= -0.15 * b.rise[b.arc] for a, b in both)
