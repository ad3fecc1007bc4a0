"""Every config file of a plan."""

from collections.abc import Callable, Iterator, Sequence

from tegen.model.mode import Mode
from tegen.model.network import Router
from tegen.model.plan import Plan
from tegen.model.platform import Platform
from tegen.model.progress import SILENT, Progress
from tegen.model.signature import signature
from tegen.platforms import Platforms
from tegen.render.bgp_view import BgpViews
from tegen.render.mt_view import MtViews
from tegen.render.renderer import Renderer
from tegen.render.rsvp_view import RsvpViews
from tegen.render.view import RouterView, router_view
from tegen.render.vrf_view import VrfViews

_ModeContext = Callable[[RouterView, Platform], dict[str, object]]


class Contexts:
    """What a router's templates see: `router`, and by mode `mt`, `vrf` and `bgp`, or `rsvp`.

    With `keep`, a router's views are made once, and stay in memory.
    """

    def __init__(self, plan: Plan, *, keep: bool = False) -> None:
        self._plan, self._keep = plan, keep
        self._kept: dict[str, dict[str, object]] = {}
        self._of_mode = MODE_CONTEXTS[plan.settings.mode](plan)

    def of(self, router: Router, platform: Platform) -> dict[str, object]:
        if not (context := self._kept.get(router.name)):
            view = router_view(self._plan.network, router, platform)
            context = {"router": view, **self._of_mode(view, platform)}
        if self._keep:
            self._kept[router.name] = context
        return context


def _rsvp_context(plan: Plan) -> _ModeContext:
    views = RsvpViews(plan)
    return lambda router, platform: {"rsvp": views.of(router, platform)}


def _mt_context(plan: Plan) -> _ModeContext:
    views, vrf_views, bgp_views = MtViews(plan), VrfViews(plan.network), BgpViews(plan)

    def context(router: RouterView, platform: Platform) -> dict[str, object]:
        mt = views.of(router, platform)
        return {"mt": mt, "vrf": vrf_views.of(mt), "bgp": bgp_views.of(router, platform)}

    return context


MODE_CONTEXTS: dict[Mode, Callable[[Plan], _ModeContext]] = {
    "mt": _mt_context,
    "rsvp": _rsvp_context,
}


def config_files(
    plan: Plan,
    platforms: Platforms,
    progress: Progress = SILENT,
    routers: Sequence[Router] | None = None,
    contexts: Contexts | None = None,
) -> Iterator[tuple[str, str]]:
    """File name and text, one router at a time so that a large mesh need not fit in memory."""
    renderer = Renderer(platforms)
    contexts = contexts or Contexts(plan)
    routers = plan.network.routers if routers is None else routers
    for done, router in enumerate(routers):
        progress("writing configs", done / len(routers))
        platform = platforms[router.platform]
        support = platform.support(plan.settings.mode)
        assert support is not None
        context = contexts.of(router, platform)
        for extension, features in support.files.items():
            name = f"{router.name}.{extension}"
            comment = (platform.comment_by_extension or {}).get(extension, platform.comment)
            parts = [
                renderer.render(platform.name, feature, context)
                for feature in _wanted(features, plan.network.underlay, router)
            ]
            yield name, "".join([f"{comment} {signature(name)}\n", *parts])


def _wanted(features: Sequence[str], underlay: bool, router: Router) -> Iterator[str]:
    """The overload bit is part of the underlay, whoever wrote that template."""
    for feature in features:
        if feature != "underlay":
            yield feature
        elif underlay:
            yield from (feature, "overload") if router.drained else (feature,)
