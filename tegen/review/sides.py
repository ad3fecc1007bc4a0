"""The two plans of a review, with one name for each link that they share."""

from dataclasses import dataclass, replace
from functools import cached_property

from tegen.change.matching import Spellings, match_links, other_spellings, renamed_routers, respelt
from tegen.change.shortest_paths import base_metrics
from tegen.model.mode import MODES
from tegen.model.network import Link
from tegen.model.plan import Plan, Stratum
from tegen.model.renaming import Renames, renamed_arcs, renamed_plan
from tegen.platforms import Platforms


@dataclass(frozen=True)
class Sides:
    """The old and the new plan of a review.

    A side with nothing deployed is the other's network, routed on its base metrics. `old` names
    its routers and spells its ports as `new` does; `renames` and `respellings` have what that
    changed. `deployed_ids` maps each arc id of the old plan as it is deployed to that in `old`.
    """

    old: Plan
    new: Plan
    old_deployed: bool
    new_deployed: bool
    respellings: Spellings
    renames: Renames
    deployed_ids: dict[str, str]

    @classmethod
    def of(cls, old: Plan | None, new: Plan | None, platforms: Platforms) -> "Sides":
        either = new or old
        assert either is not None
        before, after = old or _without_te(either), new or _without_te(either)
        renames = renamed_routers(before, after)
        ids, before = renamed_arcs(before.network, renames), renamed_plan(before, renames)
        spellings = other_spellings(before.network, after.network, platforms)
        return cls(respelt(before, spellings), after, bool(old), bool(new), spellings, renames, ids)

    @property
    def both_deployed(self) -> bool:
        return self.old_deployed and self.new_deployed

    @cached_property
    def successors(self) -> dict[str, Link]:
        """Maps the id of each old link that stays to the new link."""
        return match_links(self.old.network, self.new.network)

    @cached_property
    def moved_circuits(self) -> dict[str, Link]:
        """Maps the id of each link that goes to a new one between the same routers, if any."""
        kept = {link.id for link in self.successors.values()}
        added: dict[tuple[str, str], list[Link]] = {}
        for link in (x for x in self.new.network.links if x.id not in kept):
            added.setdefault((link.a.router, link.b.router), []).append(link)
        return {
            link.id: spare.pop(0)
            for link in self.old.network.links
            if link.id not in self.successors
            and (spare := added.get((link.a.router, link.b.router)))
        }

    @cached_property
    def arc_names(self) -> dict[str, str]:
        """Maps each old arc id to the new one, or else to a name that no new arc has."""
        names = {}
        for arc in self.old.network.arcs:
            if link := self.successors.get(arc.link.id):
                names[arc.id] = link.label(arc.source, ">", arc.target)
            else:
                names[arc.id] = arc.id + " (removed)" * (arc.id in self.new.network.arc_by_id)
        return names

    def path(self, arcs: tuple[str, ...]) -> tuple[str, ...]:
        """Returns a path of the old plan in `arc_names`."""
        return arcs if self._same_ids else tuple(self.arc_names[arc] for arc in arcs)

    @cached_property
    def _same_ids(self) -> bool:
        return all(was == now for was, now in self.arc_names.items())


def _without_te(plan: Plan) -> Plan:
    """Returns a plan that routes all traffic in one topology with the base metrics."""
    by_metrics = next(mode for mode, description in MODES.items() if not description.by_paths)
    settings = replace(plan.settings, mode=by_metrics, strata=1, hash_remainders=())
    strata = (Stratum(1.0, base_metrics(plan.network)),)
    return replace(plan, settings=settings, strata=strata, lsps=())
