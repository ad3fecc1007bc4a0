"""One head end's scripts for its tunnels. The templates only write out what is decided here."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from tegen.model.change_rules import RsvpEvent
from tegen.render.rsvp_view import RsvpView, TunnelView
from tegen.rollout.rsvp.metrics import Metrics
from tegen.rollout.rsvp.moves import Move
from tegen.rollout.rsvp.scripts import RouterScripts, Script
from tegen.rollout.rsvp.steps import Step
from tegen.rollout.rsvp.tunnels import Key, Tunnel, Tunnels

# A pair's tunnels, each with what the templates read of it.
_Views = dict[Key, tuple[Tunnel, TunnelView]]


class TunnelEdit(NamedTuple):
    """A tunnel that changes in place. `protect` is None where fast reroute stays as it is."""

    old: TunnelView
    new: TunnelView
    protect: bool | None
    rename: bool
    repoint: bool
    # Both hold where one secondary replaces another.
    drop_secondary: bool
    set_secondary: bool
    swap_roles: bool
    remetric: bool
    reweight: bool
    shrink: bool
    grow: bool
    unreserve: bool

    @classmethod
    def of(cls, old: TunnelView, new: TunnelView, protect: bool | None = None) -> "TunnelEdit":
        return cls(
            old,
            new,
            protect,
            rename=old.name != new.name,
            repoint=old.path != new.path,
            drop_secondary=old.secondary not in ("", new.secondary),
            set_secondary=new.secondary not in ("", old.secondary),
            swap_roles=new.path == old.secondary or new.secondary == old.path,
            remetric=old.metric != new.metric,
            reweight=old.weight != new.weight,
            shrink=new.bandwidth < old.bandwidth,
            grow=new.bandwidth > old.bandwidth,
            unreserve=new.bandwidth == 0 < old.bandwidth,
        )

    @property
    def events(self) -> set[RsvpEvent]:
        happens: dict[RsvpEvent, bool] = {
            "rename": self.rename,
            "repoint": self.repoint,
            "set-secondary": self.set_secondary,
            "drop-secondary": self.drop_secondary,
            "swap-roles": self.swap_roles,
            "re-weight": self.reweight,
            "re-metric": self.remetric,
            "re-reserve": self.shrink or self.grow,
            "unreserve": self.unreserve,
            "protect": self.protect is True,
            "unprotect": self.protect is False,
        }
        return {event for event, happened in happens.items() if happened}


class TunnelScripts:
    """`metrics` are those that the tunnels have meanwhile."""

    def __init__(self, router: RouterScripts, metrics: Metrics) -> None:
        self._router, self._tails = router, router.change.network.router_by_name
        self._metrics = metrics

    def switch(self, steps: Sequence[Step]) -> tuple[Script, Script]:
        """Returns the script and its undo, which passes through the same states."""
        if self._router.change.sketch:
            steps = steps[:1]
        ways = [[self._views(step.move, state) for state in step.states] for step in steps]
        return self._along(ways), self._along(way[::-1] for way in ways)

    def _along(self, ways: Iterable[list[_Views]]) -> Script:
        """Pairs do not affect each other, so the nth lines of all of them go together."""
        script = Script()
        for changes in zip_longest(*map(pairwise, ways)):
            script += self._change(filter(None, changes))
        return script

    def remetric(self, *, last: bool) -> tuple[Script, Script]:
        """Returns the script from the old metrics, or else to the new ones, and its undo."""
        view = self._router.new if last else self._router.old
        tunnels = (t for t in view.tunnels if t.metric != self._metrics[t.destination])
        sides = [(t, replace(t, metric=self._metrics[t.destination])) for t in tunnels]
        if sides and len({self._tunnels("tunnels", [t], False).text for t in sides[0]}) < 2:
            sides = []  # a user's template may state no metric, or always the same
        to_interim = self._edit([TunnelEdit.of(own, interim) for own, interim in sides])
        to_own = self._edit([TunnelEdit.of(interim, own) for own, interim in sides])
        return (to_own, to_interim) if last else (to_interim, to_own)

    def _change(self, changes: Iterable[tuple[_Views, _Views]]) -> Script:
        added: dict[bool, list[TunnelView]] = {False: [], True: []}
        removed, edits, script = [], [], Script()
        for old, new in changes:
            removed += [view for key, (_, view) in old.items() if key not in new]
            for key, (now, view) in new.items():
                if key not in old:
                    added[now.protected].append(view)
                    script.events.update(("add", "re-weight") if len(new) > 1 else ("add",))
                elif (was := old[key][0]) != now:
                    protect = None if was.protected == now.protected else now.protected
                    edits.append(TunnelEdit.of(old[key][1], view, protect))
        for protected, tunnels in added.items():
            script += self._tunnels("tunnels", tunnels, protected)
        script += self._edit(edits)
        script.events.update(["remove"] if removed else [])
        return script + self._tunnels("change/remove-tunnels", removed, self._lines.fast_reroute)

    @property
    def _lines(self) -> RsvpView:
        """Returns a view with the settings that both plans share, such as the priority."""
        return self._router.new if self._router.new.head_end else self._router.old

    def _tunnels(self, feature: str, tunnels: list[TunnelView], protected: bool) -> Script:
        if not tunnels:
            return Script()
        view = replace(self._lines, tunnels=tuple(tunnels), fast_reroute=protected)
        return Script(self._router.render(feature, view))

    def _edit(self, edits: list[TunnelEdit]) -> Script:
        if not edits:
            return Script()
        text = self._router.render("change/edit-tunnels", self._lines, edits=edits)
        kinds = {edit[2:]: edit for edit in edits}.values()  # the flags alone decide the events
        return Script(text, {event for edit in kinds for event in edit.events})

    def _views(self, move: Move, tunnels: Tunnels) -> _Views:
        tail, weighted = self._tails[move.target].loopback, move.head_end.has_weights
        views, metric = {}, self._metrics[tail]
        for key, t in tunnels.items():
            weight = t.weight if weighted else 1
            view = TunnelView(t.name, t.id, tail, t.path, t.bandwidth, weight, t.secondary, metric)
            views[key] = t, view
        return views
