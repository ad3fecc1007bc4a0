"""NetBox's list of interfaces, which names a link's far end in one cell, as a links table."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_IMPORT_ENTRIES
from tegen.reading.cells import Record, Table

_FAR_END = ("connection", "link peers")
_HEADER = [f"{end} {what}" for end in "AB" for what in ("Device", "Port", "LAG", "IP")]

Port = dict[str, str]


def as_links(table: Table) -> Table:
    """Rewrites a list of interfaces with a row for each link. Other tables stay as they are."""
    records = table.records()
    for line, cells in islice(records, 50):
        header = [" ".join(re.findall(r"[^\W_]+", cell.casefold())) for cell in cells]
        name = next((title for title in ("interface", "name") if title in header), None)
        if name and "device" in header and not set(header).isdisjoint(_FAR_END):
            rows = list(islice(records, MAX_IMPORT_ENTRIES + 1))
            if len(rows) > MAX_IMPORT_ENTRIES:
                message = f"has more than the limit of {MAX_IMPORT_ENTRIES:,} interfaces"
                raise InputError(Problem(message, "export the backbone's alone", table.file))
            ports = [(number, dict(zip(header, row, strict=False))) for number, row in rows]
            links = [(line, [*_HEADER, "Speed (Kbps)", "Status"]), *_links(ports, name)]
            return replace(table, records=links.__iter__)
    return table


def _links(ports: list[tuple[int, Port]], name: str) -> Iterator[Record]:
    """`name` is the column that holds the interface's."""
    by_name = {_key(port.get("device", ""), port.get(name, "")): port for _, port in ports}

    def end(device: str, interface: str) -> list[str]:
        lag = by_name.get(_key(device, interface), {}).get("lag", "")
        routed = (by_name.get(_key(device, (lag or interface) + unit), {}) for unit in ("", ".0"))
        addresses = (each for port in routed for each in port.get("ip addresses", "").split(","))
        return [device, interface, lag, next((a.strip() for a in addresses if "." in a), "")]

    seen = set()
    for line, port in ports:
        near = port.get("device", ""), port.get(name, "")
        device, _, interface = next(filter(None, map(port.get, _FAR_END)), "").partition(" > ")
        if interface and " > " not in interface and _key(*near) not in seen:
            seen.add(_key(device, interface))
            both = port, by_name.get(_key(device, interface), {})
            speed = next(filter(None, map(_speed, both)), "")
            down = "false" in (each.get("enabled", "").casefold() for each in both)
            yield line, [*end(*near), *end(device, interface), speed, "down" * down]


def _key(device: str, interface: str) -> tuple[str, str]:
    return device.casefold(), interface.casefold()


def _speed(port: Port) -> str:
    """The interface's speed, or else that of its type, as in `QSFP28 (100GE)`."""
    nominal = re.search(r"\((\d+G)E\)", port.get("type", ""))
    return port.get("speed kbps") or port.get("speed") or (nominal[1] if nominal else "")
