"""The README, the tutorial and the how-tos show what their commands print.

With TEGEN_UPDATE_GOLDEN=1 these tests refresh that output, and the tutorial's input files.
"""

import re
import runpy
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

from tests.support.project import ROOT, files_in, run
from tests.support.transcripts import BLOCK, UPDATE, agrees, hold, refreshed, replay

README, TUTORIAL, HOW_TO = ROOT / "README.md", ROOT / "docs/tutorial.md", ROOT / "docs/how-to.md"
EXAMPLE = ROOT / "inventories/tutorial"
HOW_TOS = [part for part in re.split(r"^## ", HOW_TO.read_text(), flags=re.M) if BLOCK.search(part)]
make_example = runpy.run_path(ROOT / "inventories/make_tutorial.py")["main"]


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The folder as the tutorial leaves it, its true text, and the example made anew."""
    folder, made = tmp_path_factory.mktemp("reader"), tmp_path_factory.mktemp("made")

    def count_a_week_later(command):
        if "week2.csv" in command and not files_in(made):
            make_example(made, Path("deployed"))
            shutil.copy(made / "week2.csv", ".")

    with chdir(folder):
        return folder / "tutorial", replay(TUTORIAL.read_text(), count_a_week_later), made


def test_the_tutorial(tutorial):
    hold(TUTORIAL, TUTORIAL.read_text(), tutorial[1])


def test_the_tutorials_files_are_what_their_generator_writes(tutorial):
    if UPDATE:
        shutil.copytree(tutorial[2], EXAMPLE, dirs_exist_ok=True)
    stored = files_in(EXAMPLE)
    del stored["README.md"]
    assert stored == files_in(tutorial[2])


@pytest.mark.parametrize("text", HOW_TOS, ids=lambda text: text.partition("\n")[0])
def test_a_how_to(text, tutorial, tmp_path):
    with chdir(shutil.copytree(tutorial[0], tmp_path / "tutorial")):
        hold(HOW_TO, text, replay(text))


def test_the_readme(tmp_path):
    shutil.copytree(ROOT / "inventories", tmp_path / "inventories")
    with chdir(tmp_path):
        hold(README, README.read_text(), replay(README.read_text()))


def test_shown_output_must_be_whole_or_mark_its_gaps():
    real = ["routers: 6", "the peak is", "  61%", "wrote it"]
    assert agrees(["...", "the peak is", "..."], real)
    for shown in (real[1:], ["...", *real], ["...", "the peak", "..."], [real[2], "...", real[0]]):
        assert not agrees(shown, real)
    assert refreshed(["...", "the peak is 61%", "..."], real) == ["...", *real[1:3], "..."]


def test_init_copies_a_template_and_overwrites_none(tmp_path):
    name = "junos/tunnels.j2"
    assert run("init", tmp_path, "--template", name).exit_code == 0
    assert files_in(tmp_path) == {name: (ROOT / "templates" / name).read_bytes()}
    for wrong, said in ((name, "exists already"), ("junos", name), ("../README.md", "built-in")):
        result = run("init", tmp_path, "--template", wrong)
        assert result.exit_code == 2 and said in result.stderr
    assert list(files_in(tmp_path)) == [name]
