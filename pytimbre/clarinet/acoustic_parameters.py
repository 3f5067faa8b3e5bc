"""The clarinet's two `face` settings, player and physical. Each maps its controls to reed, bore and radiation."""

import math
from typing import NamedTuple

import numpy as np

from pytimbre.jit.decorators import inlined
from pytimbre.jit.records import Record

SOUND_SPEED = 340.0  # m/s
BEATING_BREATH = 0.57  # where gamma passes 1/2 by enough to make up for the losses
_LIP_OCTAVES = 1.1  # how far the lip moves the radiation's corner
_BORE_RADIUS = 0.007  # m
# From the viscous and thermal boundary layers, of characteristic lengths 4e-8 m and 5.6e-8 m.
_WALL_LOSS = 2 / (_BORE_RADIUS * SOUND_SPEED**1.5) * (math.sqrt(4e-8) + 0.4 * math.sqrt(5.6e-8))


class Acoustics(NamedTuple):
    gamma: float
    zeta: float
    reed_hz: float
    reed_damping: float
    reflection: float  # what a round trip keeps at low frequency
    wall_s: float  # time constants of the two low-passes in the bore
    holes_s: float
    flow_radiation: float
    radiation_hz: float


@inlined
def player(instrument: Record, pitch: float, f0: float, breath: float, lip: float) -> Acoustics:
    """Each value is a smooth function of pitch."""
    height = min(max((pitch - instrument.lowest) / (instrument.highest - instrument.lowest), 0.0), 1.0)
    above_break = (pitch - instrument.flow_pitch) / instrument.flow_width
    beating = (breath - BEATING_BREATH) / 0.06
    closing = 0.75 * (breath - 0.5) + 0.1 * beating / math.sqrt(1.0 + beating**2)
    octaves = instrument.low_octaves + height * (instrument.high_octaves - instrument.low_octaves)
    octaves_brighter = octaves * closing + _LIP_OCTAVES * (lip - 0.5)
    # One pole can match the walls' loss in only one place. Near the threshold that must be the second resonance,
    # whose greater loss leaves a soft note close to a sine; in a loud note it is the top of the spectrum.
    droop = instrument.soft_droop * (1.0 - breath) ** 2  # f0 over the corner
    return Acoustics(
        # From just above the threshold of oscillation to well past the point where the reed beats.
        gamma=instrument.softest_gamma + breath * (0.56 - instrument.softest_gamma + 0.06 * breath),
        # zeta goes no higher: a more open reed doubles its period just before it starts to beat.
        zeta=instrument.firmest_zeta + lip * (0.2 - 0.12 * lip),
        # A player's lip damps the reed and keeps its resonance clear of the note: no squeaks.
        reed_hz=math.sqrt(instrument.reed_hz**2 + (4.0 * f0) ** 2),
        reed_damping=0.8,
        reflection=instrument.reflection * math.sqrt(1.0 + droop * droop),
        # A shorter bore loses less, and the tone-hole lattice lets the highest partials out.
        wall_s=math.sqrt(1.0 / (instrument.wall_hz**2 + (8.0 * f0) ** 2) + (droop / f0) ** 2) / (2 * math.pi),
        holes_s=1.0 / (2 * math.pi * math.sqrt(instrument.holes_hz**2 + (8.0 * f0) ** 2)),
        # With the register hole open the flow radiates too, and the flow carries the even harmonics.
        flow_radiation=0.5 * instrument.flow_radiation * (1.0 + above_break / math.sqrt(1.0 + above_break**2)),
        # A reed that closes harder feeds more of the band above the lattice's cutoff, most of all once it beats.
        radiation_hz=math.sqrt(instrument.radiation_hz**2 + (instrument.radiation_harmonic * f0) ** 2)
        * np.exp2(octaves_brighter),
    )


@inlined
def radiated_share(instrument: Record, f0: float, radiation_hz: float) -> float:
    """The magnitude of the radiation's filter at the fundamental."""
    square = (f0 / radiation_hz) ** 2
    passed = square * (1.0 + instrument.bell_radiation**2 * square)
    return math.sqrt(passed / (((1.0 - square) ** 2 + square) * (1.0 + square / instrument.air_ratio**2)))


@inlined
def turbulence(instrument: Record, noise: float, breath: float, f0: float) -> float:
    """The turbulent share of the flow through the reed. It grows with the speed of the jet.

    It is less for the highest notes, which radiate poorly against the noise, and are blown with a finer stream.
    """
    return instrument.turbulence * noise * (0.25 + 1.6 * breath) / (1.0 + f0 / 2000.0)


@inlined
def physical(f0: float, gamma: float, zeta: float) -> Acoustics:
    """The papers' model: a cylinder whose one-pole loss matches the walls' at its first two resonances."""
    length = SOUND_SPEED / (4 * f0)
    first_loss = _WALL_LOSS * SOUND_SPEED * length * math.sqrt(math.pi * f0)
    power_ratio = math.exp(2 * first_loss * (math.sqrt(3.0) - 1))
    droop = (power_ratio - 1) / (9 - power_ratio)  # (f0 / corner) squared
    return Acoustics(
        gamma=gamma,
        zeta=zeta,
        # The papers' reed (2500 Hz, damping 0.2) squeaks on most notes, so it is not the default.
        reed_hz=max(2500.0, 4.0 * f0),
        reed_damping=0.8,
        reflection=math.exp(-first_loss) * math.sqrt(1 + droop),
        wall_s=math.sqrt(droop) / (2 * math.pi * f0),
        holes_s=0.0,
        flow_radiation=0.0,
        radiation_hz=1000.0,
    )


@inlined
def between(a: Acoustics, b: Acoustics, share: float) -> Acoustics:
    return Acoustics(
        a.gamma + share * (b.gamma - a.gamma),
        a.zeta + share * (b.zeta - a.zeta),
        a.reed_hz + share * (b.reed_hz - a.reed_hz),
        a.reed_damping + share * (b.reed_damping - a.reed_damping),
        a.reflection + share * (b.reflection - a.reflection),
        a.wall_s + share * (b.wall_s - a.wall_s),
        a.holes_s + share * (b.holes_s - a.holes_s),
        a.flow_radiation,  # these two shape only the player face's share of the sound
        a.radiation_hz,
    )
