import pytest

from pytimbre.doctor import redaction


@pytest.mark.parametrize(
    ("text", "public"),
    [
        ("Anna\u2019s AirPods (Core Audio)", "<name>\u2019s AirPods (Core Audio)"),
        ("Annas AirPods, AirPods de Anna, AnnaのAirPods", "<name> AirPods, AirPods de <name>, <name>のAirPods"),
        ("Headset (Bob's Buds)", "Headset (<name>'s Buds)"),
        ("Mikrofon von Mu\u0308ller", "Mikrofon von <name>"),
        ("MIDI: listening to Network studio-7.", "MIDI: listening to Network <name>."),
        (r"c:\users\AMUELLER\Documents\Pd\externals\pytimbre is", r"~\Documents\Pd\externals\pytimbre is"),
        (r"C:\Users\amueller\OneDrive - Some School\Pd\pytimbre", r"~\.../pytimbre"),
        (r"cannot read D:\Gigs\For Carla\show.toml: denied", "cannot read .../show.toml: denied"),
        ('File "/Volumes/My Disk/env/numba/core.py", line 3', 'File ".../core.py", line 3'),
        ("Hosanna USB (hw:1,0), In 1/2, Out 3/4", None),
        ("MacBook Pro Speakers; cc2, playing /clarinet2; /clarinet/midi still works", None),
    ],
)
def test_names_and_paths_go_and_the_rest_stays(text, public, monkeypatch):
    monkeypatch.setattr(redaction.socket, "gethostname", lambda: "studio-7.example.org")
    monkeypatch.setattr(redaction.getpass, "getuser", lambda: "amueller")
    monkeypatch.setattr(redaction, "_full_name", lambda: "Anna von Müller")
    assert redaction.scrub(text, r"C:\Users\amueller", redaction.own_names()) == (public or text)
