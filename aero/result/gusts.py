"""Turbulence at the rotor's scale: quasi-steady changes of wind at constant rotor speed."""

from typing import Any

import numpy as np

from aero.core.arrays import Bools, Floats, Ints, Records
from aero.solver import OUTCOME, Flag

# The trapezoidal rule on a normal distribution. Even spacing copes with the kink of stall better
# than Gauss–Hermite nodes, most of which lie far out in the tails.
NODES = np.linspace(-4.0, 4.0, 17)
WEIGHTS = np.exp(-0.5 * NODES**2) / np.exp(-0.5 * NODES**2).sum()

# A normal wind reaches zero, where λ has no bound. The torque there is the blades' drag and
# hardly depends on the wind, so lulls level off smoothly at this share of the mean.
_CALMEST = 0.15
_MOST_GUST_TI = 0.3  # beyond, such lulls are common and a normal distribution is a poor model
_FLAGGED_SHARE = 1 / 6  # of the wind's power: a flag that holds for less is dropped
_NEGLIGIBLE_SHARE = 1e-3  # of the time: failed nodes up to this are left out of the mean
_VON_KARMAN = 1.339  # Γ(1/3) / (√π Γ(5/6)), which makes L the integral scale
ATMOSPHERIC_LENGTH_SCALE = 340.0  # m: the streamwise integral scale of IEC 61400-1 above 60 m


def split_turbulence(ti: Any, length_scale: Any, chord: float) -> tuple[Any, Any]:
    """The intensities of gusts and of the eddies that act on the blades' boundary layers.

    Each blade element feels a wavenumber k below 1/chord as a change of wind. That share of the
    variance is the integral of von Kármán's spectrum, (1 + (1.339 k L)²)^(−5/6).
    """
    from scipy.special import betainc

    cut = _VON_KARMAN * length_scale / chord
    small = betainc(1 / 3, 1 / 2, 1 / (1 + cut**2))
    return ti * np.sqrt(1 - small), ti * np.sqrt(small)


def speed_ratios(gust_ti: Floats) -> Floats:
    """Wind over mean wind, indexed [point, node]."""
    return _levelled(1 + gust_ti[:, None] * NODES)


def mean_cube(gust_ti: Floats) -> Floats:
    """The mean of the wind's cube over the cube of its mean: 1 + 3 TI², but for the lulls."""
    levels, index = np.unique(gust_ti, return_inverse=True)
    cubes = np.zeros(levels.size)
    for node, weight in zip(NODES, WEIGHTS, strict=True):
        cubes += weight * _levelled(1 + levels * node) ** 3
    return cubes[index]


def _levelled(ratio: Floats) -> Floats:
    lull = np.maximum(ratio, 0.0)
    return np.where(ratio < 2 * _CALMEST, _CALMEST + lull**2 / (4 * _CALMEST), ratio)


def at_nodes(points: Records, gust_ti: Floats) -> Records:
    """Each point in each of its winds, at its own rotor speed."""
    nodes, ratios = np.repeat(points, NODES.size), speed_ratios(gust_ti).ravel()
    nodes["wind_speed"] *= ratios
    nodes["tsr"] /= ratios
    return nodes


def average(outcomes: Records, gust_ti: Floats) -> Records:
    """Mean forces as coefficients on the mean wind. `outcomes` is indexed [point, node]."""
    ratios = speed_ratios(gust_ti)
    failed = (outcomes["flags"] & Flag.NOT_CONVERGED.value) != 0
    weights = node_weights(failed)
    mean = np.empty(len(outcomes), OUTCOME)
    for name in ("cq", "ct", "cy"):
        mean[name] = (np.where(failed, 0.0, outcomes[name]) * ratios**2 * weights).sum(axis=1)
    mean["flags"] = _common_flags(outcomes["flags"], WEIGHTS * ratios**3)
    mean["flags"][np.isnan(weights[:, 0])] |= Flag.NOT_CONVERGED.value
    mean["flags"][gust_ti > _MOST_GUST_TI] |= Flag.TI_NOT_VALIDATED.value
    return mean


def node_weights(failed: Bools) -> Floats:
    """Weights without the failed nodes; NaN for a point that cannot do without them."""
    weights = np.where(failed, 0.0, WEIGHTS)
    total = weights.sum(axis=-1, keepdims=True)
    return weights / np.where(total < 1 - _NEGLIGIBLE_SHARE, np.nan, total)


def _common_flags(flags: Ints, wind_power: Floats) -> Ints:
    common = np.zeros(len(flags), np.int64)
    for flag in Flag(int(np.bitwise_or.reduce(flags, axis=None))):
        share = (((flags & flag.value) != 0) * wind_power).sum(axis=1) / wind_power.sum(axis=1)
        common[share > _FLAGGED_SHARE] |= flag.value
    return common
