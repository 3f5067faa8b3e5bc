"""A clarinet voice over OSC, which remembers whose notes it holds."""

import contextlib
import functools
import logging
import time
from collections.abc import Sequence
from typing import Any

from pytimbre import midi
from pytimbre.daemon.audio.voice_streamer import VoiceStreamer
from pytimbre.daemon.listening.source_analyzer import SourceAnalyzer
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.curve_slot import CurveSlot
from pytimbre.daemon.objects.foot_switch import FootSwitch
from pytimbre.daemon.objects.learn_timeout import LearnTimeout
from pytimbre.daemon.objects.patch_folder import PatchFolder
from pytimbre.daemon.objects.sources import ANALYSIS_SETTINGS, Source
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.dispatch import FollowUps
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import NO_CURVE
from pytimbre.engine.engine import NOW
from pytimbre.errors import PytimbreError
from pytimbre.files.library import NOTHING, LibraryFolder
from pytimbre.files.lookup import LIBRARY_FIRST, Lookup
from pytimbre.performance.curve_phrasing import Phrasing
from pytimbre.performance.voice_player import TUNINGS, VoicePlayer
from pytimbre.wind.midi_learn import CONTROLS
from pytimbre.wind.mpe_zones import ZonesBySender

log = logging.getLogger("pytimbre")


class Clarinet(Source):
    def __init__(
        self,
        instance: str,
        services: Services,
        analyzer: SourceAnalyzer,
        foot_switch: FootSwitch,
        streamer: VoiceStreamer,
        phrasing: Phrasing,
    ) -> None:
        super().__init__(instance, services, analyzer)
        self.player = VoicePlayer(services.engine, self.index, services.library, self.settings, self._phrase)
        self._phrasing, self._folder = phrasing, PatchFolder(instance, services.values)
        self._slot = CurveSlot(instance, services, phrasing.playback, self._folder)
        self._foot_switch, self._streamer, self._learn = foot_switch, streamer, LearnTimeout(services)
        self._zones = ZonesBySender()  # of those who send MIDI to this voice alone
        self._leader_ends_with: object = None  # the patch object that chose the leader, itself or by a preset
        self.patch_chose_leader = False
        self._tuning_files = dict.fromkeys(TUNINGS, NOTHING)  # by their whole paths, unless they are the library's

    @property
    def busy(self) -> bool:
        is_led = self.settings["leader"] != "none" and not self._leader_ends_with
        return self.player.wind.is_held or is_led

    def mark_start(self) -> None:
        self.services.starting_points.mark_start(self.instance, self.settings | {"curve": self._slot.requested_name})

    def stored(self) -> dict[str, Any]:
        """What a preset holds, where that is not just a setting's value."""
        return self._slot.stored() | self._tuning_files

    def cue(self) -> None:
        """A preset has arrived."""
        self.player.reseed()
        self._rewind()

    def show_leader(self) -> None:
        values, leader = self.services.values, self.settings["leader"]
        self.settings["leader_name"] = values.named_sources().get(leader, leader).split(".", 1)[-1]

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
            self._follow(value, request)
            inputs = INSTANCES["input"].instances
            if request.sender and value in inputs[self.services.engine.inputs :]:
                shown = self.services.values.shown_name(self.instance)
                log.warning("%s is to follow %s, which is not open: see pytimbre devices, or use a tap.", shown, value)
        else:
            self.player.restore(name, value) if request.recalled else self.player.set(name, value)

    def _follow(self, leader: str, request: Request | None = None) -> None:
        if leader == self.instance:
            raise PytimbreError("a voice cannot lead itself")
        values, ends_with = self.services.values, None
        self.patch_chose_leader = bool(request and request.patch_object and leader != "none")
        if request and leader != "none":
            hold = values.holding(self.instance)
            is_the_patchs = request.recalled and (hold.piece or leader in values.named_sources())
            ends_with = hold.patch_object if is_the_patchs else request.patch_object
        self.settings["leader"], self._leader_ends_with = leader, ends_with
        self.show_leader()
        self.services.analysis_queue.notice_new_needs()

    def _tune(self, name: str, value: str, request: Request) -> None:
        folder = self._folder.to_read(value, request)
        if request.contents:
            path = Lookup(LibraryFolder(name), LIBRARY_FIRST, folder).as_path(value)
            self.player.retune(name, value, request.contents)
        else:
            path = self.player.tune(name, value, LIBRARY_FIRST, folder)
        self.settings[name], self._tuning_files[name] = self._folder.shortened(value), str(path or value)

    def on_note(self, request: Request, pitch: float, velocity: float) -> None:
        self.player.wind.note(request.origin, pitch, velocity, request.due or time.perf_counter())

    def _phrase(self, pitch: float | None, velocity: float) -> None:
        if self.settings["curve"] != NO_CURVE:
            with contextlib.suppress(PytimbreError):  # in a flood, a note goes without its shape
                self.services.analysis_queue.call(functools.partial(self._phrasing.note, pitch, velocity))

    def on_folder(self, request: Request, path: str) -> None:
        self._folder.set(path, request)

    def on_rewind(self, request: Request) -> None:
        self._rewind()

    def _rewind(self) -> None:
        self.services.analysis_queue.call(self._phrasing.playback.play)

    def on_release(self, request: Request) -> None:
        self.player.release()

    def on_reset(self, request: Request) -> FollowUps:
        """What a controller on a port is playing just now is the player's, and stays."""
        self.on_learn(request, "none")
        self._slot.forget_patch()
        self._leader_ends_with, self.patch_chose_leader = None, False
        self._rewind()
        if isinstance(self.player.wind.last_origin, str) and self.settings["breath_found"] != "none":
            return self.back_to_start(
                request, but=[name for name, member in self.kind.members.items() if member.played]
            )
        self.player.wind.release_controls()
        return self.back_to_start(request)

    def on_stream(self, request: Request, rate: int, block: float, delay: float) -> None:
        if not rate:
            self._streamer.end(request.origin, self.index)
        elif request.sender:
            address = f"/{request.patch_object.name if request.patch_object else self.instance}/sound"
            send = self.services.clients.leased(request.sender).send
            self._streamer.report(request.origin, self.index, address, send, (rate, block, delay))

    def on_learn(self, request: Request, control: str) -> None:
        self.player.wind.learn(control)
        self._learn.begin(None if control == "none" else request)

    def refresh_status(self, now: float) -> None:
        self.settings["reach"] = self.services.engine.reach(self.index)
        if self._learn.gives_up(now):
            self.player.wind.learn("none")

    def on_midi(self, request: Request, status: int, first: int, second: int) -> FollowUps:
        midi.check_status(status)
        received = midi.TimedMidi(request.due or time.perf_counter(), status, first, second)
        if (steps := self._foot_switch.receive(received)) is not None:
            return steps
        for message in self._zones.of(request.origin).spread(received):
            self.receive_midi(request.origin, message)
        return [Request("/daemon/program", (first + 1,))] if received.kind == midi.PROGRAM else None

    def on_sysex(self, request: Request, data: Sequence[Any]) -> None:
        if len(data) > midi.MAX_EXCLUSIVE_BYTES or not all(
            isinstance(each, int | float) and each in range(256) for each in data
        ):
            raise PytimbreError(f"takes up to {midi.MAX_EXCLUSIVE_BYTES} whole numbers from 0 to 255")
        self.receive_midi(request.origin, midi.exclusive(time.perf_counter(), bytes(map(int, data))))

    def receive_midi(self, origin: object, message: midi.TimedMidi) -> None:
        self.player.wind.receive(origin, message)
        if self._learn.request and self.settings["learning"] == "none":
            self.notice_set((f"{control}_source" for control in CONTROLS), self._learn.request)
            self._learn.begin(None)

    def forget(self, origin: object) -> None:
        """A sender's lease has lapsed, or a patch object or a port is gone: end what it was playing."""
        self._streamer.end(origin, self.index)
        if origin is self._leader_ends_with:
            self._follow(self.services.starting_points.of(self.instance, without_piece=True)["leader"])
        self._zones.forget(origin)
        self.player.wind.forget(origin, time.perf_counter())

    def silence(self) -> None:
        self.player.release(cut=True)
        if self.settings["leader"].startswith("input"):  # it may be feeding back
            self._follow("none")
        self.forget_input("leader")
