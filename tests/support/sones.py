"""Zwicker's loudness of steady sounds."""

import numpy as np

from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB, Zwicker, sones_and_sharpness
from pytimbre.dsp.framing import Spectra
from support.signals import RATE, excerpt


def sones(samples, start=0.5, rate=RATE, full_scale_db=FULL_SCALE_DB):
    """Of the 100 ms from `start`."""
    frame = np.float32([excerpt(samples, start, start + 0.1, rate)])
    size = frame.shape[1]
    return sones_and_sharpness(Zwicker(size, rate).levels_db(*Spectra(size, rate)(frame), full_scale_db))[0, 0]
