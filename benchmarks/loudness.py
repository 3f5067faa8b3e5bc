"""Zwicker's loudness and sharpness beside MoSQITo: agreement, and speed at the same window and hop.

Usage: loudness.py [RECORDING...]. The first 20 s of each are compared too, in mono.
"""

import sys
from pathlib import Path

import numpy as np
import soundfile
import soxr
from common import on_one_core, race
from mosqito.sq_metrics import loudness_zwst, loudness_zwst_perseg, sharpness_din_from_loudness
from support.signals import held, melody, play, tone

from pytimbre.analysis.descriptors import HOP_S, WINDOW_S
from pytimbre.analysis.loudness.zwicker import FULL_SCALE_DB, NAMES, Zwicker
from pytimbre.dsp.framing import Spectra, frame_size

RATE = 48000  # MoSQITo resamples anything lower
SIZE, HOP = frame_size(WINDOW_S, RATE), round(HOP_S * RATE)
PASCALS = 2**0.5 * 20e-6 * 10 ** (FULL_SCALE_DB / 20)  # at full scale
ROW = np.dtype([(name, np.float64) for name in ("rms", *NAMES)])
STANDARD_TONES = ((250, 80, 14.655), (1000, 60, 4.019), (4000, 40, 1.549))  # Hz, dB SPL, sones
AUDIBLE_SONES = 1.0


def pytimbre_frames(sound):
    frames = np.lib.stride_tricks.sliding_window_view(sound.astype(np.float32), SIZE)[::HOP]
    rows = np.zeros(len(frames), ROW)
    magnitudes, rows["rms"] = Spectra(SIZE, RATE)(frames)
    Zwicker(SIZE, RATE).describe(rows, magnitudes, FULL_SCALE_DB)
    return np.array([rows[name] for name in NAMES])


def mosqito_frames(sound):
    # Its `noverlap` is the hop.
    sones, specific, *_ = loudness_zwst_perseg(PASCALS * sound.astype(float), RATE, nperseg=SIZE, noverlap=HOP)
    with np.errstate(invalid="ignore"):  # in silence
        return np.array([sones, sharpness_din_from_loudness(sones, specific)])


def mosqito_whole(sound):
    sones, specific, _ = loudness_zwst(PASCALS * sound.astype(float), RATE)
    return sones, sharpness_din_from_loudness(np.array([sones]), specific)


def noise(exponent, level_db):
    """Its power falls as the frequency to this exponent, from 20 Hz up."""
    frequencies = np.fft.rfftfreq(4 * RATE, 1 / RATE)
    white = np.fft.rfft(np.random.default_rng(0).normal(size=4 * RATE))
    samples = np.fft.irfft(white * (frequencies >= 20) / np.maximum(frequencies, 20) ** (exponent / 2))
    return samples * 10 ** ((level_db - FULL_SCALE_DB) / 20) / (2**0.5 * samples.std())


def steady_sounds():
    for hertz, level_db, sones in STANDARD_TONES:
        yield (
            f"{hertz} Hz, {level_db} dB (ISO: {sones})",
            tone(hertz, [10 ** ((level_db - FULL_SCALE_DB) / 20)], 4, RATE),
        )
    for colour, exponent in (("white", 0), ("pink", 1), ("brown", 2)):
        for level_db in (40, 80):
            yield f"{colour} noise, {level_db} dB", noise(exponent, level_db)
    for pitch in (50, 62, 74, 86):
        yield f"our clarinet, note {pitch}", held(pitch, 4, RATE)


def recording(path):
    samples, rate = soundfile.read(path, always_2d=True)
    return soxr.resample(samples[: 20 * rate].mean(axis=1), rate, RATE)


def main():
    on_one_core()
    print("Steady sounds: the mean of our frames, and MoSQITo on the whole. Last, its own frames against its whole")
    for name, sound in steady_sounds():
        ours, theirs = pytimbre_frames(sound).mean(axis=1), mosqito_whole(sound)
        pairs = (
            f"{our:7.3f} {their:7.3f} {unit} ({our / their - 1:+.1%})"
            for our, their, unit in zip(ours, theirs, ("sones", "acum"), strict=True)
        )
        # It starts its filters afresh on each frame, and hears that as a click.
        framed = mosqito_frames(sound).mean(axis=1) / theirs - 1
        print(f"  {name:30}", *pairs, " {:+.1%}, {:+.1%}".format(*framed))

    phrase = play(melody(np.random.default_rng(0).integers(50, 80, 33).tolist(), 0.6, gap=0.03), RATE)
    print(
        f"Frame by frame at {SIZE}/{HOP}, over {AUDIBLE_SONES:g} sone: the median difference, and the 90th percentile"
    )
    for name, sound in (("our clarinet", phrase), *((Path(path).name, recording(path)) for path in sys.argv[1:])):
        theirs = mosqito_frames(sound)
        audible = np.flatnonzero(theirs[0] > AUDIBLE_SONES)
        differences = np.abs(pytimbre_frames(sound)[:, audible] / theirs[:, audible] - 1)
        spans = (
            "{} {:.1%}, {:.1%}".format(each, *np.percentile(row, (50, 90)))
            for each, row in zip(NAMES, differences, strict=True)
        )
        print(f"  {name:36}", "; ".join(spans))

    times = race({"MoSQITo": lambda: mosqito_frames(phrase), "pytimbre": lambda: pytimbre_frames(phrase)}, 3)
    for name, seconds in times.items():
        speed, ratio = len(phrase) / RATE / seconds, times["MoSQITo"] / seconds
        print(f"{name:10} {speed:6.0f} times real time, {ratio:.0f} of MoSQITo's speed")


if __name__ == "__main__":
    main()
