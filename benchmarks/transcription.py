"""Pitch and note accuracy beside SwiftF0, Essentia, aubio and Pd's sigmund~: dry, in rooms, and on a stage.

Each NAME.flac or NAME.wav in a FOLDER (44.1 kHz, mono) has a NAME.f0.csv with the columns time_s and f0_hz, and a
NAME.notes.csv with onset_s and midi_median. Parts whose names agree up to the first hyphen are of one piece, and are
also heard together. On Debian, sigmund~ is in puredata-extra.
"""

import argparse
import subprocess
from pathlib import Path
from typing import NamedTuple

import aubio
import essentia.standard as es
import numpy as np
import soundfile
import soxr
import swift_f0
from common import scratch
from scipy.signal import fftconvolve
from support.pd import patch_text
from support.rooms import HALL, ROOM, in_room, under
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


LISTENERS = {
    "pytimbre": by_pytimbre,
    "SwiftF0": by_swift,
    "Essentia": by_essentia,
    "aubio": by_aubio,
    "sigmund~": by_sigmund,
}


class Take(NamedTuple):
    piece: str
    sound: np.ndarray
    f0: np.ndarray  # rows of seconds and Hz
    notes: list  # of onsets and MIDI pitches


def read(path):
    sound, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return soxr.resample(sound.mean(axis=1), rate, RATE)


def recordings(folder):
    return [path for path in sorted(folder.iterdir()) if path.suffix in (".flac", ".wav")]


def played(path):
    f0, notes = (np.genfromtxt(path.with_suffix(end), delimiter=",", names=True) for end in (".f0.csv", ".notes.csv"))
    piece = path.name.partition("-")[0]
    return Take(piece, read(path), np.c_[f0["time_s"], f0["f0_hz"]], notes[["onset_s", "midi_median"]].tolist())


def sung(path):
    f0, notes = (np.loadtxt(path.with_name(f"{path.stem}_{end}.csv"), delimiter=",") for end in ("f0", "notesA1"))
    return Take(path.stem, read(path), f0, [(onset, 69 + 12 * np.log2(hz / 440)) for onset, hz, _ in notes])


def scores(listen, takes):
    right, pairs = [], []
    for take in takes:
        time, f0, found = listen(take.sound.astype(np.float32))
        true_time, true_f0 = take.f0[take.f0[:, 1] > 0].T
        nearest = np.rint(np.interp(true_time, time, np.arange(len(time)))).astype(int)
        right.append(np.mean(np.abs(1200 * np.log2(f0[nearest] / true_f0 + 1e-9)) < 50))
        pairs.append((take.notes, found))

    def score(tolerance, lag):
        return np.mean([f_measure(truth, [(t - lag, p) for t, p in found], tolerance) for truth, found in pairs])

    lags = [0] if listen is by_pytimbre else np.arange(-0.06, 0.2, 0.01)
    return np.mean(right), *(max(score(tolerance, lag) for lag in lags) for tolerance in (0.05, 0.1))


def conditions(takes, drums, responses):
    """Each one's name, and what it makes of a take's number and sound."""

    def others(number, sound):
        parts = [take.sound for take in takes if take.piece == takes[number].piece and take.sound is not sound]
        return sum(np.resize(part, len(sound)) for part in parts)

    yield "dry", lambda number, sound: sound
    for name, room in (("room", ROOM), ("hall", HALL)):
        yield name, lambda number, sound, room=room: in_room(sound, room, RATE, number)
    for db in (20, 12) if drums else ():
        yield f"drums -{db} dB", lambda number, sound, db=db: under(sound, drums[number % len(drums)], db)
    if 2 * len({take.piece for take in takes}) <= len(takes):
        yield "others -12 dB", lambda number, sound: under(sound, others(number, sound), 12)
    for name, response in responses.items():
        unit = response / np.linalg.norm(response)
        yield name, lambda number, sound, unit=unit: fftconvolve(sound, unit)[: len(sound)]


def report(condition, takes, listeners):
    for name in listeners:
        line = "pitch {:.3f}, note F {:.3f} at 50 ms and {:.3f} at 100 ms".format(*scores(LISTENERS[name], takes))
        print(f"{condition:14} {name:9} {line}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--drums", nargs="+", type=Path, default=[], help="drum tracks, to put under the parts in turn")
    parser.add_argument("--rooms", nargs="+", type=Path, default=[], help="measured impulse responses")
    parser.add_argument("--singers", nargs="+", type=Path, default=[], help="recordings, annotated as vocadito's are")
    parser.add_argument("--listeners", nargs="+", choices=LISTENERS, default=list(LISTENERS))
    options = parser.parse_args()
    takes = [played(path) for folder in options.folders for path in recordings(folder)]
    print(f"{len(takes)} files. Peers run at their defaults, and get their best constant correction of onset time.")
    responses = {path.stem: read(path) for path in options.rooms}
    for name, heard in conditions(takes, [read(path) for path in options.drums], responses):
        changed = [take._replace(sound=heard(number, take.sound)) for number, take in enumerate(takes)]
        report(name, changed, options.listeners)
    if options.singers:
        report("singers", [sung(path) for path in options.singers], options.listeners)


if __name__ == "__main__":
    main()
