import os

import pytest

from tegen.lab import requirements
from tests.support.lab import edited_golden
from tests.support.project import ROOT, run

BUILD = ROOT / "golden/mt-frr"


def refusal(*arguments):
    result = run("lab", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def test_without_root(monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    assert "the lab needs root" in refusal(BUILD)


def test_without_tools(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(requirements, "DAEMON_FOLDERS", ())
    monkeypatch.setattr(requirements, "SYSTEM_FOLDERS", ())
    said = refusal(BUILD)
    assert "the lab needs FRR: zebra, isisd, staticd, vtysh not found" in said
    assert "nft not found" in said
    assert "install the package iproute2" in said


def test_too_large(monkeypatch):
    monkeypatch.setattr(requirements, "MAX_ROUTERS", 2)
    assert "too large to boot: 3 routers, and the lab takes 2" in refusal(BUILD)


def test_a_variant_of_frr_gets_as_far_as_the_machine(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    plan = edited_golden(tmp_path, "mt-frr") / "plan.json"
    plan.write_text(plan.read_text().replace('"frr"', '"cumulus"', 1))
    (tmp_path / "own/cumulus").mkdir(parents=True)
    (tmp_path / "own/cumulus/platform.yaml").write_text("extends: frr\n")
    assert "or pass --templates" in refusal(plan.parent)
    said = refusal(plan.parent, "--templates", tmp_path / "own")
    assert "the lab needs root" in said
    assert "this build is" not in said


def test_missing_config(monkeypatch, tmp_path):
    monkeypatch.setattr("tegen.lab.run.machine_problems", list)
    build = edited_golden(tmp_path, "mt-frr")
    (build / "configs/bru.nft").unlink()
    assert "bru.nft: No such file" in refusal(build)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([ROOT / "golden/mt-junos"], "this build is junos in mt mode"),
        ([BUILD, "--fail", "ams~fr"], "did you mean 'ams~fra'?"),
        ([BUILD, "--flows", "0"], "flows: 0 is out of range"),
        ([BUILD, "--restore"], "there is no link to restore"),
        ([BUILD, "--timeout", "nan"], "timeout: nan is out of range"),
    ],
)
def test_bad_arguments(arguments, message):
    assert message in refusal(*arguments)
