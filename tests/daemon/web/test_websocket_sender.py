import asyncio

import pytest

from pytimbre.daemon.web import websocket_sender
from pytimbre.daemon.web.websocket_sender import MAX_WAITING, WebSocketSender


def delivered(fill):
    """What is written once the reader comes back, and whether it is told to catch up."""

    async def run():
        own, written, caught_up = WebSocketSender("127.0.0.1"), asyncio.Queue(), []
        fill(own)
        own.send(b"last")
        task, packets = asyncio.create_task(own.deliver(written.put, lambda: caught_up.append(True))), []
        while b"last" not in packets[-1:]:
            packets.append(await written.get())
        task.cancel()
        return packets[:-1], bool(caught_up)

    return asyncio.run(run())


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(websocket_sender.time, "perf_counter", lambda: now[0])
    return now


def test_packets_keep_their_order(clock):
    assert delivered(lambda own: [own.send(each) for each in (b"a", b"b")]) == ([b"a", b"b"], False)


def test_what_has_grown_old_is_lost(clock):
    def fill(own):
        own.send(b"old")
        clock[0] += 2
        own.send(b"new")

    assert delivered(fill) == ([b"new"], True)


def test_the_backlog_is_bounded_and_keeps_the_newest(clock):
    packets, caught_up = delivered(lambda own: [own.send(b"%d" % n) for n in range(3 * MAX_WAITING)])
    assert (len(packets), int(packets[-1]), caught_up) == (MAX_WAITING - 1, 3 * MAX_WAITING - 1, True)
