"""The `tegen` command: arguments, messages and exit status over the Python API."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from keyword import iskeyword
from typing import Any

import click

from tegen.cli.console import fail, ignore_closed_pipes
from tegen.cli.help import Command
from tegen.model.errors import InputError, PlanRejectedError, Problem, suggest

# In the order of the work. Each command is the object `command` in the module of its name.
_GROUPS = {
    "Start": ("init", "import", "validate", "estimate", "schema"),
    "Plan": ("build", "plan", "render", "sweep", "check"),
    "Review and roll out": ("preflight", "diff", "report", "lab", "status", "verify"),
    "What if": ("evaluate", "failures", "paths", "upgrade"),
}
_NAMES = [name for names in _GROUPS.values() for name in names]


def _command(name: str) -> click.Command:
    command: click.Command = import_module(f"tegen.cli.{name}{'_' * iskeyword(name)}").command
    return command


@contextmanager
def _usage_errors() -> Iterator[None]:
    """Reports a wrong flag or argument as any other bad input."""
    try:
        yield
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        name = error.ctx.command_path if error.ctx else "tegen"
        fail([str(Problem(error.format_message(), f"see `{name} --help`"))], 2)


class _Commands(Command, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return _NAMES

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in _NAMES else None

    def command_groups(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        return {
            title: [(name, _command(name).get_short_help_str(100)) for name in names]
            for title, names in _GROUPS.items()
        }

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _usage_errors():
            return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in _NAMES and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"no such command '{args[0]}': {suggest(args[0], _NAMES)}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _usage_errors():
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
            "use more memory, a lower te.strata or fewer edge routers; the previous output is kept"
        )
        fail([str(Problem("out of memory", fix))], 2)


@click.group("tegen", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="tegen")
def cli() -> None:
    """Write router configs that spread a backbone's traffic over its links.

    On a live network, you import saved router output, plan from the counters, preflight, review,
    roll out, verify, and later plan again. docs/tutorial.md takes these steps on an example, which
    `tegen init DIR --example tutorial` writes. `tegen COMMAND --help` explains each command.

    Examples:
      tegen import isis.txt saved counters.csv -o net
      tegen build net -o proposed
      tegen preflight proposed --running saved
      tegen diff none proposed --running saved -o change
      tegen status change --running saved
      tegen verify proposed --configs saved
      tegen build net --counters week2.csv --from proposed -o next

    Exit status:
      0 fine
      1 a finding, such as an overload, a difference or a failed check
    """


def main() -> None:
    # A mesh is a great many small objects and no cycles: frequent collection only costs time.
    gc.set_threshold(2_000_000, 50, 100)
    # tegen uses neither, and both cost time at every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    ignore_closed_pipes()
    try:
        cli(prog_name="tegen")
    finally:
        gc.freeze()  # spares the interpreter a last collection on its way out
