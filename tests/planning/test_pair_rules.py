"""Rules for chosen pairs: a delay limit, things to avoid, and a pinned path."""

import json
import random
from itertools import combinations, permutations

import networkx as nx
import pytest
from scipy.optimize import linprog

import tegen
from tests.support.project import link, plan_of, run, write_inventory

# From ams to mil: 2 ms over fra, 5 ms over par, and 9 ms over lon.
LINKS = [
    link("ams", "fra", delay_ms=1, srlg="rhine", description="circuit C-1"),
    link("fra", "mil", delay_ms=1),
    link("ams", "par", "40G", delay_ms=2),
    link("par", "mil", "40G", delay_ms=3),
    link("ams", "lon", "100G", delay_ms=4),
    link("lon", "mil", "100G", delay_ms=5),
]
ENDS = {"a": "ams", "b": "mil"}


def keys(*rules, rate="6G", **te):
    te = {"mode": "rsvp", "effort": 0.1} | te
    demands = {("ams", "mil"): rate, ("mil", "ams"): "1G"}
    return {"links": LINKS, "demands": demands, "te": te, "pairs": list(rules)}


def ways(plan, source="ams", target="mil", path="arcs"):
    own = (lsp for lsp in plan.lsps if (lsp.source, lsp.target) == (source, target))
    return {arc.partition(">")[2] for lsp in own for arc in getattr(lsp, path)[:1]}


def build(folder, *flags, **inventory):
    result = run("build", write_inventory(folder, **inventory), "-o", folder / "out", *flags)
    return result, folder / "out"


@pytest.mark.parametrize("te", [{}, {"plan_for_failures": True}, {"max_stretch": {"delay": 1}}])
@pytest.mark.parametrize(
    ("rule", "over"),
    [
        ({"max_delay_ms": 2}, "fra"),
        ({"max_delay_ms": 5, "avoid": "rhine"}, "par"),
        ({"avoid": ["C-1", "lon"]}, "par"),
        ({"path": "par"}, "par"),
        ({"path": ["ams", "C-1", "fra~mil"]}, "fra"),
    ],
)
def test_both_directions_keep_to_a_rule(tmp_path, rule, over, te):
    plan = plan_of(tmp_path, **keys(ENDS | rule, **te))
    assert ways(plan) == ways(plan, "mil", "ams") == {over}


def test_one_way_and_patterns(tmp_path):
    plan = plan_of(tmp_path, **keys({"a": "a*", "b": "m?l", "max_delay_ms": 2, "one_way": True}))
    assert (ways(plan), ways(plan, "mil", "ams")) == ({"fra"}, {"lon"})


@pytest.mark.parametrize(
    ("rule", "secondary"),
    [({"path": "fra", "avoid": "lon"}, {"par"}), ({"max_delay_ms": 2}, set())],
)
def test_secondaries_keep_to_all_but_the_pin(tmp_path, rule, secondary):
    result, out = build(tmp_path, **keys(ENDS | rule, plan_for_failures=True))
    assert ways(tegen.read_plan(out), path="secondary") == secondary
    assert ("No secondary path within the rules" in result.output) == (not secondary)


def test_a_new_rule_moves_only_what_breaks_it(tmp_path):
    _, old = build(tmp_path / "old", **keys())
    _, new = build(tmp_path / "new", "--from", old, **keys(ENDS | {"avoid": "lon"}))
    before, after = (
        {(x.source, x.target, x.arcs) for x in tegen.read_plan(p).lsps} for p in (old, new)
    )
    assert {moved[:2] for moved in before ^ after} == {("ams", "mil"), ("mil", "ams")}
    assert run("verify", new).exit_code == 0
    assert "ams to mil: not on" in run("diff", old, new, "-o", tmp_path / "change").output


def test_a_stored_lsp_that_breaks_a_rule_is_refused(tmp_path):
    _, out = build(tmp_path, **keys(ENDS | {"max_delay_ms": 2}))
    stored = json.loads((out / "plan.json").read_text())
    stored["pair_rules"][0]["max_delay_ms"] = 1.5
    (out / "plan.json").write_text(json.dumps(stored))
    assert "breaks a rule for the pair ams to mil" in run("verify", out).output


def test_all_faults_are_reported_together(tmp_path):
    faults = {
        "the quickest path from ams to mil takes 2 ms": ENDS | {"max_delay_ms": 1.9},
        "leaves no path from fra to par": {"a": "fra", "b": "par", "avoid": ["C-1", "mil"]},
        "'x*' matches no edge router": {"a": "x*", "b": "mil", "avoid": "rhine"},
        "did you mean 'rhine'": ENDS | {"avoid": "rhin"},
        "cannot go on from fra to 'par'": ENDS | {"path": ["fra", "par"]},
        "comes back to ams": ENDS | {"path": ["fra", "ams"]},
        "ams is an end of these pairs": ENDS | {"avoid": "ams"},
        "asks for nothing": dict(ENDS),
    }
    result, _ = build(tmp_path, **keys(*faults.values()))
    assert result.exit_code == 2
    assert [text for text in faults if text not in " ".join(result.output.split())] == []


@pytest.mark.parametrize("te", [{"mode": "mt"}, {"method": "paper"}])
def test_what_cannot_keep_to_rules_is_refused(tmp_path, te):
    result, _ = build(tmp_path, **keys(ENDS | {"avoid": "lon"}, **te))
    assert (result.exit_code, "remove the rules" in result.output) == (2, True)


def test_traffic_that_a_rule_cannot_fit_is_proved_so(tmp_path):
    plan = plan_of(tmp_path, allow_overload=True, **keys(ENDS | {"max_delay_ms": 5}, rate="60G"))
    assert plan.shortfall.least_peak == pytest.approx(60 / (10 + 40), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_that_of_a_linear_program_over_the_allowed_paths(tmp_path, seed):
    rng, graph = random.Random(seed), nx.Graph()
    for a, b in combinations("abcdef", 2):
        graph.add_edge(a, b, gbps=rng.choice((10, 40)), ms=rng.randint(1, 9))
    demands = {pair: rng.randint(1, 9) for pair in permutations(graph, 2)}
    rules, columns = [], []
    for a, b in demands:
        shunned = rng.choice([name for name in graph if name not in (a, b)])
        paths = [path for path in nx.all_simple_paths(graph, a, b) if shunned not in path]
        most = min(nx.path_weight(graph, path, "ms") for path in paths) + rng.randint(0, 5)
        rules.append({"a": a, "b": b, "one_way": True, "avoid": shunned, "max_delay_ms": most})
        columns += [path for path in paths if nx.path_weight(graph, path, "ms") <= most]
    arcs = list(permutations(graph, 2))
    least = linprog(
        [0] * len(columns) + [1],
        [[x in nx.utils.pairwise(p) for p in columns] + [-graph.edges[x]["gbps"]] for x in arcs],
        [0] * len(arcs),
        [[(p[0], p[-1]) == pair for p in columns] + [0] for pair in demands],
        list(demands.values()),
    ).fun
    links = [link(a, b, f"{x['gbps']}G", delay_ms=x["ms"]) for a, b, x in graph.edges(data=True)]
    rates = {pair: f"{rate}G" for pair, rate in demands.items()}
    te = {"mode": "rsvp", "objective": "maxutil", "effort": 0.1}
    plan = plan_of(tmp_path, links, rates, te=te, pairs=rules, allow_overload=True)
    assert least * 0.999 <= plan.objective.lower_bound <= least * (1 + 1e-9)
    assert least * (1 - 1e-9) <= plan.max_utilisation <= least * 1.05
