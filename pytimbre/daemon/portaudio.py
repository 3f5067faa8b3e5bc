"""Everything that touches PortAudio, the hand-over of the compiled callback above all.

That hand-over, and looking for devices afresh, use private parts of sounddevice: its version is bounded for them.
"""

import atexit
import functools
import os
import sys
from typing import Any

import numpy as np
from numba import types

from pytimbre.daemon.devices import Choice, Device
from pytimbre.dsp.counters import COUNTER, acquire, publish
from pytimbre.dsp.jit import c_callback, fields
from pytimbre.dsp.pointers import record_reader, samples_at
from pytimbre.engine.block import process
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import OUTPUTS, STATE
from pytimbre.errors import PytimbreError

_DROPOUT_FLAGS = 0b0110  # input overflow and output underflow
_CONTINUE = 0
_SPARE_FRAMES = 256
# One for each stream, so that a stream that was given up for lost can never run the engine again.
_STREAM = np.dtype(
    [
        *fields(np.int64, "state", "inputs", "outputs", "calls"),
        ("in_charge", *COUNTER),
        ("spare", np.float32, (_SPARE_FRAMES, OUTPUTS)),  # the output of a device that only listens
    ],
    align=True,
)
_stream_at, _state_at = record_reader(_STREAM), record_reader(STATE)
_SPARE_OFFSET = _STREAM.fields["spare"][1]  # type: ignore[index]


def _callback(device_input: int, output: int, frames: int, _times: int, flags: int, user: int) -> int:
    stream = _stream_at(user)
    stream.calls += 1
    if not acquire(stream.in_charge):
        played = samples_at(output, frames if output else 0, stream.outputs)
        for i in range(played.shape[0]):
            for channel in range(played.shape[1]):
                played[i, channel] = 0.0
        return _CONTINUE
    state, heard = _state_at(stream.state), samples_at(device_input, frames, stream.inputs if device_input else 0)
    if flags & _DROPOUT_FLAGS:
        state.dropouts += 1
    piece = len(heard) if output else _SPARE_FRAMES
    for start in range(0, len(heard), max(piece, 1)):
        end = min(start + piece, len(heard))
        process(state, heard[start:end], samples_at(output or user + _SPARE_OFFSET, end - start, stream.outputs))
    return _CONTINUE


@functools.cache
def callback() -> Any:
    address = types.intp
    return c_callback(_callback, types.intc(address, address, types.ulong, address, types.ulong, address))


@functools.cache
def _sounddevice() -> Any:
    os.environ.setdefault("SD_ENABLE_ASIO", "1")
    try:
        import sounddevice
    except OSError:
        remedy = "apt install libportaudio2" if sys.platform == "linux" else "reinstall sounddevice"
        raise PytimbreError(f"PortAudio is not installed ({remedy})") from None
    except Exception as error:  # its own PortAudioError, which cannot be named until the import works
        raise PytimbreError(f"PortAudio did not start: {error}") from None
    # Ending PortAudio can hang or abort when a device has gone, and the process is ending anyway.
    atexit.unregister(sounddevice._exit_handler)
    return sounddevice


def scan(*, afresh: bool = False) -> list[Device]:
    """PortAudio lists devices once, as it starts; `afresh` restarts it, and needs every stream to be closed."""
    library = _sounddevice()
    try:
        if afresh:
            while library._initialized:
                library._terminate()
            library._initialize()
        hosts = library.query_hostapis()
        return [
            Device(
                index=each["index"],
                name=each["name"],
                host=hosts[each["hostapi"]]["name"],
                inputs=each["max_input_channels"],
                outputs=each["max_output_channels"],
                rate=round(each["default_samplerate"]),
                default_input=each["index"] == hosts[each["hostapi"]]["default_input_device"],
                default_output=each["index"] == hosts[each["hostapi"]]["default_output_device"],
            )
            for each in library.query_devices()
        ]
    except library.PortAudioError as error:
        raise PytimbreError(f"PortAudio did not start: {error}") from None


class Stream:
    """A running device. It plays silence, and leaves the engine alone, until it is put in charge."""

    def __init__(self, engine: Engine, choice: Choice, rate: int, block: int) -> None:
        library, self.choice, self.rate = _sounddevice(), choice, rate
        self._engine = engine  # the callback holds its state's address
        holder = np.zeros(1, _STREAM)
        shared = self._shared = holder.view(np.recarray)[0]
        shared.state, shared.inputs = engine.address, choice.inputs
        shared.outputs = min(engine.channels, choice.output.outputs) if choice.output else engine.channels
        sides = {"input": (choice.input, choice.inputs), "output": (choice.output, int(shared.outputs))}
        used = {kind: (device.index, channels) for kind, (device, channels) in sides.items() if device}
        duplex = len(used) == 2
        device, channels = zip(*used.values(), strict=True) if duplex else next(iter(used.values()))
        try:
            self._stream = library._StreamBase(
                "duplex" if duplex else next(iter(used)),
                samplerate=rate,
                blocksize=block,
                device=device,
                channels=channels,
                dtype="float32",
                latency="low",
                callback=callback().address,
                userdata=library._ffi.cast("void *", holder.ctypes.data),
                wrap_callback=None,
            )
        except library.PortAudioError as error:
            raise PytimbreError(f"{choice} will not open: {error.args[0].rpartition(': ')[2]}") from None
        try:
            self._stream.start()
        except library.PortAudioError as error:
            self._stream.close()
            raise PytimbreError(f"{choice} will not start: {error.args[0].rpartition(': ')[2]}") from None
        self.outputs = int(shared.outputs)
        self.latency: float = self._stream.latency[1] if duplex else self._stream.latency

    @property
    def calls(self) -> int:
        return int(self._shared.calls)

    @property
    def load(self) -> float:
        return float(self._stream.cpu_load)

    def put_in_charge(self, in_charge: bool) -> None:
        publish(self._shared.in_charge, int(in_charge))

    def close(self) -> None:
        self._stream.close()
