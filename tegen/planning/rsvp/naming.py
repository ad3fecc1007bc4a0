"""Names and tunnel ids: portable to every platform, and following from what they name."""

import re
from collections.abc import Iterable, Sequence
from hashlib import blake2b
from itertools import product
from string import ascii_lowercase

from tegen.model.errors import InputError, Problem
from tegen.model.plan import Lsp

_PLAIN = re.compile(r"[A-Za-z0-9]{1,12}")
_UNPORTABLE = re.compile(r"[^A-Za-z0-9]+")
_BASE_32_PAIRS = [a + b for a, b in product(ascii_lowercase + "234567", repeat=2)]


def _digest(text: str) -> bytes:
    return blake2b(text.encode(), digest_size=5).digest()


def _preferred_tunnel_id(target: str) -> int:
    return int.from_bytes(_digest(target))


def _code(text: str) -> str:
    """Returns the digest in lower-case base 32, which the standard library spells slowly."""
    n, pairs = int.from_bytes(_digest(text)), _BASE_32_PAIRS
    return pairs[n >> 30] + pairs[n >> 20 & 1023] + pairs[n >> 10 & 1023] + pairs[n & 1023]


class Names:
    """Names of at most 31 characters from A-Z, a-z, 0-9 and the hyphen."""

    def __init__(self, routers: Iterable[str], deployed: Sequence[Lsp]) -> None:
        portable = {name: _UNPORTABLE.sub("-", name) for name in routers}
        self._short = {name: text[:9].rstrip("-") for name, text in portable.items()}
        self._long = {name: text[:19].rstrip("-") for name, text in portable.items()}
        self._plain = {name for name in portable if _PLAIN.fullmatch(name)}
        self._deployed = {(lsp.source, lsp.target): lsp.name.rpartition("-")[0] for lsp in deployed}
        self._stems = set(self._deployed.values())
        # By the code of its hops, a path keeps its name when its tail gets another.
        paths = (name for lsp in deployed for name in (lsp.path_name, lsp.secondary_name))
        self._paths = {name.rpartition("-")[2]: name for name in paths}

    def lsp_stem(self, source: str, target: str) -> str:
        """Returns what a pair's LSP names have before `-1`, `-2` and so on. Call it once."""
        if (source, target) in self._deployed:
            return self._deployed[source, target]
        plain = f"TG-{source}-{target}"
        if source in self._plain and target in self._plain and plain not in self._stems:
            return plain
        # Shortened or hyphenated names could read alike, so a code tells the pairs apart.
        readable = f"TG-{self._short[source]}-{self._short[target]}"
        seed = f"{source} {target}"
        while (stem := f"{readable}-{_code(seed)[:5]}") in self._stems:
            seed += " again"
        self._stems.add(stem)
        return stem

    def path(self, target: str, hops: list[str]) -> str:
        if not hops:
            return ""
        code = _code(" ".join(hops))
        return self._paths.get(code) or f"TG-{self._long[target]}-{code}"


class TunnelIds:
    """One head end's ids. Each target has a preferred id, so other routers come and go
    without renumbering it, unless two prefer the same."""

    def __init__(self, head_end: str, allowed: range) -> None:
        self._head_end, self._allowed = head_end, allowed
        self._taken: set[int] = set()
        self._leaving: set[int] = set()

    def hold(self, tunnel_id: int, *, stays: bool) -> None:
        """Reserves a deployed id. One that is leaving is reused only when no other is left."""
        if tunnel_id in self._allowed:
            self._taken.add(tunnel_id)
            if not stays:
                self._leaving.add(tunnel_id)

    def exchange(self, tunnel_id: int, target: str) -> int:
        """Returns a free id in place of this one, or the same if there is none."""
        return self.take(target, 0) if len(self._taken) < len(self._allowed) else tunnel_id

    def take(self, target: str, slot: int) -> int:
        size = len(self._allowed)
        if len(self._taken) >= size:
            self._taken -= self._leaving
            self._leaving = set()
        if len(self._taken) >= size:
            raise InputError(
                Problem(
                    f"{self._head_end} needs more than the {size} tunnel ids allowed",
                    "widen the range, or lower te.strata",
                    key="te.tunnel_ids",
                )
            )
        place = _preferred_tunnel_id(target) + slot
        while (tunnel_id := self._allowed[place % size]) in self._taken:
            place += 1
        self._taken.add(tunnel_id)
        return tunnel_id
