import psutil
from support.jack import Controller, on
from support.processes import has_ended, until


def test_a_killed_daemon_leaves_no_sound_and_no_process(serve, jack):
    def our_clients():
        return {name for name in ("PortAudio", "pytimbre") for port in jack.ports() if port.startswith(name)}

    jack.start()
    daemon = serve(backend="auto", midi=None)
    on(daemon.client, "portaudio")
    with Controller():
        until(lambda: our_clients() == {"PortAudio", "pytimbre"})
        children = psutil.Process(daemon.process.pid).children()
        assert len(children) >= 2
        daemon.process.kill()
        until(lambda: not our_clients())
        until(lambda: all(map(has_ended, children)))
