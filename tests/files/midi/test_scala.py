import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder
from pytimbre.files.midi.scala import Keymap, Scale, read_keymap, read_scale, tuned

FIFTH = 12 * math.log2(1.5)
WHITE_KEYS = "! white keys\n12\n12\n100\n60\n69\n432.0\n7\n0\nx\n1\nx\n2\n3\nx\n4\nx\n5\nx\n6\n"


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("! a.scl\n!\nThree notes\n 3\n!\n 200.0\n 3/2\n 2/1\n", "utf-8"),
        ("! a.scl\r\n\r\n3\r\n200. cents\r\n3/2 G\r\n2 ! the octave\r\n\r\n", "utf-16"),
        ("\n3\n\t200,0\n3 / 2\n1200.000", "utf-8-sig"),
        ("19 tones, Erl\xe9's\r3\r200.0\r3/2\r2/1\rA remark at the end\r", "latin-1"),
        ("Remarks\n3, in all\n200.0, a tone\n3/2, fifth\n2, the octave\n", "utf-8"),
        ("1779\n3\n200.0\n3/2\n2/1\n", "utf-8"),
    ],
)
def test_a_scale_however_it_is_saved(tmp_path, text, encoding):
    scale = read_scale(written(tmp_path / "a.scl", text, encoding))
    pitches = [tuned(key, scale, Keymap()) for key in (56, 59, 60, 60.5, 62, 63, 64)]
    assert pitches == pytest.approx([36 + FIFTH, 48 + FIFTH, 60, 61, 60 + FIFTH, 72, 74])


def test_a_keymap_places_the_scale_silences_keys_and_leaves_those_outside(tmp_path):
    scale, keymap = (
        Scale(tuple(12 * step / 7 for step in range(1, 8))),
        read_keymap(written(tmp_path / "a.kbm", WHITE_KEYS)),
    )
    a = 69 + 12 * math.log2(432 / 440)
    assert [tuned(key, scale, keymap) for key in (69, 71, 57, 60, 101)] == pytest.approx(
        [a, a + 12 / 7, a - 12, a - 60 / 7, 101]
    )
    assert tuned(61, scale, keymap) is None


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_scale, "", "no number of notes"),
        (read_scale, "Short\n3\n100.0\n", "announces 3 notes, but has 1"),
        (read_scale, "Bad\n2\n3/0\n2/1", "line 3: '3/0'"),
        (read_scale, "Steps\n2\n7\\12\n2/1", "neither cents"),
        (read_scale, "Typo\n2\n3 / 2,5\n2/1", "neither cents"),
        (read_scale, "Huge\n99999\n2/1", "from 1 to 10000"),
        (read_keymap, "12\n0\n127\n", "seven numbers"),
        (read_keymap, WHITE_KEYS.replace("\n69\n", "\n70\n"), "70, is not mapped"),
        (read_keymap, WHITE_KEYS.replace("432.0", "0.0"), "line 7: the reference"),
    ],
)
def test_refusals(tmp_path, read, text, cause):
    with pytest.raises(PytimbreError, match=cause):
        read(written(tmp_path / "a", text))


def test_the_shipped_scales():
    scales = {name: read_scale(path) for name, path in LibraryFolder("tuning").entries().items()}
    assert scales["just"].semitones(7) == pytest.approx(FIFTH)
    assert scales["meantone"].semitones(4) == pytest.approx(12 * math.log2(1.25), abs=1e-4)
    assert scales["bohlen-pierce"].semitones(13) == pytest.approx(12 + FIFTH)
    assert scales["quarter-tones"].semitones(3) == 1.5


@given(st.lists(st.integers(-2_400_000, 4_800_000), min_size=1, max_size=30), st.sampled_from(["", "A scale", "12"]))
def test_cents_come_back_as_written(tmp_path_factory, steps, description):
    text = "\n".join([description, str(len(steps)), *(f"{step / 1000:.3f}" for step in steps)])
    scale = read_scale(written(tmp_path_factory.getbasetemp() / "a.scl", text))
    assert scale.steps == pytest.approx([step / 100_000 for step in steps])


@given(
    st.lists(st.text("0123456789./-x! ", max_size=4) | st.sampled_from(["2", "60", "2/1"]), max_size=12),
    st.floats(0, 127),
)
def test_any_text_is_refused_or_gives_pitches_that_can_be_played(tmp_path_factory, lines, key):
    path, scale, keymap = written(tmp_path_factory.getbasetemp() / "any", "\n".join(lines)), Scale(), Keymap()
    with contextlib.suppress(PytimbreError):
        scale = read_scale(path)
    with contextlib.suppress(PytimbreError):
        keymap = read_keymap(path)
    assert 0 <= (tuned(key, scale, keymap) or 0) <= 135
