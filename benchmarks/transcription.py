"""Pitch and note accuracy beside SwiftF0, Essentia, aubio and Pd's sigmund~, dry and in two simulated rooms.

Usage: transcription.py FOLDER... Each NAME.flac or NAME.wav there (44.1 kHz, mono) has a NAME.f0.csv with the columns
time_s and f0_hz, and a NAME.notes.csv with onset_s and midi_median. On Debian, sigmund~ is in puredata-extra.
"""

import subprocess
import sys
from pathlib import Path

import aubio
import essentia.standard as es
import numpy as np
import soundfile
import swift_f0
from common import scratch
from support.pd import patch_text
from support.rooms import HALL, ROOM, in_room
from support.signals import hertz

from pytimbre.analysis.analyze import analyze_blocks

RATE, HOP = 44100, 256


def by_pytimbre(sound):
    result = analyze_blocks([sound], RATE)
    return result.frames["time"], result.frames["f0"], result.notes[["onset", "pitch"]].tolist()


def by_swift(sound):
    result = swift_f0.SwiftF0().detect(sound, RATE)
    notes = [(note.start, 69 + 12 * np.log2(note.pitch_hz / 440)) for note in swift_f0.segment_notes(result)]
    return result.timestamps, result.pitch_hz, notes


def by_essentia(sound):
    f0 = es.PitchMelodia()(es.EqualLoudness()(sound))[0]
    onsets, _, pitches = es.PitchContourSegmentation()(f0, sound)
    return np.arange(len(f0)) * 128 / RATE, f0, list(zip(onsets, pitches, strict=True))


def by_aubio(sound):
    pitch, notes, f0, found = aubio.pitch("yinfft", 2048, HOP, RATE), aubio.notes("default", 512, HOP, RATE), [], []
    for at in range(0, len(sound) - HOP, HOP):
        f0.append(pitch(sound[at : at + HOP])[0])
        if key := notes(sound[at : at + HOP])[0]:
            found.append((at / RATE, key))
    return ((np.arange(len(f0)) + 1) * HOP - 1024) / RATE, np.array(f0), found


def by_sigmund(sound):
    with scratch() as folder:
        soundfile.write(folder / "in.wav", sound, RATE, "FLOAT")
        objects = {
            "load": "loadbang",
            "steps": "t b b b",
            "read": "list append read -resize in.wav sound",
            "trim": "list trim",
        }
        objects |= {
            "file": "soundfiler",
            "table": "array define sound",
            "play": "tabplay~ sound",
            "ear": "sigmund~ pitch notes",
        }
        objects |= {"quit": "list append quit", "word": "list trim", "pd": "s pd"}
        cords = [
            "load steps",
            "steps.2 read",
            "read trim",
            "trim file",
            "steps play",
            "play ear",
            "play.1 quit",
            "quit word",
            "word pd",
        ]
        for outlet, name in enumerate(("f0", "note")):
            objects |= {f"{name}t": "t b f", f"{name}c": "timer", f"{name}k": "pack f f", f"{name}p": f"print {name}"}
            cords += [
                f"ear.{outlet} {name}t",
                f"{name}t {name}c.1",
                f"{name}t.1 {name}k.1",
                f"{name}c {name}k",
                f"{name}k {name}p",
            ]
        (folder / "ear.pd").write_text(patch_text(objects, cords))
        line = [
            "pd",
            "-nogui",
            "-batch",
            "-nosound",
            "-stderr",
            "-r",
            str(RATE),
            "-open",
            folder / "ear.pd",
            "-send",
            "pd dsp 1",
        ]
        said = [
            text.split()
            for text in subprocess.run(line, capture_output=True, text=True, timeout=120).stderr.splitlines()
        ]
    f0, notes = (np.array([words[1:] for words in said if words[0] == f"{name}:"], float) for name in ("f0", "note"))
    return (f0[:, 0] / 1000 - 512 / RATE), hertz(f0[:, 1]), [(ms / 1000, pitch) for ms, pitch in notes]


def f_measure(truth, found, tolerance):
    free, hits = list(found), 0
    for onset, pitch in truth:
        if match := next(
            (each for each in free if abs(each[0] - onset) <= tolerance and abs(each[1] - pitch) <= 0.5), None
        ):
            free.remove(match)
            hits += 1
    return 2 * hits / (len(truth) + len(found))


def scores(listen, sounds):
    right, pairs = [], []
    for path, sound in sounds.items():
        time, f0, found = listen(sound)
        true_f0, true_notes = (
            np.genfromtxt(path.with_suffix(end), delimiter=",", names=True) for end in (".f0.csv", ".notes.csv")
        )
        voiced = true_f0[true_f0["f0_hz"] > 0]
        nearest = np.rint(np.interp(voiced["time_s"], time, np.arange(len(time)))).astype(int)
        right.append(np.mean(np.abs(1200 * np.log2(f0[nearest] / voiced["f0_hz"] + 1e-9)) < 50))
        pairs.append((true_notes[["onset_s", "midi_median"]].tolist(), found))

    def score(tolerance, lag):
        return np.mean([f_measure(truth, [(t - lag, p) for t, p in found], tolerance) for truth, found in pairs])

    lags = [0] if listen is by_pytimbre else np.arange(-0.03, 0.2, 0.01)
    return np.mean(right), *(max(score(tolerance, lag) for lag in lags) for tolerance in (0.05, 0.1))


def main(folders):
    files = [path for folder in folders for path in sorted(folder.iterdir()) if path.suffix in (".flac", ".wav")]
    dry = {path: soundfile.read(path, dtype="float32")[0] for path in files}
    print(f"{len(files)} files. Peers run at their defaults, and get their best constant correction of onset time.")
    for place, room in (("dry", None), ("room", ROOM), ("hall", HALL)):
        sounds = {
            path: in_room(sound, room, RATE, seed) if room else sound for seed, (path, sound) in enumerate(dry.items())
        }
        for name, listen in LISTENERS.items():
            pitch, strict, loose = scores(listen, sounds)
            print(
                f"{place:5} {name:9} pitch {pitch:.3f}, note F {strict:.3f} at 50 ms and {loose:.3f} at 100 ms",
                flush=True,
            )


LISTENERS = {
    "pytimbre": by_pytimbre,
    "SwiftF0": by_swift,
    "Essentia": by_essentia,
    "aubio": by_aubio,
    "sigmund~": by_sigmund,
}

if __name__ == "__main__":
    main([Path(each) for each in sys.argv[1:]]) if sys.argv[1:] else sys.exit(__doc__)
