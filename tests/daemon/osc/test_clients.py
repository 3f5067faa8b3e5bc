import time

import pytest
from support.harness import ALLOWED, LOCAL
from support.running import Client

from pytimbre.daemon.osc import clients


def test_reply_port(client):
    listener = Client()
    client.send("/daemon/reply_port", float(listener.port))
    client.send("/daemon/ping")
    client.send("/nowhere")
    assert listener.wait("/daemon/pong")[0] > 0
    assert listener.wait("/daemon/error")[0] == "/nowhere"


def test_limits_on_subscribers_and_subscriptions(harness):
    for n in range(clients.MAX_SUBSCRIPTIONS):
        assert not harness.refuses(LOCAL, "/daemon/subscribe", "/tap/rms", "as", f"/n{n}")
    assert "subscriptions at most" in harness.refuses(LOCAL, "/daemon/subscribe", "/tap/f0")
    errors = [harness.refuses((LOCAL[0], port), "/daemon/subscribe", "/*/*") for port in range(1, 6)]
    assert not errors[0]
    assert "addresses at most" in errors[-1]
    errors = [harness.refuses((LOCAL[0], port), "/daemon/subscribe", "/tap/f0") for port in range(10, 50)]
    assert "subscribed already" in errors[-1]
    assert len(harness.app.services.clients.listening) == clients.MAX_SUBSCRIBERS


def test_a_crowd_of_pings_pushes_no_subscriber_out(harness):
    harness.say(LOCAL, "/daemon/subscribe", "/tap/f0")
    assert all(harness.say((LOCAL[0], port), "/daemon/ping") for port in range(1, 1000))
    known = harness.app.services.clients
    assert known.find(harness.sender(LOCAL)).subscriptions
    assert sum(bool(known.find(harness.sender((LOCAL[0], port)))) for port in range(1, 1000)) < clients.MAX_CLIENTS


@pytest.mark.parametrize("note", [("/clarinet/note", 69), ("/clarinet/midi", 0x90, 69, 100)])
def test_a_dead_patchs_note_ends_even_after_a_crowd_of_pings(harness, note):
    harness.say(LOCAL, "/daemon/ping")
    harness.say(LOCAL, *note)
    for port in range(1, 1000):
        harness.say((LOCAL[0], port), "/daemon/ping")
    assert harness.app.engine.run(4800).any()
    assert harness.sender(LOCAL) in harness.app.services.clients.lapse(time.perf_counter() + clients.LEASE_S + 1)


def test_a_crowd_of_pings_keeps_no_new_patch_out(harness):
    harness.say(LOCAL, "/daemon/reply_port", 6000)
    harness.say(LOCAL, "/daemon/ping")
    for port in range(1, 1000):
        harness.say((LOCAL[0], port), "/daemon/ping")
    assert not harness.refuses(ALLOWED, "/daemon/subscribe", "/tap/f0")
    assert harness.say(LOCAL, "/daemon/ping")[0][0] == (LOCAL[0], 6000)


def test_a_dead_patchs_note_ends_but_a_one_shot_senders_drone_stays(client):
    patch, wind, one_shot = (Client(client.peer[1]) for _ in range(3))
    patch.send("/daemon/ping")
    lease = patch.wait("/daemon/pong")
    patch.send("/clarinet/note", 69)
    wind.send("/daemon/subscribe", "/clarinet2/f0")
    wind.send("/clarinet2/midi", 0x90, 69, 100)
    one_shot.send("/clarinet3/note", 69)
    start = time.perf_counter()
    for voice in ("clarinet", "clarinet2"):
        client.hears(440, voice)
    for voice in ("clarinet", "clarinet2"):
        client.hears(0, voice, seconds=20)
    assert time.perf_counter() - start > 9.9
    client.hears(440, "clarinet3")
    patch.send("/daemon/ping")
    assert patch.wait("/daemon/pong") != lease
    assert list(wind.messages(0.2))  # what its subscription had sent, which has filled its socket
    assert not wind.sync()
    assert not list(wind.messages(0.1))
