"""An order of the modules in which the lines between them are short."""

from functools import lru_cache

import numpy as np
import scipy.linalg
from scipy.cluster.hierarchy import linkage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import squareform

from plotplan.site.problem import SiteProblem

FAINTEST = 1e-3  # of the dearest line; a free line is still a line
SWEEPS = 3


def piping_order(site: SiteProblem) -> list[int]:
    """The graph of the modules is coarsened into a tree of blocks, and each block stays together."""
    shares = np.maximum(site.line_prices / (site.line_prices.max(initial=0) or 1), FAINTEST)
    starts, ends = site.module_of[site.line_ends].T.tolist()
    order = _order(len(site.kept), tuple(starts), tuple(ends), tuple(shares.tolist()))
    return [m for m in order if not site.features[m]]


@lru_cache(maxsize=1)  # each stage asks
def _order(modules: int, starts: tuple[int, ...], ends: tuple[int, ...], shares: tuple[float, ...]) -> list[int]:
    prices = coo_array((shares, (starts, ends)), shape=(modules, modules), dtype=float).toarray()
    prices += prices.T
    count, labels = connected_components(prices)
    parts = (np.flatnonzero(labels == label) for label in range(count))
    return [m for part in parts for m in part[_in_line(prices[np.ix_(part, part)])].tolist()]


def _in_line(prices: np.ndarray) -> np.ndarray:
    """Two blocks join in the order of the Fiedler vector. Then each is turned round if that shortens the lines."""
    if len(prices) < 3:
        return np.arange(len(prices))
    fiedler = scipy.linalg.eigh(np.diag(prices.sum(axis=0)) - prices, subset_by_index=(1, 1))[1].ravel()
    fiedler = (fiedler * np.copysign(1, -fiedler[0])).round(9)
    blocks, joins = [[m] for m in range(len(prices))], []
    for a, b in linkage(squareform(prices.max() - prices, checks=False), "average")[:, :2].astype(int):
        first, second = sorted((blocks[a], blocks[b]), key=lambda block: fiedler[block].mean())
        blocks.append(first + second)
        joins.append((first, second))

    starts, ends = np.nonzero(np.triu(prices))
    weights, place = prices[starts, ends], np.argsort(blocks[-1])
    for first, second in joins * SWEEPS:
        both = first + second
        trials = [
            _turned(place, *turns) for turns in ((), (both,), (both, first), (both, second), (both, first, second))
        ]
        place = min(trials, key=lambda trial: (np.abs(trial[starts] - trial[ends]) @ weights).round(9))
    return np.argsort(place)


def _turned(place: np.ndarray, *blocks: list[int]) -> np.ndarray:
    place = place.copy()
    for block in blocks:
        places = place[block]
        place[block] = places.min() + places.max() - places
    return place
