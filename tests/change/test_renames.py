"""A router that keeps its loopback is the same router under any name."""

import json
import shutil

import pytest

import tegen
from tegen.rollout.driver import plan_rollout
from tegen.verify.driver import verify_configs
from tests.support.apply import apply_scripts
from tests.support.changes import PLATFORMS, plan_after
from tests.support.project import ROOT, TRIANGLE, link, run, write_inventory
from tests.support.rollouts import assert_all_same

CASES = [(name, mode) for name in sorted(PLATFORMS) for mode in PLATFORMS[name].modes]
LINKS = [("b", "c"), ("b", "c"), ("c", "d"), ("d", "e"), ("b", "e"), ("b", "d")]
DEMANDS = {("b", "d"): "12G", ("c", "e"): "7G", ("e", "b"): "5G", ("d", "c"): "3G"}
LAST, SWAP = {"b": "z"}, {"b": "e", "e": "b"}


def keys(platform, mode, names=None, *, typed=False, live=False):
    """With `typed`, the inventory has the ports and subnets; else only the loopbacks."""
    name = {old: (names or {}).get(old, old) for old in "bcde"}
    port = PLATFORMS[platform].interfaces
    links = [link(name[a], name[b], f"{10 + n}G") for n, (a, b) in enumerate(LINKS)]
    routers = {name[old]: {"loopback": f"192.0.2.{n}"} for n, old in enumerate("bcde", 1)}
    if typed or live:
        for n, entry in enumerate(links, 1):
            entry |= dict.fromkeys(("a_interface", "b_interface"), port.link.format(n=n))
            entry |= {"a_address": f"172.31.{n}.0/31", "b_address": f"172.31.{n}.1/31"}
        for n, entry in enumerate(routers.values()):
            edge = {"name": port.edge.format(n=9), "address": f"172.30.{n}.1/24"}
            entry |= {"edge_interfaces": [edge], "prefixes": [f"172.30.{n}.0/24"]}
    te = {"mode": mode, "strata": 2, "effort": 0.05}
    te |= {"rewrite_dscp": True} if (platform, mode) == ("ios", "mt") else {}
    demands = {(name[a], name[b]): rate for (a, b), rate in DEMANDS.items()}
    top = {"defaults": {"platform": platform}, "te": te, "underlay": not live}
    return top | {"links": links, "routers": routers, "demands": demands}


def round_trip(old, new, names):
    """Loads the rollout, which must end at `new`, and the rollback, which must end at `old`."""
    rollout = plan_rollout(old, new, PLATFORMS)
    platforms = {router.name: router.platform for router in old.network.routers}
    files = tegen.render_configs(old)
    for phase in rollout.phases:
        files = apply_scripts(files, phase.scripts, platforms)
    renamed = {names.get(file[0], file[0]) + file[1:]: text for file, text in files.items()}
    assert verify_configs(new, renamed).findings == ()
    for phase in rollout.rollback:
        files = apply_scripts(files, phase.scripts, platforms)
    assert verify_configs(old, files).findings == ()
    return rollout, renamed, files


def printed(plan):
    files = tegen.render_configs(plan)
    platforms = {router.name: router.platform for router in plan.network.routers}
    return apply_scripts(files, dict.fromkeys(files, ""), platforms)


def lines(files):
    found = ((name, x.strip()) for name, text in files.items() for x in text.splitlines())
    return sorted(entry for entry in found if entry[1][:1] not in "!#")


@pytest.mark.parametrize("names", [LAST, SWAP], ids=["last", "swap"])
@pytest.mark.parametrize(("platform", "mode"), CASES)
@pytest.mark.slow
def test_a_rename_changes_host_names_and_descriptions_only(tmp_path, platform, mode, names):
    old = plan_after(tmp_path, None, keys(platform, mode))
    new = plan_after(tmp_path, old, keys(platform, mode, names), replan=True)
    review = tegen.diff_plans(old, new)
    assert {(e.kind, e.old, e.new) for e in review.routers} == {
        ("renamed", *each) for each in names.items()
    }
    assert (review.links, review.lsps, review.metrics, review.traffic.moved_bps) == ((), (), (), 0)
    assert [risk for risk in review.risks if risk.level == "high"] == []
    if platform == "frr":  # its configs hold no host name, and descriptions only as comments
        assert (plan_rollout(old, new, PLATFORMS).steps, review.differs) == ((), False)
        return
    rollout, after, back = round_trip(old, new, names)
    assert [phase.name for phase in rollout.steps] == ["rename-routers"]
    assert rollout.phases[0].worst_loads == pytest.approx(old.loads)
    assert lines(after) == lines(printed(new))
    assert_all_same(back, printed(old))


@pytest.mark.parametrize("names", [LAST, SWAP], ids=["last", "swap"])
@pytest.mark.parametrize(("platform", "mode"), [("iosxr", "rsvp"), ("junos", "mt")])
def test_on_a_live_network_no_line_changes(tmp_path, platform, mode, names):
    old = plan_after(tmp_path, None, keys(platform, mode, live=True))
    new = plan_after(tmp_path, old, keys(platform, mode, names, live=True), replan=True)
    review = tegen.diff_plans(old, new)
    assert review.verdict.startswith(f"No router's config changes; b is renamed {names['b']}")
    assert plan_rollout(old, new, PLATFORMS).steps == ()


@pytest.mark.parametrize("names", [LAST, SWAP], ids=["last", "swap"])
@pytest.mark.parametrize(
    ("platform", "mode"), [("ios", "rsvp"), ("junos", "rsvp"), ("junos", "mt")]
)
def test_a_plan_made_without_from_is_scripted_too(tmp_path, platform, mode, names):
    old, new = (
        plan_after(tmp_path, None, keys(platform, mode, n, typed=True)) for n in ({}, names)
    )
    assert {edit.kind for edit in tegen.diff_plans(old, new).routers} == {"renamed"}
    rollout, *_ = round_trip(old, new, names)
    assert rollout.phases[-1].name == "rename-routers"


@pytest.mark.parametrize("platform", ["ios", "junos"])
def test_saved_configs_of_routers_that_swap_names_are_told_apart(tmp_path, platform):
    old, new, out = tmp_path / "old", tmp_path / "new", tmp_path / "out"
    run("build", write_inventory(tmp_path, **keys(platform, "rsvp")), "-o", old)
    run(
        "build", write_inventory(tmp_path, **keys(platform, "rsvp", SWAP)), "-o", new, "--from", old
    )
    result = run("diff", old, new, "-o", out, "--running", old / "configs")
    assert "rename-routers" in result.stdout and "lacks the old build's" not in result.output
    assert "has not begun" in run("status", out, "--running", old / "configs").stdout
    assert "is complete" in run("status", out, "--running", new / "configs").stdout


def test_a_link_that_comes_with_a_rename_ends_with_the_new_name(tmp_path):
    after = keys("junos", "rsvp", LAST)
    after["links"][-1] = link("c", "e")
    after["links"].append(link("z", "e"))
    old = plan_after(tmp_path, None, keys("junos", "rsvp"))
    _, files, _ = round_trip(old, plan_after(tmp_path, old, after, replan=True), LAST)
    assert files["e.set"].count('description "to z ') == 2


def test_a_new_router_cannot_take_the_name_in_the_same_change(tmp_path):
    after = keys("junos", "rsvp", LAST)
    after["links"].append(link("b", "c"))
    old = plan_after(tmp_path, None, keys("junos", "rsvp"))
    new = plan_after(tmp_path, old, after, replan=True)
    assert len({lsp.name for lsp in new.lsps}) == len(new.lsps)
    with pytest.raises(tegen.PlanRejectedError, match="b is renamed z while a new router"):
        plan_rollout(old, new, PLATFORMS)


def test_a_router_can_take_the_name_of_one_that_goes(tmp_path):
    after = keys("junos", "rsvp", {"b": "e", "e": "gone"})
    after["links"] = [each for each in after["links"] if "gone" not in each.values()]
    after["demands"] = {("e", "d"): "5G"}
    del after["routers"]["gone"]
    old = plan_after(tmp_path, None, keys("junos", "rsvp"))
    review = tegen.diff_plans(old, plan_after(tmp_path, old, after, replan=True))
    edits = [(edit.subject, edit.kind) for edit in review.routers]
    assert edits == [("e (removed)", "removed"), ("e", "renamed")]
    assert "refused" not in review.verdict


@pytest.mark.parametrize(
    "links",
    [
        [link("zrh", "fra"), link("zrh", "par"), link("fra", "par")],
        [*TRIANGLE, link("aaa", "ams"), link("aaa", "fra"), link("aaa", "par")],
    ],
)
def test_loopbacks_that_shift_in_a_fresh_build_are_no_renames(tmp_path, links):
    old, new = (plan_after(tmp_path, None, {"links": each}) for each in (TRIANGLE, links))
    review = tegen.diff_plans(old, new)
    assert "renamed" not in {edit.kind for edit in review.routers}
    assert "--from" in next(risk.message for risk in review.risks if risk.kind == "refused")


def test_two_routers_that_swap_loopbacks_keep_their_names(tmp_path):
    after = keys("junos", "rsvp")
    after["routers"] |= {"b": after["routers"]["c"], "c": after["routers"]["b"]}
    old = plan_after(tmp_path, None, keys("junos", "rsvp"))
    with pytest.raises(tegen.PlanRejectedError, match="the loopback of b changes"):
        plan_rollout(old, plan_after(tmp_path, old, after), PLATFORMS)


def test_a_new_name_without_its_loopback_draws_a_warning(tmp_path):
    after = keys("junos", "rsvp", LAST)
    after["routers"]["z"] = {}
    old = plan_after(tmp_path, None, keys("junos", "rsvp"))
    inventory = tegen.load_inventory(write_inventory(tmp_path, **after), previous=old)
    assert any("give it `loopback: 192.0.2.1`" in warning for warning in inventory.warnings)


def test_renaming_a_core_router_of_the_isp_moves_nothing(tmp_path):
    shutil.copytree(ROOT / "tests/cases/isp", tmp_path / "in")
    file = tmp_path / "in/inventory.yaml"
    run("build", file, "-o", tmp_path / "old")
    file.write_text(file.read_text().replace("cr1.lds", "p1.lds"))
    built = run("build", file, "-o", tmp_path / "new", "--from", tmp_path / "old")
    assert "routers touched: 0, LSPs changed: 0" in built.stdout
    result = run("diff", tmp_path / "old", tmp_path / "new", "-o", tmp_path / "out", "--json")
    review = json.loads(result.stdout)
    assert (result.exit_code, review["traffic"]["moved_bps"], review["risks"]) == (0, 0, [])
    assert review["verdict"] == "No router's config changes; cr1.lds is renamed p1.lds."
