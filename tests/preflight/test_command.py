"""The command, its files and its output, on the example."""

import json
import re
import shutil

import pytest

from tests.support.project import ROOT, run

BUILD = ROOT / "golden/live-mixed"
ACCEPT = ("--accept", "ecmp 64", "--accept", "bandwidth percentage 75")


@pytest.fixture
def saved(tmp_path):
    return shutil.copytree(ROOT / "inventories/live-mixed/saved", tmp_path / "saved")


def preflight(saved, *more):
    return run("preflight", BUILD, "--running", saved, *more)


def test_the_example_is_ready_once_two_values_are_accepted(saved):
    result = preflight(saved, "--json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["ok"], found["checked"]) == (1, False, [])
    assert [list(f) for f in found["findings"]] == [["kind", "message", "file", "line", "fix"]] * 2
    result = preflight(saved, *ACCEPT)
    assert (result.exit_code, result.stderr) == (0, "")
    assert len(result.stdout.splitlines()) < 10


def test_the_manual_shows_what_the_example_prints(saved, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/reference/preflight.md").read_text()
    shown = re.findall(r"^```text\n(.*?)^```", page, re.M | re.S)
    printed = preflight("inventories/live-mixed/saved").stdout
    assert " ".join(shown[0].split()) in " ".join(printed.split())


def test_files_as_backup_tools_keep_them(saved):
    (saved / "core").mkdir()
    (saved / "ams").rename(saved / "core/AMS.example.net")
    (saved / "fra.bak").write_text("set protocols isis overload\n")
    (saved / "lon").write_text((saved / "lon").read_text(), "utf-16")
    (saved / "mil").write_text(
        (saved / "mil").read_text().replace("cr-lsp", "\x1b[1mcr-lsp\x1b[0m")
    )
    (saved / "par").write_text((saved / "par").read_text(), newline="\r")
    assert preflight(saved, *ACCEPT).exit_code == 0


@pytest.mark.parametrize("backup", [False, True])
def test_a_missing_config_is_a_finding(saved, backup):
    (saved / "mil").rename(saved / ("mil.old" if backup else "other"))
    result = preflight(saved, *ACCEPT)
    assert result.exit_code == 1
    assert "missing: there is no config of mil" in result.stdout


@pytest.mark.parametrize(
    ("file", "change"),
    [
        ("fra", lambda text: text[: len(text) // 2]),
        ("par", lambda text: ""),
        (
            "lon",
            lambda text: '# TiMOS-B-20.10\nexit all\nconfigure\necho "System"\n  system\n  exit\n',
        ),
    ],
)
def test_a_config_that_cannot_be_relied_on_is_one_finding(saved, file, change):
    (saved / file).write_text(change((saved / file).read_text()))
    (finding,) = json.loads(preflight(saved, *ACCEPT, "--json").stdout)["findings"]
    assert (finding["kind"], finding["file"]) == ("unreadable", str(saved / file))
    assert finding["fix"].startswith("save the whole output of")


def test_other_bad_input(saved, tmp_path):
    assert preflight(tmp_path / "nowhere").exit_code == 2
    assert preflight(ROOT / "docs").exit_code == 2
    assert preflight(saved, "--accept", "(").exit_code == 2
    (saved / "ams.example.net").write_text("hostname ams\n")
    assert preflight(saved).exit_code == 2
    assert run("preflight", tmp_path / "nowhere", "--running", saved).exit_code == 2


def test_like_findings_are_grouped_and_json_has_them_all(saved):
    for file in saved.iterdir():
        file.write_text(file.read_text().replace("198.51.100.", "198.51.101."))
    lines = preflight(saved, *ACCEPT).stdout.splitlines()
    assert len(lines) == 8  # five findings, the rest, the fix, and those accepted
    assert lines[5] == "and 13 more like these; --json lists them all"
    assert len(json.loads(preflight(saved, *ACCEPT, "--json").stdout)["findings"]) == 18


def test_a_build_that_would_not_verify_once_loaded(saved, tmp_path):
    build = shutil.copytree(BUILD, tmp_path / "build")
    config = build / "configs/ams.cfg"
    config.write_text(config.read_text().replace(" load-share unequal\n", ""))
    result = run("preflight", build, "--running", saved, *ACCEPT)
    assert result.exit_code == 1
    assert "with the build loaded, sharing by weight needs `load-share unequal`" in result.stdout
