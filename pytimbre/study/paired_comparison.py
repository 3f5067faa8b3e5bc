"""One rater's test of all pairs of a folder's sounds. Each answer is saved at once, so the test can be resumed."""

import itertools
import random
import unicodedata
from pathlib import Path

from pytimbre.analysis.batch import audio_files
from pytimbre.errors import PytimbreError
from pytimbre.files.library import name_fault, named
from pytimbre.study.answers import MAX_SOUNDS, Answer, read_answers, write_answers

ANSWERS_FOLDER = "ratings"


def sounds_in(folder: Path) -> dict[str, Path]:
    """A folder's sounds by name, in the form that names take when read back from a table."""
    found = {path.relative_to(folder).as_posix(): path for path in audio_files(folder)}
    return {
        unicodedata.normalize("NFKC", name.encode(errors="replace").decode()).strip(): path
        for name, path in found.items()
    }


class PairedComparison:
    def __init__(self, folder: Path, rater: str) -> None:
        if fault := name_fault(rater):
            raise PytimbreError(f"the rater's name {rater[:80]!r} cannot be used as a file name: {fault}")
        self.sounds = sounds_in(folder)
        if not 3 <= len(self.sounds) <= MAX_SOUNDS:
            raise PytimbreError(f"a test needs from 3 to {MAX_SOUNDS} sounds, and {folder} holds {len(self.sounds)}")
        earlier = named({path.stem: path for path in (folder / ANSWERS_FOLDER).glob("*.csv")}, rater)
        self.path = earlier or folder / ANSWERS_FOLDER / f"{rater}.csv"
        self._rater, self.answers = self.path.stem, read_answers(self.path) if earlier else []
        # Seeded by the name: each rater has an order of their own, and the same one when they come back.
        rng = random.Random(self._rater)
        self.pairs = [rng.sample(pair, 2) for pair in itertools.combinations(self.sounds, 2)]
        rng.shuffle(self.pairs)

    def remaining(self) -> list[list[str]]:
        done = {frozenset((answer.first, answer.second)) for answer in self.answers}
        return [pair for pair in self.pairs if frozenset(pair) not in done]

    def answer(self, first: str, second: str, dissimilarity: float, preferred: str = "") -> None:
        self.answers.append(Answer(self._rater, first, second, dissimilarity, preferred))
        write_answers(self.path, self.answers)

    def undo(self) -> None:
        if self.answers:
            self.answers.pop()
            write_answers(self.path, self.answers)
