"""What the sources leave open, for the user to know before a build."""

from collections.abc import Iterator

from tegen.importers.draft import DraftNetwork, counted, named
from tegen.importers.ports import built_in_platforms

TO_FILL_IN = "to fill in"
NO_PROCESS = "no source names the IS-IS process"


def open_points(network: DraftNetwork) -> Iterator[str]:
    links = network.links
    yield from counted(
        {
            "links with only a subnet, whose first address is taken to be the A end's": sum(
                bool(link.subnet and not link.within) for link in links
            ),
            "links taken to be as fast as their ports; a links table can say otherwise": sum(
                link.nominal for link in links if link.ab.capacity_bps
            ),
        }
    )
    if network.live:
        yield from _gaps(network)
    elif network.real_names:
        yield (
            "the configs will also set addresses and IS-IS, made up where the inventory has none: "
            "for a live network, pass --live, or add its devices table, configs or IS-IS database"
        )


def _gaps(network: DraftNetwork) -> Iterator[str]:
    routers, platforms = network.routers, built_in_platforms()
    names = {router.key: router.name_hint for router in routers}
    links = [(f"{names[link.a]}~{names[link.b]}", link.addressed()) for link in network.links]
    if not any(router.platform for router in routers):
        here = f" (this router's is {network.isis_process!r})" if network.isis_process else ""
        yield f"{TO_FILL_IN}: the platform, and the IS-IS process{here}"
    yield from named(
        {
            f"{TO_FILL_IN}: the platform of": [r.name_hint for r in routers if not r.platform]
            * any(router.platform for router in routers),
            f"{TO_FILL_IN}: the interface that holds the TE router id of": [
                each.name_hint for each in routers if "loopback_interface" in each.gaps
            ],
            f"{TO_FILL_IN}: the loopback of": [r.name_hint for r in routers if not r.loopback],
            f"{TO_FILL_IN}: the interfaces of": [
                name for name, link in links if not (link.ab.interface and link.ba.interface)
            ],
            f"{TO_FILL_IN}: the addresses of": [
                name for name, link in links if (link.ab.address + link.ba.address).count("/") < 2
            ],
            "no source gives today's metric, so check that it is the default on": [
                name for name, link in links if not (link.ab.metric and link.ba.metric)
            ],
            f"{NO_PROCESS}, so add the configs or an isis_process for": [
                each.name_hint
                for each in routers
                if each.platform and platforms[each.platform].isis_process and not each.isis_process
            ],
        },
        " ",
    )
