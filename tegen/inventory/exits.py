"""A spare next-hop address for each router at which BGP traffic can leave."""

from collections.abc import Mapping
from itertools import chain

from netaddr import IPAddress, IPNetwork

from tegen.inventory.addresses import AddressBook
from tegen.inventory.schema import Document
from tegen.model.network import Network
from tegen.reading.findings import Place


def exit_addresses(
    loopbacks: Mapping[str, IPAddress],
    book: AddressBook,
    document: Document,
    deployed: Network,
    root: Place,
) -> dict[str, str]:
    """Derives each address from its router's loopback, so that other routers can come and go.

    Their low 16 bits differ and are never all 0 or all 1: they number a route map's entries.
    """
    pool = document.pools.exits
    hosts = range(pool.first + 1, min(pool.last, pool.first + 0xFFFF))
    before = {r.loopback: IPAddress(r.exit_address) for r in deployed.routers if r.exit_address}
    # What a change removes is still there during its rollout.
    in_service = {int(address) & 0xFFFF for address in before.values()}
    found = {
        name: str(old)
        for name, loopback in loopbacks.items()
        if (old := before.get(str(loopback))) and int(old) in hosts and book.keep(IPNetwork(old))
    }
    for name in sorted(loopbacks.keys() - found.keys(), key=loopbacks.__getitem__):
        start = int(loopbacks[name]) % max(len(hosts), 1)
        unused = (h for h in chain(hosts[start:], hosts[:start]) if h & 0xFFFF not in in_service)
        address = next((a for a in map(IPAddress, unused) if book.keep(IPNetwork(a))), None)
        if address is None:
            message = f"{pool} has no free address left for {name}"
            root["pools"]["exits"].missing("use a larger pool, clear of typed addresses", message)
            break
        found[name] = str(address)
    return found
