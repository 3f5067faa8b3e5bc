import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"
COMMAND = [sys.executable, "-m", "pytimbre"]


def require(program):
    """Only on Linux does CI install these programs."""
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") and sys.platform == "linux" else pytest.skip)(
            f"{program} is not installed"
        )


def until(condition, seconds=10):
    """The first true value of `condition`, for what sends no reply to wait on."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, f"still not so after {seconds} s"
        time.sleep(0.01)
    return value


def end(process):
    process.terminate()
    try:
        return process.wait(10)
    except subprocess.TimeoutExpired:
        process.kill()
        raise


def has_ended(process):
    """Of one that psutil has found. An orphan stays a zombie where nothing reaps it, as in a container."""
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
