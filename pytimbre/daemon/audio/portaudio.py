"""Every call into PortAudio.

Passing it a compiled callback, and rescanning devices, use sounddevice's private API, so that version is bounded.
"""

import contextlib
import ctypes
import functools
import os
import sys
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pytimbre.daemon.audio.devices import Choice, Device
from pytimbre.errors import PytimbreError

_REAL_TIME = "PaAlsa_EnableRealtimeScheduling"


class Timing(NamedTuple):
    rate: int
    block: int  # 0 leaves it to the device
    latency_s: float  # 0 for the device's lowest


def enable_asio() -> None:
    """Call before the first scan. Opt-in, since loading ASIO's drivers can interrupt other programs' sound."""
    os.environ.setdefault("SD_ENABLE_ASIO", "1")


def has_asio() -> bool:
    return "SD_ENABLE_ASIO" in os.environ


@functools.cache
def _sounddevice() -> Any:
    try:
        import sounddevice
    except OSError:
        remedy = "apt install libportaudio2" if sys.platform == "linux" else "reinstall sounddevice"
        raise PytimbreError(f"PortAudio is not installed ({remedy})") from None
    except Exception as error:  # sounddevice's PortAudioError, which cannot be named until the import works
        raise PytimbreError(f"PortAudio did not start: {error}") from None
    return sounddevice


def scan(*, restart: bool = False) -> list[Device]:
    """PortAudio lists devices once, as it starts; `restart` makes it list them again; close all streams first."""
    library = _sounddevice()
    try:
        if restart:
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


def play(device: Device, blocks: Iterable[Any]) -> None:
    """Write (frames, 2) float32 blocks at the device's own rate, and wait until they have sounded."""
    library, channels = _sounddevice(), min(device.outputs, 2)
    try:
        with library.OutputStream(device.rate, device=device.index, channels=channels, dtype="float32") as stream:
            for block in blocks:
                stream.write(block[:, :channels].copy())
    except library.PortAudioError as error:
        raise PytimbreError(f"{device.name} will not play: {error.args[0]}") from None


@contextlib.contextmanager
def kept_awake(device: Device) -> Iterator[None]:
    """An idle sound server can take seconds to start playing, which a duplex stream does not survive."""
    library = _sounddevice()
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(library.PortAudioError):
            silent = library.RawOutputStream(device.rate, device=device.index, channels=1, dtype="int16", latency=0.05)
            stack.callback(silent.close)
            silent.start()
            silent.write(bytes(device.rate // 2))  # more than its buffer, so this waits until it plays
        yield


class Stream:
    """Calls the C function at `callback` with the pointer `user`, once it is started."""

    def __init__(self, choice: Choice, channels: tuple[int, int], timing: Timing, callback: int, user: int) -> None:
        """`channels` are the inputs and the outputs."""
        library, self._choice, self._rate = _sounddevice(), choice, timing.rate
        directions = {"input": (choice.input, channels[0]), "output": (choice.output, channels[1])}
        used = {kind: (device.index, count) for kind, (device, count) in directions.items() if device}
        device, counts = zip(*used.values(), strict=True) if len(used) == 2 else next(iter(used.values()))
        is_wasapi = "WASAPI" in choice.main.host
        try:
            self._stream = library._StreamBase(
                "duplex" if len(used) == 2 else next(iter(used)),
                samplerate=timing.rate,
                blocksize=timing.block,
                device=device,
                channels=counts,
                dtype="float32",
                latency=timing.latency_s or "low",
                # Without this, WASAPI takes only each device's own rate, and a microphone's is often another.
                extra_settings=library.WasapiSettings(auto_convert=True) if is_wasapi else None,
                callback=callback,
                userdata=library._ffi.cast("void *", user),
                wrap_callback=None,
            )
        except library.PortAudioError as error:
            raise self._open_error(error) from None
        self.latency_s: float = self._stream.latency[1] if len(used) == 2 else self._stream.latency
        self.reports_dropouts = not is_wasapi
        self.close = self._stream.close

    def start(self) -> None:
        library = _sounddevice()
        if self._choice.main.host == "ALSA":
            with contextlib.suppress(OSError, AttributeError):  # real-time priority is optional, and may be denied
                address = int(library._ffi.cast("uintptr_t", self._stream._ptr))
                ctypes.CDLL(library._libname)[_REAL_TIME](ctypes.c_void_p(address), 1)
        try:
            self._stream.start()
        except library.PortAudioError as error:
            self.close()
            raise self._open_error(error) from None

    @property
    def load(self) -> float:
        return float(self._stream.cpu_load)

    def _open_error(self, error: Exception) -> PytimbreError:
        return PytimbreError(f"{self._choice} will not open at {self._rate} Hz: {error.args[0].rpartition(': ')[2]}")
