"""How turbulence widens the cores of a wake's vortices (P5), in both methods."""

import math

YOUNG_GROWTH = 0.2
"""A young core over its distance from the blade, which so sees its own wake as a thin sheet."""
AMBIENT_SPREAD = 0.35
"""dσ/dx of a rotor's wake over the turbulence intensity (Abkar, Energies, 2019)."""
# The wake's own turbulence, as dδ/dt over CT·U: first a mixing layer's growth, and from where the
# two layers have met, a plane wake's.
LAYER_GROWTH = 0.04
WAKE_GROWTH = 0.09
LAYERS_MEET = (3.0, 7.0)  # in radii from the axis
_LEAST_MIXING = (0.2, 0.03)  # of the wind's and the blade's speed: an idle rotor's wake ages too


def mixing_speeds(thrust: float, wind: float, blade_speed: float, ti: float) -> tuple[float, float]:
    """The wind's part of dδ/dt, and CT·U. `thrust` is CT·U², so that both are finite in a calm."""
    own = abs(thrust) / max(wind, math.sqrt(abs(thrust)), 1e-12)
    least = max(_LEAST_MIXING[0] * wind, _LEAST_MIXING[1] * blade_speed)
    return math.sqrt(2.0) * AMBIENT_SPREAD * ti * wind, max(own, least)  # a core is √2·σ
