"""What the operator asks of the paths between chosen routers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

# Delays are sums of decimal fractions, and a path exactly at its limit is allowed.
_ROUNDING_MS = 1e-9


@dataclass(frozen=True, slots=True)
class PairRule:
    """LSPs from `sources` to `targets` use no arc in `avoid`, and take at most `max_delay_ms`.

    With a `path`, their primaries use only its arcs, which may include parallel ones. Without
    `tunnels`, these pairs have no LSPs.
    """

    sources: tuple[str, ...]
    targets: tuple[str, ...]
    max_delay_ms: float | None = None
    avoid: tuple[str, ...] = ()
    path: tuple[str, ...] = ()
    tunnels: bool = True

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return [(a, b) for a, b in product(self.sources, self.targets) if a != b]

    def __str__(self) -> str:
        terms = [f"at most {self.max_delay_ms} ms"] * (self.max_delay_ms is not None)
        terms += [f"not on {', '.join(self.avoid)}"] * bool(self.avoid)
        terms += [f"only on {', '.join(self.path)}"] * bool(self.path)
        terms += ["no tunnels"] * (not self.tunnels)
        sources, targets = (", ".join(dict.fromkeys(p[end] for p in self.pairs)) for end in (0, 1))
        return f"{sources} to {targets}: {'; '.join(terms)}"

    def with_routers(self, names: Mapping[str, str]) -> "PairRule":
        sources, targets = _mapped(self.sources, names), _mapped(self.targets, names)
        return replace(self, sources=sources, targets=targets)

    def with_arcs(self, ids: Mapping[str, str]) -> "PairRule":
        return replace(self, avoid=_mapped(self.avoid, ids), path=_mapped(self.path, ids))


def _mapped(old: Sequence[str], new: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(sorted(new.get(name, name) for name in old))


@dataclass(frozen=True, slots=True)
class PairLimits:
    """All the rules of one pair together."""

    max_delay_ms: float
    avoid: frozenset[str]
    pinned: frozenset[str] | None

    @property
    def longest_ms(self) -> float:
        return self.max_delay_ms + _ROUNDING_MS

    def may_use(self, arc: str) -> bool:
        return arc not in self.avoid and (self.pinned is None or arc in self.pinned)

    def for_secondary(self) -> "PairLimits":
        """A secondary is there to leave the pinned path."""
        return replace(self, pinned=None)


def limits_by_pair(rules: Sequence[PairRule]) -> dict[tuple[str, str], PairLimits]:
    @cache
    def together(numbers: tuple[int, ...]) -> PairLimits:
        own = [rules[number] for number in numbers]
        delays = [rule.max_delay_ms for rule in own if rule.max_delay_ms is not None]
        paths = [frozenset(rule.path) for rule in own if rule.path]
        avoid = frozenset(arc for rule in own for arc in rule.avoid)
        pinned = frozenset.intersection(*paths) if paths else None
        return PairLimits(min(delays, default=math.inf), avoid, pinned)

    matching: dict[tuple[str, str], tuple[int, ...]] = {}
    for number, rule in enumerate(rules):
        for pair in rule.pairs:
            matching[pair] = (*matching.get(pair, ()), number)
    meshed = (item for item in matching.items() if all(rules[i].tunnels for i in item[1]))
    return {pair: together(numbers) for pair, numbers in meshed}
