import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

import tegen
from tests.support.needs import need
from tests.support.project import ROOT

QUIET = "gpu quic background-networking component-update sync"


@pytest.fixture(scope="package")
def browser():
    program = shutil.which(os.environ.get("TEGEN_CHROMIUM") or "chromium")
    need(program, "no chromium on PATH: install it, or set TEGEN_CHROMIUM")
    flags = ["--no-first-run", *(f"--disable-{feature}" for feature in QUIET.split())]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's report. No test may end with a console message or a second request."""
    pages, noise = [], []

    def open_report(plan, *, scripts=True, **options):
        path = tmp_path / f"report{len(pages)}.html"
        tegen.write_report(plan, path, **options)
        page = browser.new_page(java_script_enabled=scripts)
        pages.append(page)
        page.on("console", noise.append)
        page.on("pageerror", noise.append)
        page.on("request", lambda request: request.url == path.as_uri() or noise.append(request))
        page.goto(path.as_uri())
        return page

    open_report.noise = noise
    yield open_report
    for page in pages:
        page.close()
    assert not noise


@pytest.fixture(scope="package")
def abilene():
    return tegen.make_plan(tegen.load_inventory(ROOT / "inventories/abilene/inventory.yaml"))


@pytest.fixture(scope="package")
def isp(tmp_path_factory):
    """The ISP's plan, and its re-plan after BB-114 lost a member."""
    file = (
        shutil.copytree(ROOT / "tests/cases/isp", tmp_path_factory.mktemp("isp") / "net")
        / "inventory.yaml"
    )
    old = tegen.make_plan(tegen.load_inventory(file))
    file.write_text(file.read_text().replace("[100G, 100G], metric: 20", "[100G], metric: 20"))
    return old, tegen.make_plan(tegen.load_inventory(file))
