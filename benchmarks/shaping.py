"""Offline shaping beside the paper's method: a quasi-Newton search that filters each 4096-sample frame.

Usage: shaping.py [SOUND REFERENCE], both mono at 44.1 kHz. Without them, the demo's phrase.
"""

import sys

import numpy as np
import soundfile
import soxr
from common import on_one_core, race, scratch
from scipy.optimize import minimize
from scipy.signal import butter, get_window, lfilter
from support.signals import brightness

import pytimbre
from pytimbre.performance import demo

RATE, SIZE = 44100, 4096
WINDOW, FREQUENCIES = get_window("hann", SIZE), np.fft.rfftfreq(SIZE, 1 / RATE)
BAND = (FREQUENCIES >= 50) & (FREQUENCIES <= 16000)


def frame_brightness(frame):
    magnitudes = np.abs(np.fft.rfft(frame * WINDOW))[BAND]
    above = np.maximum(magnitudes - 1e-3 * magnitudes.max(), 0)
    return above @ FREQUENCIES[BAND] / (above.sum() + 1e-20)


def by_the_paper(sound, curve, squared=False):
    """As the paper has it: bounded BFGS on finite differences, on the absolute error, to a threshold of 1e-15.
    A `squared` error is smooth, and so a kinder case for the search.

    Half-overlapping frames, each search starting from the last one's answer, added up again under the window.
    """
    padded = np.pad(sound, SIZE)
    out, guess = np.zeros(len(padded)), np.log(1000)
    for start in range(SIZE // 2, len(padded) - SIZE, SIZE // 2):
        frame, goal = padded[start : start + SIZE], np.interp((start - SIZE // 2) / RATE, curve.time, curve.brightness)

        def filtered(log_hz, frame=frame):
            return lfilter(*butter(2, np.exp(log_hz[0]), fs=RATE), frame)

        def cost(log_hz, goal=goal, filtered=filtered):
            error = frame_brightness(filtered(log_hz)) - goal
            return (error / goal) ** 2 if squared else abs(error)

        found = minimize(cost, [guess], method="SLSQP", bounds=[(np.log(100), np.log(20000))], tol=1e-15).x
        out[start : start + SIZE] += WINDOW * filtered(found)
        guess = np.clip(found[0], np.log(300), np.log(4000))  # at either end the cost is flat, and a search sticks
    return out[SIZE:-SIZE]


def main(paths):
    on_one_core()
    with scratch() as folder:
        if paths:
            sound, curve = soundfile.read(paths[0])[0], pytimbre.load_curve(paths[1])
        else:
            played = demo.blown(*demo.phrase())
            sound, curve = (
                soxr.resample(demo.flat(demo.phrase()[0], len(played)), 48000, RATE),
                demo.curve_of(played, ""),
            )
        soundfile.write(folder / "in.wav", sound, RATE, "FLOAT")
        results = {}
        runners = {
            "the paper's search": lambda: soundfile.write(folder / "0.wav", by_the_paper(sound, curve), RATE, "FLOAT"),
            "pytimbre": lambda: results.update(ours=pytimbre.shape(folder / "in.wav", curve, folder / "1.wav")),
            "pytimbre --live": lambda: pytimbre.shape(folder / "in.wav", curve, folder / "2.wav", live=True),
            "the search, squared": lambda: soundfile.write(
                folder / "3.wav", by_the_paper(sound, curve, True), RATE, "FLOAT"
            ),
        }
        times, ours = race(runners, 1), results["ours"]
        times |= race({name: run for name, run in runners.items() if name.startswith("pytimbre")}, 15)
        for index, (name, seconds) in enumerate(times.items()):
            time, heard = brightness(soundfile.read(folder / f"{index}.wav")[0], RATE)
            sounding = np.interp(time, ours.time, ours.sounding) > 0.5
            errors = np.abs(heard / np.interp(time, curve.time, curve.brightness) - 1)[sounding]
            speed = f"{len(sound) / RATE / seconds:6.1f} times real time, "
            speed += f"{next(iter(times.values())) / seconds:5.1f} times the paper's"
            near = f"{np.mean(errors < 0.05):.0%} of all frames within 5%, median error {np.median(errors):.2%}"
            print(f"{name:20} {near}; {speed}")


if __name__ == "__main__":
    main(sys.argv[1:]) if len(sys.argv) in (1, 3) else sys.exit(__doc__)
