"""Links: their ends, speeds, addresses and interfaces, in an order that follows from content."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count, groupby
from typing import Literal

from netaddr import IPAddress, IPNetwork

from tegen.inventory.addresses import AddressBook, Claim
from tegen.inventory.fields import host_range
from tegen.inventory.parallel import is_ambiguous, match_links
from tegen.inventory.routers import LIVE_NETWORK_FIX, RouterDraft
from tegen.inventory.schema import Defaults, Document, LinkEntry
from tegen.inventory.size import check_count
from tegen.model.bad_value import shown
from tegen.model.errors import suggest
from tegen.model.limits import MAX_PARALLEL_LINKS
from tegen.model.network import Link, LinkEnd, Network
from tegen.model.ordering import natural_key
from tegen.model.rates import format_rate
from tegen.reading.findings import Place

_ADDRESS_KEYS = ("subnet", "a_address", "b_address")


@dataclass(slots=True)
class _End:
    router: str
    interface: str | None
    address: int | None
    capacity_bps: int
    metric: int


@dataclass(slots=True)
class LinkDraft:
    a: _End
    b: _End
    entry: LinkEntry
    claim: Claim | None
    place: Place
    prefix_length: int
    number: int = 1
    old: Link | None = None  # as deployed

    @property
    def name(self) -> str:
        return f"{self.a.router}~{self.b.router}"


def draft_links(
    document: Document, routers: Mapping[str, RouterDraft], root: Place
) -> list[LinkDraft]:
    """Returns the links that join two known routers, oriented and in order."""
    if not document.links:
        root["links"].missing("list them, such as - {a: ams, b: fra, capacity: 100G}")
    rank = {name: i for i, name in enumerate(routers)}
    drafts = []
    for entry, place in root["links"].each(document.links):
        draft = _draft(entry, document.defaults, place)
        if not document.underlay:
            _require_typed(entry, place)
        for end, key in ((draft.a, "a_interface"), (draft.b, "b_interface")):
            if end.interface and end.router in routers:
                routers[end.router].interfaces.claim(end.interface, place[key])
        if _joins_two_routers(entry, routers, place):
            draft.a, draft.b = sorted((draft.a, draft.b), key=lambda end: rank[end.router])
            drafts.append(draft)
    return sorted(
        drafts, key=lambda d: (rank[d.a.router], rank[d.b.router], _content_key(d, routers))
    )


def _content_key(link: LinkDraft, routers: Mapping[str, RouterDraft]) -> tuple[object, ...]:
    """Orders parallel links by what identifies them, and then by what may change."""
    ends = (link.a, link.b)
    ports = (routers[end.router].interfaces.identity(end.interface or "") for end in ends)
    return (
        [(end.address is None, end.address or 0) for end in ends],
        [(not port, natural_key(port[:256])) for port in ports],
        link.entry.description,
        bool(link.entry.members),
        link.entry.drained,
        [end.capacity_bps for end in ends],
        [end.metric for end in ends],
        (link.entry.delay_ms is None, link.entry.delay_ms or 0),
        _risk_groups(link.entry),
        sorted(link.entry.members),
    )


def _risk_groups(entry: LinkEntry) -> tuple[str, ...]:
    return tuple(sorted(set(entry.srlg), key=natural_key))


def _joins_two_routers(entry: LinkEntry, routers: Mapping[str, RouterDraft], place: Place) -> bool:
    unknown = {key: name for key, name in (("a", entry.a), ("b", entry.b)) if name not in routers}
    if routers and not place.root["routers"].duplicated:
        for key, name in unknown.items():
            place[key].error(f"{shown(name)} is not a router", suggest(name, routers))
    if entry.a == entry.b:
        place["b"].error(f"joins {shown(entry.a)} to itself", "name the router at the far end")
    return not unknown and entry.a != entry.b


def _draft(entry: LinkEntry, defaults: Defaults, place: Place) -> LinkDraft:
    capacity = _capacity(entry, defaults, place)
    metric = entry.metric or defaults.metric
    claim = _subnet_claim(entry, place)
    a, b = _end_addresses(entry, claim.block) if claim else (None, None)
    return LinkDraft(
        _End(entry.a, entry.a_interface, a, capacity, metric),
        _End(
            entry.b, entry.b_interface, b, entry.capacity_ba or capacity, entry.metric_ba or metric
        ),
        entry,
        claim,
        place,
        claim.block.prefixlen if claim else 31,
    )


def _capacity(entry: LinkEntry, defaults: Defaults, place: Place) -> int:
    total = sum(entry.members)
    capacity = total or entry.capacity or defaults.capacity or 0
    if place["members"].incomplete:
        return capacity
    if not capacity and not place.root["defaults"]["capacity"].refused:
        place["capacity"].missing("add it, such as 100G, or set defaults.capacity")
    if entry.capacity and entry.capacity != capacity:
        message = f"{format_rate(entry.capacity)} is not the members' sum, {format_rate(total)}"
        place["capacity"].error(message, "remove it: a bundle's capacity is that sum")
    return capacity


def _subnet_claim(entry: LinkEntry, place: Place) -> Claim | None:
    typed = {key: value for key in _ADDRESS_KEYS if (value := getattr(entry, key)) is not None}
    if not typed:
        return None
    (first_key, first), *others = typed.items()
    for key, other in others:
        if other.cidr != first.cidr:
            message = f"{other} is not in the same subnet as {first_key} {first}"
            place[key].error(message, "put both ends in one subnet, with one prefix length")
    a, b = entry.a_address, entry.b_address
    if a is not None and b is not None and a.ip == b.ip:
        place["b_address"].error(f"{b.ip} is also a_address", "give each end its own address")
    return Claim(first.cidr, place[first_key], f"link {entry.a}~{entry.b}")


def _end_addresses(entry: LinkEntry, subnet: IPNetwork) -> tuple[int, int]:
    """Returns both ends' addresses. An end without one takes the lowest that is free."""
    a, b = (None if end is None else end.value for end in (entry.a_address, entry.b_address))
    free = (host for host in host_range(subnet) if host not in (a, b))
    return a or next(free), b or next(free)


def _require_typed(entry: LinkEntry, place: Place) -> None:
    needed = ["a_interface", "b_interface"]
    if entry.subnet is None and not any(place[key].refused for key in _ADDRESS_KEYS):
        has_an_end = entry.a_address is not None or entry.b_address is not None
        needed += ["a_address", "b_address"] if has_an_end else ["subnet"]
    for key in needed:
        if getattr(entry, key) is None:
            place[key].missing(LIVE_NETWORK_FIX)


def number_links(
    drafts: list[LinkDraft], routers: Mapping[str, RouterDraft], deployed: Network
) -> list[LinkDraft]:
    """Numbers the links, matches each to its deployed link, and returns them in order."""
    old_links = defaultdict(list)
    for link in deployed.links:
        old_links[f"{link.a.router}~{link.b.router}"].append(link)
    numbered = []
    for name, group in groupby(drafts, key=lambda draft: draft.name):
        numbered += _number_parallel(list(group), old_links[name], routers)
    return numbered


def _number_parallel(
    drafts: list[LinkDraft], old: list[Link], routers: Mapping[str, RouterDraft]
) -> list[LinkDraft]:
    what, fix = f"parallel links {drafts[0].name}", "join them into bundles, with members"
    check_count(len(drafts), MAX_PARALLEL_LINKS, what, fix, drafts[0].place.parent)
    typed = [_by_identity(_link(draft), routers) for draft in drafts] if old else []
    before = [_by_identity(link, routers) for link in old]
    matched = match_links(typed, before)
    if is_ambiguous(typed, before, matched):
        drafts[0].place.warn(
            f"nothing says which of the parallel links {drafts[0].name} changed, so tegen chose: "
            "type their interfaces to settle it"
        )
    used = {link.number: link for link in old}
    free = (number for number in count(1) if number not in used)
    for i, draft in enumerate(drafts):
        draft.old = used[matched[i].number] if i in matched else None
        draft.number = draft.old.number if draft.old else next(free)
    return sorted(drafts, key=lambda draft: draft.number)


def _by_identity(link: Link, routers: Mapping[str, RouterDraft]) -> Link:
    """Returns the link with each interface's identity for its name, so that spellings compare."""
    a, b = (
        replace(end, interface=routers[end.router].interfaces.identity(end.interface))
        for end in (link.a, link.b)
    )
    return replace(link, a=a, b=b)


def resolve_links(
    drafts: list[LinkDraft], routers: Mapping[str, RouterDraft], book: AddressBook, underlay: bool
) -> tuple[Link, ...]:
    for draft in drafts:
        _name_interfaces(draft, routers)
    bare = [draft for draft in drafts if draft.claim is None and underlay]
    new = [draft for draft in bare if _has_moved(draft, routers) or not _keep_subnet(draft, book)]
    subnets = book.allocate("links", 31, [draft.name for draft in new])
    for draft, subnet in zip(new, subnets, strict=False):
        draft.a.address, draft.b.address = subnet.first, subnet.last
    return tuple(map(_link, drafts))


def _has_moved(draft: LinkDraft, routers: Mapping[str, RouterDraft]) -> bool:
    """A circuit on other ports at both ends comes up beside the old one, so it needs a subnet."""
    if draft.old is None:
        return False
    for end, was in ((draft.a, draft.old.a), (draft.b, draft.old.b)):
        router = routers[end.router]
        identity = router.interfaces.identity
        replaced = router.old is None or router.old.platform != router.platform
        if replaced or identity(end.interface or "") == identity(was.interface):
            return False
    return True


def _keep_subnet(draft: LinkDraft, book: AddressBook) -> bool:
    old = draft.old
    if old is None or not book.keep(IPNetwork(f"{old.a.address}/{old.prefix_length}")):
        return False
    draft.a.address, draft.b.address = (int(IPAddress(end.address)) for end in (old.a, old.b))
    draft.prefix_length = old.prefix_length
    return True


def _name_interfaces(draft: LinkDraft, routers: Mapping[str, RouterDraft]) -> None:
    bundle, old = bool(draft.entry.members), draft.old
    # A port's name does not suit a bundle, nor a bundle's a port.
    before = (old.a.interface, old.b.interface) if old and old.bundle == bundle else ("", "")
    for end, name in zip((draft.a, draft.b), before, strict=True):
        names = routers[end.router].interfaces
        if end.interface is None:
            kind: Literal["link", "bundle"] = "bundle" if bundle else "link"
            end.interface = name if names.can_keep(name) else names.allocate(kind)


def _link(draft: LinkDraft) -> Link:
    return Link(
        a=_link_end(draft.a),
        b=_link_end(draft.b),
        prefix_length=draft.prefix_length,
        number=draft.number,
        bundle=bool(draft.entry.members),
        drained=draft.entry.drained,
        description=draft.entry.description,
        delay_ms=draft.entry.delay_ms,
        srlgs=_risk_groups(draft.entry),
        members=tuple(sorted(draft.entry.members, reverse=True)),
    )


def _link_end(end: _End) -> LinkEnd:
    address = str(IPAddress(end.address)) if end.address else ""
    return LinkEnd(end.router, end.interface or "", address, end.capacity_bps, end.metric)
