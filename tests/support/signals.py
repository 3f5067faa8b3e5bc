"""Signals whose answers are known, and measurements that use none of the product's code."""

import numpy as np
import soundfile
from scipy.signal import bilinear, fftconvolve, lfilter

from pytimbre.engine.engine import Engine
from pytimbre.engine.state import Action
from pytimbre.midi import TimedMidi
from pytimbre.performance.score_playback import ScorePerformance

RATE = 48000
YEAR_S = 366 * 86400


CLEAN = {"joins": 0, "release_time": 0.022}  # notes then start and end just where they are written


def hertz(midi):
    return 440 * 2 ** ((midi - 69) / 12)


def tone(f0, amplitudes=(0.3, 0.15, 0.1, 0.05), seconds=1.0, rate=RATE):
    """`f0` is a number, or an array with one value a sample."""
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(f0, round(seconds * rate))) / rate
    return sum(a * np.sin(h * phase) for h, a in enumerate(amplitudes, 1)).astype(np.float32)


def saw(f0, seconds=1.0, rate=RATE):
    return tone(f0, 0.2 / np.arange(1, 10000 // f0), seconds, rate)


def melody(pitches, step, gap=-0.002, start=0.1, velocity=90, channel=0):
    """MIDI events; a negative gap is a slur. `step` may be a list."""
    edges = start + np.cumsum([0, *np.broadcast_to(step, len(pitches))])
    ons = [(edges[i], 0x90 + channel, pitch, velocity) for i, pitch in enumerate(pitches)]
    return ons + [(edges[i + 1] - gap, 0x80 + channel, pitch, 0) for i, pitch in enumerate(pitches)]


def hold(pitches, step, amplitudes=(0.3, 0.15, 0.1, 0.05), gap=0.0, start=0.2):
    """A tone that changes pitch in an instant, so that the true onsets are known to the sample."""
    time = np.arange(round((start + step * len(pitches) + 0.1) * RATE)) / RATE - start
    index = np.clip(time // step, 0, len(pitches) - 1).astype(int)
    sounding = (time >= 0) & (time - step * index < step - gap)
    return tone(hertz(np.take(pitches, index)), amplitudes, len(time) / RATE) * sounding


def timed(events):
    return sorted((TimedMidi(*event) for event in events), key=lambda each: each.time)


def play(events, rate=RATE, **settings):
    return np.vstack(list(ScorePerformance(timed(events), rate, settings).blocks()))[:, 0]


def live(events, seconds, **settings):
    """Notes straight to a voice, with no score to read ahead in."""
    engine = Engine(RATE, 1)
    for name, value in settings.items():
        engine.set_control(0, name, value)
    for time, status, pitch, velocity in sorted(events):
        engine.post(Action.NOTE, 0, pitch, velocity * (status == 0x90), round(time * RATE))
    return engine.run(round(seconds * RATE))[:, 0]


def excerpt(samples, start, end, rate=RATE):
    return samples[round(start * rate) : round(end * rate)]


def level_db(samples):
    return 10 * np.log10(np.mean(np.square(samples, dtype=float)) + 1e-20)


def spectrum(samples, rate=RATE):
    window = np.blackman(len(samples))
    return np.fft.rfftfreq(1 << 18, 1 / rate), np.abs(np.fft.rfft(samples * window, 1 << 18)) + 1e-20


def cents_from(samples, nominal, rate=RATE):
    """Of the peak near `nominal`; infinite if that peak is more than 20 dB under the strongest."""
    frequencies, magnitudes = spectrum(samples, rate)
    k = np.argmax(magnitudes * (np.abs(frequencies / nominal - 1) < 0.15))
    if magnitudes[k] < 0.1 * magnitudes.max():
        return np.inf
    left, top, right = np.log(magnitudes[k - 1 : k + 2])
    return 1200 * np.log2((k + 0.5 * (left - right) / (left - 2 * top + right)) * frequencies[1] / nominal)


def between_harmonics_db(samples, f0, rate=RATE):
    frequencies, magnitudes = spectrum(samples, rate)
    between = np.abs((frequencies + f0 / 2) % f0 - f0 / 2) > 40
    return 10 * np.log10(np.sum(magnitudes[between] ** 2) / np.sum(magnitudes**2))


def brightness(samples, rate=RATE):
    """Times and values, under a 93 ms window."""
    size = round(0.093 * rate)
    frames = np.lib.stride_tricks.sliding_window_view(samples, size)[:: size // 4]
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    band = (frequencies >= 50) & (frequencies <= 16000)
    magnitudes = np.abs(np.fft.rfft(frames * np.hanning(size)))[:, band]
    above = np.maximum(magnitudes - 1e-3 * magnitudes.max(axis=1, keepdims=True), 0)
    return (np.arange(len(frames)) * (size // 4) + size / 2) / rate, above @ frequencies[band] / (
        above.sum(axis=1) + 1e-20
    )


def usual_brightness(samples, rate=RATE):
    return np.median(brightness(samples, rate)[1])


def written(path, samples, rate=RATE, **options):
    soundfile.write(path, samples, rate, **options)
    return path


def read(path):
    return soundfile.read(path, always_2d=True)[0][:, 0]


def held(pitch, seconds=0.6, rate=RATE, **settings):
    """The steady part of one note."""
    return excerpt(play(melody([pitch], seconds + 0.2, start=0), rate, **settings), 0.2, seconds, rate)


def partial(samples, frequency, f0, rate=RATE):
    """The complex amplitude of one harmonic at every sample, under a window of four periods."""
    window = np.hanning(round(max(4 / f0, 0.012) * rate))
    turned = samples * np.exp(-2j * np.pi * frequency * np.arange(len(samples)) / rate)
    return fftconvolve(turned, window / window.sum(), "same")


# Accidents in a signal: 4 ms at full scale, and one sample far beyond it.
CLICKS = {"click": np.random.default_rng(0).choice([-1.0, 1.0], 192), "wild sample": np.array([900.0])}


def clicked(sound, click, at_s):
    sound = sound.copy()
    sound[round(at_s * RATE) :][: len(CLICKS[click])] = CLICKS[click]
    return sound


def shelved(samples, corner_hz, gain, rate=RATE):
    """Through the follower's shelf, as scipy designs it."""
    w = 2 * rate * np.tan(np.pi * corner_hz / rate)
    return lfilter(*bilinear([gain, np.sqrt(2 * gain) * w, w * w], [1, np.sqrt(2) * w, w * w], rate), samples)


def dull(f0, seconds=2.0, rate=RATE):
    return tone(f0, 0.1 / np.arange(1, 30) ** 2, seconds, rate)


def band_db(samples, low_hz, high_hz, rate=RATE):
    """A band's share of the energy."""
    power, hz = np.abs(np.fft.rfft(samples * np.blackman(len(samples)))) ** 2, np.fft.rfftfreq(len(samples), 1 / rate)
    return 10 * np.log10(power[(hz >= low_hz) & (hz < high_hz)].sum() / power.sum())
