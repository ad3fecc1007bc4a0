"""A draft as the text of an inventory and its matrices, laid out for people to edit."""

import re
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal

import yaml

from tegen.importers.draft import Direction, DraftLink, DraftMatrix, DraftNetwork, DraftRouter

_UNITS = (("T", 12), ("G", 9), ("M", 6), ("k", 3))
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9._/-]*")
# No key takes an empty text, so a build names the line of each one that is left.
_GAP = '""'


def inventory_yaml(
    name: str,
    network: DraftNetwork,
    names: Mapping[str, str],
    traffic: Sequence[str],
    remark: str = "",
) -> str:
    """Writes a line for each router and link. `names` maps router keys to host names."""
    lines = [
        f"# Written by tegen import. Fill in each {_GAP}: the source does not say."
        if network.live
        else "# Written by tegen import. What it leaves out comes from the defaults.",
        "version: 1",
        f"name: {_text(name)}",
        *(_live_settings(network.isis_level) if network.live else ()),
        "routers:",
        *(
            f"  {_text(names[router.key])}: {_router(router, network.live)}"
            for router in network.routers
        ),
        "links:",
        *(f"  - {_link(link, names, network.live)}" for link in network.links),
        *_traffic(traffic, remark),
    ]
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


def _traffic(files: Sequence[str], remark: str) -> list[str]:
    if len(files) == 1:
        return [f"traffic: {_text(files[0])}{_comment(remark)}"]
    return ["traffic:", *(f"  - {_text(file)}" for file in files)]


def _live_settings(isis_level: int) -> list[str]:
    level = "" if isis_level == 2 else f", level: {isis_level}"
    return [
        "underlay: false",
        f"defaults: {{platform: {_GAP}}}  # a router that differs takes its own platform",
        f"isis: {{process: {_GAP}{level}}}  # or each router's isis_process; Junos has none",
    ]


def _router(router: DraftRouter, live: bool) -> str:
    label = "".join(letter if letter.isprintable() else " " for letter in router.label)
    fields = {"label": _text(label)} if label else {}
    if router.transit:
        fields["role"] = "transit"
    if router.drained:
        fields["drained"] = "true"
    if router.latitude is not None and router.longitude is not None:
        fields["latitude"] = f"{Decimal(str(router.latitude)):f}"
        fields["longitude"] = f"{Decimal(str(router.longitude)):f}"
    if router.loopback or live:
        fields["loopback"] = router.loopback or _GAP
    if router.several_loopbacks and not router.loopback_interface:
        fields["loopback_interface"] = _GAP
    if router.net:
        fields["net"] = router.net
    return _mapping(fields) + _comment(router.remark)


def _link(link: DraftLink, names: Mapping[str, str], live: bool) -> str:
    ab, ba = _direction(link.ab, live), _direction(link.ba, live)
    differing = {f"{key}_ba": value for key, value in ba.items() if value != ab.get(key)}
    fields = {"a": _text(names[link.a]), "b": _text(names[link.b]), **ab, **differing}
    if link.delay_ms is not None:
        fields["delay_ms"] = f"{link.delay_ms.normalize():f}"
    fields |= _ports(link, live)
    if link.srlg:
        fields["srlg"] = f"[{', '.join(map(_text, link.srlg))}]"
    if link.drained:
        fields["drained"] = "true"
    if link.description:
        fields["description"] = _text(link.description)
    return _mapping(fields) + _comment(link.remark)


def _ports(link: DraftLink, live: bool) -> dict[str, str]:
    addresses = {"a_address": link.ab.address, "b_address": link.ba.address}
    interfaces = {"a_interface": link.ab.interface, "b_interface": link.ba.interface}
    addresses = {key: address if "/" in address else "" for key, address in addresses.items()}
    fields = {"subnet": link.subnet} | addresses | interfaces
    needed = [*interfaces, *(() if link.subnet else addresses)] if live else []
    return {key: _text(value) for key, value in fields.items() if value or key in needed}


def _comment(remark: str) -> str:
    return f"  # {remark}" if remark else ""


def _direction(direction: Direction, live: bool) -> dict[str, str]:
    fields = {"capacity": _GAP} if live else {}
    if direction.capacity_bps is not None:
        fields["capacity"] = exact_rate(direction.capacity_bps)
    if direction.metric is not None:
        fields["metric"] = str(direction.metric)
    return fields


def _mapping(fields: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in fields.items()) + "}"


def _text(text: str) -> str:
    """Quotes text that a YAML reader would take for something else, such as `no` or `010`."""
    style = None if _PLAIN.fullmatch(text) else '"'
    dumped = yaml.safe_dump(text, default_style=style, allow_unicode=True, width=sys.maxsize)
    return dumped.partition("\n")[0]
