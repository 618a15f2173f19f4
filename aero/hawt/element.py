"""One blade element at one azimuth: the flow that it meets, its coefficients and its forces.

Speeds are over the wind speed. Azimuth 0 is a blade pointing up, and the rotor turns clockwise
seen from upwind. The equations (H1) and on are those of docs/theory/horizontal-axis.md.
"""

import math
from typing import Any

import numpy as np

from aero.core.arrays import Index
from aero.core.jit import inline, uint64
from aero.core.numerics import atan2, clip, log, wrap_angle
from aero.section.forces import Coefficients
from aero.section.lookup import lift_traits, locate, read, read_only_row
from aero.section.tables import Tables
from aero.solver.blade import lost_lift, stall_delay, with_stall_delay, with_sweep

ELEMENT_STATE = np.dtype(
    [
        ("station", "u8"),
        ("setting", "f8"),  # twist plus pitch
        ("axial", "f8"),  # the undisturbed flow as the element meets it, over the wind speed
        ("tangential", "f8"),
        ("solidity", "f8"),  # of the annulus, over the gain in its mass flow from yaw
        ("log_re", "f8"),
        ("ti", "f8"),
        ("delay", "f8"),  # the share of the lift lost to stall that rotation restores
        ("phi", "f8"),  # NaN asks for a first guess
        ("through", "f8"),  # the flow with induction: W·sin φ and W·cos φ
        ("around", "f8"),
        ("speed", "f8"),  # W, or NaN if no root was found
        ("alpha", "f8"),
        ("cl", "f8"),
        ("cd", "f8"),
        ("cm", "f8"),
        ("normal", "f8"),  # per metre, over ½ρU²
        ("driving", "f8"),
    ]
)
Element = Any
"""One `ELEMENT_STATE` record."""
Station = Any
"""One `aero.hawt.blade.STATION` record."""

_LEAST_THROUGH = 0.5  # a turbulent wake leaves with the wind, and is skewed no further


@inline
def own_azimuth(station: Station, sin: float, cos: float) -> tuple[float, float]:
    """From the sine and cosine of the blade's azimuth to the station's, which sweep puts behind."""
    return (
        sin * station.cos_lag - cos * station.sin_lag,
        cos * station.cos_lag + sin * station.sin_lag,
    )


@inline
def undisturbed_flow(
    station: Station, along: float, up: float, right: float, sin: float, cos: float, spin: float
) -> tuple[float, float]:
    """(H1) `axial` and `tangential`, from the wind in the shaft's frame and `own_azimuth`.

    `spin` is the rotor's speed over the wind's, in radians a metre.
    """
    outward = up * cos + right * sin
    axial = along * station.cos_cone + outward * station.sin_cone
    return axial, up * sin - right * cos + spin * station.arm


@inline
def follow_speed(
    element: Element, station: Station, unit_re: float, ti: float, own_ti: float, spin: float
) -> None:
    """(H8) and (B1): all that depends on the element's `speed`. `unit_re` is U/ν."""
    element.log_re = log(element.speed * station.chord * unit_re)
    element.ti = math.sqrt((ti / element.speed) ** 2 + own_ti**2)
    element.delay = station.two_dimensional * stall_delay(station.chord, spin, element.speed)


@inline
def coefficients(
    tables: Tables, first: Index, station: Station, element: Element, alpha: float
) -> Coefficients:
    """The steady ones, with (B1) to (B3). `first` is where the rotor's polars start in `tables`."""
    cl = cd = cm = lost = 0.0
    for side in range(2 if station.blend > 0.0 else 1):
        layout = tables.layouts[first + (station.second_polar if side else station.polar)]
        weight = station.blend if side else 1.0 - station.blend
        cell = locate(tables, layout, element.log_re, element.ti)
        static = read(tables, layout, cell, alpha)
        cl += weight * static.cl
        cd += weight * static.cd
        cm += weight * static.cm
        if element.delay > 0.0:
            lost += weight * lost_lift(static, lift_traits(tables, layout, cell), alpha)
    section = Coefficients(cl, cd + station.tip_drag, cm)
    return with_sweep(with_stall_delay(section, element.delay * lost, alpha), station.cos_sweep)


@inline
def set_coefficients(tables: Tables, station: Station, element: Element) -> None:
    """From `phi` to `alpha`, and the steady `cl`, `cd` and `cm`."""
    element.alpha = alpha = wrap_angle(element.phi - element.setting)
    if station.only_row >= 0:
        cl, cd, cm, _ = read_only_row(tables, tables.layouts[uint64(station.only_row)], alpha)
    else:
        cl, cd, cm = coefficients(tables, uint64(0), station, element, alpha)
    element.cl, element.cd, element.cm = cl, cd, cm


@inline
def set_forces(station: Station, element: Element) -> None:
    """(H2) Per metre, over ½ρU²."""
    scale, cl, cd = element.speed * station.chord, element.cl, element.cd
    element.normal = scale * (cl * element.around + cd * element.through)
    element.driving = scale * (cl * element.through - cd * element.around)


@inline
def skew_gradient(along: float, cross: float, mean_induction: float) -> float:
    """(H11) tan(χ/2) over the wind `cross` in the rotor plane, for a wake at χ to the shaft."""
    through = abs(along) * clip(1.0 - mean_induction, _LEAST_THROUGH, math.inf)
    return 1.0 / (through + math.sqrt(through**2 + cross**2))


@inline
def skew(element: Element, growth: float) -> None:
    """(H11) Coleman's wake: the induction grows by this share on the side that it is blown to."""
    element.through -= growth * (element.axial - element.through)
    element.phi = atan2(element.through, element.around)
    if element.speed > 0.0:
        element.speed = math.sqrt(element.through**2 + element.around**2)
