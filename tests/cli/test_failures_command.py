"""`tegen failures`, its gate and its inventory keys."""

import json

import pytest

from tests.support.project import link, run, write_inventory

# 6G from a to b. Without their link it goes by c, at 120% of a 5G link. d hangs off b.
LINKS = [link("a", "b", "100G"), link("a", "c", "5G"), link("c", "b"), link("b", "d")]
DEMANDS = {("a", "b"): "6G", ("d", "b"): "1G"}
BREACH = "policy.max_failure_utilisation: the limit is 119%, and link a~b takes a>c to 120.00%"


def build(folder, *options, links=LINKS, **top):
    inventory = write_inventory(folder, links, DEMANDS, **top)
    return run("build", inventory, "-o", folder / "out", *options)


def edit_plan(folder, change):
    file = folder / "out/plan.json"
    plan = json.loads(file.read_text())
    change(plan)
    file.write_text(json.dumps(plan))


def test_without_a_limit_an_overload_is_shown_and_is_exit_0(tmp_path):
    build(tmp_path)
    result = run("failures", tmp_path / "out", "--top", 2)
    assert result.exit_code == 0
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert lines[1:3] == [
        "none 10.0% d>b 0 10.0% d>b 0 - - -",
        "link a~b 120.0% a>c 1 120.0% a>c 1 - - -",
    ]
    assert "8 single failures; these are the worst 2" in result.stdout
    assert "strand traffic: 1 under any routing, at most 1G (link b~d)" in result.stdout
    assert "exit status is always 0" in lines[-1]
    everything = " ".join(run("failures", tmp_path / "out", "--all").stdout.split())
    assert "router b 0.0% - 0 0.0% - 0 7G - d" in everything


def test_json_lists_all_unless_told_otherwise(tmp_path):
    build(tmp_path, "--mode", "mt")
    whole, top = (
        json.loads(run("failures", tmp_path / "out", "--json", *more).stdout)
        for more in ((), ("--top", 1))
    )
    assert (len(whole["failures"]), whole["max_utilisation"], whole["ok"]) == (8, 1.2, True)
    assert top == whole | {"failures": whole["failures"][:1]}
    assert top["failures"][0]["plan"]["overloaded"] == [{"arc": "a>c", "utilisation": 1.2}]


def test_the_limit_may_be_reached_but_not_passed(tmp_path):
    assert build(tmp_path, policy={"max_failure_utilisation": "120%"}).exit_code == 0
    assert "(120%) is kept" in run("failures", tmp_path / "out").stdout
    edit_plan(tmp_path, lambda plan: plan["policy"].update(max_failure_utilisation=1.19))
    for options in ((), ("--json",)):
        result = run("failures", tmp_path / "out", *options)
        assert (result.exit_code, result.stderr) == (1, f"error: {BREACH}\n")


@pytest.mark.parametrize("command", ["build", "plan", "check"])
def test_a_breach_stops_planning_commands(tmp_path, command):
    inventory = write_inventory(
        tmp_path, LINKS, DEMANDS, policy={"max_failure_utilisation": "119%"}
    )
    junit = tmp_path / "junit.xml"
    options = ["--junit", junit, "--update", "--golden"] if command == "check" else ["-o"]
    result = run(command, inventory, "--allow-overload", *options, tmp_path / "out")
    assert result.exit_code == 1
    assert BREACH in result.stderr
    assert not (tmp_path / "out").exists()
    assert command != "check" or "link a~b takes a&gt;c" in junit.read_text()


def test_planning_without_a_limit_skips_the_analysis(tmp_path, monkeypatch):
    monkeypatch.delattr("tegen.planning.failures.analyse_failures")
    assert build(tmp_path, policy={"max_utilisation": "90%"}).exit_code == 0


def test_groups_are_a_sorted_set_and_stored_only_where_used(tmp_path):
    links = [LINKS[0] | {"srlg": ["d10", "d2", "d10"]}, LINKS[1] | {"srlg": 7}, *LINKS[2:]]
    build(tmp_path, links=links)
    plan = json.loads((tmp_path / "out/plan.json").read_text())
    assert [entry.get("srlgs") for entry in plan["links"]] == [["d2", "d10"], ["7"], None, None]
    assert "plan_for_failures" not in plan["settings"]
    edit_plan(tmp_path, lambda plan: plan["links"][0].update(srlgs=["a\nb"]))
    result = run("failures", tmp_path / "out")
    assert result.exit_code == 2
    assert "links.0.srlgs" in result.stderr


@pytest.mark.parametrize("srlg", ["a, b", ["ok", "<b>"], {"a": "b"}, [["a"]], [""], "x" * 64])
def test_a_bad_group_is_one_error_with_its_line(tmp_path, srlg):
    result = build(tmp_path, links=[LINKS[0] | {"srlg": srlg}, *LINKS[1:]])
    assert (result.exit_code, result.stderr.count("error:")) == (2, 1)
    assert "srlg" in result.stderr
    assert result.stderr.split("inventory.yaml:")[1][0].isdigit()


def test_the_papers_method_refuses_to_plan_for_failures_except_in_a_sweep(tmp_path):
    result = build(tmp_path, "--method", "paper", te={"plan_for_failures": True})
    assert result.exit_code == 2
    assert "te.plan_for_failures: the paper's method cannot" in result.stderr
    sweep = run("sweep", tmp_path / "inventory.yaml", "--max-strata", 1, "--json")
    assert [point["refused"] for point in json.loads(sweep.stdout)["points"]] == [None, None]


@pytest.mark.parametrize("options", [(), ("--top", 0), ("--top", 1, "--all")])
def test_bad_usage_is_exit_2(tmp_path, options):
    result = run("failures", tmp_path, *options)
    assert result.exit_code == 2
    assert ("--top" if options else "plan.json") in result.stderr
