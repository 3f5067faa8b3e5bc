import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from support import signals
from support.harness import ALLOWED, LOCAL

from pytimbre import load_curve
from pytimbre.daemon.supervision.workers import MAX_JOBS


@pytest.fixture
def follower(harness, tmp_path):
    """Says something to the follower of a patch in the folder `piece`, and returns its errors."""
    (tmp_path / "piece").mkdir()
    harness.say(LOCAL, "/follower/folder", str(tmp_path / "piece"))

    def say(member, *arguments):
        sent = harness.say(LOCAL, f"/follower/{member}", *arguments) + harness.finish_jobs()
        return " ".join(words[1] for _, address, words in sent if address == "/daemon/error")

    return say


def drawing(harness):
    return harness.say(LOCAL, "/follower/get_drawing")[0][2]


def stroke(at, hertz):
    return [float(hertz) if point == at else 0.0 for point in range(128)]


def test_names_start_from_the_folder_and_are_told_from_there(follower, harness, tmp_path):
    (tmp_path / "piece/takes").mkdir()
    (tmp_path / "piece/mine.csv").write_text("0,900\n3,900\n")
    signals.written(tmp_path / "piece/takes/a.wav", signals.play(signals.melody([60], 0.5)))
    for asked, told in (("mine.csv",) * 2, ("takes/a.wav",) * 2, (str(tmp_path / "piece/mine.csv"), "mine.csv")):
        assert follower("curve", asked) == ""
        assert harness.setting("/follower/curve") == told


def test_another_computer_has_no_folder(follower, harness, tmp_path):
    (tmp_path / "piece/mine.csv").write_text("0,900\n3,900\n")
    assert harness.refuses(ALLOWED, "/follower/folder", str(tmp_path)) == ""
    harness.say(ALLOWED, "/follower/curve", "mine.csv")
    assert "no curve is named" in harness.finish_jobs()[0][2][1]
    follower("curve", "swell")
    assert "on this computer" in harness.refuses(ALLOWED, "/follower/keep")
    follower("keep")
    assert [path.name for path in tmp_path.rglob("*.json")] == ["swell.json"]
    assert not (tmp_path / "swell.json").exists()


def test_a_missing_curve_is_remembered_with_its_strokes_until_undo(follower, harness):
    follower("curve", "swell")
    assert (
        follower("draw", "gone.json", 0, *stroke(3, 500)) == "gone.json is neither beside the patch nor in the library"
    )
    state, _, *again = drawing(harness)
    assert (state, again) == ("missing", ["gone.json", 0, *stroke(3, 500)])
    follower("undo")
    assert drawing(harness)[::2] == ["ready", "swell"]


def test_a_stroke_keeps_the_notes_and_is_undone_whole(follower, harness):
    follower("curve", "swell")
    follower("curve", "arch")
    for hertz in (500, 600):
        harness.say(LOCAL, "/follower/draw", "arch", 0, *stroke(60, hertz))
        assert harness.finish_jobs()[0][2][::2] == ["(drawn)", len(load_curve("arch").notes)]
    for name in ("arch", "swell"):
        follower("undo")
        assert harness.setting("/follower/curve") == name
    assert follower("undo") == "there is nothing to undo"


def test_a_saved_drawing_can_be_undone_too(follower, harness):
    follower("draw", "arch", 0, *stroke(60, 500))
    follower("undo")
    assert drawing(harness)[2:] == ["arch", 0]


def test_keeping_never_replaces_a_file(follower, harness, tmp_path):
    (tmp_path / "piece/arch.json").write_text("the composer's own")
    follower("draw", "arch", 0, *stroke(60, 3000))
    for _ in range(2):
        assert follower("keep") == ""
        assert drawing(harness)[2:] == ["arch-2.json", 0]
    assert (tmp_path / "piece/arch.json").read_text() == "the composer's own"
    kept = load_curve(tmp_path / "piece/arch-2.json")
    assert (kept.brightness.max(), len(kept.notes)) == (3000, len(load_curve("arch").notes))
    assert "plain name" in follower("keep", "../out")


@pytest.mark.parametrize(
    ("values", "cause"), [([1.0] * 5, "128 values"), ([float("nan")] * 128, "finite"), (["x"] * 128, "finite")]
)
def test_a_bad_drawing_is_refused(follower, values, cause):
    assert cause in follower("draw", "none", 0, *values)


def test_undo_calls_off_a_stroke_that_is_still_loading(follower, harness):
    follower("curve", "swell")
    follower("curve", "arch")
    harness.say(LOCAL, "/follower/draw", "arch", 0, *stroke(60, 500))
    assert follower("undo") == ""
    assert drawing(harness)[::2] == ["ready", "arch"]


def test_a_load_that_a_full_queue_refuses_changes_nothing(follower, harness):
    harness.say(LOCAL, "/follower/curve", "swell")
    for _ in range(MAX_JOBS - 1):
        harness.say(LOCAL, "/daemon/library", "profile")
    assert "are waiting" in follower("curve", "arch")
    assert drawing(harness)[::2] == ["ready", "swell"]


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text("aA1.' -()\u2019\xe9\xa0", min_size=1, max_size=5) | st.sampled_from([12.0, 1.5, "take.wav", "a.json"]))
@example("none")
@example("None")
@example("Swell")
def test_whatever_name_a_curve_is_saved_under_loads_it(follower, harness, name):
    duration = 1 + sum(str(name).encode()) / 8
    follower("write", 2, duration, 0, 500, 500)
    if not follower("save", name):
        follower("curve", "arch")
        assert (follower("curve", name), drawing(harness)[:2]) == ("", ["ready", duration])
