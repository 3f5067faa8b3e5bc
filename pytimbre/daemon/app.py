"""The daemon, put together: starts the threads, keeps house between messages, and stops cleanly."""

import functools
import gc
import logging
import signal
import socket
import sys
import time

from pytimbre.clarinet.wind import PROGRAM, SYSTEM_RESET
from pytimbre.daemon.addresses import INSTANCES
from pytimbre.daemon.audio import Audio
from pytimbre.daemon.clients import Clients
from pytimbre.daemon.clock import FrameClock
from pytimbre.daemon.config import Config
from pytimbre.daemon.destinations import Resolver
from pytimbre.daemon.input_file import InputFile
from pytimbre.daemon.journal import Journal
from pytimbre.daemon.listener import Listener
from pytimbre.daemon.midi_ports import MidiPorts
from pytimbre.daemon.objects.base import OscObject, Services
from pytimbre.daemon.objects.clarinet import Clarinet
from pytimbre.daemon.objects.daemon import Daemon
from pytimbre.daemon.objects.follower import NO_CURVE, Follower
from pytimbre.daemon.objects.sources import Input, Source, Tap
from pytimbre.daemon.presets import Presets
from pytimbre.daemon.recorder import Recorder
from pytimbre.daemon.server import Request, Server
from pytimbre.daemon.shared_block import SharedBlock
from pytimbre.daemon.workers import Chores, Worker
from pytimbre.engine.engine import DEFAULT_RATE, Engine
from pytimbre.engine.state import EVENT_SLOTS, STATE, Action
from pytimbre.errors import PytimbreError
from pytimbre.files.library import Shelf, is_plain_name
from pytimbre.files.text import require_file

log = logging.getLogger("pytimbre")

# Neither is a multiple of a block, so that the frame clock sees all its phases.
_TURN_S, _HOUSEKEEPING_S = 0.0131, 0.2471
_SWITCH_S = 0.0002  # how long a busy thread may keep the GIL from a message that has just come
_FADE_S = 0.03


class App:
    def __init__(self, config: Config, udp: socket.socket) -> None:
        self._config, self._udp, self._stopping = config, udp, False
        shared = SharedBlock(STATE.itemsize)
        self.engine, self._clock = Engine(config.rate or DEFAULT_RATE, config.channels, shared.memory), FrameClock()
        listener = Listener()
        clients = Clients(udp, listener.reconsider)
        listener.clients = lambda: clients.listening
        self._server = Server(udp, clients, config.networks())
        chores = Chores("files"), Chores("recordings")
        services = self.services = Services(
            self.engine, self._server, clients, listener, self._clock, config.library, *chores
        )

        self.objects: dict[str, OscObject] = {}
        daemon = self._daemon = Daemon(services, Presets(self.objects, config.library), self._panic)
        self._clarinets = [Clarinet(name, services, daemon.recall_program) for name in INSTANCES["clarinet"].instances]
        self._followers = [Follower(name, services) for name in INSTANCES["follower"].instances]
        inputs = [Input(name, services) for name in INSTANCES["input"].instances]
        taps = [Tap(name, services) for name in INSTANCES["tap"].instances]
        self.objects.update(
            {each.instance: each for each in (daemon, *self._clarinets, *inputs, *taps, *self._followers)}
        )
        self._server.targets = self.objects
        clients.playing = lambda: {origin for each in self._clarinets for origin in each.players()}
        listener.settings.update({name: each.settings for name, each in self.objects.items()})

        self._audio = Audio(self.engine, shared, config, daemon.settings)
        midi = self._midi = MidiPorts(config.midi, self._deliver_midi, self._port_gone, daemon.settings)
        resolver = Resolver(list(config.send), udp.getsockname()[1])
        for destination in resolver.clients:
            clients.add_destination(destination)
        self._workers = [listener.worker, *(each.worker for each in chores), *midi.workers]
        self._workers.append(Worker("host lookup", resolver.step, may_hang=True))
        if config.input:
            file = InputFile(self.engine, config.input)
            self._workers.append(Worker("input file", file.step, recover=file.restart))
        self._configure()
        self._recorder = Recorder(self.engine, config.record) if config.record else None
        self._recording = Worker("recorder", self._recorder.step if self._recorder else lambda: 60.0, may_hang=True)

    def _configure(self) -> None:
        if self._config.preset:
            self._daemon.restore("preset", self._config.preset)
        for instance, table in self._config.tables.items():
            if (curve := table.get("curve", NO_CURVE)) != NO_CURVE:
                shelf = Shelf("curve", self._config.library)
                shelf.find(curve) if is_plain_name(curve) else require_file(shelf.folder / curve)
            # A profile is a base for the other settings, and what is said outright beats what is implied.
            for name in sorted(table, key=lambda name: (name != "profile", name in ("face", "dynamics"))):
                self.objects[instance].change(name, table[name], Request(None, f"/{instance}/{name}"))
        for instance in self._config.playing:
            self.objects[instance].handle("play", [], Request(None, f"/{instance}/play"))

    def run(self, journal: Journal) -> int:
        """Until a signal; returns the exit status."""
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            # Under nohup, a hang-up stays ignored.
            if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
                signal.signal(getattr(signal, name), lambda *_: setattr(self, "_stopping", True))
        sys.setswitchinterval(_SWITCH_S)
        self._audio.start()
        if self._recorder:
            self._recorder.start()
        for worker in (*self._workers, self._recording):
            worker.start()
        gc.freeze()  # a full collection would otherwise walk all of numba, and hold every thread meanwhile
        for destination in self._config.send:
            log.info("Sending %s to %s:%d.", destination.pattern, destination.host, destination.port)
        log.info("Ready: listening for OSC on %s:%d (UDP). Ctrl-C stops.", *self._udp.getsockname())
        journal.stamped, journal.tell = True, functools.partial(self.services.listener.tell, "daemon", "notice")
        try:
            self._serve()
        except PytimbreError as error:
            log.critical("Stopping, since %s.", error)
            return 1
        finally:
            self._stop()
        return 0

    def _serve(self) -> None:
        engine, housekeeping_at = self.engine, 0.0
        while not self._stopping:
            frame, now = engine.frame, time.monotonic()
            self._clock.observe(frame, now, engine.rate, self._daemon.settings["block"])
            if now >= housekeeping_at:
                housekeeping_at = now + _HOUSEKEEPING_S
                self._keep_house(now)
            until = now + _TURN_S if self._server.is_sequencing(now) else housekeeping_at
            for clarinet in self._clarinets:
                player = clarinet.player
                if player.out_of_step and engine.room > EVENT_SLOTS // 2:
                    player.catch_up()
                if (deadline := player.wind.notes.deadline) is not None:
                    player.wind.notes.settle() if deadline <= now else (until := min(until, deadline))
            self._server.turn(until)

    def _keep_house(self, now: float) -> None:
        self._audio.refresh_status()
        self._midi.end_stuck(now)
        for sender in self.services.clients.lapse(now):
            self._server.drop_scheduled_by(sender)
            self._forget(sender)
        for worker in (*self._workers, self._recording, *self._audio.workers):
            if trouble := worker.trouble(_HOUSEKEEPING_S):
                raise PytimbreError(trouble)

    def _forget(self, origin: object) -> None:
        for clarinet in self._clarinets:
            clarinet.forget(origin)

    def _panic(self) -> None:
        self._server.drop_scheduled()
        self.engine.post(Action.PANIC)
        for clarinet in self._clarinets:
            clarinet.silence()
        for follower in self._followers:
            follower.silence()

    def _deliver_midi(self, port: str, messages: list[list[int]]) -> bool:
        return self._server.call(functools.partial(self._hear_midi, port, messages, time.monotonic()))

    def _port_gone(self, port: str) -> None:
        self._server.call(functools.partial(self._forget, port), vital=True)

    def _hear_midi(self, port: str, messages: list[list[int]], moment: float) -> None:
        for message in messages:
            status, first, second = [*message, 0, 0, 0][:3]
            if status == SYSTEM_RESET:
                self._forget(port)
            if not 0x80 <= status < 0xF0 or first > 127 or second > 127:
                continue
            channel = (status & 0x0F) + 1
            hearing = [clarinet for clarinet in self._clarinets if clarinet.player.hears(channel)]
            for clarinet in hearing:
                clarinet.hear_midi(port, status, first, second, moment)
            request = Request(None, port)
            try:
                if hearing and status & 0xF0 == PROGRAM:
                    self._daemon.recall_program(first + 1)
                for follower in self._followers:
                    if follower.settings["channel"] in ("all", str(channel)):
                        follower.on_midi(request, status, first, second)
            except PytimbreError as error:  # a note-off may be next in this batch
                self._server.refuse(request, error)

    def _stop(self) -> None:
        self._panic()
        for each in self.objects.values():
            if isinstance(each, Source):
                each.keep_capture()
        time.sleep(_FADE_S)
        self._audio.close()
        self._recording.stop()
        self._recording.join(5)
        if self._recorder:
            self._recorder.step()
            self._recorder.close()
        self._midi.close()
        self.services.files.finish(5)
