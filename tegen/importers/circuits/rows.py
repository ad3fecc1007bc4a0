"""A links table's cells to checked values."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from ipaddress import IPv4Interface, IPv4Network
from typing import TypeVar

from tegen.importers.circuits.columns import TIME_UNIT, Columns
from tegen.importers.draft import Direction
from tegen.importers.hostnames import risk_groups
from tegen.model.bad_value import BadValueError, shown
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_PARALLEL_ROWS
from tegen.model.network import MAX_ISIS_METRIC
from tegen.reading.cells import Record, Table, usable
from tegen.reading.traffic.answers import BY_FLAG, Answers
from tegen.reading.traffic.numbers import Rates
from tegen.reading.traffic.units import BYTES, header_units

T = TypeVar("T")

_STATUSES = {
    "up": "|active|up|live|in service|in use|operational|production|installed|connected",
    "drained": "drained|maintenance|in maintenance|down|offline|disabled|shutdown",
    "absent": "planned|ordered|pending|provisioning|reserved|decommissioned|deprovisioning"
    "|decommissioning|retired|cancell?ed|ceased|disconnected|terminated|inactive",
}
_ETHERNET = re.compile(r"(?<=[\d ])(?:GE|GbE|GigE)$", re.IGNORECASE)
_TIMES = re.compile(r"(?P<count>\d{1,3}) ?[x*\xd7] ?(?P<speed>.+)", re.IGNORECASE)
_TIMES_AFTER = re.compile(r"(?P<speed>.+[a-z]) ?[x*\xd7] ?(?P<count>\d{1,3})", re.IGNORECASE)
_PLUS = re.compile(r"(?<=.)(?<!\d[eE]) ?\+ ?")
_NUMBER = re.compile(r"[\d.,'\u2019\s]+(?:[eE][-+]?\d+)?")


@dataclass(frozen=True, slots=True)
class Circuit:
    """One row. `ab` and `ba` differ only in their ports."""

    line: int
    a: str
    b: str
    ab: Direction
    ba: Direction
    delay_ms: Decimal | None
    subnet: str
    name: str
    description: str
    drained: bool
    members: tuple[int, ...]
    srlg: tuple[str, ...]
    lags: tuple[str, str]  # the bundle at each end that the row is a member of


class RowReader:
    def __init__(
        self, table: Table, columns: Columns, records: list[Record], answers: Answers
    ) -> None:
        self._decimal = answers.decimal
        self._table, self._columns, self._records = table, columns, records
        title = columns.title("capacity")
        units = header_units(title)
        if BYTES in units or len(units) > 1:
            message = f"{shown(title)} does not name one unit of bit/s"
            fix = "give capacities in a unit such as Gbps; a byte is 8 bits"
            raise InputError(Problem(message, fix, table.file, columns.line))
        unit_fix = ", or name the unit in the header, such as Capacity (Gbps), or pass --unit Gbps"
        # NetBox exports a commit rate in kbit/s, and does not say so.
        self.assumes_kbps = not (units or answers.unit) and "commit" in title.casefold()
        unit = min(units, default=answers.unit or "kbps" * self.assumes_kbps)
        self._rates = self._numbers("capacity", unit, unit_fix)
        self._metrics = self._numbers("metric", "bps", "")
        self._delays = self._numbers("delay", "bps", "")

    def read(self, record: Record) -> Circuit | None:
        """Reads a row, or returns None unchecked if its circuit is not in the network."""
        line, cells = record
        self._columns.require_fit(record, self._table)

        def value(role: str, parse: Callable[[str], T]) -> T:
            try:
                return parse(usable(self._columns.cell(cells, role)))
            except BadValueError as error:
                key = self._columns.title(role)
                problem = Problem(error.message, error.fix, self._table.file, line, key)
                raise InputError(problem) from None

        if (status := value("status", _status)) == "absent" or self.joins_no_ports(cells):
            return None
        speeds, metric = value("capacity", self._speeds), value("metric", self._metric)
        capacity, subnet, lag = sum(speeds) or None, value("subnet", _subnet), value("lag", _port)

        def direction(side: str) -> Direction:
            address = value(f"{side}_address", lambda cell: _address(cell, subnet))
            return Direction(capacity, metric, line, value(f"{side}_interface", _port), address)

        return Circuit(
            line,
            value("a", _router),
            value("b", _router),
            direction("a"),
            direction("b"),
            value("delay", self._delay),
            str(subnet or ""),
            value("circuit", _one_line),
            value("description", _one_line),
            status == "drained",
            speeds if len(speeds) > 1 else (),
            value("srlg", risk_groups),
            (value("a_lag", _port) or lag, value("b_lag", _port) or lag),
        )

    def joins_no_ports(self, cells: list[str]) -> bool:
        """Whether the row is a NetBox cable to a console, power feed, patch panel or circuit."""
        kinds = [self._columns.cell(cells, f"{side}_type") for side in "ab"]
        if any(re.match(r"circuits\.|dcim\.(?!interface)", kind) for kind in kinds):
            return True
        is_cable = "termination" in self._columns.title("a_interface").casefold()
        return is_cable and not (self._columns.cell(cells, "a") and self._columns.cell(cells, "b"))

    def _numbers(self, role: str, unit: str, unit_fix: str) -> Rates:
        column = [self._columns.cell(cells, role) for _, cells in self._records]
        return Rates(self._table, lambda: column, unit, self._decimal, unit_fix, BY_FLAG.decimal)

    def _speeds(self, cell: str) -> tuple[int, ...]:
        """Reads one speed, or a bundle's, as in `4x100G` and `2x100G + 10G`."""
        speeds: list[int] = []
        for part in (_PLUS.split(cell) if "+" in cell else [cell]) if cell else ():
            times = _TIMES.fullmatch(part) or _TIMES_AFTER.fullmatch(part)
            count = int(times["count"]) if times else 1
            if not 0 < count <= MAX_PARALLEL_ROWS - len(speeds):
                fix = f"a bundle has 1 to {MAX_PARALLEL_ROWS} members"
                raise BadValueError(cell, "is not the speed of a bundle", fix)
            speeds += [self._speed(times["speed"].strip() if times else part)] * count
        return tuple(speeds)

    def _speed(self, cell: str) -> int:
        bps = round(self._rates.parse(_ETHERNET.sub("G", cell) if _ETHERNET.search(cell) else cell))
        if not bps:
            raise BadValueError(cell, "is no capacity at all", "give the speed, or remove the row")
        return bps

    def _metric(self, cell: str) -> int | None:
        if not cell:
            return None
        metric = self._metrics.parse(cell) if _NUMBER.fullmatch(cell) else 0.0
        if not metric.is_integer() or not 1 <= metric <= MAX_ISIS_METRIC:
            fix = f"write 1 to {MAX_ISIS_METRIC}, or rename a column that holds something else"
            raise BadValueError(cell, "is not an IGP metric", fix)
        return int(metric)

    def _delay(self, cell: str) -> Decimal | None:
        if not cell:
            return None
        title = self._columns.title("delay")
        own = TIME_UNIT.search(cell)
        unit = own or TIME_UNIT.search(title)
        number = TIME_UNIT.sub("", cell).strip() if own else cell
        if not unit or not _NUMBER.fullmatch(number):
            fix = "write it like 4.2 ms, or name the unit in the header, such as Latency (ms)"
            raise BadValueError(cell, "is not a delay in ms or us", fix)
        per_ms = 1 if unit[1].lower().startswith(("ms", "milli")) else 1000
        ways = 2 if re.search("rtt|round", title, re.IGNORECASE) else 1
        return Decimal(repr(self._delays.parse(number))) / per_ms / ways


def _status(cell: str) -> str:
    words = " ".join(re.split(r"[\s_-]+", cell.casefold()))
    for status, spellings in _STATUSES.items():
        if re.fullmatch(spellings, words):
            return status
    fix = "write active, maintenance, planned or decommissioned"
    raise BadValueError(cell, "is not a status that tegen knows", fix)


def _one_line(cell: str) -> str:
    return " ".join(cell.split())


def _port(cell: str) -> str:
    """Closes the gap in `Gi 0/1`, which routers print and accept."""
    return re.sub(r"^([A-Za-z-]+) (?=\d)", r"\1", _one_line(cell))


def _router(cell: str) -> str:
    if not cell:
        raise BadValueError(cell, "names no router", "fill in the cell, or remove the row")
    return _one_line(unicodedata.normalize("NFKC", cell))


def _subnet(cell: str) -> IPv4Network | None:
    try:
        if not cell or ("/" in cell and IPv4Network(cell).prefixlen < 32):
            return IPv4Network(cell) if cell else None
    except ValueError:
        pass
    raise BadValueError(cell, "is not an IPv4 subnet", "write it like 198.51.100.0/31")


def _address(cell: str, subnet: IPv4Network | None) -> str:
    if not cell:
        return ""
    try:
        length = subnet.prefixlen if subnet else ""
        address = IPv4Interface(cell if "/" in cell else f"{cell}/{length}")
    except ValueError:
        fix = "write it like 198.51.100.0/31, or add a subnet column"
        raise BadValueError(cell, "is not an IPv4 address with a prefix length", fix) from None
    if subnet and address.network != subnet:
        raise BadValueError(cell, f"is not on the subnet {subnet}", "correct one of the two")
    return str(address)
