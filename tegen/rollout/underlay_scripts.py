"""Renders the difference between two underlays, one step at a time.

A step's template is `change/underlay-<step>.j2`, and for each further file of a router, where
that needs one, `change/underlay-<step>.<extension>.j2`. Its `router` holds only the links and
edge ports that the step is about. The step `router` starts from the build's own `underlay.j2`.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from tegen.model.errors import PlanRejectedError
from tegen.model.network import Network, Router
from tegen.model.plan import Plan
from tegen.platforms import Platforms
from tegen.render.view import LinkView, RouterView, router_view
from tegen.rollout.change import Change

Step = Literal["router", "routes", "add", "metrics", "descriptions", "name", "remove"]
Scripts = dict[str, str]
# Steps that not every platform has lines for.
_OPTIONAL = ("routes", "descriptions", "name")


def additions(change: Change, before: Network | None, after: Network) -> Scripts:
    """Scripts the new links and edge ports. A router that `before` lacks gets all its underlay."""
    scripts: Scripts = {}
    for router in after.routers:
        view = _view(change, after, router)
        if before and router.name in before.router_by_name:
            scripts |= _render(
                change, router, "add", _ports_not_in(view, _view(change, before, router))
            )
        else:
            scripts |= _render(change, router, "router", view)
            if router.drained:
                scripts[change.script_name(router)] += overload_lines(change, after, router)
    return scripts


def overload_lines(change: Change, network: Network, router: Router) -> str:
    """Sets the router's overload bit, or clears it, as `network` has it."""
    if not change.has_template(router.platform, "overload"):
        reason = (
            f"platform '{router.platform}' has no overload.j2, so {router.name} cannot be drained"
        )
        raise PlanRejectedError([f"{reason}: add it to your --templates folder"])
    return change.render(router, "overload", {"router": _view(change, network, router)})


def base_routes(change: Change, network: Network) -> Scripts:
    """Scripts the base table's routes to customers, which the underlay has in mt mode."""
    scripts: Scripts = {}
    for router in network.routers:
        scripts |= _render(change, router, "routes", _view(change, network, router))
    return scripts


def link_descriptions(plan: Plan | None, platforms: Platforms) -> dict[str, str]:
    """Returns the description that the plan's configs give each link's port, by its address."""
    if plan is None:
        return {}
    views = (router_view(plan.network, r, platforms[r.platform]) for r in plan.network.routers)
    return {str(link.address): link.description for view in views for link in view.links}


def edits(
    change: Change,
    before: Network,
    after: Network,
    descriptions: dict[str, str],
    host_names: dict[str, str] | None = None,
) -> Scripts:
    """Sets the given host names, the base metrics that differ, and the given descriptions."""
    scripts: Scripts = {}
    for router in after.routers:
        view = _view(change, after, router)
        if host_names and router.name in host_names:
            scripts |= _render(change, router, "name", replace(view, name=host_names[router.name]))
        steps: dict[Step, list[LinkView]] = {
            "metrics": [x for x in view.links if x.metric != before.arc_by_id[x.arc].base_metric],
            "descriptions": [
                replace(x, description=descriptions[str(x.address)])
                for x in view.links
                if str(x.address) in descriptions
            ],
        }
        for step, links in steps.items():
            edited = replace(view, links=tuple(links), edge_ports=())
            for name, text in _render(change, router, step, edited).items():
                scripts[name] = scripts.get(name, "") + text
    return scripts


def removals(change: Change, before: Network, after: Network) -> Scripts:
    """Scripts the removal of links and edge ports. A router that leaves keeps all else."""
    scripts: Scripts = {}
    for router in before.routers:
        stays = after.router_by_name.get(router.name)
        kept = _view(change, after, stays) if stays else None
        scripts |= _render(
            change, router, "remove", _ports_not_in(_view(change, before, router), kept)
        )
    return scripts


def _view(change: Change, network: Network, router: Router) -> RouterView:
    return router_view(network, network.router_by_name[router.name], change.platform(router))


def _ports_not_in(view: RouterView, other: RouterView | None) -> RouterView:
    """Cuts `view` down to the addressed ports that `other` lacks."""
    known = {link.name for link in other.links} if other else set()
    ports = other.edge_ports if other else ()
    return replace(
        view,
        links=tuple(link for link in view.links if link.name not in known),
        edge_ports=tuple(port for port in view.edge_ports if port.address and port not in ports),
    )


def _render(change: Change, router: Router, step: Step, view: RouterView) -> Scripts:
    if not (view.links or view.edge_ports or step == "router"):
        return {}
    context = change.new_context(router.name) or change.old_context(router.name) or {}
    texts = {
        change.script_name(router, extension): change.render(
            router, feature, context | {"router": view}
        )
        for extension, feature in _features(change, router, step)
    }
    return {name: text for name, text in texts.items() if text.strip()}


def _features(change: Change, router: Router, step: Step) -> Iterator[tuple[str, str]]:
    platform = change.platform(router)
    supports = (platform.support(plan.settings.mode) for plan in reversed(change.plans))
    first, *others = next(support for support in supports if support).files
    feature = "underlay" if step == "router" else f"change/underlay-{step}"
    if change.has_template(platform.name, feature):
        yield first, feature
    elif step not in _OPTIONAL:
        reason = (
            f"the underlay of {router.name} changes, and platform '{platform.name}' has no "
            f"{feature}.j2: add it to your --templates folder"
        )
        raise PlanRejectedError([reason])
    for extension in others:
        feature = f"change/underlay-{step}.{extension}"
        if change.has_template(platform.name, feature):
            yield extension, feature
