"""Stage 3: the likeliest path through pitches and rests (Viterbi's), read a fixed lag behind the sound.

A path may glide within a note, at a cost. To be at another pitch at once, or to strike the same one again, it must
begin a note, and that is cheap only where there is evidence of an onset.
"""

import math

import numpy as np

from pytimbre.analysis.pitch.front_end import PITCHES
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

REST = PITCHES
PAST = 64  # frames that are remembered
_MAX_AGE = 30_000  # an age at which counting stops
_GLIDE = 2  # states in a frame
_IMPOSSIBLE = np.float32(-1e6)
_MEAN_FRAMES = 40

VITERBI = np.dtype(
    [
        *fields((np.float32, PITCHES + 2 * _GLIDE), "scores", "means"),  # with a margin, where no path goes
        *fields((np.float32, PITCHES), "next_scores", "next_means"),
        *fields((np.int16, (PAST, PITCHES + 1)), "came_from", "ages"),  # by frame; an age is in frames too
        ("rest_score", np.float32),
        ("best", np.int64),
    ],
    align=True,
)


def prepare(viterbi: Record) -> None:
    viterbi.scores, viterbi.ages, viterbi.came_from, viterbi.best = _IMPOSSIBLE, _MAX_AGE, REST, REST


@inlined
def _log_probability(odds: float) -> float:
    return -math.log1p(math.exp(-odds)) if odds > -30 else odds


@inlined
def advance(
    viterbi: Record,
    frame: int,
    log_likelihood: np.ndarray,
    span: tuple[int, int],
    onset: float,
    sounding: float,
    costs: Record,
) -> None:
    """`onset` and `sounding` are log odds. Only the states within `span` can be reached."""
    scores, means = viterbi.scores, viterbi.means
    before, ages, came_from = (
        viterbi.ages[(frame - 1) % PAST],
        viterbi.ages[frame % PAST],
        viterbi.came_from[frame % PAST],
    )
    best_ending, best_ending_score = REST, _IMPOSSIBLE  # the best note that has lasted long enough to end
    for state in range(span[0], span[1] + 1):
        ending = scores[state + _GLIDE] - np.float32(
            costs.short_note_cost * max(costs.brief_frames - before[state] - 1, 0.0)
        )
        if before[state] + 1 >= costs.shortest_frames and ending > best_ending_score:
            best_ending, best_ending_score = state, ending
    start, start_score = (
        (best_ending, best_ending_score) if best_ending_score > viterbi.rest_score else (REST, viterbi.rest_score)
    )
    start_score += np.float32(max(costs.onset_weight * onset - costs.note, -costs.max_note_cost))
    if best_ending_score - costs.end > viterbi.rest_score:
        came_from[REST], ages[REST], viterbi.rest_score = best_ending, 0, best_ending_score - costs.end
    else:
        came_from[REST], ages[REST] = REST, min(before[REST] + 1, _MAX_AGE)
    viterbi.rest_score += _log_probability(-sounding) - costs.rest

    sounding_score, glide = np.float32(_log_probability(sounding)), np.float32(costs.glide)
    best, top = REST, viterbi.rest_score
    for state in range(span[0], span[1] + 1):
        move, score = 0, scores[state + _GLIDE]
        for trial in (-2, -1, 1, 2):
            gliding = scores[state + _GLIDE + trial] - glide * np.float32(trial * trial)
            move, score = (trial, gliding) if gliding > score else (move, score)
        if score > start_score:
            age, mean = min(before[state + move] + 1, _MAX_AGE), means[state + _GLIDE + move]
            came_from[state], ages[state] = state + move, age
            score -= np.float32(costs.drift_cost * max(0.5 * abs(state - mean) - costs.vibrato, 0.0))
            viterbi.next_means[state] = mean + (state - mean) / np.float32(min(age + 1, _MEAN_FRAMES))
        else:
            came_from[state], ages[state], viterbi.next_means[state], score = start, 0, state, start_score
        score += sounding_score + max(log_likelihood[state], np.float32(-costs.wrong_pitch))
        viterbi.next_scores[state] = score
        best, top = (state, score) if score > top else (best, top)
    for state in range(PITCHES):
        inside = span[0] <= state <= span[1]
        scores[state + _GLIDE] = viterbi.next_scores[state] - top if inside else _IMPOSSIBLE
        means[state + _GLIDE] = viterbi.next_means[state]
    viterbi.rest_score, viterbi.best = viterbi.rest_score - top, best


@inlined
def backtrack(viterbi: Record, frame: int, lag: int) -> tuple[int, int]:
    """The best path's state `lag` frames before `frame`, and how many frames its note or rest had lasted then."""
    state = viterbi.best
    for past in range(frame, frame - lag, -1):
        state = viterbi.came_from[past % PAST, state]
    return state, viterbi.ages[(frame - lag) % PAST, state]
