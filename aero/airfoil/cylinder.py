"""Drag of a long circular cylinder in cross flow, through the drag crisis."""

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.generators import LEVELS
from aero.airfoil.polar import Polar
from aero.core.arrays import Floats

# A smooth curve through commonly quoted values, from Wieselsberger (1921) below the crisis,
# Achenbach (1968) and Roshko (1961) above it, Cheung and Melbourne (1983) in turbulence.
_SUBCRITICAL_DRAG = 1.2
_SUBCRITICAL_DIP = (0.28, 2.5e3, 1.3)  # depth, Reynolds number, width in ln Re
_LEAST_DRAG = (0.3, 0.45)  # in smooth flow; in strong turbulence
_TRANSCRITICAL_DRAG = (0.68, 2.2e6, 0.4)  # value, Reynolds number, width in ln Re
_CRITICAL_REYNOLDS = 3e5
_CRISIS_WIDTH = (0.15, 0.3)  # in ln Re: in smooth flow; in strong turbulence
_TURBULENCE_HALVING = 0.03  # halves the critical Reynolds number
_ROUGH_SHIFT = 2.0  # roughness 1 divides the critical Reynolds numbers by 1 + this
_ROUGH_DRAG = 0.25  # and adds this much beyond the crisis
_REYNOLDS = np.r_[np.geomspace(10, 2e4, 16)[:-1], np.geomspace(2e4, 2e7, 43)]


def cylinder_drag(re: ArrayLike, ti: ArrayLike = 0.0, roughness: float = 0.0) -> Floats:
    """cd on the diameter, at a Reynolds number on the diameter and a turbulence intensity."""
    re, ti = np.asarray(re, dtype=np.float64), np.asarray(ti, dtype=np.float64)
    depth, dip_at, dip_width = _SUBCRITICAL_DIP
    viscous = 10 * re ** (-2 / 3)  # White's term for creeping flow
    laminar = _SUBCRITICAL_DRAG - depth * np.exp(-((np.log(re / dip_at) / dip_width) ** 2))
    laminar = laminar + (viscous - 0.2) / (1 + re / 300)
    stirred = ti / (ti + _TURBULENCE_HALVING)
    shifted = re * (1 + _ROUGH_SHIFT * roughness)
    least = np.interp(stirred, (0, 1), _LEAST_DRAG)
    recovered, recovers_at, recovery_width = _TRANSCRITICAL_DRAG
    turbulent = least + (recovered - least) * _rise(shifted / recovers_at, recovery_width)
    critical = _CRITICAL_REYNOLDS * (1 - stirred)
    crisis = _rise(shifted / critical, np.interp(stirred, (0, 1), _CRISIS_WIDTH))
    return np.asarray(laminar + (turbulent + _ROUGH_DRAG * roughness - laminar) * crisis)


def cylinder_polar(roughness: float = 0.0) -> Polar:
    """The polar of a shaft, a tower or a blade's root. `roughness` runs from 0 to 1."""
    alpha = np.array([-180.0, 0.0, 180.0])
    drag = cylinder_drag(_REYNOLDS[:, None], LEVELS[:, None, None], roughness) * np.ones(3)
    none = np.zeros_like(drag)
    origin = {"source": "cylinder"} | ({"roughness": roughness} if roughness else {})
    return Polar(
        "cylinder", alpha, _REYNOLDS, LEVELS, none, drag, none, 1.0, origin=origin, generated=True
    )


def _rise(ratio: Floats, width: ArrayLike) -> Floats:
    return np.asarray(1 / (1 + ratio ** (-1 / np.asarray(width))))
