"""Runs a command, prints its seconds, peak bytes and processor seconds, and exits with its status.

A child inherits its parent's memory peak, so this small process stands between the benchmark
and the command.
"""

import resource
import subprocess
import sys
import time

if __name__ == "__main__":
    start = time.perf_counter()
    status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=False).returncode
    seconds = time.perf_counter() - start
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(seconds, peak, used.ru_utime + used.ru_stime)
    sys.exit(status)
