import pytest
import soundfile
from support import signals
from support.processes import until

from pytimbre import load_curve


@pytest.mark.linux("prlimit stands for the full disk")
def test_when_the_disk_fills_what_was_stored_stays_whole(serve, library):
    import resource

    daemon = serve("--record", "take.wav")
    client = daemon.client
    client.send("/clarinet/life", 0)
    client.send("/clarinet/note", 69)
    client.send("/daemon/subscribe", "/daemon/notice")
    client.send("/follower/write", 2, 1, 0, 500, 500)
    for address in ("/follower/save", "/daemon/save_preset"):
        client.send(address, "kept")
        client.wait("/daemon/saved")
    before = {path: path.read_bytes() for path in library.rglob("*") if path.is_file()}
    until(lambda: soundfile.info("take.wav").frames > 48000 if (library.parent / "take.wav").stat().st_size else 0)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (100, 100))  # every write now fails, as on a full disk
    client.wait("/daemon/notice", lambda words: "Recording stopped" in words)
    client.send("/clarinet/lip", 1)
    for address in ("/follower/save", "/daemon/save_preset"):
        assert "cannot write" in client.refusal(address, "kept")
    client.hears(440)
    assert daemon.stop() == 0
    assert {path: path.read_bytes() for path in library.rglob("*") if path.is_file()} == before
    assert abs(signals.cents_from(signals.read("take.wav")[24000:48000], 440)) < 1


def test_a_kill_while_saving_leaves_a_whole_curve(serve):
    daemon = serve()
    client = daemon.client
    for offset in range(0, 60_000, 6000):
        client.send("/follower/write", 60_000, 100, offset, *[700.0] * 6000)
        client.sync()
    for _ in range(20):
        client.send("/follower/save", "big")
    client.wait("/daemon/saved")
    daemon.process.kill()
    assert len(load_curve("big").time) == 60_000
