"""What notes are found from: each step's level and pitch, and whether the waveform has just stopped repeating.

Low pitches come from the waveform's period, and the rest from a short spectrum.
"""

import math

import numpy as np

from pytimbre.analysis import jolts, periods, pitch
from pytimbre.analysis.descriptors import WINDOW_S
from pytimbre.dsp.framing import Spectra
from pytimbre.dsp.jit import Record, fields, kernel, part

_LOW_HZ = 160.0  # under this the period is the surer
_STILL_LOW_HZ = 185.0  # so that a vibrato does not swing between the two methods
_SPECTRUM_HZ = 132.0  # under this the short spectrum cannot part the harmonics
_LOWEST_HZ = pitch.LOWEST_BINS / WINDOW_S
_CLEAR, _SURE = 0.02, 0.8  # a misfit, and a spectrum's confidence
_HUM_RMS = 0.01
_OUT_OF_SILENCE = 100.0  # the misfit ignores level, so an attack can match the faint stir before it
_CLEAR_STEPS, _NOTE_STEPS, _HELD_STEPS, _OVERLAP_STEPS = 4, 7, 24, 32
_IN_BAND = 0.15  # of the RMS: with less under 1 kHz, the period says nothing of the sound

_MEMORY = np.dtype(
    [
        ("wave", periods.WAVEFORM),
        ("watch", jolts.WATCH),
        *fields(np.float64, "hop", "low_hz", "high_hz", "high_rms", "last_rms"),
        *fields(np.int64, "low_age", "high_age", "rise_age"),  # steps since
        *fields(np.int64, "low_steps", "high_steps", "sure_steps"),  # steps so far
    ],
    align=True,
)


class Contour:
    """Takes a Framer's windows in order. A `lowest_hz` above the usual one changes nothing."""

    def __init__(self, size: int, hop: int, rate: int, lowest_hz: float) -> None:
        self._spectra, self._finder = Spectra(size, rate), pitch.new_finder()
        self._decimator, self._memory = periods.decimator(size, hop, rate), np.zeros(1, _MEMORY)
        periods.prepare(self._memory["wave"], hop / rate, min(lowest_hz, _LOWEST_HZ))
        self._memory["hop"] = hop
        self._memory["low_age"] = self._memory["rise_age"] = _HELD_STEPS
        self._memory["last_rms"] = np.inf

    def __call__(self, windows: np.ndarray) -> list[list[float]]:
        """For each window: its RMS, its MIDI pitch or NaN, and 1 for a jolt."""
        magnitudes, rms = self._spectra(windows)
        found, rows = np.empty((len(windows), 2)), np.empty((len(windows), 3))
        pitch.find(magnitudes, self._spectra.bin_hz, self._finder, found)
        # One window is contiguous and several overlap: two types, and numba would compile the second while live.
        _follow(np.ascontiguousarray(windows), *self._decimator, rms, found, self._memory, rows)
        return rows.tolist()


@part
def _is_hum(memory: Record, hertz: float, rms: float) -> bool:
    """Quiet, with no attack, and within a quarter of a semitone of the mains, where no note lies at A = 440 Hz."""
    off = min(abs(hertz / 50 - 1), abs(hertz / 60 - 1), abs(hertz / 100 - 1), abs(hertz / 120 - 1))
    return bool(off < 0.0145 and rms < _HUM_RMS and memory.rise_age > _HELD_STEPS)


@part
def _is_low_note(memory: Record, lag: float, misfit: float, rms: float, spectrum_hz: float) -> bool:
    """`spectrum_hz` is the spectrum's pitch if that is sure, or else 0."""
    wave = memory.wave
    hertz = wave.rate / lag
    goes_on = memory.low_age < 3 and abs(hertz - memory.low_hz) < 0.07 * hertz
    # Rumble repeats for a period or two by chance, and hum always does; but they are dull, and hum is quiet.
    allowed = 0.025 * periods.richness(wave, lag)
    allowed = min(0.3 * allowed, 0.04) if rms < _HUM_RMS else min(allowed, 0.15) * (2.0 if goes_on else 1.0)
    if misfit >= allowed or hertz >= (_STILL_LOW_HZ if goes_on else _LOW_HZ):
        return False
    if periods.growth(wave, lag) > _OUT_OF_SILENCE:
        return False
    if _is_hum(memory, hertz, rms) and not (goes_on and memory.low_steps > _NOTE_STEPS):
        return False
    if periods.level(wave) <= (0.7 if spectrum_hz > _SPECTRUM_HZ else _IN_BAND) * rms:
        return False
    # Over rumble, several periods of a high note fit better than one.
    if memory.sure_steps > _HELD_STEPS and spectrum_hz > 1.9 * hertz and misfit > 0.003:
        return False
    # Two notes that overlap in a room share a long period, with nothing at its fundamental. This drops most such
    # pitches; `HeldPitch` waits out the rest, and those that come from the spectrum.
    after_high = memory.high_age < _OVERLAP_STEPS and memory.high_hz > 1.9 * hertz
    if after_high and not goes_on and periods.fundamental_share(wave, lag) < 0.002 + 0.3 * misfit:
        if spectrum_hz > 1.9 * hertz:
            memory.high_age -= 1
        return False
    return True


@part
def _hertz(memory: Record, lag: float, misfit: float, rms: float, found: np.ndarray) -> float:
    """0 where there is no pitch."""
    wave, spectrum_hz, confidence = memory.wave, float(found[0]), found[1]
    hertz = float(wave.rate / lag)
    memory.low_age += 1
    memory.high_age += 1
    memory.rise_age, memory.last_rms = 0 if rms > 2.0 * memory.last_rms else memory.rise_age + 1, rms
    if _is_low_note(memory, lag, misfit, rms, spectrum_hz if confidence > _SURE else 0.0):
        unbroken = memory.low_age == 1
        memory.low_steps = memory.low_steps + 1 if memory.low_age < _HELD_STEPS else 1
        memory.low_hz, memory.low_age, memory.sure_steps = hertz, 0, 0
        return float(wave.rate / periods.even_lag(wave, lag)) if unbroken else hertz
    memory.sure_steps = memory.sure_steps + 1 if confidence > _SURE else 0
    clear = hertz >= _SPECTRUM_HZ and misfit < _CLEAR + periods.coarseness(wave)
    memory.high_steps = memory.high_steps + 1 if clear else 0
    if memory.high_steps > _CLEAR_STEPS:
        memory.high_hz, memory.high_rms, memory.high_age = hertz, rms, 0
    if rms <= 0.1 * memory.high_rms:
        memory.high_hz = 0.0  # it has died away, and overlaps nothing
    # The spectrum takes harmonics for notes: those of a low note while it changes, and those of hum.
    after_low = memory.low_age < _HELD_STEPS and memory.low_steps > _NOTE_STEPS
    doubtful = after_low and confidence < 0.97 and periods.level(wave) > _IN_BAND * rms
    agreed = abs(hertz - spectrum_hz) < 0.06 * spectrum_hz and misfit < 0.3
    hum = misfit < 0.3 and _is_hum(memory, hertz, rms) and spectrum_hz < 4.5 * hertz
    return spectrum_hz if spectrum_hz >= _SPECTRUM_HZ and (agreed or not doubtful) and not hum else 0.0


@part
def _even_rms(window: np.ndarray, period: float, rms: float) -> float:
    """Over whole periods, if one fits. Over the whole window, a low note's level ripples as if it were tongued."""
    count = int(len(window) // period * period + 0.5)
    middle, total, energy = window[(len(window) - count) // 2 :], 0.0, 0.0
    for i in range(count):
        total += middle[i]
        energy += float(middle[i]) ** 2
    return math.sqrt(max(energy / count - (total / count) ** 2, 0.0)) if count else rms


@kernel
def _follow(
    windows: np.ndarray,
    starts: np.ndarray,
    taps: np.ndarray,
    rms: np.ndarray,
    found: np.ndarray,
    memories: np.ndarray,
    rows: np.ndarray,
) -> None:
    memory = memories[0]
    for i in range(len(windows)):
        periods.take(memory.wave, windows[i], starts, taps)
        lag, misfit = periods.period(memory.wave)
        hertz = _hertz(memory, lag, misfit, rms[i], found[i])
        midi = 69.0 + 12.0 * math.log2(hertz / 440.0) if hertz else math.nan
        level = _even_rms(windows[i], lag / periods.PER_STEP * memory.hop, rms[i]) if memory.low_age == 0 else rms[i]
        rows[i, 0], rows[i, 1], rows[i, 2] = level, midi, jolts.is_jolt(memory.watch, memory.wave, midi)
        jolts.remember(memory.watch, memory.wave, lag, misfit, memory.low_age == 0 or memory.high_steps > 0)
