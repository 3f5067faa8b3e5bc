"""Takes the curve of a stream of sound, from a file or live."""

import numpy as np

from pytimbre.analysis.analyzer import Analyzer, Needs, NoteList
from pytimbre.analysis.descriptors import DescriptorExtractor
from pytimbre.analysis.pitch.ranges import EVERY_PITCH, Range
from pytimbre.brightness.curves import bleed
from pytimbre.brightness.curves.curve import CURVE_NOTE, MAX_SECONDS, Curve, interpolate_gaps
from pytimbre.brightness.curves.key_clicks import measure_airiness, without_clicks
from pytimbre.dsp.declicking import declicked
from pytimbre.dsp.units import to_decibels
from pytimbre.errors import PytimbreError

WINDOW_S = 4096 / 44100  # the paper's: long enough to smooth over the beating of partials
HOP_S = WINDOW_S / 4
_FADED_DB = 30.0  # under a note's peak: there, breath noise and reverberation dominate
_DARKEST = 0.8  # of the pitch. No tone is darker than its fundamental: that is hum or rumble
NOTE_MARGIN_S = 0.03
_BATCH = 1 << 15
CLEAN_DB, _NOISY_DB = 60.0, 17.0  # over the noise. At 20 dB, a curve is some 3% too dark


class Capture:
    def __init__(self, rate: int, name: str, pitches: Range = EVERY_PITCH) -> None:
        self.rate, self._name = rate, name
        self._analyzer, self._notes = Analyzer(rate, Needs(notes=True, pitches=pitches)), NoteList()
        self._extractor = DescriptorExtractor(rate, ("brightness", "f0"), WINDOW_S, HOP_S, self._analyzer.track.at)
        self._points: list[np.ndarray] = []
        self._samples = 0

    @property
    def full(self) -> bool:
        return self._samples >= MAX_SECONDS * self.rate

    def push(self, samples: np.ndarray) -> None:
        samples = samples[: MAX_SECONDS * self.rate - self._samples]
        self._samples += len(samples)
        for start in range(0, len(samples), _BATCH):
            self._notes.collect(*self._analyzer.push(samples[start : start + _BATCH]))
            self._keep(self._extractor.push(self._analyzer.passed))

    def _keep(self, points: np.ndarray) -> None:
        if len(points):
            columns = (points[name] for name in ("time", "brightness", "rms", "f0"))
            extractor, airiness, harmonics = self._extractor, np.empty(len(points)), np.empty((len(points), 2))
            spectra = extractor.cleaned, points["f0"].copy(), self.rate / extractor.framer.size
            measure_airiness(*spectra, airiness)
            bleed.measure_harmonics(*spectra, harmonics)
            self._points.append(np.column_stack((*columns, extractor.noise, airiness, harmonics)))

    def finish(self, description: str = "", *, synthetic: bool = False) -> Curve:
        self._notes.collect(*self._analyzer.finish())
        self._keep(self._extractor.push(self._analyzer.passed))
        self._keep(self._extractor.finish())
        found = self._notes.array()
        time, brightness, rms, f0, noise, airiness, harmonic, between = np.vstack([np.zeros((0, 8)), *self._points]).T
        if not (rms > 1e-5).any():
            raise PytimbreError(f"{self._name} is silent, so it has no brightness to follow")
        notes = np.zeros(len(found), CURVE_NOTE)
        for name, column in (("onset",) * 2, ("release", "release_start"), ("offset",) * 2, ("pitch",) * 2):
            notes[name] = found[column]
        notes["release"] = np.clip(notes["release"], notes["onset"], notes["offset"])
        level = to_decibels(declicked(rms, WINDOW_S, HOP_S))
        sounding = _sounding(time, level, notes) & (f0 > 0) & (brightness > _DARKEST * f0)
        if not sounding.any() or len(time) < 2:
            raise PytimbreError(f"{self._name} holds no notes: a curve is taken from one pitched instrument or voice")
        brightness = brightness + bleed.certainty(f0, rms, between, sounding) * (harmonic - brightness)
        brightness, pitch = without_clicks(time, brightness, airiness, sounding), interpolate_gaps(time, f0, sounding)
        over_noise = min(float(np.median((level - to_decibels(noise))[sounding])), CLEAN_DB)
        return Curve(time.copy(), brightness, pitch, level, notes, description, synthetic, over_noise)


def noise_warning(curve: Curve) -> str | None:
    if curve.over_noise_db is None or curve.over_noise_db >= _NOISY_DB:
        return None
    return f"a take under {_NOISY_DB:g} dB over its noise loses its upper partials, and gives too dark a curve"


def _sounding(time: np.ndarray, level: np.ndarray, notes: np.ndarray) -> np.ndarray:
    sounding = np.zeros(len(time), bool)
    for onset, _, offset, _ in notes.tolist():
        span = slice(*np.searchsorted(time, (onset - NOTE_MARGIN_S, offset + NOTE_MARGIN_S)))
        sounding[span] |= level[span] > level[span].max(initial=-np.inf) - _FADED_DB
    return sounding
