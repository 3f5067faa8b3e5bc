"""How far long work has come. The work reports here; nothing is shown unless a command has asked to watch."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sized
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Protocol, TypeVar

Block = TypeVar("Block", bound=Sized)


class Watcher(Protocol):
    def show(self, label: str, share: float) -> None: ...
    def clear(self) -> None: ...


@dataclass
class _Watch:
    watcher: Watcher
    busy: bool = False


# A new thread starts with none, so the daemon's workers are never watched.
_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextlib.contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    token = _watch.set(_Watch(watcher))
    try:
        yield
    finally:
        _watch.reset(token)
        watcher.clear()


@contextlib.contextmanager
def task(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes how much more is done. A task within another is part of it, and is not shown."""
    watch, done = _watch.get(), 0.0
    if watch is None or watch.busy:
        yield lambda amount: None
        return

    def advance(amount: float) -> None:
        nonlocal done
        done += amount
        watch.watcher.show(label, min(done / total, 1.0) if total > 0 else 1.0)

    watch.busy = True
    try:
        yield advance
    finally:
        watch.busy = False
        watch.watcher.clear()


def counted(blocks: Iterable[Block], label: str, total: float) -> Iterator[Block]:
    """The same blocks, as a task of `total` frames."""
    with task(label, total) as advance:
        yield from advancing(blocks, advance)


def advancing(blocks: Iterable[Block], advance: Callable[[float], None]) -> Iterator[Block]:
    """The same blocks, as one pass of a task that has several."""
    for block in blocks:
        yield block
        advance(len(block))
