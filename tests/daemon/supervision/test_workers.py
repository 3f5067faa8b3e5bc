import sys
import threading

from support.processes import until

from pytimbre.daemon.supervision import workers


def sabotaged(failures):
    """The command, with an analysis thread that fails so many times once it has work."""
    code = f"""
from pytimbre.cli import main
from pytimbre.daemon.listening.source_analyzer import SourceAnalyzer
update, left = SourceAnalyzer.update, [{failures}]
def failing(*arguments):
    left[0] -= 1
    if left[0] >= 0:
        raise RuntimeError("sabotage")
    update(*arguments)
SourceAnalyzer.update = failing
main()"""
    return [sys.executable, "-c", code]


def test_a_failed_worker_is_logged_and_restarted(serve):
    daemon = serve(command=sabotaged(2))
    daemon.client.send("/clarinet/note", 69)
    daemon.client.hears(440)
    assert "analysis thread failed" in daemon.log


def test_a_worker_that_keeps_failing_ends_the_daemon(serve):
    daemon = serve(command=sabotaged(99))
    daemon.client.send("/daemon/subscribe", "/clarinet/f0")
    assert daemon.process.wait(20) == 1
    assert "keeps failing" in daemon.log


def test_a_hung_worker_is_noticed():
    release = threading.Event()
    worker = workers.Worker("stuck", lambda: release.wait() and 1)
    worker.start()
    assert until(lambda: worker.failure(workers.HUNG_S / 2)) == "the stuck thread has hung"
    worker.stop()
    release.set()
