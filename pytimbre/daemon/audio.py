"""Keeps blocks running: on the device while there is one, and on a timer (the null backend) while there is not."""

import contextlib
import logging
import threading
import time
from typing import Any

from pytimbre.daemon import portaudio
from pytimbre.daemon.config import Config
from pytimbre.daemon.devices import Chooser
from pytimbre.daemon.portaudio import Stream
from pytimbre.daemon.workers import Worker
from pytimbre.engine.engine import DEFAULT_RATE, Engine
from pytimbre.engine.state import MAX_RATE, MIN_RATE
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

NULL_BLOCK = 256
_WATCH_S, _STALLED_S, _SEARCH_S = 0.05, 0.5, 1.0
_FIRST_LOOK_S = 5.0
_MOST_CATCHING_UP_S = 0.5


class Audio:
    """Two threads. The driver alone decides who runs the engine; the search makes the calls that may block."""

    def __init__(self, engine: Engine, config: Config, status: dict[str, Any]) -> None:
        self._engine, self._config, self._status = engine, config, status
        self._chooser = Chooser(config.device, config.input_device)
        self._playing: Stream | None = None
        self._offered: Stream | None = None
        self._lost: Stream | None = None
        self._quiet_watches = self._calls = self._losses = 0
        self._due, self._load = 0.0, 0.0
        self._reason, self._scanned = "", False
        self._settled = threading.Event()
        self.driver = Worker("audio", self._drive)
        self.search = Worker("device search", self._search, may_hang=True)
        self._report()

    def start(self) -> None:
        """Returns once it is known what the daemon plays through."""
        self.driver.start()
        self.search.start()
        if self._config.backend == "null":
            log.info("Audio: the null backend, as asked; nothing is heard. %d Hz.", self._engine.rate)
        elif not self._settled.wait(_FIRST_LOOK_S):
            log.warning("Audio: the device is slow to answer. Running on the null backend until it does.")

    def close(self) -> None:
        for worker in (self.search, self.driver):
            worker.stop()
        self.driver.join(1)
        if stream := self._playing:
            stream.put_in_charge(False)
            closing = threading.Thread(target=stream.close, daemon=True)
            closing.start()
            closing.join(1)

    def _drive(self) -> float:
        if self._playing:
            return self._watch(self._playing)
        if self._offered and self._offered.calls:
            self._hand_over(self._offered)
            return _WATCH_S
        block, now = self._config.block or NULL_BLOCK, time.monotonic()
        if now - self._due > _MOST_CATCHING_UP_S:
            self._due = now
        if now >= self._due:
            self._engine.run(block)
            self._due += block / self._engine.rate
            self._load += 0.02 * ((time.monotonic() - now) * self._engine.rate / block - self._load)
        return self._due - time.monotonic()

    def _hand_over(self, stream: Stream) -> None:
        if stream.rate != self._engine.rate:
            self._engine.set_rate(stream.rate)
        self._engine.silence_inputs()
        stream.put_in_charge(True)
        self._playing, self._offered, self._quiet_watches, self._reason = stream, None, 0, ""
        self._report()
        choice = stream.choice
        sides = f"{stream.outputs if choice.output else 'no'} outputs, {choice.inputs or 'no'} inputs"
        source = f" from {choice.input.name}" if choice.input and choice.input.name != choice.main.name else ""
        log.warning("Audio: %s, %d Hz, %s%s, latency %.1f ms.", choice, stream.rate, sides, source, 1000 * stream.latency)
        self._settled.set()

    def _watch(self, stream: Stream) -> float:
        calls, self._calls = self._calls, stream.calls
        self._quiet_watches = self._quiet_watches + 1 if calls == self._calls else 0
        if self._quiet_watches * _WATCH_S >= _STALLED_S:
            stream.put_in_charge(False)
            time.sleep(0.01)  # in case a block began this very moment
            self._engine.silence_inputs()
            self._lost, self._playing, self._losses = stream, None, self._losses + 1
            self._report()
            log.warning("Audio: %s has stopped. Running on the null backend until it is back.", stream.choice)
            self.search.wake()
            return 0.0
        self._load = stream.load
        return _WATCH_S

    def refresh_status(self) -> None:
        state = self._engine.state
        self._status.update(block=int(state.block), load=round(min(self._load, 1.0), 3))
        self._status["dropouts"] = int(state.dropouts) + self._losses

    def _report(self) -> None:
        stream = self._playing
        self._status.update(
            device=str(stream.choice) if stream else "none",
            rate=self._engine.rate,
            latency=stream.latency if stream else 0.0,
            backend="portaudio" if stream else "null",
        )

    def _search(self) -> float:
        if self._config.backend == "null" or self._playing or self._offered:
            return 60.0
        if self._lost:
            self._lost.close()
            self._lost = None
        try:
            stream = self._open()
        except PytimbreError as error:
            if str(error) != self._reason:
                log.warning("Audio: %s. Running on the null backend, where nothing is heard, and still looking.", error)
            self._reason = str(error)
            self._settled.set()
            return _SEARCH_S
        self._offered = stream
        self.driver.wake()
        return 0.0

    def _open(self) -> Stream:
        afresh, self._scanned = self._scanned, True
        first_error = None
        for choice in self._chooser.choose(portaudio.scan(afresh=afresh)):
            own = choice.main.rate if MIN_RATE <= choice.main.rate <= MAX_RATE else DEFAULT_RATE
            for rate in dict.fromkeys((self._config.rate or own, own)):
                try:
                    stream = self._started(Stream(self._engine, choice, rate, self._config.block or 0))
                except PytimbreError as error:
                    first_error = first_error or error
                    continue
                if first_error:
                    log.warning("Audio: not quite as asked, since %s.", first_error)
                return stream
        assert first_error
        raise first_error

    @staticmethod
    def _started(stream: Stream) -> Stream:
        for _ in range(200):
            if stream.calls:
                return stream
            time.sleep(0.01)
        with contextlib.suppress(Exception):
            stream.close()
        raise PytimbreError(f"{stream.choice} opens but does not run")
