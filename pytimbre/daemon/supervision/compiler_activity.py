"""Whether numba is at work. On a small computer that takes minutes, and whoever needs a kernel waits meanwhile."""

from typing import Any

from numba.core import event


class _Count(event.Listener):
    def __init__(self) -> None:
        self.open: list[None] = []  # a list, since its ends can be changed from any thread

    def on_start(self, _: Any) -> None:
        self.open.append(None)

    def on_end(self, _: Any) -> None:
        self.open.pop()


_compilations = _Count()
event.register("numba:compile", _compilations)


def is_under_way() -> bool:
    return bool(_compilations.open)
