"""A mesh of weighted paths as named, numbered LSPs with reservations."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, groupby

from tegen.engine import Floats, Mesh, Secondaries, mesh_load
from tegen.model.plan import Lsp, by_pair
from tegen.model.platform import RsvpSupport
from tegen.model.settings import Settings
from tegen.planning.arrays import MBPS, Indexed
from tegen.planning.rsvp.naming import Names, TunnelIds
from tegen.planning.rsvp.reservations import Reservations, bookable, keep_reservations

ArcIds = tuple[str, ...]


def plan_tunnels(
    indexed: Indexed,
    mesh: Mesh,
    settings: Settings,
    support_of: Mapping[str, RsvpSupport],
    deployed: Sequence[Lsp],
    secondaries: Secondaries,
    repointing: Container[str] = (),
) -> tuple[tuple[Lsp, ...], Floats]:
    """Returns the LSPs, and the load that their weights give.

    `repointing` has the head ends that can give a tunnel another path without loss.
    """
    load = mesh_load(indexed.instance, mesh)
    foreign, percent = indexed.network.foreign_reservations, settings.reservable_percent
    limits = {
        arc.id: bookable(arc, support_of[arc.source].bandwidth_unit_bps, percent, foreign[arc.id])
        for arc in indexed.arcs
    }
    in_tunnels = load - indexed.instance.background_load()
    reservations = Reservations(limits.values(), (in_tunnels * MBPS).tolist())
    router = indexed.names
    arc_id = [arc.id for arc in indexed.arcs]
    hop = [arc.far.address for arc in indexed.arcs]
    names = Names(list(indexed.index), deployed)
    pairs = [(router[source], router[target]) for source, target in mesh]
    names_and_ids = _NamesAndIds(names, pairs, settings, deployed)
    lsps = []
    for pair, (ends, paths) in zip(pairs, mesh.items(), strict=True):
        source, target = pair
        total = sum([weight for _, weight in paths])
        rate = indexed.carried.demands.get(pair, 0.0)
        bandwidths = reservations.for_pair(rate, paths, support_of[source])
        routes = [tuple([arc_id[arc] for arc in path]) for path, _ in paths]
        for slot, name, tunnel_id in names_and_ids.of(pair, routes):
            path, weight = paths[slot]
            secondary = secondaries[ends][slot] if secondaries else ()
            lsps.append(
                Lsp(
                    name=name,
                    source=source,
                    target=target,
                    share=weight / total,
                    arcs=routes[slot],
                    path_name=names.path(target, [hop[arc] for arc in path]),
                    tunnel_id=tunnel_id,
                    weight=weight,
                    bandwidth_bps=bandwidths[slot],
                    secondary=tuple([arc_id[arc] for arc in secondary]),
                    secondary_name=names.path(target, [hop[arc] for arc in secondary]),
                )
            )
    if deployed:
        threshold = settings.reservation_threshold
        lsps = keep_reservations(lsps, deployed, limits, support_of, threshold)
        lsps = list(names_and_ids.renewed(lsps, repointing))
    return tuple(lsps), load


class _NamesAndIds:
    """Names and tunnel ids. A deployed LSP keeps both, unless it is made anew on another path."""

    def __init__(
        self,
        names: Names,
        pairs: Sequence[tuple[str, str]],
        settings: Settings,
        deployed: Sequence[Lsp],
    ) -> None:
        self._names = names
        self._range = range(settings.first_tunnel_id, settings.last_tunnel_id + 1)
        self._ids = {source: TunnelIds(source, self._range) for source in dict(pairs)}
        self._deployed = dict(by_pair(deployed))
        wanted = set(pairs) if deployed else set()
        for lsp in deployed:
            if lsp.source in self._ids:
                stays = (lsp.source, lsp.target) in wanted
                self._ids[lsp.source].hold(lsp.tunnel_id, stays=stays)
        # First LSPs take their ids first, so a pair that starts to split displaces none of them.
        self._first_id = {
            pair: self._ids[pair[0]].take(pair[1], 0)
            for pair in pairs
            if pair not in self._deployed
        }

    def of(self, pair: tuple[str, str], routes: list[ArcIds]) -> list[tuple[int, str, int]]:
        """Lists each LSP's place in `routes`, name and id, in the order of their numbers."""
        match self._deployed.get(pair):
            case [only] if [only.arcs] == routes and only.tunnel_id in self._range:
                return [(0, only.name, only.tunnel_id)]  # as most pairs of a large mesh
        stem, ids = self._names.lsp_stem(*pair), self._ids[pair[0]]
        if pair in self._first_id:
            more = (ids.take(pair[1], slot) for slot in range(1, len(routes)))
            numbers = enumerate((self._first_id[pair], *more))
            return [(slot, f"{stem}-{slot + 1}", tunnel_id) for slot, tunnel_id in numbers]
        deployed = self._deployed[pair]
        matched = _match_deployed_lsps(deployed, routes)
        taken = {lsp.name for lsp in deployed}
        free = (n for n in count(1) if f"{stem}-{n}" not in taken)
        found = []
        for slot in range(len(routes)):
            old = matched.get(slot)
            name = old.name if old else f"{stem}-{next(free)}"
            kept = old.tunnel_id if old and old.tunnel_id in self._range else None
            found.append((slot, name, ids.take(pair[1], slot) if kept is None else kept))
        return sorted(found, key=lambda entry: _by_number(entry[1]))

    def renewed(self, lsps: Sequence[Lsp], repointing: Container[str]) -> Iterator[Lsp]:
        """Gives a moved LSP a free name and id, so that it can come up beside the deployed one."""
        for pair, group in groupby(lsps, lambda lsp: (lsp.source, lsp.target)):
            own = list(group)
            paths = {lsp.name: lsp.path_name for lsp in self._deployed.get(pair, ())}
            moved = [i for i, x in enumerate(own) if paths.get(x.name, x.path_name) != x.path_name]
            if moved and pair[0] not in repointing:
                taken = {*paths, *(lsp.name for lsp in own)}
                names = (f"{self._names.lsp_stem(*pair)}-{n}" for n in count(1))
                free = (name for name in names if name not in taken)
                for slot in moved:
                    tunnel_id = self._ids[pair[0]].exchange(own[slot].tunnel_id, pair[1])
                    own[slot] = replace(own[slot], name=next(free), tunnel_id=tunnel_id)
                own.sort(key=lambda lsp: _by_number(lsp.name))
            yield from own


def _by_number(name: str) -> tuple[int, str]:
    return len(name), name


def _match_deployed_lsps(deployed: list[Lsp], routes: list[ArcIds]) -> dict[int, Lsp]:
    """Gives each route a deployed LSP: one already on it, or else one that is spare."""
    spare, matched = list(deployed), {}
    for slot, route in enumerate(routes):
        if old := next((lsp for lsp in spare if lsp.arcs == route), None):
            matched[slot] = old
            spare.remove(old)
    unmatched = [slot for slot in range(len(routes)) if slot not in matched]
    return matched | dict(zip(unmatched, spare, strict=False))
