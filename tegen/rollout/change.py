"""The two ends of a rollout, and what every phase needs to know about them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from tegen.model.network import Network, Router
from tegen.model.ordering import natural_key
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.traffic import Traffic
from tegen.planning.loads import Loads, igp_loads
from tegen.platforms import Platforms
from tegen.reading.configs.files import owner_of
from tegen.render.build import Build
from tegen.render.configs import Contexts
from tegen.render.renderer import Renderer

Context = dict[str, object]


@dataclass(frozen=True)
class Change:
    """A change from `old` to `new`, under `traffic`. None stands for a network without TE.

    A router or link with the same name in both plans has the same platform, addresses and
    interfaces in both, spelt alike. `plan_rollout` sees to that before a phase is made, and adds
    the foreign load to each phase afterwards.
    """

    old: Plan | None
    new: Plan | None
    traffic: Traffic
    platforms: Platforms
    renderer: Renderer
    # Set where the change is a part of a larger one, which decides what is cabled meanwhile.
    cabled: Network | None = None
    # Builds of `old` and `new` with these platforms, whose views need not be made again.
    builds: tuple[Build, ...] = ()
    # No script will be written, so it is enough to know which routers have one.
    sketch: bool = False

    @cached_property
    def plans(self) -> tuple[Plan, ...]:
        return tuple(plan for plan in (self.old, self.new) if plan)

    @cached_property
    def network(self) -> Network:
        """Returns the underlay while TE lines change: the routers and links of both plans.

        Base metrics are still the old ones, and a new link is drained. A router is drained only if
        it is so in each plan that has it.
        """
        return self.cabled or _union(self.plans[0].network, self.plans[-1].network)

    @cached_property
    def as_planned(self) -> Network:
        """Returns `network` with each link that stays at its new capacity."""
        latest = {link.id: link for link in self.plans[-1].network.links}
        return replace(self.network, links=tuple(latest.get(x.id, x) for x in self.network.links))

    @cached_property
    def routers(self) -> tuple[Router, ...]:
        """Returns the routers of either plan."""
        names = {router.name for plan in self.plans for router in plan.network.routers}
        return tuple(router for router in self.network.routers if router.name in names)

    @cached_property
    def base_loads(self) -> Loads:
        """Returns the bit/s on every arc of `network` while no TE steers the traffic."""
        return igp_loads(self.network, self.traffic)

    def build_of(self, plan: Plan) -> Build:
        return next((b for b in self.builds if b.plan == plan), None) or Build(plan, self.platforms)

    def platform(self, router: Router) -> Platform:
        return self.platforms[router.platform]

    def platforms_of(self, routers: Iterable[Router]) -> list[Platform]:
        return [self.platforms[name] for name in sorted({router.platform for router in routers})]

    def old_context(self, name: str) -> Context | None:
        """Returns the router's template variables, or None if the old plan lacks the router."""
        return self._context(self.old, self._old_contexts, name)

    def new_context(self, name: str) -> Context | None:
        return self._context(self.new, self._new_contexts, name)

    def script_name(self, router: Router, extension: str | None = None) -> str:
        """Names a script like the router's config, by default like the first of its files."""
        if extension is None:
            plan = next(p for p in self.plans[::-1] if router.name in p.network.router_by_name)
            support = self.platform(router).support(plan.settings.mode)
            assert support is not None
            extension = next(iter(support.files))
        return f"{router.name}.{extension}"

    def render(self, router: Router, feature: str, context: Mapping[str, object]) -> str:
        """Renders one of the router's templates, such as `paths` or `change/remove-paths`."""
        return self.renderer.render(router.platform, feature, context)

    def has_template(self, platform: str, feature: str) -> bool:
        return self.renderer.has_template(platform, feature)

    @cached_property
    def _old_contexts(self) -> Contexts | None:
        return self.build_of(self.old).contexts if self.old else None

    @cached_property
    def _new_contexts(self) -> Contexts | None:
        return self.build_of(self.new).contexts if self.new else None

    def _context(self, plan: Plan | None, contexts: Contexts | None, name: str) -> Context | None:
        router = plan.network.router_by_name.get(name) if plan else None
        return contexts.of(router, self.platform(router)) if contexts and router else None


def routers_of(network: Network, scripts: Iterable[str]) -> list[Router]:
    """Returns the routers that these files are for, in the network's order."""
    names = {owner_of(script, network.router_by_name) for script in scripts}
    return [router for router in network.routers if router.name in names]


def _union(old: Network, new: Network) -> Network:
    routers = old.router_by_name | new.router_by_name
    routers |= {
        r.name: replace(routers[r.name], drained=False) for r in old.routers if not r.drained
    }
    links = {link.id: replace(link, drained=True) for link in new.links}
    links |= {link.id: link for link in old.links}
    return replace(
        new,
        routers=tuple(routers[name] for name in sorted(routers, key=natural_key)),
        links=tuple(links[name] for name in sorted(links, key=natural_key)),
    )
