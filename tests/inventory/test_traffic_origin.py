import csv
import io

import openpyxl
import pytest

import tegen
from tegen.store.plan_reader import read_plan
from tegen.store.plan_writer import plan_text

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
