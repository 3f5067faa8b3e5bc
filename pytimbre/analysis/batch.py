"""Many files on all cores. One that fails does not stop the rest."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from pytimbre.analysis.reports import Job, Summary, run
from pytimbre.errors import PytimbreError
from pytimbre.files.audio import SUFFIXES

_interrupted = threading.Event()  # in a worker: drop the jobs that were already handed to it


def audio_files(folder: Path) -> list[Path]:
    """Those in a folder and below it, less hidden ones such as the `._` files that macOS leaves."""
    found = [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in SUFFIXES
        and not path.is_dir()
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    if not found:
        raise PytimbreError(f"{folder} holds no audio files" if folder.is_dir() else f"{folder} is not a folder")
    return found


def _attempt(job: Job) -> Summary | str:
    if _interrupted.is_set():
        return "interrupted"
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return run(job)
    except PytimbreError as error:
        return str(error)
    except KeyboardInterrupt:
        _interrupted.set()
        return "interrupted"
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _pool(workers: int) -> ProcessPoolExecutor:
    # Between jobs, Ctrl-C is the parent's to handle.
    context = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(workers, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))


def run_all(jobs: Sequence[Job]) -> Iterator[tuple[Job, Summary | str]]:
    """Each job with its summary or its error, as it ends."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pool, casualties = _pool(min(cores, len(jobs), 61)), []  # Windows waits on 61 at most
    try:
        futures = {pool.submit(_attempt, job): job for job in jobs}
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except BrokenProcessPool:
                casualties.append(futures[future])
    finally:
        pool.shutdown(cancel_futures=True)
    # A decoder that crashes takes the pool with it, so what was unfinished is tried again alone.
    for job in casualties:
        with _pool(1) as alone:
            try:
                yield job, alone.submit(_attempt, job).result()
            except BrokenProcessPool:
                yield job, f"cannot read {job.audio}: it crashes the decoder"
