"""What the change templates of mt mode may read.

A step's template is `<platform>/change/mt-<step>.<extension>.j2`, once for each of the platform's
files that has such a template. differences.py has the types. The steps:

    build       add what is in `added`; nothing that exists changes
    metrics     set `changed`, the links with only the metrics that differ
    classifier  install (`before.mt.topologies` is empty), remove (`mt.topologies` is) or replace
    stop        under `stops_isis_first`, ahead of prune: take what is in `removed` out of IS-IS
    prune       remove what is in `removed`; no classifier uses it any more

Only where BGP routes are steered:

    bgp         go from `before.session` to `session`, the lines in the operator's BGP
    exits       after build and ahead of prune: go from `before.bgp` to `bgp`, for wrapping
    padding     stop or resume the padding of hellos, on the ports in `unpadded` or `before`'s
    mtu         set the `mtus`, by port, that differ from `before.mtus`
    guards      see guards.py

Every step sees `router`, `mt` and `vrf` as they are to be, so it can include a feature template,
and `before` with the same three as they are now. Where nothing is deployed, `mt.topologies` and
`mt.links` are empty. `classifying` tells whether the router runs a classifier after the step.
In the classifier step, topologies and edge ports are those that the classifier knows; in the
others, those in the tables. A template is called only if its step changes something.
"""

from dataclasses import dataclass, field, replace

from tegen.model.network import Router
from tegen.model.plan import Plan, Stratum
from tegen.render.bgp_view import BgpView, BgpViews
from tegen.render.mt_view import BucketView, MtView, MtViews
from tegen.render.view import RouterView, router_view
from tegen.render.vrf_view import VrfView, VrfViews
from tegen.rollout.change import Change
from tegen.rollout.mt.sessions import SessionView
from tegen.rollout.mt.stage import Stage


@dataclass(frozen=True, slots=True)
class RouterState:
    """One router at one stage."""

    router: RouterView
    mt: MtView
    vrf: VrfView
    bgp: BgpView | None = None
    session: SessionView = field(default_factory=SessionView)
    mtus: dict[str, int] = field(default_factory=dict)
    unpadded: frozenset[str] = frozenset()


class StageViews:
    """Each router's tables and classifier at one stage."""

    def __init__(self, change: Change, stage: Stage) -> None:
        self._change, self._stage = change, stage
        strata = tuple(Stratum(0, metrics) for metrics in stage.topologies + stage.copies)
        self._settings = settings = stage.settings or change.plans[0].settings
        plan = replace(change.plans[0], network=stage.network, strata=strata, settings=settings)
        self._tables = MtViews(plan)
        self._wrappers = [(each.network, BgpViews(each)) for each in (plan, *stage.holes_of)]
        self._vrfs = VrfViews(stage.network)
        self._hashes: dict[tuple[int, str], tuple[MtView, VrfView]] = {}
        self._states: dict[str, RouterState] = {}

    def classifies(self, router: Router) -> bool:
        return router.name in self._stage.classifiers

    def tables(self, router: Router) -> RouterState:
        if router.name not in self._states:
            self._states[router.name] = self._tables_of(router)
        return self._states[router.name]

    def _tables_of(self, router: Router) -> RouterState:
        member = self._member(router)
        if member is None:
            return self._without_te(router)
        platform = self._change.platform(router)
        view = router_view(self._stage.network, member, platform)
        if not self._stage.topologies:
            # Base routes to the prefixes belong to the underlay, and outlast the topologies.
            prefixes = self._tables.of(view, platform).prefixes
            nothing = self._without_te(router)
            return replace(nothing, mt=replace(nothing.mt, prefixes=prefixes))
        mt = self._tables.of(view, platform)
        links = tuple(replace(e, base_metric=self._stage.base[e.link.arc]) for e in mt.links)
        mt = replace(mt, links=links, buckets=(), base_networks=(), customer_networks=())
        mt = replace(mt, topologies=tuple(replace(each, buckets=()) for each in mt.topologies))
        if not self._settings.steers_bgp:
            # A prefix that passes to another router is at both for a while, and still steered.
            mt = replace(mt, prefixes=tuple(replace(each, steered=True) for each in mt.prefixes))
        stage = self._stage
        ids = {link.name: stage.network.arc_by_id[link.arc].link.id for link in view.links}
        return RouterState(
            view,
            mt,
            replace(self._vrfs.of(mt), base_networks=()),
            self._wrapper(member, view),
            stage.sessions.get(router.name, SessionView()),
            {port: stage.mtus[link] for port, link in ids.items() if link in stage.mtus},
            frozenset(port for port, link in ids.items() if link in stage.unpadded),
        )

    def _wrapper(self, router: Router, view: RouterView) -> BgpView | None:
        """Returns the view of a router that is an exit, with the holes of every plan."""
        platform = self._change.platform(router)
        found = [
            views.of(view, platform)
            for network, views in self._wrappers
            if router.exit_address and router.name in network.router_by_name
        ]
        if not (found and found[0]):
            return None
        holes = {hole for each in found if each for hole in each.holes}
        return replace(found[0], holes=tuple(sorted(holes)))

    def classifier(self, router: Router) -> RouterState:
        plan = self._stage.classifiers.get(router.name)
        if plan is None:
            return self._without_te(router)
        # A router on its way out is not in the new plan, but must hash like the others.
        known = plan.network.router_by_name.get(router.name, router)
        view = router_view(self._stage.network, known, self._change.platform(router))
        return RouterState(view, *self._hash(plan, router))

    def _hash(self, plan: Plan, router: Router) -> tuple[MtView, VrfView]:
        """Returns the parts of the classifier's views that are the same on every router."""
        key = id(plan), router.platform
        if key not in self._hashes:
            platform = self._change.platform(router)
            view = router_view(plan.network, plan.network.routers[0], platform)
            mt = replace(MtViews(plan).of(view, platform), links=(), prefixes=())
            if plan.settings.steers_bgp:
                mt = replace(mt, customer_networks=())
            if self._stage.on_copies:
                mt = _shifted(mt, len(self._stage.topologies))
            self._hashes[key] = mt, VrfViews(plan.network).of(mt)
        return self._hashes[key]

    def _member(self, router: Router) -> Router | None:
        retired = router.name in self._stage.retired
        return None if retired else self._stage.network.router_by_name.get(router.name)

    def _without_te(self, router: Router) -> RouterState:
        view = router_view(self._change.network, router, self._change.platform(router))
        mt = MtView((), (), (), (), (), (), ecmp=0)
        return RouterState(replace(view, links=(), edge_ports=()), mt, VrfView((), ()))


def _shifted(mt: MtView, places: int) -> MtView:
    """Returns the classifier with each stratum sent to the topology so many places further on."""

    def moved(buckets: tuple[BucketView, ...]) -> tuple[BucketView, ...]:
        return tuple(replace(each, topology=f"s{each.number + places}") for each in buckets)

    topologies = tuple(
        replace(
            each,
            name=f"s{each.number + places}",
            topology_id=each.topology_id + places,
            buckets=moved(each.buckets),
        )
        for each in mt.topologies
    )
    return replace(mt, topologies=topologies, buckets=moved(mt.buckets))
