"""The options and the wording that all questions about other traffic share."""

from collections.abc import Mapping
from typing import Any

import click

from tegen.cli.options import PATH, Command, table_options
from tegen.model.what_if import WhatIf
from tegen.model.wording import on_traffic


def what_if_options(command: Command) -> Command:
    """The options' names are the keys of WhatIfOptions."""
    traffic = click.option(
        "--traffic",
        type=PATH,
        metavar="FILE",
        multiple=True,
        help="A matrix in place of the plan's. Repeat it for several.",
    )
    scale = click.option(
        "--scale",
        metavar="X",
        help="Multiply every demand, by 0.01 to 100: 1.3 is 30% more. [default: 1]",
    )
    return scale(traffic(table_options(command)))


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, ())}


def about(traffic: WhatIf) -> str:
    return f"under {traffic.text}{on_traffic(traffic.origin)}"
