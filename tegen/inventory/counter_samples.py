"""One counters file, held against the network and the tunnels that it was taken on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import fsum

from tegen.inventory.counter_ports import RouterPorts
from tegen.model.bad_value import shown
from tegen.model.counters import IDLE, Reading, Sample
from tegen.model.errors import InputError, Problem, suggest
from tegen.model.network import Arc, Network
from tegen.model.ordering import natural_key
from tegen.model.plan import Lsp, Plan
from tegen.model.platform import Platform
from tegen.model.rates import format_rate
from tegen.model.wording import printable
from tegen.reading.counters import PortRow, read_port_rows
from tegen.reading.findings import Findings
from tegen.reading.traffic.demands import TrafficFile
from tegen.reading.traffic.layouts import Notes
from tegen.reading.traffic.times import samples

# Traffic may have been scaled up for growth, but not to this many times a link's capacity.
_ABSURD = 3
_BYTE = 1 / 8


class CounterReader:
    """Reads the samples of one file, and gathers what is wrong with them."""

    def __init__(
        self,
        file: TrafficFile,
        network: Network,
        previous: Plan | None,
        renames: Mapping[str, str],
        platforms: Mapping[str, Platform],
        findings: Findings,
    ) -> None:
        self.name, self._notes = file.path.name, Notes(str(file.path))
        self._platforms, self._deployed = platforms, bool(previous)
        self._network = previous.network if previous else network
        # A link that the deployed plan lacks is still no edge port.
        self._planned = network
        self._lsps: dict[str, list[Lsp]] = defaultdict(list)
        for lsp in previous.lsps if previous else ():
            self._lsps[lsp.source].append(lsp)
        self._lsp_names = {lsp.name.casefold() for lsp in (previous.lsps if previous else ())}
        self._named: dict[str, set[str]] = defaultdict(set)
        self._peaks: list[float] = []
        self._failed: list[str] = []  # the times that show no traffic
        self._renames = renames
        self.rows_at = self._by_time(read_port_rows(file, findings.warnings))

    def _by_time(self, rows: list[PortRow]) -> dict[str, list[PortRow]]:
        names = self._routers(rows)
        rows_at: dict[str, list[PortRow]] = defaultdict(list)
        for row in rows:
            if names[row.router] in self._network.router_by_name:
                rows_at[row.time].append(row._replace(router=names[row.router]))
        groups = samples({time: {row[1:3] for row in rows_at[time]} for time in rows_at})
        if len(groups) > 1 and "" in rows_at:
            fix = "fill in the time of every row, or remove the column"
            self._notes.fault(rows_at[""][0].line, "the row has no time, and others have", fix)
        return {
            name * (len(groups) > 1): [row for time in times for row in rows_at[time]]
            for name, times in groups.items()
        }

    def _routers(self, rows: list[PortRow]) -> dict[str, str]:
        """Finds each router by its name in any case and with any domain, or by its loopback."""
        known = {**self._renames} | self._planned.router_names | self._network.router_names
        folded = {text.casefold(): name for text, name in known.items()}
        names: dict[str, str] = {}
        for row in rows:
            if row.router not in names:
                text = row.router.casefold()
                while text and text not in folded:
                    text = text.rpartition(".")[0]
                names[row.router] = folded.get(text, "")
                if not text:
                    fix = f"{suggest(row.router, self._network.router_by_name)} Or remove its rows"
                    self._notes.fault(row.line, f"{shown(row.router)} is not a router", fix)
        return names

    def sample(self, name: str, time: str) -> Sample | None:
        """Returns the counters of one time, unless they show no traffic."""
        rows_on = defaultdict(list)
        for row in self.rows_at[time]:
            rows_on[row.router].append(row)
        ports = {router: self._ports(router, rows_on[router]) for router in self._network.arcs_from}
        arcs = self._network.arcs
        ends = [ports[arc.source].links.get(arc.id) for arc in arcs]
        links = {arc.id: self._link(arc, ends[i], ends[i ^ 1]) for i, arc in enumerate(arcs)}
        tunnels = dict(pair for each in ports.values() for pair in self._tunnels(each))
        edges = tuple(reading for each in ports.values() for reading in self._edge(each))
        usage = [r.bps / arc.capacity_bps for arc in arcs for r in links[arc.id]]
        self._peaks.append(max(usage, default=0))
        if not (any(usage) or any(tunnels.values())):
            self._failed.append(printable(time))
            return None
        known = {arc: each for arc, each in links.items() if each}
        return Sample(name, printable(time), known, edges, tunnels)

    def _ports(self, name: str, rows: list[PortRow]) -> RouterPorts:
        router, leaving = self._network.router_by_name[name], self._network.arcs_from[name]
        if router.platform not in self._platforms:
            message = f"the deployed plan has {name} on the unknown platform '{router.platform}'"
            raise InputError(Problem(message, "pass the --templates folder that defines it"))
        naming = self._platforms[router.platform].interfaces
        in_use = {naming.identity(arc.near.interface) for arc in leaving}
        new = {naming.identity(a.near.interface) for a in self._planned.arcs_from.get(name, ())}
        ports = RouterPorts(router, naming, leaving, self._lsps[name])
        ports.sort(row for row in rows if naming.identity(row.interface) not in new - in_use)
        for clash in ports.clashes:
            first, second = sorted(clash)
            message = f"{_port(second)} has other rates on line {first.line}"
            fix = "keep one row for each port, or add a column that says when each was measured"
            self._notes.fault(second.line, message, fix)
        self._name("these ports add up to a bundle, and count as its members", ports.members)
        for row in ports.other_tunnels:
            label = row.interface.casefold()
            if label.startswith("tg-") and not self._deployed:
                fix = "pass --from with the deployed plan, so that its routing is known"
                self._notes.fault(row.line, f"{_port(row)} is a tunnel of tegen's", fix)
            elif row.outward and label not in self._lsp_names:
                plan = "the deployed plan" if self._deployed else "any plan given with --from"
                self._name(f"these tunnels are not in {plan}, so their routes are unknown", [row])
        return ports

    def _link(self, arc: Arc, near: PortRow | None, far: PortRow | None) -> tuple[Reading, ...]:
        readings = []
        if near and near.outward is not None:
            readings.append(Reading(arc.source, arc.near.interface, "out", near.outward, near.line))
        if far and far.inward is not None:
            readings.append(Reading(arc.target, arc.far.interface, "in", far.inward, far.line))
        sane = tuple(r for r in readings if r.bps <= _ABSURD * arc.capacity_bps)
        if readings and not sane:
            rate, capacity = format_rate(readings[0].bps), format_rate(arc.capacity_bps)
            fix = "check the unit and the capacity, and that it is a rate, not a running count"
            message = f"{readings[0]} is {rate}, on a link of {capacity}"
            self._notes.fault(readings[0].line, message, fix)
        elif not readings:
            self._named["no counter is given at either end of"].add(arc.id)
        elif sane != tuple(readings):
            wild = (str(r) for r in readings if r not in sane)
            self._named["these are far above their link's capacity, and are left out"].update(wild)
        if sane and min(r.bps for r in sane) > arc.capacity_bps * 1.02:
            self._named["the counters are above the capacity of"].add(arc.id)
        return sane

    def _tunnels(self, ports: RouterPorts) -> Iterator[tuple[tuple[str, str], float]]:
        rates_to: dict[str, list[float | None]] = defaultdict(list)
        for lsp in ports.lsps:
            row = ports.tunnels.get(lsp.name)
            # A tunnel runs one way, and some tools put its only rate in the first column.
            rates = [rate for rate in (row[-2:] if row else ()) if rate is not None]
            rates_to[lsp.target].append((rates[-1] or rates[0]) if rates else None)
        for target, each in rates_to.items():
            known = [rate for rate in each if rate is not None]
            if len(known) == len(each):
                yield (ports.router.name, target), fsum(known)
            elif known:
                message = "only some tunnels have a rate, so the traffic is estimated from"
                self._named[message].add(f"{ports.router.name} to {target}")

    def _edge(self, ports: RouterPorts) -> Iterator[Reading]:
        name, rows = ports.router.name, ports.edges
        inward, outward = [row.inward for row in rows], [row.outward for row in rows]
        if not ports.router.edge:
            idle = IDLE * min((arc.capacity_bps for arc in ports.arcs), default=0)
            busy = (row for row in rows if max(row.inward or 0, row.outward or 0) > idle)
            self._name("these ports of transit routers are in no link, and are left out", busy)
        elif rows and None not in inward + outward:
            line = min(row.line for row in rows)
            port = printable(rows[0].interface) if len(rows) == 1 else "edge ports"
            yield Reading(name, port, "in", fsum(filter(None, inward)), line)
            yield Reading(name, port, "out", fsum(filter(None, outward)), line)

    def _name(self, message: str, rows: Iterable[PortRow]) -> None:
        self._named[message].update(map(_port, rows))

    def report(self, findings: Findings) -> None:
        notes = self._notes
        if not (self.rows_at or notes.problems):
            notes.fault(1, "has no rates", "export a row for each port")
        elif self._failed and len(self._failed) == len(self._peaks) and not notes.problems:
            fix = "name the ports as the inventory's a_interface and b_interface do"
            line = min(row.line for rows in self.rows_at.values() for row in rows)
            notes.fault(line, "has no rate for any link's port, or none above zero", fix)
        notes.warn("these times show no traffic, and are left out", self._failed)
        if 0 < max(self._peaks, default=0) <= _BYTE:
            fix = "if these are bytes per second, say so in the header, as in_bytes/s"
            notes.warn(f"no link is over {_BYTE:.1%} full", [fix])
        for message, names in sorted(self._named.items()):
            notes.warn(message, sorted(names, key=natural_key))
        findings.problems += notes.problems
        findings.warnings += [] if notes.problems else notes.warnings


def _port(row: PortRow) -> str:
    return f"{row.router} {printable(row.interface[:80])}"
