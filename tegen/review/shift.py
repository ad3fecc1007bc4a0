"""The new traffic on the old routing and on the new."""

from math import fsum

from tegen.model.network import Arc
from tegen.planning.loads import Loads, plan_loads
from tegen.review.moved import definition, kept_fractions
from tegen.review.result import ArcLoad, Demand, TrafficShift
from tegen.review.sides import Sides
from tegen.review.today import Today


def arc_loads(sides: Sides, today: Today) -> tuple[ArcLoad, ...]:
    """Returns the load of every arc of either network, the busiest first."""
    before = _figures(today.arcs, today.loads_while_up)
    after = _figures(sides.new.network.arc_by_id, plan_loads(sides.new, sides.new.traffic))
    rows = []
    for arc in after | before:
        (old_bps, old), (new_bps, new) = (side.get(arc, (None, None)) for side in (before, after))
        rows.append(ArcLoad(arc, old_bps, new_bps, old, new))
    return tuple(sorted(rows, key=lambda row: -max(row.before or 0, row.after or 0)))


def _figures(arcs: dict[str, Arc], loads: Loads) -> dict[str, tuple[float, float]]:
    return {
        name: (round(loads[name], 3), round(loads[name] / arc.capacity_bps, 12))
        for name, arc in arcs.items()
    }


def traffic_shift(sides: Sides, today: Today, loads: tuple[ArcLoad, ...]) -> TrafficShift:
    old, new = sides.old.traffic.demands, sides.new.traffic.demands
    kept = kept_fractions(sides)
    total, routed = fsum(new.values()), fsum(new[pair] for pair in kept)
    # Shares that add up to one but for rounding must not read as moved traffic.
    moved = round(fsum(new[pair] * (1 - k) for pair, k in kept.items() if k < 1 - 1e-9), 3)
    unrouted = [Demand(*pair, rate) for pair, rate in new.items() if rate and pair not in kept]
    foreign = fsum(sides.new.network.foreign_loads.values())
    peak_before = max((row.before or 0.0 for row in loads), default=0.0)
    return TrafficShift(
        total_bps=total,
        moved_bps=moved,
        moved_fraction=moved / total if total else 0.0,
        definition=definition(sides),
        demands_changed=sum(old.get(pair, 0) != new.get(pair, 0) for pair in old | new),
        unrouted=tuple(sorted(unrouted, key=lambda demand: -demand.rate_bps)),
        peak_before=peak_before,
        peak_after=max((row.after or 0.0 for row in loads), default=0.0),
        mean_hops_before=max(0, fsum(row.before_bps or 0 for row in loads) - foreign) / routed
        if routed
        else 0.0,
        mean_hops_after=max(0, fsum(row.after_bps or 0 for row in loads) - foreign) / total
        if total
        else 0.0,
        matrix=sides.new.worst_matrix,
        peak_now=today.degradation.peak if today.degradation else peak_before,
        degradation=today.degradation,
        origin=sides.new.traffic_origin,
    )
