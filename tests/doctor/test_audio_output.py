from pytimbre.doctor.audio_output import judge_chord, judge_latency


def test_dropouts_fail_and_a_heavy_load_or_a_late_device_warns():
    assert [judge_chord(*each).verdict for each in ((0, 0.1), (0, 0.8), (1, 0.1))] == ["ok", "WARN", "FAIL"]
    assert [judge_latency(seconds, 128).verdict for seconds in (0.005, 0.16)] == ["ok", "WARN"]
