import plistlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from pytimbre.launcher import shortcuts

AWKWARD = 'my "show" 100% $HOME `x` \\ é.toml'


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE", "APPDATA", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "a home"))
    return tmp_path / "a home"


def exec_line(path):
    """By the Desktop Entry specification: a value's escapes, then each argument's."""
    value = re.search(r"(?m)^Exec=(.*)", path.read_text())[1].replace("\\\\", "\\")
    return [re.sub(r"\\(.)", r"\1", word).replace("%%", "%") for word in re.findall(r'"((?:\\.|[^"\\$`])*)"', value)]


@pytest.mark.linux("it makes desktop entries")
def test_it_is_installed_with_a_path_that_stays_text_and_is_removed(cli, home, tmp_path, library):
    (tmp_path / AWKWARD).write_text("port = 9555")
    cli("launcher", "--install", "--at-login", "--config", AWKWARD)
    start, stop, login = map(exec_line, shortcuts.places())
    options = ["--config", str(tmp_path / AWKWARD), "--library", str(library)]
    assert start == [sys.executable, "-P", "-m", "pytimbre", "launcher", *options, "--start"]
    assert (stop, login) == ([*start[:-1], "--stop"], [*start, "--no-page"])
    cli("launcher", "--install")
    assert [path.exists() for path in shortcuts.places()] == [True, True, False]
    assert cli("launcher", "--remove").count("Removed") == 2
    assert not [path for path in home.rglob("*") if path.is_file()]


def test_a_bad_config_file_or_flag_installs_nothing(cli, home):
    Path("show.toml").write_text("prot = 1")
    assert "nearest is port" in cli("launcher", "--install", "--config", "show.toml", status=1)
    for flags in ((), ("--at-login",), ("--remove", "--at-login"), ("--install", "--remove")):
        assert "--install" in cli("launcher", *flags, status=2)
    assert not home.exists()


@pytest.mark.posix("it runs a shell script")
def test_a_macs_application_passes_its_arguments_on_and_leaves_at_once(monkeypatch, tmp_path):
    (python := tmp_path / "my python").write_text(
        f"#!/bin/sh\nprintf '%s\\n' \"$@\" > {shlex.quote(str(tmp_path / 'fifo'))}\n"
    )
    python.chmod(0o755)
    subprocess.run(["mkfifo", tmp_path / "fifo"], check=True)
    with monkeypatch.context() as mac:
        mac.setattr(sys, "platform", "darwin")
        mac.setattr(sys, "executable", str(python))
        start, _, login = shortcuts.install(["--config", AWKWARD], at_login=True)
    info, agent = (plistlib.loads(path.read_bytes()) for path in (start / "Contents/Info.plist", login))
    assert "NSMicrophoneUsageDescription" in info
    assert agent["ProgramArguments"][1:] == [str(start), "--args", "--no-page"]
    subprocess.run([start / "Contents/MacOS" / info["CFBundleExecutable"], "--no-page"], check=True, timeout=10)
    assert (tmp_path / "fifo").read_text().splitlines()[4:] == ["--config", AWKWARD, "--start", "--no-page"]


def test_on_windows_no_path_is_part_of_the_script(monkeypatch, home):
    calls = []
    monkeypatch.setattr(
        subprocess, "run", lambda line, env, **_: calls.append((line, env)) or subprocess.CompletedProcess(line, 0)
    )
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        made = shortcuts.install(["--config", "C:\\my show.toml"], at_login=True)
    assert [env["PYTIMBRE_LINK"] for _, env in calls] == list(map(str, made))
    assert made[2].relative_to(home).as_posix() == "Microsoft/Windows/Start Menu/Programs/Startup/pytimbre.lnk"
    assert calls[0][1]["PYTIMBRE_ARGUMENTS"] == '-P -m pytimbre launcher --config "C:\\my show.toml" --start'
    assert not any("show" in word for line, _ in calls for word in line)
