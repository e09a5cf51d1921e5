"""Fitted classifiers as plain parameters, evaluated with numpy alone.

Every predictor maps rows of features to a score that is positive where it chooses the unfamiliar class.
Where the method has probabilities, the score is their log-odds.
"""

from collections.abc import Callable, Mapping

import numpy as np

from holdshort_base.arrays import Floats, Ints

Predictor = Callable[[Floats], Floats]
Parameters = Mapping[str, object]

_CELLS_AT_ONCE = 200_000  # Keeps a kernel's rows-by-points matrix in cache, however many rows there are.
_LEAST_EXPONENT = -700.0  # exp() of less is denormal, and a hundred times slower.


def build(parameters: Parameters, width: int) -> Predictor:
    """The predictor that `parameters` describe, for rows of `width` features."""
    kind = parameters["kind"]
    if not isinstance(kind, str) or kind not in _KINDS:
        raise ValueError(f"unknown kind of predictor {kind!r}")
    return _KINDS[kind](parameters, width)


def sigmoid(log_odds: Floats) -> Floats:
    result: Floats = 0.5 + 0.5 * np.tanh(0.5 * log_odds)
    return result


def logit(p: Floats) -> Floats:
    p = np.minimum(np.maximum(p, 1e-12), 1 - 1e-12)
    result: Floats = np.log(p / (1 - p))
    return result


def _array(values: object, *shape: int) -> Floats:
    """A finite array of this shape, where -1 is any length but zero."""
    array = np.array(values, dtype=float)
    fits = array.ndim == len(shape) and all(n in (-1, m) for n, m in zip(shape, array.shape, strict=True))
    if not (fits and array.size and np.isfinite(array).all()):
        raise ValueError("a predictor's parameters have the wrong shape, or are not finite")
    return array


def _items(values: object) -> list[object]:
    if not isinstance(values, list):
        raise ValueError("a predictor's parameters have the wrong shape")
    return values


def _in_batches(predict: Predictor, cells_per_row: int) -> Predictor:
    size = max(1, _CELLS_AT_ONCE // cells_per_row)

    def batched(x: Floats) -> Floats:
        if len(x) <= size:
            return predict(x)
        return np.concatenate([predict(x[start : start + size]) for start in range(0, len(x), size)])

    return batched


def _log_sum_exp_negated(costs: Floats) -> Floats:
    """log Σ exp(−cost) along the last axis. Overwrites `costs`."""
    least = costs.min(axis=-1, keepdims=True)
    np.subtract(least, costs, out=costs)
    np.maximum(costs, _LEAST_EXPONENT, out=costs)
    result: Floats = np.log(np.exp(costs, out=costs).sum(axis=-1)) - least[..., 0]
    return result


def _squared_distances(points: Floats) -> Predictor:
    columns = np.ascontiguousarray(points.T)

    def distances(x: Floats) -> Floats:
        gaps = x[:, :, None] - columns
        result: Floats = np.square(gaps, out=gaps).sum(axis=1)
        return result

    return distances


def _linear(p: Parameters, width: int) -> Predictor:
    weights, offset = _array(p["weights"], width), _array(p["offset"])
    return lambda x: x @ weights + offset


def _gaussian(p: Parameters, width: int) -> Predictor:
    means, whitening = _array(p["means"], 2, width), _array(p["whitening"], 2, width, width)
    offset = _array(p["offset"])
    # Both classes side by side, so that one product whitens a row for each.
    matrix = np.hstack(list(whitening))
    shift = np.concatenate([means[0] @ whitening[0], means[1] @ whitening[1]])
    halves = np.repeat([0.5, -0.5], width)
    return lambda x: np.square(x @ matrix - shift) @ halves + offset


def _kernel_density(p: Parameters, width: int) -> Predictor:
    widths = _array(p["widths"], 2, width)
    if (widths <= 0).any():
        raise ValueError("kernel widths must be positive")
    points = [_array(_items(p["points"])[label], -1, width) for label in (0, 1)]
    counts = [len(own) for own in points]
    offset = _array(p["offset"]) + np.log(widths[0] * counts[0] / (widths[1] * counts[1])).sum()
    # One row for each feature, holding the points of both classes in units of their own kernel.
    gains = np.ascontiguousarray(np.repeat(np.sqrt(0.5) / widths, counts, axis=0).T)
    scaled = np.ascontiguousarray(np.vstack(points).T) * gains
    starts, signs = np.array([0, counts[0]]), np.array([-1.0, 1.0])

    def costs_of(x: Floats) -> Floats:
        costs: Floats = x[:, :, None] * gains
        costs -= scaled
        costs *= costs
        return costs

    def predict(x: Floats) -> Floats:
        kernels = costs_of(x)
        np.minimum(kernels, -_LEAST_EXPONENT, out=kernels)
        sums = np.add.reduceat(np.exp(np.negative(kernels, out=kernels), out=kernels), starts, axis=2)
        scores: Floats = (np.log(sums) @ signs).sum(axis=1) + offset
        if len(x) and sums.min() < 1e-250:  # Far from every point the sums underflow: redo those rows in logs.
            far = sums.min(axis=(1, 2)) < 1e-250
            familiar, unfamiliar = map(_log_sum_exp_negated, np.split(costs_of(x[far]), starts[1:], axis=2))
            scores[far] = (unfamiliar - familiar).sum(axis=1) + offset
        return scores

    return _in_batches(predict, scaled.size)


class _Tree:
    """The share of the unfamiliar class in the leaf that a row falls into."""

    def __init__(self, p: object, width: int) -> None:
        if not isinstance(p, dict):
            raise ValueError("a tree's nodes do not form a tree")
        self.share = _array(p["share"], -1)
        size = len(self.share)
        self.threshold = _array(p["threshold"], size)
        self.feature, self.left, self.right = (_array(p[k], size).astype(int) for k in ("feature", "left", "right"))
        split = np.flatnonzero(self.left >= 0)
        children = np.stack([self.left[split], self.right[split]])
        known = (self.feature[split] >= 0) & (self.feature[split] < width)
        if not (known.all() and (children > split).all() and (children < size).all()):
            raise ValueError("a tree's nodes do not form a tree")
        columns = (self.feature, self.threshold, self.left, self.right)
        self.nodes = list(zip(*(column.tolist() for column in columns), strict=True))

    def leaves(self, x: Floats) -> Ints | slice:
        if len(x) == 1:  # Plain Python is ten times quicker than numpy on one row.
            row, node = x[0].tolist(), 0
            feature, threshold, left, right = self.nodes[0]
            while left >= 0:
                node = left if row[feature] <= threshold else right
                feature, threshold, left, right = self.nodes[node]
            return slice(node, node + 1)
        nodes = np.zeros(len(x), dtype=int)
        while (rows := np.flatnonzero(self.left[nodes] >= 0)).size:
            at = nodes[rows]
            nodes[rows] = np.where(x[rows, self.feature[at]] <= self.threshold[at], self.left[at], self.right[at])
        return nodes


def _trees(p: Parameters, width: int) -> Predictor:
    first, *others = trees = [_Tree(tree, width) for tree in _items(p["trees"])]
    scores = logit(first.share)

    def predict(x: Floats) -> Floats:
        x = x.astype(np.float32).astype(float)  # scikit-learn's trees compare in single precision.
        if not others:
            result: Floats = scores[first.leaves(x)].copy()
            return result
        return logit(np.mean([tree.share[tree.leaves(x)] for tree in trees], axis=0))

    return predict


def _support_vectors(p: Parameters, width: int) -> Predictor:
    vectors = _array(p["vectors"], -1, width)
    weights, gamma, offset = _array(p["weights"], len(vectors)), abs(_array(p["gamma"])), _array(p["offset"])
    # −γ|x − v|², multiplied out so that one product serves all rows. An explanation asks for thousands.
    gains, shifts = np.ascontiguousarray(2 * gamma * vectors.T), gamma * np.square(vectors).sum(axis=1)

    def predict(x: Floats) -> Floats:
        exponents = x @ gains
        exponents -= shifts
        exponents -= gamma * np.square(x).sum(axis=1, keepdims=True)
        np.maximum(exponents, _LEAST_EXPONENT, out=exponents)
        result: Floats = np.exp(exponents, out=exponents) @ weights + offset
        return result

    return _in_batches(predict, vectors.size)


def _neighbours(p: Parameters, width: int) -> Predictor:
    points = _array(p["points"], -1, width)
    labels, k = _array(p["labels"], len(points)), int(_array(p["k"]))
    if not 1 <= k <= len(points):
        raise ValueError("k must lie between 1 and the number of points")
    distances = _squared_distances(points)

    def predict(x: Floats) -> Floats:
        # Points tied with the k-th all vote, so that no sorting routine decides the result.
        gaps = distances(x)
        near = gaps <= np.partition(gaps, k - 1, axis=1)[:, k - 1 : k]
        return logit(near @ labels / near.sum(axis=1))

    return _in_batches(predict, points.size)


def _parzen(p: Parameters, width: int) -> Predictor:
    points = [_array(_items(p["points"])[label], -1, width) for label in (0, 1)]
    gain = 0.5 / float(_array(p["sigma"])) ** 2
    familiar, unfamiliar = map(_squared_distances, points)
    offset = np.log(len(points[0]) / len(points[1]))

    def predict(x: Floats) -> Floats:
        result: Floats = _log_sum_exp_negated(unfamiliar(x) * gain) - _log_sum_exp_negated(familiar(x) * gain) + offset
        return result

    return _in_batches(predict, points[0].size + points[1].size)


def _network(p: Parameters, width: int) -> Predictor:
    layers = []
    for weights, biases in zip(_items(p["weights"]), _items(p["biases"]), strict=True):
        matrix = _array(weights, width, -1)
        width = matrix.shape[1]
        layers.append((matrix, _array(biases, width)))
    if not layers or width != 1:
        raise ValueError("a network must end in one output")

    def predict(x: Floats) -> Floats:
        for matrix, bias in layers[:-1]:
            x = np.maximum(x @ matrix + bias, 0)
        result: Floats = (x @ layers[-1][0] + layers[-1][1])[:, 0]
        return result

    return predict


_KINDS: dict[str, Callable[[Parameters, int], Predictor]] = {
    "linear": _linear,
    "gaussian": _gaussian,
    "kernel-density": _kernel_density,
    "trees": _trees,
    "support-vectors": _support_vectors,
    "neighbours": _neighbours,
    "parzen": _parzen,
    "network": _network,
}
