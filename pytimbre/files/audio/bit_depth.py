"""Bit depths: which one a copy takes, and rounding to it."""

import numpy as np
import soundfile

FLOATS = ("FLOAT", "DOUBLE")
_BITS = {"PCM_S8": 8, "PCM_U8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32}
_NAMES = {subtype: f"{bits}-bit" for subtype, bits in _BITS.items()}
_NAMES |= {"FLOAT": "32-bit float", "DOUBLE": "64-bit float"}
_TWINS = {"PCM_S8": "PCM_U8", "PCM_U8": "PCM_S8"}
_HOLDING_SAMPLES = ("WAV", "W64", "AIFF", "CAF", "FLAC")
_DITHERED_BITS = 16  # rounding to more is under any converter's noise
_ON_A_STEP = 1e-3  # of a step


def kept_subtype(source: str, container: str) -> str | None:
    """The source's own, or None where the format has no such depth. ADPCM would change the length, and is not kept."""
    if container not in _HOLDING_SAMPLES or source not in (*_NAMES, "ULAW", "ALAW"):
        return None
    # AIFF's 8 bits are signed; libsndfile would write unsigned ones too, which few programs read.
    choices = ("PCM_S8",) if source in _TWINS and container == "AIFF" else (source, _TWINS.get(source, source))
    return next((subtype for subtype in choices if soundfile.check_format(container, subtype)), None)


def depth_name(subtype: str) -> str:
    return _NAMES.get(subtype, subtype)


class Rounder:
    """Rounds to a depth's steps with triangular dither, so that a quiet tail turns to faint hiss and not to buzz.

    A sample that is on a step already stays there: silence stays silent, and a bypass exact.
    """

    def __init__(self, subtype: str | None) -> None:
        self._bits = _BITS.get(subtype or "")
        self._random = np.random.default_rng(0)  # the same command gives the same file

    def __call__(self, block: np.ndarray) -> np.ndarray:
        if self._bits is None or self._bits > _DITHERED_BITS:
            return block
        steps = 2 ** (self._bits - 1)
        scaled = block * np.float32(steps)
        noise = self._random.random(block.shape, np.float32) - self._random.random(block.shape, np.float32)
        between = np.abs(scaled - np.rint(scaled)) > _ON_A_STEP
        return np.clip(np.rint(scaled + noise * between), -steps, steps - 1) / np.float32(steps)
