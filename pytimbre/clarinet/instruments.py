"""Each instrument as one record of constants. To add one, list it here and among the schema's choices.

The constants are fitted to the first ten harmonics of recorded notes, piano and forte, among settings that speak at
once in the right register.
"""

from typing import NamedTuple

import numpy as np

from pytimbre.jit.records import Record, new_record

Paths = tuple[float, float, float]


class Instrument(NamedTuple):
    # Sounding pitches: the range, and where the register key changes which holes stand open.
    lowest: float
    first_clarion: float
    first_altissimo: float
    highest: float
    slowness: float  # of the tongue, the pressure and the pads
    # The reed
    reed_hz: float
    softest_gamma: float
    firmest_zeta: float
    turbulence: float
    # The bore
    reflection: float
    wall_hz: float
    holes_hz: float
    soft_droop: float  # f0 over the corner of the walls' loss, in the softest note
    # The radiation
    radiation_hz: float
    radiation_harmonic: float  # the corner stays over this multiple of f0
    low_octaves: float  # how far a closing reed moves the radiation's corner, at the bottom of the range
    high_octaves: float
    flow_pitch: float  # from about here, the register hole radiates the flow
    flow_width: float  # semitones
    flow_radiation: float
    hollow_hz: float  # under this, the bore holds the flow's even harmonics back
    hollow: float
    bell_radiation: float  # of what lies over the corner
    air_ratio: float  # the last low-pass lies this many times higher than the corner
    # The open holes: see tone_holes.py
    cutoff_hz: float
    bell_reflection: float
    paths: tuple[Paths, Paths, Paths]  # in the chalumeau, the clarion and the altissimo


INSTRUMENTS = {
    "clarinet": Instrument(
        lowest=50, first_clarion=69, first_altissimo=83, highest=94, slowness=1.0,
        reed_hz=3200, softest_gamma=0.39, firmest_zeta=0.32, turbulence=1.09,
        reflection=0.945, wall_hz=4000, holes_hz=6000, soft_droop=1 / 3,
        radiation_hz=1250, radiation_harmonic=0.6, low_octaves=2.38, high_octaves=0.95,
        flow_pitch=79.7, flow_width=3, flow_radiation=16.2,
        hollow_hz=1030, hollow=0.77, bell_radiation=0.3, air_ratio=2,
        cutoff_hz=1240, bell_reflection=0.51,
        paths=((0.56, -0.02, -0.47), (0.11, 0.51, 0.2), (0.05, 0.28, -0.21)),
    ),
    "bass": Instrument(
        lowest=34, first_clarion=57, first_altissimo=71, highest=82, slowness=1.5,
        reed_hz=2200, softest_gamma=0.41, firmest_zeta=0.32, turbulence=1.2,
        reflection=0.945, wall_hz=4600, holes_hz=4700, soft_droop=0.06,
        radiation_hz=237, radiation_harmonic=0.3, low_octaves=0.45, high_octaves=1.05,
        flow_pitch=82, flow_width=9, flow_radiation=16.1,
        hollow_hz=610, hollow=0.5, bell_radiation=1.5, air_ratio=15.3,
        cutoff_hz=1880, bell_reflection=0.25,
        paths=((-0.57, -0.7, 0.7), (-0.05, -0.23, -0.02), (0.7, -0.06, 0.49)),
    ),
}  # fmt: skip

INSTRUMENT = np.dtype(
    [(name, np.float64, np.shape(value)) for name, value in INSTRUMENTS["clarinet"]._asdict().items()], align=True
)


def as_record(instrument: Instrument) -> Record:
    record = new_record(INSTRUMENT)
    for name, value in instrument._asdict().items():
        record[name] = value
    return record
