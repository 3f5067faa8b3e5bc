from pytimbre.files.places import local_path


def test_max_paths_lose_their_volume():
    assert str(local_path("Macintosh HD:/Users/ada/take.wav")) == "/Users/ada/take.wav"
