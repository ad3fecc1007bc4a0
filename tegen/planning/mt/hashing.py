"""Which hashes a plan may choose from, and the settings that record its choice."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from ipaddress import IPv4Network

from tegen.model.flowhash import FlowHash
from tegen.model.network import Network
from tegen.model.plan import Plan
from tegen.model.platform import MtSupport
from tegen.model.settings import MAX_HASH_BITS, Settings


def bucket_counts(settings: Settings, network: Network, supports: Sequence[MtSupport]) -> list[int]:
    """Lists the sizes of classifier whose buckets a plan may share out, smallest first."""
    if settings.hash_remainders or settings.strata == 1:
        return []
    # Shares come true only if the hashed bits can vary within the routers' prefixes.
    routed = [router.prefixes for router in network.edge_routers if router.prefixes]
    lengths = (min(IPv4Network(each.prefix).prefixlen for each in own) for own in routed)
    varying = 32 - settings.hash_offset - (0 if settings.steers_bgp else max(lengths, default=0))
    most = min(4 ** max(0, varying), *(support.max_hash_rules for support in supports))
    sizes = list(_sizes(settings))
    return sizes[:1] + [size for size in sizes[1:] if size <= most]


def deployed_shares(settings: Settings, previous: Plan | None) -> list[float] | None:
    """Returns the deployed plan's shares, if the settings allow its hash to stay."""
    if previous is None or len(previous.strata) != settings.strata:
        return None
    shares = [stratum.share for stratum in previous.strata]
    if not previous.settings.hash_remainders:
        return FlowHash.of(settings).shares
    return shares if FlowHash.of(with_shares(settings, shares)).shares == shares else None


def with_shares(settings: Settings, shares: Sequence[float]) -> Settings:
    """Returns the settings with the smallest hash that gives these shares, if one does."""
    if not shares or FlowHash.of(settings).shares == list(shares):
        return settings
    for size in _sizes(settings):
        if all((share * size).is_integer() for share in shares):
            return replace(settings, hash_remainders=tuple(int(share * size) for share in shares))
    return settings


def _sizes(settings: Settings) -> Iterator[int]:
    if settings.method == "refined" and not settings.hash_plain:
        most = settings.hash_bits or min(MAX_HASH_BITS, 32 - settings.hash_offset)
        yield from (4**bits for bits in range(FlowHash.of(settings).bits, most + 1))
