"""An installed tegen needs nothing from the checkout."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from tests.support.needs import need
from tests.support.process import run_program
from tests.support.project import ROOT, files_in


@pytest.mark.slow
def test_installed_from_a_wheel(tmp_path):
    run_program(
        sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path / "dist", ROOT
    )
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    assert_installs_and_builds_the_starter(wheel, tmp_path)


@pytest.mark.slow
def test_installed_from_a_git_url(tmp_path):
    """This one sees the last commit, so it catches a file that was never added."""
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    need(shutil.which("git"), "git is not installed")
    assert_installs_and_builds_the_starter(f"git+{ROOT.as_uri()}", tmp_path)


def assert_installs_and_builds_the_starter(requirement, tmp_path):
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    offline = ("--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check")
    run_program(sys.executable, "-m", "pip", "install", *offline, "--target", site, requirement)
    elsewhere.mkdir()
    installed = {"cwd": elsewhere, "env": {**os.environ, "PYTHONPATH": str(site)}}

    probe = "from tegen.platforms import BUILT_IN; print(BUILT_IN)"
    assert (
        Path(run_program(sys.executable, "-c", probe, **installed).strip())
        == site / "tegen/templates"
    )
    run_program(sys.executable, site / "bin/tegen", "init", **installed)
    run_program(
        sys.executable, site / "bin/tegen", "build", "inventory.yaml", "-o", "out", **installed
    )
    tutorial = ("init", "tutorial", "--example", "tutorial")
    run_program(sys.executable, site / "bin/tegen", *tutorial, **installed)
    assert files_in(elsewhere / "tutorial") == files_in(ROOT / "inventories/tutorial")
    assert files_in(elsewhere / "out/configs") == files_in(ROOT / "golden/starter/configs") != {}
