"""The platform pages say what each platform.yaml says, and show what the templates write."""

import re
from pathlib import Path
from typing import get_args

import pytest

from tegen.model.platform import Evidence
from tegen.platforms import Platforms

DOCS = Path(__file__).parent.parent / "docs/reference"
PLATFORMS = Platforms()
MODES = ("rsvp", "mt")
CASES = [(name, mode) for name in PLATFORMS for mode in MODES]
GRADED = re.compile(r"\[(?P<grade>.+)\]\((?P<page>[^#)]+)#?(?P<anchor>.*)\)(?P<dagger> †)?")


def table(first_heading):
    """The rows of the table whose first column has that heading, by their first cell."""
    blocks = (DOCS / "platforms.md").read_text(encoding="utf-8").split("\n\n")
    [block] = [block for block in blocks if block.startswith(f"| {first_heading} |")]
    head, _, *rows = (
        [cell.strip(" `") for cell in line.split("|")[1:-1]] for line in block.splitlines()
    )
    return {row[0]: dict(zip(head, row, strict=True)) for row in rows}


def section(page, anchor):
    text = (DOCS / page).read_text(encoding="utf-8")
    parts = (part.partition("\n") for part in text.split("\n## "))
    sections = {title.lower().replace(" ", "-"): body for title, _, body in parts}
    return sections[anchor] if anchor else text


def test_the_table_lists_every_platform_by_its_title():
    listed = {name: row["System"] for name, row in table("Platform").items()}
    assert listed == {name: platform.title for name, platform in PLATFORMS.items()}


@pytest.mark.parametrize(("name", "mode"), CASES)
def test_a_cell_has_the_grade_and_links_to_the_caveats(name, mode):
    cell = table("Platform")[name][mode]
    support = PLATFORMS[name].support(mode)
    if support is None:
        assert cell == "refused"
        return
    link = GRADED.fullmatch(cell)
    assert link, cell
    assert link["grade"] == support.evidence, (
        "docs/reference/platforms.md and platform.yaml disagree"
    )
    assert bool(link["dagger"]) == bool(support.unconfirmed)
    assert ("Unconfirmed:" in section(link["page"], link["anchor"])) == bool(support.unconfirmed)


def test_every_grade_is_explained():
    assert list(table("Grade")) == [*get_args(Evidence), "refused"]


@pytest.mark.parametrize(
    ("page", "config"),
    [
        ("platforms-rsvp.md", "live-mixed/configs/ams.cfg"),
        ("platforms-mt.md", "mt-junos/configs/ams.set"),
        ("platforms-frr.md", "mt-frr/configs/ams.frr.conf"),
    ],
)
def test_a_page_shows_lines_of_a_golden_config(page, config):
    [shown] = re.findall(r"^```text\n(.*?)^```", section(page, ""), re.M | re.S)
    golden = (DOCS.parent.parent / "golden" / config).read_text(encoding="utf-8")
    for run in shown.split("...\n"):
        assert f"\n{run}" in golden
