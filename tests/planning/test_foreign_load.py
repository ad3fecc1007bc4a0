"""Load and reservations that are not tegen's."""

import json
import random
from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import pytest
from scipy.optimize import linprog

import tegen
from tests.support.changes import check_round_trip, plan_after
from tests.support.counters import port_rows, write_counters
from tests.support.failures import failed_arcs, planned_loads, shortest_loads
from tests.support.loads import loads_from_plan
from tests.support.project import link, plan_of, run, write_inventory

G = 10**9
both_modes = pytest.mark.parametrize("mode", ["rsvp", "mt"])
# Two equal ways from ams to mil, and a longer one that only a failure calls for.
SQUARE = [
    link("ams", "fra", description="circuit C-1"),
    link("fra", "mil"),
    link("ams", "par"),
    link("par", "mil"),
]
VOICE = {"name": "voice", "a": "ams", "b": "mil", "path": "fra", "one_way": True, "load": "4G"}


def keys(mode, *foreign, rate="8G", **te):
    te = {"mode": mode, "objective": "maxutil", "strata": 4, "effort": 0.2} | te
    return {"links": SQUARE, "demands": {("ams", "mil"): rate}, "te": te, "foreign": list(foreign)}


def build(folder, *flags, **inventory):
    result = run("build", write_inventory(folder, **inventory), "-o", folder / "out", *flags)
    return result, folder / "out"


def booked(plan, arc):
    return sum(lsp.bandwidth_bps for lsp in plan.lsps if arc in lsp.arcs)


@both_modes
def test_it_is_planned_around_counted_and_verified(tmp_path, mode):
    _, out = build(tmp_path, **keys(mode, VOICE))
    plan, stored = tegen.read_plan(out), json.loads((out / "plan.json").read_text())
    # 12G over two ways of 10G, of which the base metrics put 4G + 4G over fra.
    assert (plan.max_utilisation, plan.base_max_utilisation) == pytest.approx((0.6, 0.8))
    assert loads_from_plan(stored)["ams>fra"] == pytest.approx(2 * G)
    assert run("verify", out).exit_code == 0
    assert tegen.evaluate_plan(plan, scale=2).max_utilisation == pytest.approx(2 * 0.6)
    assert tegen.evaluate_plan(plan, scale=0.5).max_utilisation == pytest.approx(0.5 * 0.2 + 0.4)


@pytest.mark.parametrize(
    ("entry", "arcs"),
    [
        ({"link": "C-1"}, {"ams>fra", "fra>ams"}),
        ({"link": "fra>ams"}, {"fra>ams"}),
        ({"a": "ams", "b": "fra"}, {"ams>fra", "fra>ams"}),
        ({"a": "mil", "b": "ams", "path": "par", "one_way": True}, {"mil>par", "par>ams"}),
    ],
)
def test_the_ways_to_say_where_it_is(tmp_path, entry, arcs):
    file = write_inventory(tmp_path, **keys("rsvp", entry | {"reserved": "1G"}))
    loads = tegen.load_inventory(file).network.foreign_loads
    assert {arc: load for arc, load in loads.items() if load} == dict.fromkeys(arcs, G)


def test_lsps_keep_to_what_foreign_reservations_leave(tmp_path):
    idle = {"link": "ams>fra", "load": 0, "reserved": "7G"}
    plan = plan_of(tmp_path, **keys("rsvp", idle, rate="10G", reservable="90%"))
    assert 1 * G <= plan.loads["ams>fra"] <= 2 * G
    assert booked(plan, "ams>fra") + booked(plan, "ams>par") > 9.9 * G
    # With more traffic than can be reserved, every LSP is still admitted.
    plan = plan_of(tmp_path, **keys("rsvp", idle, rate="14G", reservable="90%"))
    assert 0 < booked(plan, "ams>fra") <= 2 * G


def test_verify_counts_foreign_reservations(tmp_path):
    _, out = build(tmp_path, **keys("rsvp", VOICE | {"reserved": "4G"}))
    stored = json.loads((out / "plan.json").read_text())
    stored["foreign"][0]["reserved_bps"] = 9 * G
    (out / "plan.json").write_text(json.dumps(stored))
    assert "on ams>fra, which admits" in run("verify", out).output


@both_modes
@pytest.mark.parametrize("seed", range(2))
def test_the_bound_is_that_of_a_linear_program(tmp_path, mode, seed):
    rng, graph = random.Random(seed), nx.Graph(combinations("abcde", 2))
    arcs = list(permutations(graph, 2))
    demands = {pair: rng.randint(1, 4) for pair in arcs}
    foreign = {arc: rng.choice((0, 0, 2, 5)) for arc in arcs}
    columns = [path for pair in demands for path in nx.all_simple_paths(graph, *pair)]
    least = linprog(
        [0] * len(columns) + [1],
        [[arc in nx.utils.pairwise(path) for path in columns] + [-10] for arc in arcs],
        [-foreign[arc] for arc in arcs],
        [[(path[0], path[-1]) == pair for path in columns] + [0] for pair in demands],
        list(demands.values()),
    ).fun
    plan = plan_of(
        tmp_path,
        [link(a, b) for a, b in graph.edges],
        {pair: f"{rate}G" for pair, rate in demands.items()},
        te={"mode": mode, "objective": "maxutil", "effort": 0.1},
        foreign=[{"link": ">".join(arc), "load": f"{rate}G"} for arc, rate in foreign.items()],
    )
    assert least * 0.999 <= plan.objective.lower_bound <= least * (1 + 1e-9)
    assert least * (1 - 1e-9) <= plan.max_utilisation <= least * 1.1


@both_modes
@pytest.mark.parametrize("protected", [False, True])
def test_after_a_failure_it_follows_the_igp(tmp_path, mode, protected):
    inventory = keys(mode, VOICE, {"link": "par~mil", "load": "1G"}, plan_for_failures=protected)
    _, out = build(tmp_path, **inventory | {"links": [*SQUARE, link("fra", "par")]})
    stored = json.loads((out / "plan.json").read_text())
    cases = {(c.kind, c.name): c for c in tegen.analyse_failures(tegen.read_plan(out)).failures}
    for failure, down in failed_arcs(stored).items():
        foreign = Counter()
        for each in stored["foreign"]:
            if down.isdisjoint(each["arcs"]):
                foreign.update(dict.fromkeys(each["arcs"], each["load_bps"]))
            else:
                demand = {(each["source"], each["target"]): each["load_bps"]}
                foreign.update(shortest_loads(stored, down, demand))
        demands, case = {("ams", "mil"): 8 * G}, cases[failure]
        for route, outcome in ((planned_loads, case.plan), (shortest_loads, case.base)):
            peak = max((route(stored, down, demands) + foreign).values(), default=0) / (10 * G)
            assert outcome.max_utilisation == pytest.approx(peak), failure


@both_modes
def test_a_change_replans_around_it_and_every_phase_counts_it(tmp_path, mode):
    old = plan_after(tmp_path / "old", None, keys(mode))
    new = plan_after(tmp_path / "new", old, keys(mode, VOICE), replan=True)
    assert new.max_utilisation == pytest.approx(0.6, abs=0.01)
    rollout = check_round_trip(old, new)
    assert rollout.phases[-1].loads == pytest.approx(new.loads, abs=2)
    assert rollout.rollback[-1].loads["ams>fra"] == pytest.approx(8 * G)
    assert max(phase.worst_loads["ams>fra"] for phase in rollout.phases) >= 8 * G
    review = tegen.diff_plans(old, new)
    assert review.traffic.peak_before == pytest.approx(0.8)
    assert [edit.new for edit in review.settings] == ["voice: 4G on ams>fra, fra>mil"]


@both_modes
def test_it_is_taken_out_of_the_counters(tmp_path, mode):
    file = write_inventory(tmp_path, **keys(mode, VOICE))
    network = tegen.load_inventory(file).network
    rows = port_rows(network, {("ams", "mil"): 8 * G}, edge_ports=True)
    more = port_rows(network, {("ams", "fra"): 4 * G, ("fra", "mil"): 4 * G})
    more += port_rows(network, {("ams", "mil"): 4 * G}, edge_ports=True)[len(more) :]
    both = [[*a[:2], a[2] + b[2], a[3] + b[3]] for a, b in zip(rows, more, strict=True)]
    inventory = tegen.load_inventory(
        file, tegen.Overrides(counters=(write_counters(tmp_path / "c.csv", both),))
    )
    [matrix] = tegen.estimate_traffic(inventory).matrices
    assert matrix.traffic.demands["ams", "mil"] == pytest.approx(8 * G, rel=0.02)
    assert not matrix.unexplained
    plan = tegen.make_plan(inventory)
    assert plan.counters.peak_range.low <= plan.max_utilisation <= plan.counters.peak_range.high
    assert plan.max_utilisation == pytest.approx(0.6, abs=0.05)


def test_all_faults_are_reported_together(tmp_path):
    faults = {
        "has no rate": {"link": "ams~par"},
        "does not say where it is": {"a": "ams", "load": "1G"},
        "did you mean 'mil'": {"a": "ams", "b": "mill", "load": "1G"},
        "cannot go on from ams to 'mil'": {"a": "ams", "b": "mil", "load": "1G"},
        "name one of ams~fra, ams~fra#2": {"a": "ams", "b": "fra", "load": "1G"},
        "cannot be combined": {"link": "ams~par", "one_way": True, "load": "1G"},
        "crosses fra~par, which is drained": {"link": "fra~par", "load": "1G"},
        "leaves tegen's LSPs nothing": {"link": "par~mil", "reserved": "10G"},
        "has no unit": {"link": "par~mil", "load": 5},
    }
    links = [*SQUARE, link("ams", "fra"), link("fra", "par", drained=True)]
    result, _ = build(tmp_path, **keys("rsvp", *faults.values()) | {"links": links})
    assert result.exit_code == 2
    assert [text for text in faults if text not in " ".join(result.output.split())] == []
