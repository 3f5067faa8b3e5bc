import pytest
from support.wind import OFF, ON, Rig

from pytimbre.wind.repeated_notes import LONGEST_S


@pytest.mark.parametrize("as_midi", [True, False])
@pytest.mark.parametrize(
    ("steps", "sounds"),
    [
        ([(0, 100), (0.5, 100), (0.01, 0)], True),
        ([(0, 100), (0.5, 100), (0.01, 0), (0.5, 0)], False),
        ([(0, 100), (0.5, 100), (0.01, 0), (0.5, 100), (0.01, 0)], True),
        ([(0, 100), (0.5, 100), (0.01, 0), (0.01, 0)], False),
        ([(0, 100), (0.5, 100), (0.2, 0)], False),
        ([(0, 100), (0, 100), (0.01, 0)], False),
    ],
)
def test_only_the_end_of_the_earlier_note_is_passed_over_and_nothing_sticks(as_midi, steps, sounds):
    rig = Rig()
    for wait, velocity in steps:
        rig.time += wait
        rig.send(ON if velocity else OFF, 62, velocity, after=0) if as_midi else rig.player.wind.note(
            "a patch", 62, velocity, rig.time
        )
    assert rig.sounds() == sounds
    rig.player.wind.run_timers(rig.time + LONGEST_S)
    assert not rig.sounds()
