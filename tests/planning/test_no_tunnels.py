"""Pairs that a rule leaves without tunnels."""

import copy
import json
import random
from collections import Counter
from itertools import permutations

import networkx as nx
import pytest

import tegen
from tests.support.changes import check_round_trip, plan_after
from tests.support.counters import port_rows, write_counters
from tests.support.failures import failed_arcs, planned_loads
from tests.support.project import link, run, write_inventory
from tests.support.random_networks import RSVP_PLATFORMS, random_inventory

G = 10**9
# The IGP goes from ams to rom over fra and mil. Tunnels can also take the way over par.
LINKS = [
    link("ams", "fra", metric=10),
    link("fra", "mil", metric=10),
    link("mil", "rom", "100G", metric=10),
    link("ams", "par", "100G", metric=50),
    link("par", "mil", "100G", metric=50),
]


def keys(*pairs, platform="junos", **te):
    return {
        "links": LINKS,
        "demands": {("ams", "rom"): "8G", ("ams", "mil"): "4G"},
        "routers": {name: {"role": "transit"} for name in ("fra", "par")},
        "defaults": {"platform": platform},
        "te": {"effort": 0.1} | te,
        "pairs": [each | {"tunnels": False} for each in pairs],
    }


def build(folder, *flags, **inventory):
    result = run("build", write_inventory(folder, **inventory), "-o", folder / "out", *flags)
    return result, folder / "out"


def text_of(result):
    return " ".join(result.output.split())


def test_their_traffic_enters_the_tunnels_on_its_way(tmp_path):
    result, out = build(tmp_path, **keys({"a": "ams", "b": "rom"}))
    plan = tegen.read_plan(out)
    booked = Counter()
    for lsp in plan.lsps:
        booked[lsp.source, lsp.target] += lsp.bandwidth_bps
    assert {"ams", "rom"} not in map(set, booked)
    assert (booked["ams", "mil"], booked["mil", "rom"]) == pytest.approx((12 * G, 8 * G))
    assert plan.loads["ams>par"] == pytest.approx(12 * G)
    assert plan.base_loads["ams>fra"] == pytest.approx(12 * G)
    assert "enters other pairs' tunnels" in text_of(result)
    assert "drops VPN packets" in text_of(result)
    [there] = (x for x in tegen.find_paths(plan, between=("ams", "rom")).pairs if x.source == "ams")
    assert [route.routers for route in there.paths] == [("ams", "par", "mil", "rom")]


def test_without_any_tunnel_on_its_way_it_is_planned_around(tmp_path):
    inventory = keys({"a": "rom", "b": "*"})
    inventory["routers"]["mil"] = {"role": "transit"}
    inventory["routers"]["fra"] = {}
    inventory["pairs"].append({"a": "ams", "b": "fra", "tunnels": False})
    inventory["demands"] = {("ams", "rom"): "8G"}
    result, out = build(tmp_path, **inventory)
    assert "crosses mil, which drop it unless" in text_of(result)
    plan = tegen.read_plan(out)
    assert (plan.lsps, plan.max_utilisation) == ((), pytest.approx(0.8))
    assert run("verify", out).exit_code == 0


@pytest.mark.parametrize("platform", RSVP_PLATFORMS)
def test_a_router_that_is_only_a_tail_keeps_its_lines_for_ldp(tmp_path, platform):
    rule = {"a": "rom", "b": "*", "one_way": True}
    _, whole = build(tmp_path / "whole", **keys(platform=platform, ldp=True))
    _, out = build(tmp_path / "part", **keys(rule, platform=platform, ldp=True))
    assert run("verify", out).exit_code == 0
    [before], [after] = ([f.read_text() for f in x.glob("configs/rom.*")] for x in (whole, out))
    accepting = [x for x in before.splitlines() if "ldp" in x and "TG-" not in x]
    assert accepting
    assert set(accepting) - set(after.splitlines()) <= {"mpls ldp"}
    assert "TG-rom" not in after
    check_round_trip(tegen.read_plan(whole), tegen.read_plan(out))


def test_once_the_tunnels_are_gone_the_loads_are_no_estimate(tmp_path):
    old = plan_after(tmp_path / "old", None, keys())
    new = plan_after(tmp_path / "new", old, keys({"a": "ams", "b": "rom"}), replan=True)
    last = check_round_trip(old, new).phases[-1]
    assert (last.name, last.warnings) == ("delete-paths", ())


def as_carried(stored, down, demands):
    """Walks each demand along its one shortest path, from each router to its last tail there."""
    graph = nx.DiGraph()
    for arc in (arc for arc in stored["arcs"] if arc["id"] not in down):
        graph.add_edge(arc["source"], arc["target"], weight=arc["base_metric"], id=arc["id"])
    mesh = {(lsp["source"], lsp["target"]) for lsp in stored["lsps"]}
    in_tunnels, loads = Counter(), Counter()
    for (source, target), rate in demands.items():
        if source in graph and target in graph and nx.has_path(graph, source, target):
            [path] = nx.all_shortest_paths(graph, source, target, "weight")
            while len(path) > 1:
                if tails := [i for i, name in enumerate(path) if (path[0], name) in mesh]:
                    in_tunnels[path[0], path[tails[-1]]] += rate
                else:
                    loads[graph.edges[path[0], path[1]]["id"]] += rate
                path = path[max(tails, default=1) :]
    return loads + planned_loads(stored, down, in_tunnels)


@pytest.mark.parametrize("seed", range(4))
def test_loads_in_every_failure_are_those_of_a_walk(tmp_path, seed):
    rng = random.Random(seed)
    graph = nx.relabel_nodes(nx.random_regular_graph(3, 8, seed), "r{}".format)
    # No two paths have the same sum of powers of two.
    links = [link(a, b, metric=2**i) for i, (a, b) in enumerate(graph.edges)]
    edges = list(graph)[:6]
    demands = {pair: rng.randint(1, 9) * 10**8 for pair in permutations(edges, 2)}
    _, out = build(
        tmp_path,
        "--allow-overload",
        links=links,
        demands={pair: f"{rate}bps" for pair, rate in demands.items()},
        routers={name: {"role": "transit"} for name in graph if name not in edges},
        te={"effort": 0.05, "plan_for_failures": seed % 2 == 1},
        pairs=[
            {"a": a, "b": b, "one_way": True, "tunnels": False}
            for a, b in rng.sample(list(demands), 14)
        ],
    )
    plan, stored = tegen.read_plan(out), json.loads((out / "plan.json").read_text())
    assert +Counter(plan.loads) == pytest.approx(as_carried(stored, set(), demands))
    assert run("verify", out).exit_code == 0
    cases = {(case.kind, case.name): case for case in tegen.analyse_failures(plan).failures}
    for failure, down in failed_arcs(stored).items():
        peak = max(as_carried(stored, down, demands).values()) / (10 * G)
        assert cases[failure].plan.max_utilisation == pytest.approx(peak), failure


@pytest.mark.parametrize("seed", range(1, 9))
def test_a_rule_comes_and_goes_by_a_rollout(tmp_path, seed):
    """These networks have ties, and parallel and drained links."""
    before = random_inventory(seed, "rsvp", platform=RSVP_PLATFORMS[seed % 4], ldp=True)
    after, [(a, b), *_] = copy.deepcopy(before), before["demands"]
    after["pairs"] = [{"a": a, "b": b, "one_way": seed % 3 == 0, "tunnels": False}]
    old = plan_after(tmp_path / "old", None, before)
    new = plan_after(tmp_path / "new", old, after, replan=True)
    rollout = check_round_trip(old, new)
    assert rollout.phases[-1].loads == pytest.approx(new.loads, abs=2)
    tegen.write_build(new, tmp_path / "out")
    assert tegen.verify_build(tmp_path / "out").ok


def test_a_later_change_has_a_bound_that_counts_their_traffic(tmp_path):
    before = keys({"a": "ams", "b": "rom"})
    after = copy.deepcopy(before)
    after["pairs"].append({"a": "ams", "b": "mil", "avoid": "par"})
    old = plan_after(tmp_path / "old", None, before)
    new = plan_after(tmp_path / "new", old, after, replan=True)
    phases = check_round_trip(old, new).phases
    assert max(phase.worst_loads["ams>fra"] for phase in phases) == pytest.approx(12 * G)
    review = tegen.diff_plans(old, new)
    assert (review.traffic.moved_bps, review.traffic.unrouted) == (pytest.approx(12 * G), ())


def test_counters_are_read_against_the_tunnels_that_they_enter(tmp_path):
    _, out = build(tmp_path, **keys({"a": "ams", "b": "rom"}))
    plan = tegen.read_plan(out)
    rows = port_rows(plan, {("ams", "mil"): 12 * G, ("mil", "rom"): 8 * G})
    rows += port_rows(plan, plan.traffic.demands, edge_ports=True)[len(rows) :]
    counters = write_counters(tmp_path / "c.csv", rows)
    inventory = tegen.load_inventory(
        tmp_path / "inventory.yaml", tegen.Overrides(counters=(counters,)), previous=plan
    )
    [matrix] = tegen.estimate_traffic(inventory).matrices
    assert matrix.traffic.demands["ams", "rom"] == pytest.approx(8 * G, rel=0.02)


def test_a_tie_makes_the_loads_an_estimate(tmp_path):
    inventory = keys({"a": "ams", "b": "rom"})
    inventory["links"] = [*LINKS, link("ams", "rom", metric=30)]
    assert "the loads are an estimate" in text_of(build(tmp_path, **inventory)[0])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"defaults": {"platform": "vrp"}}, "tunnels to all edge routers, or to none"),
        ({"te": {"mode": "mt"}}, "use rsvp mode"),
        ({"pairs": [{"a": "ams", "b": "rom", "tunnels": False, "avoid": "par"}]}, "knows no"),
        (
            {
                "pairs": [
                    {"a": "ams", "b": "*", "avoid": "par"},
                    *keys({"a": "*", "b": "rom"})["pairs"],
                ]
            },
            "cannot hold for ams to rom",
        ),
    ],
)
def test_what_cannot_hold_is_refused(tmp_path, more, message):
    result, _ = build(tmp_path, **keys({"a": "ams", "b": "rom"}) | more)
    assert (result.exit_code, message in text_of(result)) == (2, True)
