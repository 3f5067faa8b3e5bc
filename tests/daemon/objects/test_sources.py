import pytest
from support.running import listen_for
from support.signals import hold, written

from pytimbre import load_curve


def test_a_curve_is_captured_live_and_one_under_way_is_kept_at_exit(serve):
    daemon = serve()
    client = daemon.client
    for source in ("clarinet", "input"):
        client.send(f"/{source}/capture", f"of {source}")
    client.send("/clarinet2/capture", "unfinished")
    client.send("/clarinet*/note", 62)
    listen_for(client, 0.6)
    client.send("/clarinet/capture_end")
    client.send("/follower/curve", "of clarinet")
    assert client.wait("/daemon/saved") == ["curve", "of clarinet"]
    assert client.wait("/follower/loaded")[2] == 1
    assert "silent" in client.refusal("/input/capture_end")
    daemon.stop()
    for name in ("of clarinet", "unfinished"):
        assert load_curve(name).notes["pitch"] == pytest.approx([62], abs=0.1)


def test_a_range_is_given_at_the_start_and_changed_while_it_listens(serve):
    client = serve("--input", written("line.wav", hold([40, 70], 0.3, [0.3], gap=0.1)), "--range", "flute").client
    client.send("/daemon/subscribe", "/input/note_on")
    assert [round(client.wait("/input/note_on")[0]) for _ in range(3)] == [70] * 3
    assert "cello" in client.refusal("/input/range", "chello")
    client.send("/input/range", "E1..G3")
    client.wait("/input/note_on", lambda pitch, _: round(pitch) == 40)
    assert max(client.wait("/input/note_on")[0] for _ in range(3)) < 56


def test_a_capture_that_could_not_be_saved_is_saved_once_it_can_be(serve, library):
    client = serve().client
    client.send("/clarinet/capture", "take")
    client.send("/clarinet/note", 62)
    listen_for(client, 0.6)
    library.write_text("a file, so that nothing can be made under it")
    for _ in range(2):
        assert "The capture is kept" in client.refusal("/clarinet/capture_end")
    library.unlink()
    client.send("/clarinet/capture_end")
    assert client.wait("/daemon/saved") == ["curve", "take"]
    assert load_curve("take").notes["pitch"] == pytest.approx([62], abs=0.1)
    assert "nothing is being captured" in client.refusal("/clarinet/capture_end")
