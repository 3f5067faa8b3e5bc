"""Every parameter of the tracker that is not a learned weight. `scripts/fit_tracker` checks them."""

from typing import NamedTuple


class FrontEndSettings(NamedTuple):
    """The weights were fitted with these: after changing one, fit them again."""

    rise_db: float = 8.0  # the fastest that the noise estimate may rise, in dB a second
    tail_s: float = 0.035  # the time constant of the recent spectrum, against which a new partial shows
    long_tail_s: float = 0.2  # a longer one, for a reverberant room
    peak_s: float = 0.8  # how long a loud note makes what follows seem soft
    hum_s: float = 0.5  # long enough to tell the mains from a note, short enough to follow the mains' drift
    hum_margin: float = 4.0  # a factor on the measured hum, to allow for the mains' drift
    loudest_hum: float = 0.02  # -34 dBFS. Anything louder at the mains' pitch is being played


class Costs(NamedTuple):
    """The costs of a path through the decoder, in units of log probability, and the thresholds for reporting."""

    note: float = 3.0  # to begin a note, against the evidence for an onset
    onset_weight: float = 3.0  # how much that evidence counts
    max_note_cost: float = 22.0  # the most that a note costs, so that a lasting new pitch always makes one
    end: float = 3.0
    rest: float = 1.5  # for each frame of rest: over 0, a fading note is held a little longer
    glide: float = 2.0  # for each quarter tone moved in a frame, squared
    drift_cost: float = 1.0  # per frame, for each semitone beyond `vibrato` from the note's own mean
    vibrato: float = 1.3
    wrong_pitch: float = 7.0  # the most that one frame counts against a pitch
    shortest_frames: float = 4.0  # 46 ms: anything briefer is a passing fingering
    echo_frames: float = 24.0  # for so long after a note, f0 still gives its pitch while that is the likeliest
    edge_frames: float = 2.0  # half a window: in a file, a frame this near to a note has its pitch
    edge_power: float = 3.0  # a frame takes the pitch of one `edge_frames` away with this many times its power
    brief_frames: float = 10.0
    short_note_cost: float = 3.0  # for each frame by which a note falls short of `brief_frames`
    confirm_s: float = 0.02  # a note is reported once it has lasted this long,
    confirm_periods: float = 2.0  # plus this many of its periods,
    unsure_s: float = 0.035  # plus up to this long while the newest frame is unsure of its pitch
    attack: float = 0.5  # the log odds above which an attack is reported


class Lag(NamedTuple):
    """How long a decision waits for more sound."""

    steps: int  # between an onset and the evidence for it. The weights are fitted to these
    frames: int  # between that evidence and the decoder's decision


FRONT_END_SETTINGS, COSTS = FrontEndSettings(), Costs()
LIVE, FILE = Lag(6, 1), Lag(20, 24)
