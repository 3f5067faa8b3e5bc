"""Runs the filter over the sound, and puts the result in a file or an array."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Protocol

import numpy as np

from pytimbre.analysis.downmix import Downmix
from pytimbre.brightness.shaping import loop_seams
from pytimbre.brightness.shaping.loudness_gain import LoudnessGain
from pytimbre.brightness.shaping.source import Source
from pytimbre.dsp import limiter
from pytimbre.dsp.units import to_decibels
from pytimbre.files.audio.arrays import Audio, AudioArray
from pytimbre.files.audio.sampler_metadata import Loop
from pytimbre.files.audio.writing import require_fit, writing

Filter = Callable[[Iterable[np.ndarray]], Iterable[np.ndarray]]

_NOTICED_DB = 0.1


class Output(Protocol):
    can_clip: bool
    loops: list[Loop]

    def write(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """Yields each block as it was written."""

    def remarks(self) -> Iterable[str]: ...


class _WithoutMetadata:
    def __init__(self, audio: Audio, *, can_clip: bool) -> None:
        self._audio, self.can_clip = audio, can_clip
        self.loops: list[Loop] = []

    def remarks(self) -> Sequence[str]:
        return ()


class FileFromArray(_WithoutMetadata):
    def __init__(self, audio: AudioArray, path: Path) -> None:
        super().__init__(audio, can_clip=True)
        require_fit(path, audio.frames, audio.channels)
        self._path = path

    def write(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        with writing(self._path, self._audio.rate, self._audio.channels) as write:
            for block in blocks:
                write(block)
                yield block


class ArrayOutput(_WithoutMetadata):
    def __init__(self, audio: Audio) -> None:
        super().__init__(audio, can_clip=False)
        self._blocks: list[np.ndarray] = []

    def write(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        for block in blocks:
            self._blocks.append(block)
            yield block

    def samples(self) -> np.ndarray:
        """With the axes of the array that was shaped. A file's are as librosa would load it."""
        samples = np.vstack(self._blocks)
        if isinstance(self._audio, AudioArray):
            return self._audio.laid_out_alike(samples)
        return np.ascontiguousarray(samples.T if self._audio.channels > 1 else samples[:, 0])


def write_filtered(
    source: Source,
    apply: Filter | None,
    output: Output,
    loudness: LoudnessGain | None,
    cost: int,
    on_peak: Callable[[float], None],
) -> Iterator[np.ndarray]:
    """Yields what was written, in mono.

    `cost` is that of a filtered pass, for showing progress. `on_peak` gets each changed block's peak, before limiting.
    """
    audio = source.audio
    gain = loudness((apply or iter)(source.blocks(cost)), audio) if loudness else 1.0

    def finished(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        peak = 0.0
        for block in apply(blocks) if apply else blocks:
            block = block * np.float32(gain) if loudness else block
            if apply or loudness:
                on_peak(float(max(block.max(), -block.min())))
                peak = limiter.run(block, peak, float(audio.rate)) if output.can_clip else peak
            yield block

    blocks: Iterable[np.ndarray]
    if apply and source.kept and (loops := loop_seams.with_seams(output.loops)):
        size = len(source.kept[0])
        extended = loop_seams.extend_last_loop(np.vstack(source.kept), loops, audio.rate)
        whole = np.vstack(list(finished(source.counted(_split(extended, size), cost))))
        loop_seams.crossfade_seams(whole, loops, audio.rate)
        blocks = _split(whole[: audio.frames], size)
    else:
        blocks = finished(source.blocks(cost))
    return map(Downmix(audio.channels), output.write(blocks))


def peak_remarks(peak: float, output: Output) -> Iterator[str]:
    if (over_db := to_decibels(peak)) > _NOTICED_DB:
        fate = ", so a limiter has turned it down there" * output.can_clip
        yield f"the result peaks {over_db:.1f} dB over full scale{fate}; --lufs can set a softer level"


def _split(samples: np.ndarray, size: int) -> list[np.ndarray]:
    return np.split(samples, range(size, len(samples), size))
