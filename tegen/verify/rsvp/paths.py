"""Follows explicit paths through the network, address by address."""

from typing import NamedTuple

from tegen.model.network import Network
from tegen.verify.readback import RouterConfig
from tegen.verify.rsvp.readback import ExplicitPath


class Walk(NamedTuple):
    """The arcs taken, the line of each hop, and the router reached."""

    arcs: tuple[str, ...]
    lines: tuple[int, ...]
    end: str


class Walker:
    """Follows hops by the plan's addresses, against which the underlay proof holds the text's."""

    def __init__(self, network: Network) -> None:
        self._step = {arc.far.address: (arc.source, arc.id, arc.target) for arc in network.arcs}
        self.router_at = {arc.near.address: arc.source for arc in network.arcs}
        self.router_at |= {router.loopback: router.name for router in network.routers}

    def walk(self, config: RouterConfig, name: str, path: ExplicitPath) -> Walk | None:
        """Returns the one loop-free route that the hops fix, or else reports why there is none."""
        here = config.router.name
        visited, arcs, lines = {here}, [], []
        for index in sorted(path.hops):
            hop = path.hops[index]
            step = self._step.get(hop.address)
            if step is None or step[0] != here:
                hop_name = f"hop {hop.address}" if hop.address else "a hop without an address"
                message = f"{hop_name} of {name} is not the far end of a link from {here}"
                config.report("path", message, hop.line)
                return None
            if not hop.strict:
                config.report("path", f"hop {hop.address} of {name} is not strict", hop.line)
                return None
            _, arc, here = step
            if here in visited:
                config.report("loop", f"{name} returns to {here} at {hop.address}", hop.line)
                return None
            visited.add(here)
            arcs.append(arc)
            lines.append(hop.line)
        return Walk(tuple(arcs), tuple(lines), here)
