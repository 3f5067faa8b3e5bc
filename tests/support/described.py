"""Descriptors of steady sounds."""

import numpy as np

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.descriptors import DESCRIPTORS
from support.signals import RATE


def steady(samples, rate=RATE):
    frames = analyze_blocks([samples], rate).frames
    return {name: np.median(frames[name][len(frames) // 2 : -4]) for name in DESCRIPTORS}
