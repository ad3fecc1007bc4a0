"""Counters files, from loads that networkx computes."""

import random
from collections import Counter

import networkx as nx

import tegen

HEADER = "router,interface,in_bps,out_bps\n"


def ecmp(network, metrics, demands):
    """Bit/s by arc id under per-hop ECMP."""
    towards = nx.MultiDiGraph()
    towards.add_weighted_edges_from((a.target, a.source, metrics[a.id]) for a in network.arcs)
    loads = Counter()
    for target in network.router_by_name:
        far = nx.single_source_dijkstra_path_length(towards, target)
        flow = Counter({source: rate for (source, to), rate in demands.items() if to == target})
        for router in sorted(far, key=far.get, reverse=True):
            hops = [
                a for a in network.arcs_from[router] if far[a.target] + metrics[a.id] == far[router]
            ]
            for arc in hops:
                loads[arc.id] += flow[router] / len(hops)
                flow[arc.target] += flow[router] / len(hops)
    return loads


def loads_under(routing, demands):
    """`routing` is a plan, or a network for its base metrics."""
    if not isinstance(routing, tegen.Plan):
        return ecmp(routing, {arc.id: arc.base_metric for arc in routing.arcs}, demands)
    loads = Counter()
    for lsp in routing.lsps:
        loads.update(dict.fromkeys(lsp.arcs, lsp.share * demands.get((lsp.source, lsp.target), 0)))
    for stratum in routing.strata:
        part = {pair: rate * stratum.share for pair, rate in demands.items()}
        loads.update(ecmp(routing.network, stratum.metrics, part))
    return loads


def peak_under(routing, demands):
    network, loads = getattr(routing, "network", routing), loads_under(routing, demands)
    return max(loads[arc.id] / arc.capacity_bps for arc in network.arcs)


def port_rows(routing, demands, edge_ports=False):
    """Rows of router, interface, and the rates in and out."""
    network, loads = getattr(routing, "network", routing), loads_under(routing, demands)
    arcs = network.arcs
    rows = [
        [a.source, a.near.interface, loads[arcs[i ^ 1].id], loads[a.id]] for i, a in enumerate(arcs)
    ]
    for router in network.edge_routers if edge_ports else ():
        totals = (sum(r for pair, r in demands.items() if pair[i] == router.name) for i in (0, 1))
        rows.append([router.name, "xe-7/0/0", *totals])
    return rows


def write_counters(path, rows, noise=0.0, seed=0):
    rng = random.Random(seed)
    lines = (
        f"{router},{port},{inward * rng.gauss(1, noise):.0f},{outward * rng.gauss(1, noise):.0f}\n"
        for router, port, inward, outward in rows
    )
    path.write_text(HEADER + "".join(lines))
    return path
