"""Section 6: the long-run average cost of a threshold."""

from __future__ import annotations

import numpy as np

from restock._checks import questions
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Numbers, float_or_array, no_float_warnings
from restock._numerics.special import exp_remainder, one_minus_exp
from restock.equilibrium import delivery_rate, stationary
from restock.model import Costs, Model
from restock.patterns import cost_with_gaps


@no_float_warnings
def cycle_cost(model: Model, costs: Costs) -> Numbers:
    r"""Result 6A: the mean cost of a cycle, which lasts from one delivery to the next.

    With :math:`q = e^{-\lambda\alpha/\mu}`, the mean cost is

    .. math:: \frac{C_1 q}{\lambda} + C_2\left(\frac{\beta^2 - \alpha^2}{2\mu}
        + \frac{\alpha}{\lambda} - \frac{\mu(1 - q)}{\lambda^2}\right) + C_3

    Parameters
    ----------
    model : Model
        The inventory.
    costs : Costs
        The shortage, holding and delivery costs.

    Returns
    -------
    float or ndarray
        The mean cost of a cycle. It equals the average cost C(α) times the mean cycle d + 1/λ.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> round(cycle_cost(model, Costs(empty=20, holding=1)), 4)
    51.9548
    """
    questions.check_model(model, costs=costs)
    α, β, μ, λ = model.symbols
    C1, C2, C3 = costs.symbols
    q = np.exp(-λ * α / μ)
    falling = C2 * (β + α) / 2 * ((β - α) / μ)
    # C₂(α/λ − μ(1 − q)/λ²) would lose digits, but exp_remainder(λα/μ) = λα/μ − (1 − q) does not.
    waiting = C2 * μ / λ * exp_remainder(λ * α / μ) / λ
    return float_or_array(C1 * q / λ + falling + waiting + C3)


@no_float_warnings
def average_cost(model: Model, costs: Costs, gaps: GapsLike | None = None) -> Numbers:
    r"""Result 6B: C(α), the long-run average cost per unit of time.

    .. math:: C(\alpha) = C_1 F(0) + C_2\,E X + C_3/(d + 1/\lambda)

    Here X has the stationary distribution F. The last term is the cost of deliveries, which is not
    in the paper. The equation is for Poisson visits. With `gaps`, Result 10B is used instead.

    Parameters
    ----------
    model : Model
        The inventory.
    costs : Costs
        The shortage, holding and delivery costs.
    gaps : float, array_like or distribution, optional
        The independent times between visits. Give one number for a timetable, a sequence of
        observed gaps (each is equally likely), or a ``scipy.stats`` distribution. It replaces
        the model's `visit_rate`. The default, ``None``, means Poisson visits.

    Returns
    -------
    float or ndarray
        The average cost per unit of time.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> round(average_cost(model, Costs(empty=20, holding=1)), 6)
    6.494344
    """
    if gaps is not None:
        return cost_with_gaps(model, costs, gaps)
    questions.check_model(model, costs=costs)
    X = stationary(model)
    C1, C2, C3 = costs.symbols
    return float_or_array(C1 * X.cdf(0) + C2 * X.mean() + C3 * delivery_rate(model))


@no_float_warnings
def slope_terms(model: Model, costs: Costs) -> tuple[Numbers, Numbers]:
    r"""Result 6C: the terms A₁ and A₂ of C′(α). In case 3 of Theorem 6.1, they are equal at α*.

    .. math:: A_1 = (C_1\lambda + C_2\mu)\,e^{-\lambda\alpha/\mu}, \qquad
        A_2 = C_2\,(\mu + \lambda(\beta - \alpha)/2)

    Parameters
    ----------
    model : Model
        The inventory.
    costs : Costs
        The shortage, holding and delivery costs.

    Returns
    -------
    A1, A2 : float or ndarray
        The two terms, at the model's threshold.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=0, demand_rate=1, visit_rate=0.5)
    >>> slope_terms(model, Costs(empty=20, holding=1))
    (11.0, 3.5)
    """
    zeros = np.zeros(questions.check_model(model, costs=costs))
    α, β, μ, λ = model.symbols
    C1, C2, _ = costs.symbols
    A1 = (C1 * λ + C2 * μ) * np.exp(-λ * α / μ)
    A2 = C2 * (μ + λ * (β - α) / 2)
    return float_or_array(A1 + zeros), float_or_array(A2 + zeros)


@no_float_warnings
def cost_slope(model: Model, costs: Costs) -> Numbers:
    r"""Result 6C: C′(α), the derivative of the average cost with respect to the threshold.

    .. math:: C'(\alpha) = \lambda\,\frac{C_3\lambda\mu - (\beta - \alpha)(A_1 - A_2)}{K^2},
        \qquad K = \mu + \lambda(\beta - \alpha)

    Parameters
    ----------
    model : Model
        The inventory.
    costs : Costs
        The shortage, holding and delivery costs.

    Returns
    -------
    float or ndarray
        The derivative, at the model's threshold.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> round(cost_slope(model, Costs(empty=20, holding=1)), 4)
    0.1896
    """
    questions.check_model(model, costs=costs)
    α, β, μ, λ = model.symbols
    C3 = costs.delivery
    K = μ + λ * (β - α)
    return float_or_array(-λ * (β - α) / K * Δ(model, costs) / K + C3 * λ * (λ / K) * (μ / K))


def Δ(model: Model, costs: Costs) -> Numbers:
    """A₁ − A₂, grouped so that it loses no digits when λα/μ is small."""
    α, β, μ, λ = model.symbols
    C1, C2, _ = costs.symbols
    q = np.exp(-λ * α / μ)
    return λ * (C1 * q - C2 * (β - α) / 2) - C2 * μ * one_minus_exp(λ * α / μ)
