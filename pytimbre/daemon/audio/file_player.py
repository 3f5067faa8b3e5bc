"""Plays a file from start to end, for the demo and the listening test."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soxr

from pytimbre.daemon.audio import portaudio
from pytimbre.daemon.audio.devices import NO_INPUT, Chooser, asks_for_asio
from pytimbre.files.audio.reading import AudioFile

_CHUNK_FRAMES = 4096  # short, so that Ctrl-C stops playback promptly


class FilePlayer:
    def __init__(self, name: str | None = None) -> None:
        if asks_for_asio(name):
            portaudio.enable_asio()
        self._device = Chooser(name, NO_INPUT, {}).choose(portaudio.scan())[0].main

    def play(self, path: Path) -> None:
        portaudio.play(self._device, self._chunks(AudioFile(path)))

    def _chunks(self, file: AudioFile) -> Iterator[np.ndarray]:
        resampler = soxr.ResampleStream(file.rate, self._device.rate, 2)
        for block in file.blocks():
            stereo = np.ascontiguousarray(block[:, [0, min(file.channels - 1, 1)]])
            for start in range(0, len(stereo), _CHUNK_FRAMES):
                yield resampler.resample_chunk(stereo[start : start + _CHUNK_FRAMES])
        # A pause after the sound, which also pushes its end out of the resampler and the device.
        yield resampler.resample_chunk(np.zeros((file.rate // 3, 2), np.float32), last=True)
