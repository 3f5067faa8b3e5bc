import numba
import numpy as np
import pytest

from pytimbre.analysis.pitch.matrix_product import adder_of_rows


@pytest.mark.parametrize("width", [5, 40, 176])
def test_it_is_a_matrix_product_that_stays_within_its_row(width):
    add, rng = adder_of_rows(width), np.random.default_rng(width)
    out, weights, rows = (rng.normal(size=size).astype(np.float32) for size in (width + 1, 7, (7, width)))
    expected = out + np.r_[weights @ rows, 0]
    numba.njit(lambda out, weights, rows: add(out, weights, rows))(out, weights, rows)
    assert out == pytest.approx(expected, abs=1e-5)
