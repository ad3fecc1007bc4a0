import gc
import os

import pytest

from tests.support.needs import need
from tests.support.project import ROOT

# As the command line does: the default collects far too often for large plans.
gc.set_threshold(200_000, 50, 100)
# Output is read as from a pipe, whatever terminal the tests are run in.
os.environ.pop("COLUMNS", None)
os.unsetenv("COLUMNS")  # readline sets it for child processes, unknown to os.environ


@pytest.fixture(scope="session")
def data_dir():
    """The public data sets, read in place: most state no licence to pass them on."""
    folder = (ROOT / (os.environ.get("TEGEN_DATA") or "../shared/data")).resolve()
    need(folder.is_dir(), f"no data sets in {folder}: set TEGEN_DATA to their folder")
    return folder
