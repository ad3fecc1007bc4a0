"""What an operator must know, or add, before trusting a build."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from tegen.model.plan import FULL, Plan
from tegen.model.platform import Note, Platform, TunnelMetric
from tegen.model.wording import listed
from tegen.planning.costed_out import costed_out_warnings
from tegen.planning.cut_off import cut_off_warnings
from tegen.planning.modes import MODES
from tegen.platforms import Platforms
from tegen.render.configs import config_files
from tegen.render.tunnel_metrics import TunnelMetrics

# What tunnels do to a service that they have no lines for.
_HARM = {"ldp": "drop VPN traffic that runs over LDP", "multicast": "break multicast's RPF check"}
_TITLES = (
    "these are unconfirmed lines, so try them on one router first:",
    "some lines also act on your own config:",
    "mind what these platforms need or lack:",
)


def caveats(plan: Plan, platforms: Platforms) -> list[str]:
    """Lists the warnings that the build prints, and that the review and the report repeat."""
    return [*_of_the_network(plan), *hazards(plan, platforms), *platform_notes(plan, platforms)]


def _of_the_network(plan: Plan) -> list[str]:
    return [*costed_out_warnings(plan), *cut_off_warnings(plan.network)]


def caveat_digest(
    plan: Plan, platforms: Platforms, deployed: Plan | None = None
) -> list[tuple[str, list[str]]]:
    """Returns the same warnings for a terminal, each with a list of items.

    The platforms' notes are grouped by what they ask of the operator, and each is given once.
    Those that hold on the same routers in the `deployed` plan are only counted.
    """
    used, mode = _used(plan, platforms), plan.settings.mode
    texts = [*_of_the_network(plan), *hazards(plan, platforms)]
    texts += MODES[mode].caveats(used, plan)
    texts += (f"{p.name} in {mode} mode is experimental" for p in used if _is_experimental(p, plan))
    groups: dict[str, dict[str, list[str]]] = {title: {} for title in _TITLES}
    repeated = set()
    for platform in used:
        known = _deployed_notes(deployed, plan, platform, platforms) if deployed else set()
        for group, notes in zip(groups.values(), _notes(plan, platform, platforms), strict=True):
            repeated |= known.intersection(notes)
            for text in (text for text in notes if text not in known):
                group.setdefault(text, []).append(platform.name)
    digest: list[tuple[str, list[str]]] = [(text, []) for text in texts]
    for title, group in groups.items():
        if group:
            digest.append((title, [f"{', '.join(on)}: {text}" for text, on in group.items()]))
    if repeated:
        still = f"notes on the platforms that hold as in the deployed build: {len(repeated)}"
        digest.append((f"{still}; `tegen report` lists them", []))
    return digest


def _deployed_notes(old: Plan, new: Plan, platform: Platform, platforms: Platforms) -> set[str]:
    """Returns the notes that the operator was given for every router of the platform."""
    was, now = (
        {r.name for r in p.network.routers if r.platform == platform.name} for p in (old, new)
    )
    basis = [(plan.format, plan.settings.mode, plan.templates) for plan in (old, new)]
    if now - was or basis[0] != basis[1]:
        return set()
    return {text for notes in _notes(old, platform, platforms) for text in notes}


def hazards(plan: Plan, platforms: Platforms) -> Iterator[str]:
    """Yields the caveats by which tunnels may lose traffic, or not carry it as planned."""
    if not plan.lsps:
        return
    yield from _unsaid(plan)
    yield from _past_the_share(plan)
    for platform in _used(plan, platforms):
        if features := " and ".join(f"`{name}`" for name in platform.outdated_templates):
            yield (
                f"on {platform.name}, your own {features} may lack the built-in lines for link "
                "colours, bundles and BGP's exits, and may ignore te.ldp, te.multicast, "
                "te.priority and te.reservable: carry your changes over to a fresh copy"
            )
        if platform.tunnel_metric:
            yield from _of_metrics(plan, platform.name, platform.tunnel_metric)


def platform_notes(plan: Plan, platforms: Platforms) -> Iterator[str]:
    """Yields the other caveats: what to check on a router, or add to it."""
    used = _used(plan, platforms)
    yield from MODES[plan.settings.mode].caveats(used, plan)
    for platform in used:
        yield from _of_platform(plan, platform, platforms)


def _used(plan: Plan, platforms: Platforms) -> list[Platform]:
    return [platforms[name] for name in sorted({each.platform for each in plan.network.routers})]


def _unsaid(plan: Plan) -> Iterator[str]:
    unsaid = {key: harm for key, harm in _HARM.items() if getattr(plan.settings, key) is None}
    if unsaid and not plan.network.underlay:
        keys, harm = " and ".join(f"te.{key}" for key in unsaid), " and ".join(unsaid.values())
        yield (
            f"{keys} {'are' if len(unsaid) > 1 else 'is'} not set, so these tunnels can {harm}: "
            "write true for what the network runs, and false for what it does not"
        )


def _past_the_share(plan: Plan) -> Iterator[str]:
    share = plan.settings.reservable
    network = plan.network
    # Foreign tunnels count by what they reserve, and not by what they carry.
    asked = {
        a: load - network.foreign_loads[a] + network.foreign_reservations[a]
        for a, load in plan.loads.items()
    }
    over = [arc for arc in network.arcs if asked[arc.id] > arc.capacity_bps * share * FULL]
    if over and share < 1:
        over.sort(key=plan.utilisation, reverse=True)
        arcs = listed([f"{arc.id} ({plan.utilisation(arc):.1%})" for arc in over])
        yield (
            f"traffic passes te.reservable, {share:.0%}, on {arcs}: no routing was found that "
            "keeps within it, so the LSPs there reserve less than they carry"
        )


def _is_experimental(platform: Platform, plan: Plan) -> bool:
    support = platform.support(plan.settings.mode)
    return support is not None and support.evidence == "unconfirmed"


def _notes(plan: Plan, platform: Platform, platforms: Platforms) -> list[list[str]]:
    """Returns the unconfirmed lines, the side effects and the advice that hold for the plan."""
    if (support := platform.support(plan.settings.mode)) is None:
        return [[], [], []]
    groups = (
        [Note(text=each) if isinstance(each, str) else each for each in support.unconfirmed],
        () if plan.network.underlay else platform.side_effects,
        platform.advice,
    )
    true = _notes_that_hold([n for group in groups for n in group], plan, platform.name, platforms)
    texts = [[note.text for note in group if note in true] for group in groups]
    if _is_experimental(platform, plan) and not texts[0]:
        texts[0] = ["all of them"]
    return texts


def _of_platform(plan: Plan, platform: Platform, platforms: Platforms) -> Iterator[str]:
    name, mode = platform.name, plan.settings.mode
    unconfirmed, side_effects, advice = _notes(plan, platform, platforms)
    if unconfirmed:
        grade = "is experimental, and " * _is_experimental(platform, plan)
        yield f"{name} in {mode} mode {grade}uses unconfirmed lines: {'; '.join(unconfirmed)}"
    if side_effects:
        yield f"on {name}, some lines also act on your own config: {'; '.join(side_effects)}"
    yield from (f"on {name}, {text}" for text in advice)


def _notes_that_hold(
    notes: Iterable[Note], plan: Plan, platform: str, platforms: Platforms
) -> set[Note]:
    """Renders the platform's routers one by one, until every pattern has been seen."""
    wanted = {note for note in notes if note.when is None or getattr(plan.settings, note.when)}
    if not (unseen := {note for note in wanted if note.pattern}):
        return wanted
    routers = [router for router in plan.network.routers if router.platform == platform]
    # One LSP of each shape has all of a head end's kinds of line, and a mesh is slow to render.
    shapes = {(lsp.source, bool(lsp.secondary), bool(lsp.bandwidth_bps)): lsp for lsp in plan.lsps}
    files = config_files(replace(plan, lsps=tuple(shapes.values())), platforms, routers=routers)
    while unseen and (file := next(files, None)):
        unseen = {note for note in unseen if not re.search(note.pattern, file[1], re.MULTILINE)}
    return wanted - unseen


def _of_metrics(plan: Plan, platform: str, rule: TunnelMetric) -> Iterator[str]:
    """Names the head ends whose IGP metrics are too small, or too many, to fit tunnels between."""
    metrics = TunnelMetrics(plan.network)
    ties: dict[str, str] = {}
    shared: list[str] = []
    for head_end in (
        r.name
        for r in plan.network.edge_routers
        if r.platform == platform and plan.network.tails_of(r)
    ):
        distance, metric = metrics.distances(head_end), metrics.of(head_end, rule)
        tails = sorted(distance, key=lambda tail: (distance[tail], tail))
        for near, far in pairwise(tails):
            if distance[near] < distance[far] and metric[near] == metric[far]:
                ties.setdefault(head_end, f"from {head_end}, {near} ties with the farther {far}")
        shared += (f"{head_end} to {tail}" for tail in tails if rule.in_igp and distance[tail] == 1)
    if ties:
        yield (
            f"on {platform}, BGP may choose another exit at {', '.join(ties)}, because the IGP "
            f"metrics leave no room between the tunnels' ({next(iter(ties.values()))}): "
            "multiply all IGP metrics by 2 or more"
        )
    if shared:
        yield (
            f"on {platform}, no tunnel can cost less than a link of metric 1, so the link takes "
            f"part of the traffic from {listed(shared)}: raise its metric"
        )
