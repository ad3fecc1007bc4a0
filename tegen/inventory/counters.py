"""Counters files to samples, with the routing that they are to be read against."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from hashlib import sha256

from tegen.inventory.counter_samples import CounterReader
from tegen.model.counters import IN_USE, Counters, Sample
from tegen.model.errors import InputError
from tegen.model.limits import MAX_COUNTER_SAMPLES
from tegen.model.network import Network
from tegen.model.ordering import natural_key
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.renaming import renamed_plan
from tegen.model.wording import listed, printable
from tegen.reading.counters import PortRow
from tegen.reading.findings import Findings
from tegen.reading.traffic.demands import TrafficFile
from tegen.reading.traffic.times import busiest


def read_counters(
    files: Sequence[TrafficFile],
    network: Network,
    previous: Plan | None,
    renames: Mapping[str, str],
    platforms: Mapping[str, Platform],
    findings: Findings,
) -> Counters | None:
    """Reads them against `previous`, the deployed plan, or else against the base metrics."""
    previous = previous and renamed_plan(previous, renames)
    try:
        ordered = sorted(set(files), key=lambda file: natural_key(f"{file.path}:{file.sheet}"))
        readers = [
            CounterReader(file, network, previous, renames, platforms, findings) for file in ordered
        ]
    except InputError as error:
        findings.problems += error.problems
        return None
    earlier = len(findings.warnings)
    polls: dict[str, tuple[CounterReader, str]] = {}
    for reader in readers:
        for time in reader.rows_at:
            name = printable(reader.name + f" at {time}" * bool(time))
            polls[name + f" ({len(polls) + 1})" * (name in polls)] = reader, time
    rows_of = {name: reader.rows_at[time] for name, (reader, time) in polls.items()}
    read = (polls[name][0].sample(name, polls[name][1]) for name in _used(rows_of, findings))
    found = tuple(filter(None, read))
    for reader in readers:
        reader.report(findings)
    numbers = sorted(repr(row[-2:]) for rows in rows_of.values() for row in rows)
    digest = sha256("".join(numbers).encode()).hexdigest()[:16]
    if previous is None:
        return Counters(found, _as_counted(network, found, findings), digest, deployed=False)
    if previous.counters and previous.counters.digest == digest:
        # These are older than the deployed plan, so they say nothing of its routing.
        if outdated := not previous.counters.on_base_metrics:
            del findings.warnings[earlier:]  # the stored traffic is used, and not these readings
        findings.warnings.append(
            "the deployed plan was made from these very counters, so they are read as it read "
            "them: export new ones to measure the traffic under its routing"
        )
        return Counters(found, previous.network, digest, deployed=False, outdated=outdated)
    return Counters(found, previous.network, digest, deployed=True)


def _as_counted(network: Network, samples: Sequence[Sample], findings: Findings) -> Network:
    """Returns the network before the drains that the inventory only asks for."""
    busy = {
        arc.link.id
        for arc in network.arcs
        for sample in samples
        if arc.link.drained
        and any(r.bps > IN_USE * arc.capacity_bps for r in sample.links.get(arc.id, ()))
    }
    if busy:
        names = listed(sorted(busy, key=natural_key))
        findings.warnings.append(f"the counters are read as from before the drain of {names}")
    if drained := [router.name for router in network.routers if router.drained]:
        findings.warnings.append(
            f"the counters are read as from after the drain of {listed(drained)}; if they are "
            "from before, build without the drain first, and pass that plan with --from"
        )
    links = (replace(link, drained=False) if link.id in busy else link for link in network.links)
    return replace(network, links=tuple(links))


def _used(rows_of: Mapping[str, list[PortRow]], findings: Findings) -> list[str]:
    rates = {name: {r[1:3]: r.outward or 0.0 for r in rows} for name, rows in rows_of.items()}
    kept = sorted(busiest(rates, MAX_COUNTER_SAMPLES), key=natural_key)
    if len(kept) < len(rates):
        findings.warnings.append(
            f"of the counters' {len(rates):,} times only {len(kept)} are used: those with the "
            "most traffic in all, and those at which the busiest ports peak"
        )
    return kept
