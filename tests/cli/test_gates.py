"""--from on the command line, the policy, and JUnit reports."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import tegen
from tegen.change.builds import open_builds
from tegen.review.touched import touched_routers
from tests.support.process import run_tegen
from tests.support.project import TRIANGLE, files_in, link, plan_of, run, write_inventory

# 9G from ams to fra in three strata: 6G goes direct and 3G through par, so ams heads three LSPs.
PAPER = {"method": "paper"}
GROWN = [*TRIANGLE, link("aal", "ams")]


def cases(report):
    return {case.get("name"): case for case in ElementTree.parse(report).iter("testcase")}


@pytest.mark.parametrize(
    ("key", "met", "breached", "reason"),
    [
        ("max_utilisation", "60%", 0.59, "ams>fra at 60.00%"),
        ("max_gap", "10%", "0.01%", "above the least possible"),
        ("max_lsps_per_router", 3, 2, "ams heads 3"),
    ],
)
def test_a_breach_writes_nothing(tmp_path, key, met, breached, reason):
    out = tmp_path / "out"
    inventory = write_inventory(tmp_path, te=PAPER, policy={key: breached})
    for command, *flags in (["build", "-o"], ["plan", "-o"], ["check", "--update", "--golden"]):
        result = run(command, inventory, *flags, out, "--allow-overload")
        assert result.exit_code == 1 and not out.exists()
        assert f"policy.{key}" in result.stderr and reason in result.stderr
    with pytest.raises(tegen.PlanRejectedError, match=reason):
        tegen.make_plan(tegen.load_inventory(inventory))
    run_tegen("build", write_inventory(tmp_path, te=PAPER, policy={key: met}), "-o", out)
    assert list(json.loads((out / "plan.json").read_text())["policy"]) == [key]
    assert tegen.read_plan(out).policy == tegen.load_inventory(inventory).policy


@pytest.mark.parametrize("value", [80, 1, -0.5, "nan", "80 %%", [1]])
def test_an_unclear_fraction_is_refused(tmp_path, value):
    result = run("plan", write_inventory(tmp_path, policy={"max_gap": value}), "-o", tmp_path / "p")
    assert result.exit_code == 2 and "policy.max_gap" in result.stderr


def test_routers_touched_are_counted_and_limited(tmp_path):
    out, policy = tmp_path / "out", {"max_routers_touched": 3}
    inventory = write_inventory(tmp_path, policy=policy)
    assert "is not checked without --from" in run("build", inventory, "-o", out).stderr
    before, again = files_in(out), ("build", inventory, "-o", out, "--from", out)
    assert "routers touched: 0, LSPs changed: 0" in run(*again).stdout
    write_inventory(tmp_path, GROWN, policy=policy)
    result = run(*again, "--json")
    assert result.exit_code == 1 and "touches 4: aal, ams, fra, par" in result.stderr
    figures = json.loads(result.stdout)
    assert (figures["routers_touched"], figures["lsps_changed"]) == (4, 6)
    assert files_in(out) == before


@pytest.mark.parametrize("flags", [["--max-changes", 1], ["--from", "absent.json"]])
def test_a_budget_needs_a_plan(tmp_path, flags):
    assert run("plan", write_inventory(tmp_path), "-o", tmp_path / "p", *flags).exit_code == 2


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
def test_touched_routers_are_those_whose_text_differs(tmp_path, mode):
    te = PAPER | {"mode": mode}
    old = plan_of(tmp_path, te=te)
    changes = [
        {},
        {"links": GROWN},
        {"demands": {("ams", "fra"): "8G"}},
        {"links": [*TRIANGLE[:2], link("fra", "par", "11G")]},
        {"links": [*TRIANGLE[:2], link("fra", "par", description="wave")]},
        {"routers": {"par": {"label": "Paris"}}},
    ]
    plans = [plan_of(tmp_path, te=te, **change) for change in changes]
    plans.append(replace(old, network=replace(old.network, underlay=False)))
    for new in plans:
        files = tegen.render_configs(old).items() ^ tegen.render_configs(new).items()
        expected = sorted({name.partition(".")[0] for name, _ in files})
        assert touched_routers(open_builds(old, new)) == expected
        assert touched_routers(open_builds(new, old)) == expected


def test_junit_has_every_file_and_survives_any_text(tmp_path):
    out, report = tmp_path / "out", tmp_path / "report.xml"
    inventory = write_inventory(tmp_path, policy={"max_utilisation": 1, "max_routers_touched": 0})
    run_tegen("build", inventory, "-o", out)
    check = ("check", inventory, "--golden", out, "--junit", report)
    run_tegen(*check)
    gates = {"overload", "policy.max_utilisation", "policy.max_routers_touched"}
    assert cases(report).keys() == files_in(out).keys() | gates
    assert cases(report)["policy.max_routers_touched"].find("skipped") is not None
    config = min((out / "configs").iterdir())
    config.write_bytes(b"<&]]>\x00\x1b\xff\xef\xbf\xbf\n")
    assert run(*check).exit_code == 1
    first = report.read_bytes()
    assert "-<&]]>\\x00\\x1b" in cases(report)[f"configs/{config.name}"].findtext("failure")
    assert ElementTree.parse(report).getroot().get("failures") == "1"
    run(*check)
    assert report.read_bytes() == first


def test_junit_is_written_for_a_rejected_plan(tmp_path):
    report = tmp_path / "report.xml"
    inventory = write_inventory(tmp_path, [link("ams", "fra", "6G")], policy={"max_gap": 0.5})
    assert run("check", inventory, "--golden", tmp_path / "out", "--junit", report).exit_code == 1
    assert "150.0%" in cases(report)["overload"].findtext("failure")
    assert "infinite" in cases(report)["policy.max_gap"].findtext("failure")
