import psutil
from support.processes import until


def test_a_killed_daemon_leaves_no_sound_and_no_process(serve, jack):
    jack.start()
    daemon = serve(backend="auto", midi=None)
    children = psutil.Process(daemon.process.pid).children()
    daemon.process.kill()
    until(lambda: not any(port.startswith(("PortAudio", "pytimbre")) for port in jack.ports()))
    until(lambda: all(not child.is_running() or child.status() == psutil.STATUS_ZOMBIE for child in children))
