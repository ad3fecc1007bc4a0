"""The planned hash, stated apart from the code that renders it."""

import math
from collections.abc import Callable, Collection
from ipaddress import IPv4Interface, IPv4Network

from tegen.model.plan import Plan
from tegen.model.settings import MAX_HASH_BITS, Settings
from tegen.verify.mt.packets import EVERYTHING, Packets, PacketSet
from tegen.verify.mt.readback import BASE, DISCARD, MtDialect, topology_name
from tegen.verify.readback import parse_prefix

_MULTICAST = "224.0.0.0/4"


class PlannedHash:
    """Puts customer traffic into the stratum of its remainder, and the rest into base."""

    def __init__(self, plan: Plan, packets: Packets, dialects: Collection[MtDialect]) -> None:
        routers, settings = plan.network.routers, plan.settings
        self.topologies = [topology_name(i) for i in range(len(plan.strata))]
        wraps = settings.steers_bgp and any(dialect.wraps for dialect in dialects)
        spare = [parse_prefix(r.exit_address) for r in routers if wraps and r.exit_address]
        in_base = not wraps and any(dialect.edge_addresses_in_base for dialect in dialects)
        ports = [port for r in routers for port in r.edge_interfaces] if in_base else []
        self.internal = packets.towards(
            [
                parse_prefix(_MULTICAST),
                *spare,
                *(parse_prefix(router.loopback) for router in routers),
                *(parse_prefix(f"{k.a.address}/{k.prefix_length}") for k in plan.network.links),
                *(IPv4Network(IPv4Interface(port.address).ip) for port in ports if port.address),
            ]
        )
        declared = packets.towards(parse_prefix(p.prefix) for r in routers for p in r.prefixes)
        self.customers = packets.subtract(declared, self.internal)
        self.undeclared = packets.subtract(EVERYTHING, packets.union((declared, self.internal)))

        width, owner = _owners(settings, self.topologies)
        offset, values = settings.hash_offset, range(1 << width)
        mask = values[-1] << offset
        self.buckets: list[tuple[PacketSet, str]] = [
            (
                packets.intersect(
                    packets.masked("source", s << offset, mask),
                    packets.masked("destination", d << offset, mask),
                ),
                owner(s, d),
            )
            for s in values
            for d in values
        ]
        every = settings.steers_bgp or any(dialect.hashes_undeclared for dialect in dialects)
        hashed = packets.subtract(EVERYTHING, self.internal) if every else self.customers
        if settings.steers_bgp and any(dialect.marked_only for dialect in dialects):
            hashed = self.undeclared
        dropped = packets.towards(spare)
        self.tables = {BASE: packets.subtract(EVERYTHING, packets.union((hashed, dropped)))}
        self.tables[DISCARD] = dropped
        for name in self.topologies:
            part = packets.union(bucket for bucket, planned in self.buckets if planned == name)
            self.tables[name] = packets.intersect(part, hashed)


def _owners(settings: Settings, topologies: list[str]) -> tuple[int, Callable[[int, int], str]]:
    """Returns the bits read from each address, and the topology for their values s and d."""
    count = len(topologies)
    if not settings.hash_remainders:
        width = settings.hash_bits or min(max(2, (count - 1).bit_length()), MAX_HASH_BITS)
        return width, lambda s, d: topologies[(s + d) % count]
    runs = zip(topologies, settings.hash_remainders, strict=True)
    table = [name for name, length in runs for _ in range(length)]
    side = math.isqrt(len(table))
    return side.bit_length() - 1, lambda s, d: table[(s + d) % side * side + s]
