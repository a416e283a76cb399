"""A dimension free of the bias that pixels and a set's finite size give to a straight line.

The area that a box of ε pixels sweeps while it meets a self-similar set follows

    A = K u^(2 − D) + b W u + c u²,    u = ε − δ

which is Steiner's formula where the set is convex: D = 2, K its area, W the width plus the height
of its bounding box, and b = c = δ = 1. The middle term is from boxes cut by the edge of a set
that nearly fills the plane; the last, from boxes that hang over its ends and corners; and δ is
the part of a box that the pixels take up themselves. Only the first term scales with D.

Nobody knows beforehand whether the set is that full, or over which sizes it scales. So each
possibility is fitted, with b, c and δ held loosely to their natural values, and the results are
averaged by their evidence. Where two of them disagree, the uncertainty grows to match.
"""

import math

import numpy as np

from thermovision.core.compiling import helper, inlined, kernel

_RIPPLE = 0.006  # relative scatter of A, mostly the log-periodic ripple of an exact fractal
_COARSENESS = 0.2  # its extra scatter at the size of the finest detail, falling as 1/ε²
_UNFITTED = 0.15  # the scatter that a size is charged with when it is left out
_FIRMNESS = 16.0  # how firmly those are believed, in degrees of freedom
_SETTLED = 0.02  # the share of the misfit that a last step removes
_LEAST_THICKNESS = 4.0  # pixels of area for each of W: anything thinner is a line, not a strip
_MOST_SLENDER = 50.0  # and so is anything this many times longer than thick

# The expected values of ln K, D, δ, b and c, then their standard deviations.
_SPARSE = np.array([[0.0, 1.3, 0.5, 0.0, 1.0], [1e3, 1.0, 1.0, 1e-4, 1.0]])
_FULL = np.array([[0.0, 2.0, 1.0, 1.0, 1.0], [1e3, 0.06, 1.0, 0.25, 0.3]])
_LOG_MEASURE, _DIMENSION, _OFFSET, _EDGE, _ENDS = range(5)
_COST = 6
_LEAST_COST = 12.0  # even of a perfect fit, so a trial with a larger handicap is not worth running

# Octaves left out below the set's finest detail, and above its largest feature.
_TRIMS = ((0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (3, 0), (0, 3))


@kernel
def within(
    sizes: np.ndarray, boxes: np.ndarray, low: float, high: float
) -> tuple[np.ndarray, np.ndarray]:
    """The sizes from `low` to `high` at which there are boxes, and those counts."""
    kept, count = np.empty((2, len(sizes))), 0
    for k, size in enumerate(sizes):
        kept[0, count], kept[1, count] = size, boxes[k]
        count += low <= size <= high and boxes[k] > 0
    return kept[0, :count], kept[1, :count]


@kernel
def fit_tube(sizes: np.ndarray, boxes: np.ndarray, span: float, trim: bool) -> np.ndarray:
    """D, its standard uncertainty, K, the relative residual, and the first and last size fitted.

    `span` is W. With `trim`, up to three octaves may be left out at either end.
    """
    areas = boxes * sizes**2
    thick = areas[0] / span - (sizes[0] - 1) >= max(_LEAST_THICKNESS, span / _MOST_SLENDER)
    trials, count, least = np.empty((2 * len(_TRIMS), 7)), 0, np.inf
    for fine, coarse in _TRIMS:
        detail, first, end = 2.0**fine, 0, len(sizes)
        while first < end and sizes[first] < 2 * detail:
            first += 1
        while first < end and sizes[end - 1] > sizes[-1] / 2**coarse:
            end -= 1
        left_out = len(sizes) - (end - first)
        charge = left_out * (2 * math.log(_UNFITTED / _RIPPLE) + 1)
        if (fine or coarse) and (not trim or end - first < 8 or charge > least - _LEAST_COST):
            continue
        for full in range(1 + thick):
            trial, prior = trials[count], _FULL if full else _SPARSE
            _fit(sizes[first:end], areas[first:end], span, detail, prior, trial)
            trial[_COST] += charge
            if math.isfinite(trial[_COST]):
                count, least = count + 1, min(least, trial[_COST])
    return _average(trials[:count], least)


@helper
def _average(trials: np.ndarray, least: float) -> np.ndarray:
    """D and K weighted by evidence; the rest from the likeliest trial."""
    found = np.full(6, np.nan)
    total = dimension = square = log_measure = 0.0
    for trial in trials:
        weight = math.exp((least - trial[_COST]) / 2)
        total += weight
        dimension += weight * trial[0]
        square += weight * (trial[0] ** 2 + trial[1] ** 2)
        log_measure += weight * trial[2]
        if trial[_COST] == least:
            found[3], found[4], found[5] = trial[3], trial[4], trial[5]
    found[0], found[2] = dimension / total, math.exp(log_measure / total)
    found[1] = math.sqrt(square / total - found[0] ** 2)
    return found


@helper
def _fit(
    sizes: np.ndarray,
    areas: np.ndarray,
    span: float,
    detail: float,
    prior: np.ndarray,
    trial: np.ndarray,
) -> None:
    """Gauss–Newton. `trial` gets what `fit_tube` returns (with ln K), then −2 ln evidence."""
    values, widths = prior[0].copy(), prior[1].copy()
    widths[_OFFSET] *= detail
    _first_guess(sizes, areas, span, values)
    weights, spread, precision = np.empty(len(sizes)), 1.0, 0.0
    for k, size in enumerate(sizes):
        variance = _RIPPLE**2 + (_COARSENESS * (detail / size) ** 2) ** 2
        weights[k] = 1 / (variance * areas[k] ** 2)
        spread *= variance / _RIPPLE**2
        precision += 1 / variance
    normal, gradient, slopes, step = np.empty((5, 5)), np.empty(5), np.empty(5), np.empty(5)
    misfit = determinant = 0.0
    for _ in range(12):
        misfit = 0.0
        for i in range(5):
            pull = (prior[0, i] - values[i]) / widths[i]
            for j in range(5):
                normal[i, j] = (i == j) / widths[i] ** 2
            gradient[i] = pull / widths[i]
            misfit += pull**2
        for k, size in enumerate(sizes):
            error = areas[k] - _area(size, span, values, slopes)
            misfit += weights[k] * error**2
            for i in range(5):
                weighted = weights[k] * slopes[i]
                gradient[i] += weighted * error
                for j in range(5):
                    normal[i, j] += weighted * slopes[j]
        determinant = _invert(normal)
        gain = _advance(values, normal, gradient, step, detail, sizes[0])
        if gain < _SETTLED * (1 + misfit):
            misfit = max(misfit - gain, 0.0)
            break
    # Laplace's approximation, with the scale of the scatter integrated out.
    occam = determinant * (widths[1] * widths[2] * widths[3] * widths[4]) ** 2
    freedom = _FIRMNESS + len(sizes) - 1
    trial[_COST] = freedom * math.log1p(misfit / _FIRMNESS) + math.log(occam * spread)
    variance = normal[_DIMENSION, _DIMENSION] * (_FIRMNESS + misfit) / freedom
    trial[0], trial[1], trial[2] = values[_DIMENSION], math.sqrt(variance), values[_LOG_MEASURE]
    trial[3], trial[4], trial[5] = math.sqrt(misfit / precision), sizes[0], sizes[-1]


@inlined
def _first_guess(sizes: np.ndarray, areas: np.ndarray, span: float, values: np.ndarray) -> None:
    if not values[_EDGE]:
        values[_DIMENSION] = 2 - math.log(areas[-1] / areas[0]) / math.log(sizes[-1] / sizes[0])
    k = len(sizes) // 3
    main = areas[k] / (1 + values[_EDGE] * span * sizes[k] / areas[k])
    reach = sizes[k] - values[_OFFSET]
    values[_LOG_MEASURE] = math.log(main) - (2 - values[_DIMENSION]) * math.log(reach)


@inlined
def _area(size: float, span: float, values: np.ndarray, slopes: np.ndarray) -> float:
    """The formula at one size. Its derivatives go into `slopes`."""
    u, power = size - values[_OFFSET], 2 - values[_DIMENSION]
    log_u = math.log(u)
    main = math.exp(values[_LOG_MEASURE] + power * log_u)
    slopes[_LOG_MEASURE], slopes[_DIMENSION] = main, -main * log_u
    slopes[_OFFSET] = -(power * main / u + values[_EDGE] * span + 2 * values[_ENDS] * u)
    slopes[_EDGE], slopes[_ENDS] = span * u, u * u
    return main + values[_EDGE] * span * u + values[_ENDS] * u * u


@inlined
def _advance(
    values: np.ndarray,
    covariance: np.ndarray,
    gradient: np.ndarray,
    step: np.ndarray,
    detail: float,
    smallest: float,
) -> float:
    """Takes a cautious step that keeps D within 0 to 2 and u above 0, and returns what it gains."""
    for i in range(5):
        step[i] = 0.0
        for j in range(5):
            step[i] += covariance[i, j] * gradient[j]
    reached = values[_DIMENSION] + step[_DIMENSION]
    beyond = (reached - min(max(reached, 0.0), 2.0)) / covariance[_DIMENSION, _DIMENSION]
    gain = 0.0
    for i in range(5):
        step[i] -= beyond * covariance[i, _DIMENSION]
        gain += step[i] * gradient[i]
    length = max(2 * abs(step[_LOG_MEASURE]), 4 * abs(step[_DIMENSION]))
    for i in range(5):
        values[i] += step[i] / max(1.0, length, 2 * abs(step[_OFFSET]) / detail)
    values[_OFFSET] = min(values[_OFFSET], smallest - 0.25)
    return gain


@inlined
def _invert(matrix: np.ndarray) -> float:
    """Inverts a positive definite matrix in place, and returns its determinant.

    LAPACK would take longer to load than a whole sequence takes to fit.
    """
    determinant, order = 1.0, len(matrix)
    for k in range(order):
        pivot, matrix[k, k] = matrix[k, k], 1.0
        determinant *= pivot
        for j in range(order):
            matrix[k, j] /= pivot
        for i in range(order):
            if i != k:
                factor, matrix[i, k] = matrix[i, k], 0.0
                for j in range(order):
                    matrix[i, j] -= factor * matrix[k, j]
    return determinant
