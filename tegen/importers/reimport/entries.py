"""An inventory's routers and links as typed, and which of two inventories' are the same."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from ipaddress import IPv4Interface, IPv4Network
from typing import Any

from tegen.importers.draft import Direction, DraftLink, DraftRouter
from tegen.importers.merge.matching import Matches, match_links, match_routers
from tegen.importers.ports import same_port
from tegen.importers.reimport.patch import comments
from tegen.model.bad_value import BadValueError
from tegen.model.errors import InputError, Problem
from tegen.model.rates import parse_rate
from tegen.reading.findings import Findings, KeyPath
from tegen.reading.yaml_tree import text_tree

Entry = dict[str, Any]

# Keys that say one thing together.
_SPEED = ("capacity", "capacity_ba", "members")
_ADDRESSES = ("subnet", "a_address", "b_address")
_TOGETHER = (_SPEED, _ADDRESSES, ("metric", "metric_ba"))


@dataclass(frozen=True, slots=True)
class Typed:
    """An inventory's data, with every value as text."""

    settings: Entry
    routers: dict[str, Entry]
    links: dict[int, Entry]
    remarks: dict[KeyPath, str]

    @classmethod
    def parse(cls, text: str, file: str) -> "Typed":
        findings = Findings(file)
        tree: Any = text_tree(text, findings)
        if findings.problems:
            raise findings.error()
        try:
            routers = {name: dict(entry) for name, entry in tree.pop("routers").items()}
            links = {index: dict(entry) for index, entry in enumerate(tree.pop("links"))}
            for link in links.values():
                link["a"].strip(), link["b"].strip()
        except (AttributeError, KeyError, TypeError, ValueError):
            message = "was edited, and its routers and links cannot be read"
            fix = "correct what `tegen validate` finds, or pass --force to replace it"
            raise InputError(Problem(message, fix, file)) from None
        lines = text.split("\n")
        entries = (item for item in findings.lines.items() if len(item[0]) == 2)
        remarks = {path: "".join(comments(lines[n - 1])) for path, n in entries if n <= len(lines)}
        return cls(tree, routers, links, remarks)

    @property
    def data(self) -> Entry:
        return self.settings | {"routers": self.routers, "links": self.links}

    @property
    def has_gaps(self) -> bool:
        sections = (each for each in self.settings.values() if isinstance(each, dict))
        entries = (*sections, *self.routers.values(), *self.links.values())
        return any("" in entry.values() for entry in entries)

    def renamed(self, names: dict[str, str]) -> "Typed":
        links = {
            index: link | {end: names.get(link[end], link[end]) for end in "ab"}
            for index, link in self.links.items()
        }
        routers = {names.get(name, name): entry for name, entry in self.routers.items()}
        remarks: dict[KeyPath, str] = {
            (section, names.get(str(key), key) if section == "routers" else key): remark
            for (section, key), remark in self.remarks.items()
        }
        return Typed(self.settings, routers, links, remarks)


def same_routers(old: Typed, new: Typed) -> dict[str, str]:
    """Maps the names in `new` to those in `old`."""
    olds, news = (
        [DraftRouter(n, n, loopback=str(e.get("loopback", ""))) for n, e in each.routers.items()]
        for each in (old, new)
    )
    matches = match_routers([[router] for router in olds], news)
    return {news[n].key: olds[o].key for n, o in matches.items()}


def same_links(old: dict[int, Entry], new: dict[int, Entry], *, in_order: bool) -> Matches:
    """Maps the indexes in `new` to those in `old`. With `in_order`, position settles the rest."""
    between: dict[frozenset[str], tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, links in enumerate((old, new)):
        for index, link in links.items():
            between[frozenset((link["a"], link["b"]))][side].append(index)
    matches: Matches = {}
    for olds, news in between.values():
        is_sole = len(olds) == len(news) == 1
        for index in list(news):
            if (twin := next((o for o in olds if old[o] == new[index]), None)) is not None:
                matches[index] = twin
                olds.remove(twin)
                news.remove(index)
        found = match_links([[_draft(old[o])] for o in olds], [_draft(new[n]) for n in news])
        if len(olds) == len(news) and (is_sole or in_order):
            free = (place for place in range(len(olds)) if place not in found.values())
            found |= {n: next(free) for n in range(len(news)) if n not in found}
        matches |= {news[n]: olds[o] for n, o in found.items()}
    return matches


def units(*entries: Entry) -> list[tuple[str, ...]]:
    """Returns the entries' keys, with those that belong together as one."""
    keys = (key for entry in entries for key in entry)
    return list(dict.fromkeys(next((u for u in _TOGETHER if key in u), (key,)) for key in keys))


def mean_the_same(one: Entry, other: Entry) -> bool:
    """Compares two values of one unit, however they are spelt."""
    if one == other or not (one and other):
        return one == other
    key = next(iter(one))
    if key.endswith("_interface"):
        return same_port(str(one[key]), str(other[key]))
    with suppress(BadValueError, TypeError, ValueError):
        return _meaning(one) == _meaning(other)
    return False


def adds_members(old: Entry, new: Entry) -> bool:
    """Whether `new` is the capacity of `old` as a bundle's members."""
    with suppress(BadValueError, KeyError, TypeError):
        return len(old) == 1 and parse_rate(old["capacity"]) == sum(map(parse_rate, new["members"]))
    return False


def _meaning(value: Entry) -> object:
    if not value.keys().isdisjoint(_ADDRESSES):
        link = _draft(value | {"a": "", "b": ""}).addressed()
        return (link.ab.address, link.ba.address) if link.network else value
    texts = {key: [each] if isinstance(each, str) else each for key, each in value.items()}
    if not value.keys().isdisjoint(_SPEED):
        return {key: sorted(map(parse_rate, each)) for key, each in texts.items()}
    return {
        key: sorted(each) if key == "srlg" else list(map(float, each))
        for key, each in texts.items()
    }


def seen_from(link: Entry, router: str) -> Entry:
    """Returns the same link with `router` as its end a."""
    if link["a"] == router:
        return link
    if (draft := _draft(link)).subnet:
        ends = {
            "a_address": draft.addressed().ab.address,
            "b_address": draft.addressed().ba.address,
        }
        link = {key: value for key, value in link.items() if key != "subnet"} | ends
    pairs = [(f"a{key}", f"b{key}") for key in ("", "_interface", "_address")]
    pairs += [
        (key, f"{key}_ba") for key in ("capacity", "metric") if {key, f"{key}_ba"} <= set(link)
    ]
    other = dict(pairs) | {two: one for one, two in pairs}
    return {other.get(key, key): value for key, value in link.items()}


def _draft(link: Entry) -> DraftLink:
    """Takes what tells a link from a parallel one. A value that is not valid says nothing."""

    def valid(key: str, parse: Any) -> Any:
        with suppress(BadValueError, ValueError):
            return parse(str(link[key])) if key in link else None
        return None

    def way(end: str, back: str) -> Direction:
        rate = valid(f"capacity{back}", parse_rate) or valid("capacity", parse_rate)
        metric = valid(f"metric{back}", int) or valid("metric", int)
        address = str(valid(f"{end}_address", IPv4Interface) or "")
        return Direction(rate, metric, None, valid(f"{end}_interface", str) or "", address)

    subnet = valid("subnet", IPv4Network)
    draft = DraftLink(link["a"], link["b"], way("a", ""), way("b", "_ba"))
    stated = subnet and subnet.prefixlen < 32 and not draft.network
    return replace(
        draft, subnet=str(subnet) if stated else "", description=valid("description", str) or ""
    )
