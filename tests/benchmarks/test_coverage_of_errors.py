import numpy as np
from benchmarks.coverage_of_errors import MODELS, covered


def test_two_standard_errors_cover_about_95_percent():
    shares = np.array([covered(cell, 40, draws=2**14) for cell in MODELS])
    assert 0.92 < shares.mean() < 0.99 and shares.min() >= 0.8
