"""Hits in the bass, the middle and the treble of any music, found as they happen.

A band is struck when its channels rise, on average, well over the most that they have just held. Only ratios of
powers are compared, so gain changes nothing.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pytimbre.analysis.spectrum.bands import EDGES_HZ, NAMES
from pytimbre.dsp.peaks import STROKE_PEAK, stroke_peak
from pytimbre.dsp.resonators import Resonators
from pytimbre.jit.decorators import inlined, kernel
from pytimbre.jit.records import Record, fields, new_record

EVENTS = tuple(f"{name}_hit" for name in NAMES)
HIT = np.dtype([(name, np.float64) for name in ("time", *NAMES)])


class _Band(NamedTuple):
    smoothing_s: float  # of a channel's power
    attack_s: float  # a rise is measured over this long
    hold_s: float  # how slowly a channel's last peak is forgotten: this bridges a low tone's periods, and beats
    under_peak: float  # what is under this share of the band's recent peak is another drum's spill
    under_whole: float  # and under this share of the whole sound, another band's
    wait_s: float  # before a rise is judged, for its peak and the slower bands to come in
    rise_db: float  # about the most that steady noise rises in a minute
    delay_s: float  # from an onset until it has risen that far
    tilt: float = 0.0  # a channel counts as its centre to this power: cymbals lie above most pitched sound


# In the order of NAMES. A kick is among the loudest things in its band, and a hi-hat among the faintest.
_BANDS = (
    _Band(0.002, 0.025, 0.035, 0.035, 0.02, 0.005, 5.5, 0.009),
    _Band(0.004, 0.015, 0.12, 0.007, 0.01, 0.01, 1.8, 0.003),
    _Band(0.007, 0.0175, 0.02, 0.0001, 0.0002, 0.01, 1.7, 0.002, tilt=1.5),
)
_CENTRES_HZ = np.concatenate(((45, 80, 125), np.geomspace(250, 1750, 9), np.geomspace(2300, 15000, 12)))
_HALF_WIDTHS_HZ = np.maximum(0.16 * _CENTRES_HZ, 45)  # a narrower filter would answer too late
_TOP = 0.45  # of the sample rate: no channel is centred higher
_STEP_S = 0.0025
_UNDER_OWN_PEAK = 0.01  # a rise that ends under this share of a channel's recent peak is a ripple in its tail
_PEAK_S, _WHOLE_S = 4.0, 0.025  # how slowly the peaks are forgotten: a bar or two; and a low tone's period
_STRONGEST_S = 15.0  # and the strongest hit: long enough for a soft passage to read as soft
# Noise reaches a band's rise_db now and then. So hits count only in a lively sound: one that has lately risen by
# this multiple of it, or this often. One band's rises count only so far, since a narrow noise flutters all the time.
_SURE, _MANY_RISES, _MOST_OWN_RISES, _STROKES_S = 2.5, 4.0, 2.5, 3.0
_SETTLED = 0.5  # of rise_db: the rise falls back under this between hits
_APART_S = 0.06  # a flam is one hit
_FIRST_LOOK_S = 0.075  # what is sounding when listening begins has filled the filters by then
_LEVEL_STEPS = 4
_SILENCE = 1e-18
_KEPT = 16  # steps: more than any attack and wait together

_CHANNEL = np.dtype(
    [*fields(np.float64, "weight", "power", "held", "peak"), ("peaks", STROKE_PEAK), ("past", np.float64, _KEPT)]
)
_BAND = np.dtype(
    fields(np.int64, "first", "end", "attack_steps", "wait_steps", "struck_at")
    + fields(np.float64, "coefficient", "holding", "under_peak", "under_whole", "rise_db", "delay_s")
    + fields(np.float64, "peak", "rises")
    + fields(STROKE_PEAK, "peaks", "strongest")
    + fields(np.bool_, "rising", "is_reported"),
    align=True,
)
_STATE = np.dtype(
    fields(np.int64, "step", "strokes_until")
    + fields(np.float64, "step_s", "whole", "peak_kept", "whole_kept", "strongest_kept", "rises_kept")
    + [("levels", np.float64, _LEVEL_STEPS)]
)


class Hit(NamedTuple):
    time: float  # of the onset, in seconds since listening began
    band: int
    strength: float  # its amplitude over that of the band's strongest recent hit
    rms: float  # of the whole sound


class HitDetector:
    def __init__(self, rate: int) -> None:
        step, heard = round(_STEP_S * rate), _TOP * rate > _CENTRES_HZ
        step_s = step / rate
        self._resonators = Resonators(_CENTRES_HZ[heard], _HALF_WIDTHS_HZ[heard], rate, step)
        self._channels, self._bands = np.zeros(heard.sum(), _CHANNEL), np.zeros(len(_BANDS), _BAND)
        self._state = state = new_record(_STATE)
        state.step_s = step_s
        state.peak_kept, state.whole_kept, state.strongest_kept, state.rises_kept = (
            math.exp(-step_s / seconds) for seconds in (_PEAK_S, _WHOLE_S, _STRONGEST_S, _STROKES_S)
        )
        edges = _CENTRES_HZ.searchsorted(EDGES_HZ)
        for band, own, first, end in zip(self._bands.view(np.recarray), _BANDS, edges, edges[1:], strict=False):
            band.first, band.end = min(first, heard.sum()), min(end, heard.sum())
            band.attack_steps, band.wait_steps = round(own.attack_s / step_s), round(own.wait_s / step_s)
            band.coefficient, band.holding = 1 - math.exp(-step_s / own.smoothing_s), math.exp(-step_s / own.hold_s)
            band.under_peak, band.under_whole = own.under_peak, own.under_whole
            band.rise_db, band.delay_s = own.rise_db, own.delay_s
            # At a low sample rate there are fewer channels, whose mean is less steady and must rise further.
            weights = _CENTRES_HZ[first:end] ** own.tilt
            kept = weights[heard[first:end]]
            self._channels["weight"][band.first : band.end] = kept / math.sqrt(kept.sum() * weights.sum())

    def push(self, samples: np.ndarray) -> list[Hit]:
        powers, levels = self._resonators.push(samples)
        found = np.empty((len(powers) * len(_BANDS), len(Hit._fields)))
        count = _detect(self._state, self._bands, self._channels, powers, levels, found)
        return [Hit(time, int(band), strength, rms) for time, band, strength, rms in found[:count].tolist()]


class HitList:
    """Gathers the hits of a whole stream, as its blocks pass on to whatever else listens."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._hits: list[Hit] = []

    def passing_through(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        detector = HitDetector(self._rate)
        for block in blocks:
            self._hits += detector.push(block)
            yield block

    def array(self) -> np.ndarray:
        """A row of HIT for each, in the order of their onsets."""
        bands = range(len(_BANDS))
        rows = [(hit.time, *(hit.strength * (band == hit.band) for band in bands)) for hit in sorted(self._hits)]
        return np.array(rows, HIT)


@inlined
def _update_peaks(state: Record, band: Record, channels: np.ndarray, powers: np.ndarray) -> None:
    total = 0.0
    for c in range(band.first, band.end):
        channel = channels[c]
        channel.power += band.coefficient * (powers[c] - channel.power)
        channel.past[state.step % _KEPT] = channel.power
        judged = channel.past[(state.step - band.wait_steps) % _KEPT]
        before = channel.past[(state.step - band.wait_steps - band.attack_steps) % _KEPT]
        channel.peak = stroke_peak(channel.peaks, judged + _SILENCE, state.step_s, state.peak_kept, _PEAK_S)
        channel.held = max(min(channel.held * band.holding, channel.peak), before)
        total += judged
    mean = total / max(band.end - band.first, 1)
    band.peak = stroke_peak(band.peaks, mean + _SILENCE, state.step_s, state.peak_kept, _PEAK_S)
    stroke_peak(band.strongest, _SILENCE, state.step_s, state.strongest_kept, _STRONGEST_S)
    band.rises = max(band.rises * state.rises_kept, _SILENCE)


@inlined
def _rise_db(state: Record, band: Record, channels: np.ndarray, masking: bool) -> float:
    """With `masking`, what is faint beside the recent peaks and the whole sound counts for little."""
    masked, rise = band.under_peak * band.peak + band.under_whole * state.whole, 0.0
    for c in range(band.first, band.end):
        channel = channels[c]
        judged = channel.past[(state.step - band.wait_steps) % _KEPT]
        if judged > channel.held:
            floor = masking * (masked + _UNDER_OWN_PEAK * channel.peak) + _SILENCE
            rise += channel.weight * 10 * math.log10((judged + floor) / (channel.held + floor))
    return rise


@inlined
def _has_other_strokes(state: Record, band: Record, bands: np.ndarray, channels: np.ndarray) -> bool:
    """Asked while `band` is rising."""
    rises = 0.0
    for index in range(len(bands)):
        rises += bands[index].rises
    if rises > _MANY_RISES or _rise_db(state, band, channels, False) > _SURE * band.rise_db:
        state.strokes_until = max(state.strokes_until, state.step + int(_STROKES_S / state.step_s))
    return state.step < state.strokes_until


@inlined
def _is_struck(state: Record, band: Record, bands: np.ndarray, channels: np.ndarray) -> bool:
    if state.step * state.step_s < _FIRST_LOOK_S:
        band.rising = band.is_reported = True
        return False
    rise_db = _rise_db(state, band, channels, True)
    if rise_db < _SETTLED * band.rise_db:
        band.rising = band.is_reported = False
    if rise_db <= band.rise_db:
        return False
    if not band.rising:
        band.rising, band.rises = True, min(band.rises + 1, _MOST_OWN_RISES)
    if not _has_other_strokes(state, band, bands, channels) or band.is_reported:
        return False
    band.is_reported = True
    if (state.step - band.struck_at) * state.step_s < _APART_S:
        return False
    band.struck_at = state.step
    return True


@inlined
def _strength(state: Record, band: Record, channels: np.ndarray) -> float:
    power = _SILENCE
    for c in range(band.first, band.end):
        most = 0.0
        for back in range(band.wait_steps + 1):
            most = max(most, channels[c].past[(state.step - back) % _KEPT])
        power += max(most - channels[c].held, 0.0)
    return math.sqrt(power / stroke_peak(band.strongest, power, 0.0, 1.0, _STRONGEST_S))


@kernel
def _detect(
    state: Record, bands: np.ndarray, channels: np.ndarray, powers: np.ndarray, levels: np.ndarray, found: np.ndarray
) -> int:
    """Fills rows of `found` with the fields of Hit, and returns how many."""
    count = 0
    for row in range(len(powers)):
        state.whole = max(state.whole * state.whole_kept, powers[row].sum())
        state.levels[state.step % _LEVEL_STEPS] = levels[row]
        for index in range(len(bands)):
            band = bands[index]
            _update_peaks(state, band, channels, powers[row])
            if _is_struck(state, band, bands, channels):
                time = (state.step + 1 - band.wait_steps) * state.step_s - band.delay_s
                rms = math.sqrt(state.levels.sum() / _LEVEL_STEPS)
                found[count, 0], found[count, 1] = time, index
                found[count, 2], found[count, 3] = _strength(state, band, channels), rms
                count += 1
        state.step += 1
    return count
