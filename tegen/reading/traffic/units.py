"""The unit that a header, a title or the inventory gives to bare numbers."""

import re

from tegen.model.bad_value import BadValueError

_PREFIX = r"(?P<prefix>kilo|mega|giga|tera|[kmgt])"
_PER_SECOND = r"(?: ?/ ?s(?:ec(?:ond)?)?|[ _]per[ _]s(?:ec(?:ond)?)?|ps|_s)"
_UNIT = re.compile(
    rf"(?<![^\W_])(?:{_PREFIX} ?)?(?P<kind>bits?|bytes?|b)(?P<rate>{_PER_SECOND})?(?![^\W_])",
    re.IGNORECASE,
)
_PREFIX_ALONE = re.compile(r"(?:^|[(\[_]|\bin )([kmgt])[)\]]?$", re.IGNORECASE)
# "100 Gbps backbone" and "thousands of Mbps" do not say that the numbers are in that unit.
_SCALED = re.compile(
    r"(?:(?<![a-z\d])x?\d+s?|hundreds?|thousands?|millions?|billions?)(?:[ _]of)?[ _]?$"
    r"|\bx ?10+\b|[*\xd7] ?10+\b",
    re.IGNORECASE,
)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
BYTES = "bytes"
_INTERVAL = re.compile(r"([1-9]\d{0,7})? ?(?:(s|sec|second)|(m|min|minute)|(h|hour)|(d|day))s?")
# The header of a count of bytes, in lower case, and the time that it was counted over.
VOLUME = re.compile(r"(?:(?:total|sum) )?(?:bytes|octets)(?: (?:per |in )?(\d.*|min\w*|hour|day))?")


def spaced(text: str) -> str:
    """Puts single plain spaces between words, also between those of `rateMbps`."""
    return " ".join(_CAMEL.sub(" ", text[:500]).split())


def units_in(text: str) -> set[str]:
    """Finds the units that `text` gives its numbers, in the form `mbps`, or BYTES."""
    text = spaced(text)
    return {
        _canonical_unit(match)
        for match in _UNIT.finditer(text)
        if _is_unit(match)
        and not _SCALED.search(text[: match.start()])
        and not _SCALED.search(text[match.end() :] + ".")
    }


def header_units(text: str) -> set[str]:
    """Finds the units in a header, which may end in a prefix alone, as `Rate (G)` does."""
    alone = _PREFIX_ALONE.search(text)
    return units_in(text) or ({f"{alone[1].lower()}bps"} if alone else set())


def without_unit(text: str) -> str:
    rest = _UNIT.sub(lambda match: "" if _is_unit(match) else match[0], spaced(text))
    return _PREFIX_ALONE.sub("", rest)


def parse_unit(text: str) -> str:
    """Converts a unit such as `Mbit/s` to the form `mbps`."""
    units = header_units(text)
    if len(units) != 1 or BYTES in units or without_unit(text):
        raise BadValueError(text, "is not a unit of bit/s", "write bps, kbps, Mbps, Gbps or Tbps")
    return units.pop()


def parse_interval(text: str) -> int:
    """Converts a time such as `5min` or `300s` to seconds."""
    if not (match := _INTERVAL.fullmatch(text.strip().lower())):
        raise BadValueError(text, "is not a length of time", "write one such as 300s, 5min or 1h")
    lengths = zip(match.groups()[1:], (1, 60, 3600, 86400), strict=True)
    return int(match[1] or 1) * next(seconds for unit, seconds in lengths if unit)


def _is_unit(match: re.Match[str]) -> bool:
    """Whether the match is a unit, and not a word as in `B end` or `bit rate`."""
    return bool(match["rate"] or (match["prefix"] and " " not in match[0]))


def _canonical_unit(match: re.Match[str]) -> str:
    # MBPS is a header in capitals; MBps and MB/s count bytes.
    if match["kind"].lower().startswith("byte") or (match["kind"] == "B" and match["rate"] != "PS"):
        return BYTES
    return f"{(match['prefix'] or '')[:1].lower()}bps"
