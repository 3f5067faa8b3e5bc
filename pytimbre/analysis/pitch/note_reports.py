"""Stage 4: when to report that a note has begun or ended. The best path may change, but a report is final."""

import math

import numpy as np

from pytimbre.analysis.pitch import viterbi
from pytimbre.analysis.pitch.candidates import probability_near
from pytimbre.analysis.pitch.downsampling import STEP_S
from pytimbre.analysis.pitch.refinement import hertz_of
from pytimbre.analysis.pitch.viterbi import PAST, REST, SLIDE_IN
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

ATTACK, NOTE_ON, NOTE_OFF, NOTHING = range(4)
NOTE_REPORTS = np.dtype(
    [
        ("onset_steps", np.int64, PAST),  # for each frame, the step that its evidence of an onset refers to
        *fields(np.int64, "step", "slide_frames", "begun_frame", "ended_frame"),
        ("pitch", np.float64),  # of the note that was reported, or NaN after its end
    ],
    align=True,
)


def prepare(reports: Record, slide_frames: int) -> None:
    reports.slide_frames = slide_frames
    reports.begun_frame, reports.ended_frame, reports.pitch = -PAST, -PAST, math.nan


@inlined
def _wait_s(newest: Record, pitch: float, costs: Record) -> float:
    doubt = 1 - probability_near(newest, pitch, costs.same_pitch)
    return float(costs.confirm_s + costs.confirm_periods / hertz_of(pitch) + costs.unsure_s * doubt)


@inlined
def next_report(
    reports: Record, path: Record, now: int, lag: int, pitch: float, newest: Record, costs: Record
) -> tuple[int, int]:
    """A kind of event, and its step. If the best path has changed, a note begins no earlier than past reports allow.

    `pitch` is the path's, `lag` frames before `now`. `newest` are the candidates of the last frame that was heard.
    """
    frame, shortest, sounding = now - lag, int(costs.shortest_frames), not math.isnan(reports.pitch)
    state, age = viterbi.backtrack(path, now, lag)
    start = max(frame - age, reports.begun_frame + shortest, reports.ended_frame, now - PAST + 1)
    step = reports.onset_steps[start % PAST]
    if start > frame:
        return NOTHING, step
    if state == REST:
        if not sounding or start + shortest > now:
            return NOTHING, step
        reports.pitch, reports.ended_frame = math.nan, start
        return NOTE_OFF, step
    centre = viterbi.centre_of(state)
    began_since = age < PAST and frame - age >= reports.begun_frame + shortest
    is_far = abs(centre - reports.pitch) > costs.wrong_centre
    was_wrong = is_far and viterbi.score_at(path, reports.pitch) < -costs.revision
    if sounding and not began_since and not was_wrong:
        return NOTHING, step
    if state == SLIDE_IN and age < reports.slide_frames:
        return NOTHING, step
    if (reports.step - step) * STEP_S < _wait_s(newest, pitch, costs):
        return NOTHING, step
    reports.pitch, reports.begun_frame = pitch if math.isnan(centre) else centre, start
    return NOTE_ON, step
