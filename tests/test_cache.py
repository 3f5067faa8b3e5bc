"""Compiled code is kept between runs, and no state of its folder stops a start."""

import ctypes
import os
import resource
import subprocess
import sys

import pytest

from pytimbre.dsp import native
from pytimbre.engine import callback

KERNEL = """
from pytimbre.dsp.jit import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), "loaded" if double.stats.cache_hits else "compiled")
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "program.py").write_text(KERNEL)
    environment = os.environ | {"PYTIMBRE_CACHE": str(tmp_path / "cache")}

    def start(**options):
        done = subprocess.run(
            [sys.executable, "program.py"], capture_output=True, text=True, env=environment, **options
        )
        return done.stdout.strip() or done.stderr

    return start


@pytest.mark.parametrize(("files", "left"), [("*.nbi", 0), ("*.nbc", 100)])
def test_a_file_that_a_power_cut_left_short_is_made_again(run, tmp_path, files, left):
    assert run() == "42 compiled"
    (path,) = (tmp_path / "cache").rglob(files)
    os.truncate(path, left)
    assert [run(), run()] == ["42 compiled", "42 loaded"]


def test_on_a_full_disk_code_is_compiled_and_not_kept(run):
    assert run(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))) == "42 compiled"
    assert run() == "42 compiled"


def test_code_is_never_kept_beside_the_source_where_it_would_go_stale(run, tmp_path):
    run()
    (folder,) = (tmp_path / "cache").iterdir()
    folder.rename(tmp_path / "aside")
    folder.write_text("a file, so that nothing can be made under it")
    assert [run(), run()] == ["42 compiled"] * 2


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:200], lambda data: data[:-300] + bytes(300)])
def test_a_damaged_audio_callback_is_made_again_and_never_run(tmp_path, monkeypatch, damage):
    sources = [("answer", "define i32 @answer() { ret i32 42 }")] * 2
    monkeypatch.setattr(callback, "compiled", sources.pop)
    monkeypatch.setattr(callback, "cache_folder", lambda module: tmp_path)
    fetch = callback.machine_code.__wrapped__
    code = fetch()
    (path,) = tmp_path.glob("*.code")
    path.write_bytes(damage(path.read_bytes()))
    assert [fetch(), fetch()] == [code, code]  # a third compilation would find no source
    assert ctypes.CFUNCTYPE(ctypes.c_int)(native.load(code.object_file, code.symbol))() == 42
