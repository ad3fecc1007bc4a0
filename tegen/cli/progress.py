"""A progress bar, on a terminal only."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tegen.model.progress import SILENT, Progress
from tegen.model.wording import printable


@contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield SILENT
        return
    from rich import console, progress

    with progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("starting", total=1.000001)  # never finished, so the clock runs on
        yield lambda stage, done: bar.update(task, description=printable(stage), completed=done)


@contextmanager
def working(stage: str) -> Iterator[None]:
    """Shows a stage that cannot tell how far it is."""
    with progress_bar() as progress:
        progress(stage, 0.0)
        yield
