"""The delay of pt.clarinet~ in real Pd, and its gaps, while the two clocks drift apart. Needs Pd."""

import argparse
import struct
import time

import numpy as np
from common import scratch
from support import signals
from support.link import Link
from support.patch_files import PD_LIBRARY
from support.pd import Pd, online, record, recording, reporter
from support.running import Daemon

PD_RATE, PITCH, NOTES, THRESHOLD = 44100, 81, 40, 1e-3


def with_wrong_rate(ppm):
    """A clock that runs slow looks to the daemon like a patch that claims too high a rate."""

    def up(data):
        if b"/stream" not in data[:24]:
            return data
        return data[:-12] + struct.pack(">f", round(PD_RATE * (1 + ppm / 1e6))) + data[-8:]

    return up


def delays(patch, path):
    """From each note message to its sound, both in Pd's time, less the clarinet's own time to speak."""

    def play():
        for _ in range(NOTES):
            for velocity, seconds in ((127, 0.15), (0, 0.35)):
                patch.tell("note", PITCH, velocity)
                time.sleep(seconds)

    sound, gate = record(patch, path, play).T
    own = (
        np.argmax(np.abs(signals.play(signals.melody([PITCH], 0.2, start=0, velocity=127))) > THRESHOLD) / signals.RATE
    )
    starts = np.flatnonzero(np.diff(gate) > 0)
    return np.array([np.argmax(np.abs(sound[start:]) > THRESHOLD) / PD_RATE - own for start in starts]) * 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=1, help="of a held note, between two measurements")
    parser.add_argument("--ppm", type=float, default=200)
    options = parser.parse_args()
    disk, cords = recording(["voice", "gate"])
    objects = {"voice": "pt.clarinet~", "note": "r note", "velocity": "unpack f f", "gate": "sig~", "tape": "r disk"}
    objects |= {"gaps": "route gaps", "count": "f", "ask": "r ask"} | disk
    cords += [
        "note voice",
        "note velocity",
        "velocity.1 gate",
        "tape disk",
        "voice.1 gaps",
        "gaps count.1",
        "ask count",
    ]
    for more_objects, more_cords in (reporter("online", "connection"), reporter("gaps", "count")):
        objects, cords = objects | more_objects, cords + more_cords
    with (
        scratch() as folder,
        Daemon(folder, ["--backend", "null", "--midi", "none", "--block", 128]) as daemon,
        Link(daemon.port, up=with_wrong_rate(options.ppm)) as link,
        Pd(
            folder,
            objects | {"connection": f"pt.connect {link.port}"},
            cords,
            ("-path", PD_LIBRARY, "-r", str(PD_RATE)),
        ) as patch,
    ):
        online(patch)
        for name in ("At first", f"After {options.minutes:g} min"):
            found = delays(patch, folder / f"{name[:2]}.wav")
            patch.tell("ask", "bang")
            gaps = patch.wait("gaps")[0]
            print(
                f"{name}: median {np.median(found):.1f} ms, {found.min():.1f} to {found.max():.1f}; {gaps:g} gaps",
                flush=True,
            )
            if name == "At first":
                patch.tell("note", 57, 100)
                time.sleep(60 * options.minutes)
                patch.tell("note", 57, 0)
                time.sleep(1)


if __name__ == "__main__":
    main()
