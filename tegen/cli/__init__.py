"""The `tegen` command: arguments, messages and exit status over the Python API."""

import gc
import os
from importlib import import_module
from typing import Any

import click

from tegen.cli.console import fail, ignore_closed_pipes
from tegen.model.errors import InputError, PlanRejectedError, Problem, suggest

# Each command is the object `command` in its module.
_MODULES = {
    "init": "init",
    "validate": "validate",
    "estimate": "estimate",
    "build": "build",
    "plan": "plan",
    "render": "render",
    "check": "check",
    "sweep": "sweep",
    "evaluate": "evaluate",
    "verify": "verify",
    "preflight": "preflight",
    "failures": "failures",
    "upgrade": "upgrade",
    "paths": "paths",
    "lab": "lab",
    "diff": "diff",
    "status": "status",
    "report": "report",
    "import": "import_",
    "schema": "schema",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = import_module(f"tegen.cli.{_MODULES[cmd_name]}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in _MODULES and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"no such command '{args[0]}': {suggest(args[0], _MODULES)}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            fail(map(str, error.problems), 2)
        except PlanRejectedError as error:
            fail(error.reasons, 1)
        except OSError as error:
            fix = "check the path and its permissions"
            fail([str(Problem(error.strerror or str(error), fix, str(error.filename or "")))], 2)
        except KeyboardInterrupt:
            fail(["interrupted"], 130)
        except MemoryError:
            pass  # reported below, once the traceback has let go of what filled the memory
        fix = (
            "use a machine with more, or fewer strata or edge routers; the previous output is kept"
        )
        fail([str(Problem("out of memory", fix))], 2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="tegen")
def cli() -> None:
    """Turn a backbone's inventory and traffic matrix into router configs.

    Exit status: 0 fine, 1 a finding (overload, difference, failed check), 2 bad input.
    """


def main() -> None:
    # A mesh is a great many small objects and no cycles: frequent collection only costs time.
    gc.set_threshold(200_000, 50, 100)
    # tegen uses neither, and both cost time at every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    ignore_closed_pipes()
    try:
        cli(prog_name="tegen")
    finally:
        gc.freeze()  # spares the interpreter a last collection on its way out
