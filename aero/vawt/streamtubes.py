"""The whole rotor at each operating point: slice after slice, then struts and shaft."""

import math
from typing import Any

from aero.core.arrays import Floats, Records
from aero.core.jit import entry, inline, kernel
from aero.core.numerics import sincos
from aero.section.tables import Tables
from aero.solver import Flag
from aero.solver.struts import shaft_drag
from aero.solver.validity import OUTSIDE_POLAR
from aero.vawt.blade import means_of, resolve
from aero.vawt.coupled import solve_coupled
from aero.vawt.independent import solve_independent
from aero.vawt.induction import tip_downwash
from aero.vawt.parasitic import lay_shaft_wake, strut_drag
from aero.vawt.ring import HARMONICS, WIDEST_CHORD, Operation, Ring, Slice, StreamtubeSetup

FLOW_AT_SHAFT = 0.7  # of the wind, for the shaft's Reynolds number and its part in the induction
_MOST_SOLIDITY = 0.5  # blades that fill the whole ring, as at the ends of a Φ rotor
_SHORTEST_WAKE = 4.0  # chords: in a smaller ring the lag of lift fades, as in the free vortex
LEAST_FLOW = 0.45  # of the wind, through the rotor: no measured case has less
_RE_SHARE, _ALPHA_SHARE = OUTSIDE_POLAR["vawt"]
_NOT_CONVERGED, _HIGH_LOADING = int(Flag.NOT_CONVERGED), int(Flag.HIGH_LOADING)
_RE_OUTSIDE, _ALPHA_OUTSIDE = int(Flag.RE_OUTSIDE_POLAR), int(Flag.ALPHA_OUTSIDE_POLAR)


@kernel
def set_azimuths(ring: Ring, count: int) -> None:
    for order in range(HARMONICS):
        for i in range(count):
            angle = (order + 1) * (i + 0.5) * 2.0 * math.pi / count
            ring.sines[order, i], ring.cosines[order, i] = sincos(angle)
    for i in range(count):
        ring.sin[i], ring.cos[i] = ring.sines[0, i], ring.cosines[0, i]


@kernel
def set_pitch(ring: Ring, schedule: Floats, pitch: float, count: int) -> None:
    for i in range(count):
        ring.pitch[i], ring.pitch_rate[i] = pitch + schedule[0, i], schedule[1, i]
    for i in range(count):
        ring.sin_pitch[i], ring.cos_pitch[i] = sincos(ring.pitch[i])


@inline
def _lift_lag(delay: float, radius: float, chord: float) -> float:
    """(V3) In semichords."""
    return delay * math.log(1.0 + radius / (_SHORTEST_WAKE * chord))


@inline
def _crossflow(axial_wind: float, sin_lean: float, resistance: float) -> float:
    """(V14) Leaning blades slow the wind along the axis, as a disc in Glauert's theory of yaw."""
    return axial_wind * sin_lean / (1.0 + resistance * sin_lean**2)


@inline
def operation_of(
    setup: StreamtubeSetup, strip: Slice, point: Any, wind: float, shaft: float
) -> Operation:
    """For the slice's own `wind` across the axis in m/s, and the shaft's cd·d in m."""
    spin = point.tsr * point.wind_speed / (setup.radius * wind)
    tsr, chord = spin * strip.radius, min(strip.chord, WIDEST_CHORD * strip.radius)
    solidity = min(setup.blades * strip.chord / (4.0 * math.pi * strip.radius), _MOST_SOLIDITY)
    upstream = strip.height - setup.bottom if point.tilt > 0.0 else setup.top - strip.height
    axial_wind = math.tan(point.tilt) if point.tilt else 0.0
    resistance = setup.axial_induction * math.pi * solidity * tsr
    return Operation(
        tsr=tsr,
        spin=spin * chord,
        solidity=solidity,
        re=wind * strip.chord / point.viscosity,
        ti=math.sqrt(point.ti**2 + setup.own_turbulence**2),
        blockage=point.blockage if setup.blockage else 0.0,
        shaft_thrust=FLOW_AT_SHAFT**2 * min(0.5 * shaft / strip.radius, 1.0),
        axial_wind=axial_wind,
        crossflow=_crossflow(axial_wind, strip.sin_lean, resistance),
        clearance=upstream / strip.radius,
        lag=_lift_lag(setup.delay, strip.radius, chord),
        downwash=tip_downwash(strip, setup, spin * strip.chord),
    )


@kernel
def _solve_point(
    tables: Tables,
    slices: Records,
    struts: Records,
    schedule: Floats,
    setup: StreamtubeSetup,
    textbook: bool | None,
    coupled: bool | None,
    point: Any,
    rings: Records,
    outcome: Any,
) -> None:
    """`rings` has one record to work in, and may have one more for each slice, to keep it."""
    count, folded = setup.azimuths, setup.mirrored and point.shear == 0.0 and point.tilt == 0.0
    solved = len(slices) // 2 if folded else len(slices)
    torque, thrust, lateral, through = 0.0, 0.0, 0.0, 0.0
    pressure, outside_re, outside_alpha, converged = 0.0, 0.0, 0.0, True
    cos_tilt = math.cos(point.tilt)
    eddies = point.ti * point.wind_speed
    at_shaft = FLOW_AT_SHAFT * point.wind_speed
    shaft = shaft_drag(
        tables, setup.shaft_polar, setup.shaft_diameter, at_shaft, eddies, point.viscosity
    )
    for done in range(solved):
        index = solved - 1 - done
        strip, ring = slices[index], rings[0]
        elevation = 1.0 + (strip.elevation - 1.0) * cos_tilt
        share = cos_tilt * (elevation**point.shear if point.shear else 1.0)
        operation = operation_of(setup, strip, point, share * point.wind_speed, shaft)
        set_pitch(ring, schedule, strip.pitch + point.pitch, count)
        if textbook is not None:
            converged &= solve_independent(ring, tables, strip, operation, setup)
        if coupled is not None:
            lay_shaft_wake(ring, shaft / strip.radius, strip.chord / strip.radius, point.ti, count)
            warm = done > 0 and converged
            converged &= solve_coupled(ring, tables, strip, operation, setup, warm)
        resolve(ring, strip, operation, setup)
        means = means_of(ring, tables.layouts[strip.polar], operation.tsr, count)
        if len(rings) > 1:
            rings[index + 1] = ring
        rise = (2.0 if folded else 1.0) * strip.rise / setup.area
        blade = setup.blades * strip.chord * rise * share * share / strip.cos_lean
        corners = setup.blades * strip.corner_area * rise * share * share / strip.rise
        torque += blade * means.torque - corners * means.corner_drag * strip.radius
        thrust += blade * means.thrust + rise * shaft * (share * means.through) ** 2
        lateral += blade * means.lateral
        through += 2.0 * strip.radius * rise * share * means.through
        pressure += blade * means.pressure
        outside_re += blade * means.outside_re
        outside_alpha += blade * means.outside_alpha
    spin = point.tsr * point.wind_speed / setup.radius
    lost, pushed = strut_drag(
        tables, struts, spin, through * point.wind_speed, eddies, point.viscosity
    )
    scale = 1.0 / (setup.area * point.wind_speed**2) if converged else math.nan
    outcome.cq = (torque - lost * scale) / setup.radius
    outcome.ct = thrust + pushed * scale
    outcome.cy = lateral + 0.0 * scale
    flags = 0 if math.isfinite(outcome.cq + outcome.ct + outcome.cy) else _NOT_CONVERGED
    flags |= _HIGH_LOADING if through < LEAST_FLOW else 0
    flags |= _RE_OUTSIDE if outside_re > _RE_SHARE * pressure else 0
    outcome.flags = flags | (_ALPHA_OUTSIDE if outside_alpha > _ALPHA_SHARE * pressure else 0)


@entry
def solve_points(
    tables: Tables,
    slices: Records,
    struts: Records,
    schedule: Floats,
    setup: StreamtubeSetup,
    textbook: bool | None,
    coupled: bool | None,
    points: Records,
    rings: Records,
    outcomes: Records,
) -> None:
    """One of `textbook` and `coupled` is None, so that only the other solver is compiled."""
    rings[0].count = setup.azimuths
    set_azimuths(rings[0], setup.azimuths)
    for index in range(len(points)):
        point, outcome = points[index], outcomes[index]
        _solve_point(
            tables, slices, struts, schedule, setup, textbook, coupled, point, rings, outcome
        )
