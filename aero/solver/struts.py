"""What every model shares of a vertical-axis rotor's struts, their junctions, and its shaft."""

import math

import numpy as np

from aero.airfoil.cylinder import cylinder_polar
from aero.core.arrays import Floats
from aero.core.jit import kernel
from aero.rotor.elements import along_blade
from aero.rotor.vertical import Strut, VerticalRotor
from aero.section.lookup import locate, read
from aero.section.tables import USUAL_THICKNESS, Tables

SHAFT_POLAR = cylinder_polar()

# A cylinder's drag over an endless one's, against length over diameter (Wieselsberger, 1922).
_FINITE_CYLINDER = ((1, 2, 5, 10, 40, 200), (0.53, 0.57, 0.62, 0.68, 0.82, 1.0))
_BLUFF_FROM = (0.3, 1.0)  # thickness over chord, at which that starts and is complete
# Hoerner, Fluid-Dynamic Drag, chapter 8: a T-junction's drag area is (17·(t/c)² − 0.05)·t².
_JUNCTION = (17.0, 0.05)
_LIFTING_CORNER = 0.1  # the same chapter: a wing on a wall adds the drag area 0.1·cl²·c²
_THICKEST_JUNCTION = 0.3  # where the data behind that law end


def strut_radii(rotor: VerticalRotor, strut: Strut) -> tuple[float, float]:
    """Where a strut leaves the shaft, and where it meets the blade."""
    return rotor.shaft_diameter / 2, float(along_blade(rotor, rotor.blade.radius, strut.height))


def exposed_struts(rotor: VerticalRotor) -> list[Strut]:
    """Those that reach out of the shaft."""
    return [strut for strut in rotor.struts if np.diff(strut_radii(rotor, strut))[0] > 0]


def end_relief(strut: Strut, length: float) -> float:
    """The drag of a bluff strut over that of an endless one."""
    bluff = np.interp(strut.airfoil.thickness or USUAL_THICKNESS, _BLUFF_FROM, (0, 1))
    relief = np.interp(length / strut.chord, *_FINITE_CYLINDER)
    return float(1 - bluff * (1 - relief))


def junction_area(rotor: VerticalRotor, strut: Strut) -> float:
    """(B5) The drag area in m² where a strut meets a blade without lift."""
    ratios = [polar.thickness or USUAL_THICKNESS for polar in rotor.blade.airfoil]
    own = min(strut.airfoil.thickness or USUAL_THICKNESS, _THICKEST_JUNCTION)
    ratio = 0.5 * (own + float(along_blade(rotor, ratios, strut.height)))
    blade_chord = float(along_blade(rotor, rotor.blade.chord, strut.height))
    chord = min(strut.chord, 0.5 * (strut.chord + blade_chord))
    return max(_JUNCTION[0] * ratio**2 - _JUNCTION[1], 0.0) * (ratio * chord) ** 2


def corner_area(rotor: VerticalRotor, strut: Strut) -> float:
    """(B5) A junction's further drag area in m², over the blade's cl².

    The strut is a wall to the blade on either side of it, or on one side if it is at the tip.
    """
    chord = float(along_blade(rotor, rotor.blade.chord, strut.height))
    sides = np.minimum(abs(rotor.blade.height[[0, -1]] - strut.height) / chord, 1.0).sum()
    return float(_LIFTING_CORNER * sides * chord * min(chord, strut.chord))


def junction_shares(strut: Strut, heights: Floats) -> Floats:
    """A junction's part at each of a blade's stations: the two nearest share it."""
    stations = np.arange(heights.size)
    return np.maximum(1 - abs(stations - np.interp(strut.height, heights, stations)), 0)


@kernel
def drag_coefficient(tables: Tables, polar: int, re: float, ti: float, alpha: float) -> float:
    layout = tables.layouts[polar]
    return read(tables, layout, locate(tables, layout, math.log(re + 1e-3), ti), alpha).cd


@kernel
def shaft_drag(
    tables: Tables, polar: int, diameter: float, speed: float, eddies: float, viscosity: float
) -> float:
    """cd·d of the shaft in m; `eddies` is the wind's fluctuation in m/s."""
    if diameter == 0.0:
        return 0.0
    re = speed * diameter / viscosity
    return diameter * drag_coefficient(tables, polar, re, eddies / speed, 0.0)
