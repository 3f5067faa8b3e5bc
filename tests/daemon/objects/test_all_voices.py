import time

from support.running import bundle, message


def test_panic_ends_notes_drops_the_schedule_and_unroutes_the_microphone(client):
    client.send("/clarinet3/note", 69)
    client.send("/follower/source", "input")
    client.hears(440, "clarinet3")
    client.raw(bundle(message("/clarinet/lip", 1.0), at=time.time() + 0.3))
    client.send("/daemon/panic")
    client.raw(bundle(message("/daemon/ping"), at=time.time() + 0.4))
    client.wait("/daemon/pong")
    client.hears(0, "clarinet3")
    assert (client.get("/clarinet/lip"), client.get("/follower/source")) == (0.5, "none")
