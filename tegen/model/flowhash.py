"""The stand-in for mod(flow_id, N) that routers can express as masked matches."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, product

from tegen.model.settings import MAX_HASH_BITS, Settings


@dataclass(frozen=True, slots=True)
class Bucket:
    """Packets whose masked addresses equal `source` and `destination` (32-bit values)."""

    source: int
    destination: int
    stratum: int  # counted from 0


@dataclass(frozen=True, slots=True)
class FlowHash:
    """Hashes s and d, which are `bits` bits of each address, `offset` bits from the right.

    The plain hash is (s + d) mod N. With `remainders`, the modulus is 4^bits instead, and each
    stratum in turn takes that many of the remainders of 2^bits * (s + d) + s. As s + d leads,
    the shares nearly hold even if only one of the addresses is evenly spread.
    """

    strata: int
    bits: int
    offset: int
    remainders: tuple[int, ...] = ()

    @classmethod
    def of(cls, settings: Settings) -> "FlowHash":
        if remainders := settings.hash_remainders:
            bits = sum(remainders).bit_length() // 2
            return cls(settings.strata, bits, settings.hash_offset, remainders)
        fewest = min(max(2, (settings.strata - 1).bit_length()), MAX_HASH_BITS)
        return cls(settings.strata, settings.hash_bits or fewest, settings.hash_offset)

    @property
    def mask(self) -> int:
        return ((1 << self.bits) - 1) << self.offset

    @property
    def modulus(self) -> int:
        return sum(self.remainders) or self.strata

    def stratum(self, s: int, d: int) -> int:
        if not self.remainders:
            return (s + d) % self.strata
        remainder = (((s + d) << self.bits) + s) % self.modulus
        return bisect_right(list(accumulate(self.remainders)), remainder)

    @property
    def buckets(self) -> list[Bucket]:
        values = range(2**self.bits)
        return [
            Bucket(s << self.offset, d << self.offset, self.stratum(s, d))
            for s in values
            for d in values
        ]

    @property
    def counts(self) -> tuple[int, ...]:
        """How many buckets each stratum has."""
        counted = Counter(bucket.stratum for bucket in self.buckets)
        return tuple(counted[stratum] for stratum in range(self.strata))

    @property
    def shares(self) -> list[float]:
        """Each stratum's true fraction of the traffic, for evenly spread addresses."""
        return [count / 4**self.bits for count in self.counts]


def overlaps(hashes: Sequence[FlowHash]) -> dict[tuple[int, ...], float]:
    """Returns the fraction of evenly spread addresses in each combination of the hashes' strata."""
    bits = [(0, 1 << bit) for bit in range(32) if any(h.mask >> bit & 1 for h in hashes)]
    # Values that are equal modulo a hash's modulus are alike to it.
    values = Counter(
        tuple(((address & h.mask) >> h.offset) % h.modulus for h in hashes)
        for address in map(sum, product(*bits))
    )
    counts: Counter[tuple[int, ...]] = Counter()
    for (s, sources), (d, destinations) in product(values.items(), repeat=2):
        counts[tuple(map(FlowHash.stratum, hashes, s, d))] += sources * destinations
    return {strata: count / 4 ** len(bits) for strata, count in counts.items()}
