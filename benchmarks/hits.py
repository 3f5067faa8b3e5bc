"""Hits beside aubio's and librosa's onsets, their delay through a daemon, and false hits in steady sounds.

FOLDER holds recordings, each beside a .txt of times and drums, as MDB Drums has them.
"""

import argparse
import time
from pathlib import Path

import aubio
import librosa
import numpy as np
import soundfile
from common import scratch
from scipy.signal import butter, sosfilt
from support import drums
from support.running import Daemon, message
from support.signals import RATE

from pytimbre.analysis.rhythm.hits import HitDetector
from pytimbre.analysis.spectrum.bands import NAMES

DRUMS = {"bass": {"KD"}, "treble": {"SD", "HH", "CY"}}
FILTERS = {"bass": (200, "low"), "treble": (2000, "high")}
TOLERANCE_S, TOGETHER_S, HOP, BLOCK = 0.05, 0.03, 256, 256


def band_passed(sound, rate, band):
    return sosfilt(butter(4, *FILTERS[band], fs=rate, output="sos"), sound).astype(np.float32)


def ours(sound, rate, band):
    return [hit.time for hit in HitDetector(rate).push(sound) if NAMES[hit.band] == band]


def aubios(sound, rate, band):
    sound, onset = band_passed(sound, rate, band), aubio.onset("default", 4 * HOP, HOP, rate)
    return [onset.get_last_s() for at in range(0, len(sound) - HOP, HOP) if onset(sound[at : at + HOP])[0]]


def librosas(sound, rate, band):
    return librosa.onset.onset_detect(y=band_passed(sound, rate, band), sr=rate, units="time")


def f_measure(played, found):
    matched, left = 0, list(played)
    for at in found:
        left = [each for each in left if each >= at - TOLERANCE_S]
        if left and left[0] <= at + TOLERANCE_S:
            matched, left = matched + 1, left[1:]
    return 2 * matched / max(len(played) + len(found), 1)


def scores(folder):
    paths = [path for path in sorted(folder.iterdir()) if path.suffix in (".wav", ".flac")]
    for band, kinds in DRUMS.items():
        for name, detect in (("pytimbre", ours), ("aubio", aubios), ("librosa", librosas)):
            each = []
            for path in paths:
                sound, rate = soundfile.read(path, dtype="float32", always_2d=True)
                strokes = map(str.split, path.with_suffix(".txt").read_text().splitlines())
                played = np.sort([float(at) for at, kind in strokes if kind in kinds])
                played = played[np.diff(played, prepend=-1) > TOGETHER_S]
                each.append(f_measure(played, detect(sound.mean(axis=1), rate, band)))
            print(f"{band:7}{name:9} F-measure {np.mean(each):.2f}, by file {np.round(each, 2)}")


def delays(bars=20):
    """A block is sent when its last sample has sounded, as a patch would."""
    sound, found = drums.pattern(NAMES * bars), {f"/tap/{band}_hit": [] for band in NAMES}
    blocks = np.split(sound[: len(sound) // BLOCK * BLOCK], len(sound) // BLOCK)
    datagrams = [message("/tap/audio", counter, RATE, *block.tolist()) for counter, block in enumerate(blocks)]
    with scratch() as folder, Daemon(folder, ["--backend", "null", "--midi", "none"]) as daemon:
        daemon.client.send("/daemon/subscribe", "/tap/*_hit")
        daemon.client.sync()
        start = time.perf_counter()
        for count, datagram in enumerate(datagrams, 1):
            for address, _ in daemon.client.messages(start + count * BLOCK / RATE - time.perf_counter()):
                found[address].append(1000 * ((time.perf_counter() - start) % drums.STROKE_S))
            daemon.client.raw(datagram)
    for address, each in found.items():
        print(f"{address:16} {len(each)} of {bars}: median {np.median(each):.0f} ms late, at most {max(each):.0f}")


def false_hits(minutes):
    for name, make in drums.STEADY.items():
        count = sum(len(HitDetector(RATE).push(make(60, seed))) for seed in range(minutes))
        print(f"{name:12} {count} hits in {minutes} minutes")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--minutes", type=int, default=10, help="of each steady sound")
    arguments = parser.parse_args()
    scores(arguments.folder)
    delays()
    false_hits(arguments.minutes)
