"""A message as the daemon acts on it, and its sender, whatever carried it here."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from pytimbre.daemon.ownership.patch_objects import Part


class Sender(Protocol):
    """Another program. Two that are equal are the same one."""

    @property
    def host(self) -> str: ...

    @property
    def may_name_files(self) -> bool: ...

    def send(self, packet: bytes) -> None:
        """Never blocks, and never fails: a receiver that is slow or gone is its own affair."""

    def at_port(self, port: int) -> "Sender":
        """Where replies go after `/daemon/reply_port`."""


class Request(NamedTuple):
    address: str
    arguments: Sequence[Any] = ()
    sender: Sender | None = None  # None for the config file, a preset or a MIDI port
    due: float = 0.0  # on the monotonic clock; 0 is now
    recalled: bool = False  # one of a whole set of settings, so it switches no other
    part: Part | None = None  # of the sender
    cause: "Request | None" = None  # the message that led to this one, whose sender hears if it is refused
    contents: Any = None  # of the file that it names, if that has been read already

    @property
    def origin(self) -> object:
        """Whose going ends what this starts."""
        return self.part or self.sender
