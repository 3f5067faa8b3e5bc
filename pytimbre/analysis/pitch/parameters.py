"""Every parameter of the tracker that is not a learned weight, or the size of an array. docs/tracker.md has the method.

Levels are in octaves of power, of 3 dB each, unless their names say otherwise.
"""

from typing import NamedTuple


class FrontEndSettings(NamedTuple):
    """The weights were fitted with these: after changing one, fit them again."""

    quietest: float = 3e-6  # -110 dBFS, under which a sound is silence
    full_scale: float = 1.0  # a glitch beyond it is not remembered as loud
    dc_hz: float = 12.0  # the corner of the filter that takes DC out
    rise_db: float = 8.0  # the fastest that the noise estimate may rise, in dB a second
    tail_s: float = 0.035  # the time constant of the recent spectrum, against which a new partial shows
    long_tail_s: float = 0.2  # a longer one, for a reverberant room
    peak_s: float = 0.8  # how long a loud note makes what follows seem soft
    hum_s: float = 0.5  # long enough to tell the mains from a note, short enough to follow the mains' drift
    hum_margin: float = 4.0  # a factor on the measured hum, to allow for the mains' drift
    loudest_hum: float = 0.02  # -34 dBFS. Anything louder at the mains' pitch is being played
    range_db: float = 60.0  # of a spectrum under its peak
    change_db: float = 18.0  # the greatest rise or fall of a partial that is told from a greater one
    snr_db: float = 42.0  # the same, for a partial over the noise


class FeatureSettings(NamedTuple):
    """The weights were fitted with these too. A `share` is how far a running mean moves toward each new value."""

    band_range_hz: tuple[float, float] = (70.0, 4800.0)
    band_share: float = 0.6  # for each step, of a band's energy
    mean_band_share: float = 0.15  # for each step, of the mean that a band's level is compared with
    level_shares: tuple[float, float] = (0.3, 0.05)  # for each step, of the quick and the slow mean of the level
    pitch_shares: tuple[float, float] = (0.25, 0.07)  # for each frame, of the pitch's
    partial_share: float = 0.1  # for each frame, of the mean level of the held note's partials
    level_s: float = 0.023  # the span of the RMS, which is then rounded to whole periods so that it does not ripple
    peak_fall_per_s: float = 4.0
    level_range: float = 20.0  # under the recent peak
    faint_db: float = -60.0  # dBFS. Under this, the level itself counts against a note; over it, gain does not matter
    odds_range: float = 12.0  # beyond these log odds, evidence is taken as certain
    level_scales: tuple[float, float, float] = (0.67, 1.67, 3.0)  # quick, slow and band changes saturate beyond these
    move_scales: tuple[float, float, float, float] = (0.25, 0.5, 1.0, 5.0)  # and pitch moves beyond these semitones
    pitch_memory: float = 2.0  # semitones: after a leap, the means of the pitch start from this far away
    held_frames: int = 3  # after which the likeliest pitch becomes the held one
    start_s: float = 0.1  # for so long a stream is new, and the noise estimate unsure
    shortest_lag: int = 40  # samples. A shorter period is compared with a multiple of itself
    lag_reach: float = 0.025  # of the period, to either side, in the search for the best match,
    most_lags: int = 8  # but no more samples than this
    least_error: float = 3e-4  # of a period's power, in matching the last period
    valley_hz: float = 65.0  # how far beside a partial the noise is read, if the next partial leaves room


class RefinementSettings(NamedTuple):
    """And with these, since the exact pitch is a feature."""

    harmonics: int = 8
    resolved_hz: float = 54.0  # harmonics closer than this merge in the short window
    reach: float = 0.04  # two thirds of a semitone to either side
    rumble_hz: float = 40.0  # what lies under this does not count against the periodicity


class Costs(NamedTuple):
    """The costs of a path through the decoder, in units of log probability, and the thresholds for reporting.

    They can be changed without a new fit. `scripts/fit check` shows what each does to the scores.
    """

    note: float = 5.5  # to begin a note, against the evidence for an onset
    onset_weight: float = 3.0  # how much that evidence counts
    max_note_cost: float = 22.0  # the most that a note costs, so that a lasting new pitch always makes one
    rise_share: float = 0.35  # of its peak: when the evidence falls under this, one rise of it is over
    onset_frames: float = 3.3  # the evidence for an onset that is certain adds up to this many frames
    surest_rise: float = 0.92  # the most probability that a long, low rise can add up to
    same_rise: float = 10.0  # to begin a second note in one rise
    end: float = 2.0
    rest: float = 0.8  # for each frame of rest: over 0, a fading note is held a little longer
    off_centre: float = 0.14  # per frame, for a pitch as far from its note's centre as the network expects
    max_off_centre: float = 6.0  # per frame and semitone, however steady the note
    wrong_pitch: float = 3.5  # the most that one frame counts against a note
    drift: float = 8.0  # to move a note's centre by a quarter of a semitone. A semitone costs more than a new note
    slide: float = 0.45  # for each frame of a slide,
    slide_weight: float = 1.0  # less this much of the log odds that it is one,
    long_slide: float = 0.02  # plus this for each frame that it has lasted
    shortest_frames: float = 4.0  # 46 ms: anything briefer is a passing fingering
    brief_frames: float = 8.0
    short_note_cost: float = 1.0  # for each frame by which a note falls short of `brief_frames`
    echo_frames: float = 24.0  # for so long after a note, f0 still gives its pitch while that is the likeliest
    edge_frames: float = 2.0  # half a window: in a file, a frame this near to a note has its pitch
    edge_power: float = 3.0  # a frame takes the pitch of one `edge_frames` away with this many times its power
    same_pitch: float = 0.8  # semitones within which two frames have the same pitch
    wrong_centre: float = 1.6  # semitones, over any vibrato: a note whose centre proves further off is reported anew,
    revision: float = 8.0  # once the path through the reported centre is this far behind
    confirm_s: float = 0.033  # a note is reported once it has lasted this long,
    confirm_periods: float = 0.05  # plus this many of its periods,
    unsure_s: float = 0.03  # plus up to this long while the newest frame is unsure of its pitch
    attack: float = 3.0  # an attack is reported when the log odds of successive steps add up to this


class Lag(NamedTuple):
    """How long a decision waits for more sound."""

    steps: int  # between an onset and the evidence for it. The weights are fitted to these
    frames: int  # between that evidence and the decoder's decision
    slide_frames: int  # for a note that is sliding in to reach its centre


FRONT_END_SETTINGS, FEATURE_SETTINGS, REFINEMENT_SETTINGS = FrontEndSettings(), FeatureSettings(), RefinementSettings()
COSTS = Costs()
LIVE, FILE = Lag(6, 0, 18), Lag(24, 26, 32)
