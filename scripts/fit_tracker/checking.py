"""Scores the decoder's costs on phrases that the weights were not fitted to."""

import numpy as np
from instruments import RATE
from rooms import any_clip

from pytimbre.analysis.pitch.parameters import COSTS
from pytimbre.analysis.pitch.tracker import NOTE_ON, Tracker

ROOMS = {"dry": (0, 0, 50), "room": (0.6, 6, 30), "hall": (1.8, 0, 20)}
_SEEDS = range(1_000_000, 1_000_060)
_TOLERANCE_S = 0.1


def _counts(clip, costs):
    """Frames right and frames judged; then notes matched, twice, and notes played or found."""
    tracker = Tracker(RATE, live=False, costs=costs)
    _, pitches, events = map(np.vstack, zip(tracker.push(clip.sound), tracker.finish(), strict=True))
    time, pitch, _ = pitches[(pitches[:, 0] >= 0) & (pitches[:, 0] * RATE < len(clip.sound))].T
    true, onsets = clip.pitch[(time * RATE / 32).astype(int)], events[events[:, 0] == NOTE_ON, 1]
    ends = np.r_[events[events[:, 0] > 0, 1], np.inf]
    unmatched = [(at, pitch[(time >= at) & (time <= min(ends[ends > at][0], at + 0.3))]) for at in onsets]
    unmatched = [(at, np.nanmedian(measured)) for at, measured in unmatched if np.isfinite(measured).any()]
    found = len(unmatched)
    for note in clip.notes:
        near = [
            each for each in unmatched if abs(each[0] - note.onset) <= _TOLERANCE_S and abs(each[1] - note.pitch) <= 0.5
        ]
        if near:
            unmatched.remove(near[0])
    return (
        (np.abs(pitch - true) < 0.5).sum(),
        np.isfinite(true).sum(),
        2 * (found - len(unmatched)),
        found + len(clip.notes),
    )


def _scores(clips, costs):
    totals = np.array([np.sum([_counts(clip, costs) for clip in room], axis=0) for room in clips])
    return totals[:, ::2] / totals[:, 1::2]


def check(instruments):
    clips = [[any_clip(np.random.default_rng(seed), instruments, room) for seed in _SEEDS] for room in ROOMS.values()]
    scores = _scores(clips, COSTS)
    for room, (pitch, notes) in zip(ROOMS, scores, strict=True):
        print(f"{room}: pitch {pitch:.3f}, note F-measure {notes:.3f}")
    print("The change in the mean of those six, with each cost halved and doubled:")
    for name, value in COSTS._asdict().items():
        half, twice = (_scores(clips, COSTS._replace(**{name: value * by})).mean() - scores.mean() for by in (0.5, 2))
        print(f"{name:16} {value:5g} {half:+.3f} {twice:+.3f}", flush=True)
