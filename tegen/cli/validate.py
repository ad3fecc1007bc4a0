import math
from pathlib import Path
from typing import Any

import click

from tegen.cli.console import print_json, say, warn
from tegen.cli.help import Command
from tegen.cli.options import counted_under_option, inventory_options, json_option, strata_options
from tegen.cli.progress import working
from tegen.model.rates import format_rate
from tegen.model.wording import mode_in_words


@click.command("validate", cls=Command)
@inventory_options
@strata_options
@counted_under_option
@json_option
def command(templates: Path | None, deployed: Path | None, as_json: bool, **options: Any) -> None:
    """Check an inventory and its traffic, without planning.

    It also checks them against what the platforms can do. It cannot tell whether the traffic fits
    the links. INVENTORY is the YAML file, or a folder that holds inventory.yaml. Flags override it.

    Examples:
      tegen validate net

    Exit status:
      0 the inventory is valid
      2 it is not: each error gives the file, the line and a fix
    """
    from tegen import api
    from tegen.cli.planning import load
    from tegen.planning.support import check_plannable
    from tegen.platforms import Platforms

    previous = api.read_plan(deployed) if deployed else None
    loaded = load(templates=templates, previous=previous, **options)
    with working("estimating the traffic" if loaded.counters else "checking"):
        inventory = api.with_estimate(loaded)
    for warning in inventory.warnings[len(loaded.warnings) :]:
        warn(warning)
    network, settings, demands = inventory.network, inventory.settings, inventory.traffic.demands
    check_plannable(network, settings, Platforms(inventory.templates), inventory.matrices)
    counts = {"routers": len(network.routers), "links": len(network.links), "demands": len(demands)}
    origin = inventory.traffic.origin
    total = math.fsum(demands.values())
    platforms = sorted({router.platform for router in network.routers})
    if as_json:
        plan = {"mode": settings.mode, "strata": settings.strata, "platforms": platforms}
        traffic = {"traffic_bps": total, "warnings": inventory.warnings}
        traffic["traffic_origin"] = origin
        if inventory.matrices:
            traffic["matrices"] = list(inventory.matrices)
        print_json({"name": network.name, **plan, **counts, **traffic})
        return
    sizes = ", ".join(f"{n:,} {what[:-1] if n == 1 else what}" for what, n in counts.items())
    if inventory.matrices:
        where = f"in the first of {len(inventory.matrices)} matrices"
    else:
        where = "in all"
    say(
        f"{network.name} is valid: {sizes}, {format_rate(total)}"
        f"{f' of {origin} traffic' * (origin != 'given')} {where}; "
        f"{mode_in_words(settings)}, on {', '.join(platforms)}"
    )
