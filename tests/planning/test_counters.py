"""Estimates and plans from counters, held against the true traffic."""

import json
import random
from dataclasses import asdict, replace
from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import linprog

import tegen
from tegen.planning.counters import hedging
from tests.support.counters import loads_under, peak_under, port_rows, write_counters
from tests.support.project import ROOT, files_in, link, run, write_inventory

ISP = ROOT / "tests/cases/isp"
# The base metrics send all of d's traffic over one of its two thin links.
LINKS = [
    *(link(a, b, "100G", metric=10) for a, b in ("ab", "bc", "ce", "ea", "bf", "fe")),
    link("d", "a", metric=10),
    link("d", "c", metric=50),
]
NAMES = "abcdef"


def traffic(seed=0):
    rng = random.Random(seed)
    demands = {pair: rng.choice((1, 1, 2, 9)) * 1e9 for pair in permutations(NAMES, 2)}
    thin = {pair: 2e8 for pair in demands if "d" in pair}
    return demands | thin | {("f", "d"): 8e9, ("d", "b"): 5e9}


TRUE = traffic()


@pytest.fixture
def file(tmp_path):
    return write_inventory(tmp_path, LINKS, te={"effort": 0.02})


def inventory(file, rows, previous=None, noise=0.0, seed=0, **overrides):
    counters = write_counters(file.parent / "c.csv", rows, noise, seed)
    overrides = tegen.Overrides(counters=(counters,), **overrides)
    return tegen.load_inventory(file, overrides, previous=previous)


def base_rows(file, edge_ports=True):
    return port_rows(tegen.load_inventory(file).network, TRUE, edge_ports)


def estimate(file, rows, **options):
    return tegen.estimate_traffic(inventory(file, rows, **options)).matrices[0]


def tunnel_rows(plan, name=lambda lsp: lsp.name):
    return [[x.source, name(x), 0, x.share * TRUE[x.source, x.target]] for x in plan.lsps]


@pytest.mark.parametrize("edge_ports", [False, True])
def test_the_estimate_gives_the_measured_loads(file, edge_ports):
    network = tegen.load_inventory(file).network
    found = estimate(file, base_rows(file, edge_ports)[1:], noise=0.02)
    loads, true = (loads_under(network, each) for each in (found.traffic.demands, TRUE))
    assert (found.traffic.origin, found.unexplained) == ("estimated", ())
    for fit in found.links:
        assert fit.estimated_bps == pytest.approx(loads[fit.arc], rel=1e-6)
        assert fit.estimated_bps == pytest.approx(true[fit.arc], rel=0.06)


def test_a_line_with_edge_ports_at_its_ends_has_one_answer(tmp_path):
    file = write_inventory(tmp_path, [link("a", "b"), link("b", "c")])
    demands = {("a", "c"): 5e9, ("c", "a"): 2e9}
    found = estimate(file, port_rows(tegen.load_inventory(file).network, demands, True))
    large = {pair: rate for pair, rate in found.traffic.demands.items() if rate > 1e7}
    assert large == pytest.approx(demands, rel=0.01)


@pytest.mark.parametrize(
    ("edge_ports", "changes"),
    [
        (False, {(0, 3): 0}),
        (False, {(0, 3): 1 / 8}),
        (True, {(0, 3): 2}),
        (True, {(0, 3): 3, (1, 2): 3}),
    ],
    ids=["stuck", "bytes", "one end high", "both ends high"],
)
def test_wrong_counters_are_named_and_left_out(file, edge_ports, changes):
    rows = base_rows(file, edge_ports)
    true = rows[0][3]
    for (row, column), factor in changes.items():
        rows[row][column] *= factor
    found = estimate(file, rows, noise=0.01)
    assert sorted(each.reading.line for each in found.unexplained) == [r + 2 for r, _ in changes]
    assert found.links[0].estimated_bps == pytest.approx(true, rel=0.12)


def test_edge_ports_that_are_listed_in_part_lose_to_the_links(file):
    rows = base_rows(file)
    rows[-1][2] = 0
    found = estimate(file, rows)
    assert {(each.reading.router, each.arc) for each in found.unexplained} == {("f", "")}
    assert max(abs(fit.error) for fit in found.links) < 0.02


def lp_peak(plan, network, tolerance):
    """The highest utilisation over all matrices with the true loads on the base metrics."""

    def shares(routing):
        columns = [loads_under(routing, {pair: 1}) for pair in TRUE]
        return np.array([[each[arc.id] for each in columns] for arc in network.arcs])

    base, planned = shares(network), shares(plan)
    loads = base @ np.array(list(TRUE.values())) / 1e9
    limits = np.vstack([base, -base]), np.append(loads * (1 + tolerance), -loads * (1 - tolerance))
    rows = zip(planned, network.arcs, strict=True)
    return max(-linprog(-row, *limits).fun * 1e9 / arc.capacity_bps for row, arc in rows)


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
def test_the_plan_gains_on_the_true_traffic_and_its_range_is_the_linear_programs(file, mode):
    loaded = inventory(file, base_rows(file, edge_ports=False), mode=mode)
    plan = tegen.make_plan(loaded)
    peak, stated = peak_under(plan, TRUE), plan.counters.peak_range
    assert peak_under(loaded.network, TRUE) == pytest.approx(0.88)
    assert stated.low <= peak <= min(stated.high, 0.6)  # the best is 44%
    assert stated.high == pytest.approx(lp_peak(plan, loaded.network, 0.04), rel=0.03)
    assert plan.traffic_origin == "estimated"


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
def test_a_plan_that_could_do_harm_gives_way_to_the_base_routes(file, mode, monkeypatch):
    # The search finds only routes for a network in which d's links are the fat ones.
    fat = [each | {"capacity": "9T"} if each["a"] == "d" else each for each in LINKS]
    source = write_inventory(file.parent / "other", fat, {("a", "c"): "9G"}, te={"mode": mode})
    other = tegen.make_plan(tegen.load_inventory(source))
    monkeypatch.setattr(hedging.Search, "_rounds", lambda search: [search._held(other)])
    plan = tegen.make_plan(inventory(file, base_rows(file, edge_ports=False), mode=mode))
    assert plan.counters.keeps_base_routes
    assert peak_under(plan, TRUE) == pytest.approx(0.88)


@pytest.mark.parametrize(
    ("platform", "name"),
    [
        ("junos", "{name}"),
        ("sros", "{name}"),
        ("iosxr", "tunnel-te{tunnel_id}"),
        ("ios", "Tu{tunnel_id}"),
        ("vrp", "Tunnel{tunnel_id}"),
    ],
)
def test_tunnels_give_their_pairs_exactly(file, platform, name):
    demands = {pair: f"{rate:.0f}bps" for pair, rate in traffic(1).items()}
    write_inventory(file.parent, LINKS, demands, defaults={"platform": platform})
    deployed = tegen.make_plan(tegen.load_inventory(file))
    rows = port_rows(deployed, TRUE) + tunnel_rows(deployed, lambda x: name.format(**asdict(x)))
    found = estimate(file, rows, previous=deployed)
    assert found.traffic.demands == pytest.approx(TRUE, abs=3)
    assert (found.traffic.origin, found.measured, found.unexplained) == ("given", 1, ())
    silent = rows[:16] + [[*row[:3], row[3] * (row[0] != "f")] for row in rows[16:]]
    found = estimate(file, silent, previous=deployed)
    assert (found.traffic.origin, found.unexplained) == ("estimated", ())
    assert found.traffic.demands["a", "b"] == pytest.approx(TRUE["a", "b"], abs=3)


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
def test_counters_under_the_deployed_plan_move_nothing(file, mode):
    first = tegen.make_plan(inventory(file, base_rows(file), mode=mode))
    again = inventory(file, base_rows(file), previous=first, mode=mode)
    assert any("these very counters" in warning for warning in again.warnings)
    assert not tegen.diff_plans(first, tegen.make_plan(again)).differs
    later = inventory(file, port_rows(first, TRUE, True), previous=first, noise=0.02, mode=mode)
    second = tegen.make_plan(later)
    assert tegen.diff_plans(first, second).traffic.moved_bps == 0
    assert second.max_utilisation == pytest.approx(peak_under(first, TRUE), rel=0.05)
    same = inventory(file, port_rows(first, TRUE, True), previous=second, noise=0.02, mode=mode)
    assert tegen.make_plan(same).counters == second.counters


def test_the_isp_from_counters_to_a_measured_second_plan(tmp_path):
    def build(counters, folder, *more):
        result = run("build", ISP, "--counters", counters, "-o", tmp_path / folder, *more)
        assert result.exit_code == 0, result.output
        return result.stdout, tegen.read_plan(tmp_path / folder)

    true = tegen.load_inventory(ISP).traffic.demands
    summary, first = build(ISP / "counters.csv", "first", "--effort", 0.1)
    stated = str(first.counters.peak_range)
    assert peak_under(first, true) < 0.6  # the true matrix's own plan has 58.1%
    assert stated in summary
    assert stated in tegen.diff_plans(None, first).verdict
    assert stated in tegen.write_report(first, tmp_path / "r.html", failures=False)

    rates = [[x.source, x.name, 0, x.share * true[x.source, x.target]] for x in first.lsps]
    later = write_counters(tmp_path / "later.csv", port_rows(first, true) + rates)
    summary, second = build(later, "second", "--from", tmp_path / "first", "--effort", 0.1)
    assert "the traffic is measured" in summary
    assert (second.traffic_origin, second.traffic.demands) == ("given", pytest.approx(true))
    assert tegen.diff_plans(first, second).traffic.moved_fraction < 0.02

    # The tunnels that these counters name are those of the plan before the deployed one.
    older = replace(second, lsps=tuple(replace(x, name=f"{x.name}x") for x in second.lsps))
    again = tegen.load_inventory(ISP, tegen.Overrides(counters=(later,)), previous=older)
    assert [text for text in again.warnings if "these very counters" not in text] == []


def test_counters_of_another_routing_are_refused(tmp_path):
    lines = (ISP / "counters.csv").read_text().splitlines()
    rows = [line.split(",") for line in lines[1:]]
    rng = random.Random(0)
    rows = [[*row[:2], rng.random() * 4e10, rng.random() * 4e10] for row in rows]
    counters = write_counters(tmp_path / "c.csv", rows)
    result = run("plan", ISP, "--counters", counters, "-o", tmp_path / "plan.json")
    assert (result.exit_code, "do not fit the base metrics" in result.stderr) == (2, True)


def test_estimate_writes_a_matrix_for_each_time_whatever_the_order_of_rows(file, tmp_path):
    rows = [
        f"{time},{router},{port},{inward * factor:.0f},{outward * factor:.0f}\n"
        for time, factor in (("04:00", 0.5), ("20:00", 1))
        for router, port, inward, outward in base_rows(file)
    ]
    for folder, ordered in (("x", rows), ("y", rows[::-1])):
        (tmp_path / "c.csv").write_text("time,router,port,in_bps,out_bps\n" + "".join(ordered))
        options = "--counters", tmp_path / "c.csv", "-o", tmp_path / folder / "t.csv", "--json"
        result = json.loads(run("estimate", file, *options).stdout)
    assert files_in(tmp_path / "x") == files_in(tmp_path / "y")
    assert [each["name"] for each in result["matrices"]] == ["c.csv at 04:00", "c.csv at 20:00"]
    written = tegen.load_inventory(file, tegen.Overrides(traffic=(tmp_path / "x/t.csv",))).matrices
    network = tegen.load_inventory(file).network
    peaks = [peak_under(network, each.demands) for each in written.values()]
    assert peaks == pytest.approx([0.44, 0.88], rel=0.01)
    assert {each.origin for each in written.values()} == {"estimated"}
    plan = tegen.make_plan(
        tegen.load_inventory(file, tegen.Overrides(counters=(tmp_path / "c.csv",)))
    )
    assert plan.worst_matrix == "c.csv at 20:00"
    assert plan.counters.peak_range.low <= peak_under(plan, TRUE) <= plan.counters.peak_range.high
    refused = run(
        "estimate", file, "--counters", tmp_path / "c.csv", "-o", tmp_path / "traffic.csv"
    )
    assert (refused.exit_code, "tegen did not write it" in refused.stderr) == (2, True)


def test_a_link_that_is_to_be_drained_is_read_as_it_was_counted(file):
    rows = base_rows(file)
    before = estimate(file, rows)
    write_inventory(file.parent, [LINKS[0] | {"drained": True}, *LINKS[1:]])
    assert estimate(file, rows) == before


def test_links_without_counters_are_not_taken_to_be_overloaded(file):
    found = estimate(file, base_rows(file)[:1])
    assert max(fit.estimated_bps / fit.capacity_bps for fit in found.links) < 0.95


def test_the_search_aims_for_the_policy(tmp_path):
    text = (ISP / "inventory.yaml").read_text() + "policy: {max_utilisation: 55%}\n"
    (tmp_path / "inventory.yaml").write_text(text)
    overrides = tegen.Overrides(counters=(ISP / "counters.csv",), effort=0.03)
    plan = tegen.make_plan(tegen.load_inventory(tmp_path, overrides))
    assert peak_under(plan, tegen.load_inventory(ISP).traffic.demands) < 0.55


def test_a_link_that_is_down_is_pointed_at(file):
    rows = base_rows(file, edge_ports=False)
    rows[0][2:] = rows[1][2:] = 0, 0
    [warning] = tegen.estimate_traffic(inventory(file, rows)).warnings
    assert warning.startswith("nothing crosses a~b")
