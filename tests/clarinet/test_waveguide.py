import math

from support.signals import cents_from, held, hertz, level_db


def test_a_free_reed_squeaks():
    assert math.isinf(cents_from(held(62, reed_frequency=2200, reed_damping=0.1), hertz(62)))


def test_the_physical_face_speaks_only_above_its_threshold():
    quiet, speaking = (held(53, 2, gamma=gamma, zeta=0.35, noise=0)[-9600:] for gamma in (0.32, 0.45))
    assert level_db(quiet) < -100
    assert level_db(speaking) > -40
    assert -60 < cents_from(speaking, hertz(53)) < 0  # untuned, the reed pulls it flat
