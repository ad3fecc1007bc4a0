"""Compares two plans, and sums up the result in a verdict."""

from dataclasses import replace

from tegen.change.builds import Builds
from tegen.review.edits import link_edits, metric_changes, router_edits, setting_edits
from tegen.review.lines import unexplained_lines
from tegen.review.lsps import lsp_changes
from tegen.review.phases import usages
from tegen.review.result import Review
from tegen.review.risks import find_risks
from tegen.review.shift import arc_loads, traffic_shift
from tegen.review.sides import Sides
from tegen.review.today import Today
from tegen.review.touched import touched_routers
from tegen.review.verdict import verdict
from tegen.rollout.driver import Attempt


def review_builds(builds: Builds, rollout: Attempt, today: Today | None = None) -> Review:
    """`today` is that of these builds, where the caller has it already."""
    platforms = builds.platforms
    today = today or Today(Sides.of(*builds.plans, platforms))
    sides, touched = today.sides, tuple(touched_routers(builds))
    loads = arc_loads(sides, today)
    rank = {row.arc: place for place, row in enumerate(loads)}
    metrics = sorted(metric_changes(sides), key=lambda m: (m.stratum is not None, rank[m.arc]))
    review = Review(
        name=sides.new.network.name,
        differs=bool(touched),
        verdict="",
        risks=(),
        routers_touched=touched,
        router_count=len(sides.old.network.router_by_name | sides.new.network.router_by_name),
        settings=setting_edits(sides),
        routers=router_edits(sides),
        links=link_edits(sides),
        metrics=tuple(metrics),
        lsps=lsp_changes(sides),
        traffic=traffic_shift(sides, today, loads),
        loads=loads,
        unexplained=unexplained_lines(builds, sides.renames) if touched else (),
    )
    phases = usages(rollout)
    risks = find_risks(review, sides, platforms, rollout, phases)
    review = replace(review, risks=risks)
    return replace(review, verdict=verdict(review, sides, platforms, phases))
