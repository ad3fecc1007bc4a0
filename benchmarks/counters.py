"""Plans from noisy interface counters, scored on the measured GEANT traffic behind them.

Each matrix is scaled so that its least possible peak is 70%. The gain is the share of the way from
the base metrics' peak to that 70% which the plan goes, on the true traffic.
"""

import random
import time
from collections import defaultdict
from itertools import product
from pathlib import Path
from statistics import median

import click

import tegen
from benchmarks.day import DAY, MODES
from benchmarks.lp import least_peak
from benchmarks.networks import data_folder
from benchmarks.report import reporting
from tegen.model.mode import Mode
from tegen.model.network import Network
from tegen.model.plan import peak_utilisation
from tegen.model.traffic import Traffic
from tegen.planning.arrays import Indexed
from tegen.planning.loads import base_loads, plan_loads

LEAST_PEAK, NOISE, MEDIAN_GAIN = 0.7, 0.02, 0.75
EDGES = ("with", "without")


def counters_text(network: Network, traffic: Traffic, edge_ports: bool, seed: str) -> str:
    """Returns what the ports count on the base metrics, each rate with its own noise."""
    loads, arcs, rng = base_loads(network, traffic), network.arcs, random.Random(seed)
    rows = [
        (arc.source, arc.near.interface, loads[arcs[i ^ 1].id], loads[arc.id])
        for i, arc in enumerate(arcs)
    ]
    sent: dict[str, float] = defaultdict(float)
    received: dict[str, float] = defaultdict(float)
    for (source, target), rate in traffic.demands.items():
        sent[source] += rate
        received[target] += rate
    if edge_ports:
        rows += [(r.name, "customers", sent[r.name], received[r.name]) for r in network.routers]
    return "router,interface,in_bps,out_bps\n" + "".join(
        f"{router},{port},{inward * rng.gauss(1, NOISE):.0f},{outward * rng.gauss(1, NOISE):.0f}\n"
        for router, port, inward, outward in rows
    )


def scaled_matrices(scratch: Path, day: str) -> tuple[Path, Network, dict[str, Traffic]]:
    folder = data_folder() / "totem"
    if not (files := sorted(folder.glob(f"traffic-matrices/IntraTM-{day}*.xml"))):
        raise FileNotFoundError(f"{folder} has no matrix of {day}")
    topology = folder / "third-party-capacities" / "topology-anonymised.xml"
    file = tegen.import_network(topology, scratch / "geant", traffic=files).inventory
    inventory = tegen.load_inventory(file)
    scaled = {}
    for source, traffic in zip(
        files, inventory.matrices.values() or [inventory.traffic], strict=True
    ):
        factor = LEAST_PEAK / least_peak(Indexed(inventory.network, traffic).instance)
        demands = {pair: rate * factor for pair, rate in traffic.demands.items()}
        scaled[source.stem.removeprefix("IntraTM-")] = Traffic(demands)
    return file, inventory.network, scaled


@click.command(help=__doc__)
@click.option("--mode", "modes", type=click.Choice(MODES), multiple=True, default=MODES)
@click.option("--edge-ports", "edges", type=click.Choice(EDGES), multiple=True, default=EDGES)
@click.option("--day", default=DAY, help="The start of the matrices' date and time.")
@click.option("--every", type=click.IntRange(1), default=1, help="Take only every Nth matrix.")
@click.option("--seed", default=0, help="Of the noise.")
def main(modes: tuple[Mode, ...], edges: tuple[str, ...], day: str, every: int, seed: int) -> None:
    with reporting() as report:
        file, network, matrices = scaled_matrices(report.scratch, day)
        counters = report.scratch / "counters.csv"
        for mode, edge in product(modes, edges):
            report.table(
                f"{mode} mode, {edge} edge ports",
                *("Matrix", "Base peak", "Plan's peak", "Gain", "Stated range", "Holds it"),
                "Processor seconds",
            )
            gains = []
            for name, traffic in list(matrices.items())[::every]:
                text = counters_text(network, traffic, edge == "with", f"{name} {seed}")
                counters.write_text(text, encoding="utf-8")
                overrides = tegen.Overrides(mode=mode, counters=(counters,))
                start = time.process_time()
                plan = tegen.make_plan(tegen.load_inventory(file, overrides), allow_overload=True)
                seconds = f"{time.process_time() - start:.1f}"
                base = peak_utilisation(network, base_loads(network, traffic))
                peak = peak_utilisation(network, plan_loads(plan, traffic))
                gains.append((base - peak) / (base - LEAST_PEAK))
                assert plan.counters is not None
                stated = plan.counters.peak_range
                holds = "yes" if stated.low <= peak <= stated.high else "no"
                holds += ", above the likely limit" * (peak > stated.likely)
                figures = f"{base:.1%}", f"{peak:.1%}", f"{gains[-1]:.0%}"
                report.row(name, *figures, stated, holds, seconds)
            report.text(
                f"Never above the base metrics: {report.verdict(min(gains) >= -1e-9)}. A median "
                f"gain of {MEDIAN_GAIN:.0%}: {report.verdict(median(gains) >= MEDIAN_GAIN)}, "
                f"with {median(gains):.0%}."
            )


if __name__ == "__main__":
    main()
