"""A small hall's reverb: a feedback delay network of eight lines, mixed by a Householder reflection."""

import math

import numpy as np

from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

DECAY_S = 1.1  # by 60 dB
_TREBLE_HZ, _TREBLE_DECAY_S = 5000.0, 0.55
_DELAYS_S = (0.0211, 0.0263, 0.0317, 0.0373, 0.0431, 0.0499, 0.0577, 0.0661)  # no two share a short multiple
_LINES, _SAMPLES = len(_DELAYS_S), 1 << 14  # the longest delay at 192 kHz fits
_LEVEL = 0.3  # brings a steady tone's echoes to about its own level
_CUT_S = 0.005

REVERB = np.dtype(
    [
        ("lines", np.float32, (_LINES, _SAMPLES)),
        *fields((np.float32, _LINES), "feedback", "damping", "delayed"),
        ("delays", np.int64, _LINES),
        *fields(np.int64, "head", "ringing", "tail", "cut"),  # the last three are counts of samples
        ("is_cut", np.bool_),
    ],
    align=True,
)


def prepare(reverb: Record, rate: int) -> None:
    delays = np.array(_DELAYS_S)
    reverb.delays, reverb.feedback = np.rint(delays * rate), 10 ** (-3 * delays / DECAY_S)
    # A one-pole low-pass in each line gives the treble its shorter decay.
    treble = 10 ** (-3 * delays * (1 / _TREBLE_DECAY_S - 1 / DECAY_S))
    ratio = (treble**-2 - 1) / (2 - 2 * math.cos(2 * math.pi * _TREBLE_HZ / rate))
    reverb.damping = 1 / (0.5 + np.sqrt(0.25 + ratio))
    reverb.tail, reverb.cut = round(2 * DECAY_S * rate), round(_CUT_S * rate)


@inlined
def extend_tail(reverb: Record) -> None:
    """Call while the reverb has input. It stops running, and costs nothing, once the tail has died away."""
    if not reverb.is_cut:
        reverb.ringing = reverb.tail


@inlined
def silence(reverb: Record) -> None:
    reverb.ringing, reverb.is_cut = min(reverb.ringing, reverb.cut), reverb.ringing > 0


@inlined
def run(reverb: Record, dry: np.ndarray, offset: int, out: np.ndarray) -> None:
    """Add the echoes of `dry`, from `offset` on, to the first two channels of `out`."""
    lines, delayed = reverb.lines, reverb.delayed
    for i in range(min(out.shape[0], reverb.ringing)):
        head = reverb.head = (reverb.head + 1) & (_SAMPLES - 1)
        total = left = right = np.float32(0)
        for line in range(_LINES):
            arriving = reverb.feedback[line] * lines[line, (head - reverb.delays[line]) & (_SAMPLES - 1)]
            delayed[line] += reverb.damping[line] * (arriving - delayed[line])
            total += delayed[line]
            left += delayed[line] if line & 1 else -delayed[line]
            right += delayed[line] if line & 2 else -delayed[line]
        shared = dry[offset + i] + 1e-15 - total * (2.0 / _LINES)  # clear of denormal numbers
        for line in range(_LINES):
            lines[(line + 3) % _LINES, head] = delayed[line] + shared
        level = _LEVEL * min(reverb.ringing / reverb.cut, 1.0)
        for channel in range(min(out.shape[1], 2)):
            out[i, channel] += level * (right if channel else left)
        reverb.ringing -= 1
    if not reverb.ringing:
        reverb.is_cut = False
        for line in range(_LINES):
            delayed[line] = 0.0
            for sample in range(_SAMPLES):
                lines[line, sample] = 0.0
