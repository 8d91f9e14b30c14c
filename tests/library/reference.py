"""Slow, high-precision values to test the library against. This file does not import it.

The functions take single models and numbers, read each float as exact, and return mpmath numbers
good to about 15 digits. Inside, time is counted in mean gaps between visits and stock in units of
μ/λ, with d = λ(β − α)/μ and c = λ(α − to)/μ.
"""

from functools import cache
from itertools import count, pairwise

from mpmath import MPContext
from mpmath.calculus.quadrature import GaussLegendre

mp = MPContext()  # a separate context, so that other code cannot change its precision
mp.dps = 50


def _amount(model, high, low=0):
    return (mp.mpf(high) - low) * model.visit_rate / model.demand_rate


def _time(model, t):
    return mp.mpf(t) * model.visit_rate


def _drain(model):
    return _amount(model, model.capacity, model.threshold)


_GAUSS = GaussLegendre(mp).calc_nodes(3, 100)  # 12 points


def _nodes(start, end, kinks):
    """Points and weights for an integral from `start` to `end`."""
    for left, right in pairwise(sorted({start, end, *(v for v in kinks if start < v < end)})):
        panels = int((right - left) / 4) + 1
        half = (right - left) / panels / 2
        for panel in range(panels):
            for node, weight in _GAUSS:
                yield left + half * (2 * panel + 1 + node), half * weight


# Sums of n exponential waits.


def _poisson(n, z):
    return z**n * mp.exp(-z) / mp.factorial(n) if z >= 0 and n >= 0 else mp.zero


def _erlang(n, z):
    """P(sum ≤ z) and P(sum > z). The smaller is summed in integers, for speed."""
    if z < 0 or n == 0:
        return (mp.zero, mp.one) if z < 0 else (mp.one, mp.zero)
    bits = mp.prec + 20
    term, total, j = 1 << bits, 0, n
    if z < n:
        factor = int(mp.ldexp(z, bits))
        while term:
            j += 1
            total, term = total + term, (term * factor >> bits) // j
        below = mp.ldexp(total, -bits) * _poisson(n, z)
        return below, 1 - below
    factor = int(mp.ldexp(1 / z, bits))
    while term:
        j -= 1
        total, term = total + term, term * j * factor >> bits
    above = mp.ldexp(total, -bits) * _poisson(n - 1, z)
    return 1 - above, above


def _erlang_between(n, low, high):
    (p0, q0), (p1, q1) = _erlang(n, low), _erlang(n, high)
    return p1 - p0 if p1 < q0 else q0 - q1


# Section 2.


def _around(peak, term):
    """Σ term(n) over n ≥ 0, for terms that fall away on both sides of `peak`."""
    total, peak = mp.zero, max(int(peak), 0)
    for side in (range(peak, -1, -1), count(peak + 1)):
        for n in side:
            total += (value := term(n))
            if abs(n - peak) > 1 and value <= total * 1e-40:
                break
    return total


def _settled(d, t):
    """Whether G is at its limit. Its error is then e^(−400) or less."""
    return t > 200 * (1 + d) ** 3


def _low(d, t):
    """G(t) = P(X(t) ≤ α)."""
    if t < d:
        return mp.zero
    if d == 0 or _settled(d, t):
        return 1 / (1 + d)
    return _around((t - d) / (1 + d), lambda n: _poisson(n, t - (n + 1) * d))


def _deliveries(d, t, span):
    """M(t) − M(t − span), the mean number of deliveries in that time, for span ≤ d."""
    if _settled(d, t):
        return span / (1 + d)

    def term(n):
        return _erlang_between(n + 1, t - span - (n + 1) * d, t - (n + 1) * d)

    return _around(t / (1 + d) - 1, term)


def waiting_probability(model, t):
    return _low(_drain(model), _time(model, t) + _drain(model))


def renewal_density(model, t):
    return _low(_drain(model), _time(model, t)) * model.visit_rate


def _level(model, t, x):
    d, t = _drain(model), _time(model, t)
    above, used = _amount(model, x, model.threshold), _amount(model, model.capacity, x)
    if x < 0 or t < used:
        return mp.zero, mp.one
    if used <= 0:
        return mp.one, mp.zero
    if above >= 0:
        return _low(d, t - used + d) + _deliveries(d, t + above, above), _deliveries(d, t, used)
    with mp.workdps(mp.dps + int(min(d, 700) / 2.3)):  # 1 − cdf may be as small as e^(−d)
        d = +d
        cdf = _low(d, t - used + d) * mp.exp(above)
        band = _low(d, t) - cdf
    return cdf, _deliveries(d, t, d) + band


def level(model, t, x):
    """The cdf, the survival function and the density of X(t) at x."""
    cdf, sf = _level(model, t, x)
    above, used = _amount(model, x, model.threshold), _amount(model, model.capacity, x)
    density = _low(_drain(model), _time(model, t) - used) * mp.exp(min(above, 0))
    return {"cdf": cdf, "sf": sf, "pdf": _amount(model, density) * (0 <= x <= model.capacity)}


def level_moments(model, t):
    """The mean and the standard deviation of X(t), from the distribution of the amount used."""
    d, t, size = _drain(model), _time(model, t), _amount(model, model.capacity)
    unit = mp.mpf(model.demand_rate) / model.visit_rate
    points = [
        (v, weight * _low(d, t - v) * mp.exp(min(d - v, 0)))
        for v, weight in _nodes(0, min(size, d + 100), [d, *(t - n * d for n in range(20))])
    ]
    if t < size:
        points.append((t, mp.exp(min(d - t, 0))))
    else:
        points.append((size, _low(d, t - size + d) * mp.exp(d - size)))
    used = sum(v * mass for v, mass in points)
    spread = mp.sqrt(sum((v - used) ** 2 * mass for v, mass in points))
    return sum((size - v) * mass for v, mass in points) * unit, spread * unit


# Sections 3 and 4. A start below the threshold puts one more wait, shorter than r, in front.


def _cut(s, c):
    """∫ e^(−sv) e^(−v) dv from 0 to c."""
    return -mp.expm1(-(1 + s) * c) / (1 + s) if s != -1 else c


def _phi(s, d, c):
    return mp.exp(-s * d) * _cut(s, c)


def _phi_slope(s, d, c):
    cut = _cut(s, c)
    if abs(1 + s) < 1e-3:  # where the elementary form below is 0/0
        return -mp.exp(-s * d) * (c**2 / 2 * mp.hyp1f1(2, 3, -(1 + s) * c) + d * cut)
    return mp.exp(-s * d) * ((c * mp.exp(-(1 + s) * c) - cut) / (1 + s) - d * cut)


@cache
def decay_rate(d, c):
    """θ, the root of φ(−θ) = 1, by Newton's method on the convex log φ."""
    with mp.workdps(80 + int(c)):
        theta = mp.exp(-c) / (1 + d)
        for _ in range(100):
            phi = _phi(-theta, d, c)
            theta += (change := mp.log(phi) * phi / _phi_slope(-theta, d, c))
            if abs(change) < theta * mp.exp(-c) * 1e-45:
                return theta
    raise ArithmeticError(f"no decay rate for d = {d}, c = {c}")


def _step(d, c):
    """The mean time that a delivery adds, among passages that last very long."""
    return -_phi_slope(-decay_rate(d, c), d, c)


@cache
def _pole(d, c, k):
    """The k-th root of φ(s) = 1 above the real axis, followed up from the one before."""
    if k == 0:
        return mp.fneg(decay_rate(d, c), exact=True)
    s = _pole(d, c, k - 1)
    with mp.workdps(40):
        for turn in (1j, 1j, -1, -1, -1j, -1j, *[1] * 7):
            phi = _phi(s, d, c)
            s -= mp.log(phi * turn) * phi / _phi_slope(s, d, c)
        assert abs(_phi(s, d, c) - 1) < 1e-28
    return s


def _poles_needed(d, c, u):
    """How many complex poles matter at u; None if the series is the better way."""
    theta, step = decay_rate(d, c), _step(d, c)
    if u < 40 * step:
        return None
    for k in (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256):
        if abs(_phi(2j * mp.pi * (k + 1) / step - theta, d, c)) ** (u / step) < 1e-20:
            return k
    return None


def by_poles(d, c, u, r, poles):
    """P(the deliveries add more than u) and its density, as a sum of residues."""
    sf = pdf = 0
    with mp.workdps(50 + int(c)):
        for k in range(poles + 1):
            s = _pole(d, c, k)
            residue = -mp.exp(s * u - c) / _phi_slope(s, d, c) * (2 if k else 1)
            residue *= 1 if r is None else _cut(s, r)
            sf, pdf = sf - mp.re(residue / s), pdf + mp.re(residue)
        return (1 if r is None else -mp.expm1(-r)) - sf, sf, pdf


def _series(d, c, u, r, digits):
    """q Σₙ Σₖ C(n,k) (−q)ᵏ P(n, u − nd − kc) and its derivative, to q·10^(−digits)."""
    small, extra = mp.mpf(10) ** -digits, int(r is not None)
    mp.dps = digits + 20
    q, saved, mass = mp.exp(-c), -mp.expm1(-c), -mp.expm1(-r) if extra else 1
    shifts = [0, r] if extra else [0]
    # Passages with fewer than `first` deliveries are over: they make a geometric sum.
    first = int(u / (1 + d))
    while first > 0 and _erlang(first + extra, u - first * d)[1] > small:
        first -= 1
    first = max(first, int((u - (r or 0)) / (d + c)), 0)
    cdf, pdf = -mass * mp.expm1(first * mp.log1p(-q)), 0
    for n in count(first):
        if saved**n < small or _erlang(n + extra, u - n * d)[0] < small:
            return cdf, pdf
        with mp.workdps(digits + 20 + int(n * mp.log10(1 + q))):
            exact_q, factor = mp.exp(-c), 1
            weights = [1, -mp.exp(-r)] if extra else [1]
            for k in range(min(n, int((u - n * d) / c)) + 1):
                for weight, shift in zip(weights, shifts, strict=True):
                    z = u - n * d - k * c - shift
                    cdf += q * factor * weight * _erlang(n + extra, z)[0]
                    pdf += q * factor * weight * _poisson(n + extra - 1, z)
                factor *= -exact_q * (n - k) / (k + 1)
                if abs(factor) < small:
                    break


def by_series(d, c, u, r, density=False):
    """The same three as `by_poles`. The precision rises until it resolves the tail or density."""
    for digits in (40, 100, 200, 330):
        with mp.workdps(digits):  # `_series` sets its own, and this restores ours
            cdf, pdf = _series(d, c, u, r, digits)
            sf = (1 if r is None else -mp.expm1(-r)) - cdf
        if (pdf * mp.exp(c) if density else sf) > mp.mpf(10) ** (20 - digits):
            break
    return cdf, sf, pdf


def _added(d, c, u, r=None, density=False):
    if u < 0:
        return mp.zero, mp.one if r is None else -mp.expm1(-r), mp.zero
    if (poles := _poles_needed(d, c, u)) is not None:
        cdf, sf, pdf = by_poles(d, c, u, r, poles)
        # In a trough of the density the residues cancel.
        if not density or pdf > 1e-6 * decay_rate(d, c) * sf:
            return cdf, sf, pdf
    return by_series(d, c, u, r, density)


def _passage(model, t, to, start, density):
    start = model.capacity if start is None else start
    d, c, t = _drain(model), _amount(model, model.threshold, to), _time(model, t)
    fall = _amount(model, start, to)
    if c <= 0 or fall == 0 or t < fall:
        return mp.mpf(t >= fall), mp.mpf(t < fall), mp.zero
    if start >= model.threshold:
        return _added(d, c, t - fall, None, density)
    cdf, sf, pdf = _added(d, c, t - d - c, fall, density)
    return cdf + mp.exp(-fall), sf, pdf


def passage(model, t, to=0, start=None):
    """The cdf and the survival function of the passage time at t."""
    cdf, sf, _ = _passage(model, t, to, start, density=False)
    return {"cdf": cdf, "sf": sf}


def passage_density(model, t, to=0, start=None):
    return _passage(model, t, to, start, density=True)[2] * model.visit_rate


def passage_moments(model, to=0, start=None):
    """The mean and the standard deviation, by differences of the Laplace transform's logarithm."""
    start = model.capacity if start is None else start
    d, c, fall = _drain(model), _amount(model, model.threshold, to), _amount(model, start, to)
    if c <= 0 or fall == 0:
        return fall / model.visit_rate, mp.zero

    def log_transform(s):
        added = mp.exp(-c) / (1 - _phi(s, d, c))
        if start >= model.threshold:
            return mp.log(added) - s * fall
        return mp.log(mp.exp(-fall * (1 + s)) + _cut(s, fall) * mp.exp(-s * (d + c)) * added)

    with mp.workdps(200 + int(c) - int(mp.log10(min(c, fall, 1)))):
        h = mp.exp(-c) * mp.mpf(10) ** -30 / (1 + d)
        up, down = log_transform(h), log_transform(-h)
        return (down - up) / (2 * h) / model.visit_rate, mp.sqrt(up + down) / h / model.visit_rate


def stays_above(model, x, t1, t2):
    """π, by conditioning on the first delivery after t1. The library conditions on X(t1)."""
    if x >= model.threshold:
        return _level(model, t1, x + (mp.mpf(t2) - t1) * model.demand_rate)[1]
    d, c = _drain(model), _amount(model, model.threshold, x)
    t1, t2 = _time(model, t1), _time(model, t2)

    def waiting(v):
        """P(no delivery from t1 to v, and x < X(v) ≤ α)."""
        last = min(t1, v - d)
        if v - d - c >= last:
            return mp.zero
        return _low(d, last + d) * mp.exp(last + d - v) - _low(d, v - c) * mp.exp(-c)

    chance = waiting(t2)
    if t2 - t1 < d:
        chance += _deliveries(d, t1, d - (t2 - t1)) + (t2 < d)

    end = min(t2, t1 + d + c)
    cycles = int((t2 - t1) / (d + c))
    orders = {*range(1, 13), *range(max(cycles - 2, 1), cycles + 2)}
    kinks = [t1 + d, *(n * d + shift for n in range(14) for shift in (0, c))]
    kinks += [t2 - n * d - (1 + k * (n - 1) / min(max(n - 1, 1), 12)) * c for n in orders
              for k in range(min(n, 13))]  # fmt: skip
    for v, weight in _nodes(t1, end, kinks):
        if density := waiting(v):
            chance += weight * density * _added(d, c, t2 - v - d - c)[1]
    return chance


# Sections 5 and 6, just as the paper prints them: extra digits offset the cancellation.


def _letters(model):
    fields = model.capacity, model.threshold, model.demand_rate, model.visit_rate
    beta, alpha, mu, lam = map(mp.mpf, fields)
    return beta, alpha, mu, lam, mu + lam * (beta - alpha)


def stationary(model, x):
    """The cdf, the survival function and the density at x, for 0 ≤ x ≤ β."""
    with mp.workdps(350):
        _, alpha, mu, lam, k = _letters(model)
        factor = mp.exp(lam * min(x - alpha, 0) / mu)
        cdf = (mu * factor + lam * max(x - alpha, 0)) / k
        return {"cdf": cdf, "sf": 1 - cdf, "pdf": lam * factor / k}


def stationary_moments(model):
    """The mean and the standard deviation."""
    with mp.workdps(450):
        beta, alpha, mu, lam, k = _letters(model)
        saved, unit = 1 - mp.exp(-lam * alpha / mu), mu / lam
        mean = (alpha * mu + lam * (beta**2 - alpha**2) / 2 - mu * unit * saved) / k
        below = mu * (alpha**2 - 2 * alpha * unit + 2 * unit**2 * saved)
        return mean, mp.sqrt((below + lam * (beta**3 - alpha**3) / 3) / k - mean**2)


def _cost(model, costs, alpha):
    beta, _, mu, lam, _ = _letters(model)
    q = mp.exp(-lam * alpha / mu)
    held = lam**2 * (beta**2 - alpha**2) + 2 * alpha * mu * lam + 2 * mu**2 * (q - 1)
    cycle = costs.empty * mu * q + costs.holding * held / (2 * lam) + costs.delivery * lam * mu
    return cycle / (mu + lam * (beta - alpha))


def average_cost(model, costs):
    with mp.workdps(350):
        return _cost(model, costs, mp.mpf(model.threshold))


def cost_slope(model, costs):
    with mp.workdps(350):
        return mp.diff(lambda alpha: _cost(model, costs, alpha), mp.mpf(model.threshold))


def best_threshold(model, costs):
    """Theorem 6.1 with Lambert's function, for no delivery cost. Ignores the model's threshold."""
    with mp.workdps(350):
        beta, _, mu, lam, _ = _letters(model)
        if costs.empty <= costs.holding * beta / 2:
            return mp.zero
        if costs.empty >= costs.holding * mu * mp.expm1(lam * beta / mu) / lam:
            return beta
        ratio = costs.empty * lam / (costs.holding * mu)
        branch = mp.lambertw(-2 * (1 + ratio) * mp.exp(-2 - lam * beta / mu), -1)
        return beta + mu / lam * (2 + mp.re(branch))
