"""The library's names stay text in real Pd: through its menu, into a saved patch, and out of it again."""

import shutil

import pytest
from support.curves import FIXTURE
from support.pd import online, patch_text

from pytimbre.files.library import LibraryFolder

# With the shipped curves, these fill the menu's first page.
NAMES = ["Anna's take", "3 Solo & tutti", "Slow, dark", 'a "good" one [exit]', "#1 at 50%s", "Bé ♭ 🎷?", "-1,5"]


@pytest.mark.timing
def test_awkward_names_are_picked_saved_and_found_again(pd, serve, library, tmp_path):
    (library / "curves").mkdir(parents=True)
    for name in NAMES:
        shutil.copy(FIXTURE, library / "curves" / f"{name}.json")
    entries, daemon = list(LibraryFolder("curve").entries()), serve()
    client = daemon.client
    patch = online(pd(daemon.port, {"it": "pt.object daemon"}, reported={"listed": "it"}))
    for place, name in enumerate(NAMES):
        path = tmp_path / f"piece{place}.pd"
        path.write_text(patch_text({"curve": "pt.curve"}, []))
        piece = patch.open(path)
        piece.click("pt.curve", "library")
        patch.wait("listed", lambda *words: words[-1] == "swell")
        y = 50 + 20 * entries.index(name)
        for words in (("mouse", 30, y, 1, 0), ("mouseup", 30, y, 1)):
            patch.tell("pd-curves", *words)
        client.reaches("/follower/curve", name.__eq__)
        piece.save()
        piece.close()
        client.send("/follower/curve", "swell")
        client.reaches("/follower/curve", "swell".__eq__)
        piece = patch.open(path)
        client.reaches("/follower/curve", name.__eq__)
        piece.close()
    assert [line for line in patch.complaints() if not line.startswith("saved to")] == []
