import time

import psutil
from support.harness import ALLOWED, STRANGER
from support.running import Client, bundle, message


def test_a_stranger_is_neither_obeyed_nor_answered(harness):
    assert harness.say(STRANGER, "/daemon/ping") == harness.say(STRANGER, "/clarinet/lip", 1) == []
    assert harness.say(ALLOWED, "/daemon/get", "/clarinet/lip") == [(ALLOWED, "/clarinet/lip", [0.5])]


def test_replies_go_only_to_the_senders_own_host(harness):
    harness.say(ALLOWED, "/daemon/reply_port", 6000)
    assert harness.say(ALLOWED, "/daemon/ping")[0][0] == (ALLOWED[0], 6000)
    assert "port" in harness.refuses(ALLOWED, "/daemon/reply_port", 6000, STRANGER[0])


def test_a_flood_loses_no_note_off_and_leaves_memory_audio_and_the_log_alone(serve, jack):
    jack.start(block=1024, control=True)
    daemon = serve(backend="auto")
    client, flooder, process = daemon.client, Client(daemon.port), psutil.Process(daemon.process.pid)
    burst = bundle(
        *[message("/clarinet/breath", 0.5 + n / 1000) for n in range(98)], message("/clarinet/wrong"), message("/x")
    )
    client.send("/clarinet/note", 69)
    client.hears(440)
    memory, start = process.memory_info().rss, time.monotonic()
    for index in range(5000):  # 50,000 messages a second for 10 s, on loopback
        flooder.raw(burst)
        if index % 25 == 24:
            client.sync()  # so that everything so far has been read, and none of it dropped by the socket
            time.sleep(max(start + index / 500 - time.monotonic(), 0))
    client.send("/clarinet/note", 69, 0)
    client.hears(0)
    assert process.memory_info().rss - memory < 20 << 20
    assert jack.late_blocks("PortAudio") <= jack.late_blocks("control") + 3
    assert len(list(flooder.messages(0.1))) < 100 + 12 * (time.monotonic() - start)
    assert len(daemon.log.splitlines()) < 30
