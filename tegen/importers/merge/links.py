"""One link from what several sources say about it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from ipaddress import IPv4Network
from operator import eq
from typing import TypeVar

from tegen.importers.draft import Direction, DraftLink
from tegen.importers.hostnames import safe_description
from tegen.importers.merge.claims import Kind, Part, Report
from tegen.importers.ports import same_port
from tegen.importers.writer import exact_rate

T = TypeVar("T")
LinkClaims = Sequence[tuple[Part, DraftLink]]

_PORT_SPEEDS = {gbps * 10**9 for gbps in (1, 10, 25, 40, 50, 100, 200, 400, 800)}


class LinkMerge:
    """The claims about one link, all seen from the end that the operator's table calls A."""

    def __init__(self, claims: LinkClaims, names: dict[str, str], report: Report) -> None:
        self._lead = next((k for part, k in claims if part.kind is Kind.LINKS), claims[0][1])
        self._claims = [(part, link.seen_from(self._lead.a)) for part, link in claims]
        self._links = [link for _, link in self._claims]
        self._ends, self._report = (names[self._lead.a], names[self._lead.b]), report
        self._subject = link_name(self._links, *self._ends)

    def link(self) -> DraftLink:
        links = self._links
        (speed_ab, speed_ba), members = self._capacity()
        metrics = self._each_way("metric", self._claims, lambda way: way.metric)
        ports = self._each_way("interface", self._claims, lambda way: way.interface, same_port)
        subnet, addresses = self._addresses()
        lists = [way.members for link in links for way in (link.ab, link.ba) if way.members]
        bundled = min(lists, key=len, default=())
        ab, ba = (
            Direction(speed, metric, self._lead.ab.line, port or "", address, members=bundled)
            for speed, metric, port, address in zip(
                (speed_ab, speed_ba), metrics, ports, addresses, strict=True
            )
        )
        # Of an IS-IS metric and a status, either is reason enough to keep traffic off.
        states = sorted(((p, k.drained) for p, k in self._claims), key=lambda claim: not claim[1])
        delays = ((part, link.delay_ms) for part, link in self._claims)
        descriptions = dict.fromkeys(link.description for link in links if link.description)
        link = DraftLink(
            self._lead.a,
            self._lead.b,
            ab,
            ba,
            self._choose("delay", delays, _similar_delay, lambda ms: f"{ms.normalize():f} ms"),
            drained=bool(self._choose("state", states, eq, ("in service", "drained").__getitem__)),
            description=safe_description(" ".join(descriptions)),
            remark=f"a bundle of {len(bundled)}" if bundled and not speed_ab else "",
            within=subnet,
            members=members,
            srlg=tuple(dict.fromkeys(group for link in links for group in link.srlg)),
            nominal=all(link.nominal for link in links if link.ab.capacity_bps),
        )
        if all("/" in address for address in addresses):
            return _by_subnet(link)
        if any(each.subnet and each.subnet == subnet for each in links):
            return replace(link, subnet=subnet, within="", ab=_bare(ab), ba=_bare(ba))
        remark = next((each.remark for each in links if each.remark), "")
        return replace(link, remark=remark or f"in {subnet}" * bool(subnet))

    def _choose(
        self,
        what: str,
        claims: Iterable[tuple[Part, T | None]],
        same: Callable[[T, T], bool] = eq,
        show: Callable[[T], str] = str,
    ) -> T | None:
        return self._report.choose(f"{self._subject}: {what}", claims, same, show)

    def _each_way(
        self,
        what: str,
        claims: LinkClaims,
        get: Callable[[Direction], T | None],
        same: Callable[[T, T], bool] = eq,
        show: Callable[[T], str] = str,
    ) -> list[T | None]:
        """Chooses for each end, and reports once what holds for both."""
        ends = [[(p, get(k.ab)) for p, k in claims], [(p, get(k.ba)) for p, k in claims]]
        if ends[0] == ends[1]:
            return [self._choose(what, ends[0], same, show)] * 2
        return [
            self._choose(f"{what} at {router}", values, same, show)
            for router, values in zip(self._ends, ends, strict=True)
        ]

    def _capacity(self) -> tuple[list[int | None], tuple[int, ...]]:
        """Returns the capacity each way, and a bundle's members if they add up to it."""
        listed = [link.members for link in self._links if link.members]
        speed = next((each[0] for each in listed if len(set(each)) == 1), 0)
        counts = [(p, _member_count(k) or None) for p, k in self._claims]
        count = self._choose("the number of members", counts) or 0
        claims = [(part, _with_speed(link, speed)) for part, link in self._claims]
        claims.sort(key=lambda claim: claim[1].nominal)
        taken = self._each_way("capacity", claims, lambda w: w.capacity_bps, _similar, exact_rate)
        # A database may print few digits, so a figure that agrees with it is the better one.
        stated = [way.capacity_bps or 0 for _, k in reversed(claims) for way in (k.ab, k.ba)]
        taken = [bps and next(each for each in stated if _similar(bps, each)) for bps in taken]
        total = taken[0] if taken[0] == taken[1] and taken[0] else 0
        speed = speed or (total // count if count and total / count in _PORT_SPEEDS else 0)
        if total and speed and total <= 256 * speed:
            listed.append((speed,) * (total // speed))
        return taken, next((each for each in listed if sum(each) == total), ())

    def _addresses(self) -> tuple[str, list[str]]:
        """Returns the subnet, and each end's address as far as a source states it."""
        claims = [(part, link) for part, link in self._claims if _subnet_or_host(link)]
        taken = self._choose("subnet", ((p, _subnet_or_host(k)) for p, k in claims), _same_subnet)
        agreed = [(p, k) for p, k in claims if _same_subnet(taken or "", _subnet_or_host(k))]
        subnet = next((link.network for _, link in agreed if link.network), "")
        hosts = self._each_way("address", agreed, lambda way: way.address.partition("/")[0])
        if not subnet:
            return "", [host or "" for host in hosts]
        network = IPv4Network(subnet)
        if any(hosts) and network.prefixlen >= 30:
            other = next(
                host for host in map(str, network.hosts()) if host != (hosts[0] or hosts[1])
            )
            hosts = [hosts[0], other] if hosts[0] else [other, hosts[1]]
        return subnet, [f"{host}/{network.prefixlen}" if host else "" for host in hosts]


def link_name(links: Sequence[DraftLink], a: str, b: str) -> str:
    """Names a link by its routers, and by what tells it from a parallel one."""
    marks = [each.description for each in links] + [each.network for each in links]
    mark = next(filter(None, marks + [each.ab.interface for each in links]), "")
    return f"{a}~{b}" + f" ({mark})" * bool(mark)


def _subnet_or_host(link: DraftLink) -> str:
    return link.network or link.ab.address or link.ba.address


def _same_subnet(one: str, other: str) -> bool:
    if "/" in one and "/" in other:
        return one == other
    return IPv4Network(one).overlaps(IPv4Network(other)) or "/" not in one + other


def _bare(way: Direction) -> Direction:
    return replace(way, address="")


def _by_subnet(link: DraftLink) -> DraftLink:
    """Writes `subnet` in place of the two addresses where that means the same."""
    short = replace(link, subnet=link.network, ab=_bare(link.ab), ba=_bare(link.ba))
    return short if short.addressed() == link else link


def _member_count(link: DraftLink) -> int:
    ends = [len(way.members) for way in (link.ab, link.ba) if way.members]
    return min(ends, default=len(link.members))


def _with_speed(link: DraftLink, speed: int) -> DraftLink:
    """Gives a bundle whose config states no speeds that of the members in another source."""
    bps = link.ab.capacity_bps or link.ba.capacity_bps or speed * _member_count(link) or None
    ab, ba = (replace(way, capacity_bps=way.capacity_bps or bps) for way in (link.ab, link.ba))
    return replace(link, ab=ab, ba=ba)


def _similar(one: int, other: int) -> bool:
    return math.isclose(one, other, rel_tol=1e-4)


def _similar_delay(one: Decimal, other: Decimal) -> bool:
    """Measured delays wander."""
    return math.isclose(one, other, rel_tol=0.1, abs_tol=0.05)
