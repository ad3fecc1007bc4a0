"""Tells a table of link loads from a traffic matrix."""

from collections.abc import Iterable
from math import comb

from tegen.model.network import Network

LINK_LOADS = "these look like link loads, not demands: only neighbours exchange traffic"
USE_COUNTERS = (
    "a plan for them can overload the network, so give the rates of the interfaces with "
    "--counters FILE, as router,interface,in_bps,out_bps"
)
# A matrix whose pairs were drawn at random is mistaken once in this many times, at most.
_ODDS = 100


def looks_like_link_loads(pairs: Iterable[tuple[str, str]], network: Network) -> bool:
    """Whether the pairs follow most of the links, and little else, too closely for chance."""
    linked = {frozenset((link.a.router, link.b.router)) for link in network.links}
    on_links: set[frozenset[str]] = set()
    others: set[frozenset[str]] = set()
    for pair in map(frozenset, pairs):
        (on_links if pair in linked else others).add(pair)
        # A few rows may be for links that the inventory lacks.
        if len(others) > len(linked) // 10:
            return False
    # A hub and its spokes exchange traffic that way too.
    if 2 * len(on_links) <= len(linked) or frozenset.intersection(*on_links):
        return False
    routers = len(frozenset().union(*on_links, *others))
    strays = comb(max(comb(routers, 2) - len(linked), len(others)), len(others))
    ways = comb(comb(routers, 2), len(on_links) + len(others))
    return ways > _ODDS * comb(len(linked), len(on_links)) * strays
