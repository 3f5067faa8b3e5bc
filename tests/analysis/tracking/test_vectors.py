import numba
import numpy as np
import pytest

from pytimbre.analysis.tracking.vectors import adder_of_rows, on_a_cache_line


@pytest.mark.parametrize("width", [5, 40, 176])
def test_it_is_a_matrix_product_that_stays_within_its_row(width):
    add, chance = adder_of_rows(width), np.random.default_rng(width)
    out, weights, rows = (chance.normal(size=size).astype(np.float32) for size in (width + 1, 7, (7, width)))
    expected = out + np.r_[weights @ rows, 0]
    numba.njit(lambda out, weights, rows: add(out, weights, rows))(out, weights, rows)
    assert out == pytest.approx(expected, abs=1e-5)


def test_a_record_lies_on_a_cache_line():
    assert {on_a_cache_line(np.dtype([("a", "f4", size)])).ctypes.data % 64 for size in range(1, 30)} == {0}
