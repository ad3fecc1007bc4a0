"""The commands that take every router from one stage to the next."""

from dataclasses import fields

from tegen.model.errors import PlanRejectedError
from tegen.model.network import Router
from tegen.rollout.change import Change, Context
from tegen.rollout.mt.differences import difference, metric_changes
from tegen.rollout.mt.kernel_routes import route_changes
from tegen.rollout.mt.views import RouterState, StageViews

# Where IS-IS must stop before its devices go, `start` has the files that `stop` undoes.
_HALVES_OF_BUILD = ("devices", "start")


def scripts(change: Change, step: str, before: StageViews, after: StageViews) -> dict[str, str]:
    texts: dict[str, str] = {}
    side = StageViews.classifier if step == "classifier" else StageViews.tables
    for router in change.routers:
        was, now = side(before, router), side(after, router)
        if was != now:
            context = _context(step, was, now) | {"classifying": after.classifies(router)}
            texts |= rendered(change, router, step, context)
    return texts


def rendered(change: Change, router: Router, step: str, context: Context) -> dict[str, str]:
    """Returns the router's files for a step, but for empty ones."""
    texts = (
        (change.script_name(router, extension), change.render(router, feature, context))
        for extension, feature in _templates(change, router, step)
    )
    return {name: text for name, text in texts if text}


def _context(step: str, was: RouterState, now: RouterState) -> Context:
    context: Context = {"before": was} | {f.name: getattr(now, f.name) for f in fields(now)}
    if step == "metrics":
        return context | {"changed": metric_changes(was, now)}
    context["routes"] = route_changes(was, now, holes=step == "exits")
    return context | {"added": difference(now, was), "removed": difference(was, now)}


def _templates(change: Change, router: Router, step: str) -> list[tuple[str, str]]:
    support = change.platform(router).mt
    assert support is not None
    if step in _HALVES_OF_BUILD:
        stopping = {extension for extension, _ in _templates(change, router, "stop")}
        building = _templates(change, router, "build")
        return [each for each in building if (each[0] in stopping) == (step == "start")]
    features = [(extension, f"change/mt-{step}.{extension}") for extension in support.files]
    found = [each for each in features if change.has_template(router.platform, each[1])]
    if not found:
        raise PlanRejectedError(
            [
                f"platform {router.platform} cannot script this change: add the template "
                f"{router.platform}/{features[0][1]}.j2 to your --templates folder"
            ]
        )
    return found
