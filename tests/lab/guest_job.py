"""Runs in the guest: the steps of `tegen lab`, and then faults that it must notice.

Takes a build folder and a link, and prints JSON. Emulation is slow, so it imports only the lab.
"""

import json
import re
import sys
from dataclasses import asdict
from pathlib import Path

from tegen.lab.lab import Lab
from tegen.lab.run import read_configs, run_steps
from tegen.store.plan_reader import read_plan

FLOWS, TIMEOUT = 400, 600


def load(lab, router, extension, text):
    assert lab.load(router, extension, text) == []


def sabotaged(lab, configs):
    """Router c loses its guards and its MTU, and d's classifier swaps the strata."""
    load(lab, "c", "nft", re.sub(r".* drop\n", "", configs["c.nft"]))
    load(lab, "c", "interfaces", "link set dev exits mtu 1499")
    load(
        lab, "d", "nft", re.sub(r": 300([12])", lambda m: f": {3003 - int(m[1])}", configs["d.nft"])
    )
    # And a hands the default route to the wrong exit.
    wrong_exit = f"default via {lab.plan.network.router_by_name['c'].loopback} dev exits onlink"
    load(lab, "a", "interfaces", f"route add {wrong_exit}")
    measurement = lab.measure(flows=FLOWS)
    load(lab, "a", "interfaces", f"route delete {wrong_exit}")
    return measurement


def unsteered(lab):
    """Without the classifiers and table-maps, BGP forwards as it did before tegen."""
    script = "router bgp 64500\naddress-family ipv4 unicast\nno table-map TG-EXITS\n"
    for router in "acd":
        load(lab, router, "nft", "delete table ip tegen\n")
        load(lab, router, "frr.conf", script)
    assert lab.converge(timeout=TIMEOUT) == []
    return lab.measure(flows=FLOWS)


def main(folder, link):
    plan = read_plan(folder)
    configs = read_configs(plan, folder)
    with Lab(plan) as lab:
        result = run_steps(lab, lab.boot(configs, TIMEOUT), link, True, FLOWS, TIMEOUT)
        controls = {"sabotaged": asdict(sabotaged(lab, configs)), "today": asdict(unsteered(lab))}
    json.dump({"ok": result.ok, **asdict(result), **controls}, sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
