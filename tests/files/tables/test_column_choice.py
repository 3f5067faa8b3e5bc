import pytest
from support.tables import points, refusal

FORMANTS = "Time_s   F1_Hz   F2_Hz\n0.0   500.0   1500.0\n1.0   600.0   1700.0\n"


@pytest.mark.parametrize("column", ["3", "F2", "f2_hz", "1,3", "Time, F2"])
def test_one_of_several_columns_is_asked_for_and_taken(column):
    assert "2 is F1_Hz; 3 is F2_Hz. Convert it with `pytimbre curve FILE --column N" in refusal(FORMANTS)
    assert points(FORMANTS, column=column) == [[0, 1500], [1, 1700]]


@pytest.mark.parametrize("column", ["0", "4", "F", "F3", "1,1", "1,2,3", ","])
def test_a_column_that_is_not_there(column):
    assert "1 is Time_s" in refusal(FORMANTS, column=column)


def test_values_are_never_taken_for_times():
    assert "--column" in refusal(",left,right\n0,500,700\n1,600,800\n")
    assert points(",time,left\n0,0,700\n1,0.5,800\n") == [[0, 700], [0.5, 800]]
    turned = "900,30\n500,60\n700,90\n"
    assert "the other way round" in refusal(turned)
    assert points(turned, column="2,1") == [[30, 900], [60, 500], [90, 700]]


def test_columns_without_headings():
    with_durations = "0.0,0.5,500\n0.5,0.5,800\n"
    assert "--column" in refusal(with_durations)
    assert points(with_durations, column="3") == [[0, 500], [0.5, 800]]


@pytest.mark.parametrize(
    "text",
    [
        "Frequency (Hz)\tLevel (dB)\n43.066406\t-31.500000\n86.132812\t-40.250000\n",
        "Frequenz (Hz)\tPegel (dB)\n43,066406\t-31,500000\n86,132812\t-40,250000\n",
        "Lag (seconds)\tFrequency (Hz)\tLevel\n0.001000\t1000.000000\t0.5\n0.002000\t500.000000\t0.7\n",
        "freq(Hz)\tpow(dB/Hz)\n0\t31.5\n43\t40.25\n",
    ],
)
def test_a_spectrum_is_no_curve(text):
    assert "is a spectrum" in refusal(text)
