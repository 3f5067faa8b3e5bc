"""Everything that touches PortAudio, the hand-over of the compiled callback above all.

That hand-over, and looking for devices afresh, use private parts of sounddevice: its version is bounded for them.
"""

import functools
import os
import sys
from collections.abc import Iterable
from typing import Any

from pytimbre.daemon.audio.devices import Choice, Device
from pytimbre.errors import PytimbreError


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


def play(device: Device, blocks: Iterable[Any]) -> None:
    """Write (frames, 2) float32 blocks at the device's own rate, and wait until they have sounded."""
    library, channels = _sounddevice(), min(device.outputs, 2)
    try:
        with library.OutputStream(device.rate, device=device.index, channels=channels, dtype="float32") as stream:
            for block in blocks:
                stream.write(block[:, :channels].copy())
    except library.PortAudioError as error:
        raise PytimbreError(f"{device.name} will not play: {error.args[0]}") from None


def start(choice: Choice, inputs: int, outputs: int, rate: int, block: int, callback: int, user: int) -> Any:
    """A running stream that calls the C function at `callback` with the pointer `user`."""
    library, stream = _sounddevice(), None
    sides = {"input": (choice.input, inputs), "output": (choice.output, outputs)}
    used = {kind: (device.index, channels) for kind, (device, channels) in sides.items() if device}
    device, channels = zip(*used.values(), strict=True) if len(used) == 2 else next(iter(used.values()))
    try:
        stream = library._StreamBase(
            "duplex" if len(used) == 2 else next(iter(used)),
            samplerate=rate,
            blocksize=block,
            device=device,
            channels=channels,
            dtype="float32",
            latency="low",
            callback=callback,
            userdata=library._ffi.cast("void *", user),
            wrap_callback=None,
        )
        stream.start()
    except library.PortAudioError as error:
        if stream:
            stream.close()
        raise PytimbreError(f"{choice} will not open at {rate} Hz: {error.args[0].rpartition(': ')[2]}") from None
    return stream
