import csv
import io

import openpyxl
import pytest

import tegen
from tegen.store.plan_reader import read_plan
from tegen.store.plan_writer import plan_text
from tests.support.project import run

NETWORK = """
version: 1
defaults: {platform: junos}
routers: {ams: {}, fra: {}}
links: [{a: ams, b: fra, capacity: 100G}]
"""
ROWS = "source,target,rate\nams,fra,10G\n"
# As the first release's import wrote it.
GRAVITY = "# Synthetic traffic, not measured: a gravity model scaled to a peak utilisation of 70%\n"


def load(folder, text, entry="t.csv", **options):
    (folder / "inventory.yaml").write_text(f"{NETWORK}traffic: {entry}\n")
    (folder / "t.csv").write_text(text)
    return tegen.load_inventory(folder / "inventory.yaml", **options)


@pytest.mark.parametrize(
    ("text", "origin"),
    [
        (ROWS, "given"),
        ("# Measured, and not estimated traffic\n" + ROWS, "given"),
        (GRAVITY + ROWS, "synthetic"),
        (ROWS + GRAVITY, "synthetic"),
        ('"# Estimated traffic, not measured",,\n' + ROWS, "estimated"),
        ("# Estimated traffic; not measured;\n" + ROWS.replace(",", ";"), "estimated"),
        ("ESTIMATED TRAFFIC\n" + ROWS, "estimated"),
    ],
)
def test_a_mark_gives_the_origin(tmp_path, text, origin):
    assert load(tmp_path, text).traffic.origin == origin


def test_the_mark_survives_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(GRAVITY + ROWS)):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert load(tmp_path, "", "t.xlsx").traffic.origin == "synthetic"


def test_the_inventory_gives_the_origin_of_its_own_file_only(tmp_path):
    entry = "{file: t.csv, origin: estimated}"
    assert load(tmp_path, ROWS, entry).traffic.origin == "estimated"
    (tmp_path / "other.csv").write_text(ROWS)
    other = tegen.Overrides(traffic=(tmp_path / "other.csv",))
    assert load(tmp_path, ROWS, entry, overrides=other).traffic.origin == "given"


def test_the_plan_keeps_the_origin_of_each_matrix(tmp_path):
    (tmp_path / "u.csv").write_text(GRAVITY + ROWS.replace("10G", "20G"))
    plan = tegen.make_plan(load(tmp_path, ROWS, "[t.csv, u.csv]"))
    (tmp_path / "plan.json").write_text("".join(plan_text(plan)))
    stored = read_plan(tmp_path / "plan.json")
    assert [matrix.traffic.origin for matrix in stored.matrices] == ["given", "synthetic"]
    assert stored.traffic.origin == stored.traffic_origin == "synthetic"


def test_every_output_says_that_its_figures_are_from_synthetic_traffic(tmp_path):
    run("init", tmp_path)
    build, traffic = tmp_path / "build", tmp_path / "traffic.csv"
    for command in (
        ("validate", tmp_path),
        ("build", tmp_path, "--method", "paper", "-o", build),
        ("failures", build),
        ("evaluate", build, "--traffic", traffic),
        ("sweep", tmp_path, "--max-strata", "2"),
        ("diff", "none", build),
        ("report", build, "--no-failures", "-o", tmp_path / "report.html"),
    ):
        assert "synthetic traffic" in run(*command).stdout, command
        assert "synthetic" in run(*command, "--json").stdout, command
    page = (tmp_path / "report.html").read_text()
    assert "utilisation on synthetic traffic is 120.0% with today" in page
    assert "% today" not in page
    run("diff", "none", build, "-o", tmp_path / "rollout")
    (runbook,) = (tmp_path / "rollout").glob("*.md")
    assert "Every load here is on synthetic traffic" in runbook.read_text()
    # The plan's origin says nothing of other traffic.
    traffic.write_text(ROWS)
    assert "synthetic" not in run("evaluate", build, "--traffic", traffic).stdout
