"""Bit depths: which one a copy takes, and rounding to it."""

import numpy as np
import soundfile

FLOATS = ("FLOAT", "DOUBLE")
_BITS = {"PCM_S8": 8, "PCM_U8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32}
_NAMES = {subtype: f"{bits}-bit" for subtype, bits in _BITS.items()}
_NAMES |= {"FLOAT": "32-bit float", "DOUBLE": "64-bit float"}
_OTHER_SIGN = {"PCM_S8": "PCM_U8", "PCM_U8": "PCM_S8"}
_PCM_CONTAINERS = ("WAV", "W64", "AIFF", "CAF", "FLAC")
_DITHERED_BITS = 16  # at greater depths, the rounding error is under any converter's noise
_STEP_TOLERANCE = 1e-3  # in quantisation steps


def kept_subtype(source: str, container: str) -> str | None:
    """The source's subtype, or None if `container` lacks it. ADPCM is never kept, since it would change the length."""
    if container not in _PCM_CONTAINERS or source not in (*_NAMES, "ULAW", "ALAW"):
        return None
    # AIFF's 8 bits are signed; libsndfile would write unsigned ones too, which few programs read.
    choices = (
        ("PCM_S8",) if source in _OTHER_SIGN and container == "AIFF" else (source, _OTHER_SIGN.get(source, source))
    )
    return next((subtype for subtype in choices if soundfile.check_format(container, subtype)), None)


def depth_name(subtype: str) -> str:
    return _NAMES.get(subtype, subtype)


class Rounder:
    """Rounds to a depth's steps with triangular dither, so that a quiet tail turns to faint hiss and not to buzz.

    A sample that is already on a step gets no dither, so that silence stays silent and a bypass is exact.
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
        between = np.abs(scaled - np.rint(scaled)) > _STEP_TOLERANCE
        return np.clip(np.rint(scaled + noise * between), -steps, steps - 1) / np.float32(steps)
