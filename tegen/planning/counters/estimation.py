"""An inventory's counters as a matrix for each time, with what is to be said about them."""

from collections.abc import Iterator
from dataclasses import replace
from math import fsum
from statistics import fmean

from tegen.model.counters import IN_USE
from tegen.model.errors import InputError, Problem
from tegen.model.estimate import Estimate, EstimatedMatrix, LinkFit, Unexplained
from tegen.model.inventory import Inventory
from tegen.model.progress import SILENT, Progress
from tegen.model.rates import format_rate
from tegen.model.renaming import renamed_plan
from tegen.model.wording import listed
from tegen.planning.arrays import MBPS
from tegen.planning.counters.fit import Fit, Measurement, fit_sample, gravity_like
from tegen.planning.counters.pairs import Pairs
from tegen.planning.shortcuts import shortcuts_of

_MOST_MISSED = 0.1


class Estimation:
    """Reads the counters against the routing that they were taken under."""

    def __init__(self, inventory: Inventory, progress: Progress = SILENT) -> None:
        assert inventory.counters is not None
        self._inventory, self.counters = inventory, inventory.counters
        self.network = network = replace(self.counters.network, foreign=inventory.network.foreign)
        self.pairs = Pairs(network, inventory.network)
        if self.counters.outdated:
            message = "are those that the deployed plan was made from, and older than its routing"
            fix = "export new counters, or pass --from with the plan that they were taken under"
            raise InputError(Problem(message, fix, key="counters"))
        if self.counters.deployed and inventory.previous:
            deployed = renamed_plan(inventory.previous, inventory.renames)
            routing = self.pairs.shares(network, deployed.strata, deployed.lsps)
            shortcuts = shortcuts_of(network)
            mixed = {leg for pair in network.untunnelled for leg in shortcuts.legs(pair)}
        else:
            routing, mixed = self.pairs.shares(network), set()
        rows = routing.above(self.pairs.edge_shares())
        self.fits: list[Fit] = []
        for sample in self.counters.samples:
            progress("estimating the traffic", len(self.fits) / len(self.counters.samples))
            # A tunnel that carries other pairs' traffic too does not count its own.
            pure = {pair: rate for pair, rate in sample.tunnels.items() if pair not in mixed}
            self.fits.append(fit_sample(replace(sample, tunnels=pure), network, self.pairs, rows))
        self.matrices = tuple(map(self._matrix, self.fits))

    def estimate(self) -> Estimate:
        return Estimate(self._inventory.network.name, self.matrices, self._warnings())

    def _warnings(self) -> tuple[str, ...]:
        return *self._inventory.warnings, *self.notes()

    def inventory(self) -> Inventory:
        """Returns the inventory with the estimate as its traffic, if that explains enough."""
        self._check_explained()
        several = {each.name: each.traffic for each in self.matrices if len(self.matrices) > 1}
        now = replace(self._inventory, counters=None, warnings=self._warnings())
        return replace(now, traffic=self.matrices[0].traffic, matrices=several)

    def notes(self) -> list[str]:
        """Lists what the estimate leaves out, or may have misread."""
        return list(dict.fromkeys(self._notes()))

    def _check_explained(self) -> None:
        if (share := max(map(_missed, self.fits, self.matrices))) > _MOST_MISSED:
            if self.counters.deployed:
                routing, fix = "the deployed plan", "take them while all of that plan is deployed"
            else:
                routing, fix = "the base metrics", "pass --from if a plan is deployed"
            message = f"do not fit {routing}: no matrix explains {share:.0%} of the links' load"
            fix += "; check metrics, roles and port names; `tegen estimate` shows each link"
            raise InputError(Problem(message, fix, key="counters"))

    def _notes(self) -> Iterator[str]:
        wrong = [(each, matrix.time) for matrix in self.matrices for each in matrix.unexplained]
        wrong.sort(key=lambda item: -abs(item[0].reading.bps - item[0].estimated_bps))
        if wrong:
            found = [
                f"{each.reading} (line {each.reading.line}{', ' * bool(time)}{time}) reads "
                f"{format_rate(each.reading.bps)} where the others give "
                f"{format_rate(each.estimated_bps)}"
                for each, time in wrong
            ]
            yield f"no matrix explains these counters, so they are left out: {listed(found)}"
        for fit in self.fits:
            if dead := self._dead_links(fit):
                yield (
                    f"nothing crosses {listed(dead)}, although the routing uses it; if it is down, "
                    "the estimate is wrong: mark it drained, or take the counters again"
                )
            rates = fit.rates * ~(self.pairs.carried | self.pairs.local)
            if lost := fsum(rates) * MBPS:
                yield f"{format_rate(lost)} is left out: its routers are gone, or no longer joined"

    def _dead_links(self, fit: Fit) -> list[str]:
        """Lists the links that read zero both ways, where gravity would put some traffic."""
        if not fit.free.any():
            return []
        links, arcs = fit.sample.links, self.network.arcs
        expected = fit.rows.loads(gravity_like(fit.free, 0)) * MBPS
        return [
            link.id
            for i, link in enumerate(self.network.links)
            if (both := [r.bps for arc in arcs[2 * i : 2 * i + 2] for r in links.get(arc.id, ())])
            and not any(both)
            and max(expected[2 * i : 2 * i + 2]) > IN_USE * link.a.capacity_bps
        ]

    def _matrix(self, fit: Fit) -> EstimatedMatrix:
        arcs, loads = self.network.arcs, (fit.rows.loads(fit.rates) * MBPS).round().tolist()
        believed: dict[int, list[Measurement]] = {}
        for each in fit.used:
            believed.setdefault(each.row, []).append(each)
        links = []
        for row, arc in enumerate(arcs):
            readings = [r for each in believed.get(row, ()) for r in each.readings]
            rates = [r.bps for r in readings or fit.sample.links.get(arc.id, ())]
            measured = fmean(rates) if rates else None
            links.append(
                LinkFit(
                    arc.id,
                    arc.capacity_bps,
                    measured,
                    loads[row] + self.network.foreign_loads[arc.id],
                )
            )
        unexplained = tuple(
            Unexplained(
                reading,
                arcs[each.row].id if each.row < len(arcs) else "",
                loads[each.row] + round(each.foreign * MBPS),
            )
            for each in fit.unexplained
            for reading in each.readings
        )
        exact, free = fsum(fit.exact), fsum(fit.free * ~self.pairs.local)
        traffic = self.pairs.traffic(fit.rates, "given" if exact and not free else "estimated")
        share = exact / (exact + free) if exact else 0.0
        sample = fit.sample
        return EstimatedMatrix(sample.name, sample.time, traffic, share, tuple(links), unexplained)


def _missed(fit: Fit, matrix: EstimatedMatrix) -> float:
    """Returns the share of the load by which the estimate misses links that it does not believe."""
    wrong = {each.row for each in fit.unexplained} - {each.row for each in fit.used}
    links = [link for row, link in enumerate(matrix.links) if row in wrong]
    missed = fsum(abs((link.measured_bps or 0) - link.estimated_bps) for link in links)
    total = fsum(max(link.measured_bps or 0, link.estimated_bps) for link in matrix.links)
    # One bad link is no sign of another routing, however small the network.
    return missed / total if len(links) > 2 else 0.0
