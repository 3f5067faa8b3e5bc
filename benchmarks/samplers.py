"""Players' curves on sampled instruments, judged in every frame that sounds. Needs FluidSynth and its GM sounds.

Usage: samplers.py RECORDING... The notes of each recording's first ten seconds are played at velocity 80.
"""

import subprocess
import sys

import numpy as np
import soundfile
from common import scratch
from scipy.signal import fftconvolve
from support.signals import brightness

import pytimbre
from pytimbre.files.midi.midi_file import write_midi
from pytimbre.midi import PROGRAM, TimedMidi
from pytimbre.performance.note_list import as_messages

RATE, SECONDS, SOUNDFONT = 44100, 10, "/usr/share/sounds/sf2/FluidR3_GM.sf2"
PROGRAMS = (19, 41, 48, 52, 57, 60, 68, 70, 71, 73)  # from the organ and the viola to the clarinet and the flute
WAYS = {
    "shape": {},
    "--max-boost 0": {"settings": {"max_boost": 0}},
    "--max-boost 12": {"settings": {"max_boost": 12}},
    "--max-boost 24": {"settings": {"max_boost": 24}},
    "--live": {"live": True},
}


def sampled(folder, curve, program):
    notes = [(onset, offset, round(pitch), 80) for onset, _, offset, pitch in curve.notes.tolist()]
    write_midi(folder / "score.mid", [TimedMidi(0, PROGRAM, program), *as_messages(notes)])
    line = ["fluidsynth", "-ni", "-q", "-R", "0", "-C", "0", "-g", "0.3", "-r", str(RATE), "-O", "float"]
    line += ["-o", "synth.dynamic-sample-loading=1", "-F", folder / "flat.wav", SOUNDFONT, folder / "score.mid"]
    subprocess.run(line, check=True, capture_output=True)
    return soundfile.read(folder / "flat.wav")[0].mean(axis=1)[: round(curve.duration * RATE)]


def deepest_dip_db(flat, shaped):
    """Under a window 20 ms wide at half its height, where the sound is within 20 dB of its loudest."""
    dry, wet = (fftconvolve(each**2, np.hanning(RATE // 25), "same") for each in (flat, shaped))
    loud = dry > 0.01 * dry.max()
    return 10 * np.log10((dry[loud] / wet[loud]).max())


def main(paths):
    errors, dips, hiss = ({name: [] for name in WAYS} for _ in range(3))
    with scratch() as folder:
        for path in paths:
            samples, rate = soundfile.read(path)
            curve = pytimbre.load_curve(samples[: SECONDS * rate], rate=rate)
            for flat in (sampled(folder, curve, program) for program in PROGRAMS):
                for name, options in WAYS.items():
                    shaped = pytimbre.shape(flat, curve, rate=RATE, **options)
                    result, (time, got) = shaped.shaping, brightness(np.asarray(shaped, float), RATE)
                    sounds = np.interp(time, result.time, result.sounding) > 0.5
                    errors[name].append(np.abs(got / np.interp(time, curve.time, curve.brightness) - 1)[sounds])
                    dips[name].append(deepest_dip_db(flat, np.asarray(shaped, float)))
                    hiss[name].append(result.hiss[result.sounding & (result.boost > 0.5)])
    for name in WAYS:
        error, rises = np.concatenate(errors[name]), np.concatenate(hiss[name])
        rise = "; hiss rises by {:.0f} and {:.0f} dB".format(*np.percentile(rises, (50, 90))) if len(rises) else ""
        print(
            f"{name:15} {np.mean(error < 0.05):.0%} of all frames within 5%, {np.mean(error < 0.1):.0%} within 10%; "
            f"median {np.median(error):.1%}, 90th percentile {np.percentile(error, 90):.0%}; "
            f"deepest dip in {len(dips[name])} sounds {max(dips[name]):.1f} dB{rise}"
        )


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
