"""Scores weights, and the decoder's costs, on clips that the weights were not fitted to."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from signals import HOP, RATE
from stage import Stage, any_phrase, on_stage

from pytimbre.analysis.pitch.note_reports import ATTACK, NOTE_ON
from pytimbre.analysis.pitch.parameters import COSTS
from pytimbre.analysis.pitch.tracker import Tracker

STAGES = {
    "dry": Stage(hiss_db=50),
    "drums": Stage(hiss_db=50, drums_db=12),
    "band": Stage(hiss_db=50, others_db=12),
    "room": Stage(0.6, 6, 30),
    "hall": Stage(1.8, 0, 20),
}
_SEED, _TOLERANCE_S = 1, 0.1


def _counts(clip, weights, costs, live):
    """Frames right and frames judged; then notes matched, twice, and notes played or found."""
    tracker = Tracker(RATE, live=live, weights=weights, costs=costs)
    _, pitches, events = map(np.vstack, zip(tracker.push(clip.sound), tracker.finish(), strict=True))
    time, pitch, _ = pitches[(pitches[:, 0] >= 0) & (pitches[:, 0] * RATE < len(clip.sound))].T
    true, edges = clip.pitch[(time * RATE / HOP).astype(int)], np.r_[events[events[:, 0] != ATTACK, 1], np.inf]
    spans = [(at, pitch[(time >= at) & (time <= edges[edges > at][0])]) for at in events[events[:, 0] == NOTE_ON, 1]]
    unmatched = [(at, np.nanmedian(measured)) for at, measured in spans if np.isfinite(measured).any()]
    found = len(unmatched)
    for note in clip.notes:
        near = (
            each for each in unmatched if abs(each[0] - note.onset) <= _TOLERANCE_S and abs(each[1] - note.pitch) <= 0.5
        )
        if match := next(near, None):
            unmatched.remove(match)
    right = (np.abs(pitch - true) < 0.5).sum()
    return right, np.isfinite(true).sum(), 2 * (found - len(unmatched)), found + len(clip.notes)


def _scores(stages, weights, costs, live=False):
    """For each stage, the share of frames with the right pitch, and the note F-measure."""
    with ThreadPoolExecutor() as threads:
        counts = [list(threads.map(lambda clip: _counts(clip, weights, costs, live), clips)) for clips in stages]
    totals = np.sum(counts, axis=1)
    return totals[:, ::2] / totals[:, 1::2]


def check(sounds, weights, count):
    phrases = [any_phrase(np.random.default_rng([_SEED, number]), sounds) for number in range(count)]
    rng = np.random.default_rng(_SEED)
    stages = [[on_stage(rng, sounds, phrase, stage) for phrase in phrases] for stage in STAGES.values()]
    scores, live_scores = _scores(stages, weights, COSTS), _scores(stages, weights, COSTS, live=True)
    for name, in_a_file, live in zip(STAGES, scores, live_scores, strict=True):
        print(
            "{:5} pitch {:.3f}, note F-measure {:.3f}; live {:.3f} and {:.3f}".format(name, *in_a_file, *live),
            flush=True,
        )
    print("The change in the mean score in a file, on a quarter of those clips, with each cost halved and doubled:")
    stages = [clips[::4] for clips in stages]
    usual = _scores(stages, weights, COSTS).mean()
    for name, value in COSTS._asdict().items():
        half, twice = (_scores(stages, weights, COSTS._replace(**{name: value * by})).mean() - usual for by in (0.5, 2))
        print(f"{name:16} {value:5g} {half:+.3f} {twice:+.3f}", flush=True)
