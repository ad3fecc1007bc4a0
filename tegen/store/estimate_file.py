"""An estimate as a traffic file."""

import csv
import io

from tegen.model.estimate import Estimate
from tegen.reading.traffic.origin import origin_mark

_ESTIMATED = origin_mark("estimated", "from interface counters, by tegen estimate")
_MEASURED = "Measured traffic: from the tunnels' counters, by tegen estimate"
ESTIMATE_START = rb"# [^\n]*, by tegen estimate\r?\n"


def estimate_text(estimate: Estimate) -> str:
    """Returns the file, with a time column if there are several matrices."""
    text, several = io.StringIO(), len(estimate.matrices) > 1
    measured = all(matrix.traffic.origin == "given" for matrix in estimate.matrices)
    text.write(f"# {_MEASURED if measured else _ESTIMATED}\n")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["source", "target", "rate_bps", *["time"] * several])
    times = {matrix.time for matrix in estimate.matrices}
    for matrix in estimate.matrices:
        time = matrix.time if all(times) and len(times) == len(estimate.matrices) else matrix.name
        # A spreadsheet would run a cell that starts like a formula.
        label = ["'" * time.startswith(("=", "+", "-", "@")) + time] * several
        demands = matrix.traffic.demands.items()
        writer.writerows([*pair, f"{rate:.0f}", *label] for pair, rate in demands)
    return text.getvalue()
