"""MIDI input ports, opened as they appear and let go as they vanish."""

import logging
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

from pytimbre.daemon import midi_library
from pytimbre.daemon.midi_library import CLIENT
from pytimbre.daemon.workers import Worker
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

NO_PORTS = "none"
OWN_PORT = "pytimbre's own port"
MAX_PORTS = 32
_SCAN_S, _RETRY_S = 0.25, 1.5
_BUSY_POLL_S, _IDLE_POLL_S, _BUSY_S = 0.001, 0.004, 30.0
_ECHOES = ("midi through", f"{CLIENT}:")  # would hand back what other programs, or we, send

Deliver = Callable[[str, list[list[int]]], bool]


class _System:
    """One client looks for ports throughout, since making one for each look exhausts ALSA."""

    def __init__(self, api: Any) -> None:
        self.api = api
        self.scanner: Any = None
        self.ports: dict[str, Any] = {}
        self.retry_at = 0.0


class MidiPorts:
    """One thread looks for ports, which may block; another reads them."""

    def __init__(self, wanted: Sequence[str], deliver: Deliver, gone: Callable[[str], None], status: dict[str, Any]) -> None:
        self._wanted, self._deliver, self._gone, self._status = [word.lower() for word in wanted], deliver, gone, status
        self._systems: list[_System] = []
        self._open: dict[str, Any] = {}  # replaced whole, since the reader walks it
        self._reading: set[str] = set()
        self._refused: set[str] = set()
        self._heard_at = -_BUSY_S
        self.workers = [Worker("MIDI", self._read), Worker("MIDI search", self._scan, may_hang=True)]
        if self._wanted != [NO_PORTS]:
            try:
                self._systems = [_System(api) for api in midi_library.systems().values()]
            except PytimbreError as error:
                log.warning("MIDI: %s. /clarinet/midi still works.", error)

    def _read(self) -> float:
        ports, now = self._open, time.monotonic()
        # Told from here, so that it comes after the port's last message.
        for name in self._reading - ports.keys():
            self._gone(name)
        self._reading = set(ports)
        for name, port in ports.items():
            messages = []
            while len(messages) < 1024 and (found := port.get_message()):
                messages.append(found[0])
            if messages:
                self._heard_at = now
                if not self._deliver(name, messages):
                    self._gone(name)
        return 1.0 if not ports else _BUSY_POLL_S if now - self._heard_at < _BUSY_S else _IDLE_POLL_S

    def _scan(self) -> float:
        for system in self._systems:
            if system.scanner is None and time.monotonic() >= system.retry_at:
                self._connect(system)
            if system.scanner is not None:
                self._update(system)
        return _SCAN_S if self._systems else 60.0

    def _connect(self, system: _System) -> None:
        system.retry_at, scanner = time.monotonic() + _RETRY_S, midi_library.new_input(system.api)
        if scanner is None:
            return
        if sys.platform != "win32":  # which has no virtual ports
            try:
                with midi_library.muted():
                    scanner.open_virtual_port("in")
            except Exception:
                return
        system.scanner = scanner

    def _update(self, system: _System) -> None:
        names = midi_library.port_names(system.scanner)
        wanted = [name for name in names if self._wants(name)][:MAX_PORTS]
        closing = [system.ports.pop(name) for name in list(system.ports) if name not in wanted]
        self._refused &= set(wanted)
        for name in wanted:
            if name not in system.ports and (port := self._opened(system, names.index(name), name)):
                system.ports[name] = port
        self._publish()
        if closing:
            time.sleep(2 * _IDLE_POLL_S)  # the reader lets go first
            with midi_library.muted():
                for port in closing:
                    port.close_port()

    def _wants(self, name: str) -> bool:
        name = name.lower()
        return any(word in name for word in self._wanted) if self._wanted else not any(echo in name for echo in _ECHOES)

    def _opened(self, system: _System, index: int, name: str) -> Any | None:
        port = midi_library.new_input(system.api)
        try:
            with midi_library.muted():
                if port is None or port.get_port_name(index) not in name:
                    return None  # the list has just changed
                port.open_port(index, "in")
        except Exception as error:
            if name not in self._refused:
                log.warning("MIDI: cannot open %s; another program may have it (%s).", name, error)
            self._refused.add(name)
            return None
        return port

    def _publish(self) -> None:
        named = {name: port for system in self._systems for name, port in system.ports.items()}
        before = {name for name in self._open if not name.startswith(OWN_PORT)}
        own = {f"{OWN_PORT} {i}": system.scanner for i, system in enumerate(self._systems) if system.scanner is not None}
        changed = (named | own).keys() != self._open.keys()
        self._open, self._status["midi"] = named | own, ", ".join(named) or NO_PORTS
        for name in named.keys() - before:
            log.warning("MIDI: hearing %s.", name)
        for name in before - named.keys():
            log.warning("MIDI: %s is gone.", name)
        if changed:
            self.workers[0].wake()
