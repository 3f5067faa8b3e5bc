"""Stage 2a: the evidence for each pitch. One small network is shown each pitch's harmonics in turn."""

import math

import numpy as np

from pytimbre.analysis.pitch.front_end import BELOW, LONG_LEVEL, LONG_RISE, OVER_NOISE, PITCHES, SHORT_LEVEL, SHORT_RISE
from pytimbre.analysis.pitch.matrix_product import adder_of_rows
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record


def _taps(layer: int, *harmonics: float, beside: int = 0) -> list[tuple[int, int]]:
    return [(layer, BELOW + round(24 * math.log2(harmonic)) + beside) for harmonic in harmonics]


# The network's inputs for a pitch: at its harmonics, between them, and to either side.
TAPS = np.array(
    [
        *_taps(SHORT_LEVEL, 1 / 3, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7),
        *_taps(SHORT_LEVEL, 1, 2, 3, beside=-2),
        *_taps(SHORT_LEVEL, 1, 2, 3, beside=2),
        *_taps(LONG_LEVEL, 0.5, 2 / 3, 1, 4 / 3, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9),
        *_taps(LONG_LEVEL, 1, 3, beside=-2),
        *_taps(LONG_LEVEL, 1, 3, beside=2),
        *_taps(SHORT_RISE, 0.5, 1, 2, 3, 4, 5),
        *_taps(LONG_RISE, 0.5, 1, 2, 3, 4, 5),
        *_taps(OVER_NOISE, 0.5, 1, 2, 3, 4, 5, 7),
    ]
)
INPUTS, HIDDEN, NARROW, OUTPUTS = len(TAPS) + 3, 24, 16, 2
PLAYING, JUST_BEGUN = 0, 1  # the outputs: a note is at this pitch; and it has only just begun

WEIGHTS = [
    (f"pitch_{number}{name}", np.float32, shape)
    for number, size in enumerate(((HIDDEN, INPUTS), (NARROW, HIDDEN), (OUTPUTS, NARROW)))
    for name, shape in (("", size), ("_bias", size[:1]))
]
SALIENCE = np.dtype(
    [
        *(
            (name, np.float32, (size, PITCHES))
            for name, size in (("inputs", INPUTS), ("hidden", HIDDEN), ("narrow", NARROW), ("logits", OUTPUTS))
        ),
        ("log_likelihood", np.float32, PITCHES),  # the probabilities sum to 1 with that of no pitch
    ],
    align=True,
)
_add_rows = adder_of_rows(PITCHES)
HEIGHT = np.linspace(-1, 1, PITCHES).astype(np.float32)


@inlined
def _layer(weights: np.ndarray, bias: np.ndarray, inputs: np.ndarray, out: np.ndarray, least: float) -> None:
    for unit in range(len(out)):
        total = out[unit]
        for p in range(PITCHES):
            total[p] = bias[unit]
        _add_rows(total, weights[unit], inputs)
        for p in range(PITCHES):
            total[p] = max(total[p], np.float32(least))


@inlined
def relative_peak(front_end: Record) -> float:
    return max(math.log10(front_end.peak / front_end.recent_peak) / 2, -1.5)


@inlined
def evaluate(salience: Record, front_end: Record, weights: Record) -> None:
    inputs, level, snr = salience.inputs, np.float32(relative_peak(front_end)), np.float32(front_end.snr)
    for tap in range(len(TAPS)):
        source, target = front_end.layers[TAPS[tap, 0], TAPS[tap, 1] :], inputs[tap]
        for p in range(PITCHES):
            target[p] = source[p]
    for p in range(PITCHES):
        inputs[INPUTS - 3, p], inputs[INPUTS - 2, p], inputs[INPUTS - 1, p] = HEIGHT[p], level, snr
    _layer(weights.pitch_0, weights.pitch_0_bias, inputs, salience.hidden, 0.0)
    _layer(weights.pitch_1, weights.pitch_1_bias, salience.hidden, salience.narrow, 0.0)
    _layer(weights.pitch_2, weights.pitch_2_bias, salience.narrow, salience.logits, -60.0)
    logits, top = salience.logits[PLAYING], np.float32(0)
    for p in range(PITCHES):
        top = max(top, logits[p])
    total = math.exp(-top)
    for p in range(PITCHES):
        if logits[p] > top - 6:
            total += math.exp(logits[p] - top)
    norm = np.float32(top + math.log(total))
    for p in range(PITCHES):
        salience.log_likelihood[p] = logits[p] - norm
