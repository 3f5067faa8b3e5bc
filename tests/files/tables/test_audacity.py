import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.curves import POINTS
from support.tables import CURVES, in_one_folder, points, refusal


@in_one_folder
@given(CURVES, st.sampled_from(["{}", "{} Hz", "reedy, {}Hz", "dark\n\\\t{0:f}\t{0:f}"]), st.randoms())
def test_any_point_labels_come_back_from_any_tracks(curve, label, rng):
    lines = [f"{time:f}\t{time:f}\t{label.format(hertz)}\n" for time, hertz in curve]
    assert points("".join(rng.sample(lines, len(lines)))) == curve


def test_a_region_holds_its_value():
    labels = "0,000000\t1,000000\t500\n1,000000\t2,500000\t1.2 kHz\n3,000000\t4,000000\t\n\\\t400,000000\t1600,000000\n"
    assert points(labels) == [[0, 500], [1, 500], [1, 1200], [2.5, 1200], [3, 800], [4, 800]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("21.000000\t25.000000\tverse\n30.000000\t42.000000\tchorus\n", "line 1: the Audacity label 'verse' gives no"),
        ("21.000000\t25.000000\t\n30.000000\t42.000000\t\n", "line 1: the Audacity label '' gives no"),
        ("21.000000\t35.000000\tverse\n30.000000\t42.000000\tchorus\n", "line 2: as Audacity's labels, these overlap"),
        ("0.000000\t500.000000\t220.000000\n1.000000\t600.000000\t220.000000\n", "--column"),
    ],
)
def test_an_end_time_is_never_taken_for_hertz_nor_hertz_for_an_end(text, cause):
    assert cause in refusal(text)


def test_a_plain_table_is_not_taken_for_labels():
    for end in ("\n", "\t\n"):
        assert points("".join(f"{time:f}\t{hertz:f}{end}" for time, hertz in POINTS)) == POINTS


@pytest.mark.parametrize(
    "samples",
    ["-0.5\n0.0\n0.5\n", "1\t-0.5\n2\t0.0\n3\t0.5\n", "0.00000\t-0.5\n0.01\t0.0\n0.02\t0.5\n", "-0.5,0.0,0.5,"],
)
def test_sample_data_has_its_own_rate_and_needs_a_scale(samples):
    text = "env.txt   1 channel (mono)\nSample Rate: 100 Hz. Sample values on linear scale.\n"
    text += f"Length processed: 3 samples 0.03000 seconds.\n\n\n{samples}"
    assert "--scale" in refusal(text)
    assert points(text, scale=(400, 1600)) == [[0, 400], [0.01, 800], [0.02, 1600]]
    assert "one channel" in refusal(text.replace("1 channel (mono)", "2 channels (stereo)"))
