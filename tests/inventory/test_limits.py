"""Each refusal comes under a cap on memory and processor time."""

import os

import pytest

from tegen.model import limits
from tests.support.process import run_capped
from tests.support.project import link, write_inventory

PAIR = "routers: {a: , b: }\n"


def doubling(template):
    levels = (f"x-{i + 1}: &a{i + 1} {template.replace('@', f'*a{i}')}\n" for i in range(25))
    return "x-0: &a0 {k: v}\n" + "".join(levels) + "te: *a25"


def many(count, template):
    return ", ".join(template.replace("@", str(i)) for i in range(count))


CASES = {
    "brackets": ("[" * 1_000_000, "close each ["),
    "nesting": ("- " * 1_000_000, "levels deep"),
    "aliases": (doubling("[@, @]"), "alias"),
    "merges": (doubling("{<<: [@, @]}"), "alias"),
    "wide merges": (f"x-: &a {{{many(9999, 'k@: v')}}}\n<<: [{many(9999, '*a')}]", "alias"),
    "values": ("[" + "a," * 3_000_000 + "]", "keys and values"),
    "scalar": ("name: " + "9" * 1_000_000, "longer than"),
    "exponent": (PAIR + "links: [{a: a, b: b, capacity: 1e999999999G}]", "is not a rate"),
    "strata": ("te: {strata: 1001}", "use 1000 or less"),
    "hash bits": ("te: {hash: {bits: 32}}", "use 6 or less"),
    "routers": (f"routers: {{{many(2001, 'r@: ')}}}", "2,001 routers"),
    "links": (f"links: [{many(20_001, '{}')}]", "20,001 links"),
    "parallel": (PAIR + f"links: [{many(257, '{a: a, b: b, capacity: 1G}')}]", "257 parallel"),
    "own prefixes": (f"routers: {{a: {{prefixes: [{many(1001, 'p')}]}}}}", "1,001 prefixes"),
    "all prefixes": (
        f"x-: &a {{prefixes: [{many(1000, 'p')}]}}\nrouters: {{{many(101, 'r@: *a ')}}}",
        "101,000 prefixes",
    ),
    "faults": (f"links: [{many(20_000, '{a: [], b: b}')}]", "has more faults"),
}


def assert_refused(words, *arguments):
    result = run_capped(*arguments)
    assert result.returncode == 2 and words in result.stderr, result.stderr[-500:]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_input_past_a_limit_is_refused(tmp_path, case):
    text, words = CASES[case]
    (tmp_path / "inventory.yaml").write_text(text)
    assert_refused(words, "validate", tmp_path / "inventory.yaml")


def test_a_huge_file_is_refused_unread(tmp_path):
    os.truncate(inventory := write_inventory(tmp_path), 100 * limits.MAX_INVENTORY_BYTES)
    assert_refused("limit is 16 MiB", "validate", inventory)


@pytest.mark.parametrize(
    ("te", "fix"),
    [
        ({"mode": "mt", "strata": 64}, "--method paper"),
        ({"merge_lsps": False, "strata": 16}, "LSPs"),
    ],
)
@pytest.mark.slow
def test_work_that_cannot_fit_is_refused_before_solving(tmp_path, te, fix):
    steps = range(1, 6 if "mode" in te else 2)
    links = [link(f"r{i}", f"r{(i + step) % 2000}") for i in range(2000) for step in steps]
    assert_refused(fix, "build", write_inventory(tmp_path, links, te=te), "-o", tmp_path / "out")
