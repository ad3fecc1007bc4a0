"""`init`, `validate` and `schema`."""

import json
import sys

import pytest
import yaml
from jsonschema import Draft7Validator

from tests.support.process import run_program, run_tegen
from tests.support.project import ROOT, files_in, run, write_inventory

PATTERNS = ("inventories/*/*.yaml", "golden/inventories/*.yaml", "tests/stored/*/*.yaml")
INVENTORIES = sorted(file for pattern in PATTERNS for file in ROOT.glob(pattern))
AS_TYPED = """
version: 1
x-wave: &wave {capacity: 1G}
.notes: [anything]
te: {replan: {tolerance: 0.01, reservation_threshold: 5%}, hash: }
isis: {area: 49.0010, process: 1}
routers:
  NO: {edge_interfaces: [ae1, {name: ae2}], prefixes: [10.1.0.0/24, {prefix: 10.2.0.0/24}]}
  010:
links:
  - {<<: *wave, a: NO, b: 010, a_interface: 1:1, b_interface: 1.10, description: null}
traffic: traffic.csv
"""


@pytest.fixture(scope="module")
def editor():
    schema = json.loads(run("schema").stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


@pytest.mark.parametrize("file", INVENTORIES, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_the_schema_accepts_every_example(editor, file):
    editor.validate(yaml.safe_load(file.read_text()))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("isis", "isys"),
        ("tolerance", "tolerence"),
        ("{prefix:", "{prefx:"),
        ("description", "descripton"),
        ("1G", "1000"),
        ("version: 1", "version: 2"),
        ("hash: ", "mode: ldp"),
        ("hash: ", "strata: 0"),
        ("description: null", "metric: 0"),
        ("010:\n", "010: {platform: junas}\n"),
        ("10.1.0.0/24", "10.1.0.0"),
        ("a: NO, ", ""),
    ],
)
def test_the_schema_and_tegen_agree(editor, tmp_path, old, new):
    text = AS_TYPED.replace(old, new)
    (tmp_path / "inventory.yaml").write_text(text)
    (tmp_path / "traffic.csv").write_text("source,target,rate\nNO,010,1M\n")
    assert editor.is_valid(yaml.safe_load(text)) == (not old)
    assert run("validate", tmp_path / "inventory.yaml").exit_code == (2 if old else 0)


def test_init_writes_a_starter_that_builds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_tegen(*run("init", "new").stdout.partition("next: tegen")[2].split())
    assert files_in(tmp_path / "new/build/configs") == files_in(ROOT / "golden/starter/configs")


@pytest.mark.parametrize("name", ["inventory.yaml", "traffic.csv"])
def test_init_overwrites_nothing(tmp_path, name):
    (tmp_path / name).write_text("mine")
    result = run("init", tmp_path)
    assert result.exit_code == 2 and "exists already" in result.stderr
    assert files_in(tmp_path) == {name: b"mine"}


def test_validate_takes_the_overrides(tmp_path):
    inventory = write_inventory(tmp_path)
    summary = json.loads(run("validate", inventory, "--json", "--mode=mt", "--strata=2").stdout)
    expected = {"mode": "mt", "strata": 2, "routers": 3, "demands": 1, "traffic_bps": 9e9}
    assert expected.items() <= summary.items() and "pools.customers" in summary["warnings"][0]
    refused = run("validate", inventory, "--mode=mt", "--platform=sros")
    assert refused.exit_code == 2 and "cannot run mt mode" in refused.stderr


def test_validate_prints_one_line_and_leaves_numba_alone(tmp_path):
    code = (
        "import sys; from tegen.cli import cli; cli(standalone_mode=False); "
        "assert 'numba' not in sys.modules"
    )
    assert run_program(sys.executable, "-c", code, "validate", write_inventory(tmp_path)) == (
        "test is valid: 3 routers, 3 links, 1 demand, 9G in all; "
        "rsvp mode with up to 3 LSPs per pair, on junos\n"
    )
