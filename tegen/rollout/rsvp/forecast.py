"""Follows the tunnels and the loads from one phase to the next."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tegen.model.foreign import ForeignLoad
from tegen.model.plan import Plan, by_pair, reserved_by_arc
from tegen.model.traffic import Traffic
from tegen.planning.igp import Igp
from tegen.planning.loads import Loads, lsp_loads, own_loads
from tegen.planning.shortcuts import Shortcuts, as_tunnelled, untunnelled_demands
from tegen.rollout.change import Change
from tegen.rollout.rsvp.moves import Mesh, Move, Pair
from tegen.rollout.rsvp.steps import Step
from tegen.rollout.rsvp.tunnels import split_of


class State(NamedTuple):
    loads: Loads
    lsp_counts: dict[str, int]
    # Some pairs have traffic and no tunnel while others have tunnels, which can catch it.
    is_estimate: bool


class Forecast:
    def __init__(self, change: Change, mesh: Mesh) -> None:
        self._change, self._mesh = change, dict(mesh)
        # The bit/s that each plan's LSPs reserve on each arc.
        self.reserved = [reserved_by_arc(p.lsps if p else ()) for p in (change.old, change.new)]
        self._igp = Igp(change.network)
        self._shortcuts = Shortcuts(self._igp, self._mesh)
        self.traffic, outside = self._tunnelled()
        lsps = change.old.lsps if change.old else ()
        self._in_tunnels = lsp_loads(change.network, lsps, self.traffic)
        _add(self._in_tunnels, ((hop.arcs[0], hop.load_bps) for hop in outside), 1)
        self._counts = Counter(lsp.source for lsp in lsps)
        known = change.network.router_by_name
        self._demands = {
            pair: rate
            for pair, rate in self.traffic.demands.items()
            if rate and pair[0] in known and pair[1] in known
        }
        self._without_tunnel = self._demands.keys() - mesh.keys()
        self.state = self._state()

    def _tunnelled(self) -> tuple[Traffic, Sequence[ForeignLoad]]:
        """Counts the traffic of pairs that stay without tunnels with those that it enters, if
        these are known, and the same throughout."""
        old, new, traffic = self._change.old, self._change.new, self._change.traffic
        if not (old and new and (loose := untunnelled_demands(new.network, traffic))):
            return traffic, ()
        if by_pair(new.lsps).keys() != self._mesh.keys() or any(
            map(self._shortcuts.is_tied, loose)
        ):
            return traffic, ()
        return as_tunnelled(new.network, traffic, self._igp)

    def final_loads(self, plan: Plan) -> Loads:
        loads = own_loads(plan, self._change.traffic, self._igp)
        return {arc: loads.get(arc, 0.0) for arc in self._in_tunnels}

    def _spread(self, loads: Loads, pair: Pair, rate: float) -> None:
        for leg, share in self._shortcuts.legs(pair).items():
            split = {leg: 1.0} if isinstance(leg, str) else split_of(self._mesh[leg])
            _add(loads, split.items(), rate * share)

    def without_tunnel(self, move: Move) -> Loads:
        """Returns the loads of a pair that has no tunnel, among the present ones."""
        loads: Loads = defaultdict(float)
        if move.rate:
            self._spread(loads, move.pair, move.rate)
        return loads

    def advance(self, steps: Sequence[Step]) -> Loads | None:
        """Takes the steps. Returns a bound on the loads meanwhile, or None if there is none."""
        start, worst = self.state, dict(self._in_tunnels)
        was_meshed = not self._without_tunnel
        steps = [step for step in steps if not step.move.resizing]
        for step in steps:
            self._take(step)
        self.state = self._state()
        if not any(step.moves_traffic for step in steps):
            self.state = self.state._replace(loads=start.loads)
            return start.loads
        if self._without_tunnel or not was_meshed:
            return None
        for step in steps:
            _add(worst, step.peak.items(), step.move.rate)
            _add(worst, step.splits[0].items(), -step.move.rate)
        # Rounding must not put an end above its bound.
        ends = start.loads, self.state.loads
        return {arc: max(ends[0][arc], ends[1][arc], top) for arc, top in _rounded(worst).items()}

    def _take(self, step: Step) -> None:
        pair, rate = step.move.pair, step.move.rate
        _add(self._in_tunnels, step.splits[0].items(), -rate)
        _add(self._in_tunnels, step.splits[-1].items(), rate)
        self._counts[pair[0]] += len(step.new) - len(step.old)
        if step.new:
            self._mesh[pair] = step.new
            self._without_tunnel.discard(pair)
        else:
            del self._mesh[pair]
            if rate:
                self._without_tunnel.add(pair)

    def _state(self) -> State:
        if not self._mesh:
            return State(_rounded(self._change.base_loads), {}, False)
        loads = dict(self._in_tunnels)
        for pair in sorted(self._without_tunnel):
            self._spread(loads, pair, self._demands[pair])
        return State(_rounded(loads), dict(+self._counts), not self._is_exact())

    def _is_exact(self) -> bool:
        """A plan knows where the pairs go that it leaves without tunnels, unless routes tie."""
        loose, plans = self._without_tunnel, self._change.plans
        planned = any(loose == self._demands.keys() & p.network.untunnelled for p in plans)
        return not loose or (planned and not any(map(self._shortcuts.is_tied, loose)))


def _add(loads: Loads, parts: Iterable[tuple[str, float]], rate: float) -> None:
    for arc, part in parts:
        loads[arc] += part * rate


def _rounded(loads: Loads) -> Loads:
    """Rounds to whole bit/s, because running sums leave noise on an arc that has emptied."""
    return {arc: float(max(0, round(load))) for arc, load in loads.items()}
