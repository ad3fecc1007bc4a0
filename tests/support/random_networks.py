"""Seeded random backbones: parallel and drained links, mixed vendors, transit routers."""

import random
from itertools import permutations

from tests.support.project import link, plan_of

RSVP_PLATFORMS = ("ios", "iosxr", "junos", "sros", "vrp")
MT_PLATFORMS = ("comware", "frr", "ios", "junos")


def random_inventory(seed, mode, *, platform=None, strata=None, **te):
    """Keywords for `write_inventory` or `plan_of`. In mt mode all routers share a platform."""
    rng = random.Random(seed)
    names = [f"r{number}" for number in range(1, rng.randint(3, 7) + 1)]
    edge = names[: rng.randint(2, len(names))]
    choices = [platform] if platform else RSVP_PLATFORMS
    te = {"mode": mode, "strata": strata or rng.randint(1, 8), "effort": 0.05} | te
    if mode == "mt":
        choices = [platform or rng.choice(MT_PLATFORMS)]
        te = ({"rewrite_dscp": True} if choices == ["ios"] else {}) | te
    else:
        te = {"fast_reroute": rng.random() < 0.5, "merge_lsps": rng.random() < 0.8} | te
    routers = {
        name: {"platform": rng.choice(choices)} | ({} if name in edge else {"role": "transit"})
        for name in names
    }
    pairs = list(permutations(edge, 2))
    busy = rng.sample(pairs, rng.randint(1, len(pairs)))
    demands = {pair: f"{rng.randint(1, 9000 // len(busy))}M" for pair in busy}
    return {"links": _links(rng, names), "demands": demands, "routers": routers, "te": te}


def _links(rng, names):
    """A tree that can carry all the traffic, then links of any kind."""
    tree = [(rng.choice(names[:index]), names[index]) for index in range(1, len(names))]
    links = [link(a, b, rng.choice(["10G", "40G"]), metric=rng.randint(1, 30)) for a, b in tree]
    for _ in range(rng.randint(1, len(names))):
        a, b = rng.choice(tree) if rng.random() < 0.3 else rng.sample(names, 2)
        more = rng.choice([{}, {}, {"capacity_ba": "2.5G"}, {"metric_ba": 7}, {"drained": True}])
        links.append(link(a, b, rng.choice(["1G", "10G"]), metric=rng.randint(1, 30), **more))
    return links


def random_plan(folder, seed, mode, **choices):
    """The plan of `random_inventory`, whose files are left in `folder`."""
    return plan_of(folder, allow_overload=True, **random_inventory(seed, mode, **choices))


def ring(seed):
    """Six routers with two chords, some links bundles, and a full matrix in Gbit/s."""
    rng = random.Random(seed)
    links = [
        {"a": a, "b": b, "members": ["10G"] * rng.randint(2, 4)}
        if rng.random() < 0.4
        else link(a, b, rng.choice(["20G", "40G"]))
        for a, b in ("ab", "bc", "cd", "de", "ef", "af", "ad", "be")
    ]
    return links, {(a, b): rng.randint(1, 6) for a in "abcdef" for b in "abcdef" if a != b}


def rates(demands, scale=1):
    return {pair: f"{rate * scale:g}G" for pair, rate in demands.items()}
