"""What a command shows on stderr while it works: progress, and the library's warnings."""

import contextlib
import logging
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import click

from pytimbre import progress

if TYPE_CHECKING:
    from rich.progress import Progress

BAR_AFTER_S = 0.5
FIRST_LINE_S, NEXT_LINE_S = 5.0, 10.0


class Lines:
    """Progress for a log file or a pipe: a line now and then, and none for a short job."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._due: float | None = None

    def show(self, label: str, fraction: float) -> None:
        now = self._clock()
        if self._due is None:
            self._due = now + FIRST_LINE_S
        elif now >= self._due:
            self._due = now + NEXT_LINE_S
            click.echo(f"{click.format_filename(label)}: {fraction:.0%}", err=True)

    def clear(self) -> None:
        pass


class Bar:
    """A progress bar for a terminal, erased when the task ends."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._due = clock, clock() + BAR_AFTER_S
        self._bar: Progress | None = None

    def show(self, label: str, fraction: float) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=fraction)
        elif self._clock() >= self._due:
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import Progress

            self._bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._bar.add_task(escape(click.format_filename(label)), total=1, completed=fraction)  # type: ignore[arg-type]
            self._bar.start()

    def clear(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None


class _Warnings(logging.Handler):
    """Shows each warning once, though a command may open a file several times."""

    def __init__(self, display: progress.Display) -> None:
        super().__init__(logging.WARNING)
        self._display, self._shown = display, set[str]()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._shown:
            self._shown.add(message)
            self._display.clear()
            click.echo(f"Warning: {click.format_filename(message)}", err=True)


@contextlib.contextmanager
def displaying() -> Iterator[None]:
    can_draw = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    display = Bar() if can_draw else Lines()
    log, handler = logging.getLogger("pytimbre"), _Warnings(display)
    log.addHandler(handler)
    try:
        with progress.watched(display):
            yield
    finally:
        log.removeHandler(handler)
