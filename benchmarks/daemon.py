"""The daemon's latency, start-up, memory, load and recovery, against JACK's dummy driver."""

import os
import subprocess
import time

import numpy as np
import psutil
import soundfile
from common import family, scratch, share_of_a_core
from support.jack import Jack
from support.processes import COMMAND
from support.running import Client, Daemon
from support.signals import RATE, melody, play, written

BLOCK = 128


def idle(daemon, label):
    time.sleep(2)
    share, memory = (
        share_of_a_core(daemon, lambda: time.sleep(15)),
        [each.memory_full_info() for each in family(daemon)],
    )
    own = sum(each.uss for each in memory[1:])
    print(
        f"Idle, {label}: {share:.1%} of a core; "
        f"{memory[0].rss / 1e6:.0f} MB resident, and {own / 1e6:.0f} MB more in its helpers"
    )


def timed_start(folder):
    start = time.monotonic()
    with Daemon(folder, []):
        return time.monotonic() - start - 0.1  # the probe listens this long


def starting(folder):
    os.environ["PYTIMBRE_CACHE"] = str(folder / "cache")
    first, cached = timed_start(folder), [timed_start(folder) for _ in range(5)]
    start = time.monotonic()
    subprocess.run([*COMMAND, "--help"], capture_output=True, check=True)
    print(
        f"Start to ready: {first:.1f} s the first time, then {np.median(cached):.2f} s; "
        f"--help {time.monotonic() - start:.2f} s"
    )


def latency(client):
    """From sending a note to the end of the JACK cycle that holds its first sample, plus that sample's place."""
    import jack

    probe, heard, delays = jack.Client("probe"), [], []
    port = probe.inports.register("in")

    @probe.set_process_callback
    def _(frames):
        if not heard and (sounding := np.flatnonzero(port.get_array())).size:
            heard.append(probe.last_frame_time + frames + sounding[0])

    with probe:
        probe.connect("PortAudio:out_0", port)
        for pause in np.random.default_rng(0).uniform(0.05, 0.06, 200):
            heard.clear()
            sent = probe.frame_time
            client.send("/clarinet/note", 81, 127)
            time.sleep(0.03)
            delays += [1000 * (frame - sent) / RATE for frame in heard]
            client.send("/daemon/panic")
            time.sleep(pause)
    figures = "median {:.1f}, 95th percentile {:.1f}, worst {:.1f}".format(*np.percentile(delays, (50, 95, 100)))
    print(f"OSC to sound: {figures} ms; two blocks and 1 ms are {2000 * BLOCK / RATE + 1:.1f} ms")


def eight_sources(folder):
    channels = [play(melody(list(range(50 + n, 70 + n)), 0.25)) for n in range(8)]
    sink = Client()
    with Daemon(
        folder,
        ["--input", written(folder / "8.wav", np.column_stack(channels)), "--send", f"127.0.0.1:{sink.port} /input*/*"],
    ) as daemon:
        frames = []
        share = share_of_a_core(daemon, lambda: frames.extend(m for m, _ in sink.messages(15) if m == "/input8/odd"))
    print(f"Eight sources, every descriptor and notes: {share:.0%} of a core, at {len(frames) / 15:.0f} Hz")


def recovery(client, jack):
    delays = []
    for pause in (0.1, 0.9, 1.3, 1.7, 2.1, 2.5):
        jack.stop()
        client.reaches("/daemon/backend", lambda name: name == "null")
        time.sleep(pause)
        start = time.monotonic()
        jack.start(block=BLOCK)
        client.reaches("/daemon/backend", lambda name: name == "portaudio")
        delays.append(time.monotonic() - start)
    print(f"Sound returns {min(delays):.1f} to {max(delays):.1f} s after JACK is started again")


def long_files(folder):
    minute = np.resize(play(melody(list(range(50, 90)), 0.3, gap=0.03)), 60 * RATE)
    for minutes in (1, 60):
        with soundfile.SoundFile(folder / "long.wav", "w", RATE, 1) as file:
            for _ in range(minutes):
                file.write(minute)
        start, outputs = time.monotonic(), ["-o", "f.csv", "--notes", "n.csv", "--midi", "m.mid", "--plot", "p.png"]
        child = subprocess.Popen([*COMMAND, "analyze", "long.wav", *outputs], cwd=folder, stdout=subprocess.DEVNULL)
        peak, process = 0, psutil.Process(child.pid)
        while child.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        print(f"analyze, {minutes} min, all outputs: {time.monotonic() - start:.1f} s, {peak / 1e6:.0f} MB")


def main():
    with scratch() as folder:
        jack = Jack(folder / "jack.log").start(block=BLOCK)
        try:
            starting(folder)
            with Daemon(folder, []) as daemon:
                idle(daemon, "on JACK")
                latency(daemon.client)
                recovery(daemon.client, jack)
            eight_sources(folder)
        finally:
            jack.stop()
        with Daemon(folder, []) as daemon:
            idle(daemon, "looking for a device")
        long_files(folder)


if __name__ == "__main__":
    main()
