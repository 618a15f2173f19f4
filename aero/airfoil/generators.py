"""What a generator of polars is asked and what it gives, and the usual one: NeuralFoil."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.shape import Shape
from aero.core.arrays import Floats

ALPHA = np.arange(-25.0, 26.0)
"""Degrees. NeuralFoil was trained on no more, and XFOIL means little there."""
REYNOLDS = 1e4 * np.array([1, 2, 3, 4.2, 6, 8, 11, 15, 20, 30, 45, 70, 110, 200, 400, 800, 2000])
N_CRIT = np.array([0.2, 1.0, 2.0, 3.5, 5.0, 7.0, 9.0])
LEVELS = np.array([0.0, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16])
"""The turbulence axis of generated polars."""
FREE = (1.0, 1.0)
"""Transition that is forced on neither surface."""

_TRIP = 0.05  # of the chord: where tunnel tests put the tape that stands for a soiled blade
_TRIPPED_AMPLIFICATION = 3.0
_QUIETEST = 0.0007  # gives N = 9, the usual value for a quiet tunnel
_BYPASS = 0.027  # Drela's limit (MISES, 1998): Mack's N would turn negative at 3 %


class Layer(NamedTuple):
    """The critical amplification N, and the chord fractions at which transition is forced."""

    n_crit: float
    upper: float
    lower: float


class Analysis(NamedTuple):
    """A generator's answer."""

    values: Floats
    """cl, cd, cm and a confidence from 0 (failed) to 1, each over [layer, re, ALPHA]."""
    finished: bool = True
    """False if time ran out, so that another run might give more."""


def critical_amplification(ti: ArrayLike) -> Floats:
    """(S1) Ncrit: how much a disturbance must grow, as a power of e, to turn the layer turbulent.

    This is Mack's N = −8.43 − 2.4 ln Tu, levelled off smoothly at 9 and near 0.

    Args:
        ti: The turbulence intensity that the section sees, as a fraction.
    """
    limited = _BYPASS * np.tanh(np.hypot(ti, _QUIETEST) / _BYPASS)
    return np.asarray(-8.43 - 2.4 * np.log(limited))


def layers_for(n_crit: Floats, transition: tuple[float, float]) -> list[Layer]:
    """One for each N, and last the tripped section."""
    tripped = Layer(_TRIPPED_AMPLIFICATION, *(min(place, _TRIP) for place in transition))
    return [*(Layer(float(n), *transition) for n in n_crit), tripped]


def analyse(shape: Shape, re: Floats, layers: Sequence[Layer]) -> Analysis:
    """Ask NeuralFoil (Sharpe, 2023), a neural network that was trained on XFOIL."""
    import neuralfoil

    layer, reynolds, alpha = np.meshgrid(np.arange(len(layers)), re, ALPHA, indexing="ij")
    n_crit, upper, lower = np.array(layers)[layer.ravel()].T
    with np.errstate(over="ignore"):
        result = neuralfoil.get_aero_from_coordinates(
            np.array(shape.points), alpha.ravel(), reynolds.ravel(), n_crit, upper, lower, "xlarge"
        )
    keys = ("CL", "CD", "CM", "analysis_confidence")
    return Analysis(np.array([result[key].reshape(alpha.shape) for key in keys]))
