"""A dimension free of the bias that pixels and a set's finite size give to a straight line.

The area that a box of ε pixels sweeps while it meets a self-similar set follows

    A = K u^(2 − D) + b W u + c u²,    u = ε − δ

which is Steiner's formula where the set is convex: D = 2, K its area, W the number of columns and
rows that it occupies, and b = c = δ = 1. The middle term is from boxes cut by the edge of a set
that nearly fills the plane; the last, from boxes that hang over its ends and corners; and δ is
the part of a box that the pixels take up themselves. Only the first term scales with D.

Whether the set is that full is not known beforehand, nor over which sizes it scales. So each
possibility is fitted, with b, c and δ held loosely to their natural values, and the results are
blended by their evidence. The blend is gradual: a real scene often suits two of them about equally,
and a switch between those would look like a change in the scene. Where they disagree, the
uncertainty grows to match.
"""

import math

import numpy as np

from thermovision.core.compiling import helper, inlined, kernel

_RIPPLE = 0.006  # relative scatter of A, mostly the log-periodic ripple of an exact fractal
_COARSENESS = 0.2  # its extra scatter at the size of the finest detail, falling as 1/ε²
_UNFITTED = 0.15  # the scatter that a size is charged with when it is left out
_FIRMNESS = 16.0  # how firmly those are believed, in degrees of freedom
_SETTLED = 0.02  # the share of the misfit that a last step removes
_CORRELATED = 2.5  # neighbouring sizes share their errors, so evidence counts this much less
_DECISIVE = 0.75  # −2 ln evidence for each size, by which full or sparse wins outright
_LEAST_THICKNESS = 4.0  # pixels of area for each of W: anything thinner is a line, not a strip
_MOST_SLENDER = 50.0  # and so is anything this many times longer than thick
_COMPACT = 9.5  # but never a spot that is only this many times so
_LINE, _STRIP = 0.6, 1.8  # shares of that thickness, between which a line turns into a strip

# The expected values of ln K, D, δ, b and c, then their standard deviations.
_SPARSE = np.array([[0.0, 1.3, 0.5, 0.0, 1.0], [1e3, 1.0, 1.0, 1e-4, 1.0]])
_FULL = np.array([[0.0, 2.0, 1.0, 1.0, 1.0], [1e3, 0.06, 1.0, 0.25, 0.3]])
_LOG_MEASURE, _DIMENSION, _OFFSET, _EDGE, _ENDS = range(5)
# A trial is those five values, and then these.
_UNCERTAINTY, _RESIDUAL, _FIRST, _LAST, _COST = range(5, 10)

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
def fit_tube(
    sizes: np.ndarray, boxes: np.ndarray, span: float, pieces: int, trim: bool
) -> np.ndarray:
    """D, its standard uncertainty and K; then, of the likeliest fit, the relative residual, the
    first and last size, and the five values of `tube_counts`.

    `span` is W, and `pieces` how many separate parts the set has at least. With `trim`, up to
    three octaves may be left out at either end.
    """
    areas = boxes * sizes**2
    thickness = areas[0] / span - (sizes[0] - 1)
    needed = max(min(_LEAST_THICKNESS, span / _COMPACT), span / _MOST_SLENDER)
    share = _ramp(math.log(max(thickness / needed, _LINE) / _LINE) / math.log(_STRIP / _LINE))
    full, best, decisive = np.zeros(4), np.empty(0), _DECISIVE * len(sizes)
    if share > 0:
        prior = _FULL.copy()
        prior[1, _ENDS] *= pieces  # each has corners of its own, be it only a stray pixel
        full, best = _family(sizes, areas, span, trim, prior, np.inf)
    hopeless = full[3] + decisive if share == 1 else np.inf
    sparse, likeliest = _family(sizes, areas, span, trim, _SPARSE.copy(), hopeless)
    share *= _ramp(0.5 + (sparse[3] - full[3]) / (2 * decisive))
    likeliest = best if share > 0.5 else likeliest
    blend = full if share == 1 else sparse if share == 0 else share * full + (1 - share) * sparse
    found = np.empty(11)
    found[0], found[1] = blend[0], math.sqrt(max(blend[1] - blend[0] ** 2, 0.0))
    found[2], found[3:6], found[6:] = math.exp(blend[2]), likeliest[_RESIDUAL:_COST], likeliest[:5]
    return found


def tube_counts(sizes: np.ndarray, span: float, values: tuple[float, ...]) -> np.ndarray:
    """The counts A / ε² that the formula gives with these values of ln K, D, δ, b and c."""
    log_measure, dimension, offset, edge, ends = values
    u = sizes - offset
    return (np.exp(log_measure) * u ** (2 - dimension) + edge * span * u + ends * u**2) / sizes**2


@inlined
def _ramp(value: float) -> float:
    return min(value, 1.0) if value > 0 else 0.0


@helper
def _family(
    sizes: np.ndarray,
    areas: np.ndarray,
    span: float,
    trim: bool,
    prior: np.ndarray,
    hopeless: float,
) -> tuple[np.ndarray, np.ndarray]:
    """One prior's trials: the means of D, D² and ln K with their joint cost, and the likeliest.

    A trial that would cost more than `hopeless` is not run.
    """
    trials, count, least = np.full((len(_TRIMS), _COST + 1), np.nan), 0, np.inf
    for fine, coarse in _TRIMS:
        detail, first, end = 2.0**fine, 0, len(sizes)
        while first < end and sizes[first] < 2 * detail:
            first += 1
        while first < end and sizes[end - 1] > sizes[-1] / 2**coarse:
            end -= 1
        charge = (len(sizes) - (end - first)) * (2 * math.log(_UNFITTED / _RIPPLE) + 1)
        if (fine or coarse) and (not trim or end - first < 8 or charge > min(least, hopeless)):
            continue
        _fit(sizes[first:end], areas[first:end], span, detail, prior, trials[count])
        trials[count, _COST] += charge
        if math.isfinite(trials[count, _COST]):
            count, least = count + 1, min(least, trials[count, _COST])
    means, total, likeliest = np.zeros(4), 0.0, trials[0]
    for trial in trials[:count]:
        weight = math.exp((least - trial[_COST]) / (2 * _CORRELATED))
        total += weight
        means[0] += weight * trial[_DIMENSION]
        means[1] += weight * (trial[_DIMENSION] ** 2 + trial[_UNCERTAINTY] ** 2)
        means[2] += weight * trial[_LOG_MEASURE]
        likeliest = trial if trial[_COST] == least else likeliest
    means /= total
    means[3] = least - 2 * _CORRELATED * math.log(total)
    return means, likeliest


@helper
def _fit(
    sizes: np.ndarray,
    areas: np.ndarray,
    span: float,
    detail: float,
    prior: np.ndarray,
    trial: np.ndarray,
) -> None:
    """Gauss–Newton. `trial` gets the outcome; its cost is −2 ln evidence."""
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
        misfit += _accumulate(sizes, areas, weights, span, values, slopes, normal, gradient)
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
    trial[:5], trial[_UNCERTAINTY] = values, math.sqrt(variance)
    trial[_RESIDUAL], trial[_FIRST], trial[_LAST] = (
        math.sqrt(misfit / precision),
        sizes[0],
        sizes[-1],
    )


@inlined
def _accumulate(
    sizes: np.ndarray,
    areas: np.ndarray,
    weights: np.ndarray,
    span: float,
    values: np.ndarray,
    slopes: np.ndarray,
    normal: np.ndarray,
    gradient: np.ndarray,
) -> float:
    """Adds every size to the normal equations, and returns the sum of their weighted squares."""
    misfit = 0.0
    for k in range(len(sizes)):
        error = areas[k] - _area(sizes[k], span, values, slopes)
        misfit += weights[k] * error**2
        for i in range(5):
            weighted = weights[k] * slopes[i]
            gradient[i] += weighted * error
            for j in range(i + 1):
                normal[i, j] += weighted * slopes[j]
    for i in range(5):
        for j in range(i):
            normal[j, i] = normal[i, j]
    return misfit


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
