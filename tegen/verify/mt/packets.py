"""Exact sets of (source, destination) pairs, as binary decision diagrams.

A rule may test any bits of either address, so sampling packets would miss some. Here equal
sets are the same integer, and every operation is remembered: routers that share their rules
share the work.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network
from typing import Literal

PacketSet = int
Side = Literal["source", "destination"]

NOTHING: PacketSet = 0
EVERYTHING: PacketSet = 1
ALL_BITS = 0xFFFFFFFF
# Bits 63..32 of a key are the destination, and are tested first.
_SHIFT = {"source": 0, "destination": 32}
# Examples borrow their free bits from documentation addresses, to look like real packets.
_EXAMPLE = int(IPv4Address("203.0.113.64")) << 32 | int(IPv4Address("198.18.0.64"))


@dataclass(frozen=True, slots=True)
class Packet:
    source: int
    destination: int

    def __str__(self) -> str:
        return f"{IPv4Address(self.source)} to {IPv4Address(self.destination)}"


class Packets:
    """Makes and combines sets. Sets of different instances do not mix."""

    def __init__(self) -> None:
        # A node is (bit, the set if the bit is 0, the set if it is 1).
        self._nodes = [(-1, NOTHING, NOTHING), (-1, EVERYTHING, EVERYTHING)]
        self._ids: dict[tuple[int, int, int], PacketSet] = {}
        self._choices: dict[tuple[int, int, int], PacketSet] = {}
        self._matches: dict[tuple[int, int], PacketSet] = {}

    def masked(self, side: Side, value: int, mask: int) -> PacketSet:
        """Returns the packets whose address equals `value` in the bits that are 1 in `mask`."""
        value, mask = key = value << _SHIFT[side], mask << _SHIFT[side]
        if key not in self._matches:
            found = EVERYTHING
            for bit in (bit for bit in range(64) if mask >> bit & 1):
                branches = (NOTHING, found) if value >> bit & 1 else (found, NOTHING)
                found = self._node(bit, *branches)
            self._matches[key] = found
        return self._matches[key]

    def towards(self, networks: Iterable[IPv4Network]) -> PacketSet:
        return self.union(
            self.masked("destination", int(each.network_address), int(each.netmask))
            for each in networks
        )

    def intersect(self, a: PacketSet, b: PacketSet) -> PacketSet:
        return self.choose(a, b, NOTHING)

    def subtract(self, a: PacketSet, b: PacketSet) -> PacketSet:
        return self.choose(b, NOTHING, a)

    def union(self, sets: Iterable[PacketSet]) -> PacketSet:
        found = NOTHING
        for each in sets:
            found = self.choose(each, EVERYTHING, found)
        return found

    def first_match(self, entries: Iterable[tuple[PacketSet, bool]]) -> PacketSet:
        """Returns what an ordered list of (match, permit) entries permits."""
        found = NOTHING
        for match, permit in reversed(list(entries)):
            found = self.choose(match, EVERYTHING if permit else NOTHING, found)
        return found

    def choose(self, test: PacketSet, inside: PacketSet, outside: PacketSet) -> PacketSet:
        """Returns the part of `inside` that is in `test`, and the part of `outside` that is not."""
        if test == EVERYTHING or inside == outside:
            return inside
        if test == NOTHING:
            return outside
        if inside == EVERYTHING and outside == NOTHING:
            return test
        key = test, inside, outside
        if (found := self._choices.get(key)) is None:
            a, a0, a1 = self._nodes[test]
            b, b0, b1 = self._nodes[inside]
            c, c0, c1 = self._nodes[outside]
            bit = max(a, b, c)
            # A set that does not test this bit is the same on both sides of it.
            if a != bit:
                a0 = a1 = test
            if b != bit:
                b0 = b1 = inside
            if c != bit:
                c0 = c1 = outside
            found = self._node(bit, self.choose(a0, b0, c0), self.choose(a1, b1, c1))
            self._choices[key] = found
        return found

    def contains(self, packets: PacketSet, packet: Packet) -> bool:
        key = packet.destination << 32 | packet.source
        while packets > EVERYTHING:
            bit, low, high = self._nodes[packets]
            packets = high if key >> bit & 1 else low
        return packets == EVERYTHING

    def example(self, packets: PacketSet) -> Packet:
        """Returns one member of a set that is not empty."""
        key = _EXAMPLE
        while packets > EVERYTHING:
            bit, *branches = self._nodes[packets]
            if branches[key >> bit & 1] == NOTHING:
                key ^= 1 << bit
            packets = branches[key >> bit & 1]
        return Packet(key & ALL_BITS, key >> 32)

    def _node(self, bit: int, low: PacketSet, high: PacketSet) -> PacketSet:
        if low == high:
            return low
        node = bit, low, high
        if node not in self._ids:
            self._ids[node] = len(self._nodes)
            self._nodes.append(node)
        return self._ids[node]
