"""Resolves the names in `pairs`, and refuses a rule that no path can meet."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache

import networkx as nx

from tegen.inventory.schema import Document, PairEntry
from tegen.model.bad_value import shown
from tegen.model.errors import InputError, suggest
from tegen.model.link_names import named_arcs
from tegen.model.network import Arc, Network
from tegen.model.pair_rules import PairLimits, PairRule, limits_by_pair
from tegen.model.wording import listed
from tegen.reading.findings import Place

# The least delay from a router to each that it can reach within some limits.
Reach = Callable[[str, PairLimits], dict[str, float]]
_NO_LIMITS = PairLimits(math.inf, frozenset(), None)


def with_pair_rules(network: Network, document: Document, root: Place) -> Network:
    placed: list[tuple[PairRule, Place]] = []
    for entry, place in root["pairs"].each(document.pairs):
        faults = len(root.findings.problems)
        rules = list(_rules(entry, network, place))
        if len(root.findings.problems) == faults and not place.incomplete:
            placed += [(rule, place) for rule in rules]
    network = replace(network, pair_rules=tuple(sorted({rule for rule, _ in placed}, key=repr)))
    reach: Reach = cache(lambda source, limits: _least_delays(network, source, limits))
    refused: list[Place] = []
    for rule, place in placed:
        if place not in refused and (fault := _void(rule, network) or _unmet(rule, network, reach)):
            place.error(*fault)
            refused.append(place)
    return network


def _rules(entry: PairEntry, network: Network, place: Place) -> Iterator[PairRule]:
    a, b = _ends(entry.a, network, place["a"]), _ends(entry.b, network, place["b"])
    if len(a) == 1 and a == b:
        place.error(f"has {a[0]} at both ends", "name two routers")
    asks = entry.max_delay_ms is not None or bool(entry.avoid or entry.path)
    if entry.tunnels and not asks:
        place.missing("add max_delay_ms, avoid, path or `tunnels: false`", "asks for nothing")
    elif asks and not entry.tunnels:
        message = "leaves the path to the IGP, which knows no max_delay_ms, avoid or path"
        place["tunnels"].error(message, "remove one or the other")
    unknown = [link.id for link in network.links if link.delay_ms is None]
    if entry.max_delay_ms is not None and unknown and not place.root["links"].incomplete:
        message = f"needs the delay of every link, and there is none for {listed(unknown)}"
        place["max_delay_ms"].error(message, "give each link its delay_ms")
    named = place["avoid"].each(entry.avoid)
    avoid = _ids([arc for name, at in named for arc in _avoided(name, {*a, *b}, network, at)])
    path = _pinned(entry.path, a, b, network, place["path"]) if entry.path and a and b else []
    yield PairRule(a, b, entry.max_delay_ms, avoid, _ids(path), entry.tunnels)
    if not entry.one_way:
        back = sorted(arc.link.label(arc.target, ">", arc.source) for arc in path)
        yield PairRule(b, a, entry.max_delay_ms, avoid, tuple(back), entry.tunnels)


def _ids(arcs: list[Arc]) -> tuple[str, ...]:
    return tuple(sorted({arc.id for arc in arcs}))


def _ends(patterns: list[str], network: Network, place: Place) -> tuple[str, ...]:
    edges, found = [router.name for router in network.edge_routers], set()
    if not patterns:
        place.missing("name an edge router, or a pattern such as 'pe*'")
    for pattern, at in place.each(patterns):
        found |= (matched := {name for name in edges if fnmatchcase(name, pattern)})
        if not matched and pattern in network.router_by_name:
            at.error(f"{pattern} is a transit router, where no LSP ends", "name an edge router")
        elif not matched:
            at.error(f"{shown(pattern)} matches no edge router", suggest(pattern, edges))
    return tuple(sorted(found))


def _avoided(name: str, ends: set[str], network: Network, place: Place) -> list[Arc]:
    if name in ends:
        fix = "leave it out of a and b, or give it `stub: true` to keep all transit off it"
        place.error(f"{name} is an end of these pairs", fix)
    arcs = [arc for arc in network.arcs if name in (*arc.link.srlgs, arc.source, arc.target)]
    return arcs or named_link(name, "link, router or shared-risk group", network, place)


def named_link(name: str, expected: str, network: Network, place: Place) -> list[Arc]:
    try:
        return named_arcs(network, name)
    except InputError as error:
        message, fix = error.problems[0].message, error.problems[0].fix
    if "is not a link" in message:
        names = (x for link in network.links for x in (link.id, link.description, *link.srlgs))
        known = dict.fromkeys([*network.router_by_name, *filter(None, names)])
        message, fix = f"{shown(name)} is no {expected}", suggest(name, known)
    place.error(message, fix)
    return []


def _pinned(
    hops: list[str], a: tuple[str, ...], b: tuple[str, ...], network: Network, place: Place
) -> list[Arc]:
    if len(a) > 1 or len(b) > 1:
        place.error("needs one router as a and one as b", "write a rule for each pair")
        return []
    return [arc for step in walk(hops, a[0], b[0], network, place) for arc in step]


def walk(hops: list[str], a: str, b: str, network: Network, place: Place) -> list[list[Arc]]:
    """Lists the parallel arcs of each step from a to b, or none after an error.

    A hop is the next router, or the link to it; the ends may be left out.
    """
    visited, path = [a], []
    for name, at in [*place.each(hops), (b, place)]:
        if name == (here := visited[-1]):
            continue
        if name in network.router_by_name:
            named = [arc for arc in network.arcs if arc.target == name]
        elif not (named := named_link(name, "link or router", network, at)):
            return []
        if not (step := [arc for arc in named if arc.source == here]):
            near = listed(list(dict.fromkeys(arc.target for arc in network.arcs_from[here])))
            at.error(f"cannot go on from {here} to {shown(name)}", f"{here} has links to {near}")
            return []
        if step[0].target in visited:
            at.error(f"comes back to {step[0].target}", "list each hop once, from a to b")
            return []
        visited.append(step[0].target)
        path.append(step)
    return path


def _least_delays(network: Network, source: str, limits: PairLimits) -> dict[str, float]:
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.add_node(source)
    closed = set(network.stubs) - {source}
    for arc in network.arcs:
        if limits.may_use(arc.id) and not arc.link.drained and arc.source not in closed:
            graph.add_edge(arc.source, arc.target, weight=arc.link.delay_ms or 0)
    return dict(nx.single_source_dijkstra_path_length(graph, source))


def _void(rule: PairRule, network: Network) -> tuple[str, str] | None:
    """A limit must not lapse unseen because another rule takes its pair's tunnels away."""
    if rule.tunnels and (
        loose := [f"{a} to {b}" for a, b in rule.pairs if (a, b) in network.untunnelled]
    ):
        return (
            f"cannot hold for {listed(loose)}, which another rule leaves without tunnels",
            "leave those pairs out of one of the rules",
        )
    return None


def _unmet(rule: PairRule, network: Network, reach: Reach) -> tuple[str, str] | None:
    """Says why some pairs of the rule have no path, unless that is no fault of this rule."""
    cut, slow, joint = [], [], ""
    for (source, target), own in limits_by_pair([rule]).items():
        limits = network.pair_limits[source, target]
        least = reach(source, limits).get(target)
        if least is None and (rule.avoid or rule.path) and target in reach(source, _NO_LIMITS):
            cut.append(f"{source} to {target}")
        elif least is not None and least > own.longest_ms:
            slow.append((least, f"{source} to {target}"))
        else:
            continue
        if reach(source, own).get(target) != least:
            joint = ", together with other rules"
    if cut:
        usable = "" if rule.avoid and not rule.path else " that is clear of drained links and stubs"
        return f"leaves no path from {listed(cut)}{usable}{joint}", "relax or remove the rule"
    if slow:
        least, pair = max(slow)
        more = f", and {len(slow) - 1} more of its pairs are over it" if len(slow) > 1 else ""
        message = f"the quickest path from {pair} takes {least:.10g} ms{joint}{more}"
        fix = f"raise max_delay_ms to {least:.10g}"
        return f"{rule.max_delay_ms:g} ms cannot be met: {message}", fix
    return None
