"""The single failures that a network is judged under."""

from dataclasses import dataclass
from typing import Literal

from tegen.model.network import Network
from tegen.model.ordering import natural_key

Kind = Literal["link", "router", "srlg", "member"]


@dataclass(frozen=True, slots=True)
class Failure:
    """`name` is a link's id, or a router's or shared-risk group's name. `arcs` go down."""

    kind: Kind
    name: str
    arcs: frozenset[str]


def single_failures(network: Network) -> list[Failure]:
    """Each link, each router and each shared-risk group, in a fixed order."""
    links: dict[str, set[str]] = {}
    routers: dict[str, set[str]] = {router.name: set() for router in network.routers}
    groups: dict[str, set[str]] = {}
    for arc in network.arcs:
        links.setdefault(arc.link.id, set()).add(arc.id)
        routers[arc.source].add(arc.id)
        routers[arc.target].add(arc.id)
        for group in arc.link.srlgs:
            groups.setdefault(group, set()).add(arc.id)
    return [
        *(Failure("link", name, frozenset(arcs)) for name, arcs in links.items()),
        *(Failure("router", name, frozenset(arcs)) for name, arcs in routers.items()),
        *(Failure("srlg", n, frozenset(groups[n])) for n in sorted(groups, key=natural_key)),
    ]


def member_losses(network: Network) -> list[Failure]:
    """Each bundle without its fastest member. No arc goes down, so every route stays."""
    bundles = (link for link in network.links if link.after_member_loss < 1)
    return [Failure("member", link.id, frozenset()) for link in bundles]


def failure_label(kind: Kind, name: str) -> str:
    return f"member of {name}" if kind == "member" else f"{kind} {name}"
