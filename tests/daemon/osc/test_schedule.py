import time

import numpy as np
import pytest
from support import signals
from support.harness import LOCAL
from support.running import bundle, message

from pytimbre.daemon.osc import schedule


def test_timetags_sequence_tightly_without_blocking(serve):
    daemon = serve("--record", "take.wav")
    client, start = daemon.client, time.time() + 1.5
    client.send("/clarinet/release_time", 0.022)  # so that there is silence between the notes
    for index in reversed(range(8)):
        client.raw(bundle(message("/clarinet/note", 81, 127), at=start + 0.25 * index))
        client.raw(bundle(message("/clarinet/note", 81, 0), at=start + 0.25 * index + 0.02))
    client.raw(bundle(message("/daemon/ping"), at=start + 2.1))
    client.raw(bundle(message("/clarinet/lip", 1.0), at=start + 3600))
    assert client.get("/clarinet/lip") == 1
    assert time.time() < start
    client.wait("/daemon/pong")
    daemon.stop()
    sounding = np.flatnonzero(signals.read("take.wav"))
    onsets = sounding[np.diff(sounding, prepend=-9999) > 480] / 48000
    assert len(onsets) == 8
    assert np.median(np.abs(np.diff(onsets) - 0.25)) < 0.001


@pytest.mark.parametrize("together", [True, False])
def test_a_far_timetag_never_overtakes_a_nearer_one(harness, together):
    near, far = (bundle(message("/clarinet/lip", lip), at=time.time() + wait) for lip, wait in ((0, 9), (1, 11)))
    for datagram in [bundle(near, far)] if together else [near, far]:
        harness.receive(LOCAL, datagram)
    settings = harness.app.objects["clarinet"].settings
    assert settings["lip"] == 0.5
    harness.app.schedule.drop_from(harness.sender(LOCAL))
    harness.receive(LOCAL, far)  # alone, it is a wrong clock
    assert settings["lip"] == 1


def test_the_schedule_is_bounded_and_takes_a_bundle_whole_or_not_at_all(harness):
    later = bundle(*[message("/clarinet/lip", 1)] * 2000, at=time.time() + 9)
    replies = [harness.receive(LOCAL, later) for _ in range(schedule.MAX_SCHEDULED // 2000 + 1)]
    assert not any(replies[:-1])
    assert "scheduled already" in replies[-1][0][2][1]
