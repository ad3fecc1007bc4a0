"""Every example in the manual runs, each page in its own folder, and every link leads somewhere.

test_doc_output.py runs the `console` blocks, and test_workflow_docs.py the jobs in docs/ci.
"""

import re
import shutil
import sys

import openpyxl
import pytest
import yaml

import tegen
from tegen.cli import cli
from tegen.inventory.schema import Document
from tests.support.lab import need_lab
from tests.support.process import run_program, run_tegen
from tests.support.project import ROOT, write_inventory
from tests.support.transcripts import run_line

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# tests/test_install.py covers installing, and `make` is what runs these tests.
SET_UP = ("pip install", "make ")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def examples(language):
    found = [(page, block) for page in PAGES for block in blocks(page, language)]
    return pytest.mark.parametrize(
        "block", [block for _, block in found], ids=[page.name for page, _ in found]
    )


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "inventories", tmp_path / "work/inventories")
    return tmp_path / "work"


def with_marks(page):
    boots = "tegen lab" in "".join(blocks(page, "sh"))
    return pytest.param(page, id=page.name, marks=[pytest.mark.lab] * boots)


@pytest.mark.parametrize("page", [with_marks(page) for page in PAGES if blocks(page, "sh")])
def test_commands(page, folder, request, monkeypatch):
    script = "".join(blocks(page, "sh"))
    if "tegen lab" in script:
        need_lab()
    for name in set(re.findall(r"[\w.]+\.(?:graph|demands|gml)\b", script)):
        (folder / name).symlink_to(next(request.getfixturevalue("data_dir").rglob(name)))
    if "isis.txt" in script:
        shutil.copytree(ROOT / "tests/cases/isp", folder, dirs_exist_ok=True)
    monkeypatch.chdir(folder)
    for line in script.splitlines():
        if line and not line.startswith(SET_UP):
            run_line(line)


@examples("python")
def test_python(block, folder):
    run_program(sys.executable, "-c", block, cwd=folder)


@examples("yaml")
def test_inventory_keys(block, tmp_path):
    """A fragment replaces those keys of a triangle."""
    inventory = write_inventory(tmp_path)
    triangle = yaml.safe_load(inventory.read_text())
    others = {key: value for key, value in triangle.items() if key not in yaml.safe_load(block)}
    inventory.write_text(block + (yaml.safe_dump(others) if others else ""))
    shutil.copy(tmp_path / "traffic.csv", tmp_path / "night.csv")
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Busy hour")
    sheet.append(["from", "to", "rate"])
    sheet.append(["ams", "fra", 900])
    book.save(tmp_path / "export.xlsx")
    run_tegen("build", inventory, "-o", tmp_path / "out")


@examples("csv")
def test_tables(block, tmp_path):
    (tmp_path / "table.csv").write_text(block)
    if block.startswith("Circuit"):
        run_tegen("import", tmp_path / "table.csv", "-o", tmp_path / "out")
    elif block.startswith("router,interface"):
        run_tegen("estimate", ROOT / "inventories/starter", "--counters", tmp_path / "table.csv")
    else:
        run_tegen("validate", write_inventory(tmp_path), "--traffic", tmp_path / "table.csv")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_command_stands_outside_a_block_that_runs(page):
    prose = re.sub(r"^```\w+\n.*?^```", "", page.read_text(), flags=re.M | re.S)
    assert not re.findall(r"^(?: {4})?(?:sudo )?tegen \w+ .*(?:-o|/).*$", prose, re.M)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_manual_stays_short():
    assert sum(len(page.read_text().split()) for page in PAGES) <= 22_500


def test_only_the_contributors_page_names_tests():
    named = [page.name for page in PAGES if re.search(r"\btests/|\btest_\w+\.py", page.read_text())]
    assert named == ["architecture.md"]


def inventory_keys():
    schema = Document.model_json_schema()
    return [key for section in [schema, *schema["$defs"].values()] for key in section["properties"]]


@pytest.mark.parametrize(
    ("names", "pages"),
    [
        (tegen.__all__, ["api"]),
        (cli.list_commands(None), ["commands"]),
        (inventory_keys(), ["inventory", "traffic", "planning"]),
    ],
    ids=["api", "commands", "inventory keys"],
)
def test_the_reference_has_every_public_name(names, pages):
    text = "".join((ROOT / f"docs/reference/{page}.md").read_text() for page in pages)
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.S))
    assert not set(names) - set(re.findall(r"\w+", code))
