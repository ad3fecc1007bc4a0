"""A draft as the text of an inventory and its matrices, laid out for people to edit."""

import re
import sys
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import lru_cache

import yaml

from tegen.importers.draft import Direction, DraftLink, DraftMatrix, DraftNetwork, DraftRouter

_UNITS = (("T", 12), ("G", 9), ("M", 6), ("k", 3))
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9._/-]*")
_NOT_TEXT = {
    *("version", "underlay", "level", "ldp", "multicast", "drained"),
    *("metric", "metric_ba", "delay_ms", "latitude", "longitude"),
}


def inventory_yaml(
    name: str,
    network: DraftNetwork,
    names: Mapping[str, str],
    traffic: Mapping[str, object],
    remark: str = "",
) -> str:
    """Writes a line for each router and link. `names` maps router keys to host names.

    What a live network lacks is written as "". No key takes that, so a build names each line.
    """
    has_platforms = any(router.platform for router in network.routers)
    lines = [
        '# Written by tegen import. Fill in each "": the source does not say.'
        if network.live
        else "# Written by tegen import. What it leaves out comes from the defaults.",
        "version: 1",
        f"name: {quoted(name)}",
        *_settings(network, has_platforms),
        "routers:",
        *(
            f"  {quoted(names[each.key])}: {flow(_router(each, network.live, has_platforms))}"
            + _comment(each.remark)
            for each in network.routers
        ),
        "links:",
        *(f"  - {flow(_link(k, names, network.live))}{_comment(k.remark)}" for k in network.links),
    ]
    for key, files in traffic.items():
        if isinstance(files, list):
            lines += [f"{key}:", *(f"  - {flow(file)}" for file in files)]
        else:
            lines.append(f"{key}: {flow(files)}{_comment(remark if key == 'traffic' else '')}")
    return "\n".join(lines) + "\n"


def traffic_csv(matrix: DraftMatrix, names: Mapping[str, str]) -> str:
    timed = any(demand.time for demand in matrix.demands)
    rows = (
        f"{names[demand.source]},{names[demand.target]},{exact_rate(demand.rate_bps)}"
        + (f",{demand.time}\n" if timed else "\n")
        for demand in matrix.demands
    )
    comment = f"# {matrix.remark}\n" if matrix.remark else ""
    return comment + f"source,target,rate{',time' * timed}\n" + "".join(rows)


def exact_rate(bps: Decimal | int) -> str:
    """Formats a rate exactly, in the largest unit that needs at most three decimals."""
    for unit, power in _UNITS:
        if bps >= 10**power and bps % 10 ** (power - 3) == 0:
            return f"{Decimal(bps).scaleb(-power).normalize():f}{unit}"
    return f"{Decimal(bps).scaleb(-3).normalize():f}k"


def flow(value: object, key: object = "") -> str:
    """Writes text, a list or a mapping on one line. `key` is the one that holds it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{quoted(k)}: {flow(v, k)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(flow, value))}]"
    text = str(value)
    return text if key in _NOT_TEXT and _PLAIN.fullmatch(text.removeprefix("-")) else quoted(text)


@lru_cache(maxsize=4096)
def quoted(text: str) -> str:
    """Quotes text that a YAML reader would take for something else, such as `no` or `010`."""
    style = None if _PLAIN.fullmatch(text) else '"'
    dumped = yaml.safe_dump(text, default_style=style, allow_unicode=True, width=sys.maxsize)
    return dumped.partition("\n")[0]


def _settings(network: DraftNetwork, has_platforms: bool) -> Iterator[str]:
    level = {} if network.isis_level == 2 else {"level": network.isis_level}
    if network.live:
        yield "underlay: false"
    if network.live and not has_platforms:
        yield 'defaults: {platform: ""}  # a router that differs takes its own platform'
        isis = flow({"process": ""} | level)
        yield f"isis: {isis}  # or each router's isis_process; Junos has none"
    elif level:
        yield f"isis: {flow(level)}"
    if network.services:
        yield f"te: {flow({key: str(runs).lower() for key, runs in network.services})}"


def _router(router: DraftRouter, live: bool, has_platforms: bool) -> dict[str, object]:
    latitude, longitude = router.latitude, router.longitude
    has_position = latitude is not None and longitude is not None
    ports = () if router.transit else router.edge_interfaces
    fields = {
        "label": "".join(letter if letter.isprintable() else " " for letter in router.label),
        "platform": router.platform,
        "role": "transit" * router.transit,
        "drained": "true" * router.drained,
        "latitude": has_position and f"{Decimal(str(latitude)):f}",
        "longitude": has_position and f"{Decimal(str(longitude)):f}",
        "loopback": router.loopback,
        "loopback_interface": router.loopback_interface,
        "net": router.net,
        "isis_process": router.isis_process,
        "edge_interfaces": [{"name": name, "address": address} for name, address in ports],
    }
    needed = ["loopback", *["platform"] * has_platforms, *router.gaps] if live else []
    return {key: value for key, value in fields.items() if value or key in needed}


def _link(link: DraftLink, names: Mapping[str, str], live: bool) -> dict[str, object]:
    ab, ba = _direction(link.ab), _direction(link.ba)
    if link.members:
        ab["capacity"] = ba["capacity"] = ""
    differing = {f"{key}_ba": value for key, value in ba.items() if value != ab[key]}
    fields = {
        "a": names[link.a],
        "b": names[link.b],
        "members": list(map(exact_rate, link.members)),
        **ab,
        **differing,
        "delay_ms": link.delay_ms is not None and f"{link.delay_ms.normalize():f}",
        "subnet": link.subnet,
        "a_address": link.ab.address * ("/" in link.ab.address),
        "b_address": link.ba.address * ("/" in link.ba.address),
        "a_interface": link.ab.interface,
        "b_interface": link.ba.interface,
        "srlg": list(link.srlg),
        "drained": "true" * link.drained,
        "description": link.description,
    }
    needed = {"a_interface", "b_interface", *differing}
    needed |= set() if link.members else {"capacity"}
    needed |= set() if link.subnet else {"a_address", "b_address"}
    return {key: value for key, value in fields.items() if value or (live and key in needed)}


def _direction(way: Direction) -> dict[str, str]:
    capacity = "" if way.capacity_bps is None else exact_rate(way.capacity_bps)
    return {"capacity": capacity, "metric": "" if way.metric is None else str(way.metric)}


def _comment(remark: str) -> str:
    return f"  # {remark}" if remark else ""
