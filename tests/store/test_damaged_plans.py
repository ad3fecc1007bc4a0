import json
import os
import random
import shutil
import threading

import pytest

import tegen
from tegen.model.limits import MAX_PLAN_BYTES
from tegen.store import plan_writer
from tests.support.process import run_capped
from tests.support.project import ROOT, run, slots

STORED = ROOT / "tests/stored"
ODD = [None, True, 0, -1, 1, 2, 33, 0.5, 1e308, -1e308, 5e-324, 10**400, 2**63, [], {}, [[]]]
ODD += ["", "x", "ams", "par", "ams>fra", "mt", "rsvp", "ios", "a\nb", "\ud800", "9" * 5000]
ODD += ["0.0.0.0", "192.0.2.1", "10.0.0.0/8", "1.2.3.4/32"]
DAMAGE = {
    "not valid JSON": lambda text: text[: len(text) // 2],
    "upgrade tegen": lambda text: text.replace('"format": 1', '"format": 3'),
    "valid integer": lambda text: text.replace('"metric": 10', '"metric": []'),
    "outside": lambda text: text.replace('"metric": 10', '"metric": 1' + "0" * 400),
    "twice": lambda text: text.replace('"fra", "target": "ams", "r', '"ams", "target": "fra", "r'),
}


def mutated(document, rng):
    holder, key = rng.choice(list(slots(document)))
    action = rng.random()
    if action < 0.1:
        del holder[key]
    elif action < 0.2 and isinstance(holder, list):
        holder.append(holder[key])
    else:
        # A value of the same type gets past the schema, to the checks behind it.
        alike = [odd for odd in ODD if isinstance(odd, str) == isinstance(holder[key], str)]
        holder[key] = rng.choice(alike if action < 0.8 else ODD)
    return document


def use_mutated(mode, seed, folder):
    document = json.loads((STORED / mode / "plan.json").read_text())
    (folder / "plan.json").write_text(json.dumps(mutated(document, random.Random(seed))))
    try:
        plan = tegen.read_plan(folder)
        tegen.write_build(plan, folder / "out")
        tegen.verify_build(folder / "out")
        tegen.diff_plans(tegen.read_plan(STORED / mode), plan)
    except tegen.InputError as error:
        assert error.problems and all(problem.fix for problem in error.problems)
        return "refused"
    return "used"


@pytest.mark.parametrize("mode", ["mt", "rsvp"])
@pytest.mark.slow
def test_a_mutated_plan_works_or_is_an_input_error(mode, tmp_path):
    assert {use_mutated(mode, seed, tmp_path) for seed in range(50)} == {"refused", "used"}


@pytest.mark.parametrize("words", DAMAGE)
def test_every_command_names_the_damage(words, tmp_path):
    good, bad, out = STORED / "mt", tmp_path / "bad", tmp_path / "out"
    shutil.copytree(good, bad)
    (bad / "plan.json").write_text(DAMAGE[words]((good / "plan.json").read_text()))
    for command in (
        ("render", bad, "-o", out),
        ("verify", bad),
        ("diff", good, bad),
        ("lab", bad),
        ("build", good / "inventory.yaml", "--from", bad, "-o", out),
    ):
        result = run(*command)
        assert result.exit_code == 2 and words in result.stderr and "plan.json" in result.stderr
    assert not out.exists()


@pytest.mark.parametrize(
    ("size", "words"), [(MAX_PLAN_BYTES + 1, "the limit is"), (2**31, "out of memory")]
)
def test_a_huge_plan_is_refused_within_the_memory_there_is(tmp_path, size, words):
    (tmp_path / "plan.json").touch()
    os.truncate(tmp_path / "plan.json", size)
    result = run_capped("verify", tmp_path)
    assert result.returncode == 2 and words in result.stderr


def test_no_plan_is_written_that_could_not_be_read(tmp_path, monkeypatch):
    monkeypatch.setattr(plan_writer, "MAX_PLAN_BYTES", 1000)
    with pytest.raises(tegen.InputError, match="too large to be read again"):
        tegen.write_plan(tegen.read_plan(STORED / "mt"), tmp_path / "plan.json")
    assert not list(tmp_path.iterdir())


def test_a_plan_may_come_through_a_pipe_and_in_utf16(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    data = (STORED / "mt/plan.json").read_text().encode("utf-16")
    threading.Thread(target=pipe.write_bytes, args=[data], daemon=True).start()
    assert tegen.read_plan(pipe) == tegen.read_plan(STORED / "mt")
