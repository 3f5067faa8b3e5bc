import pytest
from support.running import listen_for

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
