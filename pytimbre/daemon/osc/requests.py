"""A message as the daemon acts on it, and its sender, whatever carried it here."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol


class Sender(Protocol):
    """Another program. Two that are equal are the same one."""

    @property
    def host(self) -> str: ...

    @property
    def may_name_files(self) -> bool: ...

    def send(self, packet: bytes) -> None:
        """Never blocks, and never fails: a receiver that is slow or gone misses the packet."""

    def at_port(self, port: int) -> "Sender":
        """Where replies go after `/daemon/reply_port`."""


class Named(Protocol):
    """An object in a patch. The OSC layer needs only its name, and leaves the rest to `ownership`."""

    @property
    def name(self) -> str: ...


class Request(NamedTuple):
    address: str
    arguments: Sequence[Any] = ()
    sender: Sender | None = None  # None for the config file, a preset or a MIDI port
    due: float = 0.0  # on the monotonic clock; 0 is now
    recalled: bool = False  # one of a whole set of settings, so it switches no other
    takes_over: bool = False  # a reset for a new patch, which leaves what other programs have set
    patch_object: Named | None = None  # the one in the sender's patch that sent it
    cause: "Request | None" = None  # the message that led to this one, whose sender gets any error
    contents: Any = None  # of the file that it names, if that has been read already

    @property
    def origin(self) -> object:
        """Who sent it. Its notes end when this one is gone."""
        return self.patch_object or self.sender
