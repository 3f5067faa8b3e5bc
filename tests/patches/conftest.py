import contextlib
import time

import pytest
import soundfile
from support.max_driver import RATE, Max, sawtooth
from support.pd import Pd, reporter
from support.processes import require
from support.running import Client, Daemon, free_port


@pytest.fixture
def pd(tmp_path):
    """Opens a patch of these objects with a connection. `[r NAME]` feeds each object that `fed` names."""
    opened = []

    def start(port, objects, cords=(), fed=(), reported=None, folder=tmp_path, **options):
        objects, cords = {"connection": f"pt.connect {port}"} | objects, list(cords)
        for target in fed:
            name = target.partition(".")[0]
            objects[f"to_{name}"] = f"r {name}"
            cords.append(f"to_{name} {target}")
        for tag, source in ({"online": "connection", "refused": "connection.1"} | (reported or {})).items():
            more_objects, more_cords = reporter(tag, source)
            objects, cords = objects | more_objects, cords + more_cords
        opened.append(Pd(folder, objects, cords, **options))
        return opened[-1]

    yield start
    for each in opened:
        each.__exit__()


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """One for all: a patch must not depend on what an earlier one left."""
    folder = tmp_path_factory.mktemp("max")
    soundfile.write(folder / "input.wav", sawtooth(220, 2), RATE)
    flags = ["--backend", "null", "--midi", "none", "--library", folder / "library", "--input", folder / "input.wav"]
    with Daemon(folder, flags, command=None) as running:
        yield running


@pytest.fixture
def start_max(tmp_path):
    require("node")
    with contextlib.ExitStack() as stack:
        started = []

        def start(port):
            started.append(stack.enter_context(Max(tmp_path, port)))
            return started[-1]

        yield start
        assert [line for each in started for line in each("drain", "console")] == []


@pytest.fixture
def alone(start_max):
    """With no daemon."""
    return start_max(free_port())


@pytest.fixture
def host(start_max, daemon):
    """Connected."""
    running = start_max(daemon.port)
    running.connect()
    yield running
    running("close", "link")
    time.sleep(0.03)  # for its last roll to leave


@pytest.fixture
def osc(daemon):
    return Client(daemon.port)
