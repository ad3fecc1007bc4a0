"""--scale and --traffic on every command that takes them, and `tegen paths`."""

import json

import pytest

import tegen
from tests.support.project import link, plan_of, run, write_inventory
from tests.support.random_networks import random_inventory

# 6G from a to b, by x or y. Each way has room for 5G only.
LINKS = [
    link("a", "x", "5G", delay_ms=1, description="AX-1 (Acme)", a_interface="et-0/0/7"),
    link("x", "b", "5G", delay_ms=2.5, description="XB-2 (Acme)"),
    link("a", "y", "5G"),
    link("y", "b", "5G"),
]


@pytest.fixture(scope="module", params=["rsvp", "mt"])
def build(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    routers = {name: {"role": "transit"} for name in "xy"}
    keys = {"te": {"mode": request.param}, "policy": {"max_failure_utilisation": "130%"}}
    keys["defaults"] = {"platform": "junos"}
    inventory = write_inventory(folder, LINKS, {("a", "b"): "6G"}, routers, **keys)
    assert run("build", inventory, "-o", folder / "out").exit_code == 0
    (folder / "night.csv").write_text("source,target,rate\na,b,2G\nb,a,1G\n")
    return folder / "out"


def document(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


@pytest.mark.parametrize(
    ("file", "peak", "text"), [(None, 0.9, "the planned traffic"), ("night.csv", 0.3, "night.csv")]
)
def test_every_command_answers_for_the_traffic_asked(build, tmp_path, file, peak, text):
    asked = ["--scale", 1.5, *(["--traffic", build.parent / file] if file else [])]
    failures = document("failures", build, *asked)
    assert (failures["max_utilisation"], failures["ok"]) == (pytest.approx(2 * peak), peak < 0.65)
    assert failures["traffic"]["scale"] == 1.5
    assert document("evaluate", build, *asked)["max_utilisation"] == pytest.approx(peak)
    page = ["-o", tmp_path / "page.html", "--against", build]
    assert f"{peak:.1%} with the plan" in document("report", build, *page, *asked)["verdict"]
    more = {"report": page, "paths": ["--through", "x"], "upgrade": ["--no-replan"]}
    for command in ("failures", "evaluate", *more):
        assert f"{text} x 1.5" in run(command, build, *more.get(command, []), *asked).stdout


def test_each_of_several_matrices_is_scaled(build):
    files = [build.parent / name for name in ("night.csv", "traffic.csv")]
    analysis = tegen.analyse_failures(tegen.read_plan(build), traffic=files, scale=2)
    worst = {each.arc: (each.max_utilisation, each.matrix) for each in analysis.arcs}
    assert (worst["a>x"], worst["x>a"]) == ((2.4, "traffic.csv"), (0.4, "night.csv"))


def test_each_link_has_its_worst_load_and_the_cause(build):
    rows = [" ".join(row.split()) for row in run("failures", build, "--links").stdout.splitlines()]
    assert rows[1] == "a>x 60.0% 120.0% link a~y AX-1 (Acme)"


@pytest.mark.parametrize("name", ["a~x", "X~a", "a>x", "ax-1", "AX-1 (Acme)", "a:et-0/0/7"])
def test_a_link_goes_by_any_of_its_names(build, name):
    pair = document("paths", build, "--link", name)["pairs"][0]
    assert (pair["source"], pair["rate_bps"], pair["share"]) == ("a", 6e9, pytest.approx(0.5))
    assert sum(path["rate_bps"] for path in pair["paths"]) == pytest.approx(3e9)
    assert {path["delay_ms"] for path in pair["paths"]} == {3.5}


def test_paths_show_circuits_and_only_known_delays(build):
    assert "a [AX-1 (Acme)] x [XB-2 (Acme)] b" in run("paths", build, "--between", "a", "b").stdout
    pair = document("paths", build, "--through", "y")["pairs"][0]
    assert {path["delay_ms"] for path in pair["paths"]} == {None}
    assert document("paths", build, "--through", "y", "--link", "a~x")["pairs"] == []


@pytest.mark.parametrize("mode", ["rsvp", "mt"])
@pytest.mark.parametrize("seed", range(3))
def test_the_paths_on_a_link_add_up_to_its_load(tmp_path, seed, mode):
    plan = plan_of(tmp_path, allow_overload=True, **random_inventory(seed, mode, strata=3))
    for arc, load in plan.loads.items():
        paths = [path for pair in tegen.find_paths(plan, link=arc).pairs for path in pair.paths]
        assert all(arc in path.arcs for path in paths)
        assert sum(path.rate_bps for path in paths) == pytest.approx(load, abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *((f"failures --scale {x}", "write 1.3") for x in ("0", "-1", "nan", "130", "30%", "1,3")),
        ("evaluate", "or give --scale"),
        ("upgrade --limit 80", "write 80%"),
        ("upgrade --limit 0%", "out of range"),
        ("upgrade --no-failures --failure-limit 90%", "contradicts"),
        ("paths", "--link LINK"),
        ("paths --link acme", "fits 2 links"),
        ("paths --link a~b", "is not a link"),
        ("paths --between a x", "--through x"),
        ("paths --through z", "is not a router"),
    ],
)
def test_a_bad_question_is_exit_2(build, arguments, message):
    command, *options = arguments.split()
    result = run(command, build, *options)
    assert result.exit_code == 2
    assert message in result.stderr
