"""One voice at control rate: from its settings and notes to the goals of its waveguide lane."""

import math

import numpy as np

from pytimbre.clarinet import (
    acoustic_parameters,
    articulation,
    brightness_control,
    calibration,
    drift,
    joins,
    tone_holes,
    waveguide,
)
from pytimbre.clarinet.controls import BY_NAME, CLARINET, CONTROLS, OVERRIDE_SMOOTHING_S, Control, Override, as_number
from pytimbre.clarinet.waveguide import TICK
from pytimbre.dsp.breath_law import level_in_kernel
from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record, fields

LOWEST_NOTE, HIGHEST_NOTE = 24.0, 98.0  # notes beyond are played in the nearest octave inside
_FORTISSIMO_RMS = 0.14  # -17 dBFS: with calibration.MAX_CREST, a voice panned hard stays under full scale
_BARE_GAIN_S = 1.0 / 48000  # brings the physical face's output, d(p + u)/dt, to about the player face's level
_PHYSICAL_ATTACK_S = 0.005  # slower attacks squeak more often
_SETTLED_S = 0.06  # after an attack
_SHORT_NOTE_S = 0.3  # a note that is known to be shorter gets a harder tongue
_VIBRATO_SEMITONES, _VIBRATO_BREATH = 0.3, 0.1
_MAX_BREATH = 1.2  # the most that a curve can ask for: fortissimo plus an accent
# Standard deviations at the default life, of 0.5, set so that a held note wanders as recorded players' do.
_BREATH_DRIFT, _LIP_DRIFT, _SWAY, _ATTACK_SPREAD = 0.012, 0.03, 0.08, 0.2
_LIP_STRETCH = 0.017  # of the bore's length, for each unit of lip: a looser reed sweeps more air, and plays flatter
_KEY_CLICK, _BARE_TURBULENCE = 0.25, 0.012
_BRIGHTNESS_CONTROL_S, _FIRST_BRIGHTNESS_STEPS = 0.005, 40
_GROWL_HZ, _FLUTTER_HZ = 97.0, 24.0

VOICE = np.dtype(
    [
        # Each setting passes two one-poles, so that a 7-bit step is inaudible.
        *fields((np.float64, CONTROLS), "goal", "first_stage", "now", "coefficient"),
        ("articulation", articulation.ARTICULATION),
        ("drift", drift.DRIFT),
        *fields(np.int64, "number", "reach", "instrument"),
        *fields(np.float64, "brightness_offset", "since_start_s"),
        *fields(np.float64, "vibrato_phase", "growl_phase", "flutter_phase"),
        *fields(np.float64, "velocity_breath", "slur_level", "pressure_ramp", "reed_hz", "reed_damping", "f0"),
        ("awake", np.bool_),
    ],
    align=True,
)


def prepare(voice: Record, rate: int) -> None:
    for name, control in BY_NAME.items():
        voice.coefficient[control] = TICK / (TICK + 0.5 * CLARINET.members[name].smoothing * rate)
    voice.coefficient[list(Override)] = TICK / (TICK + 0.5 * OVERRIDE_SMOOTHING_S * rate)


def set_defaults(voice: Record, number: int) -> None:
    voice.number, voice.drift.seed = number, -1
    for name, control in BY_NAME.items():
        voice.goal[control] = as_number(name, CLARINET.members[name].value.default)


@inlined
def fader(voice: Record) -> float:
    return voice.now[Control.GAIN.value] * voice.now[Control.VOLUME.value]


@inlined
def _flush_to_zero(value: float) -> float:
    """A decaying value must reach zero, or it becomes denormal, which is slow."""
    return value if abs(value) > 1e-9 else 0.0


@inlined
def _smooth_settings(voice: Record) -> None:
    for i in range(CONTROLS):
        voice.first_stage[i] = _flush_to_zero(
            voice.first_stage[i] + voice.coefficient[i] * (voice.goal[i] - voice.first_stage[i])
        )
        voice.now[i] = _flush_to_zero(voice.now[i] + voice.coefficient[i] * (voice.first_stage[i] - voice.now[i]))


@inlined
def _fingered_pitch(voice: Record) -> float:
    length = voice.goal[Control.LENGTH.value]
    if length > 0:
        return 69.0 + 12.0 * math.log2(acoustic_parameters.SOUND_SPEED / (4 * max(length, 0.04) * 440.0))
    pitch = voice.articulation.note + voice.goal[Control.TRANSPOSE.value]
    while pitch < LOWEST_NOTE:
        pitch += 12.0
    while pitch > HIGHEST_NOTE:
        pitch -= 12.0
    return pitch


@inlined
def _wake(voice: Record) -> None:
    for i in range(CONTROLS):
        voice.now[i] = voice.first_stage[i] = voice.goal[i]
    articulation.jump_to(voice.articulation, _fingered_pitch(voice))
    voice.velocity_breath, voice.slur_level = voice.articulation.velocity * voice.now[Control.EXPRESSION.value], 1.0
    voice.vibrato_phase = voice.growl_phase = voice.flutter_phase = voice.pressure_ramp = 0.0
    voice.brightness_offset = voice.since_start_s = 0.0


@inlined
def _advance_phase(phase: float, step: float) -> float:
    phase += step
    return phase - 1.0 if phase >= 1.0 else phase


@inlined
def _sine(depth: float, phase: float) -> float:
    return depth * math.sin(2 * math.pi * phase) if depth > 0 else 0.0


@inlined
def _breath(voice: Record, tick_s: float) -> float:
    notes = voice.articulation
    # Each source of the dynamic takes over where the other left off, so a change of `dynamics` makes no step.
    if voice.goal[Control.DYNAMICS.value] > 0:
        voice.velocity_breath = voice.now[Control.BREATH.value]
    else:
        requested = notes.velocity * voice.now[Control.EXPRESSION.value]
        voice.velocity_breath = _flush_to_zero(
            voice.velocity_breath + (requested - voice.velocity_breath) * tick_s / 0.03
        )
        voice.now[Control.BREATH.value] = voice.first_stage[Control.BREATH.value] = voice.velocity_breath
    own = min(voice.now[Control.BREATH.value] * (1.0 + voice.now[Override.SWELL.value]), _MAX_BREATH)
    own *= 1.0 + 0.2 * notes.accent
    return own + voice.now[Override.LED.value] * (voice.now[Override.LED_BREATH.value] - own)


@inlined
def _follow_seed(voice: Record, guide: Record, lane: int, waking: bool) -> None:
    seed = int(voice.goal[Control.SEED.value]) * 256 + voice.number
    if seed != voice.drift.seed:
        drift.reseed(voice.drift, seed, waking)
        guide.noise_state[lane] = voice.drift.rng >> 32


@inlined
def _finger(voice: Record, instrument: Record, tick_s: float) -> float:
    """The pitch that the fingers give. A slur starts from the old note's intonation, and goes to the new one's."""
    notes, goal, intonation = voice.articulation, _fingered_pitch(voice), Override.INTONATION.value
    is_fingered = voice.goal[Control.GLIDE.value] == 0
    if goal != notes.slide_to:
        if is_fingered:  # only a tone that is under way leaks: no attack is held back
            settled = min(notes.since_attack_s / _SETTLED_S, 1.0)
            joins.move_fingers(notes.joins, instrument, notes.pitch, goal, settled)
        notes.pitch += voice.now[intonation] - voice.goal[intonation]
        voice.now[intonation] = voice.first_stage[intonation] = voice.goal[intonation]
    joins.step_fingers(notes.joins, instrument, notes.pitch, is_fingered, tick_s)
    slur_level = articulation.step_slide(notes, goal, voice.goal[Control.GLIDE.value], tick_s)
    voice.slur_level += 0.4 * (slur_level - voice.slur_level)
    return notes.pitch + voice.now[intonation]


@inlined
def _control_brightness(
    voice: Record, table: np.ndarray, pitch: float, breath: float, tick_s: float, waking: bool
) -> None:
    """Move toward the brightness that is asked for, if one is; a new note starts on it."""
    if voice.goal[Override.BRIGHTNESS.value] > 0:
        goal, reference_pitch = (
            math.log(voice.goal[Override.BRIGHTNESS.value]),
            voice.goal[Override.BRIGHTNESS_PITCH.value],
        )
        if reference_pitch > 0:
            goal += brightness_control.typical_brightness(table, pitch) - brightness_control.typical_brightness(
                table, reference_pitch
            )
    elif voice.goal[Control.TARGET.value] > 0:
        goal = math.log(voice.goal[Control.TARGET.value])
    else:
        voice.brightness_offset, voice.reach = _flush_to_zero(voice.brightness_offset * (1.0 - tick_s / 0.03)), 0
        return
    lip, coefficient = voice.now[Control.LIP.value], 0.4 if waking else tick_s / _BRIGHTNESS_CONTROL_S
    for _ in range(_FIRST_BRIGHTNESS_STEPS if waking else 1):
        voice.brightness_offset, voice.reach = brightness_control.approach(
            table, pitch, breath, lip, voice.brightness_offset, goal, coefficient
        )


@inlined
def _choose_joins(voice: Record, life: float) -> None:
    """A recording, a leader or a curve brings its own joins, and a wind player their own breath and tongue."""
    goal, join = voice.goal, voice.articulation.joins
    is_free = goal[Control.FACE.value] + goal[Override.LED.value] + goal[Override.BRIGHTNESS.value] == 0
    has_mouth, release_s = is_free and goal[Control.DYNAMICS.value] == 0, goal[Control.RELEASE_TIME.value]
    join.fingers, join.mouth = is_free * goal[Control.JOINS.value], has_mouth * goal[Control.JOINS.value]
    join.release_s = release_s if has_mouth else articulation.CLEAN_RELEASE_S
    if join.variation == 0:
        joins.vary(join, life, drift.next_random(voice.drift))


@inlined
def _tongue(voice: Record, instrument: Record, life: float, tick_s: float, waking: bool) -> None:
    notes = voice.articulation
    if notes.count or notes.joins.variation == 0:  # a release goes on as it began
        _choose_joins(voice, life)
    if notes.tongue_wait_s > 0:
        notes.attack_slowness = 0.0
    elif waking or notes.count == 0:
        by_velocity = voice.goal[Control.DYNAMICS.value] == 0 and voice.goal[Override.LED.value] == 0
        notes.attack_slowness = by_velocity * (1.0 + _ATTACK_SPREAD * life * drift.next_random(voice.drift))
        # A long bore is slow by itself.
        notes.attack_slowness *= instrument.slowness * min(max((notes.pitch - LOWEST_NOTE - 12.0) / 24.0, 0.0), 1.0)
    if notes.joins.length_s < _SHORT_NOTE_S:
        hardness = notes.joins.mouth * (1.0 - (notes.joins.length_s / _SHORT_NOTE_S) ** 2)
        notes.attack_slowness = min(
            notes.attack_slowness, instrument.slowness * (1.0 + _ATTACK_SPREAD) * (1.0 - hardness)
        )
    articulation.step_tongue(
        notes, instrument, voice.f0, voice.instrument != voice.goal[Control.INSTRUMENT.value], tick_s
    )
    articulation.step_pressure(notes, tick_s)


@inlined
def _blow(
    voice: Record, instrument: Record, table: np.ndarray, pitch: float, intended: float, wavering: float, life: float
) -> tuple[acoustic_parameters.Acoustics, float, float, float]:
    """For the player face: the acoustics, a factor on the bore's length, the gain, and the breath at the reed."""
    notes, lip_drift = voice.articulation, _LIP_DRIFT * life * voice.drift.lip.value
    breath = intended * wavering * (1.0 + _BREATH_DRIFT * life * voice.drift.breath.value)
    reed_breath, lip = brightness_control.offset_controls(
        min(breath, 1.0), voice.now[Control.LIP.value], voice.brightness_offset
    )
    lip = min(max(lip + lip_drift, 0.0), 1.0)
    length_factor, gain, _ = calibration.look_up(table, pitch, reed_breath, lip)
    # The gain stays the full tone's, so the model itself makes the attack and the joins.
    if notes.pressure_share < 0.999:
        reed_breath *= notes.pressure_share
    acoustics = acoustic_parameters.player(instrument, pitch, voice.f0, reed_breath, lip)
    is_joining = not joins.is_at_rest(notes.joins)
    if is_joining:
        reed_breath *= joins.breath_share(notes.joins)
        # The radiation's corner follows the reed, but must take only the harmonics away.
        gain *= acoustic_parameters.radiated_share(instrument, voice.f0, acoustics.radiation_hz)
        acoustics = acoustic_parameters.player(instrument, pitch, voice.f0, reed_breath, lip)
        gain /= acoustic_parameters.radiated_share(instrument, voice.f0, acoustics.radiation_hz)
        acoustics = joins.applied(notes.joins, instrument, acoustics, voice.f0)
    if is_joining or notes.pressure_share < 0.999:
        length_factor = calibration.look_up(table, pitch, reed_breath, lip)[0]
    length_factor *= 1.0 + _LIP_STRETCH * lip_drift * (0.1 + 1.2 * min(intended, 1.0))
    breath *= notes.air
    gain *= _FORTISSIMO_RMS * level_in_kernel(breath)
    return acoustics, length_factor, gain, reed_breath


@inlined
def _follow_reed(voice: Record, acoustics: acoustic_parameters.Acoustics, tick_s: float, waking: bool) -> None:
    requested_hz, requested_damping = voice.goal[Control.REED_FREQUENCY.value], voice.goal[Control.REED_DAMPING.value]
    follow = 1.0 if waking else min(tick_s / 0.002, 1.0)
    voice.reed_hz += follow * ((max(requested_hz, 200.0) if requested_hz > 0 else acoustics.reed_hz) - voice.reed_hz)
    damping = max(requested_damping, 0.02) if requested_damping > 0 else acoustics.reed_damping
    voice.reed_damping += follow * (damping - voice.reed_damping)


@inlined
def step(voice: Record, guide: Record, lane: int, instruments: np.ndarray, tables: np.ndarray, rate: float) -> None:
    """Advance one tick. A voice that has fallen silent sleeps, and costs nothing until its next note."""
    notes, now, tick_s = voice.articulation, voice.now, TICK / rate
    is_silent, wanted = articulation.is_silent(notes), int(voice.goal[Control.INSTRUMENT.value])
    if is_silent and notes.count == 0:
        if voice.awake:
            waveguide.mute_lane(guide, lane)
            voice.awake, voice.reach = False, 0
        return
    waking = not voice.awake or (is_silent and wanted != voice.instrument)
    if waking:
        _wake(voice)
        voice.awake, voice.instrument = True, wanted
    instrument, table = instruments[voice.instrument], tables[voice.instrument]
    _smooth_settings(voice)
    _follow_seed(voice, guide, lane, waking)
    drift.step(voice.drift, tick_s)
    life = 2.0 * now[Control.LIFE.value]
    _tongue(voice, instrument, life, tick_s, waking)

    voice.vibrato_phase = _advance_phase(voice.vibrato_phase, now[Control.VIBRATO_RATE.value] * tick_s)
    voice.growl_phase = _advance_phase(voice.growl_phase, _GROWL_HZ * tick_s)
    voice.flutter_phase = _advance_phase(voice.flutter_phase, _FLUTTER_HZ * tick_s)
    vibrato = _sine(now[Control.VIBRATO.value], voice.vibrato_phase)
    growl = _sine(now[Control.GROWL.value], voice.growl_phase)
    flutter = 0.5 * (now[Control.FLUTTER.value] - _sine(now[Control.FLUTTER.value], voice.flutter_phase))

    pitch = _finger(voice, instrument, tick_s) + now[Control.BEND.value] + _VIBRATO_SEMITONES * vibrato
    if abs(now[Control.A4.value] - 440.0) > 1e-6:
        pitch += 12.0 * math.log2(now[Control.A4.value] / 440.0)
    pitch = min(max(pitch, calibration.LOWEST_PITCH), calibration.HIGHEST_PITCH)
    f0 = voice.f0 = 440.0 * np.exp2((pitch - 69.0) / 12.0)
    intended = _breath(voice, tick_s)
    _control_brightness(voice, table, pitch, min(intended, 1.0), tick_s, waking)

    wavering = (1.0 + _VIBRATO_BREATH * vibrato) * (1.0 - 0.6 * flutter * flutter)
    acoustics, length_factor, gain, reed_breath = _blow(voice, instrument, table, pitch, intended, wavering, life)
    gain *= voice.slur_level * (1.0 + 0.35 * growl)
    turbulence = acoustic_parameters.turbulence(instrument, now[Control.NOISE.value], reed_breath, f0) * (
        1.0 + notes.accent
    )
    key_click = _KEY_CLICK * now[Control.KEYS.value] * notes.key_click
    # A soft tongue takes a third of a period to leave the reed, so the attack excites no third harmonic.
    voice.since_start_s += tick_s
    opened = min(voice.since_start_s / (tick_s + notes.attack_slowness * (1.0 - notes.velocity) / (3.0 * f0)), 1.0)
    blowing = notes.count > 0 and notes.tongue_wait_s == 0
    ramp_step = tick_s / _PHYSICAL_ATTACK_S
    voice.pressure_ramp = min(max(voice.pressure_ramp + (ramp_step if blowing else -ramp_step), 0.0), 1.0)
    physical = now[Control.FACE.value]
    if physical > 0:
        gamma = now[Control.GAMMA.value] * voice.pressure_ramp * (1.0 - 0.3 * flutter * flutter)
        acoustics = acoustic_parameters.between(
            acoustics, acoustic_parameters.physical(f0, gamma, now[Control.ZETA.value]), physical
        )
        length_factor += physical * (1.0 - length_factor)
        turbulence += physical * (_BARE_TURBULENCE * now[Control.NOISE.value] - turbulence)  # d/dt boosts noise
        key_click, opened = key_click * (1.0 - physical), max(opened, physical)

    _follow_reed(voice, acoustics, tick_s, waking)
    waveguide.set_bore(guide, lane, acoustics, length_factor / (2 * f0), rate)
    waveguide.set_reed(guide, lane, voice.reed_hz, voice.reed_damping, rate)
    guide.goal.gamma[lane] = acoustics.gamma * (1.0 + 0.12 * growl)
    guide.goal.zeta[lane] = acoustics.zeta * opened
    guide.goal.gain[lane] = gain * (1.0 - physical)
    guide.goal.bare_gain[lane] = _BARE_GAIN_S * rate * physical * (1.0 if blowing else min(4.0 * notes.air, 1.0))
    waveguide.set_noise(guide, lane, turbulence, key_click, rate)
    tone_holes.set_paths(guide.tone_holes, lane, instrument, pitch, 1.0 + _SWAY * life * voice.drift.body.value)
    if waking:
        waveguide.set_instrument(guide, lane, instrument, rate)
        waveguide.start_lane(guide, lane)
