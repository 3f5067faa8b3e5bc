"""The process that holds the audio device. It finds one, hands it the compiled callback, and then only watches."""

import base64
import ctypes
import os
import time
import traceback
from typing import Any

from pytimbre.daemon.audio import portaudio, shared_block
from pytimbre.daemon.audio.devices import Choice, Chooser
from pytimbre.daemon.supervision.children import BEAT_S, Parent
from pytimbre.errors import PytimbreError

_WATCH_S = 0.5


class DeviceProcess:
    def __init__(self, parent: Parent) -> None:
        self._parent, self._orders = parent, parent.orders
        self._memory = shared_block.attach(self._orders["memory"], self._orders["size"])
        self._state = ctypes.addressof(ctypes.c_char.from_buffer(self._memory))
        self._chooser = Chooser(self._orders["device"], self._orders["input_device"], self._orders["identities"])
        self._callback = 0

    def run(self) -> None:
        afresh = False
        while True:
            try:
                stream = self._open(afresh)
                break
            except PytimbreError as error:
                self._parent.tell(absent=str(error))
            afresh = True
            time.sleep(BEAT_S)
        shared_block.keep_resident()
        self._parent.close_when_dismissed(stream.close)
        while True:
            self._parent.tell(load=stream.cpu_load)
            time.sleep(_WATCH_S)

    def _open(self, afresh: bool) -> Any:
        orders, first_error = self._orders, None
        lowest, highest, usual = orders["rates"]
        for choice in self._chooser.choose(portaudio.scan(afresh=afresh)):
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

    def _start(self, choice: Choice, rate: int, setback: PytimbreError | None) -> Any:
        orders = self._orders
        if not self._callback:
            from pytimbre.dsp import native

            self._callback = native.load(base64.b64decode(orders["code"]), orders["symbol"])
            shared_block.page_in(self._memory, orders["spans"])
        inputs = min(choice.inputs, orders["inputs"])
        outputs = min(choice.output.outputs, orders["outputs"]) if choice.output else orders["outputs"]
        for offset, count in zip(orders["channel_offsets"], (inputs, outputs), strict=True):
            ctypes.c_int64.from_buffer(self._memory, offset).value = count
        stream = portaudio.start(choice, inputs, outputs, rate, orders["block"] or 0, self._callback, self._state)
        latency = stream.latency[1] if choice.input and choice.output else stream.latency
        source = f" from {choice.input.name}" if choice.input and choice.input.name != choice.main.name else ""
        self._parent.tell(
            opened=str(choice),
            rate=rate,
            latency=latency,
            channels=f"{outputs if choice.output else 'no'} outputs, {inputs or 'no'} inputs{source}",
            setback=str(setback or ""),
            identities=self._chooser.identities,
        )
        return stream


if __name__ == "__main__":
    try:
        DeviceProcess(Parent()).run()
    except Exception:
        traceback.print_exc()
    os._exit(0)  # ending PortAudio can hang or abort when a device has gone
