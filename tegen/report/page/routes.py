"""Both routings in a compact form, from which the page's script finds any pair's paths."""

from collections.abc import Mapping, Sequence
from functools import cache

from tegen.model.plan import Plan
from tegen.model.rates import format_rate
from tegen.model.wording import printable
from tegen.planning.shortcuts import UntunnelledRoutes
from tegen.report.page.subject import Subject

_MOST_ROUTES = 32  # of a pair with no tunnels


def route_data(subject: Subject) -> dict[str, object]:
    """Returns both routings for the page's script, with routers and arcs as list indices."""
    index = {router.name: place for place, router in enumerate(subject.routers)}
    leaving: list[list[int]] = [[] for _ in index]
    # A hop is spelt as its place among the arcs that leave a router: mostly one digit.
    ports = {}
    for place, (name, arc) in enumerate(subject.arcs.items()):
        ports[name] = len(leaving[index[arc.source]])
        leaving[index[arc.source]].append(place)
    demands = [["0"] * len(index) for _ in index]
    for (source, target), bps in subject.plan.traffic.demands.items():
        demands[index[source]][index[target]] = format_rate(bps)
    links = [arc.link for arc in subject.arcs.values()][::2]
    own_names = {name: name for name in subject.planned}
    return {
        "routers": list(index),
        "arcs": [
            [index[arc.source], index[arc.target], arc.link.number] for arc in subject.arcs.values()
        ],
        "delays": [link.delay_ms for link in links],
        "circuits": [printable(link.description) for link in links],
        "leaving": leaving,
        "demands": [" ".join(row) for row in demands],
        "today": _routing(subject.sides.old, subject.sides.arc_names, index, ports),
        "plan": _routing(subject.plan, own_names, index, ports),
    }


def _routing(
    plan: Plan, names: Mapping[str, str], index: Mapping[str, int], ports: Mapping[str, int]
) -> dict[str, object]:
    """Encodes a routing. A head end's LSPs are `target percent hops secondary`, joined by `;`."""

    port = {arc: str(ports[name]) for arc, name in names.items()}.__getitem__
    percent = cache(lambda share: f"{round(share * 100, 1):g}")

    def hops(arcs: Sequence[str]) -> str:
        return ",".join(map(port, arcs))

    lsps: list[list[str]] = [[] for _ in index]
    for lsp in plan.lsps:
        entry = f"{index[lsp.target]} {percent(lsp.share)} {hops(lsp.arcs)}"
        lsps[index[lsp.source]].append(f"{entry} {hops(lsp.secondary)}" if lsp.secondary else entry)
    igp = {}
    if plan.settings.by_paths and plan.network.untunnelled:
        routes = UntunnelledRoutes(plan.network, plan.lsps)
        for source, target in sorted(plan.network.untunnelled):
            found = routes.of(source, target)
            shown = [(route.share, hops(route.arcs), route.lsps) for route in found[:_MOST_ROUTES]]
            igp[f"{index[source]} {index[target]}"] = (shown, len(found) - len(shown))
    topologies = []
    for stratum in plan.strata:
        metrics = {names[arc]: metric for arc, metric in stratum.metrics.items()}
        topologies.append({"share": stratum.share, "metrics": [metrics.get(n) for n in ports]})
    return {"topologies": topologies, "lsps": [";".join(entries) for entries in lsps], "igp": igp}
