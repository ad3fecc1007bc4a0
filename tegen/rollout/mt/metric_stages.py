"""The steps between two stages that differ in their metrics."""

from dataclasses import replace

from tegen.change.shortest_paths import Metrics
from tegen.model.plan import FULL, peak_utilisation
from tegen.planning.loads import Loads, with_foreign
from tegen.planning.metric_steps import metric_steps
from tegen.rollout.change import Change
from tegen.rollout.mt.forwarding import Forwarding, stage_loads, strata_of
from tegen.rollout.mt.headroom import rescaled
from tegen.rollout.mt.routing import can_loop
from tegen.rollout.mt.stage import Stage, Step, load_limit, narrowest_support
from tegen.rollout.mt.steering import settled_traffic

# Where some overload remains, copies must cut the peak to this part of it.
_WORTH_COPIES = 0.9


def metric_stages(change: Change, name: str, start: Stage, end: Stage) -> list[Step]:
    """Returns steps to `end`, in each of which the routers may go in any order."""
    if not start.classifiers or start.topologies == end.topologies:
        return [Step(name, end)]

    def peak(steps: list[Step]) -> float:
        bounds = [step.worst_loads for step in steps if step.worst_loads]
        return max((peak_utilisation(change.as_planned, each) for each in bounds), default=0)

    ends = (peak_utilisation(change.as_planned, stage_loads(change, s)) for s in (start, end))
    limit, best = FULL * max(load_limit(change), *ends), _in_place(change, name, start, end)
    scaled = tuple(map(rescaled, start.topologies, end.topologies))
    for middle in (end, replace(start, topologies=scaled)):
        if peak(best) > limit and (steps := _behind_copies(change, name, start, middle)):
            steps += _in_place(change, name, middle, end) if middle != end else []
            if peak(steps) <= max(limit, peak(best) * _WORTH_COPIES):
                best = steps
    return best


def _behind_copies(change: Change, name: str, start: Stage, end: Stage) -> list[Step]:
    """Returns steps that change the metrics while copies carry the traffic, or none if unsafe."""
    support, used = narrowest_support(change), len(strata_of(start))
    routers = start.network.router_by_name
    pairs = list(zip(start.topologies[:used], end.topologies, strict=False))
    if (
        support.rewrites_dscp
        or any(each.members for each in start.sessions.values())
        or len(start.topologies) + used > support.max_strata
        or all(was == now for was, now in pairs)
    ):
        return []
    if not support.carries_topology and any(
        can_loop(start.network, [was], now, routers, routers) for was, now in pairs
    ):
        return []
    copied, changed = (replace(s, copies=start.topologies[:used]) for s in (start, end))
    waiting = replace(changed, on_copies=True, levelled=start.levelled)
    return [
        Step("copy-topologies", copied),
        Step("use-copies", replace(copied, on_copies=True)),
        Step(name, waiting),
        Step("leave-copies", changed, Forwarding(change, waiting, changed, change.traffic).loads()),
        Step("remove-copies", end),
    ]


def _in_place(change: Change, name: str, start: Stage, end: Stage) -> list[Step]:
    settled, rest = settled_traffic(change, start)

    def unsettled(before: Stage, after: Stage) -> Loads:
        if not rest.demands:
            return dict.fromkeys(change.network.arc_by_id, 0.0)
        return Forwarding(change, before, after, rest).loads()

    first, last = unsettled(start, start), unsettled(end, end)
    background = with_foreign(
        change.network, {arc: max(load, last[arc]) for arc, load in first.items()}
    )
    found = metric_steps(
        change.as_planned,
        settled,
        strata_of(start),
        strata_of(end),
        committing=[r.name for r in change.routers if change.platform(r).changes.commits],
        background=background,
        limit=load_limit(change),
        widest=narrowest_support(change).ecmp,
    )
    steps, before = [], start
    for each in found:
        stage = end if each is found[-1] else _with_metrics(start, each.metrics)
        others = unsettled(before, stage)
        worst = {a: load - background[a] + others[a] for a, load in each.worst_loads.items()}
        steps.append(Step(name, stage, worst, each.warnings))
        before = stage
    return steps or [Step(name, end)]


def _with_metrics(stage: Stage, metrics: tuple[Metrics, ...]) -> Stage:
    topologies = metrics + stage.topologies[len(metrics) :]
    return replace(stage, topologies=topologies, levelled=False)
