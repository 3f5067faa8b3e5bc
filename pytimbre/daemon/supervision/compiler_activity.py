"""Whether numba is compiling. On a small computer that takes minutes, and blocks any thread that needs a kernel."""

from typing import Any

from numba.core import event


class _Count(event.Listener):
    def __init__(self) -> None:
        self.open: list[None] = []  # a counter: a list's append and pop are thread-safe

    def on_start(self, _: Any) -> None:
        self.open.append(None)

    def on_end(self, _: Any) -> None:
        self.open.pop()


_compilations = _Count()
event.register("numba:compile", _compilations)


def is_under_way() -> bool:
    return bool(_compilations.open)
