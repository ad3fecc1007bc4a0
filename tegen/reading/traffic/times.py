"""The times in a table of rates, and the samples that they divide its rows into."""

import re
from collections.abc import Hashable, Mapping, Sequence, Set
from math import fsum, inf
from typing import TypeVar

from tegen.model.ordering import natural_key
from tegen.reading.traffic.units import spaced

Key = TypeVar("Key", bound=Hashable)

_HEADER = re.compile(
    r"(?:.* )?(?:(?:date|time)+(?:stamp)?|epoch|day|hour|week|month|period|time slot|sample"
    r"|snapshot|ts|clock|interval|stamp inserted)(?: (?:of day|start|id|utc|gmt|local))*"
)
_CLOCK = re.compile(r"(?<![\d:+-])(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?(?![\d:])")
_DATE = r"\d{4}[-/]\d\d[-/]\d\d.*|\d\d?[./]\d\d?[./]20\d\d"
_STAMP = re.compile(rf"(?:.*[ T_(])?\d\d?:\d\d[:.+\-\dZ)]*(?: .*)?|{_DATE}")
# Columns whose cells may look like a time of day, as the community 10:20 does.
_LOOKALIKE = re.compile(r"\b(?:rd|rt|vrf|vpn|community|port|interface|vlan)\b")
_EPOCH = re.compile(r"(1\d{9})(?:\d{3}|\.\d+)?")
# A poller visits the routers one after another, and stamps each answer.
_POLL_GAP_S = 60


def is_time(cell: str) -> bool:
    """Whether a cell holds a date or a time of day."""
    return len(cell) < 80 and bool(_STAMP.fullmatch(cell))


def time_columns(header: Sequence[str], row: Sequence[str]) -> tuple[int, ...]:
    """Finds the columns that say when a row was measured, such as a date and an hour.

    They are known by their header, or else by what the first `row` has in them.
    """
    words = (" ".join(re.findall(r"[a-z]+", spaced(cell).casefold())) for cell in header)
    stamped = [i for i, cell in enumerate(row) if is_time(cell)]
    found = [
        i
        for i, text in enumerate(words)
        if _HEADER.fullmatch(text) or (i in stamped and not _LOOKALIKE.search(text))
    ]
    clocks = [i for i in found if i < len(row) and _CLOCK.search(row[i])]
    return tuple(i for i in found if i not in clocks[1:])


def samples(keys_at: Mapping[str, Set[Key]]) -> dict[str, list[str]]:
    """Groups times into samples, each named after its first. No key has two times in a sample.

    `keys_at` says what each time measured, such as pairs. If nothing was measured twice, the
    times only date the rows, and all are one sample.
    """
    times = sorted(keys_at, key=lambda time: (natural_key(_moment(time)[0]), _moment(time), time))
    if sum(map(len, keys_at.values())) == len(set().union(*keys_at.values())):
        return {times[0]: times} if times else {}
    groups: list[list[str]] = []
    seen: set[Key] = set()
    last = "", -inf
    for time in times:
        day, second = _moment(time)
        same_poll = day == last[0] and second - last[1] <= _POLL_GAP_S
        if not (groups and same_poll and seen.isdisjoint(keys_at[time])):
            groups.append([])
            seen = set()
        groups[-1].append(time)
        seen |= keys_at[time]
        last = day, second
    return {group[0]: group for group in groups}


def busiest(rates_at: Mapping[str, Mapping[Key, float]], limit: int) -> list[str]:
    """Picks `limit` samples: the fullest, those where the largest keys peak, the next fullest."""
    by_total = sorted(rates_at, key=lambda time: -fsum(rates_at[time].values()))
    peaks: dict[Key, tuple[float, int]] = {}
    for rank, time in enumerate(by_total):
        for key, rate in rates_at[time].items():
            peaks[key] = min(peaks.get(key, (0.0, 0)), (-rate, rank))
    wanted = [*by_total[:1], *(by_total[rank] for _, rank in sorted(peaks.values())), *by_total]
    kept = set(list(dict.fromkeys(wanted))[:limit])
    return [time for time in rates_at if time in kept]


def _moment(time: str) -> tuple[str, float]:
    """Splits a time into its text less the clock, and seconds. Dates need no reading that way."""
    if epoch := _EPOCH.fullmatch(time):
        return "", int(epoch[1])
    if clock := _CLOCK.search(time):
        seconds = int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)
        return time.replace(clock[0], "", 1), seconds
    return time, inf
