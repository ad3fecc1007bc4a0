"""No output replaces an input or someone else's file, and a closed pipe is harmless."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tegen.api
from tests.support.process import run_tegen
from tests.support.project import ROOT, files_in, run, write_inventory

BUILD = ROOT / "tests/stored/rsvp"
WRITERS = {
    "out.json": ["plan", "inventory.yaml", "-o"],
    "out.xml": ["check", "inventory.yaml", "--golden", "golden", "--update", "--junit"],
    "out.html": ["report", BUILD, "--no-failures", "-o"],
    **{
        f"out.{kind}": ["sweep", "inventory.yaml", "--max-strata", "1", "--plot"]
        for kind in ("png", "svg", "pdf")
    },
}
BUILDERS = [
    ["build", "inventory.yaml", "-o", "out"],
    ["check", "inventory.yaml", "--update", "--golden", "out"],
    ["render", "plan.json", "-o", "out"],
]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    write_inventory(tmp_path, te={"strata": 1, "method": "paper"})
    monkeypatch.chdir(tmp_path)


def assert_refused(monkeypatch, arguments, name):
    """With exit status 2, the file's name, no planning and no writing."""
    before = files_in(Path())
    for work in ("make_plan", "sweep_strata"):
        monkeypatch.setattr(tegen.api, work, lambda *_, **__: pytest.fail("planned first"))
    result = run(*arguments)
    assert result.exit_code == 2 and f"{name}: " in result.stderr, result.output
    assert "move it away" in result.stderr or "--force" in result.stderr
    assert files_in(Path()) == before


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("alias", [os.symlink, os.link, shutil.copy])
def test_a_file_that_tegen_did_not_write_is_refused(monkeypatch, name, alias):
    alias("traffic.csv", name)
    assert_refused(monkeypatch, [*WRITERS[name], name], name)


@pytest.mark.parametrize("name", WRITERS)
def test_an_empty_file_and_earlier_output_are_replaced(name):
    Path(name).touch()
    run_tegen(*WRITERS[name], name)
    first = Path(name).read_bytes()
    Path(name).write_bytes(first + b"\n")
    run_tegen(*WRITERS[name], name)
    assert Path(name).read_bytes() == first != b""


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_another_plot_of_the_same_size_is_not_ours(monkeypatch, kind):
    from matplotlib.figure import Figure

    Figure(figsize=(8, 7)).savefig(name := f"out.{kind}", dpi=150)
    assert_refused(monkeypatch, [*WRITERS[name], name], name)


def test_one_kind_of_output_does_not_replace_another(monkeypatch):
    run_tegen("plan", "inventory.yaml", "-o", "plan.json")
    assert_refused(monkeypatch, [*WRITERS["out.xml"], "plan.json"], "plan.json")


def test_the_api_refuses_too():
    with pytest.raises(tegen.InputError, match="did not write it"):
        tegen.write_plan(tegen.read_plan(BUILD), "inventory.yaml")


@pytest.mark.parametrize("arguments", BUILDERS, ids=lambda arguments: arguments[0])
@pytest.mark.parametrize("name", ["out/configs/ams.set", "out/plan.json"])
def test_a_foreign_file_in_an_earlier_build_is_refused(monkeypatch, arguments, name):
    run_tegen("plan", "inventory.yaml", "-o", "plan.json")
    run_tegen(*arguments)
    Path(name).write_text('{"format": 1, "name": "mine"}')
    assert_refused(monkeypatch, arguments, name)


def test_a_plan_is_replaced_in_place_even_if_reformatted_or_cut_short():
    plan = Path("out/plan.json")
    run_tegen(*BUILDERS[0])
    whole = plan.read_text()
    plan.write_text(json.dumps(json.loads(whole), sort_keys=True, indent=4))
    run_tegen(*BUILDERS[0], "--from", "out")
    run_tegen("plan", "inventory.yaml", "--from", plan, "-o", plan)
    run_tegen("render", "out", "-o", "out")
    plan.write_text(whole[:200])
    run_tegen(*BUILDERS[0])
    assert plan.read_text() == whole


@pytest.mark.parametrize("traffic", ["traffic.csv", "alias.csv"])
def test_not_even_a_forced_import_replaces_its_input(monkeypatch, traffic):
    Path("links.csv").write_text("a,b,capacity\nams,fra,10G\n")
    Path("traffic.csv").write_text("from;to;Mbps\nams;fra;5\n")
    os.link("traffic.csv", "alias.csv")
    arguments = ["import", "links.csv", "--traffic", traffic, "-o", ".", "--force"]
    assert_refused(monkeypatch, arguments, "traffic.csv")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--help"], 0),
        (["render", BUILD, "-o", "out"], 0),
        (["diff", BUILD, BUILD], 0),
        (["diff", "none", BUILD], 1),
        (["verify", "nowhere"], 2),
    ],
)
def test_a_closed_pipe_leaves_the_exit_status_alone(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "tegen", *arguments]
    with os.fdopen(writer, "wb") as pipe:
        assert subprocess.run(command, stdout=pipe, stderr=pipe).returncode == status
    assert "out" not in arguments or tegen.verify_build("out").ok
