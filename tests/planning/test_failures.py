"""The analysis of single failures, against networkx and against sums on paper."""

import json
import random
from dataclasses import replace

import networkx as nx
import pytest

import tegen
from tegen.model.plan import MatrixResult
from tegen.model.traffic import Traffic
from tegen.planning.failures import explore_failures
from tests.support.failures import failed_arcs, planned_loads, shortest_loads, surviving_graph
from tests.support.project import link, plan_of
from tests.support.random_networks import random_inventory


def eventful_plan(folder, seed, mode):
    """A random plan with shared risks and many ties, its plan.json, and its matrices."""
    rng = random.Random(seed)
    keys = random_inventory(seed, mode, strata=3)
    for entry in keys["links"]:
        entry |= {"srlg": rng.sample("xyz", rng.randint(0, 2)), "metric": rng.randint(1, 2)}
    plan = plan_of(folder, allow_overload=True, **keys)
    tegen.write_plan(plan, folder / "plan.json")
    document = json.loads((folder / "plan.json").read_text())
    graph = tegen.network_graph(plan)
    for lsp in document["lsps"]:
        paths = sorted(nx.all_simple_edge_paths(graph, lsp["source"], lsp["target"]))
        lsp["secondary"] = tuple(key for *_, key in rng.choice([[], rng.choice(paths)]))
    pairs = zip(plan.lsps, document["lsps"], strict=True)
    plan = replace(plan, lsps=tuple(replace(a, secondary=b["secondary"]) for a, b in pairs))
    if seed % 2:
        return plan, document, {None: plan.traffic.demands}
    matrices = {name: {pair: rng.uniform(0, 9e9) for pair in keys["demands"]} for name in "pqr"}
    results = [MatrixResult(n, Traffic(m), 0, 0, plan.objective) for n, m in matrices.items()]
    return replace(plan, matrices=tuple(results)), document, matrices


def check_outcome(outcome, route, document, down, matrices):
    loads = {name: route(document, down, demands) for name, demands in matrices.items()}
    capacity = {arc["id"]: arc["capacity_bps"] for arc in document["arcs"]}
    worst = {arc: max(each[arc] for each in loads.values()) / capacity[arc] for arc in capacity}
    peak = pytest.approx(max(worst.values()), abs=1e-9)
    assert outcome.max_utilisation == peak
    assert peak == (
        loads[outcome.matrix][outcome.arc] / capacity[outcome.arc] if outcome.arc else 0
    )
    over = {each.arc: each.utilisation for each in outcome.overloaded}
    assert over == pytest.approx({arc: used for arc, used in worst.items() if used > 1 + 1e-9})
    assert list(over.values()) == sorted(over.values(), reverse=True)


def check_cuts(case, document, down, matrices):
    graph = surviving_graph(document, down)
    dead = {case.name} if case.kind == "router" else set()
    graph.remove_nodes_from(dead)
    largest = min(nx.connected_components(graph), key=lambda piece: (-len(piece), min(piece)))
    assert case.routers_cut_off == tuple(sorted(set(graph) - largest))
    own = [sum(r for pair, r in m.items() if dead & set(pair)) for m in matrices.values()]
    stranded = [
        sum(r for pair, r in m.items() if not (dead & set(pair) or nx.has_path(graph, *pair)))
        for m in matrices.values()
    ]
    assert (case.own_bps, case.stranded_bps) == pytest.approx((max(own), max(stranded)))


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
@pytest.mark.parametrize("seed", range(16))
def test_every_figure_matches_networkx(tmp_path, seed, mode):
    plan, document, matrices = eventful_plan(tmp_path, seed, mode)
    analysis = tegen.analyse_failures(plan)
    expected = failed_arcs(document)
    assert sorted((case.kind, case.name) for case in analysis.failures) == sorted(expected)
    check_outcome(analysis.plan, planned_loads, document, set(), matrices)
    check_outcome(analysis.base, shortest_loads, document, set(), matrices)
    for case in analysis.failures:
        down = expected[case.kind, case.name]
        check_outcome(case.plan, planned_loads, document, down, matrices)
        check_outcome(case.base, shortest_loads, document, down, matrices)
        check_cuts(case, document, down, matrices)
    order = [(case.plan.max_utilisation, case.stranded_bps) for case in analysis.failures]
    assert order == sorted(order, reverse=True)
    check_worst_loads(analysis, document, expected, matrices)


def check_worst_loads(analysis, document, failed, matrices):
    states = {None: set()} | {" ".join(key): down for key, down in failed.items()}
    loads = {
        (state, name): planned_loads(document, down, demands)
        for state, down in states.items()
        for name, demands in matrices.items()
    }
    found = {each.arc: each for each in analysis.arcs}
    for arc in document["arcs"]:
        worst, most = found[arc["id"]], max(each[arc["id"]] for each in loads.values())
        assert worst.max_utilisation == pytest.approx(most / arc["capacity_bps"], abs=1e-9)
        assert not most or loads[worst.failure, worst.matrix][worst.arc] == pytest.approx(most)


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
def test_loads_after_each_failure_are_those_of_the_plans_own_matrix(tmp_path, mode):
    plan, document, matrices = eventful_plan(tmp_path, 2, mode)
    _, loads_after = explore_failures(replace(plan, traffic=Traffic(matrices["q"])))
    for down in failed_arcs(document).values():
        expected = planned_loads(document, down, matrices["q"])
        found = {arc: load for arc, load in loads_after(down).items() if load}
        assert found == pytest.approx({arc: load for arc, load in expected.items() if load})


def by_label(plan):
    return {case.label: case for case in tegen.analyse_failures(plan).failures}


def test_an_lsp_tries_its_secondary_and_then_the_shortest_path(tmp_path):
    links = [link("a", "b", "100G", srlg="duct"), link("a", "c", "2G", metric=50, srlg="duct")]
    links += [link("c", "b"), link("a", "d", "4G"), link("d", "b")]
    plan = plan_of(tmp_path, links, {("a", "b"): "1G"}, {n: {"role": "transit"} for n in "cd"})
    lsps = [replace(x, secondary=("a>c", "c>b")) if x.source == "a" else x for x in plan.lsps]
    cases = by_label(replace(plan, lsps=tuple(lsps)))
    peaks = {name: (case.plan.arc, case.plan.max_utilisation) for name, case in cases.items()}
    assert peaks["link a~c"] == ("a>b", 0.01)
    assert peaks["link a~b"] == ("a>c", 0.5)
    assert peaks["srlg duct"] == ("a>d", 0.25)


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
def test_a_drained_link_is_the_last_resort(tmp_path, mode):
    links = [link("a", "b"), link("b", "c"), link("a", "c", "2G", drained=True)]
    case = by_label(plan_of(tmp_path, links, {("a", "c"): "3G"}, te={"mode": mode}))["router b"]
    assert (case.plan.arc, case.plan.max_utilisation, case.stranded_bps) == ("a>c", 1.5, 0)


def test_routers_that_were_never_joined_are_not_cut_off(tmp_path):
    links = [link("a", "b"), link("b", "c"), link("x", "y")]
    demands = {("a", "c"): "3G", ("b", "a"): "1G", ("x", "y"): "2G"}
    cases = by_label(plan_of(tmp_path, links, demands, te={"mode": "mt"}))
    cuts = {name: (c.routers_cut_off, c.stranded_bps, c.own_bps) for name, c in cases.items()}
    assert cuts["link a~b"] == (("a",), 4e9, 0)
    assert cuts["router b"] == (("c",), 3e9, 1e9)
    assert cuts["router x"] == ((), 0, 2e9)


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
def test_threads_and_batches_change_nothing(tmp_path, monkeypatch, mode):
    plan, *_ = eventful_plan(tmp_path, 6, mode)
    monkeypatch.setenv("TEGEN_THREADS", "1")
    whole = tegen.analyse_failures(plan)
    monkeypatch.setenv("TEGEN_THREADS", "3")
    monkeypatch.setattr("tegen.planning.failures._BATCH", 5)
    monkeypatch.setattr("tegen.engine.shortest.failover._PIECE", 2)
    assert tegen.analyse_failures(plan) == whole
