"""Merges the sources of one network, and reports where they disagree."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from tegen.importers.draft import Direction, DraftLink, DraftNetwork, DraftRouter, named
from tegen.importers.merge.claims import Kind, Part, Report
from tegen.importers.merge.links import LinkMerge, link_name
from tegen.importers.merge.matching import (
    Matches,
    differ,
    match_by,
    match_links,
    match_routers,
    port_keys,
    subnet_keys,
)
from tegen.importers.merge.routers import merged_router, router_name, with_process
from tegen.importers.ports import on_interfaces, with_bundles
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_PARALLEL_ROWS
from tegen.model.wording import listed

# Notes on what one source lacks, which another may have.
_ANSWERED = ("no NET", "IS-IS shows no roles")
_Link = list[tuple[Part, DraftLink]]


def merge(parts: Sequence[Part], report: Report) -> DraftNetwork:
    """`parts` come in their order of trust."""
    return _Merge(parts, report).network()


class _Merge:
    def __init__(self, parts: Sequence[Part], report: Report) -> None:
        self._parts, self._report = parts, report
        self._routers: dict[str, list[tuple[Part, DraftRouter]]] = {}
        self._links: list[_Link] = []
        self._between: dict[frozenset[str], list[_Link]] = defaultdict(list)
        self._ports: dict[str, list[Direction]] = defaultdict(list)  # as the configs have them
        self._loose: list[tuple[Part, DraftLink]] = []
        # A devices table's loopbacks may be all that ties a links table's names to the routers.
        late = [part for part in parts[1:] if part.kind is Kind.LINKS]
        keys = {part: self._add_routers(part) for part in sorted(parts, key=late.__contains__)}
        self._names = {key: router_name(claims, report) for key, claims in self._routers.items()}
        for part in parts:
            self._add_links(part, keys[part] | {"": ""})

    def _add_routers(self, part: Part) -> dict[str, str]:
        """Returns the merged key of each of the part's routers."""
        known, routers = list(self._routers), part.network.routers
        groups = [[router for _, router in claims] for claims in self._routers.values()]
        matches, keys = match_routers(groups, routers), {}
        for index, router in enumerate(routers):
            new = f"{len(self._routers)} {router.key}" if known else router.key
            keys[router.key] = key = known[matches[index]] if index in matches else new
            self._routers.setdefault(key, []).append((part, router))
        return keys

    def _add_links(self, part: Part, keys: dict[str, str]) -> None:
        links, loose = (
            [replace(link, a=keys[link.a], b=keys[link.b]) for link in each]
            for each in (part.network.links, part.network.loose_ends)
        )
        self._loose += [(part, end) for end in loose]
        if part.kind is Kind.CONFIGS:
            for link in links + loose:
                self._ports[link.a].append(link.ab)
                self._ports[link.b].append(link.ba)
        elif self._ports:
            links = with_bundles([on_interfaces(link, self._ports) for link in links])
        between = defaultdict(list)
        for link in links:
            between[frozenset((link.a, link.b))].append(link)
        added = {id(k) for pair, new in between.items() for k in self._match(part, pair, new)}
        for link in links:
            if id(link) in added:
                self._links.append([(part, link)])
                self._between[frozenset((link.a, link.b))].append(self._links[-1])

    def _match(self, part: Part, pair: frozenset[str], new: list[DraftLink]) -> list[DraftLink]:
        """Adds each link to the one that it is. Returns those that no source had before."""
        known = self._between[pair]
        if len(new) > MAX_PARALLEL_ROWS:
            message = f"has more links between two routers than the limit of {MAX_PARALLEL_ROWS}"
            raise InputError(Problem(message, "import the backbone alone", part.name))
        old = [[link for _, link in claims] for claims in known]
        matches = match_links(old, new)
        if len(old) == len(new) == 1 and known[0][0][0].kind < part.kind:
            matches = {0: 0}
        for index, place in matches.items():
            known[place].append((part, new[index]))
        free = [place for place in range(len(old)) if place not in matches.values()]
        left = [link for index, link in enumerate(new) if index not in matches]
        unsure = [link for link in left if not all(differ(old[place], link) for place in free)]
        if unsure:
            theirs = listed([self._name([link]) for link in unsure])
            ours = listed([self._name(old[place]) for place in free])
            source = known[free[0]][0][0].name
            self._report.disagreements.append(
                f"nothing says which of {theirs} in {part.name} is which of {ours} in {source}; "
                f"took those of {source} alone: add subnets or bundles to the table, or the configs"
            )
        return [link for link in left if link not in unsure]

    def _attach_loose_ends(self) -> list[DraftLink]:
        """Adds each port of a config to the link that it is an end of. Returns the others."""
        left = []
        at = defaultdict(list)
        for claims in self._links:
            if not self._sources(claims, Kind.CONFIGS):
                at[claims[0][1].a].append(claims)
                at[claims[0][1].b].append(claims)
        for router in dict.fromkeys(end.a for _, end in self._loose):
            ends = [claim for claim in self._loose if claim[1].a == router]
            old = [[link for _, link in claims] for claims in at[router]]
            matches: Matches = {}
            for keys in (subnet_keys, port_keys):
                match_by(matches, old, [end for _, end in ends], keys)
            for index, place in matches.items():
                (part, end), claims = ends[index], at[router][place]
                claims.append((part, replace(end, b=claims[0][1].seen_from(router).b)))
                claims.sort(key=lambda claim: claim[0].kind)
            left += [end for index, (_, end) in enumerate(ends) if index not in matches]
        return left

    def network(self) -> DraftNetwork:
        report, loose = self._report, self._attach_loose_ends()
        lacking = [(claims, self._lacked_by(claims, loose)) for claims in self._links]
        running = [claims for claims, source in lacking if not source]
        links = [LinkMerge(claims, self._names, self._report).link() for claims in running]
        linked = {key for link in links for key in (link.a, link.b)}
        # A link to a router that is left out is no news.
        report.disagreements += [
            f"{self._name([link for _, link in claims])} is in {claims[0][0].name} "
            f"but not in {source.name}; left out"
            for claims, source in lacking
            if source and {claims[0][1].a, claims[0][1].b} <= linked
        ]
        kept = {key: claims for key, claims in self._routers.items() if key in linked}
        routers = [merged_router(k, self._names[k], each, self._report) for k, each in kept.items()]
        routers = with_process(routers, self._parts[0], report)
        self._report_lacking(running, linked, loose)
        if not links:
            why = "; ".join(report.disagreements + report.notes) or "no two ports share a subnet"
            fix = "give sources of one network, with its ports' addresses and both ends of a link"
            raise InputError(Problem(f"the sources have no links: {why}", fix))
        first = self._parts[0].network
        all_configs = all(self._sources(claims, Kind.CONFIGS) for claims in kept.values())
        services = (each for part in self._parts for each in part.network.services)
        notes = (
            f"{part.name}: {note}" if self._parts[1:] else note
            for part in self._parts
            for note in part.network.notes
            if not note.startswith(_ANSWERED)
        )
        return replace(
            first,
            routers=tuple(routers),
            links=tuple(links),
            notes=(*notes, *self._report.notes),
            loose_ends=(),
            services=tuple((key, runs) for key, runs in services if runs or all_configs),
        )

    def _lacked_by(self, claims: _Link, loose: Sequence[DraftLink]) -> Part | None:
        """Returns a more trusted source that would show the link if it were running."""
        (source, link), links = claims[0], [link for _, link in claims]
        against = [part for part in self._parts if part.kind is Kind.DATABASE]
        if not against:
            # A port that no table names may be any link that the table says little about.
            vague = not any(each.network or each.ab.interface for each in links)
            ends = {link.a, link.b} - {end.a for end in loose if vague}
            against = [
                p for end in sorted(ends) for p in self._sources(self._routers[end], Kind.CONFIGS)
            ]
        return against[0] if against and against[0].kind < source.kind else None

    def _report_lacking(self, links: list[_Link], linked: set[str], loose: list[DraftLink]) -> None:
        report, routers = self._report, self._routers
        for kind in (Kind.CONFIGS, Kind.LINKS, Kind.DEVICES):
            if not (source := " or ".join(p.name for p in self._parts if p.kind is kind)):
                continue
            absent = {key for key in linked if not self._sources(routers[key], kind)}
            report.disagreements += named(
                {
                    f"routers that are not in {source}, and are kept": [
                        self._names[key] for key in routers if key in absent
                    ],
                    f"links that are not in {source}, and are kept": [
                        self._name([link for _, link in claims])
                        for claims in links
                        if kind is not Kind.DEVICES
                        and not self._sources(claims, kind)
                        and absent.isdisjoint((claims[0][1].a, claims[0][1].b))
                    ],
                }
            )
        left_out = defaultdict(list)
        for key in routers.keys() - linked:
            left_out[routers[key][0][0].name].append(self._names[key])
        for source, names in sorted(left_out.items()):
            what = f"routers of {source} left out, as no link of the backbone reaches them"
            report.disagreements.append(f"{what}: {listed(sorted(names), most=20)}")
        ports = [f"{self._names[e.a]} {e.ab.interface} {e.ab.address}".strip() for e in loose]
        report.notes += named({"IS-IS ports left out, as no source has their far end": ports})

    def _name(self, links: Sequence[DraftLink]) -> str:
        return link_name(links, self._names[links[0].a], self._names[links[0].b])

    @staticmethod
    def _sources(claims: Iterable[tuple[Part, object]], kind: Kind) -> list[Part]:
        return [part for part, _ in claims if part.kind is kind]
