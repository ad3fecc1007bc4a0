"""Routers: their names, platforms, loopbacks and NETs."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, count

from netaddr import IPAddress, IPNetwork

from tegen.inventory.addresses import AddressBook, Claim
from tegen.inventory.interfaces import InterfaceNames
from tegen.inventory.schema import Document, RouterEntry
from tegen.model.bad_value import shown
from tegen.model.errors import Problem, suggest
from tegen.model.network import Network, Router
from tegen.model.ordering import natural_key
from tegen.model.platform import NO_EOS, Platform
from tegen.model.wording import listed
from tegen.reading.findings import Place

ROUTER_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,62}")
LIVE_NETWORK_FIX = "add it: with underlay: false, tegen guesses nothing about a live network"
# Added to a derived system id, it gives one that no loopback does.
_SPARE_IDS = 0xA000_0000_0000


@dataclass(frozen=True, slots=True)
class RouterDraft:
    name: str
    entry: RouterEntry
    place: Place
    platform: str
    interfaces: InterfaceNames
    loopback_interface: str
    old: Router | None  # as deployed

    @property
    def edge(self) -> bool:
        return self.entry.role == "edge"


def draft_routers(
    document: Document,
    platforms: Mapping[str, Platform],
    override: str | None,
    deployed: Network,
    root: Place,
) -> dict[str, RouterDraft]:
    """Checks the routers' names and platforms, and returns them in natural order."""
    _check_names(document.routers, root["routers"])
    _check_platform_names(document, platforms, override, root)
    drafts = {}
    # Cut short, because a refused name may hold more digits than Python converts.
    for name in sorted(document.routers, key=lambda name: natural_key(name[:64])):
        entry, place = document.routers[name], root["routers"][name]
        platform = override or entry.platform or document.defaults.platform
        old = deployed.router_by_name.get(name)
        ports = _ports(old, deployed) if old and old.platform == platform else []
        names = InterfaceNames(name, platforms.get(platform), ports)
        loopback = names.claim_loopback(
            entry.loopback_interface, place["loopback_interface"], document.underlay
        )
        drafts[name] = RouterDraft(name, entry, place, platform, names, loopback, old)
    if (edges := sum(draft.edge for draft in drafts.values())) < 2:
        message = f"needs at least two edge routers, and has {edges}"
        root["routers"].missing("list the routers by name, such as ams: {}", message)
    _check_processes(document, drafts.values(), platforms, root)
    return drafts


def _ports(router: Router, network: Network) -> list[str]:
    links = [arc.near.interface for arc in network.arcs_from[router.name]]
    return links + [port.name for port in router.edge_interfaces]


def _check_names(names: Iterable[str], place: Place) -> None:
    first_spelling: dict[str, str] = {}
    for name in names:
        other = first_spelling.setdefault(name.casefold(), name)
        if not ROUTER_NAME.fullmatch(name):
            fix = "use up to 63 letters, digits and . _ -, starting with a letter or digit"
            place[name].error(f"{shown(name)} cannot be a host name and a file name", fix)
        elif other != name:
            message = f"'{name}' differs only in case from '{other}' on line {place[other].line}"
            place[name].error(message, "rename one: on some systems they would share a file")


def _check_platform_names(
    document: Document, platforms: Mapping[str, Platform], override: str | None, root: Place
) -> None:
    if override is not None and override not in platforms:
        fix = _platform_fix(override, platforms)
        problem = Problem(f"{shown(override)} is not a platform", fix, key="--platform")
        root.findings.problems.append(problem)
    typed = [(entry.platform, root["routers"][name]) for name, entry in document.routers.items()]
    for platform, place in [(document.defaults.platform, root["defaults"]), *typed]:
        if platform is not None and platform not in platforms:
            message = f"{shown(platform)} is not a platform"
            place["platform"].error(message, _platform_fix(platform, platforms))


def _platform_fix(name: str, platforms: Mapping[str, Platform]) -> str:
    return NO_EOS if re.search(r"(?i)\b[cv]?eos|arista|_eos", name) else suggest(name, platforms)


def _check_processes(
    document: Document,
    drafts: Iterable[RouterDraft],
    platforms: Mapping[str, Platform],
    root: Place,
) -> None:
    assumed = []
    for draft in drafts:
        platform = platforms.get(draft.platform)
        if platform is None or not platform.isis_process:
            continue
        process = draft.entry.isis_process or document.isis.process
        if process is None:
            assumed.append(f"{platform.isis_process} on {draft.name}")
        elif not re.fullmatch(platform.isis_process_pattern, process):
            own = draft.entry.isis_process
            place = draft.place["isis_process"] if own else root["isis"]["process"]
            message = f"{shown(process)} is not an IS-IS process on {platform.title}"
            place.error(
                message, f"give such routers an isis_process like '{platform.isis_process}'"
            )
    if assumed and not document.underlay:
        root.findings.warnings.append(
            f"the IS-IS process is taken to be {listed(assumed)}: "
            "confirm it with isis.process, or with each router's isis_process"
        )


def loopback_claims(routers: Iterable[RouterDraft]) -> list[Claim]:
    return [
        Claim(
            IPNetwork(router.entry.loopback), router.place["loopback"], f"{router.name}'s loopback"
        )
        for router in routers
        if router.entry.loopback is not None
    ]


def resolve_loopbacks(
    routers: Mapping[str, RouterDraft], book: AddressBook, underlay: bool
) -> dict[str, IPAddress]:
    """Returns each router's loopback, and reports the routers that can have none."""
    typed = {n: r.entry.loopback for n, r in routers.items() if r.entry.loopback is not None}
    bare = [n for n, r in routers.items() if n not in typed and not r.place["loopback"].refused]
    if underlay:
        before = {name: IPNetwork(old.loopback) for name in bare if (old := routers[name].old)}
        blocks = {name: block for name, block in before.items() if book.keep(block)}
        new = [name for name in bare if name not in blocks]
        blocks.update(zip(new, book.allocate("loopbacks", 32, new), strict=False))
        return typed | {name: block.ip for name, block in blocks.items()}
    for name in bare:
        routers[name].place["loopback"].missing(LIVE_NETWORK_FIX)
    return typed


def resolve_nets(
    routers: Mapping[str, RouterDraft],
    loopbacks: Mapping[str, IPAddress],
    area: str,
    deployed: Network,
) -> dict[str, str]:
    typed = {name: router.entry.net for name, router in routers.items() if router.entry.net}
    ids = {name: _derived_id(loopback) for name, loopback in loopbacks.items() if name not in typed}
    if deployed.routers:
        ids = _stable_ids(ids, set(map(_system_id, typed.values())), loopbacks, deployed)
    nets = {name: f"{area}.{system_id}.00" for name, system_id in ids.items()}
    # Two derived ids are equal only if the loopbacks are, which has its own error.
    owners = {system_id: name for name, system_id in ids.items()}
    for name, net in typed.items():
        owner = owners.setdefault(_system_id(net), name)
        if owner != name:
            origin = "typed" if owner in typed else f"derived from loopback {loopbacks[owner]}"
            message = f"system id {_system_id(net)} is also {owner}'s ({origin})"
            routers[name].place["net"].error(message, "give each router its own system id")
    return nets | typed


def _stable_ids(
    derived: dict[str, str], typed: set[str], loopbacks: Mapping[str, IPAddress], deployed: Network
) -> dict[str, str]:
    """Returns system ids in which each deployed router keeps its own, whatever its loopback."""
    old = {router.name: _system_id(router.net) for router in deployed.routers}
    ids = {name: old[name] for name in derived if name in old and old[name] not in typed}
    # A router that is gone, and whose loopback lives on, has been renamed or replaced.
    in_use = set(map(str, loopbacks.values()))
    replaced = {
        r.name for r in deployed.routers if r.name not in loopbacks and r.loopback in in_use
    }
    taken = typed | {system_id for name, system_id in old.items() if name not in replaced}
    for name in sorted(derived.keys() - ids.keys()):
        spares = (
            _grouped(f"{n:x}") for n in count(int(derived[name].replace(".", ""), 16) + _SPARE_IDS)
        )
        ids[name] = next(i for i in chain([derived[name]], spares) if i not in taken)
        taken.add(ids[name])
    return ids


def _derived_id(loopback: IPAddress) -> str:
    """Derives a system id from a loopback: 192.0.2.1 gives 1920.0000.2001."""
    return _grouped("".join(f"{octet:03}" for octet in loopback.words))


def _grouped(digits: str) -> str:
    return f"{digits[:4]}.{digits[4:8]}.{digits[8:]}"


def _system_id(net: str) -> str:
    return ".".join(net.split(".")[-4:-1])
