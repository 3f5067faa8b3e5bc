import numpy as np

from pytimbre.jit.records import aligned_records


def test_a_record_lies_on_a_cache_line():
    assert {aligned_records(np.dtype([("a", "f4", size)])).ctypes.data % 64 for size in range(1, 30)} == {0}
