"""The process that holds the audio device. It finds one, hands it the compiled callback, and then only watches."""

import base64
import contextlib
import ctypes
import os
import time
import traceback
from typing import Any

from pytimbre.daemon.audio import portaudio, shared_memory
from pytimbre.daemon.audio.devices import Choice, Chooser, asks_for_asio
from pytimbre.daemon.supervision.child_processes import BEAT_S, Parent
from pytimbre.errors import PytimbreError

_WATCH_S = 0.5
SAFE_BLOCK = 1024
_BEATS_WITH_ASIO = 10  # between looks for a device: each look loads every ASIO driver


class DeviceProcess:
    def __init__(self, parent: Parent) -> None:
        self._parent, self._orders = parent, parent.orders
        self._memory = shared_memory.attach(self._orders["memory"], self._orders["size"])
        self._state = ctypes.addressof(ctypes.c_char.from_buffer(self._memory))
        self._chooser = Chooser(self._orders["device"], self._orders["input_device"], self._orders["identities"])
        self._callback = 0
        if asks_for_asio(self._orders["device"], self._orders["input_device"]):
            portaudio.enable_asio()

    def run(self) -> None:
        afresh = False
        self._parent.tell()
        while True:
            try:
                stream = self._open(afresh)
                break
            except PytimbreError as error:
                self._parent.tell(absent=str(error))
            afresh = True
            for _ in range(_BEATS_WITH_ASIO if portaudio.has_asio() else 1):
                time.sleep(BEAT_S)
                self._parent.tell()
        shared_memory.keep_resident()
        self._parent.close_when_dismissed(stream.close)
        while True:
            self._parent.tell(load=stream.load)
            time.sleep(_WATCH_S)

    def _open(self, afresh: bool) -> portaudio.Stream:
        orders, first_error = self._orders, None
        lowest, highest, usual = orders["rates"]
        with self._parent.undisturbed:
            devices = portaudio.scan(afresh=afresh)
        for choice in self._chooser.choose(devices):
            own = choice.main.rate if lowest <= choice.main.rate <= highest else usual
            for rate in dict.fromkeys((orders["rate"] or own, own)):
                try:
                    return self._start(choice, rate, first_error)
                except PytimbreError as error:
                    first_error = first_error or error
            if own != choice.main.rate:
                first_error = PytimbreError(
                    f"{choice} runs at {choice.main.rate} Hz; set it to {lowest} to {highest} Hz"
                )
        assert first_error
        raise first_error

    def _start(self, choice: Choice, rate: int, setback: PytimbreError | None) -> portaudio.Stream:
        orders = self._orders
        if not self._callback:
            from pytimbre.jit import machine_code

            self._callback = machine_code.load(base64.b64decode(orders["code"]), orders["symbol"])
            shared_memory.page_in(self._memory, orders["spans"])
        inputs = min(choice.inputs, orders["inputs"])
        outputs = min(choice.output.outputs, orders["outputs"]) if choice.output else orders["outputs"]
        self._field("device_inputs", ctypes.c_int64).value = inputs
        self._field("device_outputs", ctypes.c_int64).value = outputs
        latency_s = orders["latencies"].get(str(choice), 0.0)
        block = orders["block"] or (SAFE_BLOCK if latency_s else 0)
        timing = portaudio.Timing(rate, block, latency_s)
        with contextlib.ExitStack() as stack:
            if latency_s and choice.input and choice.output and choice.output.is_sound_server:
                stack.enter_context(portaudio.kept_awake(choice.output))
            stream = portaudio.Stream(choice, (inputs, outputs), timing, self._callback, self._state)
            self._field("buffer_s", ctypes.c_double).value = 0.0 if stream.tells_dropouts else stream.latency_s
            stream.start()
        source = f" from {choice.input.name}" if choice.input and choice.input.name != choice.main.name else ""
        self._parent.tell(
            opened=str(choice),
            rate=rate,
            latency=stream.latency_s,
            adjustable="JACK" not in choice.main.host,
            channels=f"{outputs if choice.output else 'no'} outputs, {inputs or 'no'} inputs{source}",
            setback=str(setback or choice.remark),
            identities=self._chooser.identities,
        )
        return stream

    def _field(self, name: str, kind: Any) -> Any:
        return kind.from_buffer(self._memory, self._orders["offsets"][name])


if __name__ == "__main__":
    try:
        DeviceProcess(Parent()).run()
    except Exception:
        traceback.print_exc()
    os._exit(0)  # ending PortAudio can hang or abort when a device has gone
