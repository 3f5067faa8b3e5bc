"""Fits the tracker's weights to synthesised sound, and scores them. docs/tracker.md has the method."""

import argparse
import hashlib
import io
import multiprocessing
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfonts
from checking import check
from stage import any_clip

from pytimbre.analysis.pitch.tracker import WEIGHTS, WEIGHTS_FILE, read_weights
from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import refuse_overwriting, replacing

SEED = 0
FLUIDSYNTH = "2.3.1"
SOUNDFONTS = {  # by the start of their SHA-256
    "TimGM6mb.sf2": "c5378b62028c920c",
    "FluidR3_GM.sf2": "74594e8f4250680a",
}


class Size(NamedTuple):
    soundfonts: tuple
    programs: tuple
    kits: tuple
    clips: int
    pitch_steps: int
    timing_steps: int
    checked_clips: int  # on each stage


WHOLE = Size(tuple(SOUNDFONTS), tuple(soundfonts.PROGRAMS), soundfonts.KITS, 8000, 10_000, 17_000, 100)
TINY = Size(("TimGM6mb.sf2",), (24, 71), (0,), 40, 150, 120, 2)


def sampled_sounds(folder, size):
    paths = [folder / name for name in size.soundfonts]
    for path in paths:
        if not path.is_file():
            sys.exit(f"There is no {path}. Debian has the soundfonts in fluid-soundfont-gm and timgm6mb-soundfont.")
        if not hashlib.sha256(path.read_bytes()).hexdigest().startswith(SOUNDFONTS[path.name]):
            print(f"{path} is not the one that the shipped weights were fitted to.", file=sys.stderr)
    if not shutil.which("fluidsynth"):
        sys.exit("FluidSynth is not installed.")
    if FLUIDSYNTH not in subprocess.run(["fluidsynth", "--version"], capture_output=True, text=True).stdout.split():
        print(f"The shipped weights were fitted with FluidSynth {FLUIDSYNTH}, and this is another.", file=sys.stderr)
    with ThreadPoolExecutor() as threads:
        instruments = [threads.submit(soundfonts.instrument, path, each) for path in paths for each in size.programs]
        kits = [threads.submit(soundfonts.kit, path, each) for path in paths for each in size.kits]
    playable = [each.result() for each in instruments if len(each.result().samples) > 5]
    return soundfonts.Sounds(playable, [each.result() for each in kits])


def _keep(sounds):
    global _sounds
    _sounds = sounds


def _clip(number):
    return any_clip(np.random.default_rng([SEED, number]), _sounds)


def fit(sounds, size):
    """The arrays of a weights file."""
    with multiprocessing.get_context("fork").Pool(initializer=_keep, initargs=(sounds,)) as pool:
        clips = pool.map(_clip, range(size.clips), 20)
    print(f"Made {len(clips)} clips.", flush=True)
    import pitch_network  # only now, since JAX's threads do not survive a fork
    import timing_network

    pitch, weights = pitch_network.fit(clips, size.pitch_steps, np.random.default_rng(SEED)), np.zeros(1, WEIGHTS)
    for name, values in pitch.items():
        weights[name] = values
    return pitch | timing_network.fit(clips, weights, size.timing_steps, np.random.default_rng(SEED))


def main():
    parser = argparse.ArgumentParser("scripts/fit", description=__doc__)
    parser.add_argument("job", choices=("weights", "check"), help="make weights, or score them and the decoder's costs")
    parser.add_argument("file", nargs="?", type=Path, help="the weights to write, or to check in place of the shipped")
    parser.add_argument("--tiny", action="store_true", help="take a minute, to show that the script works")
    parser.add_argument("--soundfonts", type=Path, default=Path("/usr/share/sounds/sf2"), metavar="FOLDER")
    options = parser.parse_args()
    size, file = TINY if options.tiny else WHOLE, options.file or WEIGHTS_FILE
    if options.job == "check":
        if not file.is_file():
            parser.error(f"there is no {file}")
        return check(sampled_sounds(options.soundfonts, size), read_weights(file), size.checked_clips)
    if file.resolve() == WEIGHTS_FILE.resolve():
        parser.error("name a new file to write, and copy it over the shipped weights once it has been checked")
    refuse_overwriting([file], [])  # before the long work
    np.savez(stored := io.BytesIO(), **fit(sampled_sounds(options.soundfonts, size), size))
    with replacing(file) as scratch:
        scratch.write_bytes(stored.getvalue())
    is_shipped = stored.getvalue() == WEIGHTS_FILE.read_bytes()
    print(f"Wrote {file}, which {'is the same as' if is_shipped else 'differs from'} the shipped weights.")


try:
    main()
except PytimbreError as error:
    sys.exit(str(error))
