import numpy as np

from pytimbre.jit.records import on_a_cache_line


def test_a_record_lies_on_a_cache_line():
    assert {on_a_cache_line(np.dtype([("a", "f4", size)])).ctypes.data % 64 for size in range(1, 30)} == {0}
