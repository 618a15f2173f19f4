"""Drag of what does not lift: struts, their junctions with the blades, tips, and the shaft."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, Records
from aero.core.fluid import Fluid
from aero.core.jit import entry, kernel
from aero.core.numerics import clip, exp
from aero.rotor.vertical import VerticalRotor
from aero.section.tables import Tables, pack
from aero.solver.struts import drag_coefficient, end_relief, exposed_struts, strut_radii
from aero.solver.tips import tip_drag_area
from aero.vawt.ring import Ring

DRAG_ELEMENT = np.dtype(
    [
        ("radius", "f8"),
        ("chord", "f8"),
        ("area", "f8"),  # that the polar's drag acts on, of all blades' struts together
        ("drag_area", "f8"),  # of junctions and tips
        ("spacing", "f8"),  # to the strut ahead; infinite where its wake passes by
        ("crossing", "f8"),  # how far the wind must carry that wake to be rid of it
        ("polar", "i8"),
    ]
)
"""A piece of a strut, a junction or a tip."""

# The plane wake (Schlichting, Boundary-Layer Theory): at a distance x the deficit on its centre
# line is 0.98·√(cd·d/x), and it falls to half at 0.25·√(cd·d·x).
_WAKE_DEFICIT = 0.98
_WAKE_VARIANCE = 0.25**2 / (2 * math.log(2))
_DEEPEST_WAKE = 0.7
_AMBIENT_SPREAD = 0.5  # of TI·x: the standard deviation that a turbulent wind adds to a wake
_GAUSS = np.polynomial.legendre.leggauss(4)
_AZIMUTHS = 6  # over half a turn; the other half mirrors it


def strut_elements(rotor: VerticalRotor) -> Records:
    """Each strut as a few pieces along it."""
    rows = []
    for strut in exposed_struts(rotor):
        polar, (inner, outer) = rotor.polars.index(strut.airfoil), strut_radii(rotor, strut)
        climb = 0.0 if strut.root_height is None else strut.height - strut.root_height
        length = math.hypot(outer - inner, climb)
        for along, weight in zip(0.5 + 0.5 * _GAUSS[0], 0.5 * _GAUSS[1], strict=True):
            radius = inner + along * (outer - inner)
            chord = np.interp(along, (0, 1), (strut.root_chord or strut.chord, strut.chord))
            area = rotor.blades * weight * length * chord * end_relief(strut, length)
            # The wind lifts an inclined strut's wake out of the next one's path.
            clearing = chord * length / max(abs(climb), 1e-12)
            spacing = 2 * math.pi * radius / rotor.blades
            rows.append((radius, chord, area, 0.0, spacing, min(2 * outer, clearing), polar))
    return np.array(rows, DRAG_ELEMENT)


def drag_element(radius: float, drag_area: float) -> Records:
    """Something small that moves with the blades. `drag_area` is cd·A in m², of all blades."""
    return np.array([(radius, 0.0, 0.0, drag_area, math.inf, 1.0, 0)], DRAG_ELEMENT)


def tip_elements(rotor: VerticalRotor, square: float) -> Records:
    """Both ends of every blade; `square` is a square tip's drag area over its thickness squared."""
    blade, ends = rotor.blade, []
    # The flow feels the blade's last half chord, and not only its very end.
    inward = np.linspace(0, min(0.5 * rotor.mean_chord, rotor.height), 17)
    for end, heights in ((0, blade.height[0] + inward), (-1, blade.height[-1] - inward)):
        chord = float(np.interp(heights, blade.height, blade.chord).mean())
        area = tip_drag_area(blade.tip, chord, blade.airfoil[end], square)
        ends.append(drag_element(blade.radius[end], rotor.blades * area * (blade.radius[end] > 0)))
    return np.concatenate(ends)


@kernel
def _element_drag(
    tables: Tables, element: Any, speed: float, shelter: float, eddies: float, viscosity: float
) -> float:
    """Drag over ½ρ, against the motion; `eddies` is the wind's fluctuation in m/s."""
    if element.area == 0.0:
        return float(element.drag_area * speed * abs(speed))
    alpha = 0.0 if speed > 0.0 else math.pi
    re, ti = abs(speed) * element.chord / viscosity, eddies / (abs(speed) + 1e-12)
    cd = drag_coefficient(tables, element.polar, re, ti, alpha)
    deficit = _WAKE_DEFICIT * math.sqrt(cd * element.chord / element.spacing)
    deficit = shelter * min(deficit, _DEEPEST_WAKE)
    return float(element.area * cd * speed * abs(speed) * (1.0 - deficit) ** 2)


@kernel
def strut_drag(
    tables: Tables, elements: Records, spin: float, through: float, eddies: float, viscosity: float
) -> tuple[float, float]:
    """Mean torque lost and thrust, over ½ρ, at `spin` in rad/s and a flow `through` in m/s."""
    torque, thrust = 0.0, 0.0
    for step in range(_AZIMUTHS if len(elements) else 0):
        cosine = math.cos((step + 0.5) * math.pi / _AZIMUTHS)
        for element in elements:
            # Each strut flies in the wake of the one ahead, as far as the wind has left it there.
            drift = abs(through) * element.spacing / (spin * element.radius + 1e-12)
            shelter = clip(1.0 - drift / element.crossing, 0.0, 1.0)
            speed = spin * element.radius + through * cosine
            drag = _element_drag(tables, element, speed, shelter, eddies, viscosity)
            torque += drag * element.radius / _AZIMUTHS
            thrust += drag * cosine / _AZIMUTHS
    return torque, thrust


@kernel
def lay_shaft_wake(ring: Ring, drag: float, chord: float, ti: float, count: int) -> None:
    """The wake's deficit at the downwind azimuths. `drag` (cd·d) and `chord` are in radii."""
    # A blade averages the wake over its chord, and a streamtube over its width.
    variance = _WAKE_VARIANCE * drag + (_AMBIENT_SPREAD * ti) ** 2
    variance += chord * chord / 12.0 + (math.pi / count) ** 2
    depth = min(0.5 * drag / math.sqrt(2.0 * math.pi * variance), _DEEPEST_WAKE)
    for i in range(count):
        profile = exp(-0.5 * ring.cos[i] * ring.cos[i] / variance)
        ring.shaft_wake[i] = depth * profile if ring.sin[i] < 0.0 else 0.0


@entry
def _bare_torque(
    tables: Tables, elements: Records, spin: float, wind: float, viscosity: float
) -> float:
    return strut_drag(tables, elements, spin, wind, 0.0, viscosity)[0]


def strut_loss(rotor: VerticalRotor, wind_speed: float, tsr: ArrayLike, fluid: Fluid) -> Floats:
    """The CP that the struts lose, as a positive number, with the blades taken off."""
    tables, elements = pack(rotor.polars), strut_elements(rotor)

    def loss(ratio: float) -> float:
        spin = ratio * wind_speed / rotor.radius
        torque = _bare_torque(tables, elements, spin, float(wind_speed), fluid.kinematic_viscosity)
        return torque * spin / (rotor.area * wind_speed**3)

    return np.asarray(np.vectorize(loss, otypes=[float])(tsr))
