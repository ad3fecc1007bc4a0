"""Prints Abilene's synthetic traffic matrix: `python gravity.py > traffic.csv`.

A gravity model: each pair's rate is in proportion to what its source sends and its target
receives. The weights are made up, and nothing here is a measurement.
"""

from itertools import permutations

# Chosen so that the busiest link is about 90% full on the base metrics.
TOTAL_MBPS = 41_800

WEIGHTS = {  # router: (sends, receives)
    "atlanta": (6, 8),
    "chicago": (14, 11),
    "denver": (4, 5),
    "houston": (5, 7),
    "indianapolis": (6, 6),
    "kansas-city": (3, 4),
    "los-angeles": (11, 12),
    "new-york": (13, 15),
    "seattle": (8, 6),
    "sunnyvale": (13, 8),
    "washington": (12, 11),
}


def main() -> None:
    pull = {(a, b): WEIGHTS[a][0] * WEIGHTS[b][1] for a, b in permutations(WEIGHTS, 2)}
    total_pull = sum(pull.values())
    print("# Synthetic traffic, not measured: a gravity model with made-up weights")
    print("source,target,rate_mbps")
    for (source, target), weight in pull.items():
        print(f"{source},{target},{TOTAL_MBPS * weight // total_pull}")


if __name__ == "__main__":
    main()
