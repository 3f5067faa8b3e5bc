import pytest
from support.curves import POINTS
from support.tables import points, refusal

from pytimbre import PytimbreError
from pytimbre.files.tables.units import parse_time_unit

SECONDS = [
    "time",
    "Time (s)",
    "t/s",
    "time_sec",
    "Zeit [Sek.]",
    "seconds",
    "frame time",
    "time (relative)",
    "x",
    "time_1",
]
MILLISECONDS = ["time (msec)", "time_ms", "t [ms]", "TimeMs", "TIME_MSEC", "time (mSec)", "ms", "time in milliseconds"]
MILLISECONDS += ["Zeit (Millisekunden)", "time.ms", "timestamp_millis", "onset/ms", "time (1/1000 s)", "timems"]
PER_SECOND = dict.fromkeys(SECONDS, 1) | dict.fromkeys(MILLISECONDS, 1000)
PER_SECOND |= {
    "time (min)": 1 / 60,
    "minutes": 1 / 60,
    "time_hours": 1 / 3600,
    "time (µs)": 1e6,
    "time_us": 1e6,
    "time (10 ms)": 100,
    "time (samples at 44100 Hz)": 44100,
    "samples @ 44.1kHz": 44100,
    "time_samples_48000": 48000,
    "frame (24 fps)": 24,
    "frames (100 per second)": 100,
    "frame (hop 480 at 48 kHz)": 100,
    "beats (120 bpm)": 2,
}


@pytest.mark.parametrize("mark", [",", "\t", "  ", " "])
@pytest.mark.parametrize("heading", PER_SECOND)
def test_a_unit_of_time_in_the_heading(heading, mark):
    rows = "".join(f"{time * PER_SECOND[heading]!r}{mark}{hertz}\n" for time, hertz in POINTS)
    assert points(f"{heading}{mark}Brightness (Hz)\n{rows}") == POINTS


@pytest.mark.parametrize("heading", ["brightness (kHz)", "centroid_khz", "Spectral centroid [KHz]", "brightnessKHz"])
def test_kilohertz(heading):
    assert points(f"time (s) {heading}\n0 0.5\n0.5 1.2505\n1.25 0.8\n") == POINTS


@pytest.mark.parametrize(
    ("heading", "option"),
    [
        ("time (samples),brightness", "--time-unit"),
        ("FRAME,VALUE", "--time-unit"),
        ("time_beats,brightness", "--time-unit"),
        ("index,brightness", "--duration"),
        ("time (jiffies),brightness", "--time-unit"),
        ("time,Intensity_dB", "--scale"),
        ("time,brightness (mel)", "--scale"),
        ("time,F0_semitones_re_100_Hz", "--scale"),
        ("time,velocity", "--scale"),
    ],
)
def test_a_unit_that_cannot_be_sized_is_asked_for(heading, option):
    said = refusal(f"{heading}\n0,50\n1,80\n2,60\n")
    assert option in said
    assert "pytimbre curve FILE" in said


def test_the_unit_as_an_option():
    given = {"s": 1, "MS": 1e-3, "10 ms": 0.01, "min": 60, "48kHz": 1 / 48000, "25fps": 0.04, "512/48000s": 512 / 48000}
    assert {text: parse_time_unit(text) for text in given} == pytest.approx(given)
    for text in ("", "samples", "44100", "0ms", "0hz", "hz", "1/0s", "-1s"):
        with pytest.raises(PytimbreError, match="44100Hz"):
            parse_time_unit(text)
