"""Load and reservations that are not tegen's, such as the operator's own tunnels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tegen.model.rates import format_rate


@dataclass(frozen=True, slots=True)
class ForeignLoad:
    """Flows one way along `arcs`. If one of them fails, it takes the IGP's way between its ends."""

    source: str
    target: str
    arcs: tuple[str, ...]
    load_bps: float
    reserved_bps: int = 0
    name: str = ""

    def __str__(self) -> str:
        reserved = f", reserving {format_rate(self.reserved_bps)}" * bool(self.reserved_bps)
        label = f"{self.name}: " * bool(self.name)
        return f"{label}{format_rate(self.load_bps)} on {', '.join(self.arcs)}{reserved}"

    def with_routers(self, names: Mapping[str, str]) -> "ForeignLoad":
        return replace(self, source=names[self.source], target=names[self.target])

    def with_arcs(self, ids: Mapping[str, str]) -> "ForeignLoad":
        return replace(self, arcs=tuple(ids.get(arc, arc) for arc in self.arcs))
