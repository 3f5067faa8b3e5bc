"""Speed beside Essentia, aubio and librosa at 2048/512, and agreement where they define the same thing."""

import aubio
import essentia.standard as es
import librosa
import numpy as np
from common import on_one_core, race
from support.signals import melody, play

from pytimbre.analysis.analyze import analyze_blocks
from pytimbre.analysis.analyzer import Analyzer, Needs, NoteList
from pytimbre.analysis.descriptors import DESCRIPTORS, LISTS

RATE, SIZE, HOP = 44100, 2048, 512


def pytimbre_frames(sound):
    analyzer = Analyzer(RATE, Needs(DESCRIPTORS))
    return np.concatenate([*analyzer.run([sound], NoteList())])


def essentia_frames(sound):
    window, spectrum = es.Windowing(type="hann", symmetric=False), es.Spectrum()
    centroid, moments = es.Centroid(range=RATE / 2), es.CentralMoments(range=RATE / 2)
    shape, rolloff, flux, rms, pitch = (
        es.DistributionShape(),
        es.RollOff(cutoff=0.95),
        es.Flux(),
        es.RMS(),
        es.PitchYinFFT(),
    )
    rows = []
    for frame in es.FrameGenerator(sound, SIZE, HOP):
        magnitudes = spectrum(window(frame))
        variance, skewness, excess = shape(moments(magnitudes))
        spectral = centroid(magnitudes), variance**0.5, skewness, excess + 3, rolloff(magnitudes), flux(magnitudes)
        rows.append((*spectral, rms(frame), pitch(magnitudes)[0]))
    names = "centroid spread skewness kurtosis rolloff other_flux rms f0"
    return dict(zip(names.split(), np.array(rows).T, strict=True))


def aubio_frames(sound):
    vocoder, pitch = aubio.pvoc(SIZE, HOP), aubio.pitch("yinfft", SIZE, HOP, RATE)
    shapes = [
        aubio.specdesc(name, SIZE) for name in ("centroid", "spread", "skewness", "kurtosis", "rolloff", "specflux")
    ]
    for at in range(0, len(sound) - HOP, HOP):
        block = sound[at : at + HOP]
        spectrum = vocoder(block)
        yield pitch(block), aubio.level_lin(block), [each(spectrum) for each in shapes]


def librosa_frames(sound):
    magnitudes, feature = np.abs(librosa.stft(sound, n_fft=SIZE, hop_length=HOP)), librosa.feature
    return {
        "centroid": feature.spectral_centroid(S=magnitudes, sr=RATE)[0],
        "spread": feature.spectral_bandwidth(S=magnitudes, sr=RATE)[0],
        "rolloff": feature.spectral_rolloff(S=magnitudes**2, sr=RATE, roll_percent=0.95)[0],
        "flatness": feature.spectral_flatness(S=magnitudes)[0],
        "rms": feature.rms(y=sound, frame_length=SIZE, hop_length=HOP)[0],
        "f0": librosa.yin(sound, fmin=55, fmax=4400, sr=RATE, frame_length=SIZE, hop_length=HOP),
    }


def librosa_lists(sound):
    framing = {"y": sound, "sr": RATE, "n_fft": SIZE, "hop_length": HOP}
    power = librosa.feature.melspectrogram(**framing, n_mels=40, fmax=16000, norm=None)
    mel = librosa.power_to_db(power * 16 / (3 * SIZE**2), amin=1e-12, top_db=None)
    chroma = librosa.feature.chroma_stft(**framing, tuning=0)
    return {"mel": mel.T, "mfcc": librosa.feature.mfcc(S=mel, n_mfcc=13).T, "chroma": chroma.T}


def essentia_harmonics(sound):
    window, spectrum = es.Windowing(type="hann", zeroPadding=3 * SIZE), es.Spectrum()
    peaks, pitch = es.SpectralPeaks(minFrequency=60, maxFrequency=RATE / 2, maxPeaks=600), es.PitchYin()
    harmonics, ratio = es.HarmonicPeaks(maxHarmonics=14), es.OddToEvenHarmonicEnergyRatio()
    rows = []
    for frame in es.FrameGenerator(sound, SIZE, HOP):
        frequencies, amplitudes = harmonics(*peaks(spectrum(window(frame))), min(pitch(frame)[0], 1500))
        # Essentia counts the fundamental as even, and its tristimulus shares out what it is given: here, energy.
        rows.append(
            (1 / max(ratio(frequencies, amplitudes), 1e-9), *es.Tristimulus()(frequencies, amplitudes**2))
            if len(frequencies)
            else (0,) * 4
        )
    return dict(zip(("odd_even_ratio", "tristimulus1", "tristimulus2", "tristimulus3"), np.array(rows).T, strict=True))


def main():
    on_one_core()
    rng = np.random.default_rng(0)
    sound = play(melody(rng.integers(50, 80, 100).tolist(), 0.6, gap=0.03), RATE)
    sound = (sound + rng.normal(0, 3e-4, len(sound))).astype(np.float32)
    runners = {
        "Essentia (8 descriptors)": lambda: essentia_frames(sound),
        "aubio (8)": lambda: list(aubio_frames(sound)),
        "librosa (6)": lambda: librosa_frames(sound),
        f"pytimbre ({len(DESCRIPTORS)})": lambda: pytimbre_frames(sound),
        "pytimbre, with notes too": lambda: analyze_blocks([sound], RATE),
    }
    times = race(runners, 3)
    fastest = min(list(times.values())[:3])
    for name, seconds in times.items():
        print(
            f"{name:28} {len(sound) / RATE / seconds:5.0f} times real time, "
            f"{fastest / seconds:.2f} of the fastest peer's speed"
        )

    ours = pytimbre_frames(sound)
    steady = ours["confidence"] > 0.95
    for peer, theirs in (
        ("librosa", librosa_frames(sound)),
        ("Essentia", essentia_frames(sound) | essentia_harmonics(sound)),
    ):
        differences = [
            f"{name} {np.median(np.abs(values[: len(ours)][steady] / ours[name][steady] - 1)):.2%}"
            for name, values in theirs.items()
            if name in DESCRIPTORS
        ]
        print(f"Median difference from {peer}: {', '.join(differences)}")
    momentary = es.LoudnessEBUR128(hopSize=0.1)(np.column_stack((sound, 0 * sound)))[0]
    ends = 0.4 + 0.1 * np.arange(len(momentary))
    difference = np.interp(ends, ours["time"] + SIZE / 2 / RATE, ours["loudness"]) - momentary
    print(f"Median difference from Essentia in loudness: {np.median(np.abs(difference)):.3f} LU")
    frames = analyze_blocks([sound], RATE, needs=Needs([*DESCRIPTORS, *LISTS], notes=True)).frames
    for name, theirs in librosa_lists(sound).items():
        median, high = np.percentile(np.abs(frames[name] - theirs[: len(frames)]), (50, 99))
        print(f"Difference from librosa in {name}: median {median:.1g}, 99th percentile {high:.1g}")


if __name__ == "__main__":
    main()
