"""Runs the stages over a stream, and turns the decoder's path into a pitch for each frame, and into notes."""

import functools
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pytimbre.analysis.pitch import front_end, onset_features, onset_network, refinement, salience, viterbi
from pytimbre.analysis.pitch.downsampling import BINS, FRAME_S, HISTORY, SIZE, STEP, STEP_S, Downsampler
from pytimbre.analysis.pitch.parameters import COSTS, FILE, LIVE, Costs
from pytimbre.analysis.pitch.ranges import EVERY_PITCH, Range
from pytimbre.analysis.pitch.viterbi import PAST, REST
from pytimbre.jit.decorators import inlined, kernel
from pytimbre.jit.records import Record, aligned_records, fields

WEIGHTS = np.dtype(salience.WEIGHTS + onset_network.WEIGHTS)
WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
_CENTRE_STEPS = SIZE // 4 // STEP  # how far the middle of the short window lies behind the sound
_LEVEL_STEPS = 2
_KEPT_FRAMES = FILE.frames + FILE.steps // 2 + 4
ATTACK, NOTE_ON, NOTE_OFF = range(3)

_STATE = np.dtype(
    [
        ("salience", salience.SALIENCE),  # first, so that its rows lie on cache lines
        ("front_end", front_end.FRONT_END),
        ("memory", onset_features.MEMORY),
        ("onset_network", onset_network.ONSET_NETWORK),
        ("viterbi", viterbi.VITERBI),
        ("costs", fields(np.float64, *Costs._fields)),
        ("log_likelihoods", np.float32, (FILE.steps // 2, front_end.PITCHES)),
        ("spectra", np.float32, (_KEPT_FRAMES, 2, BINS)),
        ("likeliest", np.int64, _KEPT_FRAMES),
        ("onset_steps", np.int64, PAST),  # for each frame, the step that its evidence of an onset refers to
        *fields(np.int64, "steps", "lowest", "highest", "lag_steps", "lag_frames", "delay_frames", "onset_output"),
        *fields(np.int64, "attack_step", "begun_frame", "ended_frame", "reported_state", "last_state"),
        *fields(np.bool_, "armed", "attack_awaits_note"),
        *fields(np.float64, "onset_before", "area"),
    ],
    align=True,
)


class TrackerOutput(NamedTuple):
    levels: np.ndarray  # a row a step: time, RMS, and the area under that since the stream began
    pitches: np.ndarray  # a row a frame: time, MIDI pitch or NaN, periodicity
    events: np.ndarray  # rows of a kind, time, pitch and RMS


@functools.cache
def fitted_weights() -> np.ndarray:
    weights = np.zeros(1, WEIGHTS)
    with np.load(WEIGHTS_FILE) as stored:
        for name in stored:
            weights[name] = stored[name]
    return weights


class Tracker:
    def __init__(self, rate: int, *, live: bool, weights: np.ndarray | None = None, costs: Costs = COSTS) -> None:
        self._downsampler, self._rate, self._weights = (
            Downsampler(rate),
            rate,
            fitted_weights() if weights is None else weights,
        )
        self._states = aligned_records(_STATE)
        state = self._state = self._states.view(np.recarray)[0]
        state.lag_steps, state.lag_frames = LIVE if live else FILE
        # Live, a pitch's evidence is used as it comes, though it is a little newer than an onset's.
        state.delay_frames = 0 if live else (FILE.steps - _CENTRE_STEPS) // 2
        state.onset_output = onset_network.LIVE_ONSET if live else onset_network.FILE_ONSET
        state.costs, state.reported_state, state.armed = tuple(costs), REST, True
        state.attack_step = state.begun_frame = state.ended_frame = state.last_state = -PAST
        onset_features.new_memory(state.memory)
        viterbi.prepare(state.viterbi)
        self._values = self._states["memory"]["features"].view(np.float32)
        self.limit_to(EVERY_PITCH)
        behind = 0 if live else state.delay_frames + state.lag_frames
        self.lag_s: float = behind * FRAME_S + _CENTRE_STEPS * STEP_S  # of a frame's pitch behind the sound

    def limit_to(self, pitches: Range) -> None:
        """Half a semitone is allowed beyond either end."""
        states = 2 * (np.array(pitches) - front_end.LOWEST_PITCH) + (-1, 1)
        self._state.lowest, self._state.highest = np.clip(states, 0, front_end.PITCHES - 1).round().astype(int)

    def push(self, samples: np.ndarray, features_out: np.ndarray | None = None) -> TrackerOutput:
        """`features_out` is filled with each step's onset features, for fitting."""
        low, steps, spectra = self._downsampler.push(samples)
        levels, pitches, events = np.empty((steps, 3)), np.empty((len(spectra), 3)), np.empty((2 * steps + 1, 4))
        if not steps:
            return TrackerOutput(levels, pitches, events[:0])
        count = _run(
            self._states,
            self._weights,
            self._values,
            low,
            spectra,
            levels,
            pitches,
            events,
            _NO_FEATURES if features_out is None else features_out,
        )
        return TrackerOutput(levels, pitches, events[:count])

    def finish(self) -> TrackerOutput:
        """Pushes silence until all the sound before it is decided."""
        seconds = (self._state.lag_steps + 2 * self._state.lag_frames + 24) * STEP_S
        return self.push(np.full(round(seconds * self._rate), self._downsampler.offset, np.float32))


_NO_FEATURES = np.zeros((0, onset_features.COUNT), np.float32)


@inlined
def _add_event(events: np.ndarray, count: int, kind: int, step: int, pitch: float, rms: float) -> int:
    events[count, 0], events[count, 1], events[count, 2], events[count, 3] = (
        kind,
        max(step, 0) * STEP_S,
        pitch,
        rms,
    )
    return count + 1


@inlined
def _pitch_at(state: Record, frame: int, decoded: int, reach: int) -> float:
    """At a note's edge, a frame takes the pitch of a much stronger one `reach` frames away."""
    pitch, power = refinement.exact_pitch(state.spectra[max(frame, 0) % _KEPT_FRAMES], decoded)
    power *= state.costs.edge_power
    for other in range(frame - reach, frame + 2 * reach, max(2 * reach, 1)):
        beside, its_power = refinement.exact_pitch(state.spectra[max(other, 0) % _KEPT_FRAMES], decoded)
        pitch, power = (beside, its_power) if its_power > power else (pitch, power)
    return pitch


@inlined
def _report_attack(state: Record, events: np.ndarray, count: int) -> int:
    """Reports one attack for each rise of the evidence."""
    odds, was_armed = state.onset_network.odds[onset_network.ATTACK], state.armed
    state.armed = odds < -state.costs.attack or (was_armed and odds <= state.costs.attack)
    if was_armed and not state.armed and state.steps - state.attack_step > 2 * state.costs.shortest_frames:
        state.attack_step, state.attack_awaits_note = state.steps, True
        return _add_event(events, count, ATTACK, state.steps, math.nan, state.memory.rms)
    return count


@inlined
def _is_confirmed(state: Record, start: int, decoded: int) -> bool:
    period = 1 / refinement.hertz_of(front_end.LOWEST_PITCH + 0.5 * decoded)
    lasted_s = (state.steps - state.onset_steps[start % PAST]) * STEP_S
    uncertainty = 1.0
    for near in range(max(decoded - 1, 0), min(decoded + 2, front_end.PITCHES)):
        uncertainty -= math.exp(state.salience.log_likelihood[near])
    return bool(
        lasted_s >= state.costs.confirm_s + state.costs.confirm_periods * period + state.costs.unsure_s * uncertainty
    )


@inlined
def _report_notes(state: Record, now: int, events: np.ndarray, count: int) -> int:
    """Reported events are final. If the best path changes, the new note begins no earlier than they allow."""
    frame, shortest = now - state.lag_frames, int(state.costs.shortest_frames)
    decoded, age = viterbi.backtrack(state.viterbi, now, state.lag_frames)
    sounding, start = (
        state.reported_state != REST,
        max(frame - age, state.begun_frame + shortest, state.ended_frame, now - PAST + 1),
    )
    if decoded == REST:
        if sounding and start + shortest <= now and start <= frame:
            state.reported_state, state.ended_frame = REST, start
            return _add_event(events, count, NOTE_OFF, state.onset_steps[start % PAST], math.nan, 0.0)
        return count
    is_new = (
        not sounding
        or (age < PAST and frame - age >= state.begun_frame + shortest)
        or abs(decoded - state.reported_state) > 2
    )
    if not is_new:
        state.reported_state = decoded
    elif start <= frame and _is_confirmed(state, start, decoded):
        if not (
            state.attack_awaits_note and state.steps - state.attack_step < PAST + state.lag_steps + 2 * state.lag_frames
        ):
            state.attack_step = state.steps
            count = _add_event(events, count, ATTACK, state.steps, math.nan, state.memory.rms)
        state.reported_state, state.begun_frame, state.attack_awaits_note = decoded, start, False
        # The newest frame that is known to be in the note has the most of it in its window.
        ahead = min(state.lag_frames, shortest - 1)
        later = viterbi.backtrack(state.viterbi, now, state.lag_frames - ahead)[0]
        pitch = _pitch_at(state, frame + ahead - state.delay_frames, later if abs(later - decoded) <= 4 else decoded, 0)
        return _add_event(events, count, NOTE_ON, state.onset_steps[start % PAST], pitch, state.memory.rms)
    return count


@inlined
def _decide(state: Record, now: int, row: np.ndarray) -> None:
    odds, remembered = state.onset_network.odds, state.log_likelihoods[now % len(state.log_likelihoods)]
    for p in range(front_end.PITCHES):
        remembered[p] = state.salience.log_likelihood[p]
    for length in range(2):
        source, target = state.front_end.magnitudes[length], state.spectra[now % _KEPT_FRAMES, length]
        for k in range(BINS):
            target[k] = source[k]
    state.likeliest[now % _KEPT_FRAMES] = state.memory.state
    onset = max(odds[state.onset_output], state.onset_before)
    state.onset_steps[now % PAST] = state.steps - state.lag_steps - (onset == state.onset_before)
    log_likelihood = state.log_likelihoods[max(now - state.delay_frames, 0) % len(state.log_likelihoods)]
    span = (state.lowest, state.highest)
    viterbi.advance(state.viterbi, now, log_likelihood, span, onset, odds[state.onset_output + 1], state.costs)

    behind = state.lag_frames if state.delay_frames else 0  # a live pitch is wanted at once
    frame = now - behind - state.delay_frames
    row[0] = (2 * frame + 2 - _CENTRE_STEPS) * STEP_S
    decoded, age = viterbi.backtrack(state.viterbi, now, behind)
    likeliest, reach = state.likeliest[max(frame, 0) % _KEPT_FRAMES], min(int(state.costs.edge_frames), behind, 4)
    if decoded == REST:  # the window may already hold the next note
        decoded = viterbi.backtrack(state.viterbi, now, behind - reach)[0]
    if decoded == REST and age < reach and state.last_state >= 0:  # the window may still hold the last note
        decoded = state.last_state
    if decoded == REST and age < state.costs.echo_frames and abs(likeliest - state.last_state) <= 2:
        decoded = likeliest  # the note is over, but its release and its echo still have its pitch
    state.last_state = state.last_state if decoded == REST else decoded
    pitch = _pitch_at(state, frame, likeliest if decoded == REST else decoded, reach)
    row[1] = math.nan if decoded == REST else pitch
    row[2] = refinement.periodicity(state.spectra[max(frame, 0) % _KEPT_FRAMES], pitch)


@kernel
def _run(
    states: np.ndarray,
    all_weights: np.ndarray,
    values: np.ndarray,
    low: np.ndarray,
    spectra: np.ndarray,
    levels: np.ndarray,
    pitches: np.ndarray,
    events: np.ndarray,
    features_out: np.ndarray,
) -> int:
    """`values` are the onset features in `states`, as plain numbers. Returns the count of events."""
    state, weights, frames, count = states[0], all_weights[0], 0, 0
    for step in range(len(levels)):
        state.steps += 1
        is_new_frame = state.steps % 2 == 0
        if is_new_frame:
            front_end.process_frame(state.front_end, spectra[frames])
            salience.evaluate(state.salience, state.front_end, weights)
            onset_features.of_frame(state.memory, state.front_end, state.salience, state.lowest, state.highest)
        onset_features.of_step(state.memory, low[: HISTORY + (step + 1) * STEP], is_new_frame)
        onset_network.evaluate(state.onset_network, values, state.steps, weights)
        if len(features_out):
            for i in range(onset_features.COUNT):
                features_out[step, i] = values[i]
        state.area += state.memory.rms * STEP_S
        levels[step, 0], levels[step, 1], levels[step, 2] = (
            (state.steps - _LEVEL_STEPS) * STEP_S,
            state.memory.rms,
            state.area,
        )
        count = _report_attack(state, events, count)
        if is_new_frame:
            _decide(state, state.steps // 2 - 1, pitches[frames])
            count = _report_notes(state, state.steps // 2 - 1, events, count)
            frames += 1
        else:
            state.onset_before = state.onset_network.odds[state.onset_output]
    return count
