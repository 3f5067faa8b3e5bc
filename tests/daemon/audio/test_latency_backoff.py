import pytest

from pytimbre.daemon.audio.latency_backoff import LatencyBackoff


@pytest.mark.parametrize(
    ("events", "latencies"),
    [
        ([("a", 1)], {}),
        ([("a", 1)] * 2, {"a": 0.05}),
        ([("a", 1)] * 20, {"a": 0.2}),
        ([("a", 1), "unplugged", ("a", 1)], {}),
        ([("a", 1), ("a", 3600), ("a", 1)], {}),
        ([("a", 1), ("b", 1)], {}),
    ],
)
def test_only_one_short_life_after_another_raises_the_latency(events, latencies):
    backoff = LatencyBackoff()
    for event in events:
        backoff.reset_failures() if event == "unplugged" else backoff.note_stream_ended(*event)
    assert backoff.latencies == latencies


@pytest.mark.parametrize(
    ("total_at", "raised_at"),
    [(lambda now: 30 * now, [3, 6.1, 9.2]), (lambda now: 2 * now, []), (lambda now: 500 * (now > 5), [])],
    ids=["a storm", "now and then", "one stall"],
)
def test_so_does_a_lasting_storm_of_dropouts(total_at, raised_at):
    backoff, moments = LatencyBackoff(), [step / 10 for step in range(200)]
    assert [now for now in moments if backoff.note_dropouts("a", int(total_at(now)), now)] == pytest.approx(
        raised_at, abs=0.11
    )


def test_a_dead_streams_dropouts_are_not_held_against_the_next():
    backoff = LatencyBackoff()
    assert not any(backoff.note_dropouts("a", 15 * step, step) for step in range(3))
    assert not backoff.note_stream_ended("a", 600)
    assert not backoff.note_dropouts("a", 45, 3)
