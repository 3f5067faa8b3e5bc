"""The daemon's own members: questions, subscriptions, patch objects, presets and panic."""

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import pytimbre
from pytimbre.daemon.objects.base import OscObject, Services
from pytimbre.daemon.objects.clarinet import Programs
from pytimbre.daemon.osc import addresses, wire
from pytimbre.daemon.osc.dispatch import FollowUps
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.osc.subscriptions import Subscription, options_from_words
from pytimbre.daemon.osc.values import NO_CURVE, NO_PRESET
from pytimbre.daemon.ownership.ownership import Ownership
from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder

log = logging.getLogger("pytimbre")

_RESERVED = {"curve": NO_CURVE, "preset": NO_PRESET}
_MAX_EXPLAINED = 5


class Presets(Protocol):
    def recall(self, name: str, request: Request) -> Iterable[Request]: ...
    def snapshot(self, name: str) -> Callable[[], None]: ...


def _sender(request: Request) -> Sender:
    assert request.sender, "no file holds a command that is answered"
    return request.sender


def _left_out(library_folder: LibraryFolder) -> list[str]:
    """Why some of the library's files cannot be asked for."""
    reasons = list(library_folder.left_out().values())
    if path := library_folder.entries().get(_RESERVED.get(library_folder.kind, "")):
        reasons.append(f"{path.name!r} cannot be used: {path.stem} stands for no {library_folder.kind}, so rename it")
    more = len(reasons) - _MAX_EXPLAINED
    return reasons[:_MAX_EXPLAINED] + [f"{more} more files in {library_folder.folder.name}/ cannot be used"] * (
        more > 0
    )


class Daemon(OscObject):
    def __init__(
        self, services: Services, presets: Presets, programs: Programs, ownership: Ownership, panic: Callable[[], None]
    ) -> None:
        super().__init__("daemon", services)
        self._presets, self._programs, self._ownership, self._panic = presets, programs, ownership, panic
        self.settings["version"] = pytimbre.__version__
        for kind in ("curve", "preset", "profile", "tuning"):  # a program change or a config file lists nothing first
            for why in _left_out(LibraryFolder(kind, services.library)):
                log.warning("%s.", why)

    def change(self, name: str, value: Any, request: Request) -> FollowUps:
        settings = None if value == NO_PRESET else self._presets.recall(value, request)
        super().change(name, value, request)
        return settings

    def on_ping(self, request: Request) -> None:
        self.services.reply(request, "/daemon/pong", self.services.clients.lease(_sender(request)))

    def on_get(self, request: Request, pattern: str) -> None:
        found = addresses.of_kind(pattern, ("setting", "status", "stream"), "has no value to get")
        self.services.charge_for_values(sum(address.member.length for address in found))
        now = self.services.values

        def answer() -> None:
            messages = []
            for text, instance, member in found:
                value = (now.streams if member.kind == "stream" else now.settings)[instance][member.name]
                messages.append(wire.encode(text, *(value if member.length > 1 else [member.value.on_wire(value)])))
            for datagram in wire.bundled(messages) if len(messages) > 1 else messages:
                self.services.clients.reply(_sender(request), datagram)

        streams = [address for address in found if address.member.kind == "stream"]
        self.services.analysis_queue.when_measured(streams, answer) if streams else answer()

    def on_subscribe(self, request: Request, pattern: str, words: Sequence[Any]) -> None:
        self.services.clients.subscribe(
            _sender(request), Subscription(pattern, options_from_words(words), patch_object=request.patch_object)
        )

    def on_unsubscribe(self, request: Request, pattern: str) -> None:
        self.services.clients.unsubscribe(_sender(request), pattern, request.patch_object)

    def on_reply_port(self, request: Request, port: int) -> None:
        self.services.clients.set_reply_port(_sender(request), port)

    def on_join(self, request: Request, name: str, role: str, kind: str, which: str) -> FollowUps:
        return self._ownership.join(_sender(request), name, role, kind, which)

    def on_roll(self, request: Request, lease: int, names: Sequence[Any]) -> FollowUps:
        return self._ownership.roll(_sender(request), lease, names)

    def on_panic(self, request: Request) -> None:
        self._panic()

    def on_save_preset(self, request: Request, name: str) -> None:
        self.services.files.require_space()
        write = self._presets.snapshot(name)

        def save() -> None:
            write()
            self._programs.notice_saved(name)
            self.services.reply(request, "/daemon/saved", "preset", name)

        self.services.in_background(self.services.files, request, save)

    def on_library(self, request: Request, kind: str) -> None:
        def answer() -> None:
            library_folder = LibraryFolder(kind, self.services.library)
            names = [name for name in library_folder.entries() if name != _RESERVED.get(kind)]
            for datagram in wire.bundled(wire.encode("/daemon/entry", kind, name) for name in names):
                self.services.clients.reply(_sender(request), datagram)
            for why in _left_out(library_folder):
                self.services.errors.refuse(request, PytimbreError(why))

        self.services.in_background(self.services.files, request, answer)
