"""A saved piece, by the messages that its patch sends."""

from support.harness import Program

CURVE = "time,brightness\n0,900\n3,1200\n"


def open_piece(harness, folder, port=5000):
    """pt1 is the scene panel, pt2 the voice lead, pt3 the follower pad, and pt4 the tap singer."""
    pd = Program(harness, port, folder=folder)
    pd.join("pt1", "watch", "daemon")
    pd.voice = pd.join("pt2", "take", "clarinet", "1003-lead")
    pd.follower = pd.join("pt3", "sound", "follower", "pad")
    pd.tap = pd.join("pt4", "sound", "tap", "singer")
    harness.finish_jobs()
    return pd


def close_piece(pd):
    pd.close(*pd.present)
    pd.harness.app.end_leases(0)


def say_all(pd, *messages):
    """Returns the errors."""
    errors = []
    for words in messages:
        errors += [said[1] for address, said in pd.say(*words) if address == "/daemon/error"]
        errors += [said[1] for _, address, said in pd.harness.finish_jobs() if address == "/daemon/error"]
    return errors


def write_presets(folder, **texts):
    (folder / "presets").mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / "presets" / f"{name}.toml").write_text(text)
