"""A pair's tunnels as its head end has them, and how they split its traffic."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import gcd, lcm
from typing import NamedTuple

from tegen.model.change_rules import ChangeRules
from tegen.model.plan import Lsp
from tegen.model.platform import RsvpSupport

# A tunnel's id or its name, whichever the platform knows it by.
Key = int | str
# The fraction of a pair's traffic on each arc.
Split = dict[str, float]

# Finer weights than this are lost in the routers' hash buckets.
_FINEST_WEIGHT = 64


class Tunnel(NamedTuple):
    """`bandwidth` is in the platform's unit. Where it is the weight too, the two are equal."""

    name: str
    id: int
    path: str
    secondary: str
    arcs: tuple[str, ...]
    protected: bool
    weight: int
    bandwidth: int


Tunnels = dict[Key, Tunnel]  # of one pair
_SAME = Tunnel._fields.index("weight")  # the fields before it stay as they are in a resizing


@dataclass(frozen=True, slots=True)
class HeadEnd:
    name: str
    support: RsvpSupport
    rules: ChangeRules

    @property
    def has_weights(self) -> bool:
        return self.support.max_weight is not None

    def key(self, tunnel: Tunnel) -> Key:
        return tunnel.id if self.rules.tunnel_identity == "id" else tunnel.name

    def labels(self, tunnel: Tunnel) -> set[Key]:
        """Returns what no other tunnel of the router may have at the same time."""
        return {self.key(tunnel)} if self.rules.renames_safely else {self.key(tunnel), tunnel.name}

    def tunnel(self, lsp: Lsp, protected: bool) -> Tunnel:
        units = lsp.bandwidth_bps // self.support.bandwidth_unit_bps
        weight = lsp.weight if self.has_weights else max(1, units)
        paths = lsp.path_name, lsp.secondary_name, lsp.arcs
        return Tunnel(lsp.name, lsp.tunnel_id, *paths, protected, weight, units)

    def only_resizes(self, old: Tunnels, new: Tunnels) -> bool:
        """Whether the tunnels differ in nothing but reservations, which leave the split alone."""
        several = len(old) > 1
        if old.keys() != new.keys() or len(old) > (self.support.ecmp if self.has_weights else 1):
            return False
        for key, was in old.items():
            now = new[key]
            if was[:_SAME] != now[:_SAME] or (several and was.weight != now.weight):
                return False
        return True

    def weighted(self, tunnel: Tunnel, weight: int) -> Tunnel:
        bandwidth = tunnel.bandwidth if self.has_weights else weight
        return tunnel._replace(weight=weight, bandwidth=bandwidth)

    def halved(self, tunnels: Tunnels) -> Tunnels:
        """Halves the reservations, and keeps the split."""
        if self.has_weights:
            return {key: t._replace(bandwidth=t.bandwidth // 2) for key, t in tunnels.items()}
        common = gcd(*(tunnel.weight for tunnel in tunnels.values()))
        half = max(1, common // 2)
        return {key: self.weighted(t, t.weight // common * half) for key, t in tunnels.items()}

    def magnified(self, tunnels: Tunnels) -> Tunnels:
        """Returns the same split in the highest weights that are of use."""
        most = min(self.support.max_weight or 0, _FINEST_WEIGHT)
        factor = max(1, most // max(tunnel.weight for tunnel in tunnels.values()))
        return {key: self.weighted(t, t.weight * factor) for key, t in tunnels.items()}

    def on_one_scale(self, old: Tunnels, new: Tunnels) -> Tunnels:
        """Returns the tunnels of both, each at the higher of its shares."""
        was, now, both = shares(old), shares(new), united(old, new)
        if not self.has_weights:
            return both
        higher = {key: max(was.get(key, 0.0), now.get(key, 0.0)) for key in both}
        return self._scaled(both, higher, max(_total(old), _total(new)))

    def blended(self, old: Tunnels, new: Tunnels, done: int, parts: int) -> Tunnels:
        """Returns the tunnels of both, once `done` of `parts` of the way is gone."""
        was, now, far = shares(old), shares(new), done / parts
        both = united(old, new)
        mixed = {key: (1 - far) * was.get(key, 0.0) + far * now.get(key, 0.0) for key in both}
        exact = lcm(_total(old), _total(new))
        scale = exact if exact <= _FINEST_WEIGHT else max(_total(old), _total(new))
        bandwidth = (1 - far) * total_bandwidth(old) + far * total_bandwidth(new)
        return self.sharing(both, mixed, bandwidth, parts * scale)

    def sharing(
        self, tunnels: Tunnels, parts: Mapping[Key, float], bandwidth: float, scale: int
    ) -> Tunnels:
        """Divides the traffic and `bandwidth` in these fractions, with weights of about `scale`."""
        units = {key: int(bandwidth * parts[key]) for key in tunnels}
        if not self.has_weights:
            return {key: self.weighted(t, max(1, units[key])) for key, t in tunnels.items()}
        reserving = {key: t._replace(bandwidth=units[key]) for key, t in tunnels.items()}
        return self._scaled(reserving, parts, scale)

    def _scaled(self, tunnels: Tunnels, parts: Mapping[Key, float], scale: float) -> Tunnels:
        scale = min(scale, (self.support.max_weight or 1) / max(parts.values()))
        weights = {key: max(1, round(parts[key] * scale)) for key in tunnels}
        return {key: self.weighted(tunnel, weights[key]) for key, tunnel in tunnels.items()}


def united(old: Tunnels, new: Tunnels) -> Tunnels:
    """Returns the tunnels of both. One that stays has the higher weight and reservation."""
    both = old | new
    for key in old.keys() & new.keys():
        was, now = old[key], new[key]
        weight, bandwidth = max(was.weight, now.weight), max(was.bandwidth, now.bandwidth)
        both[key] = was._replace(weight=weight, bandwidth=bandwidth)
    return both


def shares(tunnels: Tunnels) -> dict[Key, float]:
    total = _total(tunnels)
    return {key: tunnel.weight / total for key, tunnel in tunnels.items()}


def total_bandwidth(tunnels: Tunnels) -> int:
    return sum(tunnel.bandwidth for tunnel in tunnels.values())


def split_of(tunnels: Tunnels, weights: Mapping[Key, int] | None = None) -> Split:
    """Splits the traffic by the tunnels' own weights, or by these."""
    if weights is None:
        weights = {key: tunnel.weight for key, tunnel in tunnels.items()}
    total = sum(weights.values())
    split: defaultdict[str, float] = defaultdict(float)
    for key, weight in weights.items():
        for arc in tunnels[key].arcs:
            split[arc] += weight / total
    return split


def highest(amounts: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """Returns each arc's highest amount."""
    most: dict[str, float] = {}
    for each in amounts:
        for arc, amount in each.items():
            if amount >= most.get(arc, 0.0):
                most[arc] = amount
    return most


def _total(tunnels: Tunnels) -> int:
    return sum(tunnel.weight for tunnel in tunnels.values())
