"""A long run on JACK at 128 frames, between two empty compiled callbacks. Usage: soak.py [MINUTES] [--pinned].

The two differ only by the machine's stalls, and so show how large a difference means nothing. With --pinned all
meet the same stalls: their threads share a core with JACK's, and no core is let sleep, since a virtual one can take
milliseconds to wake. That needs real-time priority.
"""

import argparse
import collections
import contextlib
import os
import re
import subprocess
import sys
import time

import numpy as np
import psutil
from common import scratch
from support.jack import Jack, real_time_threads
from support.processes import until
from support.running import Client, Daemon
from support.signals import RATE, melody, play, written

BLOCK = 128
CLIENTS = {"PortAudio-01": "pytimbre", "PortAudio": "Empty, joined before", "PortAudio-02": "Empty, joined after"}
EMPTY_CALLBACK = """
import sys, numba
from pytimbre.daemon.audio import devices, portaudio
nothing = numba.cfunc("intc(intp, intp, ulong, intp, ulong, intp)")(lambda a, b, c, d, e, f: 0)
choice = devices.Chooser(None, None, {}).choose(portaudio.scan())[0]
stream = portaudio.Stream(choice, (2, 2), portaudio.Timing(48000, 0, 0), nothing.address, 0)
stream.start()
sys.stdin.read()
"""
KEEP_AWAKE = """
import os, sys
parent = os.getppid()
os.sched_setaffinity(0, {int(sys.argv[1])})
os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
while os.getppid() == parent:
    pass
"""


def share_a_core(*processes):
    for process in processes:
        for thread in real_time_threads(process.pid) or sys.exit("JACK has no real-time priority here."):
            os.sched_setaffinity(thread, {max(os.sched_getaffinity(0))})


def perform(daemon, minutes):
    """Four voices and two followers, with a new client every two seconds. Yields at the end of each minute."""
    player, rng = daemon.client, np.random.default_rng(0)
    for follower, source, mode in (("follower", "input", "time"), ("follower2", "clarinet", "note")):
        for words in (("source", source), ("mode", mode), ("curve", "arch"), ("loop", 1), ("play",)):
            player.send(f"/{follower}/{words[0]}", *words[1:])
    voices, held, start = ["clarinet", "clarinet2", "clarinet3", "clarinet4"], {}, time.monotonic()
    for step in range(1, minutes * 60 * 50 + 1):
        for index, voice in enumerate(voices):
            player.send(f"/{voice}/breath", 0.6 + 0.3 * float(np.sin(step / 40 + index)))
            if step % (11 + 4 * index) == 0:
                player.send(f"/{voice}/note", pitch := int(rng.integers(45, 90)), 90)
                if held.get(voice, pitch) != pitch:
                    player.send(f"/{voice}/note", held[voice], 0)
                held[voice] = pitch
        if step % 100 == 0:
            visitor = Client(daemon.port)
            visitor.send("/daemon/subscribe", f"/{rng.choice([*voices, 'input', 'follower'])}/*", "scale", "adaptive")
            visitor.socket.close()
        time.sleep(max(start + step / 50 - time.monotonic(), 0))
        if step % 3000 == 0:
            yield


def helper(stack, code, *arguments):
    process = subprocess.Popen([sys.executable, "-c", code, *map(str, arguments)], stdin=subprocess.PIPE)
    stack.callback(process.kill)
    return process


def empty_callback(stack, jack, client):
    process = helper(stack, EMPTY_CALLBACK)
    until(lambda: f"{client}:out_1" in jack.ports(), 60)
    return process


def main(minutes, pinned):
    with scratch() as folder, contextlib.ExitStack() as stack:
        jack, sink = Jack(folder / "jack.log").start(block=BLOCK), Client()
        stack.callback(jack.stop)
        sound = written(folder / "in.wav", play(melody(list(range(50, 80)), 0.4, gap=0.05)))
        before = empty_callback(stack, jack, "PortAudio")
        daemon = stack.enter_context(Daemon(folder, ["--input", sound, "--send", f"127.0.0.1:{sink.port}"]))
        after = empty_callback(stack, jack, "PortAudio-02")
        if pinned:
            share_a_core(jack.process, before, daemon.process, after)
            for core in os.sched_getaffinity(0):
                helper(stack, KEEP_AWAKE, core)
        parent, skipped = psutil.Process(daemon.process.pid), len((folder / "jack.log").read_text())
        stolen = psutil.cpu_times().steal
        memory = [
            sum(each.memory_info().rss for each in (parent, *parent.children())) for _ in perform(daemon, minutes)
        ]
        stolen, log = psutil.cpu_times().steal - stolen, (folder / "jack.log").read_text()[skipped:]
        backend = daemon.client.get("/daemon/backend")
        print(f"Backend at the end: {backend}; the log has {len(daemon.log.splitlines())} lines")
    late = collections.Counter(re.findall(r"client = (\S+) was not finished, state = (\w+)", log))
    print(f"{minutes * 60 * RATE // BLOCK} blocks; JACK's own timer was late {log.count('JackTimedDriver')} times")
    print(f"A virtual machine's host took {stolen:.0f} s of processor time")
    for client, label in CLIENTS.items():
        running, woken = late[client, "Running"], late[client, "Triggered"]
        print(f"{label}: {running + woken} late, {running} of them begun but not ended")
    print(f"Memory grew {(max(memory) - memory[0]) / 1e6:.1f} MB after the first minute")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("minutes", type=int, nargs="?", default=30)
    parser.add_argument("--pinned", action="store_true")
    main(**vars(parser.parse_args()))
