"""Stage 2c: the evidence for attacks, onsets, notes and slides. A small network reads the recent features."""

import numpy as np

from pytimbre.analysis.pitch import onset_features
from pytimbre.analysis.pitch.matrix_product import adder_of_rows
from pytimbre.analysis.pitch.viterbi import EVIDENCE
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record

WIDTH, TAPS = 48, 3
SPACINGS = np.array([1, 2, 4, 8, 16, 24])  # of each layer's taps, in steps: together they reach back 0.64 s
_PAST = 64
# An attack's log odds are for now. The rest refers to a moment some steps ago: one for a live stream, one for a file.
OUTPUT = np.dtype([("attack", np.float32), ("live", EVIDENCE), ("file", EVIDENCE)])
OUTPUTS = OUTPUT.itemsize // 4

WEIGHTS = [
    ("timing_in", np.float32, (onset_features.COUNT, WIDTH)),
    ("timing_in_bias", np.float32, WIDTH),
    ("timing_layers", np.float32, (len(SPACINGS), TAPS, WIDTH, WIDTH)),
    ("timing_layers_bias", np.float32, (len(SPACINGS), WIDTH)),
    ("timing_out", np.float32, (WIDTH, OUTPUTS)),
    ("timing_out_bias", np.float32, OUTPUTS),
]
ONSET_NETWORK = np.dtype(
    [
        ("past", np.float32, (len(SPACINGS), _PAST, WIDTH)),
        ("sums", np.float32, WIDTH),
        ("now", np.float32, WIDTH),
        ("output", OUTPUT),
    ],
    align=True,
)
_add_rows, _add_outputs = adder_of_rows(WIDTH), adder_of_rows(OUTPUTS)


@inlined
def evaluate(onset_network: Record, values: np.ndarray, outputs: np.ndarray, step: int, weights: Record) -> None:
    """`values` are the features, and `outputs` the network's `output`, as plain numbers."""
    now, sums, zero = onset_network.now, onset_network.sums, np.float32(0)
    for unit in range(WIDTH):
        sums[unit] = weights.timing_in_bias[unit]
    _add_rows(sums, values, weights.timing_in)
    for unit in range(WIDTH):
        now[unit] = max(sums[unit], zero)
    for layer in range(len(SPACINGS)):
        past = onset_network.past[layer]
        for unit in range(WIDTH):
            past[step % _PAST, unit], sums[unit] = now[unit], weights.timing_layers_bias[layer, unit]
        for tap in range(TAPS):
            _add_rows(
                sums, past[(step - (TAPS - 1 - tap) * SPACINGS[layer]) % _PAST], weights.timing_layers[layer, tap]
            )
        for unit in range(WIDTH):
            now[unit] += max(sums[unit], zero)
    for output in range(OUTPUTS):
        outputs[output] = weights.timing_out_bias[output]
    _add_outputs(outputs, now, weights.timing_out)
