"""The open tone holes and the bell, for a group of voices in vector lanes.

Under the lattice's cutoff a wave leaves by the first open hole. Above it the wave runs on, leaves by further holes
and the bell, and rings between the two. The radiated sound sums all those paths, so the spectrum has peaks and
dips at fixed frequencies, and each note's harmonics fall on them differently.
"""

import math

import numpy as np

from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record
from pytimbre.jit.simd_lanes import LANES, Lanes, load, store

# Fitted together with `acoustic_parameters.player`.
_CUTOFF_HZ = 1215.0
_PATHS_S = (1.655e-3, 2.201e-3, 3.295e-3)  # delays after the first hole's sound; the last is the bell's echo
_BELL_REFLECTION = 0.468
# The register key changes which holes stand open, and so what each path carries.
_CHALUMEAU, _CLARION, _ALTISSIMO = (0.259, 0.136, -0.609), (0.113, 0.531, 0.201), (0.069, 0.271, -0.19)
_FIRST_CLARION, _FIRST_ALTISSIMO = 69.0, 83.0  # sounding, on a B-flat clarinet
_SAMPLES = 1024  # the longest path at 192 kHz fits

TONE_HOLES = np.dtype(
    [
        ("delay_line", np.float32, (_SAMPLES, LANES)),
        ("path_gains", np.float32, (len(_PATHS_S), LANES)),
        ("lowpassed", np.float32, LANES),
        ("delays", np.int64, len(_PATHS_S)),
        ("coefficient", np.float32),
    ],
    align=True,
)


def prepare(tone_holes: Record, rate: int) -> None:
    tone_holes["delays"] = [round(seconds * rate) for seconds in _PATHS_S]
    tone_holes["coefficient"] = math.pi * _CUTOFF_HZ / (rate + math.pi * _CUTOFF_HZ)


@inlined
def set_paths(tone_holes: Record, lane: int, pitch: float, facing: float) -> None:
    """`facing` is about 1: as the player sways, the bell end turns toward the microphone and away."""
    clarion = min(max(pitch - _FIRST_CLARION + 1.0, 0.0), 1.0)
    altissimo = min(max(pitch - _FIRST_ALTISSIMO + 1.0, 0.0), 1.0)
    for path in range(len(_PATHS_S)):
        gain = _CHALUMEAU[path] + clarion * (_CLARION[path] - _CHALUMEAU[path])
        tone_holes.path_gains[path, lane] = facing * (gain + altissimo * (_ALTISSIMO[path] - gain))


@inlined
def radiate(tone_holes: Record, head: int, wave: Lanes, lowpassed: Lanes) -> tuple[Lanes, Lanes]:
    """One sample's sound, and the new state of the cutoff's low-pass. `head` falls by one each sample."""
    delay_line, path_gains, delays = tone_holes.delay_line, tone_holes.path_gains, tone_holes.delays
    near = load(delay_line[(head + delays[0]) & (_SAMPLES - 1)])
    far = load(delay_line[(head + delays[1]) & (_SAMPLES - 1)])
    bell = load(delay_line[(head + delays[2]) & (_SAMPLES - 1)])
    step = tone_holes.coefficient * (wave - lowpassed)
    store(
        delay_line[head & (_SAMPLES - 1)], wave - (lowpassed + step) + _BELL_REFLECTION * bell + 1e-12
    )  # clear of denormals
    return wave + load(path_gains[0]) * near + load(path_gains[1]) * far + load(
        path_gains[2]
    ) * bell, lowpassed + step + step


@inlined
def start_lane(tone_holes: Record, lane: int) -> None:
    for row in range(_SAMPLES):
        tone_holes.delay_line[row, lane] = 0.0
    tone_holes.lowpassed[lane] = 0.0
