"""The best estimate for one time: of the matrices that fit the counters, the nearest to gravity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import fsum, isqrt
from statistics import fmean

import numpy as np

from tegen.engine import Floats, RowLimits, Shares, fit_rates
from tegen.model.counters import IDLE, Reading, Sample
from tegen.model.network import Network
from tegen.planning.arrays import MBPS
from tegen.planning.counters.pairs import Pairs

# Rates further apart than this are not one rate, polled at slightly different moments.
_WRONG = 0.12
# How hard a counter may pull before it is outvoted. A link's counter beats one router's edge
# ports, which may be listed only in part, and loses to two routers'. Of two ends that disagree
# the higher wins unless others say otherwise, since a stuck counter reads low.
_BOTH_ENDS, _ONE_END, _EDGE, _HIGHER_END, _LOWER_END = 15.0, 13.0, 9.0, 11.0, 5.0
# A link without a counter is taken to be at most this full, unless other counters insist.
_FULLEST, _UNMEASURED = 0.9, 3.0
_GIVE = 0.004  # of a counter's rate, for each unit of pull
_ROUNDS, _SWEEPS = 20, 12
_LOCAL = 0.3  # of what gravity would leave on a router, as many have no local traffic at all


@dataclass(frozen=True, slots=True)
class Measurement:
    """One row of the routing, and the readings that agree on its load. Rates are in Mbit/s."""

    row: int
    readings: tuple[Reading, ...]
    trust: float
    idle: float
    foreign: float = 0.0  # the part of the readings that is declared, and so in no matrix

    @property
    def rate(self) -> float:
        return max(0.0, fmean(reading.bps for reading in self.readings) / MBPS - self.foreign)

    def matches(self, rate: float) -> bool:
        return abs(rate - self.rate) <= _WRONG * (max(rate, self.rate) + self.foreign) + self.idle


@dataclass(frozen=True, slots=True)
class Fit:
    """A matrix: what tunnels' counters give as `exact`, plus the `free` rates that are estimated.

    `rows` has the network's arcs, and then the edge ports.
    """

    sample: Sample
    rows: Shares
    exact: Floats
    free: Floats
    used: tuple[Measurement, ...]
    unexplained: tuple[Measurement, ...]

    @property
    def rates(self) -> Floats:
        return self.exact + self.free


def fit_sample(sample: Sample, network: Network, pairs: Pairs, rows: Shares) -> Fit:
    fit = _fit(sample, network, pairs, rows)
    # Tunnels read zero where their statistics are off, so idle head ends get a second try.
    sending = {source for (source, _), rate in sample.tunnels.items() if rate}
    tunnels = {pair: rate for pair, rate in sample.tunnels.items() if pair[0] in sending}
    if fit.unexplained and tunnels != sample.tunnels:
        other = _fit(replace(sample, tunnels=tunnels), network, pairs, rows)
        return min(fit, other, key=lambda each: len(each.unexplained))
    return fit


def _fit(sample: Sample, network: Network, pairs: Pairs, rows: Shares) -> Fit:
    measurements = list(_measurements(sample, network, pairs))
    # Only pairs with a route can have traffic, and only edge ports show local traffic.
    weight = np.sign(rows.dense(range(len(network.arcs)), pairs.count))
    weight[[pairs.number(r.router, r.router) for r in sample.edges]] = _LOCAL
    exact = np.zeros(pairs.count)
    for pair, rate in sample.tunnels.items():
        exact[pairs.number(*pair)], weight[pairs.number(*pair)] = rate / MBPS, 0
    totals = _first_totals(sample, network, pairs)

    def estimate(chosen: Sequence[Measurement]) -> tuple[Floats, list[Measurement]]:
        counted, limits = _limits(rows, chosen, exact, network)
        free = _nearest_to_gravity(counted, limits, exact, weight, totals)
        loads = rows.loads(exact + free).tolist()
        return free, [each for each in measurements if not each.matches(loads[each.row])]

    free, wrong = estimate(measurements)
    if wrong:  # again, without their pull
        free, wrong = estimate([each for each in measurements if each not in wrong])
    used = tuple(each for each in measurements if each not in wrong)
    return Fit(sample, rows, exact, free, used, tuple(wrong))


def _measurements(sample: Sample, network: Network, pairs: Pairs) -> Iterator[Measurement]:
    for row, arc in enumerate(network.arcs):
        readings = sorted(sample.links.get(arc.id, ()), key=lambda reading: reading.bps)
        idle, foreign = IDLE * arc.capacity_bps / MBPS, network.foreign_loads[arc.id] / MBPS
        ends = [Measurement(row, (reading,), _ONE_END, idle, foreign) for reading in readings]
        if len(ends) < 2:
            yield from ends
        elif ends[0].matches(ends[1].rate):
            yield replace(ends[0], readings=tuple(readings), trust=_BOTH_ENDS)
        else:
            yield from (replace(ends[0], trust=_LOWER_END), replace(ends[1], trust=_HIGHER_END))
    for reading in sample.edges:
        row = len(network.arcs) + pairs.rank[reading.router]
        row += len(pairs.routers) * (reading.direction == "out")
        # A router's links may carry far more than its edge ports, and so may their errors.
        leaving = network.arcs_from[reading.router]
        through = fsum(r.bps for arc in leaving for r in sample.links.get(arc.id, ())[:1])
        idle = IDLE * min((arc.capacity_bps for arc in leaving), default=0) + 0.02 * through
        # Foreign load enters where it starts, and leaves where it ends.
        ending = (
            x.load_bps
            for x in network.foreign
            if reading.router == (x.target if reading.direction == "out" else x.source)
        )
        yield Measurement(row, (reading,), _EDGE, idle / MBPS, fsum(ending) / MBPS)


def _first_totals(sample: Sample, network: Network, pairs: Pairs) -> tuple[Floats, Floats]:
    """Guesses what each router receives and sends from what its links carry."""
    rates = {arc: max(r.bps for r in readings) / MBPS for arc, readings in sample.links.items()}
    usual = fmean(rates.values()) if rates else 0.0
    received, sent = np.full((2, len(pairs.routers)), usual / 100)
    for arc in network.arcs:
        for totals, router in ((received, arc.target), (sent, arc.source)):
            if router in pairs.rank:
                totals[pairs.rank[router]] += rates.get(arc.id, usual)
    return received, sent


def _limits(
    rows: Shares, measurements: Sequence[Measurement], exact: Floats, network: Network
) -> tuple[Shares, RowLimits]:
    """Returns the rows to fit, and what the rates that are not `exact` may add up to on each."""
    found = [(each.row, each.rate, each.rate, each.trust) for each in measurements]
    for row in sorted(set(range(len(network.arcs))) - {each.row for each in measurements}):
        arc = network.arcs[row]
        room = max(0, _FULLEST * arc.capacity_bps - network.foreign_loads[arc.id])
        found.append((row, 0, room / MBPS, _UNMEASURED))
    counted = rows.take([each[0] for each in found])
    _, low, high, trust = np.array(found, dtype=np.float64).T.copy()
    known, give = counted.loads(exact), _GIVE * (high + fsum(low) * 1e-7)
    return counted, RowLimits((low - known).clip(min=0), (high - known).clip(min=0), give, trust)


def _nearest_to_gravity(
    counted: Shares, limits: RowLimits, exact: Floats, weight: Floats, totals: tuple[Floats, Floats]
) -> Floats:
    """Fits a gravity matrix to the counters, takes the routers' totals from that, and so on."""
    if not (weight.any() and totals[0].any()):
        return np.zeros_like(exact)
    floor = fsum(totals[0]) * 1e-7
    prior = _gravity(*totals)
    measured = (limits.low == limits.high) * counted.loads(prior * weight)
    prior *= (fsum(limits.low) + floor) / (fsum(measured) + floor)
    free, pull = prior * weight, np.zeros(len(limits.low))
    for _ in range(_ROUNDS):
        fit_rates(counted, limits, pull, free, _SWEEPS)
        last, prior = prior, gravity_like(free + exact, floor)
        free *= prior / last
    fit_rates(counted, limits, pull, free, _ROUNDS * _SWEEPS // 2)
    return free


def gravity_like(rates: Floats, floor: float) -> Floats:
    """Returns the gravity matrix in which each router sends and receives as much, plus `floor`."""
    matrix = rates.reshape(isqrt(len(rates)), -1)
    received, sent = (np.cumsum(each, axis=1)[:, -1] + floor for each in (matrix, matrix.T))
    return _gravity(received, sent)


def _gravity(received: Floats, sent: Floats) -> Floats:
    return np.outer(received, sent).ravel() / fsum(sent)
