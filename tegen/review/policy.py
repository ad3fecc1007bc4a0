"""A change against the new plan's policy, and what the review says of waivers and lifted limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tegen.model.plan import FULL, Plan
from tegen.model.policy import LIMITS
from tegen.model.progress import SILENT, Progress
from tegen.model.wording import listed, on_traffic, percent_at_most
from tegen.planning.gates import Gate, judge
from tegen.review.result import Risk
from tegen.review.sides import Sides


def policy_gates(
    old: Plan | None, new: Plan | None, touched: Sequence[str], progress: Progress = SILENT
) -> list[Gate]:
    """Judges each limit of the new plan's policy. A first deployment may touch every router."""
    if new is None:
        return []
    gates = judge(new, (lambda: list(touched)) if old else None, True, progress)
    return [gate for gate in gates if gate.name.startswith("policy.")]


def policy_risks(sides: Sides, touched: Sequence[str]) -> Iterator[Risk]:
    """Leaves out the failure analysis, which only `diff --gate` takes the time for."""
    if not sides.new_deployed:
        return
    old, policy = sides.old if sides.old_deployed else None, sides.new.policy
    quick = replace(sides.new, policy=replace(policy, max_failure_utilisation=None))
    gates = policy_gates(old, quick, touched)
    yield from (Risk("high", "policy", reason) for gate in gates for reason in gate.reasons)
    yield from _member_risks(sides)
    waived = {gate.name.removeprefix("policy."): gate.waived for gate in gates}
    carried = old.policy.waivers if old else {}
    for key, reason in policy.waivers.items():
        since = "; the deployed plan has this waiver too" * (carried.get(key) == reason)
        for text in waived.get(key) or [f"the gate on {key} is waived: {reason}"]:
            yield Risk("high", "waiver", text + since)
    for key in LIMITS if old else ():
        was, now = getattr(sides.old.policy, key), getattr(policy, key)
        if was is not None and (now is None or now > was):
            how = "is lifted" if now is None else f"rises to {_shown(now, LIMITS[key])}"
            yield Risk("medium", "policy", f"policy.{key} of {_shown(was, LIMITS[key])} {how}")


def _member_risks(sides: Sides) -> Iterator[Risk]:
    """The loss of a bundle's member moves no route, so it needs no failure analysis."""
    plan, limit = sides.new, sides.new.policy.max_failure_utilisation
    peaks = {
        arc.id: plan.utilisation(arc) / arc.link.after_member_loss
        for arc in plan.network.arcs
        if arc.link.after_member_loss < 1
    }
    if sides.old_deployed and limit is None:  # only what this change makes worse is its risk
        before = {sides.arc_names[a.id]: sides.old.utilisation(a) for a in sides.old.network.arcs}
        arcs = plan.network.arc_by_id
        peaks = {a: peaks[a] for a in peaks if plan.utilisation(arcs[a]) > before.get(a, 0) * FULL}
    over = sorted((a for a in peaks if peaks[a] > (limit or 1) * FULL), key=lambda a: -peaks[a])
    if over:
        text = listed([f"{arc} to {percent_at_most(peaks[arc])}" for arc in over])
        past = f", past policy.max_failure_utilisation of {_shown(limit, True)}" if limit else ""
        message = f"the loss of one member takes {text}{past}{on_traffic(plan.traffic_origin)}"
        yield Risk("high" if limit else "medium", "member-loss", message)


def _shown(limit: float, is_fraction: bool) -> str:
    return f"{limit * 100:g}%" if is_fraction else f"{limit:g}"
