"""The one Reynolds number that stands for a whole rotor."""

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, finite, positive
from aero.core.fluid import Fluid
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor


def even_sections(rotor: Rotor) -> tuple[Floats, Floats]:
    """Chord, and radius over the largest, of sections evenly spread along the blade."""
    along = rotor.blade.radius if isinstance(rotor, HorizontalRotor) else rotor.blade.height
    even = np.linspace(along[0], along[-1], 101)
    chord, radius = (np.interp(even, along, y) for y in (rotor.blade.chord, rotor.blade.radius))
    return chord, radius / rotor.radius


def reynolds(
    rotor: Rotor, wind_speed: ArrayLike, tsr: ArrayLike, fluid: Fluid | None = None
) -> Floats:
    """The chord Reynolds number c·U·√(1 + (λr/R)²)/ν, as a mean along the blade.

    It leaves the induction out, as studies do that state one Reynolds number for a rotor.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: In m/s.
        tsr: The tip-speed ratio λ.
        fluid: By default the rotor's own, or air.

    Example:
        A curve at a constant Reynolds number of 200,000:

        >>> rotor, tsr = aero.load_rotor("delft-h"), [3, 4, 5]
        >>> curve = aero.performance(rotor, 2e5 / aero.reynolds(rotor, 1, tsr), tsr)
    """
    chord, place = even_sections(rotor)
    length = np.mean(chord * np.hypot(1, finite("tsr", tsr)[..., None] * place), axis=-1)
    return positive("wind_speed", wind_speed) * length / rotor.fluid_for(fluid).kinematic_viscosity
