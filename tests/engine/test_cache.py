"""The kernels' cache, in real processes, on a toy engine with the real jit.py."""

import os
import shutil
import subprocess
import sys

import pytest

from tegen.engine.core import jit

CALLEE = "from toy.core.jit import inner_kernel\n@inner_kernel\ndef factor():\n    return {}\n"
CALLER = """
from toy.callee import factor
from toy.core.jit import kernel
@kernel
def scaled(x):
    return x * factor()
@kernel
def negated(x):
    return -x
@kernel
def squared(x):
    return x * x
"""
RUN = """
from toy.caller import negated, scaled, squared
kernels = scaled, negated, squared
print(*(kernel(7) for kernel in kernels), sum(len(k.stats.cache_hits) for k in kernels))
"""


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy/core").mkdir(parents=True)
    shutil.copy(jit.__file__, tmp_path / "toy/core")
    (tmp_path / "toy/callee.py").write_text(CALLEE.format(2))
    (tmp_path / "toy/caller.py").write_text(CALLER)
    return tmp_path / "toy"


def run(toy, before="", **env):
    """The kernels' results, and how many of them came from the cache."""
    env = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"} | env
    command = [sys.executable, "-B", "-c", before + RUN]
    done = subprocess.run(command, cwd=toy.parent, env=env, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@pytest.mark.slow
def test_a_changed_callee_and_damaged_files_are_misses(toy):
    cache = toy / "__pycache__"
    assert run(toy) == "14 -7 49 0"
    old = set(cache.iterdir())

    (toy / "callee.py").write_text(CALLEE.format(3))
    assert run(toy) == "21 -7 49 0"
    assert old and old.isdisjoint(cache.iterdir())

    next(cache.glob("*scaled*.nbi")).write_bytes(b"garbage")
    next(cache.glob("*negated*.nbc")).write_bytes(b"")
    # Still a valid pickle, but no longer valid machine code.
    code = next(cache.glob("*squared*.nbc"))
    whole = code.read_bytes()
    code.write_bytes(whole[:200] + bytes(400) + whole[600:])
    assert run(toy) == "21 -7 49 0"
    assert run(toy) == "21 -7 49 3"


def test_kernels_run_with_no_writable_folder(toy):
    """Files stand where the folders would be, since permissions do not stop root."""
    (blocked := toy / "__pycache__").write_text("")
    assert run(toy, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "14 -7 49 0"


@pytest.mark.slow
def test_kernels_run_when_the_cache_cannot_be_saved(toy):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert run(toy, limit) == "14 -7 49 0"
