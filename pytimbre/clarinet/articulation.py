"""Which note a voice plays and how it gets there: held notes, slurs and the tongue."""

import numpy as np

from pytimbre.clarinet import joins
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

_MAX_HELD = 16
_SAME_NOTE = 0.005  # semitones: a fractional pitch may come back rounded to float32
SLUR_GAP_S = 0.008  # controllers may end the old note a few milliseconds before they start the new
_RETONGUE_S = 0.035  # the silence that marks a repeated note
CLEAN_RELEASE_S, _TONGUE_STOP_S, _CUT_S = 0.022, 0.012, 0.002
_ACCENT_S = 0.05
_BUILD_UP_S, _SOFT_BUILD_UP_S = 0.012, 0.11  # for the pressure to rise; a soft note adds the second
_KEY_CLICK_S = 0.004
_SILENT = 3e-4  # of `air`: -105 dB, since level goes as breath to the power 1.5

ARTICULATION = np.dtype(
    [
        ("held", np.float64, _MAX_HELD),
        ("count", np.int64),
        ("cut", np.bool_),
        ("joins", joins.JOINS),
        *fields(np.float64, "note", "velocity", "accent", "since_attack_s", "since_release_s", "tongue_wait_s"),
        *fields(np.float64, "air", "air_first_stage"),  # 0..1, through two one-poles so that it has no corners
        *fields(np.float64, "pressure_share", "key_click"),  # 0..1: how far the pressure has built up; a pad's decay
        ("attack_slowness", np.float64),  # about 1; 0 when a player's own breath shapes the attack
        *fields(np.float64, "pitch", "slide_from", "slide_to", "slide_progress", "slide_s"),
    ],
    align=True,
)


@inlined
def _remove_held(articulation: Record, pitch: float) -> None:
    kept = 0
    for i in range(articulation.count):
        if abs(articulation.held[i] - pitch) > _SAME_NOTE:
            articulation.held[kept] = articulation.held[i]
            kept += 1
    articulation.count = kept


@inlined
def note_on(articulation: Record, pitch: float, velocity: float) -> None:
    pitch, velocity = max(pitch, 1e-3), max(velocity, 0.01)  # clear of denormal numbers
    joined = articulation.air > _SILENT and (articulation.count > 0 or articulation.since_release_s < SLUR_GAP_S)
    repeated = articulation.air > 0.3 and abs(articulation.note - pitch) <= _SAME_NOTE
    if repeated:
        stopped_s = max(articulation.joins.tongue_on_s, 0.0 if articulation.count else articulation.since_release_s)
        articulation.tongue_wait_s = _RETONGUE_S - stopped_s
    joins.begin_note(articulation.joins)
    if repeated or not joined:
        articulation.accent, articulation.since_attack_s = (velocity / 127.0) ** 2, 0.0
        articulation.pressure_share = min(articulation.pressure_share, joins.tone(articulation.joins))
    _remove_held(articulation, pitch)
    if articulation.count == _MAX_HELD:
        _remove_held(articulation, articulation.held[0])
    articulation.held[articulation.count] = pitch
    articulation.count += 1
    articulation.note, articulation.velocity, articulation.cut = pitch, velocity / 127.0, False


@inlined
def note_off(articulation: Record, pitch: float) -> None:
    """End one note. If an earlier one is still held, the voice slurs back to it, as in a trill."""
    _remove_held(articulation, pitch)
    if articulation.count:
        articulation.note = articulation.held[articulation.count - 1]


@inlined
def all_notes_off(articulation: Record, cut: bool) -> None:
    articulation.count = 0
    articulation.cut = cut


@inlined
def is_silent(articulation: Record) -> bool:
    return articulation.air < _SILENT and articulation.air_first_stage < _SILENT


@inlined
def step_tongue(articulation: Record, instrument: Record, f0: float, is_changing: bool, tick_s: float) -> None:
    """`air` gates the sound, as far as the joins leave that to it. It shuts while the instrument `is_changing`."""
    join = articulation.joins
    articulation.since_release_s = 0.0 if articulation.count else articulation.since_release_s + tick_s
    articulation.tongue_wait_s = max(articulation.tongue_wait_s - tick_s, 0.0)
    is_released = articulation.since_release_s >= 0.5 * SLUR_GAP_S
    joins.step_pressure(join, f0, is_released, articulation.count > 0, tick_s)
    is_tongued = joins.step_tongue(join, instrument, articulation.tongue_wait_s > 0, tick_s)
    if is_changing or (articulation.count == 0 and articulation.cut):
        goal, seconds = 0.0, _CUT_S
    elif articulation.count == 0:
        if not is_released or not joins.has_faded(join):
            return
        goal, seconds = 0.0, join.release_s + join.mouth * (_TONGUE_STOP_S - join.release_s)
    elif is_tongued:
        goal, seconds = min(join.mouth, articulation.air_first_stage), _TONGUE_STOP_S
    else:
        softness = 1.0 - articulation.velocity
        slow_part = softness * softness + articulation.attack_slowness * softness * (2.0 - 1.6 * softness)
        goal, seconds = 1.0, 0.005 + 0.035 * slow_part
        articulation.accent *= 1.0 - tick_s / _ACCENT_S
        if articulation.accent < 1e-6:
            articulation.accent = 0.0
    coefficient = tick_s / (tick_s + 0.5 * seconds)
    articulation.air_first_stage += coefficient * (goal - articulation.air_first_stage)
    articulation.air += coefficient * (articulation.air_first_stage - articulation.air)


@inlined
def step_pressure(articulation: Record, tick_s: float) -> None:
    """The pressure rises from the reed's threshold, so that the harmonics come in after the fundamental."""
    if articulation.count == 0:  # between repeated notes the tongue holds the pressure, so only a release drops it
        articulation.pressure_share = min(articulation.pressure_share, articulation.air)
    else:
        seconds = articulation.attack_slowness * (_BUILD_UP_S + _SOFT_BUILD_UP_S * (1.0 - articulation.velocity))
        articulation.pressure_share += tick_s / (tick_s + seconds) * (1.0 - articulation.pressure_share)


@inlined
def step_slide(articulation: Record, goal: float, glide_s: float, tick_s: float) -> float:
    """Move `articulation.pitch` toward `goal`; returns how much of the tone a change of fingering lets through.

    The bore's length slides rather than jumps. The standing wave then keeps its mode, so a slur over any
    interval neither breaks nor stays in the old register.
    """
    articulation.key_click = (
        articulation.key_click * (1.0 - tick_s / _KEY_CLICK_S) if articulation.key_click > 1e-4 else 0.0
    )
    articulation.since_attack_s += tick_s
    if goal != articulation.slide_to:
        articulation.key_click = 0.0 if glide_s > 0 else min(abs(goal - articulation.pitch), 1.0)
        lower_period_s = np.exp2((69.0 - min(goal, articulation.pitch)) / 12.0) / 440.0
        articulation.slide_from, articulation.slide_to, articulation.slide_progress = articulation.pitch, goal, 0.0
        articulation.slide_s = max(
            glide_s if articulation.air * joins.tone(articulation.joins) > 0.5 else 0.0, 0.008 + 2.0 * lower_period_s
        )
    if articulation.slide_progress >= 1.0:
        return 1.0
    progress = articulation.slide_progress = min(articulation.slide_progress + tick_s / articulation.slide_s, 1.0)
    interval = goal - articulation.slide_from
    articulation.pitch = articulation.slide_from + interval * progress * progress * (3.0 - 2.0 * progress)
    # Where no leak hides the slide, a dip must.
    depth = 0.0 if glide_s > 0 else min(abs(interval) / 8.0, 0.45) * (1.0 - articulation.joins.leak_share)
    return 1.0 - depth * (4.0 * progress * (1.0 - progress)) ** 2


@inlined
def jump_to(articulation: Record, pitch: float) -> None:
    articulation.pitch = articulation.slide_to = pitch
    articulation.slide_progress, articulation.pressure_share, articulation.key_click = 1.0, 0.0, 0.0
    joins.come_to_rest(articulation.joins)
