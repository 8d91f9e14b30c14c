"""The comparisons that several test files share."""

from itertools import pairwise

import numpy as np

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


def assert_close(got, expected, rel=1e-9, note=""):
    """Agreement to nine digits, however small the value, down to 1e-290."""
    expected = np.asarray(expected, dtype=float)
    np.testing.assert_allclose(
        got, expected, rtol=rel, atol=rel * 1e-290, equal_nan=False, err_msg=str(note)
    )


def assert_mean(samples, expected):
    """The mean over the first axis is within four standard errors of `expected`."""
    mean, error = samples.mean(axis=0), samples.std(axis=0) / np.sqrt(len(samples))
    assert np.all(abs(mean - expected) <= 4 * error + 1e-12), (mean, expected)


def assert_share(events, p):
    """The fraction of true values on the first axis is within four standard errors of `p`."""
    fraction, error = events.mean(axis=0), np.sqrt(p * (1 - p) / len(events))
    assert np.all(abs(fraction - p) <= 4 * error + 1e-12), (fraction, p)


def integral(function, start, end, kinks=(), panels=1):
    """Fixed Gauss-Legendre panels between the kinks. `function` takes a flat array."""
    cuts = sorted({start, end, *(kink for kink in np.ravel(kinks) if start < kink < end)})
    edges = np.unique(
        [start, *(x for a, b in pairwise(cuts) for x in np.linspace(a, b, panels + 1))]
    )
    half = np.diff(edges)[:, None] / 2
    return function((edges[:-1, None] + half * (1 + _NODES)).ravel()) @ (half * _WEIGHTS).ravel()


def level_kinks(model, t):
    """The levels at which the density of X(t) is not smooth."""
    used = model.demand_rate * (t - model.drain_time * np.arange(20))
    return [model.threshold, *(model.capacity - used)]


def passage_kinks(model, to=0, start=None):
    """The times at which the density of a passage is not smooth."""
    start = model.capacity if start is None else start
    n, k = np.tril_indices(10)
    added = n * (model.capacity - model.threshold) + k * max(model.threshold - to, 0)
    falls = np.array([start - to, model.capacity - to, model.capacity + start - 2 * to])
    return np.append(0, np.add.outer(falls, added)) / model.demand_rate
