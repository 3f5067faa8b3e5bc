import pickle

import numpy as np
from support import signals

from pytimbre import Sound


def test_a_sound_is_an_array_that_keeps_its_rate():
    sound = Sound(np.float32([[0, 0.5, 1], [0, -0.5, 0]]), 22050, ("moved",))
    for made in (sound[0], sound * 2, sound.T, sound.mean(axis=0), sound.copy(), pickle.loads(pickle.dumps(sound))):
        assert (made.rate, made.remarks) == (22050, ("moved",))
    assert type(sound.max()) is np.float32
    sound *= 2
    assert (sound.rate, sound.max()) == (22050, 2)


def test_its_plot_shows_its_partials():
    (image,) = Sound(signals.tone(1000, (0.3,)), signals.RATE).plot().axes[0].images
    decibels, top_hz = image.get_array(), image.get_extent()[3]
    assert abs(decibels.mean(axis=1).argmax() / len(decibels) * top_hz - 1000) < 25
