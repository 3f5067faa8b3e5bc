import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.curves import POINTS
from support.tables import CURVES, in_one_folder, points, refusal


@pytest.mark.parametrize(
    "text",
    [
        "time,brightness\nms,kHz\n0,0.5\n500,1.2505\n1250,0.8\n",
        "time brightness\n(ms) (Hz)\n0 500\n500 1250.5\n1250 800\n",
        "# time (ms), brightness\n0,500\n500,1250.5\n1250,800\n",
        "# brightness time_ms\n5e2 0\n1.2505e3 5e2\n8e2 1.25e3\n",
        "Take 3, times in ms\ntime,brightness\n0,500\n500,1250.5\n1250,800\n",
        "# sample rate: 8000\nsample,brightness\n0,500\n4000,1250.5\n10000,800\n",
        "Take 3 of 4\nElapsed time (ms) Spectral centroid (Hz)\n0 500\n500 1250.5\n1250 800\n",
        "Time (ms)  Level (dB)  Brightness (Hz)\n0 -3 500\n500 -4 1250.5\n1250 -9 800\n",
        '"Time (ms)" "My curve"\n0 500\n500 1250.5\n1250 800\n',
        "elapsed (ms) my brightness\n0 500\n500 1250.5\n1250 800\n",
        "Spectral centroid Time (ms)\n500 0\n1250.5 500\n800 1250\n",
        "0 ms,500 Hz\n500 ms,1.2505 kHz\n1.25 s,800\n",
        "time (min),brightness\n0:00,500\n0:00.5,1250.5\n0:01.25,800\n",
        "time (mm:ss.ms),brightness\n0:00.000,500\n0:00.500,1250.5\n0:01.250,800\n",
        "0;500;\n0,5;1 250,5;\n1,25;800;\n",
        ",time_ms,centroid,flux\n0,0,500,1\n1,500,1250.5,2\n2,1250,800,3\n",
        # Sonic Visualiser, then Sonic Annotator
        "TIME,VALUE,LABEL\n0.000000000,500,1\n0.500000000,1250.5,2\n1.250000000,800,3\n",
        "TIME,VALUE,DURATION,LEVEL,LABEL\n0.0,500,0.5,0.8,\n0.5,1250.5,0.5,0.8,\n1.25,800,0.5,0.8,\n",
        '0.000000000,500,New Point\n0.500000000,1250.5\n1.250000000,800,"dark, at last"\n',
        "0.000000000,500,a; b\n0.500000000,1250.5,c; d\n1.250000000,800,e|f\n",
        "0.000000000\t500\tNew Point\n0.500000000\t1250.5\tNew Point\n1.250000000\t800\tNew Point\n",
        '"take 1.wav",0.000000000,500\n,0.500000000,1250.5\n,1.250000000,800\n',
        # Praat's listing, and its spreadsheets
        "Time_s   F0_Hz\n0.000000   500.000000\n0.500000   1250.500000\n1.250000   800.000000\n",
        "rowLabel\tTime\tF0\n?\t0\t500\n?\t0.5\t1250.5\n?\t1.25\t800\n",
    ],
)
def test_headings_labels_and_units_wherever_they_stand(text):
    assert points(text) == POINTS


def test_hours_and_minutes():
    assert points("time (hh:mm),brightness\n0:00,500\n0:10,800\n") == [[0, 500], [600, 800]]


def test_what_praat_leaves_undefined_is_a_rest():
    listing = (
        "Time_s   F0_Hz\n0.0   --undefined--\n1.0   400.0\n2.0   --undefined--\n3.0   1600.0\n4.0   --undefined--\n"
    )
    assert points(listing, encoding="utf-16") == [[0, 400], [1, 400], [2, 800], [3, 1600], [4, 1600]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('"a.wav",0.0,500\n,1.0,600\n"b.wav",0.0,700\n,1.0,800\n', "line 3: the times start again for 'b.wav'"),
        ("0,500,New Point\n44100,600,New Point\n", "44100Hz for samples"),
        ("1, 1 500\n2, 2 812\n", "if this is a coll"),
        ("time (ms),brightness\n0,500\n1,250,800\n", "line 3 has more numbers than the heading"),
        ("where (ms) how (Hz) and why\n0 500\n250 800\n", "not for which column"),
        ("time_ds,brightness\n0,500\n25,800\n", "'ds' is not a known unit"),
        ("time,brightness\n0,500\n1,600\n2 kHz,700\n", "line 4"),
    ],
)
def test_what_is_not_one_curve(text, cause):
    assert cause in refusal(text)


@in_one_folder
@given(
    CURVES,
    st.sampled_from([",", ", ", ";", "\t", "|", " ", "   "]),
    st.sampled_from([("time", 1), ("Time (s)", 1), ("time [msec]", 1000), ("t (samples at 8 kHz)", 8000)]),
    st.sampled_from(["", "My take\n\n", "# a remark\n"]),
    st.booleans(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_curve_comes_back(curve, mark, unit, title, swapped, encoding):
    rows = [(unit[0], "Brightness (Hz)"), *((f"{time * unit[1]:.2f}", str(hertz)) for time, hertz in curve)]
    text = title + "".join(mark.join(row[::-1] if swapped else row) + "\r\n" for row in rows)
    assert points(text, encoding=encoding) == curve
