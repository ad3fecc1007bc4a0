"""The base metrics' routing, as near as a mode can give it, for a search to start from."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tegen.engine import Shares
from tegen.model.network import Arc
from tegen.model.plan import Lsp, Plan
from tegen.planning.counters.pairs import Pairs

_UNITS = 48  # whole for halves, thirds and quarters


def on_base_routes(plan: Plan, pairs: Pairs, base: Shares) -> Plan:
    """Gives every stratum the base metrics, or every pair its shortest paths, without names."""
    arcs = plan.network.arcs
    if not plan.settings.by_paths:
        metrics = {arc.id: arc.base_metric for arc in arcs}
        return replace(plan, strata=tuple(replace(each, metrics=metrics) for each in plan.strata))
    order = np.argsort(base.pair, kind="stable")
    starts = np.searchsorted(base.pair[order], np.arange(pairs.count + 1)).tolist()
    rows = np.repeat(np.arange(len(arcs)), np.diff(base.start))[order].tolist()
    parts = base.share[order].tolist()
    lsps = []
    for pair in np.flatnonzero(pairs.carried).tolist():
        target, source = (pairs.routers[i] for i in divmod(pair, len(pairs.routers)))
        hops = [(arcs[rows[k]], parts[k]) for k in range(starts[pair], starts[pair + 1])]
        for path, share in _widest_paths(hops, source, target, plan.settings.strata):
            weight = max(1, round(share * _UNITS))
            lsps.append(Lsp("", source, target, share, path, "", 0, weight, 0))
    return replace(plan, lsps=tuple(lsps))


def _widest_paths(
    hops: list[tuple[Arc, float]], source: str, target: str, most: int
) -> Iterator[tuple[tuple[str, ...], float]]:
    """Takes one pair's ECMP flow apart into paths, each along the arcs with most left."""
    left = {arc.id: share for arc, share in hops}
    for _ in range(most):
        path, router = [], source
        while leaving := [arc for arc, _ in hops if arc.source == router != target]:
            arc = max(leaving, key=lambda arc: left[arc.id])
            path.append(arc.id)
            router = arc.target
        if (share := min((left[arc] for arc in path), default=0)) < 1e-9:
            return
        left |= {arc: left[arc] - share for arc in path}
        yield tuple(path), share
