"""The underlay's phases. Links come and go at the highest metric, so that they attract nothing.

Base metrics move after the TE lines, when tunnels or topologies steer the planned traffic. Where
the underlay is the operator's, the same phases have tasks in place of scripts.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

from tegen.change.shortest_paths import base_metrics
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.renaming import Renames
from tegen.rollout import underlay_scripts, underlay_tasks
from tegen.rollout.change import Change, routers_of
from tegen.rollout.phase import Phase
from tegen.rollout.underlay_loads import steady_bound, steady_loads

# Three hellos at the slowest usual interval, and then flooding and SPF.
_ADJACENCY_SECONDS = 60
_CONVERGENCE_SECONDS = 30
_SAME = "the same adjacencies as before"
_UNCONFIRMED = "{}: Unconfirmed: the commands that remove a port's IS-IS and address."
_OVERWRITES = (
    "This phase sets host names, addresses and IS-IS. On routers that already run, "
    "compare each candidate first: a value that differs is replaced or added to."
)
_LOOPS = "Traffic that follows base IS-IS moves, and can loop briefly while IS-IS converges."
_DRAIN = "drain-routers", "Set the overload bit, so that the IGP too keeps transit traffic away."
_UNDRAIN = (
    "undrain-routers",
    "Clear the overload bit, so that the router can carry transit traffic.",
)
_IN_SERVICE = (
    "A link that is new to the inventory but in service already stays as it is: skip its tasks "
    "in every phase, and in the rollback."
)


@dataclass(frozen=True)
class Underlay:
    """Makes the underlay's phases."""

    change: Change
    # By address. They name the far router and port, which all else calls as the old plan does.
    old_descriptions: dict[str, str]
    new_descriptions: dict[str, str]
    renames: Renames = field(default_factory=dict)

    def before_te(self) -> list[Phase]:
        old, new = self.change.old, self.change.new
        if self._stays:
            return []
        if old and new and old.network.underlay == new.network.underlay:
            cabled = self.change.network
            opened = _drained_as_in(old.network, cabled)
            phase = self._additions(old, opened, cabled)
            undo = self._removals(old, cabled, opened)
            return [
                self._overload_and_back(old, old.network, opened),
                replace(phase, undo=undo, warnings=(_IN_SERVICE,) if phase.tasks else ()),
            ]
        if new and new.network.underlay:
            return [self._first_deployment(old, new)]
        return []

    def after_te(self) -> list[Phase]:
        old, new = self.change.old, self.change.new
        if self._stays or not (old and new and old.network.underlay == new.network.underlay):
            return []
        cabled, final = self.change.network, self._final_metrics
        # Descriptions change together with the names that they hold.
        was, now = ({}, {}) if self.renames else (self.old_descriptions, self.new_descriptions)
        edits = self._edits(new, cabled, final, _changed(was, now))
        undo_edits = self._edits(new, final, cabled, _changed(now, was))
        # The old routers, since theirs are the edge ports that go.
        routers = final.router_by_name | old.network.router_by_name
        drained = _drained_as_in(final, new.network)
        going = _drained_as_in(replace(final, routers=tuple(routers.values())), drained)
        removals = self._removals(new, going, new.network)
        undo_removals = self._additions(new, _with_bare_routers(new.network, going), going)
        phases = [
            replace(edits, undo=undo_edits),
            self._overload_and_back(new, final, drained),
            replace(removals, undo=undo_removals),
        ]
        return [*phases, self._renaming(new)] if self.renames and self._is_ours else phases

    @property
    def _stays(self) -> bool:
        old, new = self.change.old, self.change.new
        same_names = self.old_descriptions == self.new_descriptions and not self.renames
        return bool(old and new and old.network == new.network and same_names)

    @property
    def _is_ours(self) -> bool:
        return self.change.plans[-1].network.underlay

    @cached_property
    def _final_metrics(self) -> Network:
        """Returns all links at their new metrics, with those that are about to go drained."""
        wanted = {link.id: link for link in self.change.plans[-1].network.links}
        links = (wanted.get(x.id) or replace(x, drained=True) for x in self.change.network.links)
        return replace(self.change.network, links=tuple(links))

    def _first_deployment(self, old: Plan | None, new: Plan) -> Phase:
        """No traffic moves: routers that carry any have these links and metrics already."""
        scripts = underlay_scripts.additions(self.change, None, new.network)
        if old and not (old.settings.by_paths or new.settings.by_paths):
            for name, text in underlay_scripts.base_routes(self.change, new.network).items():
                scripts[name] += text
        loads = steady_loads(old, self.change.network, self.change.traffic)
        checks = self._checks(self._platforms(scripts), "every link of the plan has an adjacency")
        return Phase(
            "underlay",
            "Configure addresses and base IS-IS.",
            scripts,
            checks,
            loads,
            steady_bound(old, self.change, loads),
            (_OVERWRITES,),
            Phase("keep-underlay", "Addresses and base IS-IS stay.", {}, {}, loads, loads),
            lsp_counts=_lsp_counts(old),
            wait_seconds=_ADJACENCY_SECONDS,
        )

    def _additions(self, plan: Plan, before: Network, after: Network) -> Phase:
        added = _links_not_in(after, before)
        phase = Phase(
            "add-underlay",
            "Bring up what is new. Links start at the highest metric, so they attract nothing.",
            underlay_scripts.additions(self.change, before, after) if self._is_ours else {},
            {},
            {},
            tasks=() if self._is_ours else underlay_tasks.additions(before, after),
            wait_seconds=_ADJACENCY_SECONDS,
        )
        adjacencies = f"{added}: adjacency up" if added else _SAME
        return self._predicted(phase, plan, before, after, adjacencies)

    def _edits(
        self, plan: Plan, before: Network, after: Network, descriptions: dict[str, str]
    ) -> Phase:
        ours = self._is_ours
        scripts = underlay_scripts.edits(self.change, before, after, descriptions) if ours else {}
        phase = Phase("descriptions", "Set the links' descriptions.", scripts, {}, {})
        start, end = base_metrics(before), base_metrics(after)
        if start != end:
            what = "base metrics and descriptions" if ours else "base metrics"
            phase = replace(
                phase,
                name="base-metrics",
                purpose=f"Set the {what}, and drain any link that is about to go.",
                warnings=(_LOOPS,),
                tasks=() if ours else underlay_tasks.edits(before, after),
                wait_seconds=_CONVERGENCE_SECONDS,
            )
        return self._predicted(phase, plan, before, after, _SAME)

    def _overload_and_back(self, plan: Plan, before: Network, after: Network) -> Phase:
        undo = self._overload(plan, after, before)
        return replace(self._overload(plan, before, after), undo=undo)

    def _overload(self, plan: Plan, before: Network, after: Network) -> Phase:
        """The planned routes avoid a router before its bit is set, and until it is cleared."""
        change = self.change
        routers = [r for r in after.routers if r.drained != before.router_by_name[r.name].drained]
        lines = {r: underlay_scripts.overload_lines(change, after, r) for r in routers}
        name, purpose = _DRAIN if any(router.drained for router in routers) else _UNDRAIN
        phase = Phase(name, purpose, {}, {}, {}, None, (_LOOPS,), wait_seconds=_CONVERGENCE_SECONDS)
        if self._is_ours:
            phase = replace(phase, scripts={change.script_name(r): lines[r] for r in routers})
        else:
            phase = replace(phase, tasks=tuple(map(underlay_tasks.overload, lines, lines.values())))
        checks = {each.name: each.checks_of(["overload"]) for each in change.platforms_of(routers)}
        return replace(self._predicted(phase, plan, before, after, _SAME), checks=checks)

    def _removals(self, plan: Plan, before: Network, after: Network) -> Phase:
        ours, removed = self._is_ours, _links_not_in(before, after)
        scripts = underlay_scripts.removals(self.change, before, after) if ours else {}
        unconfirmed = [
            p.name for p in self._platforms(scripts) if not p.changes.port_removal_confirmed
        ]
        warnings = [_UNCONFIRMED.format(", ".join(unconfirmed))] if unconfirmed else []
        if gone := [r.name for r in before.routers if r.name not in after.router_by_name]:
            warnings.append(
                f"This cuts off {', '.join(gone)}: use out-of-band access there. "
                "Host name, loopback and IS-IS process stay."
            )
        phase = Phase(
            "remove-underlay",
            "Take IS-IS and addresses off the links and edge ports that go."
            if ours
            else "Take the links that go out of IS-IS.",
            scripts,
            {},
            {},
            warnings=tuple(warnings),
            tasks=() if ours else underlay_tasks.removals(before, after),
            wait_seconds=_CONVERGENCE_SECONDS,
        )
        adjacencies = f"{removed}: no adjacency" if removed else _SAME
        return self._predicted(phase, plan, before, after, adjacencies)

    def _renaming(self, plan: Plan) -> Phase:
        """It comes last, so that every script finds its router under the deployed name."""
        network, was, now = plan.network, self.old_descriptions, self.new_descriptions

        def phase(name: str, purpose: str, texts: dict[str, str], hosts: Renames) -> Phase:
            scripts = underlay_scripts.edits(self.change, network, network, texts, hosts)
            named = Phase(name, purpose, scripts, {}, {}, wait_seconds=_CONVERGENCE_SECONDS)
            return self._predicted(named, plan, network, network, _SAME)

        purpose = "Set the {} host names, and the links' descriptions. No traffic moves."
        deployed = {name: name for name in self.renames}
        return replace(
            phase("rename-routers", purpose.format("new"), _changed(was, now), self.renames),
            undo=phase("restore-names", purpose.format("old"), _changed(now, was), deployed),
        )

    def _predicted(
        self, phase: Phase, plan: Plan, before: Network, after: Network, adjacencies: str
    ) -> Phase:
        """Adds the loads and checks of a phase that changes the underlay beneath `plan`."""
        if not (phase.scripts or phase.tasks):
            return phase
        network, start, end = self.change.network, base_metrics(before), base_metrics(after)
        loads = steady_loads(plan, network, self.change.traffic, end)
        edited = {arc.source for arc in network.arcs if start.get(arc.id) != end.get(arc.id)}
        platforms = self._platforms(phase.scripts) or self.change.platforms_of(
            network.router_by_name[name] for name in edited
        )
        return replace(
            phase,
            checks=self._checks(platforms, adjacencies),
            loads=loads,
            worst_loads=steady_bound(plan, self.change, loads),
            lsp_counts=_lsp_counts(plan),
        )

    def _platforms(self, scripts: dict[str, str]) -> list[Platform]:
        return self.change.platforms_of(routers_of(self.change.network, scripts))

    @staticmethod
    def _checks(
        platforms: list[Platform], adjacencies: str
    ) -> dict[str, tuple[tuple[str, str], ...]]:
        return {
            platform.name: tuple(
                (run, shows.replace("{adjacencies}", adjacencies))
                for run, shows in platform.checks_of(["underlay"])
            )
            for platform in platforms
        }


def _drained_as_in(network: Network, other: Network) -> Network:
    known = other.router_by_name
    routers = (replace(r, drained=known.get(r.name, r).drained) for r in network.routers)
    return replace(network, routers=tuple(routers))


def _with_bare_routers(network: Network, larger: Network) -> Network:
    """Adds the other routers of `larger` as a removal leaves them: in IS-IS, without ports."""
    bare = {router.name: replace(router, edge_interfaces=()) for router in larger.routers}
    return replace(network, routers=tuple((bare | network.router_by_name).values()))


def _changed(old: dict[str, str], new: dict[str, str]) -> dict[str, str]:
    return {key: text for key, text in new.items() if old.get(key, text) != text}


def _links_not_in(network: Network, other: Network) -> str:
    known = {link.id for link in other.links}
    return ", ".join(link.id for link in network.links if link.id not in known)


def _lsp_counts(plan: Plan | None) -> dict[str, int]:
    return dict(Counter(lsp.source for lsp in plan.lsps)) if plan else {}
