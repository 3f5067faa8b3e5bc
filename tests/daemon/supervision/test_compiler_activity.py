import threading

from numba.core import event

from pytimbre.daemon.supervision.workers import HUNG_S, Worker


def test_a_thread_that_waits_for_the_compiler_has_not_hung():
    waiting, done = threading.Event(), threading.Event()
    worker = Worker("slow", lambda: waiting.set() or done.wait(30))
    worker.start()
    waiting.wait(10)
    try:
        with event.trigger_event("numba:compile"):
            assert [worker.failure(HUNG_S) for _ in range(5)] == [None] * 5
        assert "has hung" in [worker.failure(HUNG_S) for _ in range(3)][-1]
    finally:
        worker.stop()
        done.set()
