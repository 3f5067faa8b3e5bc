"""From dissimilarity ratings to clusters of raters and a timbre space (Barthet et al., 2010)."""

import itertools
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

from pytimbre.errors import PytimbreError
from pytimbre.study.answers import MAX_RATERS, MAX_SOUNDS, Answer
from pytimbre.study.statistics import correlation, mean

_CLUSTER_DISTANCE = 0.7  # 1 - r: raters who correlate under 0.3 are not hearing the same thing


@dataclass(frozen=True)
class TimbreSpace:
    sounds: list[str]
    raters: list[str]
    points: np.ndarray  # a row for each sound, on principal axes
    stress: float  # Kruskal's stress-1
    sound_tree: np.ndarray
    rater_tree: np.ndarray | None
    rater_clusters: np.ndarray
    agreement: np.ndarray  # each rater's r with the mean of the others


def names_in(answers: Sequence[Answer]) -> tuple[list[str], list[str]]:
    sounds = sorted({name for answer in answers for name in (answer.first, answer.second)})
    raters = sorted({answer.rater for answer in answers})
    if len(sounds) > MAX_SOUNDS or len(raters) > MAX_RATERS:
        raise PytimbreError(f"there may be {MAX_SOUNDS} sounds and {MAX_RATERS} raters at most")
    return sounds, raters


def _ratings(answers: Sequence[Answer], sounds: list[str], raters: list[str]) -> np.ndarray:
    """A row for each rater and a column for each pair. A pair rated twice counts as its mean."""
    given: dict[tuple[str, ...], list[float]] = defaultdict(list)
    for rater, first, second, rating, _ in answers:
        given[rater, *sorted((first, second))].append(rating or 0.0)
    pairs = list(itertools.combinations(sounds, 2))
    table = [
        [sum(each) / len(each) if (each := given.get((rater, *pair))) else np.nan for pair in pairs] for rater in raters
    ]
    ratings = np.array(table)
    if len(missing := np.flatnonzero(np.isnan(ratings).all(axis=0))):
        raise PytimbreError(
            f"nobody has rated {len(missing)} of the pairs yet, such as {' and '.join(pairs[missing[0]])}"
        )
    return ratings


def analyse(answers: Sequence[Answer], dimensions: int) -> TimbreSpace | None:
    """None if there are preferences only."""
    rated = [answer for answer in answers if answer.dissimilarity is not None and answer.first != answer.second]
    if not rated:
        return None
    sounds, raters = names_in(rated)
    if len(sounds) <= dimensions:
        raise PytimbreError(f"{len(sounds)} sounds are too few for {dimensions} dimensions")
    ratings = _ratings(rated, sounds, raters)
    dissimilarity = mean(ratings)
    if not np.ptp(dissimilarity):
        raise PytimbreError("every pair has the same mean rating, so no timbre space can be computed")
    # Shifted above 0, since scikit-learn takes 0 for a missing rating.
    dissimilarity = dissimilarity - min(dissimilarity.min(), 0) + 1e-6 * np.ptp(dissimilarity)
    points, stress = _scaled(dissimilarity, dimensions)
    rater_tree, clusters = None, np.ones(1, int)
    if len(raters) > 1:
        distances = [1 - np.nan_to_num(correlation(a, b)) for a, b in itertools.combinations(ratings, 2)]
        rater_tree = linkage(np.maximum(distances, 0), "complete")
        clusters = fcluster(rater_tree, _CLUSTER_DISTANCE, "distance")
    agreement = np.array([correlation(row, mean(np.delete(ratings, i, 0))) for i, row in enumerate(ratings)])
    return TimbreSpace(
        sounds, raters, points, stress, linkage(dissimilarity, "complete"), rater_tree, clusters, agreement
    )


def _scaled(dissimilarity: np.ndarray, dimensions: int) -> tuple[np.ndarray, float]:
    """Non-metric scaling, started from the classical solution."""
    try:
        from sklearn.isotonic import IsotonicRegression
        from sklearn.manifold import smacof
    except ImportError:
        raise PytimbreError('the analysis needs scikit-learn: install pytimbre with its extra, as ".[study]"') from None
    square = squareform(dissimilarity)
    centring = np.eye(len(square)) - 1 / len(square)
    values, vectors = np.linalg.eigh(-0.5 * centring @ square**2 @ centring)
    start = (vectors * np.sqrt(np.maximum(values, 1e-6 * values.max())))[:, ::-1][:, :dimensions]
    with warnings.catch_warnings(action="ignore"):
        points = smacof(square, metric=False, n_components=dimensions, init=start, n_init=1, max_iter=1000, eps=1e-9)[0]
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    points *= np.where(points[0] > 0, -1, 1) / np.sqrt(np.mean(points**2) * dimensions)
    distances = pdist(points)
    # Kruskal's primary treatment of ties: equal ratings need not have equal distances.
    ranked = distances[np.lexsort((distances, dissimilarity))]
    fitted = IsotonicRegression().fit_transform(np.arange(len(ranked)), ranked)
    return points, float(np.sqrt(np.sum((ranked - fitted) ** 2) / np.sum(ranked**2)))
