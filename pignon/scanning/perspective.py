"""The map from one view of a flat page to another: a 3 × 3 matrix, or homography."""

import numpy as np

from pignon.scanning.finding import Points


def fitted(source: Points, target: Points) -> Points:
    """The map that best takes each source point to its target.

    Points from one corner of the page say little about perspective, so the fit leans slightly
    towards a plain turn and scale. Points spread over the page outweigh that.
    """
    zoom = np.sqrt(target.var(0).sum() / source.var(0).sum())
    into, out_of = _centring(source, 150.0), _centring(target, 150.0 * zoom)
    (x, y), (u, v) = applied(into, source).T, applied(out_of, target).T
    one, zero = np.ones_like(x), np.zeros_like(x)
    equations = np.vstack(
        [
            np.column_stack([x, y, one, zero, zero, zero, -u * x, -u * y]),
            np.column_stack([zero, zero, zero, x, y, one, -v * x, -v * y]),
            0.03 * np.array([[1, 0, 0, 0, -1, 0, 0, 0], [0, 1, 0, 1, 0, 0, 0, 0]]),
            0.02 * np.eye(8)[6:],
        ]
    )
    terms = np.linalg.lstsq(equations, np.concatenate([u, v, np.zeros(4)]), rcond=None)[0]
    matrix = np.linalg.inv(out_of) @ np.append(terms, 1).reshape(3, 3) @ into
    return np.asarray(matrix / matrix[2, 2])


def applied(matrix: Points, points: Points) -> Points:
    mapped = points @ matrix[:, :2].T + matrix[:, 2]
    return np.asarray(mapped[..., :2] / mapped[..., 2:])


def _centring(points: Points, length: float) -> Points:
    x, y = points.mean(0)
    return np.array([[1 / length, 0, -x / length], [0, 1 / length, -y / length], [0, 0, 1]])
