"""The rows of a table with times, divided into one matrix for each sample."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain
from math import fsum

from tegen.model.errors import InputError, Problem
from tegen.reading.traffic.demands import Row
from tegen.reading.traffic.times import busiest, samples


def by_sample(
    rows: Iterable[Row], file: str, limit: int, warnings: list[str]
) -> Mapping[str, Iterable[Row]]:
    """Returns the rows of at most `limit` samples. A lone sample has the time ""."""
    rows_at: dict[str, list[Row]] = defaultdict(list)
    pairs: dict[tuple[str, str], tuple[str, str]] = {}  # so that all times share one of each
    pairs_at: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for row in rows:
        rows_at[row[4]].append(row)
        pairs_at[row[4]].add(pairs.setdefault(row[1:3], row[1:3]))
    groups = samples(pairs_at)
    parts = {name: [row for time in groups[name] for row in rows_at[time]] for name in groups}
    if len(parts) < 2:
        if len(rows_at) > 1:
            warnings.append(f"{file}: no pair has two times, so all rows make one matrix")
        return {"": chain(*parts.values())}
    if "" in parts:
        fix = "fill in the time of every row, or remove the column"
        raise InputError(
            Problem("the row has no time, and others have", fix, file, parts[""][0][0])
        )
    if 2 * (most := max(map(len, parts.values()))) < len(pairs):
        warnings.append(
            f"{file}: each time is a matrix, but none has more than {most:,} of the "
            f"{len(pairs):,} pairs; if they send at once, round the times to the sample's start"
        )
    if len(parts) <= limit:
        return parts
    warnings.append(
        f"{file}: of {len(parts):,} times only {limit:,} are used: those with the most traffic "
        "in all, and those at which the largest demands peak"
    )
    kept = busiest({name: _rates(part) for name, part in parts.items()}, limit)
    return {name: parts[name] for name in kept}


def _rates(rows: list[Row]) -> dict[tuple[str, str], float]:
    rates = defaultdict(list)
    for _, source, target, bps, _ in rows:
        rates[source, target].append(bps)
    return {pair: fsum(each) for pair, each in rates.items()}
