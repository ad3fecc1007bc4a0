"""Keeps typed addresses apart, and hands out free ones from the pools."""

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from netaddr import IPNetwork

from tegen.inventory.fields import host_range
from tegen.inventory.schema import Pools
from tegen.model.network import Network
from tegen.model.wording import listed
from tegen.reading.findings import Place


@dataclass(frozen=True, slots=True)
class Claim:
    """A typed block. A customer prefix has the router that lists it as its `owner`."""

    block: IPNetwork
    place: Place
    what: str
    owner: str | None = None

    def __str__(self) -> str:
        block = self.block.ip if self.block.prefixlen == 32 else self.block.cidr
        return f"{block} ({self.what})"


class AddressBook:
    """The addresses in use. Call `reserve` once, before `keep` or `allocate`."""

    def __init__(self, pools: Pools, place: Place, deployed: Network) -> None:
        self._pools = pools
        self._place = place
        # First and last addresses, in order and apart.
        self._taken: list[tuple[int, int]] = []
        self._deployed = [(block.first, block.last) for block in _blocks(deployed)]

    def reserve(self, claims: Sequence[Claim], *, several_exits: bool) -> None:
        """Reports overlaps. With `several_exits`, different routers' customers may overlap."""
        # Blocks either nest or are apart, so in this order each follows those that hold it.
        ordered = sorted(claims, key=lambda c: (c.block.first, -c.block.last, c.place.line or 0))
        enclosing: list[Claim] = []
        for claim in ordered:
            while enclosing and enclosing[-1].block.last < claim.block.first:
                enclosing.pop()
            for other in enclosing:
                if fix := _conflict(claim, other, several_exits):
                    claim.place.error(f"{claim} overlaps {other} on line {other.place.line}", fix)
                    break
            if not enclosing:
                self._taken.append((claim.block.first, claim.block.last))
            enclosing.append(claim)

    def keep(self, block: IPNetwork) -> bool:
        """Takes a deployed block again, unless any of it has another use by now."""
        following = bisect_left(self._taken, (block.last + 1, 0))
        if following and self._taken[following - 1][1] >= block.first:
            return False
        self._taken.insert(following, (block.first, block.last))
        return True

    def allocate(self, pool_name: str, length: int, users: Sequence[str]) -> list[IPNetwork]:
        """Returns a free block for each of `users`, and reports a pool that runs out."""
        pool: IPNetwork = getattr(self._pools, pool_name)
        blocks: list[IPNetwork] = []
        # What a change removes is still there during its rollout, so it is the last resort.
        for avoided in (self._deployed, []):
            starts = _free_starts(pool, length, sorted(self._taken + avoided))
            for _, start in zip(users[len(blocks) :], starts, strict=False):
                blocks.append(IPNetwork((start, length), version=4))
                insort(self._taken, (start, blocks[-1].last))
        if unserved := users[len(blocks) :]:
            message = f"{pool} has no free /{length} left for {listed(unserved)}"
            self._place[pool_name].missing("use a larger pool, clear of typed addresses", message)
        return blocks


def _conflict(claim: Claim, other: Claim, several_exits: bool) -> str:
    """Returns the way out if these overlapping claims cannot both stand, and else nothing."""
    if claim.owner is None or other.owner is None:
        return "give each its own addresses"
    if several_exits or claim.owner == other.owner:
        return ""
    return (
        "the topologies would choose between these exits without BGP: set `te.steer: bgp`, "
        "use rsvp mode, or take the prefix out, which leaves it to the base topology"
    )


def _free_starts(pool: IPNetwork, length: int, taken: list[tuple[int, int]]) -> Iterator[int]:
    size = 2 ** (32 - length)
    span = host_range(pool) if length == 32 else range(pool.first, pool.last + 1)
    start = span.start
    for first, last in [*taken, (span.stop, span.stop)]:
        yield from range(start, min(first, span.stop) - size + 1, size)
        start = max(start, (last // size + 1) * size)


def _blocks(network: Network) -> Iterator[IPNetwork]:
    for router in network.routers:
        yield IPNetwork(router.loopback)
        yield from (IPNetwork(route.prefix) for route in router.prefixes)
    yield from (IPNetwork(f"{link.a.address}/{link.prefix_length}") for link in network.links)
