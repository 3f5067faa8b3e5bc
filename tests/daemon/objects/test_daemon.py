from support.harness import LOCAL


def test_a_flood_of_big_questions_is_refused_and_a_small_one_is_still_answered(harness):
    harness.say(LOCAL, "/follower/write", 2, 1, 0, 500, 500)
    for question in (("/daemon/get", "/*/*"), ("/follower/read", 16384)):
        assert any("values a second" in harness.refuses(LOCAL, *question) for _ in range(200))
    assert harness.say(LOCAL, "/daemon/get", "/clarinet/lip") == [(LOCAL, "/clarinet/lip", [0.5])]
