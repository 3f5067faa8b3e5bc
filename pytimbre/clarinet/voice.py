"""One voice at control rate: from its settings and notes to the goals of its waveguide lane."""

import math

import numpy as np

from pytimbre.clarinet import fingers, tuning, voicing, waveguide
from pytimbre.clarinet.controls import BY_NAME, CLARINET, CONTROLS, Control, as_number
from pytimbre.clarinet.waveguide import TICK
from pytimbre.dsp.jit import Record, fields, part

LOWEST_NOTE, HIGHEST_NOTE = 24.0, 98.0  # notes beyond are played in the nearest octave inside
_FORTISSIMO_RMS = 0.14  # -17 dBFS: with tuning.MAX_CREST, a voice panned hard stays under full scale
_BARE_GAIN_S = 1.0 / 48000  # brings d(p + u)/dt to about the same level
_PHYSICAL_ATTACK_S = 0.005  # slower attacks squeak more often
_VIBRATO_SEMITONES, _VIBRATO_BREATH = 0.3, 0.1
_HISS, _HISS_HZ = 0.06, 2500.0  # at the default noise, about 50 dB under a mezzo-forte tone
_GROWL_HZ, _FLUTTER_HZ = 97.0, 24.0

VOICE = np.dtype(
    [
        # Each setting passes two one-poles, so that a 7-bit step leaves no corner to hear.
        *fields((np.float64, CONTROLS), "goal", "lead", "now", "pull"),
        ("fingers", fingers.FINGERS),
        *fields(np.float64, "vibrato_phase", "growl_phase", "flutter_phase"),
        *fields(np.float64, "velocity_breath", "slur_level", "pressure_ramp", "reed_hz", "reed_damping", "f0"),
        ("awake", np.bool_),
    ],
    align=True,
)


def prepare(voice: Record, rate: int) -> None:
    for name, control in BY_NAME.items():
        voice.pull[control] = TICK / (TICK + 0.5 * CLARINET.members[name].smoothing * rate)


def set_defaults(voice: Record) -> None:
    for name, control in BY_NAME.items():
        voice.goal[control] = as_number(name, CLARINET.members[name].value.default)


@part
def _or_zero(value: float) -> float:
    """A value on its way to zero must get there, or it ends up among the slow denormal numbers."""
    return value if abs(value) > 1e-9 else 0.0


@part
def _smooth_settings(voice: Record) -> None:
    for i in range(CONTROLS):
        voice.lead[i] = _or_zero(voice.lead[i] + voice.pull[i] * (voice.goal[i] - voice.lead[i]))
        voice.now[i] = _or_zero(voice.now[i] + voice.pull[i] * (voice.lead[i] - voice.now[i]))


@part
def _fingered_pitch(voice: Record) -> float:
    length = voice.goal[Control.LENGTH.value]
    if length > 0:
        return 69.0 + 12.0 * math.log2(voicing.SOUND_SPEED / (4 * max(length, 0.04) * 440.0))
    pitch = voice.fingers.note + voice.goal[Control.TRANSPOSE.value]
    while pitch < LOWEST_NOTE:
        pitch += 12.0
    while pitch > HIGHEST_NOTE:
        pitch -= 12.0
    return pitch


@part
def _wake(voice: Record) -> None:
    for i in range(CONTROLS):
        voice.now[i] = voice.lead[i] = voice.goal[i]
    fingers.place(voice.fingers, _fingered_pitch(voice))
    voice.velocity_breath, voice.slur_level = voice.fingers.velocity * voice.now[Control.EXPRESSION.value], 1.0
    voice.vibrato_phase = voice.growl_phase = voice.flutter_phase = voice.pressure_ramp = 0.0


@part
def _turn(phase: float, step: float) -> float:
    phase += step
    return phase - 1.0 if phase >= 1.0 else phase


@part
def _wave(depth: float, phase: float) -> float:
    return depth * math.sin(2 * math.pi * phase) if depth > 0 else 0.0


@part
def _breath(voice: Record, tick_s: float) -> float:
    hand = voice.fingers
    # Each source of the dynamic takes over where the other left off, so a change of `dynamics` makes no step.
    if voice.goal[Control.DYNAMICS.value] > 0:
        voice.velocity_breath = voice.now[Control.BREATH.value]
    else:
        asked = hand.velocity * voice.now[Control.EXPRESSION.value]
        voice.velocity_breath = _or_zero(voice.velocity_breath + (asked - voice.velocity_breath) * tick_s / 0.03)
        voice.now[Control.BREATH.value] = voice.lead[Control.BREATH.value] = voice.velocity_breath
    return voice.now[Control.BREATH.value] * hand.air * (1.0 + 0.2 * hand.accent)


@part
def step(voice: Record, guide: Record, lane: int, corrections: np.ndarray, rate: float) -> None:
    """Advance one tick. A voice that has fallen silent sleeps, and costs nothing until its next note."""
    hand, now, tick_s = voice.fingers, voice.now, TICK / rate
    if fingers.is_silent(hand):
        if voice.awake:
            waveguide.mute_lane(guide, lane)
            voice.awake = False
        return
    waking = not voice.awake
    if waking:
        _wake(voice)
        voice.awake = True
    _smooth_settings(voice)
    fingers.step_tongue(hand, tick_s)
    slur_level = fingers.step_slide(hand, _fingered_pitch(voice), voice.goal[Control.GLIDE.value], tick_s)
    voice.slur_level += 0.4 * (slur_level - voice.slur_level)

    voice.vibrato_phase = _turn(voice.vibrato_phase, now[Control.VIBRATO_RATE.value] * tick_s)
    voice.growl_phase = _turn(voice.growl_phase, _GROWL_HZ * tick_s)
    voice.flutter_phase = _turn(voice.flutter_phase, _FLUTTER_HZ * tick_s)
    vibrato = _wave(now[Control.VIBRATO.value], voice.vibrato_phase)
    growl = _wave(now[Control.GROWL.value], voice.growl_phase)
    flutter = 0.5 * (now[Control.FLUTTER.value] - _wave(now[Control.FLUTTER.value], voice.flutter_phase))

    pitch = hand.pitch + now[Control.BEND.value] + _VIBRATO_SEMITONES * vibrato
    if abs(now[Control.A4.value] - 440.0) > 1e-6:
        pitch += 12.0 * math.log2(now[Control.A4.value] / 440.0)
    pitch = min(max(pitch, tuning.LOWEST_PITCH), tuning.HIGHEST_PITCH)
    f0 = voice.f0 = 440.0 * math.exp2((pitch - 69.0) / 12.0)
    breath = _breath(voice, tick_s) * (1.0 + _VIBRATO_BREATH * vibrato) * (1.0 - 0.6 * flutter * flutter)
    voiced_breath, lip = min(breath, 1.0), min(now[Control.LIP.value], 1.0)

    acoustics = voicing.player(pitch, f0, voiced_breath, lip)
    length_factor, gain = tuning.look_up(corrections, pitch, voiced_breath, lip)
    gain *= _FORTISSIMO_RMS * breath * math.sqrt(breath) * voice.slur_level * (1.0 + 0.35 * growl)
    blowing = hand.count > 0 and hand.tongue_wait_s == 0
    ramp_step = tick_s / _PHYSICAL_ATTACK_S
    voice.pressure_ramp = min(max(voice.pressure_ramp + (ramp_step if blowing else -ramp_step), 0.0), 1.0)
    physical = now[Control.FACE.value]
    if physical > 0:
        gamma = now[Control.GAMMA.value] * voice.pressure_ramp * (1.0 - 0.3 * flutter * flutter)
        acoustics = voicing.between(acoustics, voicing.physical(f0, gamma, now[Control.ZETA.value]), physical)
        length_factor += physical * (1.0 - length_factor)

    asked_hz, asked_damping = voice.goal[Control.REED_FREQUENCY.value], voice.goal[Control.REED_DAMPING.value]
    follow = 1.0 if waking else min(tick_s / 0.002, 1.0)
    voice.reed_hz += follow * ((max(asked_hz, 200.0) if asked_hz > 0 else acoustics.reed_hz) - voice.reed_hz)
    damping = max(asked_damping, 0.02) if asked_damping > 0 else acoustics.reed_damping
    voice.reed_damping += follow * (damping - voice.reed_damping)

    waveguide.set_bore(guide, lane, acoustics, length_factor / (2 * f0), rate)
    waveguide.set_reed(guide, lane, voice.reed_hz, voice.reed_damping, rate)
    guide.goal.gamma[lane] = acoustics.gamma * (1.0 + 0.12 * growl)
    guide.goal.zeta[lane] = acoustics.zeta
    guide.goal.gain[lane] = gain * (1.0 - physical)
    guide.goal.bare_gain[lane] = _BARE_GAIN_S * rate * physical * (1.0 if blowing else min(4.0 * hand.air, 1.0))
    # Soft notes and fresh attacks are airier. The square root keeps the noise's density at any rate.
    airiness = (1.5 - voiced_breath + 2.0 * hand.accent) * math.sqrt(rate / 48000.0)
    noise = now[Control.NOISE.value] * airiness
    guide.held.turbulence[lane] = 0.12 * noise * (1.0 - 0.9 * physical)  # d/dt would turn it to loud hiss
    guide.held.hiss_gain[lane] = _HISS * noise * breath * min(8.0 * breath, 1.0) * (1.0 - physical)
    guide.held.hiss_rate[lane] = 2 * math.pi * _HISS_HZ / (rate + math.pi * _HISS_HZ)
    if waking:
        waveguide.start_lane(guide, lane)
