"""A clarinet voice over OSC, which remembers whose notes it holds."""

import contextlib
import functools
import logging
import time
from collections.abc import Sequence
from typing import Any, Protocol

from pytimbre import midi
from pytimbre.daemon.audio.voice_streamer import VoiceStreamer
from pytimbre.daemon.listening.source_analyzer import SourceAnalyzer
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.curve_slot import CurveSlot
from pytimbre.daemon.objects.patch_folder import PatchFolder
from pytimbre.daemon.objects.sources import ANALYSIS_SETTINGS, Source
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.dispatch import FollowUps
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import NO_CURVE
from pytimbre.engine.engine import NOW
from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder
from pytimbre.files.lookup import LIBRARY_FIRST, Lookup
from pytimbre.performance.curve_phrasing import Phrasing
from pytimbre.performance.voice_player import TUNINGS, VoicePlayer
from pytimbre.wind.mpe_zones import ZonesBySender

log = logging.getLogger("pytimbre")


class Programs(Protocol):
    def change(self, number: int, cause: Request) -> None:
        """`number` counts from 1."""

    def cancel(self) -> None: ...

    def notice_saved(self, name: str) -> None: ...


class Clarinet(Source):
    def __init__(
        self,
        instance: str,
        services: Services,
        analyzer: SourceAnalyzer,
        programs: Programs,
        streamer: VoiceStreamer,
        phrasing: Phrasing,
    ) -> None:
        super().__init__(instance, services, analyzer)
        self.player = VoicePlayer(services.engine, self.index, services.library, self.settings, self._phrase)
        self._phrasing, self._folder = phrasing, PatchFolder()
        self._slot = CurveSlot(instance, services, phrasing.playback, self._folder)
        self._programs, self._streamer = programs, streamer
        self._zones = ZonesBySender()  # of those who send MIDI to this voice alone
        self._leader_set_by: object = None  # the patch object that chose the leader

    @property
    def busy(self) -> bool:
        is_led = self.settings["leader"] != "none" and not self._leader_set_by
        return self.player.wind.is_held or is_led

    def mark_start(self) -> None:
        super().mark_start()
        self._slot.mark_start()

    def handle(self, member: str, arguments: list[Any], request: Request) -> FollowUps:
        self.player.frame = self.services.frame_of(request)
        try:
            return super().handle(member, arguments, request)
        finally:
            self.player.frame = NOW

    def change(self, name: str, value: Any, request: Request) -> None:
        if name in ANALYSIS_SETTINGS:
            super().change(name, value, request)
        elif name == "curve":
            self._slot.choose(value, request)
        elif name in TUNINGS:
            self._tune(name, value, request)
        elif name == "leader":
            if not (request.recalled and self._leader_set_by):  # a preset is a sound, not wiring
                self._follow(value, request.patch_object)
            inputs = INSTANCES["input"].instances
            if request.sender and value in inputs[self.services.engine.inputs :]:
                log.warning(
                    "%s is to follow %s, which is not open: see pytimbre devices, or use a tap.", self.instance, value
                )
        else:
            self.player.restore(name, value) if request.recalled else self.player.set(name, value)

    def _follow(self, leader: str, patch_object: object = None) -> None:
        if leader == self.instance:
            raise PytimbreError("a voice cannot lead itself")
        self.settings["leader"], self._leader_set_by = leader, None if leader == "none" else patch_object
        self.services.analysis_queue.notice_new_needs()

    def _tune(self, name: str, value: str, request: Request) -> None:
        folder = self._folder.to_read(value, request)
        if request.contents:
            path = Lookup(LibraryFolder(name), LIBRARY_FIRST, folder).as_path(value)
            self.player.retune(name, value, request.contents)
        else:
            path = self.player.tune(name, value, LIBRARY_FIRST, folder)
        self.services.values.paths[self.instance, name] = str(path or value)

    def on_note(self, request: Request, pitch: float, velocity: float) -> None:
        self.player.wind.note(request.origin, pitch, velocity, request.due or time.perf_counter())

    def _phrase(self, pitch: float | None, velocity: float) -> None:
        if self.settings["curve"] != NO_CURVE:
            with contextlib.suppress(PytimbreError):  # in a flood, a note goes without its shape
                self.services.analysis_queue.call(functools.partial(self._phrasing.note, pitch, velocity))

    def on_folder(self, request: Request, path: str) -> None:
        self._folder.set(path, request)

    def on_rewind(self, request: Request) -> None:
        self.services.analysis_queue.call(self._phrasing.playback.play)

    def on_release(self, request: Request) -> None:
        self.player.release()

    def on_reset(self, request: Request) -> FollowUps:
        """What a controller on a port is playing just now is the player's, and stays."""
        self.player.wind.learn("none")
        self._slot.forget_patch()
        self._leader_set_by = None
        self.on_rewind(request)
        if isinstance(self.player.wind.last_origin, str) and self.settings["breath_found"] != "none":
            return self.back_to_start(but=[name for name, member in self.kind.members.items() if member.played])
        self.player.wind.release_controls()
        return self.back_to_start()

    def on_stream(self, request: Request, rate: int, block: float, delay: float) -> None:
        if not rate:
            self._streamer.end(request.origin, self.index)
        elif request.sender:
            address = f"/{request.patch_object.name if request.patch_object else self.instance}/sound"
            send = self.services.clients.leased(request.sender).send
            self._streamer.report(request.origin, self.index, address, send, (rate, block, delay))

    def on_learn(self, request: Request, control: str) -> None:
        self.player.wind.learn(control)

    def on_midi(self, request: Request, status: int, first: int, second: int) -> None:
        midi.check_status(status)
        received = midi.TimedMidi(request.due or time.perf_counter(), status, first, second)
        for message in self._zones.of(request.origin).spread(received):
            self.receive_midi(request.origin, message)
        if midi.kind_of(status) == midi.PROGRAM:
            self._programs.change(first + 1, request)

    def on_sysex(self, request: Request, data: Sequence[Any]) -> None:
        if len(data) > midi.MAX_EXCLUSIVE_BYTES or not all(
            isinstance(each, int | float) and each in range(256) for each in data
        ):
            raise PytimbreError(f"takes up to {midi.MAX_EXCLUSIVE_BYTES} whole numbers from 0 to 255")
        self.receive_midi(request.origin, midi.exclusive(time.perf_counter(), bytes(map(int, data))))

    def receive_midi(self, origin: object, message: midi.TimedMidi) -> None:
        self.player.wind.receive(origin, message)

    def forget(self, origin: object) -> None:
        """A sender's lease has lapsed, or a patch object or a port is gone: end what it was playing."""
        self._streamer.end(origin, self.index)
        if origin is self._leader_set_by:
            self._follow(self.services.values.starting_point(self.instance)["leader"])
        self._zones.forget(origin)
        self.player.wind.forget(origin, time.perf_counter())

    def silence(self) -> None:
        self.player.release(cut=True)
        if self.settings["leader"].startswith("input"):  # it may be feeding back
            self._follow("none")
