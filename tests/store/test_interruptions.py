import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path

import pytest

import tegen
from tegen.store.build_folder import write_folder
from tests.support.process import run_capped, run_program
from tests.support.project import ROOT, TRIANGLE, files_in, link, plan_of

OLD, NEW = ROOT / "tests/stored/mt", ROOT / "tests/stored/rsvp"
# A real build, which stops after its first config until it is told to go on.
PAUSED_BUILD = """
import sys, tegen
from dataclasses import replace
from pathlib import Path
from tegen.model.plan import FORMAT
from tegen.store.build_folder import write_folder

def pausing(configs):
    yield next(configs)
    print("half way", flush=True)
    input()
    yield from configs

plan = replace(tegen.read_plan(sys.argv[1]), format=FORMAT)
write_folder(Path(sys.argv[2]), plan, pausing(iter(tegen.render_configs(plan).items())))
"""


@pytest.fixture(params=["a plain folder", "a git root"])
def out(request, tmp_path):
    tegen.write_build(tegen.read_plan(OLD), tmp_path / "out")
    if request.param == "a git root":
        (tmp_path / "out/.git").mkdir()
    return tmp_path / "out"


@contextmanager
def paused_build(out):
    command = [sys.executable, "-c", PAUSED_BUILD, NEW, out]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout.readline() == b"half way\n"
        yield child


def staged(out):
    return list(out.parent.rglob(".*.tegen-*"))


def test_a_full_disk_leaves_the_previous_build(out):
    before = files_in(out)
    result = run_capped("render", NEW, "-o", out, file_bytes=1000)
    assert result.returncode == 2 and "cannot be written" in result.stderr
    assert files_in(out) == before and not staged(out)


def test_a_kill_leaves_the_previous_build_and_the_next_one_clears_up(out):
    before = files_in(out)
    with paused_build(out) as child:
        child.kill()
    assert child.returncode == -signal.SIGKILL and len(staged(out)) == 1
    assert {name: data for name, data in files_in(out).items() if name[0] != "."} == before
    tegen.write_build(tegen.read_plan(NEW), out)
    assert not staged(out) and tegen.verify_build(out).ok


def test_a_running_build_is_left_alone(out):
    with paused_build(out) as child:
        tegen.write_build(tegen.read_plan(OLD), out)
        assert len(staged(out)) == 1
        child.communicate(b"\n")
    assert child.returncode == 0 and not staged(out)
    assert tegen.read_plan(out).network.name == "stored-rsvp" and tegen.verify_build(out).ok


def test_only_abandoned_staging_files_are_cleared(tmp_path):
    (tmp_path / ".plan.json.tegen-0123abcd").write_text("{")
    (tmp_path / ".plan.json.tegen-notes").write_text("mine")
    tegen.write_plan(tegen.read_plan(OLD), tmp_path / "plan.json")
    assert set(files_in(tmp_path)) == {"plan.json", ".plan.json.tegen-notes"}


def visible(folder):
    return {name: data for name, data in files_in(folder).items() if "/." not in f"/{name}"}


def stopped_at(step, work, how=signal.SIGKILL):
    """Whether `work`, in a process of its own, met the signal before this change to the disk."""
    if pid := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        assert status in (0, -how)
        return bool(status)
    steps = count()

    def watch(event, _):
        if event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir") and next(steps) == step:
            os.kill(os.getpid(), how)

    try:
        os.fsync = lambda descriptor: None
        sys.addaudithook(watch)
        work()
        os._exit(0)
    finally:
        os._exit(1)


@pytest.fixture(scope="module")
def change(tmp_path_factory):
    """Two builds' folders, with a file of the user's in each, and the new plan."""
    folder = tmp_path_factory.mktemp("change")
    plans = {
        "old": plan_of(folder, [*TRIANGLE, link("ams", "lon")]),
        "new": plan_of(folder, [*TRIANGLE, link("fra", "vie")]),
    }
    for name, plan in plans.items():
        tegen.write_build(plan, folder / name)
        (folder / name / "configs/notes.txt").write_text("mine")
    return folder / "old", folder / "new", plans["new"]


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
@pytest.mark.slow
def test_a_kill_at_any_step_leaves_one_build_or_the_other(change, tmp_path, how):
    *folders, plan = change
    old, new = map(visible, folders)
    configs, half_way = tegen.render_configs(plan).items(), 0
    for step in count(0, 1 if how == signal.SIGKILL else 4):
        out = shutil.copytree(folders[0], tmp_path / str(step))
        if not stopped_at(step, partial(write_folder, out, plan, configs), how):
            break
        seen = visible(out)
        if seen not in (old, new):
            half_way += 1
            assert "plan.json" not in seen and "configs/notes.txt" in seen
            assert seen.items() <= old.items() or seen.items() <= new.items()
            # The reader that mends it may be killed too.
            stopped_at(step % 7, partial(tegen.read_plan, out))
        tegen.read_plan(out)
        assert visible(out) in (old, new)
        write_folder(out, plan, configs)
        assert files_in(out) == new and not staged(out / "configs")
    assert step > 10 and bool(half_way) == (how == signal.SIGKILL)


def test_a_failure_at_any_move_keeps_the_previous_build(change, tmp_path, monkeypatch):
    old, _, plan = change
    out, rename = shutil.copytree(old, tmp_path / "out"), Path.rename

    def failing(source, target):
        if ".tegen-" not in source.name and next(left) == 0:
            raise PermissionError(13, "Permission denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", failing)
    for step in range(8):
        left = count(step, -1)
        with pytest.raises(tegen.InputError, match="the previous output is kept"):
            tegen.write_build(plan, out)
        assert files_in(out) == files_in(old)


def test_files_saved_during_builds_survive(out):
    saved, done = [], threading.Event()

    def save():
        while not done.wait(0.001):
            saved.append(out / ("configs" if len(saved) % 2 else "") / f"note-{len(saved)}")
            saved[-1].write_text("mine")

    saver = threading.Thread(target=save)
    plans = [tegen.read_plan(folder) for folder in (NEW, OLD)]
    saver.start()
    try:
        for plan in plans * 2:
            tegen.write_build(plan, out)
    finally:
        done.set()
        saver.join()
    assert len(saved) > 4 and all(file.read_text() == "mine" for file in saved)


def test_folders_and_modes_stay_as_they_are(out):
    (out / "notes").mkdir(mode=0o700)
    (out / "configs").chmod(0o2750)
    (out / "plan.json").chmod(0o600)
    folders = [out, out / "notes", out / "configs"]
    before = [folder.stat()[:2] for folder in folders]  # mode and inode, and so the owner
    tegen.write_build(tegen.read_plan(NEW), out)
    assert [folder.stat()[:2] for folder in folders] == before
    assert (out / "plan.json").stat().st_mode & 0o777 == 0o600


def test_mounted_volumes_are_written_to_and_not_emptied(tmp_path):
    unshare = ["unshare", "--map-root-user", "--mount", "sh", "-ec"]
    mount = "mkdir -p out/$1; mount -t tmpfs -o size=$2 none out/$1; echo mine > out/$1/note"
    probe = [*unshare, mount, "sh", "probe", "4k"]
    if not shutil.which("unshare") or subprocess.run(probe, cwd=tmp_path).returncode:
        pytest.skip("needs a mount namespace")
    script = f"""
        volume() {{ {mount}; }}
        volume backups 1m; volume configs 1m
        "$1" -m tegen render "$2" -o out
        cp -r out before
        cat /dev/zero > out/configs/filler || true
        if "$1" -m tegen render "$3" -o out; then exit 1; fi
        rm out/configs/filler
        diff -r out before
        "$1" -m tegen render "$3" -o out
        cp -r out after
    """
    # OLD has more files, so it does not fit in the room that NEW leaves on a full volume.
    run_program(*unshare, script, "sh", sys.executable, NEW, OLD, cwd=tmp_path)
    tegen.write_build(tegen.read_plan(OLD), tmp_path / "fresh")
    notes = {"backups/note": b"mine\n", "configs/note": b"mine\n"}
    assert files_in(tmp_path / "after") == files_in(tmp_path / "fresh") | notes
