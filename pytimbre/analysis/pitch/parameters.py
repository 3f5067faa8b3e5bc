"""Every parameter of the tracker that is not a learned weight. `scripts/fit_tracker` checks them."""

from typing import NamedTuple


class FrontEndSettings(NamedTuple):
    """The weights were fitted with these: after changing one, fit them again."""

    rise_db: float = 8.0  # a second: how fast the noise may be found to have risen
    tail_s: float = 0.035  # what has just sounded, against which a new partial shows
    long_tail_s: float = 0.2  # the same for a reverberant room
    peak_s: float = 0.8  # how long a loud note makes what follows seem soft
    hum_s: float = 0.5  # long enough to tell the mains from a note, short enough for the mains' own wander
    hum_margin: float = 4.0  # for that wander
    loudest_hum: float = 0.02  # -34 dBFS. Anything louder at the mains' pitch is being played


class Costs(NamedTuple):
    """Of a path through the decoder, in the units of a log probability."""

    note: float = 3.0  # to begin a note, against the evidence for an onset
    onset_weight: float = 3.0  # how much that evidence counts
    hardest_onset: float = 22.0  # the most that a note costs, so that a lasting new pitch always makes one
    end: float = 3.0
    rest: float = 1.5  # a frame: over 0, a fading note is held a little longer
    glide: float = 2.0  # for each quarter tone moved in a frame, squared
    drift_cost: float = 1.0  # a frame, for each semitone beyond `vibrato` from the note's own mean
    vibrato: float = 1.3
    wrong_pitch: float = 7.0  # the most that one frame counts against a pitch
    shortest_frames: float = 4.0  # 46 ms: anything briefer is a finger passing
    echo_frames: float = 24.0  # for so long after a note, f0 still gives its pitch while that is the likeliest
    edge_frames: float = 2.0  # half a window: in a file, a frame this near to a note has its pitch
    edge_power: float = 3.0  # or that of a frame this near, with so many times its own power
    brief_frames: float = 10.0
    short_note_cost: float = 3.0  # for each frame by which a note falls short of `brief_frames`
    first_s: float = 0.02  # a note is told once it has been heard for so long
    first_periods: float = 2.0  # and for so many periods more
    doubt_s: float = 0.035  # and up to so much more, while the newest frame doubts its pitch
    attack: float = 0.5  # the evidence from which an attack is told


class Lag(NamedTuple):
    """How long a decision waits for more sound."""

    steps: int  # between an onset and the evidence for it. The weights are fitted to these
    frames: int  # between that and the decoder's word


FRONT_END_SETTINGS, COSTS = FrontEndSettings(), Costs()
LIVE, FILE = Lag(6, 1), Lag(20, 24)
