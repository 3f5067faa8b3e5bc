"""Stage 1: each frame's spectra, set against the room: its noise and rumble, its hum, and the tail of what has sounded.

The result is a few layers on an axis of quarter tones, on which a pitch's harmonics keep their spacing.
"""

import math

import numpy as np

from pytimbre.analysis.pitch.downsampling import BIN_HZ, BINS, FRAME_S, LONG, SHORT
from pytimbre.analysis.pitch.parameters import ROOM
from pytimbre.analysis.spectrum import noise_model
from pytimbre.dsp.centroid import largest
from pytimbre.jit.decorators import part
from pytimbre.jit.records import Record, fields

PITCHES, LOWEST_PITCH = 176, 22.5  # in quarter tones, to 110: from under a bass's low B to over the piccolo
BELOW, _HEARD, WIDTH = 38, 216, 296  # of the axis: under the lowest pitch, up to 5 kHz, and with room for harmonics
SHARP, FINE, FRESH, RISEN, CLEAR, LAYERS = range(6)
QUIETEST, FULL_SCALE = 3e-6, 1.0  # a glitch beyond that is not remembered as loud
_RANGE_OCTAVES, _CHANGE_OCTAVES, _CLEAR_OCTAVES = 10.0, 3.0, 7.0  # of magnitude: 60, 18 and 42 dB
_MAINS_HZ = np.array([mains * harmonic for harmonic in range(1, 9) for mains in (50.0, 60.0)])
_MAINS_TURNS = np.exp(2j * np.pi * _MAINS_HZ * FRAME_S)

_PLACES = 440 * 2 ** ((LOWEST_PITCH + (np.arange(_HEARD) - BELOW) / 2 - 69) / 12) / BIN_HZ
_FIRST, _LAST = (np.rint(_PLACES * 2 ** (side * 0.6 / 24)).astype(np.int64) for side in (-1, 1))
_NARROW = int(np.argmax(_PLACES * (2 ** (1.2 / 24) - 1) > 1.5))  # below this, a quarter tone lies between two bins

SCENE = np.dtype(
    [
        ("layers", np.float32, (LAYERS, WIDTH)),
        ("magnitudes", np.float32, (2, BINS)),
        ("noise", np.float32, BINS),
        *fields((np.float32, _HEARD), "short", "long", "floor", "tail", "long_tail"),
        ("room", noise_model.ROOM),
        ("hum", np.complex128, len(_MAINS_HZ)),
        *fields(np.float64, "peak", "recent_peak", "clearance"),
    ],
    align=True,
)


@part
def log2(value: float | np.float32) -> np.float32:
    """Within 0.01, from the float's own bits: it vectorises, and the library's does not."""
    bits = np.float32(value).view(np.int32)
    fraction = np.float32(np.int32(bits & np.int32(0x7FFFFF))) * np.float32(2.0**-23)
    whole = np.float32(np.int32(np.int32(bits >> np.int32(23)) - np.int32(127)))
    return whole + fraction * (np.float32(1.3466) - np.float32(0.3466) * fraction)


@part
def _on_axis(spectrum: np.ndarray, out: np.ndarray) -> None:
    for j in range(_NARROW):
        k = int(_PLACES[j])
        out[j] = spectrum[k] + np.float32(_PLACES[j] - k) * (spectrum[k + 1] - spectrum[k]) + np.float32(1e-9)
    for j in range(_NARROW, _HEARD):
        top = np.float32(1e-9)
        for k in range(_FIRST[j], _LAST[j] + 1):
            top = max(top, spectrum[np.uint64(k)])
        out[j] = top


@part
def _add_hum(scene: Record, spectrum: np.ndarray) -> None:
    """Only what keeps time with the mains for long adds up here. A note, even a steady one, turns against it."""
    share = FRAME_S / min(scene.room.age_s, ROOM.hum_s)
    for line in range(len(_MAINS_HZ)):
        place = _MAINS_HZ[line] / BIN_HZ
        turned = scene.hum[line] * _MAINS_TURNS[line]
        turned += share * (spectrum[round(place)] - turned)
        size = math.sqrt(turned.real**2 + turned.imag**2)
        scene.hum[line] = turned if size > 1e-15 else 0j
        level = min(ROOM.hum_margin * size, ROOM.loudest_hum / (1 + line // 4))
        for k in range(int(place) - 2, int(place) + 4):
            scene.noise[k] = max(scene.noise[k], level / (1 + (k - place) ** 4))


@part
def _level(values: np.ndarray, peak: float, out: np.ndarray) -> None:
    top = log2(np.float32(peak))
    for j in range(_HEARD):
        out[j] = max(np.float32(1) + (log2(values[j]) - top) * np.float32(1 / _RANGE_OCTAVES), np.float32(0))


@part
def _change(values: np.ndarray, tail: np.ndarray, level: np.ndarray, seconds: float, out: np.ndarray) -> None:
    """How far each partial stands over its own tail; weighted by its level, or the noise's changes would drown it."""
    pull = np.float32(FRAME_S / (FRAME_S + seconds))
    for j in range(_HEARD):
        risen = log2(values[j] / (tail[j] + np.float32(1e-9))) * np.float32(1 / _CHANGE_OCTAVES)
        out[j] = level[j] * min(max(risen, np.float32(-1)), np.float32(1))
    for j in range(_HEARD):
        tail[j] += pull * (values[j] - tail[j])


@part
def look(scene: Record, spectra: np.ndarray) -> None:
    for length in range(2):
        source, target = spectra[length], scene.magnitudes[length]
        for k in range(BINS):
            target[k] = np.sqrt(source[k].real * source[k].real + source[k].imag * source[k].imag)
    noise_model.hear(scene.room, scene.magnitudes[LONG], 1.0, 0.0, ROOM.rise_db, FRAME_S)
    noise_model.spread(scene.room.noise, 1.0, 1.0, scene.noise)
    _add_hum(scene, spectra[LONG])
    _on_axis(scene.magnitudes[SHORT], scene.short)
    _on_axis(scene.magnitudes[LONG], scene.long)
    _on_axis(scene.noise, scene.floor)
    scene.peak = max(largest(scene.short[BELOW:]), largest(scene.long[BELOW:]), QUIETEST)
    scene.recent_peak = max(min(scene.recent_peak, FULL_SCALE) * math.exp(-FRAME_S / ROOM.peak_s), scene.peak)
    layers, reference = scene.layers, scene.peak if scene.peak > QUIETEST else 1.0
    _level(scene.short, reference, layers[SHARP])
    _level(scene.long, reference, layers[FINE])
    _change(scene.short, scene.tail, layers[SHARP], ROOM.tail_s, layers[FRESH])
    _change(scene.long, scene.long_tail, layers[FINE], ROOM.long_tail_s, layers[RISEN])
    clear, fine, total, weight = layers[CLEAR], layers[FINE], np.float32(0), np.float32(1e-6)
    for j in range(_HEARD):
        over = log2(max(scene.long[j], scene.short[j] * np.float32(0.5)) / scene.floor[j]) * np.float32(
            1 / _CLEAR_OCTAVES
        )
        clear[j] = min(max(over, np.float32(0)), np.float32(1), np.float32(3) * fine[j])
        total += clear[j] * fine[j] ** 8
        weight += fine[j] ** 8
    scene.clearance = total / weight
