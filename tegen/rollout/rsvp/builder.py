"""Turns scripts into phases, each with its undo, its loads and its checks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from tegen.model.change_rules import RsvpSubject
from tegen.model.platform import Platform
from tegen.planning.loads import Loads
from tegen.rollout.change import Change
from tegen.rollout.phase import Phase
from tegen.rollout.rsvp.forecast import Forecast, State
from tegen.rollout.rsvp.metrics import InterimMetrics
from tegen.rollout.rsvp.scripts import RouterScripts, Script
from tegen.rollout.rsvp.steps import Step
from tegen.rollout.rsvp.tunnel_scripts import TunnelScripts
from tegen.rollout.rsvp.tunnels import Tunnels


class Title(NamedTuple):
    name: str
    purpose: str
    subject: RsvpSubject


Direction = tuple[Title, Callable[[RouterScripts], Script]]

# Time to flood a link's bandwidth, and to signal an LSP and release the one that it replaces.
_WAIT_SECONDS: dict[RsvpSubject, int] = {"links": 30, "paths": 0, "tunnels": 120}
_WEIGHT_DELAY_SECONDS = 600
_ESTIMATE = (
    "The loads are an estimate: some pairs have no tunnel, and a head end on their way may put "
    "their traffic into its own."
)
_NO_BOUND = (
    "The loads part-way have no bound: a head end may put the traffic of pairs that have no "
    "tunnel into its own tunnels. Watch the links, and finish the phase soon."
)
_DELETES = (
    "This phase deletes LSPs. Load it only on head ends whose other TG- LSPs are all up on their "
    "primary paths."
)


class PhaseBuilder:
    """Makes phases in their order, following the loads from one to the next."""

    def __init__(
        self,
        change: Change,
        platforms: Mapping[str, Platform],
        routers: Mapping[str, RouterScripts],
        forecast: Forecast,
    ) -> None:
        self._change, self._platforms, self._forecast = change, platforms, forecast
        self._routers = routers
        metrics = InterimMetrics(change)
        self._tunnels = {r: TunnelScripts(each, metrics.of(each)) for r, each in routers.items()}

    def on_every_router(self, forward: Direction, back: Direction) -> Phase:
        state = self._forecast.state
        phase, undo = (
            self._phase(
                title, {r: of(each) for r, each in self._routers.items()}, state, state.loads
            )
            for title, of in (forward, back)
        )
        return replace(phase, undo=undo)

    def tunnel_metrics(self, title: Title, back: Title, *, last: bool) -> Phase:
        state = self._forecast.state
        both = {name: each.remetric(last=last) for name, each in self._tunnels.items()}
        phase = self._phase(title, {r: each[0] for r, each in both.items()}, state, state.loads)
        undo = self._phase(back, {r: each[1] for r, each in both.items()}, state, state.loads)
        return replace(phase, undo=undo, after_underlay=last)

    def waves(self, waves: Sequence[Sequence[Step]]) -> Iterator[Phase]:
        """The undos are numbered in their own order."""
        old, new, count = self._change.old, self._change.new, len(waves)
        verbs = ("switch", "switch") if old and new else ("add", "remove")[:: 1 if new else -1]
        for done, steps in enumerate(waves):
            added, edited, deleted = _counts(steps)
            title = _wave(verbs[0], done + 1, count, added, edited, deleted)
            back = _wave(verbs[1], count - done, count, deleted, edited, added)
            yield self.on_tunnels(title, back, steps)

    def on_tunnels(self, title: Title, back: Title, steps: Sequence[Step]) -> Phase:
        start = self._forecast.state
        worst = self._forecast.advance(steps) if steps else start.loads
        own = defaultdict(list)
        for step in steps:
            own[step.move.head_end.name].append(step)
        both = {r: each.switch(own[r]) for r, each in self._tunnels.items() if r in own}
        scripts, undos = ({r: each[side] for r, each in both.items()} for side in (0, 1))
        ends = [(step.old, step.new) for step in steps if not step.move.resizing]
        phase = _noting_deletes(self._phase(title, scripts, self._forecast.state, worst), ends)
        undo = _noting_deletes(self._phase(back, undos, start, worst), (e[::-1] for e in ends))
        return replace(phase, undo=undo)

    def _phase(
        self, title: Title, scripts: Mapping[str, Script], end: State, worst: Loads | None
    ) -> Phase:
        texts, checks, warnings, wait = {}, {}, set(), _WAIT_SECONDS[title.subject]
        for name, script in scripts.items():
            if not script.text.strip():
                continue
            router = self._routers[name].router
            platform = self._platforms[router.platform]
            texts[self._change.script_name(router)] = script.text
            checks[router.platform] = platform.checks_of([title.subject])
            warnings.update(platform.warnings_of(script.events))
            if platform.changes.delays_weights and "re-weight" in script.events:
                wait = _WEIGHT_DELAY_SECONDS
        warnings.update([_ESTIMATE] * end.is_estimate + [_NO_BOUND] * (worst is None))
        return Phase(
            title.name,
            title.purpose,
            texts,
            dict(sorted(checks.items())),
            end.loads,
            worst,
            tuple(sorted(warnings)),
            lsp_counts=end.lsp_counts,
            wait_seconds=wait,
        )


def _noting_deletes(phase: Phase, ends: Iterable[tuple[Tunnels, Tunnels]]) -> Phase:
    deletes = any(new and old.keys() - new.keys() for old, new in ends)
    return replace(phase, warnings=(_DELETES, *phase.warnings)) if deletes else phase


def _counts(steps: Sequence[Step]) -> tuple[int, int, int]:
    """Returns how many LSPs are added, edited and deleted."""
    added = edited = deleted = 0
    for step in steps:
        old, new = step.old, step.new
        kept = [old[key] != tunnel for key, tunnel in new.items() if key in old]
        added += len(new) - len(kept)
        edited += sum(kept)
        deleted += len(old) - len(kept)
    return added, edited, deleted


def _wave(verb: str, number: int, count: int, added: int, edited: int, deleted: int) -> Title:
    name, purpose = f"{verb}-tunnels", f"{verb.capitalize()} the head ends' tunnels"
    if count > 1:
        name, purpose = f"{name}-{number}", f"{purpose}: wave {number} of {count}"
    counts = {"added": added, "edited": edited, "deleted": deleted}
    done = ", ".join(f"{number} {what}" for what, number in counts.items() if number)
    return Title(name, f"{purpose}. LSPs: {done}.", "tunnels")
