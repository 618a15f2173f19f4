"""What measured vertical-axis rotors add to the section: the only constants fitted to rotors.

Every model of such a rotor reads the tables of `pack_vertical`, and adds `forces.turning_drag`. The
constants are fields of `aero.LeishmanBeddoes`, and validation/fit_rotors.py fits them.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from aero.airfoil.extension import smoothstep
from aero.airfoil.polar import Polar
from aero.airfoil.traits import traits_of
from aero.core.arrays import Floats
from aero.section.leishman_beddoes import LeishmanBeddoes
from aero.section.stall_models import StallChoice, stall_model
from aero.section.tables import Tables, pack

_NEUTRAL_THICKNESS, _THICKNESS_STEP = 0.18, 0.05
_MEASURED_THICKNESS = (0.11, 0.23)  # the rotors' sections span 12 % to 22 %
_HALVING_RE = 5e5  # above it, pitching loops show no such effect of thickness
_LEAST_STALL = 6.0  # degrees of incidence
_FADING_ANGLES = (20.0, 45.0)
_STUBBIEST = 0.25  # chord over height: where the measured rotors end


def pack_vertical(
    polars: Iterable[Polar], dynamic_stall: StallChoice, chord_over_height: float
) -> Tables:
    """`pack`, for the blades of a vertical-axis rotor under that stall model.

    `chord_over_height` is 0 for endless blades.
    """
    model = stall_model(dynamic_stall)
    if not isinstance(model, LeishmanBeddoes):
        return pack(tuple(polars))
    tables = pack(tuple(_on_rotor(polar, model) for polar in polars))
    layouts = tables.layouts.copy()
    layouts["wide_drag"] = model.wide_drag * min(chord_over_height, _STUBBIEST)
    return tables._replace(layouts=layouts)


def _on_rotor(polar: Polar, model: LeishmanBeddoes) -> Polar:
    """A polar from a file stays as it is."""
    if not (polar.generated and polar.thickness and polar.cl.any()):
        return polar
    steps = (np.clip(polar.thickness, *_MEASURED_THICKNESS) - _NEUTRAL_THICKNESS) / _THICKNESS_STEP
    stretch = round(float(steps * model.stall_stretch), 4)
    return _stretched(polar, stretch) if stretch else polar


@lru_cache(maxsize=64)
def _stretched(polar: Polar, stretch: float) -> Polar:
    """(D9) Stall moves along the lift line, by the factor exp(`stretch`) at low Re."""
    traits = traits_of(polar)
    zero_lift, above, below = np.degrees(
        [traits.zero_lift, traits.stall_above, traits.stall_below]
    )[..., None]
    incidence = polar.alpha - zero_lift
    stall = np.maximum(np.where(incidence > 0, above - zero_lift, zero_lift - below), _LEAST_STALL)
    fading = smoothstep((abs(incidence) - _FADING_ANGLES[0]) / np.ptp(_FADING_ANGLES))
    by_re = 1 / (1 + (polar.re[:, None] / _HALVING_RE) ** 2)
    factor = np.exp(stretch * by_re * smoothstep(abs(incidence) / stall) * (1 - fading))
    place = np.interp(zero_lift + incidence / factor, polar.alpha, np.arange(polar.alpha.size))
    node = np.minimum(place.astype(np.int64), polar.alpha.size - 2)

    def moved(table: Floats) -> Floats:
        low, high = (np.take_along_axis(table, node + step, axis=-1) for step in (0, 1))
        return np.asarray(low + (place - node) * (high - low))

    return replace(polar, cl=factor * moved(polar.cl), cd=moved(polar.cd), cm=moved(polar.cm))
