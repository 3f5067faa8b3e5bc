import subprocess

import pytest
from support import signals
from support.processes import end, require
from support.running import Client, free_port


def test_send_is_useful_alone_and_a_dead_destination_harms_nothing(serve):
    visuals, sound = Client(), signals.written("in.wav", signals.saw(220))
    serve("--input", sound, "--send", f"127.0.0.1:{free_port()}", "--send", f"localhost:{visuals.port}")
    visuals.wait("/input/f0", lambda f0: abs(f0 - 220) < 0.1)
    assert visuals.wait("/clarinet/rms") == [0]
    assert all(datagram.startswith(b"#bundle") and len(datagram) <= 1400 for datagram in visuals.datagrams)


def test_oscdump_receives_a_configured_stream(serve, tmp_path):
    require("oscdump")
    port = free_port()
    signals.written("in.wav", signals.tone(220))
    (tmp_path / "show.toml").write_text(
        f'input = "in.wav"\n[[send]]\nto = "127.0.0.1:{port}"\npattern = "/input/f0"\n'
        'as = "/layer/1/opacity"\nlow = 0\nhigh = 440\nrate = 20\nbundle = false\n'
    )
    dump = subprocess.Popen(["timeout", "60", "oscdump", "-L", str(port)], stdout=subprocess.PIPE, text=True)
    try:
        serve("--config", "show.toml")
        lines = [dump.stdout.readline().split()[1:] for _ in range(20)]
    finally:
        end(dump)
    assert {tuple(line[:2]) for line in lines} == {("/layer/1/opacity", "f")}
    assert float(lines[-1][2]) == pytest.approx(0.5, abs=1e-3)
