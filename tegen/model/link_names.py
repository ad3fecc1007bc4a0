"""Links and routers, by the names that an operator types."""

import re

from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem, suggest
from tegen.model.network import Arc, Network
from tegen.model.wording import listed


def named_router(network: Network, name: str, key: str) -> str:
    """Takes a router's name in any case, or its loopback."""
    folded = {text.casefold(): router for text, router in network.router_names.items()}
    if router := network.router_names.get(name) or folded.get(name.casefold()):
        return router
    fix = suggest(name, network.router_by_name)
    raise InputError(Problem(f"{shown(name)} is not a router of the plan", fix, key=key))


def named_arcs(network: Network, name: str) -> list[Arc]:
    """Takes an arc's id for one direction, and a link's id, circuit id or port for both."""
    wanted = name.strip().casefold().removesuffix("#1")
    for names in (_ids, _labels, _words):
        found = [arc for arc in network.arcs if wanted in map(str.casefold, names(arc))]
        if len(links := {arc.link.id: None for arc in found}) == 1:
            return found
        if found:
            fix = f"write ROUTER:PORT, or one of {listed(list(links))}"
            raise InputError(Problem(f"{shown(name)} fits {len(links)} links", fix, key="--link"))
    known = dict.fromkeys(x for link in network.links for x in (link.id, link.description) if x)
    fix = f"write A~B, 'A>B', a circuit id or ROUTER:PORT; {suggest(name, known)}"
    raise InputError(Problem(f"{shown(name)} is not a link of the plan", fix, key="--link"))


def _ids(arc: Arc) -> list[str]:
    return [arc.id, arc.link.id, arc.link.label(arc.link.b.router, "~", arc.link.a.router)]


def _labels(arc: Arc) -> list[str]:
    ends = (arc.near, arc.far)
    ports = [f"{end.router}{joint}{end.interface}" for end in ends for joint in ": "]
    return list(filter(None, [arc.link.description, *ports, *(end.interface for end in ends)]))


def _words(arc: Arc) -> list[str]:
    """A circuit id is often one word of a longer description."""
    return re.findall(r"[^\s,;:=()\[\]{}|]+", arc.link.description)
