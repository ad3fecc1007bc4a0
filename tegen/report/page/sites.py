"""Finds the routers that share a site, from their coordinates and their names."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import networkx as nx

from tegen.model.network import Router

Place = tuple[float, float]  # longitude and latitude

_NEAR = 0.1  # degrees; in a small network, less
_SAME_NAME = 8  # routers that are named after one site may be this many times farther apart
_ROLE = re.compile(
    r"(?:[cbepadmg]?r|[mn]?pe?|ce|rr|gw|bb|sw|rtr?|bng|as?br|l[se]r|agg|acc|access|core|edge|dist"
    r"|border|peer|spine|leaf|router|node|mx|ptx|asr|ncs)?\d*"
)


@dataclass(frozen=True, slots=True)
class Site:
    """`routers` are list indices. A router that stands alone is a site without a name."""

    name: str
    routers: list[int]
    place: Place | None


def find_sites(routers: Sequence[Router], graph: "nx.Graph[int]") -> list[Site]:
    """Coordinates decide where a router has them, and otherwise its name."""
    keys = _site_keys([router.name for router in routers], graph)
    places = {
        index: (router.longitude, router.latitude)
        for index, router in enumerate(routers)
        if router.longitude is not None and router.latitude is not None
    }
    if len(set(places.values())) < 2:
        places = {}
    near = min(_NEAR, _span(list(places.values())) / 40)
    groups: list[list[int]] = []
    for index in sorted(range(len(routers)), key=lambda index: index not in places):
        for group in groups:
            named = bool(keys[index]) and keys[index] == keys[group[0]]
            reach = near * (_SAME_NAME if named else 1)
            if _apart(places[index], places[group[0]]) <= reach if index in places else named:
                group.append(index)
                break
        else:
            groups.append([index])
    return [
        Site(_name([(routers[i].name, keys[i]) for i in group]), group, places.get(group[0]))
        for group in groups
    ]


def _apart(a: Place, b: Place) -> float:
    return math.sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]))


def _span(places: list[Place]) -> float:
    return max((max(axis) - min(axis) for axis in zip(*places, strict=True)), default=0.0)


def _site_keys(names: list[str], graph: "nx.Graph[int]") -> list[str]:
    """Returns the part of each name that stands for its site, or "".

    It is the part that makes the most groups of routers with links among themselves.
    """

    def merit(keys: list[str]) -> tuple[int, int]:
        groups = defaultdict(list)
        for index, key in enumerate(keys):
            groups[key].append(index)
        shared = [group for key, group in groups.items() if key and len(group) > 1]
        linked = sum(any(b in graph[a] for a in group for b in group) for group in shared)
        is_domain = max(map(len, shared), default=0) > 0.75 * len(names)
        return (0, 0) if is_domain or 2 * linked < len(shared) else (linked, sum(map(len, shared)))

    words = [re.split(r"[._-]", name.lower()) for name in names]
    domain = set(words[0]).intersection(*words)
    parts = (_parts([word for word in each if word not in domain]) for each in words)
    best = max(map(list, zip(*parts, strict=True)), key=merit)
    return best if merit(best)[0] else [""] * len(names)


def _parts(words: list[str]) -> list[str]:
    """Lists the parts of a name that may be its site's, in the same order for every name."""
    padding = [""] * 4
    each = [*(words + padding)[:4], *(padding + words)[-4:]]
    # Without roles and numbers, for sites of several words and names such as lonpe1.
    rest = "-".join(word for word in words if not _ROLE.fullmatch(word))
    joined = re.sub(r"(?<=[a-z0-9]{3})(?:[cbe]r|pe)\d+$", "", rest)
    parts = [rest, joined, *each]
    parts += [part.rstrip("0123456789") for part in parts]
    return ["" if _ROLE.fullmatch(part) else part for part in parts]


def _name(members: Iterable[tuple[str, str]]) -> str:
    """Takes each router's name and site key. Without a key, a site goes by its first router."""
    names, keys = zip(*members, strict=True)
    if len(names) == 1:
        return ""
    return " / ".join(list(dict.fromkeys(filter(None, keys)))[:3]) or f"site of {names[0]}"
