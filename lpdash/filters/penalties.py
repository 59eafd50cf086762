"""Quadratic penalties on a filter's weights, and least squares under them.

A penalty ``v'Mv`` is kept as a factor ``F`` with ``M = F'F``: forming M would square a
condition number that already grows as h³ for smoothness.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import roots_legendre

from lpdash.filters.filter import Floats, read_only

# Cycles of 12 periods and longer count as trend.
PASSBAND = np.pi / 6


def third_differences(weights: Floats) -> Floats:
    """Third differences down the first axis, of the weights padded with zeros."""
    padding = [(3, 3)] + [(0, 0)] * (weights.ndim - 1)
    return np.diff(np.pad(weights, padding), 3, axis=0)


def timeliness_factor(past: int, q: int) -> Floats:
    """F with ``|Fv|² = ∫ (sum_j v_j sin jω)² dω`` over the passband."""
    nodes, shares = _quadrature(max(past, q))
    return np.asarray(np.sqrt(shares)[:, None] * np.sin(np.outer(nodes, np.arange(-past, q + 1))))


@lru_cache(maxsize=512)
def _quadrature(reach: int) -> tuple[Floats, Floats]:
    # Enough Gauss-Legendre nodes to integrate products of these sines to rounding error.
    nodes, shares = roots_legendre(int(reach * PASSBAND) + 24)
    return read_only((nodes + 1) * PASSBAND / 2), read_only(shares * PASSBAND / 2)


@lru_cache(maxsize=16)
def penalty_root(
    past: int, q: int, fidelity: float, smoothness: float, timeliness: float
) -> Floats:
    """Upper-triangular R with ``|Rv|²`` equal to the weighted sum of the three criteria.

    Its leading blocks are the roots for the same `past` and every smaller q.
    """
    identity = np.eye(past + q + 1)
    factors = [np.sqrt(fidelity) * identity, np.sqrt(timeliness) * timeliness_factor(past, q)]
    if smoothness:
        factors.append(np.sqrt(smoothness) * third_differences(identity))
    return read_only(np.linalg.qr(np.vstack(factors), mode="r"))


def penalised_steps(
    root: Floats, pull: Floats, powers: Floats, moments: Floats
) -> tuple[Floats, Floats, Floats]:
    """Minimise ``|Rv|² - 2 pull'v``, meeting ``powers'v = moments`` one column at a time.

    Returns the free minimum, the change that each further constraint makes (a column each),
    and the squared length of what each column of `powers` adds to those before it.
    """
    root = root[: len(pull), : len(pull)]
    free = solve_triangular(root, pull, trans="T")
    basis, triangle = np.linalg.qr(solve_triangular(root, powers, trans="T"))
    shortfall = solve_triangular(triangle, moments, trans="T") - basis.T @ free
    steps = solve_triangular(root, basis * shortfall)
    return solve_triangular(root, free), steps, np.diag(triangle) ** 2
