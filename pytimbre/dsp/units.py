"""Conversions between the units that players and signals use."""

from typing import Any

import numpy as np

FLOOR_DB = -120.0


def to_hertz(midi: Any) -> Any:
    return 440 * 2 ** ((midi - 69) / 12)


def to_midi(hertz: Any) -> Any:
    return 69 + 12 * np.log2(hertz / 440)


def to_decibels(amplitude: Any) -> Any:
    return 20 * np.log10(np.maximum(amplitude, 10 ** (FLOOR_DB / 20)))


def to_amplitude(decibels: Any) -> Any:
    return 10 ** (decibels / 20)
