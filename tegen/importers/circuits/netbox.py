"""NetBox's list of interfaces, which names a link's far end in one cell, as a links table."""

from dataclasses import replace
from itertools import islice

from tegen.model.limits import MAX_LINKS
from tegen.reading.cells import Record, Table

_FAR_END = ("connection", "link peers")
_HEADER = ["A Device", "A Port", "A LAG", "A IP", "B Device", "B Port", "B LAG", "B IP"]
_HEADER += ["Speed (Kbps)", "Status"]

Port = dict[str, str]


def as_links(table: Table) -> Table:
    """Rewrites a list of interfaces with a row for each link. Other tables stay as they are."""
    header = [cell.casefold() for cell in next(table.records(), (0, []))[1]]
    name = next((title for title in ("interface", "name") if title in header), None)
    if not (name and "device" in header and set(header) & set(_FAR_END)):
        return table
    rows = islice(table.records(), 1, 50 * MAX_LINKS)
    ports = [(line, dict(zip(header, cells, strict=False))) for line, cells in rows]
    by_name = {(port.get("device", ""), port.get(name, "")): port for _, port in ports}

    def end(device: str, interface: str) -> list[str]:
        lag = by_name.get((device, interface), {}).get("lag", "")
        routed = (by_name.get((device, (lag or interface) + unit), {}) for unit in ("", ".0"))
        addresses = (each for port in routed for each in port.get("ip addresses", "").split(","))
        return [device, interface, lag, next((each for each in addresses if "." in each), "")]

    records: list[Record] = [(0, _HEADER)]
    seen = set()
    for line, port in ports:
        near = port.get("device", ""), port.get(name, "")
        device, _, interface = next(filter(None, map(port.get, _FAR_END)), "").partition(" > ")
        if interface and " > " not in interface and near not in seen:
            seen.add((device, interface))
            far = by_name.get((device, interface), {})
            speed = next(filter(None, map(_speed, (port, far))), "")
            down = "false" in (each.get("enabled", "").casefold() for each in (port, far))
            records.append((line, [*end(*near), *end(device, interface), speed, "down" * down]))
    return replace(table, records=lambda: iter(records))


def _speed(port: Port) -> str:
    """The interface's speed, or else that of its type, as in `QSFP28 (100GE)`."""
    kind = port.get("type", "").rpartition("(")[2]
    nominal = kind.removesuffix("E)") if kind.removesuffix("GE)").isdigit() else ""
    return port.get("speed (kbps)") or port.get("speed") or nominal
