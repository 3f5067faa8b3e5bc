"""How long after a note starts the daemon's `onset` and `note_on` arrive. Usage: note_delay.py [FOLDER].

Sound goes to a tap in real time, 128 samples a message. FOLDER holds recordings, as for transcription.py.
"""

import sys
import time
from pathlib import Path

import numpy as np
import soundfile
from common import scratch
from support.running import Daemon, message
from support.signals import RATE, hertz, hold, melody, play

BLOCK, STEP_S, NOTES = 128, 0.3013, 60
EARLY_S, LATE_S = 0.04, 0.2  # how far from a note's start an event may be and still count as that note's


def heard(client, sound, rate):
    """(seconds into the sound, address, arguments) of each event, as it arrives."""
    sound = np.r_[sound, np.zeros(rate)]
    blocks = [
        message("/tap/audio", count, rate, *sound[at : at + BLOCK].tolist())
        for count, at in enumerate(range(0, len(sound), BLOCK))
    ]
    client.send("/daemon/subscribe", "/tap/{onset,note_on}")
    client.sync()
    events, start = [], time.monotonic()
    for count, block in enumerate(blocks, 1):
        while (wait := start + count * BLOCK / rate - time.monotonic()) > 0:
            if wait < 0.001:  # a socket's timeout is rounded up to a millisecond
                time.sleep(wait)
            else:
                events += [(time.monotonic() - start, *each) for each in client.messages(wait - 0.001)]
        client.raw(block)
    return events


def delays(events, notes):
    """A row of milliseconds for each (start, pitch): to its onset, and to its right pitch. NaN if that never came."""
    onsets = np.array([when for when, address, _ in events if address == "/tap/onset"])
    pitches = np.array([(when, said[0]) for when, address, said in events if address == "/tap/note_on"])
    rows = []
    for start, pitch in notes:
        late = (onsets - start, pitches[np.abs(pitches[:, 1] - pitch) < 0.5, 0] - start)
        rows.append([min(each[(each > -EARLY_S) & (each < LATE_S)], default=np.nan) for each in late])
    return 1000 * np.array(rows)


def report(label, rows):
    figures = [
        "{} median {:.0f}, 95th percentile {:.0f} ms, {:.0%} within {}".format(
            name, *np.nanpercentile(column, (50, 95)), np.mean(column <= limit), limit
        )
        for name, column, limit in zip(("onset", "pitch"), rows.T, (30, 80), strict=True)
    ]
    print(f"{label} ({len(rows)} notes): {'; '.join(figures)}", flush=True)


def line(lowest, highest):
    rng, pitches = np.random.default_rng(0), [lowest]
    while len(pitches) < NOTES:
        pitch = pitches[-1] + int(rng.choice([1, 1, 2, 2, 3, 4, 5, 7, 12]) * rng.choice([-1, 1]))
        pitches += [pitch] * (lowest <= pitch <= highest)
    return pitches


def made_up(client):
    starts = 0.2 + STEP_S * np.arange(NOTES)
    for register, pitches in (("A#1 to C3", line(34, 48)), ("C#3 to A#6", line(49, 94))):
        # The clarinet slides for 8 ms and two periods, and the new note starts half-way.
        slides = np.r_[0, 0.004 + 1 / hertz(np.minimum(pitches[1:], pitches[:-1]))]
        for kind, sound, true in (
            ("tongued clarinet", play(melody(pitches, STEP_S, 0.09, 0.2)), starts),
            ("slurred clarinet", play(melody(pitches, STEP_S, start=0.2)), starts + slides),
            ("instant slurs", hold(pitches, STEP_S), starts),
        ):
            report(f"{register}, {kind}", delays(heard(client, sound, RATE), zip(true, pitches, strict=True)))


def recorded(client, folder):
    rows = []
    for path in sorted(path for path in folder.iterdir() if path.suffix in (".flac", ".wav")):
        notes = np.genfromtxt(path.with_suffix(".notes.csv"), delimiter=",", names=True)
        rows.append(delays(heard(client, *soundfile.read(path)), notes[["onset_s", "midi_median"]].tolist()))
    report("Recordings", np.vstack(rows))


def main(folders):
    with scratch() as folder, Daemon(folder, ["--backend", "null", "--midi", "none"]) as daemon:
        made_up(daemon.client)
        for each in folders:
            recorded(daemon.client, Path(each))


if __name__ == "__main__":
    main(sys.argv[1:])
