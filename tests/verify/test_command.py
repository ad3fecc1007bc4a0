import ast
import json
import shutil
from dataclasses import replace

import pytest

import tegen
from tegen.verify.driver import verify_configs
from tests.support.project import ROOT, run
from tests.support.random_networks import random_plan
from tests.support.read_back import golden_build

BUILD = ROOT / "golden/rsvp-mixed"


@pytest.mark.parametrize("case", sorted(f.parent.name for f in ROOT.glob("golden/*/plan.json")))
def test_every_golden_verifies(case):
    result = run("verify", ROOT / "golden" / case)
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize("seed", range(32))
def test_random_rsvp_networks_verify(tmp_path, seed):
    plan = random_plan(tmp_path, seed, "rsvp", strata=seed % 8 + 1)
    result = verify_configs(plan, tegen.render_configs(plan))
    assert result.findings == ()
    assert result.loads == pytest.approx(plan.loads)


def test_saved_copies_go_by_router_name_in_any_encoding(tmp_path):
    for file in (BUILD / "configs").iterdir():
        (tmp_path / f"{file.stem}.example.net.txt").write_text(file.read_text(), "utf-16")
    (tmp_path / "notes.txt").write_bytes(b"\xff\x00")
    assert tegen.verify_build(BUILD, configs=tmp_path).ok
    (tmp_path / "ams.old").write_text("")
    assert tegen.verify_build(BUILD, configs=tmp_path).ok, "a backup is passed over"
    (tmp_path / "ams.txt").write_text("")
    result = run("verify", BUILD, "--configs", tmp_path)
    assert result.exit_code == 2
    assert "several files could be the config of ams" in result.stderr


def test_a_missing_file_is_the_finding(tmp_path):
    shutil.copytree(BUILD, tmp_path / "b")
    (tmp_path / "b/configs/bru.cfg").unlink()
    result = run("verify", tmp_path / "b", "--json")
    assert result.exit_code == 1
    messages = [finding["message"] for finding in json.loads(result.stdout)["findings"]]
    assert messages == ["there is no config file for bru"]


def test_the_listing_is_capped(tmp_path):
    for file in (BUILD / "configs").iterdir():
        (tmp_path / file.name).write_text(file.read_text().partition("\n")[0])
    result = run("verify", BUILD, "--configs", tmp_path)
    assert result.exit_code == 1
    assert result.stdout.count(": missing: ") == 10
    assert "more of kind missing" in result.stdout


def test_bad_folders_are_exit_2(tmp_path):
    assert run("verify", tmp_path).exit_code == 2
    assert run("verify", BUILD, "--configs", tmp_path / "absent").exit_code == 2


def test_a_platform_of_the_users_own_is_refused():
    plan, files = golden_build("rsvp-ios")
    routers = tuple(replace(router, platform="mine") for router in plan.network.routers)
    with pytest.raises(tegen.InputError, match="cannot read configs of platform 'mine'"):
        verify_configs(replace(plan, network=replace(plan.network, routers=routers)), files)


def test_the_verifier_shares_only_the_model_with_the_build():
    imported = set()
    for file in (ROOT / "tegen/verify").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    imported -= {"tegen.store.plan_reader", "tegen.platforms"}
    imported = {name for name in imported if not name.startswith("tegen.reading.configs")}
    packages = {".".join(name.split(".")[:2]) for name in imported if name.startswith("tegen")}
    assert packages == {"tegen.model", "tegen.verify"}
    assert not {name.split(".")[0] for name in imported} & {"numba", "jinja2", "yaml"}


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-16-le", "\r\n"), ("utf-32", "\n"), ("cp1252", "\r\0\n")]
)
def test_saved_configs_without_a_mark_or_from_telnet(tmp_path, encoding, line_end):
    tegen.write_build(tegen.read_plan(ROOT / "tests/stored/rsvp"), tmp_path)
    saved = tmp_path / "configs/fra.set"
    text = f"# Zürich\n{saved.read_text()}".replace("\n", line_end)
    saved.write_bytes(text.encode(encoding))
    assert tegen.verify_build(tmp_path).ok
