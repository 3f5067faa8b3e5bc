import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.curves import POINTS, points_of
from support.tables import in_one_folder, points

from pytimbre import PytimbreError, load_curve


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("0,500\n0.5,1250.5\n1.25,800", "utf-8"),
        ("time,brightness\r\n0,500\r\n0.5,1250.5\r\n1.25,800\r\n", "utf-8-sig"),
        ("My swell\n\nZeit;Helligkeit\n0;500\n0,5;1.250,5\n1,25;800\n", "cp1252"),
        ("Durée\tHz\n0\t500\n0,5\t1250,5\n1,25\t800\n", "utf-16"),
        ("0\t500\r0.5\t1250.5\r1.25\t800\r", "utf-16-le"),
        ('sep=,\n"0","500"\n"0,5","1250,5"\n"1,25","800"\n,\n', "utf-8"),
        ("# from Pd\n0 500;\n0.5 1250.5;\n1.25 800;\n", "utf-8"),
        ("timeMs,brightness\n0,500\n500,1250.5\n1250,800\nTotal,2550.5\n", "utf-8"),
        ("  0,0   500\n  0,5   1250,5\n 1,25   800\n", "utf-8"),
        ("level,Brightness (Hz),Time (ms)\n1,800,1250\n1,500,0\n1,1250.5,500\nTotal,,\n", "utf-8"),
        (',0:00,500 Hz\n,0:00.5,"1,250.5 Hz"\n,0:01.25,800 Hz\n', "utf-8"),
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "c.csv").write_bytes(text.encode(encoding))
    assert points_of(load_curve("c.csv")) == POINTS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,500\n1,bright\n2,600", "line 2: 'bright' is not a brightness"),
        ("0;500\n1;1.250\n2;600", "line 2.*no thousands separator"),
        ("0,500\nsoon,600\n2,600", "line 2: 'soon' is not a time"),
        ("0,500\n#DIV/0!,550\n2,600", "line 2: '#DIV/0!' is not a time"),
        ("0,0,500\n0,5,1250\n", "3 columns"),
        ("time,brightness\nNaN,500\n1,600\n2,700", "line 2"),
        ("0,500\n1,600\nO.5,900", "line 3"),
        ("500\n600\n", "two columns"),
        ("0,500\n", "from 2 to"),
        ("0,500\n9999,500", "at most 3600"),
    ],
)
def test_a_doubtful_table_names_its_line(tmp_path, text, cause):
    (tmp_path / "c.csv").write_text(text)
    with pytest.raises(PytimbreError, match=cause):
        load_curve("c.csv")


def test_a_rest_in_a_table_is_bridged(tmp_path):
    (tmp_path / "c.txt").write_text("0,400\n1,\n2,0\n3,3200\n")
    assert load_curve("c.txt").brightness == pytest.approx([400, 800, 1600, 3200])


WORDS = ["time", "ms", "(", ")", "brightness", "table", "funbuff", "to", "samples", "Hz", "kHz", "0", "1", "2", "250"]
WORDS += ["500", "0.5", "800.", "1e99", "-1", "0.000000", "--undefined--", "\\", "#", '"', ":", "/", "index", "fps"]
MARKS = [" ", " ", "\t", "\n", "\n", ",", ", ", ";", ";\n", ""]
OPENINGS = ["", "", "", "Sample Rate: 0 Hz. Sample values on dB scale.\n", "<?xml"]
OPENINGS += [f'"ooTextFile"\n"{kind}"\n' for kind in ("PitchTier", "Pitch 1", "Table", "TableOfReal", "Matrix")]
READINGS = [{}, {}, {"duration": 2}, {"time_unit": 1e-3}, {"column": "2"}, {"duration": 1, "scale": (900, 300)}]


@settings(in_one_folder, max_examples=400)
@given(
    st.sampled_from(OPENINGS),
    st.lists(st.tuples(st.sampled_from(WORDS), st.sampled_from(MARKS)).map("".join), max_size=16),
    st.sampled_from(READINGS),
)
def test_anything_like_an_export_is_a_curve_or_is_refused(opening, words, reading):
    with contextlib.suppress(PytimbreError):
        assert all(0 <= time <= 3601 and 20 <= hz <= 24000 for time, hz in points(opening + "".join(words), **reading))
