"""How far the lowest pressure on a water turbine's blade stays above the vapour pressure."""

import numpy as np

from aero.airfoil.polar import Polar
from aero.airfoil.pressure import lowest_pressure
from aero.core.arrays import Floats, Ints, positive
from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS, GRAVITY
from aero.result.case import Case
from aero.solver import Distribution, Flag

ATMOSPHERE = 101_325.0  # Pa, on the surface
VAPOUR_PRESSURE = 2_339.0  # Pa, of water at 20 °C
NOTE = (
    "The cavitation margin is that of the blade's sections in steady flow, in water at 20 °C. Tip "
    "vortices, struts, waves and gusts can cavitate sooner."
)

FLAGS = (Flag.CAVITATION | Flag.NEAR_SURFACE).value

_CLEARANCE = 0.25  # of the rotor's height or diameter: the least water above it, without a flag
_ROUND_SECTION = -3.0  # the lowest pressure coefficient of a cylinder in potential flow


def checked_depth(case: Case, depth: float) -> float:
    """Refuse a depth in a gas, or one at which the rotor breaks the surface."""
    if case.fluid.density < DENSEST_GAS:
        raise InputError("depth is for a rotor in water. Give fluid=aero.WATER, or --water.")
    if positive("depth", depth).ndim:
        raise InputError("depth must be one number: metres from the surface to the rotor's middle.")
    if depth < (top := _top(case)):
        raise InputError(
            f"At a depth of {depth:g} m the rotor breaks the surface. depth is that of its middle, "
            f"so give at least {top:.4g} m."
        )
    return float(depth)


def _top(case: Case) -> float:
    """Of the rotor, above its middle."""
    rotor = case.rotor
    return np.ptp(rotor.blade.height) / 2 if rotor.kind == "vawt" else rotor.radius  # type: ignore[union-attr]


def flags(case: Case, margin: Floats, depth: float) -> Ints:
    """The `FLAGS` of points with these least margins."""
    near = bool(depth < _top(case) * (1 + 2 * _CLEARANCE))
    return np.where(margin < 0, Flag.CAVITATION.value, 0) | near * Flag.NEAR_SURFACE.value


def section_margins(case: Case, solved: Distribution, depth: float) -> Floats:
    """The cavitation number plus the lowest pressure coefficient, over [point, azimuth, station].

    Args:
        case: The rotor, the liquid and the operating points.
        solved: Their loads, with a first axis over the points.
        depth: Of the hub, or of the middle of a vertical blade, in m.
    """
    flow = solved.sections
    known = np.isfinite(flow["alpha"]) & (flow["re"] > 0)
    speed = np.where(known, flow["relative_speed"], np.nan)
    density = case.fluid.density
    pressure = ATMOSPHERE + density * GRAVITY * (depth - _height(case, solved))
    number = (pressure - VAPOUR_PRESSURE) / (0.5 * density * speed**2)

    stir = (case.points["ti"] * case.points["wind_speed"])[:, None, None]
    state = np.array(
        [np.degrees(flow["alpha"]), flow["re"], np.minimum(stir / speed, 1), flow["cl"], flow["cd"]]
    )
    lowest = np.zeros_like(number)
    for polar, share in _shares(case, solved.position).items():
        used = known & (share > 0)
        lowest[used] += np.broadcast_to(share, used.shape)[used] * _lowest(polar, *state[:, used])
    # A section that meets no flow cannot cavitate.
    return np.where(flow["re"] == 0, np.inf, number + lowest)


def _height(case: Case, solved: Distribution) -> Floats:
    """Of each section above the rotor's middle. Cone and a shaft's tilt would only lower it."""
    if case.rotor.kind == "hawt":
        return np.outer(np.cos(solved.azimuth), solved.position)
    heights = case.rotor.blade.height  # type: ignore[union-attr]
    radius = np.interp(solved.position, heights, case.rotor.blade.radius)
    tilt = case.points["tilt"][:, None, None]  # it raises the upwind blade
    along = (solved.position - heights[[0, -1]].mean()) * np.cos(tilt)
    return np.asarray(along + np.outer(np.sin(solved.azimuth), radius) * np.sin(tilt))


def _shares(case: Case, position: Floats) -> dict[Polar, Floats]:
    """Each polar's part at each station: blended along a radius, the nearest along a height."""
    blade, vertical = case.rotor.blade, case.rotor.kind == "vawt"
    places = blade.height if vertical else blade.radius  # type: ignore[union-attr]
    shares = {
        polar: np.interp(position, places, [own is polar for own in blade.airfoil])
        for polar in blade.airfoil
    }
    return (
        {polar: np.where(s >= 0.5, 1.0, 0.0) for polar, s in shares.items()} if vertical else shares
    )


def _lowest(polar: Polar, alpha: Floats, re: Floats, ti: Floats, cl: Floats, cd: Floats) -> Floats:
    if polar.cp_min is None and polar.shape is None and not polar.cl.any():
        return np.full_like(alpha, _ROUND_SECTION)
    static = polar.min_pressure(alpha, re, ti)
    if polar.shape is None:
        return static
    # Dynamic stall and rotation keep the suction peak beyond static stall.
    return np.minimum(static, lowest_pressure(polar.shape, alpha, cl, cd))
