"""Progress of long tasks. Tasks report here; nothing is shown unless a command has set a display with `watched`."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sized
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Protocol, TypeVar

Block = TypeVar("Block", bound=Sized)


class Display(Protocol):
    def show(self, label: str, fraction: float) -> None: ...
    def clear(self) -> None: ...


@dataclass
class _Shown:
    display: Display
    busy: bool = False


# A new thread starts with no display, so the daemon's workers never show progress.
_shown: ContextVar[_Shown | None] = ContextVar("progress", default=None)


@contextlib.contextmanager
def watched(display: Display) -> Iterator[None]:
    token = _shown.set(_Shown(display))
    try:
        yield
    finally:
        _shown.reset(token)
        display.clear()


@contextlib.contextmanager
def task(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with each amount of work done. A task nested in another is not shown."""
    shown, done = _shown.get(), 0.0
    if shown is None or shown.busy:
        yield lambda amount: None
        return

    def advance(amount: float) -> None:
        nonlocal done
        done += amount
        shown.display.show(label, min(done / total, 1.0) if total > 0 else 1.0)

    shown.busy = True
    try:
        yield advance
    finally:
        shown.busy = False
        shown.display.clear()


def counted(blocks: Iterable[Block], label: str, total: float) -> Iterator[Block]:
    """The same blocks, as a task of `total` frames."""
    with task(label, total) as advance:
        yield from advancing(blocks, advance)


def advancing(blocks: Iterable[Block], advance: Callable[[float], None]) -> Iterator[Block]:
    """The same blocks, as one pass of a task that has several."""
    for block in blocks:
        yield block
        advance(len(block))
