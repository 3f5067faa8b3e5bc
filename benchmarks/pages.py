"""Late blocks and load with four pages open in Chromium, and with none, in turns. Usage: pages.py [ROUNDS].

On JACK at 128 frames, a note is held under a flood of breath values, and the input is a tune.
"""

import sys
import time

import numpy as np
from common import scratch, share_of_a_core
from support.browser import Browser
from support.jack import Jack
from support.running import Daemon, bundle, message
from support.signals import RATE, melody, play, written

BLOCK, SECONDS, PAGES = 128, 15, 4
SWEEP = [message("/clarinet/breath", 0.6 + 0.2 * float(np.sin(np.pi * step / 250))) for step in range(500)]


def flood(client):
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        client.raw(bundle(*SWEEP))
        for datagram in SWEEP[::2]:
            client.raw(datagram)
            list(client.messages(0.0002))


def show(browser, url):
    """Each in a window of its own, since a page in a hidden tab rests."""
    for window in browser.driver.window_handles:
        browser.driver.switch_to.window(window)
        browser.open(url)
        if url.startswith("http"):
            browser.shows('[data-source="clarinet"] .note', "A4")
    time.sleep(2)


def main(rounds=3):
    with scratch() as folder:
        jack, browser = Jack(folder / "jack.log").start(block=BLOCK), Browser(folder / "chromium")
        tune = written(folder / "in.wav", play(melody(list(range(50, 70)), 0.25)))
        try:
            for _ in range(PAGES - 1):
                browser.driver.switch_to.new_window("window")
            with Daemon(folder, ["--web", "--block", BLOCK, "--input", tune]) as daemon:
                daemon.client.send("/clarinet/note", 69)
                for pages, url in ((0, "about:blank"), (PAGES, f"http://127.0.0.1:{daemon.port}/")) * rounds:
                    show(browser, url)
                    quiet = share_of_a_core(daemon, lambda: time.sleep(5))
                    before = (folder / "jack.log").read_text().count("was not finished")
                    flood(daemon.client)
                    late = (folder / "jack.log").read_text().count("was not finished") - before
                    print(
                        f"{pages} pages: {late} late blocks of {SECONDS * RATE // BLOCK}; "
                        f"before the flood, the daemon took {quiet:.0%} of a core",
                        flush=True,
                    )
        finally:
            browser.driver.quit()
            jack.stop()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
