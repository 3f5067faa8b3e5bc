import numpy as np
import pytest
from support import signals
from support.signals import RATE

from pytimbre import PytimbreError, analyze
from pytimbre.analysis import analyzer, descriptors
from pytimbre.analysis.descriptors import LISTS, STREAMS

SOUND = signals.hold([57, 60, 64], 0.3, gap=0.05).astype(np.float32)


@pytest.fixture(scope="module")
def whole():
    return analyze(SOUND, rate=RATE, lists=LISTS)


def test_an_array_gives_what_its_file_does_in_either_layout():
    stereo = np.stack((SOUND, -0.5 * SOUND))
    signals.written("stereo.wav", stereo.T, subtype="FLOAT")
    from_file = analyze("stereo.wav", hits=True)
    for array in (stereo, stereo.T, stereo.astype(np.float64)):
        result = analyze(array, rate=RATE, hits=True)
        for name in ("frames", "notes", "hits"):
            assert getattr(result, name).tobytes() == getattr(from_file, name).tobytes()
    assert from_file.notes["pitch"].round().tolist() == [57, 60, 64]


def test_the_result_knows_its_rate_and_hop():
    result = analyze(SOUND, rate=RATE, hop=0.01001)
    assert (result.rate, result.hop) == (RATE, 0.01)
    assert np.diff(result.frames["time"]) == pytest.approx(result.hop)
    assert repr(result).startswith(f"<Analysis: 3 notes, {len(result.frames)} frames of time, ")


@pytest.mark.parametrize("name", STREAMS)
def test_a_descriptor_alone_is_what_it_is_among_all(name, whole):
    result = analyze(SOUND, rate=RATE, descriptors=[name])
    assert result.frames.dtype.names == ("time", name)
    assert np.array_equal(result.frames[name], whole.frames[name])
    assert set(result.notes.dtype.names) & set(STREAMS) <= {name}
    for column in result.notes.dtype.names:
        assert np.array_equal(result.notes[column], whole.notes[column], equal_nan=True), column


def test_the_tracker_is_not_made_for_descriptors_that_need_no_pitch(monkeypatch, whole):
    monkeypatch.setattr(analyzer, "Tracker", None)
    result = analyze(SOUND, rate=RATE, descriptors="centroid, rms", notes=False)
    assert result.frames["centroid"] == pytest.approx(whole.frames["centroid"], rel=1e-5)
    assert not len(result.notes)


def test_notes_alone_take_no_spectra(monkeypatch, whole):
    monkeypatch.setattr(descriptors.Spectra, "__call__", lambda *_: pytest.fail("a spectrum was taken"))
    assert np.array_equal(analyze(SOUND, rate=RATE, descriptors=()).notes["onset"], whole.notes["onset"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"descriptors": ["brightnes"]}, "brightness"), ({"hop": 512}, "not 512 s"), ({"window": 2048}, "not 2048 s")],
)
def test_a_mistake_is_named(options, cause):
    with pytest.raises(PytimbreError, match=cause):
        analyze(SOUND, rate=RATE, **options)


def test_a_result_plots_what_it_has(whole, tmp_path):
    assert [axes.get_ylabel() for axes in whole.plot("all.png").axes] == ["MIDI pitch", "Hz", "RMS (dB)"]
    assert (tmp_path / "all.png").stat().st_size > 10_000
    figure = analyze(SOUND, rate=RATE, descriptors=["f0", "mel"]).plot()
    assert [axes.get_ylabel() for axes in figure.axes] == ["notes (MIDI pitch)", "f0 (Hz)", "mel"]
    assert figure._repr_png_().startswith(b"\x89PNG")
