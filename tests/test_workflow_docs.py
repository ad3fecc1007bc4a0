"""The jobs and the hook in docs/ci, run in a scratch repository."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.process import run_program, run_tegen
from tests.support.project import ROOT, TRIANGLE, link, write_inventory

pytestmark = pytest.mark.slow

ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")} | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GITHUB_STEP_SUMMARY": "review.md",
}
GROWN = [*TRIANGLE, link("aal", "ams")]


def example(name):
    return (ROOT / "docs/ci" / name).read_text()


def github():
    job = yaml.safe_load(example("github.yml"))["jobs"]["tegen"]
    return [step["run"] for step in job["steps"] if "run" in step], "GITHUB_BASE_REF"


def gitlab():
    script = yaml.safe_load(example("gitlab.yml"))["tegen"]["script"]
    return script, "CI_MERGE_REQUEST_TARGET_BRANCH_NAME"


each_job = pytest.mark.parametrize("job", [github, gitlab])


def git(repository, *arguments):
    return run_program("git", *arguments, cwd=repository, env=ENVIRONMENT).strip()


def attempt(repository, *command, **variables):
    environment = ENVIRONMENT | variables
    return subprocess.run(command, cwd=repository, env=environment, capture_output=True, text=True)


def rebuild(repository):
    build = repository / "build"
    run_tegen("build", repository / "inventory.yaml", "-o", build, "--from", build)


def commit(repository):
    git(repository, "add", ".")
    git(repository, "commit", "-m", "Change the network")


def run_job(repository, job, target="main"):
    """Commits the branch, and runs the job on a shallow clone of it, as the services do."""
    (install, *commands), variable = job()
    assert install == 'pip install "$TEGEN_URL"'
    commit(repository)
    clone = repository.with_name("job")
    git(repository, "clone", "--depth", "1", repository.as_uri(), clone)
    script = "\n".join(commands)
    done = attempt(clone, "bash", "-eo", "pipefail", "-c", script, **{variable: target})
    review = clone / "review.md"
    return done, review.read_text() if review.exists() else ""


@pytest.fixture
def repository(tmp_path):
    """On a branch off main, which has a build; the branch `bare` has only the inventory."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    folder = write_inventory(tmp_path / "network").parent
    git(folder, "init", "--initial-branch", "bare")
    git(folder, "config", "user.name", "test")
    git(folder, "config", "user.email", "test@example.invalid")
    commit(folder)
    git(folder, "switch", "--create", "main")
    run_tegen("build", folder, "-o", folder / "build")
    commit(folder)
    git(folder, "switch", "--create", "change")
    return folder


def grow(repository, **policy):
    """Adds a router, which touches all four, and only then the policy, so that `build` passes."""
    for keys in ({}, {"policy": policy}):
        write_inventory(repository, GROWN, **keys)
        rebuild(repository)


@each_job
def test_a_job_passes_a_rebuilt_change(repository, job):
    grow(repository, max_routers_touched=4)
    done, review = run_job(repository, job)
    assert done.returncode == 0, done.stderr
    assert "aal" in review
    assert 'failures="0"' in (repository.with_name("job") / "tegen.xml").read_text()


@each_job
def test_a_job_passes_the_first_build(repository, job):
    grow(repository, max_routers_touched=1)
    done, review = run_job(repository, job, "bare")
    assert done.returncode == 0, done.stderr
    assert "First deployment" in review


@each_job
def test_a_job_fails_a_change_that_was_not_rebuilt(repository, job):
    write_inventory(repository, GROWN)
    assert run_job(repository, job)[0].returncode == 1
    assert "is missing" in (repository.with_name("job") / "tegen.xml").read_text()


@each_job
def test_a_job_counts_touched_routers_from_the_tip_of_the_target_branch(repository, job):
    """The branch changes no config since it forked. The target has moved on, on every router."""
    git(repository, "switch", "main")
    write_inventory(repository, te={"fast_reroute": True})
    rebuild(repository)
    commit(repository)
    git(repository, "switch", "change")
    write_inventory(repository, policy={"max_routers_touched": 2})
    rebuild(repository)
    done, review = run_job(repository, job)
    assert done.returncode == 1
    assert "the change touches 3" in done.stderr and "the change touches 3" in review


@each_job
def test_a_job_fails_a_change_that_is_refused(repository, job):
    write_inventory(repository, routers={"ams": {"platform": "ios"}})
    rebuild(repository)
    done, _ = run_job(repository, job)
    assert done.returncode == 1 and "the platform of ams changes" in done.stderr


@each_job
def test_a_job_fails_if_it_cannot_fetch_the_target_branch(repository, job):
    grow(repository)
    done, review = run_job(repository, job, "absent")
    assert done.returncode != 0 and not review


def test_the_hook_judges_what_is_staged(repository):
    hook = repository / ".git/hooks/pre-commit"
    hook.write_text(example("pre-commit"))
    hook.chmod(0o755)
    write_inventory(repository, GROWN)
    rebuild(repository)
    git(repository, "add", "inventory.yaml")
    refused = attempt(repository, "git", "commit", "-m", "Add aal")
    assert refused.returncode == 1 and "is missing" in refused.stderr
    commit(repository)
    assert git(repository, "rev-list", "--count", "HEAD") == "3"
