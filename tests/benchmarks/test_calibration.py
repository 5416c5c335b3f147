from benchmarks.calibration import calibrate


def test_the_verdict_on_a_sample_of_the_benchmarks_models():
    found = calibrate(60)
    assert min(found["over twice"], found["under half"]) >= 10
    assert found["over twice", "wrong"] == found["under half", "wrong"] == 0
