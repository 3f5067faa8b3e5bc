"""The process that holds the audio device: it opens one with the compiled callback, then only reports its load."""

import base64
import contextlib
import ctypes
import os
import time
import traceback
from typing import Any

from pytimbre.daemon.audio import portaudio, shared_memory
from pytimbre.daemon.audio.devices import Choice, Chooser, asks_for_asio
from pytimbre.daemon.supervision.child_processes import HEARTBEAT_S, Parent
from pytimbre.errors import PytimbreError

_REPORT_S = 0.5
SAFE_BLOCK = 1024
_HEARTBEATS_WITH_ASIO = 10  # between scans for a device, since each scan loads every ASIO driver


class DeviceProcess:
    def __init__(self, parent: Parent) -> None:
        self._parent, self._arguments = parent, parent.arguments
        self._memory = shared_memory.attach(self._arguments["memory"], self._arguments["size"])
        self._state = ctypes.addressof(ctypes.c_char.from_buffer(self._memory))
        self._chooser = Chooser(
            self._arguments["device"], self._arguments["input_device"], self._arguments["identities"]
        )
        self._callback = 0
        if asks_for_asio(self._arguments["device"], self._arguments["input_device"]):
            portaudio.enable_asio()

    def run(self) -> None:
        restart = False
        self._parent.send_report()
        while True:
            try:
                stream = self._open(restart)
                break
            except PytimbreError as error:
                self._parent.send_report(absent=str(error))
            restart = True
            for _ in range(_HEARTBEATS_WITH_ASIO if portaudio.has_asio() else 1):
                time.sleep(HEARTBEAT_S)
                self._parent.send_report()
        shared_memory.keep_resident()
        self._parent.close_on_stop(stream.close)
        while True:
            self._parent.send_report(load=stream.load)
            time.sleep(_REPORT_S)

    def _open(self, restart: bool) -> portaudio.Stream:
        arguments, first_error = self._arguments, None
        lowest, highest, default_rate = arguments["rates"]
        with self._parent.library_start_lock:
            devices = portaudio.scan(restart=restart)
        for choice in self._chooser.choose(devices):
            native_rate = choice.main.rate if lowest <= choice.main.rate <= highest else default_rate
            for rate in dict.fromkeys((arguments["rate"] or native_rate, native_rate)):
                try:
                    return self._start(choice, rate, first_error)
                except PytimbreError as error:
                    first_error = first_error or error
            if native_rate != choice.main.rate:
                first_error = PytimbreError(
                    f"{choice} runs at {choice.main.rate} Hz; set it to {lowest} to {highest} Hz"
                )
        assert first_error
        raise first_error

    def _start(self, choice: Choice, rate: int, fallback_reason: PytimbreError | None) -> portaudio.Stream:
        arguments = self._arguments
        if not self._callback:
            from pytimbre.jit import machine_code_loader

            self._callback = machine_code_loader.load(base64.b64decode(arguments["code"]), arguments["symbol"])
            shared_memory.page_in(self._memory, arguments["spans"])
        inputs = min(choice.inputs, arguments["inputs"])
        outputs = min(choice.output.outputs, arguments["outputs"]) if choice.output else arguments["outputs"]
        self._field("device_inputs", ctypes.c_int64).value = inputs
        self._field("device_outputs", ctypes.c_int64).value = outputs
        latency_s = arguments["latencies"].get(str(choice), 0.0)
        block = arguments["block"] or (SAFE_BLOCK if latency_s else 0)
        timing = portaudio.Timing(rate, block, latency_s)
        with contextlib.ExitStack() as stack:
            if latency_s and choice.input and choice.output and choice.output.is_sound_server:
                stack.enter_context(portaudio.kept_awake(choice.output))
            stream = portaudio.Stream(choice, (inputs, outputs), timing, self._callback, self._state)
            self._field("buffer_s", ctypes.c_double).value = 0.0 if stream.reports_dropouts else stream.latency_s
            stream.start()
        source = f" from {choice.input.name}" if choice.input and choice.input.name != choice.main.name else ""
        self._parent.send_report(
            opened=str(choice),
            rate=rate,
            latency=stream.latency_s,
            adjustable="JACK" not in choice.main.host,
            channels=f"{outputs if choice.output else 'no'} outputs, {inputs or 'no'} inputs{source}",
            fallback_reason=str(fallback_reason or choice.remark),
            identities=self._chooser.identities,
        )
        return stream

    def _field(self, name: str, kind: Any) -> Any:
        return kind.from_buffer(self._memory, self._arguments["offsets"][name])


if __name__ == "__main__":
    try:
        DeviceProcess(Parent()).run()
    except Exception:
        traceback.print_exc()
    os._exit(0)  # ending PortAudio can hang or abort when a device has gone
