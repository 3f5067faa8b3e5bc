"""The daemon: builds its parts, runs them, and stops them."""

import functools
import gc
import logging
import signal
import socket
import sys
import time

from pytimbre.daemon.audio.driver import Audio, Wishes
from pytimbre.daemon.audio.input_file import InputFile
from pytimbre.daemon.audio.recorder import Recorder
from pytimbre.daemon.audio.shared_memory import SharedBlock
from pytimbre.daemon.audio.voice_streamer import Streamer
from pytimbre.daemon.config import Config
from pytimbre.daemon.listening.analysis_queue import Desk
from pytimbre.daemon.listening.analysis_thread import Listener
from pytimbre.daemon.listening.follower_control import Steering
from pytimbre.daemon.listening.sample_feeds import all_feeds
from pytimbre.daemon.listening.source_analyzer import Ear
from pytimbre.daemon.listening.voice_control import Prompter
from pytimbre.daemon.midi.ports import MidiPorts
from pytimbre.daemon.midi.router import MidiRouter
from pytimbre.daemon.objects.all_voices import Ensemble
from pytimbre.daemon.objects.base import OscObject, Services
from pytimbre.daemon.objects.clarinet import Clarinet
from pytimbre.daemon.objects.daemon import Daemon
from pytimbre.daemon.objects.follower import Follower
from pytimbre.daemon.objects.sources import Source, Tap
from pytimbre.daemon.osc.addresses import INSTANCES
from pytimbre.daemon.osc.allow_list import AllowList
from pytimbre.daemon.osc.clients import Clients
from pytimbre.daemon.osc.destinations import Resolver
from pytimbre.daemon.osc.dispatch import Dispatcher
from pytimbre.daemon.osc.error_replies import Refusals
from pytimbre.daemon.osc.inbox import Inbox
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.osc.schedule import Schedule
from pytimbre.daemon.osc.udp import UdpPort
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.ownership.ownership import Ownership
from pytimbre.daemon.presets import Presets
from pytimbre.daemon.program_changes import Programs
from pytimbre.daemon.supervision.control_thread import ControlThread
from pytimbre.daemon.supervision.daemon_log import Journal
from pytimbre.daemon.supervision.windows_timers import sharpen_timeouts
from pytimbre.daemon.supervision.workers import Worker
from pytimbre.daemon.web.access import Access
from pytimbre.daemon.web.http_routes import Site
from pytimbre.daemon.web.server import WebPort
from pytimbre.daemon.web.websocket_connection import Inside
from pytimbre.engine.engine import DEFAULT_RATE, Engine
from pytimbre.engine.state import STATE
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

# Neither is a multiple of a block, so that the frame clock sees all its phases.
_TURN_S, _HOUSEKEEPING_S = 0.0131, 0.2471
_SWITCH_S = 0.0002  # how long a busy thread may keep the GIL from a message that has just come
_FADE_S = 0.03


def serve(config: Config, udp: socket.socket, tcp: socket.socket | None) -> int:
    """Until a signal; returns the exit status."""
    desk = Desk()
    journal = Journal(functools.partial(desk.tell, "daemon", "notice"))
    try:
        return App(config, udp, desk, tcp).run(journal)
    finally:
        journal.finish()


class App:
    def __init__(self, config: Config, udp: socket.socket, desk: Desk, tcp: socket.socket | None = None) -> None:
        """`tcp` is the socket for the web, if that is served."""
        self._config, self._stopping = config, False
        shared, values = SharedBlock(STATE.itemsize), Values()
        engine = self.engine = Engine(config.rate or DEFAULT_RATE, config.channels, shared.memory)
        status = self._status = values.settings["daemon"]

        resolver = Resolver(list(config.send), udp.getsockname()[1])
        streamer = self._streamer = Streamer(engine)
        clients = Clients(resolver.clients, self._playing, desk.reconsider)
        refusals, self.schedule = Refusals(clients), Schedule()
        control = ControlThread(functools.partial(refusals.refuse, Request("MIDI or a finished load")))
        services = self.services = Services(engine, values, clients, refusals, control, desk, config.library)

        ears = {name: Ear(feed, values.streams[name]) for name, feed in all_feeds(engine).items()}
        steerings = {name: Steering(name, values, ears, engine) for name in INSTANCES["follower"].instances}
        prompters = {name: Prompter(name, values, ears, engine) for name in INSTANCES["clarinet"].instances}
        listener = Listener(desk, ears, list(steerings.values()), list(prompters.values()), clients, values)

        presets = Presets(values, config.library, control, refusals)
        programs = Programs(presets, values, config.library, (control, services.files), self._dispatch)
        clarinets = [
            Clarinet(name, services, ears[name], programs, streamer, prompter.phrasing)
            for name, prompter in prompters.items()
        ]
        followers = [Follower(name, services, steering) for name, steering in steerings.items()]
        inputs = [Source(name, services, ears[name]) for name in INSTANCES["input"].instances]
        taps = [Tap(name, services, ears[name]) for name in INSTANCES["tap"].instances]
        self._sources: list[Source] = [*clarinets, *inputs, *taps]
        self._ensemble = Ensemble(engine, self.schedule, clarinets, followers, programs)
        played: dict[str, OscObject] = {each.instance: each for each in (*self._sources, *followers)}
        self._ownership = Ownership(clients, values, refusals, lambda name: played[name].busy, self._ensemble.forget)
        self.objects = played | {"daemon": Daemon(services, presets, programs, self._ownership, self._ensemble.panic)}

        dispatcher = self._dispatcher = Dispatcher(self.objects, refusals, self._ownership.translate)
        self.inbox = Inbox(clients, self.schedule, dispatcher, refusals)
        allowed = AllowList(config.networks(), refusals.lines)
        self.udp = UdpPort(udp, allowed, self.inbox.receive)
        router = MidiRouter(self._ensemble, control, refusals)
        self._midi = MidiPorts(config.midi, router.deliver, router.port_gone, status)
        wishes = Wishes(
            config.backend, config.device, config.input_device, config.rate, config.block, bool(config.record)
        )
        self._audio = Audio(engine, shared, wishes, status)

        self._workers = [listener.worker, services.files.worker, services.recordings.worker, *self._midi.workers]
        self._workers += [streamer.worker, Worker("host lookup", resolver.step, may_hang=True)]
        if tcp:
            inside = Inside(control, self.inbox, clients, refusals, self._part_with)
            site = Site(udp.getsockname()[1], values, desk.when_measured, config.library)
            self._workers.append(WebPort(tcp, allowed, Access(config.origin), site, inside).worker)
        if config.input:
            file = InputFile(engine, config.input)
            self._workers.append(Worker("input file", file.step, recover=file.restart))
        for request in config.requests():
            dispatcher.carry_out(request)
        for each in played.values():
            each.mark_start()
        # Last, so that a start that fails leaves the earlier take where it was.
        self._recorder = Recorder(engine, config.record) if config.record else None
        self._recording = Worker("recorder", self._recorder.step if self._recorder else lambda: 60.0, may_hang=True)

    def run(self, journal: Journal) -> int:
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            # Under nohup, a hang-up stays ignored.
            if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
                signal.signal(getattr(signal, name), lambda *_: setattr(self, "_stopping", True))
        sharpen_timeouts()
        sys.setswitchinterval(_SWITCH_S)
        self._audio.start()
        if self._recorder:
            self._recorder.start()
        for worker in (*self._workers, self._recording):
            worker.start()
        gc.freeze()  # a full collection would otherwise walk all of numba, and hold every thread meanwhile
        for destination in self._config.send:
            log.info("Sending %s to %s:%d.", destination.pattern, destination.host, destination.port)
        if self._config.web:
            host, port = self.udp.socket.getsockname()
            log.info("Web: the page and OSCQuery are at http://%s:%d/", host.replace("0.0.0.0", "127.0.0.1"), port)
        log.info("Ready: listening for OSC on %s:%d (UDP). Ctrl-C stops.", *self.udp.socket.getsockname())
        journal.mark_running()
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
            frame, now = engine.frame, time.perf_counter()
            self.services.clock.observe(frame, now, engine.rate, self._status["block"])
            if now >= housekeeping_at:
                housekeeping_at = now + _HOUSEKEEPING_S
                self._keep_house(now)
            until = now + _TURN_S if self.schedule.is_sequencing(now) else housekeeping_at
            until = min(until, self._ensemble.tend(now), self.schedule.next_turn)
            readable = self.services.control.wait([self.udp.socket], until)
            self.inbox.dispatch_due()
            if readable:
                self.udp.drain()

    def _keep_house(self, now: float) -> None:
        self._audio.refresh_status()
        self._ensemble.refresh_status()
        self._midi.end_stuck(now)
        self.end_leases(now)
        for worker in (*self._workers, self._recording, *self._audio.workers):
            if trouble := worker.trouble(_HOUSEKEEPING_S):
                raise PytimbreError(trouble)

    def _dispatch(self, request: Request) -> None:
        self._dispatcher.dispatch(request)

    def _playing(self) -> set[object]:
        return self._streamer.receivers() | self._ensemble.origins()

    def _part_with(self, sender: Sender) -> None:
        self.services.clients.disconnect(sender)
        self.end_leases(time.perf_counter(), sender)

    def end_leases(self, now: float, *gone: Sender) -> None:
        for sender in (*self.services.clients.lapse(now), *gone):
            self.schedule.drop_from(sender)
            self._ensemble.forget(sender)
        for request in self._ownership.tend(now):
            self._dispatcher.dispatch(request)

    def _stop(self) -> None:
        self._ensemble.panic()
        for source in self._sources:
            source.keep_capture()
        time.sleep(_FADE_S)
        self._audio.close()
        self._recording.stop()
        self._recording.join(5)
        if self._recorder:
            self._recorder.step()
            self._recorder.close()
        self._midi.close()
        self.services.files.finish(5)
