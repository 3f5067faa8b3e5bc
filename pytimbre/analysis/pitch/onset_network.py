"""Stage 2c: the evidence for an attack, an onset and a sounding note. A small network reads the recent features."""

import numpy as np

from pytimbre.analysis.pitch import onset_features
from pytimbre.analysis.pitch.matrix_product import adder_of_rows
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record

WIDTH, TAPS = 40, 3
SPACINGS = np.array([1, 2, 4, 8, 16, 1])  # of each layer's taps, in steps: together they reach back 0.37 s
_PAST = 64
# The outputs, as log odds. All but the first refer to a moment some steps ago: one for a live stream, one for a file.
ATTACK, LIVE_ONSET, LIVE_SOUNDING, FILE_ONSET, FILE_SOUNDING, OUTPUTS = range(6)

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
        ("odds", np.float32, OUTPUTS),
    ],
    align=True,
)
_add_rows, _add_outputs = adder_of_rows(WIDTH), adder_of_rows(OUTPUTS)


@inlined
def evaluate(onset_network: Record, values: np.ndarray, step: int, weights: Record) -> None:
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
        onset_network.odds[output] = weights.timing_out_bias[output]
    _add_outputs(onset_network.odds, now, weights.timing_out)
