"""A long run on JACK at 128 frames, beside an empty compiled callback. Usage: soak.py [MINUTES] [--pinned].

On a virtual machine, stalls can be all that is compared. With --pinned both callbacks meet the same ones: their
threads share a core with JACK's, and no core is let sleep, since a virtual one can take milliseconds to wake.
That needs real-time priority.
"""

import argparse
import collections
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
EMPTY_CALLBACK = """
import sys, numba
from pytimbre.daemon import devices, portaudio
nothing = numba.cfunc("intc(intp, intp, ulong, intp, ulong, intp)")(lambda a, b, c, d, e, f: 0)
choice = devices.Chooser(None, None, {}).choose(portaudio.scan())[0]
stream = portaudio.start(choice, 2, 2, 48000, 0, nothing.address, 0)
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
    player, chance = daemon.client, np.random.default_rng(0)
    for follower, source, mode in (("follower", "input", "time"), ("follower2", "clarinet", "note")):
        for words in (("source", source), ("mode", mode), ("curve", "arch"), ("loop", 1), ("play",)):
            player.send(f"/{follower}/{words[0]}", *words[1:])
    voices, held, start = ["clarinet", "clarinet2", "clarinet3", "clarinet4"], {}, time.monotonic()
    for step in range(1, minutes * 60 * 50 + 1):
        for index, voice in enumerate(voices):
            player.send(f"/{voice}/breath", 0.6 + 0.3 * float(np.sin(step / 40 + index)))
            if step % (11 + 4 * index) == 0:
                player.send(f"/{voice}/note", pitch := int(chance.integers(45, 90)), 90)
                if held.get(voice, pitch) != pitch:
                    player.send(f"/{voice}/note", held[voice], 0)
                held[voice] = pitch
        if step % 100 == 0:
            visitor = Client(daemon.port)
            visitor.send(
                "/daemon/subscribe", f"/{chance.choice([*voices, 'input', 'follower'])}/*", "scale", "adaptive"
            )
            visitor.socket.close()
        time.sleep(max(start + step / 50 - time.monotonic(), 0))
        if step % 3000 == 0:
            yield


def main(minutes, pinned):
    with scratch() as folder:
        jack, sink = Jack(folder / "jack.log").start(block=BLOCK), Client()
        empty = subprocess.Popen([sys.executable, "-c", EMPTY_CALLBACK], stdin=subprocess.PIPE)
        cores = os.sched_getaffinity(0) if pinned else ()
        awake = [subprocess.Popen([sys.executable, "-c", KEEP_AWAKE, str(core)]) for core in cores]
        try:
            until(lambda: "PortAudio:out_1" in jack.ports(), 60)
            sound = written(folder / "in.wav", play(melody(list(range(50, 80)), 0.4, gap=0.05)))
            with Daemon(folder, ["--input", sound, "--send", f"127.0.0.1:{sink.port}"]) as daemon:
                if pinned:
                    share_a_core(jack.process, empty, daemon.process)
                parent, skipped = psutil.Process(daemon.process.pid), len((folder / "jack.log").read_text())
                memory = [
                    sum(each.memory_info().rss for each in (parent, *parent.children()))
                    for _ in perform(daemon, minutes)
                ]
                daemon.client.sync()
                print(
                    f"Backend at the end: {daemon.client.get('/daemon/backend')}; "
                    f"the log has {len(daemon.log.splitlines())} lines"
                )
                log = (folder / "jack.log").read_text()[skipped:]
        finally:
            for helper in (empty, *awake):
                helper.kill()
            jack.stop()
    late, blocks = (
        collections.Counter(re.findall(r"client = (\S+) was not finished, state = (\w+)", log)),
        minutes * 60 * RATE // BLOCK,
    )
    print(f"{blocks} blocks; JACK's own timer was late {log.count('JackTimedDriver')} times")
    for client, label in (("PortAudio-01", "pytimbre"), ("PortAudio", "empty callback")):
        print(
            f"{label}: {late[client, 'Running']} late while running, "
            f"{late[client, 'Triggered']} late before it was woken"
        )
    print(f"Memory grew {(max(memory) - memory[0]) / 1e6:.1f} MB after the first minute")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("minutes", type=int, nargs="?", default=30)
    parser.add_argument("--pinned", action="store_true")
    main(**vars(parser.parse_args()))
