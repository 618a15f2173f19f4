"""What every model shares of a blade's free end: its drag, and the gain from an end plate."""

import math

from aero.airfoil.polar import Polar
from aero.rotor.common import EndPlate, Tip
from aero.section.tables import USUAL_THICKNESS

SQUARE_TIP = 0.15
"""A square tip's drag area over its thickness squared (Hoerner, Fluid-Dynamic Drag)."""
PLATE_GAIN = 1.9
"""Plates of width h give a wing of span b the aspect ratio A·(1 + this·h/b) (the same book)."""
_PLATE_DRAG = 0.01  # on an end plate's area: turbulent friction on both faces, near Re 5e5


def tip_drag_area(tip: Tip, chord: float, polar: Polar, square: float = SQUARE_TIP) -> float:
    """(B3) Drag over dynamic pressure, in m². A round tip has none."""
    if isinstance(tip, EndPlate):
        return _PLATE_DRAG * 0.25 * math.pi * tip.size * max(tip.size, chord)
    return square * (chord * (polar.thickness or USUAL_THICKNESS)) ** 2 if tip == "square" else 0.0


def plate_gain(tip: Tip) -> float:
    """(B4) In m: end plates raise the aspect ratio of a wing as this much more span would."""
    return PLATE_GAIN * tip.size if isinstance(tip, EndPlate) else 0.0
