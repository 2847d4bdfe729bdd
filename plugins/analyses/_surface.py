"""Straight, parallel cracks on the surfaces of many specimens, which grow and join."""

from collections.abc import Callable

import numpy as np

import fcgl

_MOST_NEIGHBOURS = 5_000_000
_SEARCH_CHUNK = 1024
CRACK = np.dtype(
    [
        ("specimen", np.int64),
        ("x", float),
        ("y", float),
        # The half length at the cycle `since`, which lies ahead for a crack yet to start.
        ("half", float),
        ("since", float),
        # A crack grows by coefficient × half^(m/2) in a cycle.
        ("coefficient", float),
        ("parts", np.int64),
    ]
)


def cycles_to(cracks: np.ndarray, half: float, m: float) -> np.ndarray:
    """The cycle at which each crack, left alone, reaches this half length."""
    power, log_ratio = 1 - m / 2, np.maximum(np.log(half / cracks["half"]), 0.0)
    span = np.expm1(power * log_ratio) / power if power else log_ratio
    return np.asarray(cracks["since"] + span * cracks["half"] ** power / cracks["coefficient"])


def grown(cracks: np.ndarray, cycle: float, m: float) -> np.ndarray:
    """The cracks at this cycle, by the exact integral of the Paris law."""
    power, later = 1 - m / 2, cracks.copy()
    span = cracks["coefficient"] * (cycle - cracks["since"]) / cracks["half"] ** power
    later["half"] *= np.exp(np.log1p(power * span) / power if power else span)
    later["since"] = cycle
    return later


def coalesced(cracks: np.ndarray, reach: float, check_progress: Callable[[], None]) -> np.ndarray:
    """Joins cracks whose distance is at most `reach` times the sum of their half lengths."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    while len(cracks) > 1 and len((pairs := _touching(cracks, reach, check_progress))[0]):
        links = coo_matrix((np.ones(len(pairs[0])), pairs), shape=(len(cracks),) * 2)
        groups = connected_components(links, directed=False)[1]
        order = np.lexsort((-cracks["half"], groups))
        members, firsts = cracks[order], np.flatnonzero(np.diff(groups[order], prepend=-1))
        left = np.minimum.reduceat(members["x"] - members["half"], firsts)
        right = np.maximum.reduceat(members["x"] + members["half"], firsts)
        # The longest of a group gives the joined crack its line and its growth coefficient.
        cracks = members[firsts]
        cracks["x"], cracks["half"] = (left + right) / 2, (right - left) / 2
        cracks["parts"] = np.add.reduceat(members["parts"], firsts)
    return cracks


def _touching(
    cracks: np.ndarray, reach: float, check_progress: Callable[[], None]
) -> tuple[np.ndarray, np.ndarray]:
    first, second = _neighbours(cracks, 2 * (1 + reach) * cracks["half"], check_progress)
    x, y, half = cracks["x"], cracks["y"], cracks["half"]
    both = half[first] + half[second]
    along = np.maximum(np.abs(x[first] - x[second]) - both, 0.0)
    touch = (first != second) & (np.hypot(along, y[first] - y[second]) <= reach * both)
    return first[touch], second[touch]


def _neighbours(
    cracks: np.ndarray, radii: np.ndarray, check_progress: Callable[[], None]
) -> tuple[np.ndarray, np.ndarray]:
    """Each crack with those of its specimen whose centres are within its radius."""
    from scipy.spatial import KDTree

    # Specimens are stacked out of one another's reach, so that one search serves them all.
    points = np.column_stack([cracks["x"], cracks["y"], cracks["specimen"] * 2 * radii.max()])
    tree, counts, total = KDTree(points), [], 0
    for at in range(0, len(cracks), _SEARCH_CHUNK):
        check_progress()
        chunk = slice(at, at + _SEARCH_CHUNK)
        counts.append(tree.query_ball_point(points[chunk], radii[chunk], return_length=True))
        total += int(np.sum(counts[-1] - 1))
        if total > _MOST_NEIGHBOURS:
            raise fcgl.ModelError(
                f"the cracks lie so thickly that over {_MOST_NEIGHBOURS:,} pairs may touch",
                hint="check `C3`, `initial_length` and `coalescence`, or use more `steps`",
            )
    count = np.concatenate(counts)
    crowded = np.flatnonzero(count > 1)
    found = tree.query_ball_point(points[crowded], radii[crowded]) if total else [crowded]
    return np.repeat(crowded, count[crowded]), np.concatenate(found)
