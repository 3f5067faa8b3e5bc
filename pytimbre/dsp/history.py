"""The recent past of a stream of rows, whose first column is time."""

import numpy as np


class History:
    def __init__(self, columns: int) -> None:
        self._store, self._count = np.empty((256, columns)), 0

    @property
    def rows(self) -> np.ndarray:
        return self._store[: self._count]

    def append(self, rows: np.ndarray) -> None:
        end = self._count + len(rows)
        if end > len(self._store):
            self._store = np.resize(self._store, (2 * end, self._store.shape[1]))
        self._store[self._count : end], self._count = rows, end

    def forget(self, before: float, most: int) -> None:
        """Drop the rows older than `before`. Beyond `most` rows the middle is thinned, to bound a drone's memory."""
        kept = self.rows[max(int(self.rows[:, 0].searchsorted(before)) - 1, 0) :]
        if len(kept) > most:
            edge = most // 8
            kept = np.concatenate((kept[:edge], kept[edge:-edge:2], kept[-edge:]))
        self._store[: len(kept)], self._count = kept, len(kept)
