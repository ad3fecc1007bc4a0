"""A command judges a plan and analyses its failures once, and shows that it is at work."""

import shlex
from collections import Counter
from contextlib import chdir

import pytest

from tegen.cli import progress
from tegen.planning import failures, gates
from tests.support.project import TRIANGLE, run, write_inventory


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    policy = {"max_utilisation": "90%", "max_failure_utilisation": "99%"}
    write_inventory(folder, TRIANGLE, {("ams", "fra"): "1G"}, policy=policy)
    assert run("build", folder, "-o", folder / "old").exit_code == 0
    return folder


@pytest.mark.parametrize(
    "command",
    [
        "build . -o new --from old",
        "check . --golden old --junit out.xml",
        "failures old",
        "report old -o out.html",
        "upgrade old --no-replan",
    ],
)
def test_failures_are_analysed_once_under_a_progress_bar(folder, monkeypatch, command):
    calls, stages = Counter(), []

    def counted(module, name):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a: calls.update([name]) or real(*a))

    counted(failures, "_Cuts")
    counted(gates, "_utilisation_breaches")
    monkeypatch.setattr(progress, "SILENT", lambda stage, done: stages.append(stage))
    with chdir(folder):
        assert run(*shlex.split(command)).exit_code == 0
    assert calls["_Cuts"] == 1 and calls["_utilisation_breaches"] <= 1
    assert stages[0].startswith("reading") and "failures" in stages
