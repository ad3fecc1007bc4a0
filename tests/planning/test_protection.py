import json
import random
from itertools import pairwise, permutations

import networkx as nx
import pytest

import tegen
from tegen.engine.protection.search import Protection
from tegen.planning.failures import analyse_failures
from tests.support.project import TRIANGLE, link, plan_of, run, write_inventory
from tests.support.random_networks import random_inventory, rates, ring

ON = {"plan_for_failures": True, "strata": 1}


def chain(routers, capacity="10G", **more):
    return [link(a, b, capacity, **more) for a, b in pairwise(routers)]


def routers_on(arcs):
    return "".join(arc[0] for arc in arcs) + arcs[-1][2] if arcs else ""


def paths(plan, source="s", target="t"):
    (lsp,) = (lsp for lsp in plan.lsps if (lsp.source, lsp.target) == (source, target))
    return routers_on(lsp.arcs), routers_on(lsp.secondary)


def protected(folder, links, demands=None, **te):
    return plan_of(folder, links, demands or {("s", "t"): "1G"}, te=ON | te)


def replanned(folder, previous, max_changes=None, **keys):
    inventory = tegen.load_inventory(write_inventory(folder, **keys), previous=previous)
    return tegen.make_plan(inventory, max_changes=max_changes, allow_overload=True)


def test_there_are_no_secondaries_without_the_setting(tmp_path):
    assert not any(lsp.secondary or lsp.secondary_name for lsp in plan_of(tmp_path).lsps)


def test_a_pair_with_one_path_has_no_secondary(tmp_path):
    assert paths(protected(tmp_path, [*chain("sat"), link("s", "t", drained=True)])) == ("sat", "")


def test_a_bridge_is_shared_and_nothing_else(tmp_path):
    assert paths(protected(tmp_path, chain("sat") + chain("abt"))) == ("sat", "sabt")


def test_secondaries_keep_out_of_the_primarys_groups(tmp_path):
    links = [link("s", "t", srlg=["duct"]), *chain("sat", srlg=["duct"]), *chain("sbct")]
    assert paths(protected(tmp_path, links)) == ("st", "sbct")


def test_secondaries_keep_off_the_primarys_routers(tmp_path):
    links = chain("sat") + chain("sbact") + chain("sdefght")
    assert paths(protected(tmp_path, links)) == ("sat", "sdefght")


TRAP = chain("sabt", "100G") + chain("scb") + chain("adt")


def test_a_primary_leaves_a_trap(tmp_path):
    assert paths(protected(tmp_path, TRAP, plan_for_failures=False)) == ("sabt", "")
    assert set(paths(protected(tmp_path, TRAP))) == {"scbt", "sadt"}


def test_a_primary_leaves_a_trap_of_groups(tmp_path):
    links = [link("s", "t", srlg=["x", "y"]), *chain("sat", srlg=["x"]), *chain("sbt", srlg=["y"])]
    assert set(paths(protected(tmp_path, links))) == {"sat", "sbt"}


def test_no_trap_is_left_by_overloading_a_link(tmp_path):
    assert paths(protected(tmp_path, TRAP, {("s", "t"): "11G"}, effort=0.1))[0] == "sabt"


def test_no_trap_is_left_by_breaking_the_stretch(tmp_path):
    links = chain("sabt", "100G") + chain("sceb") + chain("adft")
    assert paths(protected(tmp_path, links, max_stretch={"hops": 1.2}))[0] == "sabt"


def test_a_budget_of_changes_holds_primaries_still(tmp_path):
    plain = protected(tmp_path, TRAP, plan_for_failures=False)
    keys = {"links": TRAP, "demands": {("s", "t"): "1G"}, "te": ON}
    primary, secondary = paths(replanned(tmp_path, plain, 0, **keys))
    assert primary == "sabt"
    assert secondary


def test_secondaries_go_where_there_is_room(tmp_path):
    links = [link("s", "t"), *chain("sat", "1G"), *chain("sbct")]
    plan = protected(tmp_path, links, {("s", "t"): "2G"})
    assert paths(plan) == ("st", "sbct")
    analysis = analyse_failures(plan)
    assert (analysis.max_utilisation, analysis.base_max_utilisation) == pytest.approx((0.2, 2))


def test_a_drain_replaces_only_the_secondaries_across_it(tmp_path):
    links = [*TRIANGLE, link("ams", "lon"), link("lon", "fra"), link("lon", "par")]
    demands = dict.fromkeys(permutations(("ams", "fra", "par"), 2), "1G")
    before = protected(tmp_path, links, demands)
    links[3] |= {"drained": True}
    after = replanned(tmp_path, before, links=links, demands=demands, te=ON)
    drained = {"ams>lon", "lon>ams"}
    for old, new in zip(before.lsps, after.lsps, strict=True):
        assert new.secondary
        assert drained.isdisjoint(new.secondary)
        assert new == old or drained.intersection(old.arcs + old.secondary)


def risky_inventory(seed):
    keys, rng = random_inventory(seed, "rsvp", plan_for_failures=True), random.Random(seed)
    for entry in keys["links"]:
        if seed % 2 and rng.random() < 0.4:
            entry["srlg"] = [rng.choice("xy")]
    return keys


@pytest.mark.parametrize("seed", range(16))
def test_the_search_sees_what_the_analysis_sees(tmp_path, monkeypatch, seed):
    searches, start = [], Protection.give_secondaries
    monkeypatch.setattr(
        Protection, "give_secondaries", lambda *given: (searches.append(given[0]), start(*given))
    )
    analysis = analyse_failures(plan_of(tmp_path, allow_overload=True, **risky_inventory(seed)))
    worst = max(analysis.max_utilisation, analysis.plan.max_utilisation)
    assert searches[0].worst() == pytest.approx(worst)


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_without_groups_paths_share_only_bridges(tmp_path, seed):
    keys = risky_inventory(seed) | {"demands": {("r1", "r2"): "100M"}}
    plan = plan_of(tmp_path, **keys)
    usable = (each for each in plan.network.links if not each.drained)
    graph = nx.MultiGraph([(each.a.router, each.b.router) for each in usable])
    bridges = set(map(frozenset, nx.bridges(graph)))
    for lsp in plan.lsps:
        first, second = (
            [plan.network.arc_by_id[arc] for arc in path] for path in (lsp.arcs, lsp.secondary)
        )
        assert len({arc.source for arc in second}) == len(second)
        assert not any(arc.link.drained for arc in second)
        shared = {arc.link for arc in first} & {arc.link for arc in second or first}
        assert {frozenset((each.a.router, each.b.router)) for each in shared} <= bridges


@pytest.mark.parametrize("seed", range(10))
def test_the_same_input_changes_nothing(tmp_path, seed):
    keys = risky_inventory(seed)
    plan = plan_of(tmp_path, allow_overload=True, **keys)
    assert replanned(tmp_path, plan, **keys).lsps == plan.lsps


def test_primaries_move_where_secondaries_are_not_enough(tmp_path):
    # The wide link shares a duct with each 10G path, so only the 1G path is disjoint from it.
    links = [link("s", "t", "100G", srlg=["x", "y"]), *chain("sct", "1G")]
    links += chain("sat", srlg=["x"]) + chain("sbt", srlg=["y"])
    keys = {"links": links, "demands": {("s", "t"): "3G"}}
    plain = protected(tmp_path, **keys, plan_for_failures=False)
    # That path would be at 300%, where the dynamic one survives.
    assert paths(replanned(tmp_path, plain, 0, **keys, te=ON)) == ("st", "")
    plan = protected(tmp_path, **keys)
    assert set(paths(plan)) == {"sat", "sbt"}
    assert analyse_failures(plan).max_utilisation == pytest.approx(0.3)


def test_secondaries_have_room_on_every_matrix(tmp_path):
    links = [link("s", "t", "100G"), *chain("sat"), *chain("sbct")]
    (tmp_path / "night.csv").write_text("source,target,rate\ns,t,5G\na,t,9G\n")
    keys = {"links": links, "demands": {("s", "t"): "5G"}, "te": ON}
    assert paths(plan_of(tmp_path, **keys)) == ("st", "sat")
    plan = plan_of(tmp_path, **keys, traffic=["traffic.csv", "night.csv"])
    assert paths(plan) == ("st", "sbct")


def with_and_without(folder, seed):
    """The failures that overload a ring without the setting and with it, and the last build."""
    (links, demands), overloading = ring(seed), []
    for on in (False, True):
        te = {"effort": 0.1, "plan_for_failures": on}
        file = write_inventory(folder, links, rates(demands, 1.3), te=te)
        result = run("build", file, "-o", folder / "out", "--json")
        cases = analyse_failures(tegen.read_plan(folder / "out")).failures
        overloading.append({case.label for case in cases if case.plan.max_utilisation > 1})
    return *overloading, result


@pytest.mark.parametrize("seed", [2, 5, 29])
def test_no_failure_overloads_a_link_only_because_it_is_planned_for(tmp_path, seed):
    """On the first two a disjoint secondary would, and on the last a primary on a bundle."""
    without, planned, _ = with_and_without(tmp_path, seed)
    assert planned <= without
    plan = tegen.read_plan(tmp_path / "out")
    assert sum(not lsp.secondary for lsp in plan.lsps) <= len(plan.lsps) / 10
    again = tegen.load_inventory(tmp_path / "inventory.yaml", previous=plan)
    assert tegen.make_plan(again).lsps == plan.lsps


def test_a_build_names_any_failure_that_planning_made_worse(tmp_path, monkeypatch):
    monkeypatch.setattr("tegen.engine.protection.choose.within_caps", lambda *_, keep: None)
    without, planned, result = with_and_without(tmp_path, 5)
    worse = sorted(planned - without)
    assert json.loads(result.stdout)["failure_planning"]["newly_overloading"] == worse
    assert worse and all(label in result.stderr for label in worse)
