"""Turns the networks' evidence into a pitch for each frame, and into attacks and notes."""

import math

import numpy as np

from pytimbre.analysis.pitch import note_reports, refinement, viterbi
from pytimbre.analysis.pitch.candidates import CANDIDATES
from pytimbre.analysis.pitch.downsampling import BINS, CENTRE_STEPS, STEP_S
from pytimbre.analysis.pitch.note_reports import ATTACK, NOTE_OFF, NOTE_ON
from pytimbre.analysis.pitch.parameters import FILE, LIVE, Costs
from pytimbre.analysis.pitch.viterbi import PAST
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

_MOST_EDGE_FRAMES = 4
_KEPT_FRAMES = FILE.frames + FILE.steps // 2 + _MOST_EDGE_FRAMES

DECODER = np.dtype(
    [
        ("path", viterbi.VITERBI),
        ("reports", note_reports.NOTE_REPORTS),
        ("costs", fields(np.float64, *Costs._fields)),
        ("spectra", np.float32, (_KEPT_FRAMES, 2, BINS)),
        ("candidates", CANDIDATES, _KEPT_FRAMES),
        *fields(np.int64, "lowest", "highest"),  # quarter tones
        *fields(np.int64, "lag_steps", "lag_frames", "attack_step"),
        ("delay_frames", np.int64),  # by which a frame's pitch waits for the evidence of its onset
        *fields(np.float64, "onset_before", "attack_sum", "last_pitch"),
        *fields(np.bool_, "is_live", "armed", "attack_awaits_note"),
    ],
    align=True,
)


def prepare(decoder: Record, costs: Costs, *, live: bool) -> None:
    decoder.lag_steps, decoder.lag_frames, slide_frames = LIVE if live else FILE
    # Live, a pitch's evidence is used as it comes, though it is a little newer than an onset's.
    decoder.is_live, decoder.delay_frames = live, 0 if live else (FILE.steps - CENTRE_STEPS) // 2
    decoder.costs, decoder.armed, decoder.attack_step, decoder.last_pitch = tuple(costs), True, -PAST, math.nan
    note_reports.prepare(decoder.reports, slide_frames)
    viterbi.prepare(decoder.path)


@inlined
def slot(frame: int) -> int:
    """Where a frame's spectra and candidates are kept."""
    return max(frame, 0) % _KEPT_FRAMES


@inlined
def _add_event(events: np.ndarray, count: int, kind: int, step: int, pitch: float, rms: float) -> int:
    events[count, 0], events[count, 1], events[count, 2], events[count, 3] = kind, max(step, 0) * STEP_S, pitch, rms
    return count + 1


@inlined
def _decoded_pitch(decoder: Record, now: int, lag: int) -> float:
    """The best path's pitch `lag` frames ago, or NaN in a rest."""
    state, _ = viterbi.backtrack(decoder.path, now, lag)
    heard = decoder.candidates[slot(now - lag - decoder.delay_frames)]
    return viterbi.pitch_in(decoder.path, now - lag, state, heard, decoder.costs)


@inlined
def _exact_pitch(decoder: Record, frame: int, coarse: float, reach: int) -> float:
    """At a note's edge, a frame takes the pitch of a much stronger one `reach` frames away."""
    pitch, power = refinement.exact_pitch(decoder.spectra[slot(frame)], coarse)
    power *= decoder.costs.edge_power
    for other in range(frame - reach, frame + 2 * reach, max(2 * reach, 1)):
        beside, its_power = refinement.exact_pitch(decoder.spectra[slot(other)], coarse)
        pitch, power = (beside, its_power) if its_power > power else (pitch, power)
    return pitch


@inlined
def advance(decoder: Record, step: int, evidence: Record) -> None:
    """Takes each step's evidence. A frame has the better evidence for an onset of its two steps."""
    if step % 2:
        decoder.onset_before = evidence.onset
        return
    now, decoder.reports.step = step // 2 - 1, step
    decoder.reports.onset_steps[now % PAST] = step - decoder.lag_steps - (decoder.onset_before >= evidence.onset)
    evidence.onset = max(evidence.onset, decoder.onset_before)
    heard, span = decoder.candidates[slot(now - decoder.delay_frames)], (decoder.lowest, decoder.highest)
    viterbi.advance(decoder.path, now, heard, evidence, span, decoder.costs)


@inlined
def write_pitch(decoder: Record, now: int, row: np.ndarray) -> None:
    """Fills in a time, a MIDI pitch or NaN, and a periodicity."""
    costs, behind = decoder.costs, 0 if decoder.is_live else decoder.lag_frames  # a live pitch is wanted at once
    frame, reach = now - behind - decoder.delay_frames, min(int(costs.edge_frames), behind, _MOST_EDGE_FRAMES)
    likeliest, age = decoder.candidates[slot(frame)].pitches[0], viterbi.backtrack(decoder.path, now, behind)[1]
    coarse = _decoded_pitch(decoder, now, behind)
    if math.isnan(coarse):  # the window may already hold the next note
        coarse = _decoded_pitch(decoder, now, behind - reach)
    if math.isnan(coarse) and age < reach:  # or still hold the last one
        coarse = decoder.last_pitch
    if math.isnan(coarse) and age < costs.echo_frames and abs(likeliest - decoder.last_pitch) <= costs.same_pitch:
        coarse = likeliest  # the note is over, but its release and its echo still have its pitch
    is_rest = math.isnan(coarse)
    decoder.last_pitch = decoder.last_pitch if is_rest else coarse
    pitch = _exact_pitch(decoder, frame, likeliest if is_rest else coarse, reach)
    row[0], row[1] = (2 * frame + 2 - CENTRE_STEPS) * STEP_S, math.nan if is_rest else pitch
    row[2] = refinement.periodicity(decoder.spectra[slot(frame)], pitch)


@inlined
def report_attack(decoder: Record, step: int, odds: float, rms: float, events: np.ndarray, count: int) -> int:
    """Reports one attack for each rise of the evidence's cumulative sum. Returns the new count of events."""
    costs, was_armed = decoder.costs, decoder.armed
    total = decoder.attack_sum = min(max(decoder.attack_sum + odds, 0.0), costs.attack)
    decoder.armed = total == 0 or (was_armed and total < costs.attack)
    if was_armed and not decoder.armed and step - decoder.attack_step > 2 * costs.shortest_frames:
        decoder.attack_step, decoder.attack_awaits_note = step, True
        return _add_event(events, count, ATTACK, step, math.nan, rms)
    return count


@inlined
def report_notes(decoder: Record, now: int, rms: float, events: np.ndarray, count: int) -> int:
    """Every note comes after an attack. Returns the new count of events."""
    costs, lag, step = decoder.costs, decoder.lag_frames, decoder.reports.step
    # The newest frame that is known to be in the note has the most of it in its window.
    least_lag = max(lag - int(costs.shortest_frames) + 1, 0)
    pitch, later = _decoded_pitch(decoder, now, lag), _decoded_pitch(decoder, now, least_lag)
    pitch = later if abs(later - pitch) <= costs.wrong_centre else pitch
    newest = decoder.candidates[slot(now)]
    kind, start = note_reports.next_report(decoder.reports, decoder.path, now, lag, pitch, newest, costs)
    if kind == NOTE_OFF:
        return _add_event(events, count, NOTE_OFF, start, math.nan, 0.0)
    if kind != NOTE_ON:
        return count
    if not decoder.attack_awaits_note or step - decoder.attack_step >= PAST + decoder.lag_steps + 2 * lag:
        decoder.attack_step, count = step, _add_event(events, count, ATTACK, step, math.nan, rms)
    decoder.attack_awaits_note, pitch = False, _exact_pitch(decoder, now - least_lag - decoder.delay_frames, pitch, 0)
    return _add_event(events, count, NOTE_ON, start, pitch, rms)
