"""Free text to host names, and to the other names and texts that a config can hold."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count

from tegen.inventory.fields import MAX_DESCRIPTION
from tegen.inventory.routers import ROUTER_NAME

_MAX_LENGTH = 32


def host_name(text: str, fallback: str = "router", length: int = _MAX_LENGTH) -> str:
    """Makes a host name of free text: `São Paulo (2)` gives `sao-paulo-2`."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return "-".join(re.findall("[a-z0-9]+", unaccented))[:length].rstrip("-") or fallback


def without_engine(name: str) -> str:
    """Drops the routing engine from `ams-re0` or `re1.ams`, which are both the router `ams`."""
    return re.sub(r"^re[01][.-](?=.)|(?<=.)[._-]re[01](?=$|\.)", "", name, flags=re.IGNORECASE)


def shortened(name: str) -> Iterator[str]:
    """Yields the name without one, two and more of its last labels."""
    while name := name.rpartition(".")[0]:
        yield name


def without_domains(names: Collection[str]) -> dict[str, str]:
    """Maps `ams.example.net` to `ams` if both are there, and no other name starts so."""
    short = {
        name: next((each for each in list(shortened(name))[1:] if each in names), "")
        for name in names
    }
    times = Counter(short.values())
    return {name: each for name, each in short.items() if each and times[each] == 1}


def real_host_names(hints: Sequence[str]) -> list[str]:
    """Keeps each name that the inventory allows, so that the operator's files still match."""
    names = unique_host_names(hints)
    taken = set(names)
    for index, hint in enumerate(hints):
        folded = hint.casefold()
        if ROUTER_NAME.fullmatch(hint) and (folded == names[index] or folded not in taken):
            names[index] = hint
            taken.add(folded)
    return names


def unique_host_names(hints: Sequence[str], length: int = _MAX_LENGTH) -> list[str]:
    """Makes a name of each hint. A repeat gets the first free one of `-2`, `-3`, ..."""
    wanted = [host_name(hint, length=length) for hint in hints]
    reserved = set(wanted)
    names: dict[str, None] = {}
    for name in wanted:
        if name in names:
            numbered = (f"{name}-{number}" for number in count(2))
            name = next(free for free in numbered if free not in reserved and free not in names)
        names[name] = None
    return list(names)


def risk_groups(text: str) -> tuple[str, ...]:
    """Splits a list of shared-risk groups, and makes a valid name of each."""
    names = re.split(r"[,;|\n]|(?<=\d) +(?=\d)", text)
    groups = ("-".join(re.findall(r"[\w.-]+", plain_text(name), re.ASCII)) for name in names)
    return tuple(dict.fromkeys(filter(None, (group.lstrip("._-")[:63] for group in groups))))


def plain_text(text: str) -> str:
    """Drops accents, and makes `_` of what else a config cannot hold."""
    letters = unicodedata.normalize("NFKD", text)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r'[^ -~]|["\\?`]', "_", plain)


def safe_description(text: str) -> str:
    return plain_text(text)[:MAX_DESCRIPTION].strip()
