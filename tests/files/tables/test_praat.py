import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.curves import POINTS
from support.tables import CURVES, in_one_folder, points, refusal


def praat(kind, fields, long=True):
    lines = [f"    {name} = {value} " if long else str(value) for name, value in fields]
    return f'File type = "ooTextFile"\nObject class = "{kind}"\n\n' + "\n".join(lines) + "\n"


def tier(curve, long=True, kind="PitchTier"):
    fields = [("xmin", 0), ("xmax", 100), ("points: size", len(curve))]
    for place, (time, value) in enumerate(curve, 1):
        fields += [(f"points [{place}]:\n    number", time), ("value", value)]
    return praat(kind, fields, long)


def table(curve, long=True):
    fields = [("numberOfColumns", 3), *(("label", f'"{name}"') for name in ("größe", "time(s)", "centroid"))]
    fields += [("rows: size", len(curve))]
    for time, value in curve:
        fields += [("numberOfColumns", 3), *(("string", f'"{cell}"') for cell in ('a ""7"" !', time, value))]
    return praat("Table", fields, long)


@in_one_folder
@given(CURVES, st.sampled_from([tier, table]), st.booleans(), st.sampled_from(["utf-8", "utf-16", "utf-16-be"]))
def test_any_curve_comes_back_and_no_file_that_is_cut_off(curve, write, long, encoding):
    assert points(write(curve, long), "take.PitchTier", encoding) == curve
    assert "cut off" in refusal(write(curve, long).rstrip().rpartition("\n")[0])


def test_the_spreadsheet_forms():
    assert points('"ooTextFile"\n"PitchTier"\n0 2 3\n0\t500\n0.5\t1250.5\n1.25\t800\n') == POINTS
    rows = "".join(f'row [{i}]: ""\t{time}\t{hertz}\n' for i, (time, hertz) in enumerate(POINTS, 1))
    head = praat("TableOfReal", [("numberOfColumns", 2)])
    assert points(f'{head}columnLabels []: \n"Time"\t"F0"\t\nnumberOfRows = 3 \n{rows}') == POINTS


@pytest.mark.parametrize("long", [True, False])
def test_a_pitch_takes_each_frames_first_candidate(long):
    fields = [("xmin", 0), ("xmax", 2), ("nx", 3), ("dx", 0.5), ("x1", 0.25), ("ceiling", 900), ("maxnCandidates", 2)]
    for chosen in (200, 5000, 800):
        fields += [("intensity", 1), ("nCandidates", 2)]
        fields += [("frequency", chosen), ("strength", 0.9), ("frequency", 111), ("strength", 0.8)]
    assert points(praat("Pitch 1", fields, long), "take.Pitch") == [[0.25, 200], [0.75, 400], [1.25, 800]]


def test_other_objects():
    level = tier([[0, 50], [1, 60], [2, 70]], kind="IntensityTier")
    assert "--scale" in refusal(level)
    assert points(level, scale=(400, 1600)) == [[0, 400], [1, 800], [2, 1600]]
    matrix = praat("Matrix 2", enumerate([0, 2, 2, 1, 0.5, 1, 1, 1, 1, 1, 500, 600]), long=False)
    assert points(matrix, "take.Matrix") == [[0.5, 500], [1.5, 600]]
    assert "TextGrid is not one value against time" in refusal(praat("TextGrid", []), name="take.TextGrid")
    assert "Save as text file" in refusal("ooBinaryFile\tPitchTier" + "\0" * 40, name="take.PitchTier")
    assert "limit" in refusal(praat("PitchTier", enumerate([0, 1, 10**12]), long=False))
