"""Blockage in a closed channel, for any rotor.

A rotor in a channel at speed U works like the same rotor in open flow at a higher speed U′: the
one that gives the same thrust and the same flow through the disc (Glauert). So a solver runs its
open-flow model at U′ and repeats until U′/U = open_speed_ratio(thrust / ½ρU′²A, blockage).
"""

import math

from aero.core.jit import inline, kernel
from aero.core.numerics import clip

_MOST_THRUST = 0.96  # a = 0.4, where momentum theory ends
_LEAST_THRUST = -1.0  # a fan; the bypass flow would stop at −16/9
_ROUNDING = 0.06  # half the range of CT over which the two regimes join
_NEWTON_STEPS = 8
_SQUARED_AWAY = 1e-7  # after a step this small, the error is its square


@kernel
def open_speed_ratio(open_thrust: float, blockage: float) -> float:
    """(B6) U′/U for a thrust coefficient based on U′, and rotor area over channel area.

    Beyond momentum theory (U′/U)² − 1 grows in proportion to thrust, as for a bluff body. At
    small blockage the factor is then 2.5·blockage, which is Maskell's for a plate.
    """
    ramp = clip(open_thrust - _MOST_THRUST + _ROUNDING, 0.0, 2.0 * _ROUNDING)
    beyond = ramp * ramp / (4.0 * _ROUNDING) + max(open_thrust - _MOST_THRUST - _ROUNDING, 0.0)
    held = max(open_thrust - beyond, _LEAST_THRUST)
    gain = _channel_speed(held, blockage) ** -2 - 1.0
    return math.sqrt(1.0 + gain * (1.0 + beyond / max(held, _ROUNDING)))


@inline
def _channel_speed(thrust: float, blockage: float) -> float:
    """(B6) U/U′ from mass, momentum and energy of the wake and the flow that bypasses it.

    With speeds over U′: bypass² − wake² = CT, and
    wake·(bypass + wake − 2·disc) = blockage·disc²·(bypass − wake)/wake.
    """
    disc = 0.5 * (1.0 + math.sqrt(1.0 - thrust))
    squeeze = blockage * disc * disc
    wake = 2.0 * disc - 1.0 + blockage * (1.0 - disc)  # right for blockage 0 and 1
    for _ in range(_NEWTON_STEPS):
        bypass = math.sqrt(wake * wake + thrust)
        surplus = bypass + wake - 2.0 * disc
        residual = wake * surplus - squeeze * (bypass / wake - 1.0)
        slope = surplus + wake * (1.0 + wake / bypass) + squeeze * thrust / (bypass * wake * wake)
        wake -= residual / slope
        if abs(residual) < _SQUARED_AWAY * slope:
            break
    bypass = math.sqrt(wake * wake + thrust)
    return bypass - blockage * disc * (bypass / wake - 1.0)
