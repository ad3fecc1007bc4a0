"""Turns a document into a Network: first all that is typed, then all that is left out."""

from collections.abc import Mapping

from tegen.inventory.addresses import AddressBook
from tegen.inventory.customers import CustomerPorts
from tegen.inventory.exits import exit_addresses
from tegen.inventory.links import draft_links, number_links, resolve_links
from tegen.inventory.routers import RouterDraft, loopback_claims, resolve_loopbacks, resolve_nets
from tegen.inventory.schema import Document, Pools
from tegen.model.network import Network, Router
from tegen.model.settings import Settings
from tegen.model.wording import listed
from tegen.reading.findings import Place


def resolve_network(
    document: Document,
    routers: Mapping[str, RouterDraft],
    settings: Settings,
    deployed: Network,
    root: Place,
) -> Network:
    """Builds the network. After an error it has gaps, and serves only for more checks."""
    underlay = document.underlay
    link_drafts = number_links(draft_links(document, routers, root), routers, deployed)
    holders: dict[int, str] = {}
    customers = {
        name: CustomerPorts(each, underlay, settings, holders) for name, each in routers.items()
    }
    book = AddressBook(document.pools, root["pools"], deployed)
    book.reserve(
        loopback_claims(routers.values())
        + [draft.claim for draft in link_drafts if draft.claim]
        + [claim for ports in customers.values() for claim in ports.claims],
        several_exits=settings.by_paths or settings.steers_bgp,
    )
    loopbacks = resolve_loopbacks(routers, book, underlay)
    nets = resolve_nets(routers, loopbacks, document.isis.area, deployed)
    links = resolve_links(link_drafts, routers, book, underlay)
    _resolve_customers(customers, book, document, root)
    edges = {name: loopback for name, loopback in loopbacks.items() if routers[name].edge}
    exits = exit_addresses(edges if settings.steers_bgp else {}, book, document, deployed, root)
    resolved = tuple(
        Router(
            name=name,
            platform=router.platform,
            loopback=str(loopbacks.get(name, "")),
            loopback_interface=router.loopback_interface,
            net=nets.get(name, ""),
            edge=router.edge,
            edge_interfaces=customers[name].interfaces,
            prefixes=customers[name].prefixes,
            isis_process=router.entry.isis_process or document.isis.process,
            label=router.entry.label,
            latitude=router.entry.latitude,
            longitude=router.entry.longitude,
            bgp_groups=tuple(sorted(set(router.entry.bgp_groups))),
            exit_address=exits.get(name),
            stub=router.entry.stub,
            drained=router.entry.drained,
        )
        for name, router in routers.items()
    )
    return Network(document.name, resolved, links, underlay, document.isis.level)


def _resolve_customers(
    customers: Mapping[str, CustomerPorts], book: AddressBook, document: Document, root: Place
) -> None:
    for ports in customers.values():
        ports.hold_deployed_addresses()
    for ports in customers.values():
        ports.resolve()
    warn = root.findings.warnings.append
    if bare := [
        name for name, ports in customers.items() if document.underlay and ports.needs_prefix
    ]:
        pools = (document.pools.customers, Pools().customers)
        before = {name: customers[name].allocated_prefix(pools) for name in bare}
        prefixes = {name: old for name, old in before.items() if old is not None and book.keep(old)}
        new = [name for name in bare if name not in prefixes]
        prefixes.update(zip(new, book.allocate("customers", 24, new), strict=False))
        for name, prefix in prefixes.items():
            customers[name].connect(prefix, root["routers"][name])
        warn(f"edge routers without prefixes each get a /24 from pools.customers: {listed(bare)}")
    if unplaced := [prefix for ports in customers.values() for prefix in ports.unplaced]:
        warn(f"prefixes with no known interface are left out of the plan: {listed(unplaced)}")
