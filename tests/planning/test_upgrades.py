"""Each list of upgrades is applied to the inventory, which is then planned again."""

import json

import highspy
import pytest

import tegen
from tests.support.project import link, plan_of, run, write_inventory
from tests.support.random_networks import rates, ring

G = 10**9


def applied(links, answer):
    added = {each.link: each for each in answer.links}
    for entry in links:
        each = added.get(f"{entry['a']}~{entry['b']}")
        if each and "members" in entry:
            assert each.add_bps == each.add_members * 10 * G
            yield entry | {"members": entry["members"] + ["10G"] * each.add_members}
        else:
            yield entry | ({"capacity": f"{each.capacity_bps + each.add_bps}bps"} if each else {})


def least_gbps(links, demands, limit):
    """The least capacity to add for freely split traffic, as an integer program."""
    lp = highspy.Highs()
    lp.silent()
    routers, added = "abcdef", []
    out = {(t, r): 0 for t in routers for r in routers}
    for entry in links:
        members = len(entry.get("members", ()))
        added.append(lp.addIntegral() * (10 if members else 1))
        has = 10 * members or int(entry["capacity"][:-1])
        for near, far in ((entry["a"], entry["b"]), (entry["b"], entry["a"])):
            flows = {t: lp.addVariable() for t in routers}
            lp.addConstr(sum(flows.values()) <= limit * (added[-1] + has))
            for t, flow in flows.items():
                out[t, near], out[t, far] = out[t, near] + flow, out[t, far] - flow
    for (source, target), rate in demands.items():
        lp.addConstr(out[target, source] == rate)
    lp.minimize(sum(added))
    return lp.getObjectiveValue()


@pytest.mark.parametrize(
    ("seed", "mode", "objective", "failure_limit"),
    [
        (0, "rsvp", "wmeandelay", None),
        (2, "mt", "maxutil", None),
        (1, "rsvp", "wmeandelay", 1.2),
        (4, "mt", "maxutil", 1.5),
    ],
)
def test_both_lists_do_when_they_are_applied(tmp_path, seed, mode, objective, failure_limit):
    links, demands = ring(seed)
    te = {"mode": mode, "objective": objective, "effort": 0.1}
    plan = plan_of(tmp_path, links, rates(demands), te=te, allow_overload=True)
    found = tegen.find_upgrades(plan, scale=3, limit="80%", failure_limit=failure_limit)
    policy = {"max_utilisation": "80%"}
    policy |= {"max_failure_utilisation": f"{failure_limit:.0%}"} if failure_limit else {}

    def build(links, previous=None, max_changes=None):
        file = write_inventory(tmp_path, links, rates(demands, 3), te=te, policy=policy)
        inventory = tegen.load_inventory(file, previous=previous)
        return tegen.make_plan(inventory, max_changes=max_changes)

    kept = build(list(applied(links, found.deployed)), plan, 0)
    build(list(applied(links, found.deployed)), plan)  # the gates pass without --max-changes too
    assert kept.strata == plan.strata
    assert {lsp.arcs for lsp in kept.lsps} == {lsp.arcs for lsp in plan.lsps}
    assert kept.max_utilisation == pytest.approx(found.deployed.max_utilisation)
    if found.replanned:
        fresh = build(list(applied(links, found.replanned)))
        assert fresh.max_utilisation == pytest.approx(found.replanned.max_utilisation)
        build(list(applied(links, found.replanned)), plan)  # the gates pass with --from too
    if not failure_limit:
        least = least_gbps(links, {pair: 3 * rate for pair, rate in demands.items()}, 0.8)
        assert least - 1e-6 <= found.replanned.add_bps / G <= 1.15 * least + 2
        assert found.replanned.add_bps < found.deployed.add_bps


def test_amounts_on_the_deployed_routes_are_the_least(tmp_path):
    links = [{"a": "a", "b": "b", "members": ["100G", "100G"], "description": "BB-1"}]
    links += [link("b", "c", "100G"), link("c", "d", "1G")]
    demands = {("a", "b"): "150G", ("c", "b"): "70G", ("c", "d"): "700M"}
    policy = {"max_utilisation": "80%"}
    run("build", write_inventory(tmp_path, links, demands, policy=policy), "-o", tmp_path / "out")

    def upgrade(*options):
        return run("upgrade", tmp_path / "out", "--no-replan", *options).stdout

    def added(*options):
        listed = json.loads(upgrade("--json", *options))["deployed"]["links"]
        return {x["link"]: (x["add_bps"] / G, x["add_members"], x["failure"]) for x in listed}

    assert "no upgrade, for a peak of 75.0%" in upgrade()
    # 195G, 91G and 910M need 243.75G, 113.75G and 1137.5M.
    grown = {"a~b": (100, 1, None), "b~c": (14, 0, None), "c~d": (0.2, 0, None)}
    assert added("--scale", 1.3) == grown
    assert added("--scale", 1.3, "--limit", "100%") == {}
    assert added("--failures") == {"a~b": (100, 1, "member of a~b")}
    assert added("--failure-limit", "70%") == {"a~b": (200, 2, "member of a~b")}
    text = " ".join(upgrade("--failures").split())
    assert "a~b BB-1 200G 1 x 100G 150.0% member of a~b" in text
    assert "the traffic cut off by" in text


def test_replanning_can_make_an_upgrade_needless(tmp_path):
    plan = plan_of(tmp_path, demands={("ams", "fra"): "1G"})
    found = tegen.find_upgrades(plan, scale=15)
    assert (found.deployed.add_bps, found.replanned.links) == (5 * G, ())


def test_a_small_new_link_changes_few_metrics(tmp_path):
    """At too low a first metric it is flooded, and the search ends by changing all 48."""
    links, demands = ring(4)
    keys = {"demands": rates(demands, 1.8), "te": {"mode": "mt", "effort": 0.1}}
    old = plan_of(tmp_path, links, **keys)
    file = write_inventory(tmp_path, [*links, link("c", "f", "2G")], **keys)
    new = tegen.make_plan(tegen.load_inventory(file, previous=old))
    strata = list(zip(old.strata, new.strata, strict=True))
    assert sum(a.metrics[arc] != b.metrics[arc] for a, b in strata for arc in a.metrics) <= 6
