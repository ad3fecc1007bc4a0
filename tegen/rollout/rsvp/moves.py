"""The pairs whose tunnels change, and the temporary tunnels that some of them need."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from tegen.model.errors import PlanRejectedError
from tegen.model.plan import Plan
from tegen.rollout.rsvp.tunnels import HeadEnd, Key, Tunnel, Tunnels

Pair = tuple[str, str]
Mesh = dict[Pair, Tunnels]


def mesh_of(plan: Plan | None, head_ends: Mapping[str, HeadEnd]) -> Mesh:
    mesh: Mesh = {}
    protected = bool(plan and plan.settings.fast_reroute)
    for lsp in plan.lsps if plan else ():
        head_end = head_ends[lsp.source]
        tunnel = head_end.tunnel(lsp, protected)
        mesh.setdefault((lsp.source, lsp.target), {})[head_end.key(tunnel)] = tunnel
    return mesh


class Labels:
    """One head end's tunnel names and ids in both plans, and spare ones from `ids`."""

    def __init__(self, head_end: HeadEnd, old: list[Tunnel], new: list[Tunnel], ids: range) -> None:
        self._head_end, self._old, self._new, self._ids = head_end, old, new, ids
        self._stand_ins: dict[str, tuple[str, int]] = {}

    @cached_property
    def _deployed(self) -> set[Key]:
        return {label for tunnel in self._old for label in self._head_end.labels(tunnel)}

    @cached_property
    def _taken(self) -> set[Key]:
        return {label for tunnel in self._old + self._new for label in (tunnel.name, tunnel.id)}

    @cached_property
    def _spare_ids(self) -> Iterator[int]:
        return (number for number in reversed(self._ids) if number not in self._taken)

    def are_deployed(self, tunnel: Tunnel) -> bool:
        return not self._deployed.isdisjoint(self._head_end.labels(tunnel))

    def stand_in(self, tunnel: Tunnel) -> Tunnel | None:
        """Returns a copy under a name and id that neither plan uses, or None if no id is left."""
        if tunnel.name not in self._stand_ins:
            by_id = self._head_end.rules.tunnel_identity == "id"
            number = next(self._spare_ids, None if by_id else tunnel.id)
            if number is None:
                return None
            names = (f"{tunnel.name.rpartition('-')[0]}-{n}" for n in count(1))
            name = next(name for name in names if name not in self._taken)
            self._taken.add(name)
            self._stand_ins[tunnel.name] = name, number
        name, number = self._stand_ins[tunnel.name]
        return tunnel._replace(name=name, id=number)


@dataclass(slots=True, eq=False)
class Move:
    """One pair's tunnels before and after, and its traffic in bit/s.

    Most moves are `resizing`: they change only reservations, so none of their steps moves traffic.
    """

    head_end: HeadEnd
    target: str
    rate: float
    old: Tunnels
    new: Tunnels
    labels: Labels
    resizing: bool

    @property
    def pair(self) -> Pair:
        return self.head_end.name, self.target

    @property
    def arcs(self) -> set[str]:
        return {arc for side in (self.old, self.new) for t in side.values() for arc in t.arcs}

    def interim(self, *, gradual: bool) -> Tunnels:
        """Returns the new tunnels, with a stand-in for each that needs an old one's name or id.

        A `gradual` move needs the old path and the new one at once, so it repoints nothing.
        """
        tunnels = []
        for key, tunnel in self.new.items():
            old = self.old.get(key)
            if old and self._can_edit(old, tunnel):
                apart = gradual and old.path != tunnel.path
                tunnels.append((apart and self.labels.stand_in(tunnel)) or tunnel)
            elif self.labels.are_deployed(tunnel):
                tunnels.append(self.labels.stand_in(tunnel) or self._refuse(tunnel))
            else:
                tunnels.append(tunnel)
        return {self.head_end.key(tunnel): tunnel for tunnel in tunnels}

    def _can_edit(self, old: Tunnel, new: Tunnel) -> bool:
        rules = self.head_end.rules
        return (old.path == new.path or rules.moves_in_place) and (
            old.name == new.name or rules.renames_safely
        )

    def _refuse(self, tunnel: Tunnel) -> Tunnel:
        reason = (
            f"{self.head_end.name} has no spare tunnel id for an LSP that carries the traffic "
            f"while {tunnel.name} is replaced; widen `te.tunnel_ids`, and plan with --from"
        )
        raise PlanRejectedError([reason])


def find_moves(
    old: Mesh, new: Mesh, head_ends: Mapping[str, HeadEnd], rates: Mapping[Pair, float], ids: range
) -> list[Move]:
    """Returns the moves, with those of one head end together."""
    had, has = _by_head_end(old), _by_head_end(new)
    labels = {name: Labels(each, had[name], has[name], ids) for name, each in head_ends.items()}
    moves: dict[str, list[Move]] = {name: [] for name in head_ends}
    for pair in new | old:
        (source, target), before, after = pair, old.get(pair, {}), new.get(pair, {})
        if before == after:
            continue
        head_end = head_ends[source]
        if not (resizing := head_end.only_resizes(before, after)):
            # Where a tunnel goes by its name, its id is not on the router.
            before = {k: t._replace(id=after.get(k, t).id) for k, t in before.items()}
        if before != after:
            rate = rates.get(pair, 0.0)
            move = Move(head_end, target, rate, before, after, labels[source], resizing)
            moves[source].append(move)
    return [move for own in moves.values() for move in own]


def _by_head_end(mesh: Mesh) -> defaultdict[str, list[Tunnel]]:
    tunnels: defaultdict[str, list[Tunnel]] = defaultdict(list)
    for (source, _), own in mesh.items():
        tunnels[source] += own.values()
    return tunnels
