"""Which note a voice plays and how it gets there: held notes, slurs and the tongue."""

import numpy as np

from pytimbre.jit.decorators import part
from pytimbre.jit.records import Record, fields

_MAX_HELD = 16
_SAME_NOTE = 0.005  # semitones: a fractional pitch may come back rounded to float32
_SLUR_GAP_S = 0.008  # controllers may end the old note a few milliseconds before they start the new
_RETONGUE_S = 0.035  # the silence that marks a repeated note
_RELEASE_S, _TONGUE_STOP_S, _CUT_S = 0.022, 0.012, 0.002
_ACCENT_S = 0.05
_BLOOM_S, _SOFT_BLOOM_S = 0.012, 0.11  # the pressure takes the first to build, and a soft note the second as well
_KNOCK_S = 0.004
_SILENT = 3e-4  # level goes as breath to the power 1.5: this is -105 dB

FINGERS = np.dtype(
    [
        ("held", np.float64, _MAX_HELD),
        ("count", np.int64),
        ("cut", np.bool_),
        *fields(np.float64, "note", "velocity", "accent", "since_release_s", "tongue_wait_s"),
        *fields(np.float64, "air", "air_lead"),  # 0..1, through two one-poles so that it has no corners
        *fields(np.float64, "support", "knock"),  # 0..1: the breath's share that has built up; a pad's fading blow
        ("slowness", np.float64),  # of the attack: about 1, or 0 under a player's own breath, which needs no help
        *fields(np.float64, "pitch", "slide_from", "slide_to", "slide_progress", "slide_s"),
    ],
    align=True,
)


@part
def _forget(fingers: Record, pitch: float) -> None:
    kept = 0
    for i in range(fingers.count):
        if abs(fingers.held[i] - pitch) > _SAME_NOTE:
            fingers.held[kept] = fingers.held[i]
            kept += 1
    fingers.count = kept


@part
def press(fingers: Record, pitch: float, velocity: float) -> None:
    pitch, velocity = max(pitch, 1e-3), max(velocity, 0.01)  # clear of denormal numbers
    joined = fingers.air > _SILENT and (fingers.count > 0 or fingers.since_release_s < _SLUR_GAP_S)
    repeated = fingers.air > 0.3 and abs(fingers.note - pitch) <= _SAME_NOTE
    if repeated:
        fingers.tongue_wait_s = _RETONGUE_S - (0.0 if fingers.count else fingers.since_release_s)
    if repeated or not joined:
        fingers.accent = (velocity / 127.0) ** 2
    _forget(fingers, pitch)
    if fingers.count == _MAX_HELD:
        _forget(fingers, fingers.held[0])
    fingers.held[fingers.count] = pitch
    fingers.count += 1
    fingers.note, fingers.velocity, fingers.cut = pitch, velocity / 127.0, False


@part
def lift(fingers: Record, pitch: float) -> None:
    """End one note. If an earlier one is still held, the voice slurs back to it, as in a trill."""
    _forget(fingers, pitch)
    if fingers.count:
        fingers.note = fingers.held[fingers.count - 1]


@part
def lift_all(fingers: Record, cut: bool) -> None:
    fingers.count = 0
    fingers.cut = cut


@part
def is_silent(fingers: Record) -> bool:
    return fingers.count == 0 and fingers.air < _SILENT and fingers.air_lead < _SILENT


@part
def step_tongue(fingers: Record, tick_s: float) -> None:
    fingers.since_release_s = 0.0 if fingers.count else fingers.since_release_s + tick_s
    fingers.tongue_wait_s = max(fingers.tongue_wait_s - tick_s, 0.0)
    if fingers.count == 0:
        if not fingers.cut and fingers.since_release_s < 0.5 * _SLUR_GAP_S:
            return
        goal, seconds = 0.0, _CUT_S if fingers.cut else _RELEASE_S
    elif fingers.tongue_wait_s > 0:
        goal, seconds = 0.0, _TONGUE_STOP_S
    else:
        softness = 1.0 - fingers.velocity
        goal, seconds = (
            1.0,
            0.005 + 0.035 * (softness * softness + fingers.slowness * softness * (2.0 - 1.6 * softness)),
        )
        fingers.accent *= 1.0 - tick_s / _ACCENT_S
        if fingers.accent < 1e-6:
            fingers.accent = 0.0
    pull = tick_s / (tick_s + 0.5 * seconds)
    fingers.air_lead += pull * (goal - fingers.air_lead)
    fingers.air += pull * (fingers.air_lead - fingers.air)


@part
def step_support(fingers: Record, tick_s: float) -> None:
    """The pressure rises from the reed's threshold, so that the harmonics come in after the fundamental."""
    if fingers.count == 0:  # between repeated notes it stays, behind the tongue
        fingers.support = min(fingers.support, fingers.air)
    else:
        seconds = fingers.slowness * (_BLOOM_S + _SOFT_BLOOM_S * (1.0 - fingers.velocity))
        fingers.support += tick_s / (tick_s + seconds) * (1.0 - fingers.support)


@part
def step_slide(fingers: Record, goal: float, glide_s: float, tick_s: float) -> float:
    """Move `fingers.pitch` toward `goal`; returns how much of the tone a change of fingering lets through.

    The bore's length slides rather than jumps. The standing wave then keeps its mode, so a slur over any
    interval neither breaks nor stays in the old register.
    """
    fingers.knock = fingers.knock * (1.0 - tick_s / _KNOCK_S) if fingers.knock > 1e-4 else 0.0
    if goal != fingers.slide_to:
        fingers.knock = 0.0 if glide_s > 0 else min(abs(goal - fingers.pitch), 1.0)
        lower_period_s = np.exp2((69.0 - min(goal, fingers.pitch)) / 12.0) / 440.0
        fingers.slide_from, fingers.slide_to, fingers.slide_progress = fingers.pitch, goal, 0.0
        fingers.slide_s = max(glide_s if fingers.air > 0.5 else 0.0, 0.008 + 2.0 * lower_period_s)
    if fingers.slide_progress >= 1.0:
        return 1.0
    progress = fingers.slide_progress = min(fingers.slide_progress + tick_s / fingers.slide_s, 1.0)
    interval = goal - fingers.slide_from
    fingers.pitch = fingers.slide_from + interval * progress * progress * (3.0 - 2.0 * progress)
    # Half-open holes damp a real slur by a few decibels, which also hides the slide.
    depth = 0.0 if glide_s > 0 else min(abs(interval) / 8.0, 0.45)
    return 1.0 - depth * (4.0 * progress * (1.0 - progress)) ** 2


@part
def place(fingers: Record, pitch: float) -> None:
    fingers.pitch = fingers.slide_to = pitch
    fingers.slide_progress, fingers.support, fingers.knock = 1.0, 0.0, 0.0
