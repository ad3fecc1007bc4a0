import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.project import ROOT, TRIANGLE, files_in, link, run, write_inventory


@pytest.fixture
def inventory(tmp_path):
    return write_inventory(tmp_path / "in")


def test_build_prints_its_figures(inventory, tmp_path):
    result = run("build", inventory, "-o", tmp_path / "out", "--method", "paper")
    assert "90.0% on the base metrics, 60.0% with the plan" in result.stdout
    # 6/4 + 2 * 3/7 is 2.55% above the optimum, 2.2986.
    assert "queueing delay: at most 2.5" in result.stdout
    assert "above the least possible (not a bound on the peak)" in result.stdout
    assert "LSPs: 7 for 6 pairs" in result.stdout
    figures = json.loads(run("build", inventory, "-o", tmp_path / "out", "--json").stdout)
    assert figures["base_max_utilisation"] == 0.9


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
def test_plan_then_render_equals_build(inventory, tmp_path, mode):
    run("build", inventory, "-o", tmp_path / "built", "--mode", mode)
    run("plan", inventory, "-o", tmp_path / "plan.json", "--mode", mode)
    assert run("render", tmp_path / "plan.json", "-o", tmp_path / "rendered").exit_code == 0
    assert files_in(tmp_path / "rendered") == files_in(tmp_path / "built") != {}


def test_an_overload_is_named_and_writes_nothing_unless_allowed(tmp_path):
    inventory = write_inventory(tmp_path, [link("ams", "fra", "6G")])
    result = run("build", inventory, "-o", tmp_path / "out")
    assert result.exit_code == 1
    assert "ams>fra" in result.stderr and "150.0%" in result.stderr
    assert not (tmp_path / "out").exists()
    assert run("build", inventory, "-o", tmp_path / "out", "--allow-overload").exit_code == 0
    assert json.loads((tmp_path / "out/plan.json").read_text())["objective"]["value"] is None


def test_check_reports_changed_missing_and_stale_files(inventory, tmp_path):
    golden = tmp_path / "golden"
    assert run("check", inventory, "--golden", golden).exit_code == 1
    assert run("check", inventory, "--golden", golden, "--update").exit_code == 0
    assert run("check", inventory, "--golden", golden).exit_code == 0
    with (golden / "configs/ams.set").open("a") as config:
        config.write("set system host-name wrong\n")
    (golden / "configs/fra.set").rename(golden / "configs/gone.set")
    result = run("check", inventory, "--golden", golden)
    assert result.exit_code == 1
    assert "--- a/configs/ams.set\n+++ b/configs/ams.set\n@@" in result.stdout
    assert "\n-set system host-name wrong\n" in result.stdout
    assert "fra.set is missing" in result.stderr and "gone.set is stale" in result.stderr


def test_a_template_can_be_overridden_and_a_platform_added(inventory, tmp_path):
    templates = tmp_path / "templates"
    shutil.copytree(ROOT / "templates/junos", templates / "mine")
    (templates / "junos").mkdir()
    (templates / "junos/paths.j2").write_text("# paths of {{ router.name }}")
    build = ("build", inventory, "-o", tmp_path / "out", "--templates", templates)
    run(*build)
    overridden = (tmp_path / "out/configs/ams.set").read_text()
    assert "# paths of ams\n" in overridden and "label-switched-path" in overridden
    assert run(*build, "--platform", "mine").exit_code == 0
    assert " strict" in (tmp_path / "out/configs/ams.set").read_text()


@pytest.mark.parametrize("text", ["{{ router.nonsense }}", "{% for %}", "{{ 1 / 0 }}"])
def test_a_broken_template_is_an_error_that_keeps_the_old_output(inventory, tmp_path, text):
    run("build", inventory, "-o", tmp_path / "out")
    before = files_in(tmp_path / "out")
    (tmp_path / "templates/junos").mkdir(parents=True)
    (tmp_path / "templates/junos/paths.j2").write_text(f"\n{text}\n")
    result = run("build", inventory, "-o", tmp_path / "out", "--templates", tmp_path / "templates")
    assert result.exit_code == 2 and "paths.j2:2" in result.stderr
    assert files_in(tmp_path / "out") == before


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
@pytest.mark.slow
def test_the_same_bytes_whatever_the_order_seed_locale_or_threads(tmp_path, mode):
    links = [*TRIANGLE, link("ams", "fra", "2500M"), link("par", "lon"), link("lon", "ams")]
    demands = {("ams", "fra"): "11G", ("lon", "fra"): "3333M", ("par", "ams"): "7G"}
    turned = [entry | {"a": entry["b"], "b": entry["a"]} for entry in reversed(links)]
    inputs = [(links, demands, "C"), (turned, dict(reversed(demands.items())), "C.UTF-8")]
    for number, (some_links, some_demands, locale) in enumerate(inputs, 1):
        inventory = write_inventory(tmp_path / f"in{number}", some_links, some_demands)
        varied = {"PYTHONHASHSEED": str(number), "LC_ALL": locale, "TEGEN_THREADS": str(number)}
        arguments = ["build", inventory, "-o", tmp_path / f"out{number}", "--mode", mode]
        command = [sys.executable, "-m", "tegen", *arguments, "--allow-overload"]
        subprocess.run(command, env=os.environ | varied, check=True, capture_output=True)
    assert files_in(tmp_path / "out1") == files_in(tmp_path / "out2")


def test_an_unusual_interface_name_is_kept_with_a_warning(tmp_path):
    inventory = write_inventory(tmp_path, [link("ams", "fra", a_interface="1:1")])
    result = run("build", inventory, "-o", tmp_path / "out")
    assert "'1:1' is kept as typed" in result.stderr
    assert "interface 1:1.0" in (tmp_path / "out/configs/ams.set").read_text()


def test_a_live_networks_isis_process_is_typed_or_warned_about(tmp_path):
    ends = {"a_interface": "Te1/1", "b_interface": "Te1/1", "subnet": "198.51.100.0/31"}
    routers = {
        "ams": {"loopback": "192.0.2.1", "isis_process": "BB"},
        "fra": {"loopback": "192.0.2.2"},
    }
    inventory = write_inventory(
        tmp_path, [link("ams", "fra", **ends)], None, routers, underlay=False
    )
    result = run("build", inventory, "-o", tmp_path / "out", "--platform", "ios")
    assert "taken to be CORE on fra:" in result.stderr
    assert "router isis BB\n" in (tmp_path / "out/configs/ams.cfg").read_text()


@pytest.mark.parametrize(("second", "warned"), [("10G", False), ("100G", True)])
def test_frr_builds_warn_of_unequal_parallel_links(tmp_path, second, warned):
    inventory = write_inventory(tmp_path, [link("ams", "fra"), link("ams", "fra", second)])
    flags = ["--mode", "mt", "--platform", "frr", "--method", "paper"]
    result = run("build", inventory, "-o", tmp_path / "out", *flags)
    assert ("parallel links differ in metric (ams to fra" in result.stderr) == warned


def test_a_folder_stands_for_its_inventory(inventory, tmp_path):
    assert run("build", inventory.parent, "-o", tmp_path / "out").exit_code == 0
    assert "inventory.yaml: cannot be read" in run("validate", tmp_path / "out").stderr


def test_a_misspelt_command_gets_a_suggestion():
    result = run("biuld")
    assert result.exit_code == 2 and "did you mean 'build'?" in result.stderr
