import contextlib
import os
import subprocess
from pathlib import Path

import psutil
import pytest
from support.processes import COMMAND, end, until
from support.running import Client, free_port
from support.web import fetch

from pytimbre.jit.cache import cache_folder

pytestmark = [pytest.mark.live, pytest.mark.linux("its browser and dialog are shell scripts")]


@pytest.fixture
def click(tmp_path):
    """Runs the launcher on a desktop whose browser and dialogs write down what they were given."""
    for name in ("browser", "zenity"):
        (tmp_path / name).write_text(f'#!/bin/sh\necho "$@" >> {tmp_path}/{name}.txt\n')
        (tmp_path / name).chmod(0o755)
    desktop = {"BROWSER": str(tmp_path / "browser"), "XDG_STATE_HOME": str(tmp_path), "DISPLAY": "none"}
    desktop |= {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PYTIMBRE_CACHE": str(cache_folder("pytimbre").parent)}
    port = free_port()
    with contextlib.ExitStack() as stack:

        def run(*flags, config="", code=None, **environment):
            Path("show.toml").write_text(f'port = {port}\nbackend = "null"\nmidi = "none"\n{config}')
            program = [COMMAND[0], "-c", f"{code}; from pytimbre.cli import main; main()"] if code else COMMAND
            line = [*program, "launcher", "--config", "show.toml", *flags]
            process = subprocess.Popen(line, env=os.environ | desktop | environment, stderr=subprocess.DEVNULL)
            stack.callback(end, process)
            return process

        run.port = port
        yield run


def given_to(name):
    return Path(f"{name}.txt").read_text().splitlines() if Path(f"{name}.txt").exists() else []


def lease(port):
    client = Client(port)
    return until(lambda: client.send("/daemon/ping") or list(client.messages(0.1)), 120)


def test_a_click_starts_it_a_second_opens_the_page_a_failure_restarts_it_and_stop_stops_it(click):
    first, page = (
        click("--start", code="import pytimbre.launcher.running as r; r.RAN_WELL_S = 0"),
        f"http://127.0.0.1:{click.port}/",
    )
    until(lambda: given_to("browser") == [page], 60)
    assert click("--start").wait(30) == 0
    assert given_to("browser") == [page, page]
    lease(click.port)
    assert fetch(click.port, "/page/main.js").status == 200
    (daemon,) = psutil.Process(first.pid).children()
    daemon.kill()
    until(lambda: [each for each in psutil.Process(first.pid).children() if each != daemon])
    lease(click.port)
    assert (click("--stop", config="edited since =").wait(30), first.wait(30)) == (0, 0)
    assert Path("pytimbre/log/daemon.log").read_text().count("Ready:") == 2
    assert (given_to("browser"), given_to("zenity")) == ([page, page], [])


def test_a_start_that_fails_shows_why_in_a_dialog_or_else_in_the_browser(click):
    assert click("--start", "--no-page", config='preset = "lost"').wait(120) == 1
    assert "no preset is named 'lost'" in " ".join(given_to("zenity"))
    assert click("--start", config="<b> = 1", DISPLAY="", WAYLAND_DISPLAY="").wait(30) == 1
    (address,) = given_to("browser")
    assert "show.toml" in Path(address.removeprefix("file://")).read_text()


def test_a_daemon_with_no_page_is_left_alone(click, serve):
    client = serve(port=click.port).client
    assert click("--start").wait(30) == 1
    assert "running already" in given_to("zenity")[0]
    assert client.get("/clarinet/lip") == 0.5
