"""One router from what several sources say about it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from tegen.importers.draft import DraftRouter, named
from tegen.importers.hostnames import shortened, without_engine
from tegen.importers.merge.claims import Kind, Part, Report
from tegen.importers.ports import built_in_platforms, same_port

T = TypeVar("T")
RouterClaims = Sequence[tuple[Part, DraftRouter]]

_NUMBER_AS_NAME = re.compile(r"[0-9a-f]{4}(\.[0-9a-f]{4}){2}|\d+(\.\d+){3}")
_NO_NAME = ("default", "master")


def router_name(claims: RouterClaims, report: Report) -> str:
    """Takes the most trusted name, without its domain or engine if a source has it so."""
    names = [(part, router.name_hint) for part, router in claims]
    names = [each for each in names if not _NUMBER_AS_NAME.fullmatch(each[1].lower())] or names

    def forms(name: str) -> list[str]:
        return [name, without_engine(name), *shortened(without_engine(name))]

    def same(one: str, other: str) -> bool:
        one, other = (without_engine(name).casefold() for name in (one, other))
        return one in forms(other) or other in forms(one)

    taken = report.choose("the name of one router", names, same) or ""
    given = {name.casefold() for _, name in names}
    return min((form for form in forms(taken) if form.casefold() in given), key=len)


def merged_router(key: str, name: str, claims: RouterClaims, report: Report) -> DraftRouter:
    def choose(what: str, get: Callable[[DraftRouter], T | None]) -> T | None:
        return report.choose(f"{name}: {what}", ((part, get(each)) for part, each in claims))

    def flag(what: str, stated: list[tuple[Part, bool]], *words: str) -> bool:
        """Takes a yes from any source."""
        stated.sort(key=lambda claim: not claim[1])
        return bool(report.choose(f"{name}: {what}", stated, show=words.__getitem__))

    routers = [router for _, router in claims]
    loopback = choose("loopback", lambda each: each.loopback) or ""
    platform = choose("platform", lambda each: each.platform) or ""
    holders = [port for each in routers for port, address in each.loopbacks if address == loopback]
    usual = built_in_platforms()[platform].interfaces.loopback if platform else ""
    position = choose(
        "position", lambda r: None if r.latitude is None else (r.latitude, r.longitude)
    )
    roles = [
        (part, each.transit)
        for part, each in claims
        if part.kind is Kind.DEVICES or each.transit or each.edge_interfaces
    ]
    overloads = [(part, each.drained) for part, each in claims if part.kind < Kind.LINKS]
    is_settled = loopback and (holders or not routers[0].gaps)
    return replace(
        routers[0],
        key=key,
        name_hint=name,
        label=next((each.label for each in routers if each.label and each.name_hint == name), ""),
        latitude=position[0] if position else None,
        longitude=position[1] if position else None,
        loopback=loopback,
        net=choose("NET", lambda each: each.net) or "",
        remark="" if is_settled else next((each.remark for each in routers if each.remark), ""),
        transit=flag("the role", roles, "edge", "transit"),
        drained=flag("the overload bit", overloads, "clear", "set"),
        platform=platform,
        isis_process=choose("the IS-IS process", lambda each: each.isis_process) or "",
        loopback_interface=next(("" if same_port(port, usual) else port for port in holders), ""),
        gaps=tuple(
            key
            for each in routers
            for key in each.gaps
            if not (holders and key == "loopback_interface")
        ),
        edge_interfaces=tuple(port for each in routers for port in each.edge_interfaces),
    )


def with_process(routers: list[DraftRouter], source: Part, report: Report) -> list[DraftRouter]:
    """Gives the database's IS-IS process to the routers that lack one and name theirs alike."""
    process, platforms = source.network.isis_process, built_in_platforms()

    def takes(router: DraftRouter) -> bool:
        if router.isis_process or "isis_process" in router.gaps or not router.platform:
            return False
        usual, pattern = (p := platforms[router.platform]).isis_process, p.isis_process_pattern
        is_alike = usual and usual.isdigit() == process.isdigit() and process not in _NO_NAME
        return bool(is_alike and re.fullmatch(pattern, process))

    what = f"the IS-IS process {process!r} of {source.name} is taken to be that of"
    report.notes += named({what: [each.name_hint for each in routers if takes(each)]}, " ")
    return [replace(each, isis_process=process) if takes(each) else each for each in routers]
