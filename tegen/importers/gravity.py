"""A synthetic matrix: each pair's demand goes with the product of its routers' capacities."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import permutations

from tegen.importers.draft import Direction, DraftDemand, DraftMatrix, DraftNetwork
from tegen.inventory.fields import parse_utilisation
from tegen.inventory.schema import Defaults
from tegen.model.bad_value import BadValueError
from tegen.model.errors import InputError, Problem
from tegen.model.network import Link, LinkEnd, Network, Router
from tegen.model.traffic import Traffic
from tegen.reading.traffic.origin import origin_mark

_LOWEST_PEAK, _HIGHEST_PEAK = 0.001, 10


@dataclass(frozen=True, slots=True)
class Gravity:
    """The peak to scale to, and a function that routes traffic on the base metrics."""

    peak: float
    loads: Callable[[Network, Traffic], Mapping[str, float]]


def parse_peak(peak: float | str) -> float:
    """Parses a peak utilisation: a fraction, or text such as `0.7` or `70%`."""
    text = str(peak).strip() if isinstance(peak, str) else f"{peak:g}"
    try:
        fraction = parse_utilisation(text)
        if not _LOWEST_PEAK <= fraction <= _HIGHEST_PEAK:
            fix = f"write {_LOWEST_PEAK:.1%} to {_HIGHEST_PEAK:.0%}"
            raise BadValueError(text, "is out of range for a peak utilisation", fix)
    except BadValueError as error:
        raise InputError(Problem(error.message, error.fix, key="--gravity")) from None
    return fraction


def gravity_matrix(draft: DraftNetwork, gravity: Gravity) -> DraftMatrix:
    network = _as_network(draft)
    mass: Counter[str] = Counter()
    for arc in network.arcs:
        mass[arc.source] += 0 if arc.link.drained else arc.capacity_bps
    keys = [router.key for router in draft.routers if not router.transit]
    if len(keys) < 2:
        message = "the network has fewer than two edge routers"
        raise InputError(Problem(message, "leave --gravity out", key="--gravity"))
    total = mass.total()
    shape = {(a, b): mass[a] * mass[b] / total for a, b in permutations(keys, 2)}
    loads = gravity.loads(network, Traffic(shape))
    scale = gravity.peak / max(loads[arc.id] / arc.capacity_bps for arc in network.arcs)
    # Rounded down, so that the peak passes a policy of the same figure.
    demands = tuple(DraftDemand(*pair, Decimal(int(rate * scale))) for pair, rate in shape.items())
    peak = f"a peak utilisation of {gravity.peak * 100:g}% on the base metrics"
    remark = origin_mark("synthetic", f"a gravity model scaled to {peak}")
    return DraftMatrix(demands, (remark[0].lower() + remark[1:],), remark)


def _as_network(draft: DraftNetwork) -> Network:
    """Converts as much of the draft as routing needs. Routers are named by their keys."""
    default_metric = Defaults.model_fields["metric"].default

    def end(key: str, way: Direction) -> LinkEnd:
        if way.capacity_bps is None:
            fix = "give them one, as in --capacity 10G"
            raise InputError(Problem("some links have no capacity", fix, key="--gravity"))
        return LinkEnd(key, "", "", way.capacity_bps, way.metric or default_metric)

    routers = tuple(Router(router.key, "", "", "", "") for router in draft.routers)
    links = tuple(
        Link(end(link.a, link.ab), end(link.b, link.ba), number=number, drained=link.drained)
        for number, link in enumerate(draft.links, 1)
    )
    return Network("", routers, links)
