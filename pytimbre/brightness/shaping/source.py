"""The sound that is being shaped. It is read several times, and each pass shows its progress."""

from collections.abc import Callable, Iterable

import numpy as np

from pytimbre import progress
from pytimbre.analysis.downmix import Downmix
from pytimbre.files.audio.arrays import Audio

_KEPT_SAMPLES = 1 << 24  # a shorter file is decoded once for all passes


class Source:
    def __init__(self, audio: Audio, advance: Callable[[float], None]) -> None:
        self.audio, self._advance = audio, advance
        self.kept = list(audio.blocks()) if fits_in_memory(audio) else None
        self._kept_mono = list(map(Downmix(audio.channels), self.kept)) if self.kept else None

    def blocks(self, cost: int = 1) -> Iterable[np.ndarray]:
        return self.counted(self.kept or self.audio.blocks(), cost)

    def mono(self) -> Iterable[np.ndarray]:
        return self.counted(self._kept_mono) if self._kept_mono else map(Downmix(self.audio.channels), self.blocks())

    def counted(self, blocks: Iterable[np.ndarray], cost: int = 1) -> Iterable[np.ndarray]:
        return progress.advancing(blocks, lambda frames: self._advance(cost * frames))


def fits_in_memory(audio: Audio) -> bool:
    return audio.frames * audio.channels <= _KEPT_SAMPLES
