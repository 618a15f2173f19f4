"""The whole rotor at each operating point: slice after slice, then struts and shaft."""

import math
from typing import Any

from aero.core.arrays import Floats, Records
from aero.core.jit import entry, inline, kernel
from aero.core.numerics import sincos
from aero.section.tables import Tables
from aero.solver import Flag
from aero.vawt.blade import means_of, resolve
from aero.vawt.coupled import solve_coupled
from aero.vawt.independent import solve_independent
from aero.vawt.induction import tip_downwash
from aero.vawt.parasitic import lay_shaft_wake, shaft_drag, strut_drag
from aero.vawt.ring import HARMONICS, WIDEST_CHORD, Operation, Ring, Setup, Slice
from aero.vawt.validity import point_flags

_FLOW_AT_SHAFT = 0.7  # of the wind, for the shaft's Reynolds number and its part in the induction
_MOST_DENSITY = 0.5  # blades that fill the whole ring, as at the ends of a Φ rotor
_SHORTEST_WAKE = 4.0  # chords: in a smaller ring the lag of lift fades, as in the free vortex
_LEAST_FLOW = 0.45  # of the wind, through the rotor: no measured case has less
_FLAGGED_SHARE = 0.05  # of the blade's dynamic pressure, outside the polar's data
_NOT_CONVERGED, _HIGH_LOADING = int(Flag.NOT_CONVERGED), int(Flag.HIGH_LOADING)
_RE_OUTSIDE, _ALPHA_OUTSIDE = int(Flag.RE_OUTSIDE_POLAR), int(Flag.ALPHA_OUTSIDE_POLAR)


@kernel
def _set_azimuths(ring: Ring, count: int) -> None:
    for order in range(HARMONICS):
        for i in range(count):
            angle = (order + 1) * (i + 0.5) * 2.0 * math.pi / count
            ring.sines[order, i], ring.cosines[order, i] = sincos(angle)
    for i in range(count):
        ring.sin[i], ring.cos[i] = ring.sines[0, i], ring.cosines[0, i]


@kernel
def _set_pitch(ring: Ring, schedule: Floats, pitch: float, count: int) -> None:
    for i in range(count):
        ring.pitch[i], ring.pitch_rate[i] = pitch + schedule[0, i], schedule[1, i]
    for i in range(count):
        ring.sin_pitch[i], ring.cos_pitch[i] = sincos(ring.pitch[i])


@inline
def _operation(setup: Setup, cut: Slice, point: Any, wind: float, shaft: float) -> Operation:
    spin = point.tsr * point.wind_speed / (setup.radius * wind)
    density = min(setup.blades * cut.chord / (4.0 * math.pi * cut.radius), _MOST_DENSITY)
    chord = min(cut.chord, WIDEST_CHORD * cut.radius)
    before = cut.height - setup.bottom if point.tilt > 0.0 else setup.top - cut.height
    updraught = math.tan(point.tilt) if point.tilt else 0.0
    # Leaning blades slow the wind along the axis, as a disc does in Glauert's theory of yaw.
    resistance = setup.axial_induction * math.pi * density * spin * cut.radius * cut.sin_lean**2
    return Operation(
        spin * cut.radius,
        spin * chord,
        density,
        wind * cut.chord / point.viscosity,
        math.sqrt(point.ti**2 + setup.own_turbulence**2),
        point.blockage if setup.blockage else 0.0,
        _FLOW_AT_SHAFT**2 * min(0.5 * shaft / cut.radius, 1.0),
        updraught,
        updraught * cut.sin_lean / (1.0 + resistance),
        before / cut.radius,
        setup.delay * math.log(1.0 + cut.radius / (_SHORTEST_WAKE * chord)),
        tip_downwash(cut, setup, spin * cut.chord),
    )


@kernel
def _solve_point(
    tables: Tables,
    slices: Records,
    struts: Records,
    schedule: Floats,
    setup: Setup,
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
    at_shaft = _FLOW_AT_SHAFT * point.wind_speed
    shaft = shaft_drag(
        tables, setup.shaft_polar, setup.shaft_diameter, at_shaft, eddies, point.viscosity
    )
    for done in range(solved):
        index = solved - 1 - done
        cut, ring = slices[index], rings[0]
        elevation = 1.0 + (cut.elevation - 1.0) * cos_tilt
        share = cos_tilt * (elevation**point.shear if point.shear else 1.0)
        operation = _operation(setup, cut, point, share * point.wind_speed, shaft)
        _set_pitch(ring, schedule, cut.pitch + point.pitch, count)
        if textbook is not None:
            converged &= solve_independent(ring, tables, cut, operation, setup)
        if coupled is not None:
            lay_shaft_wake(ring, shaft / cut.radius, cut.chord / cut.radius, point.ti, count)
            warm = done > 0 and converged
            converged &= solve_coupled(ring, tables, cut, operation, setup, warm)
        resolve(ring, cut, operation, setup)
        means = means_of(ring, tables.layouts[cut.polar], operation.tsr, count)
        if len(rings) > 1:
            rings[index + 1] = ring
        rise = (2.0 if folded else 1.0) * cut.rise / setup.area
        blade = setup.blades * cut.chord * rise * share * share / cut.cos_lean
        corners = setup.blades * cut.corner_area * rise * share * share / cut.rise
        torque += blade * means.torque - corners * means.corner_drag * cut.radius
        thrust += blade * means.thrust + rise * shaft * (share * means.through) ** 2
        lateral += blade * means.lateral
        through += 2.0 * cut.radius * rise * share * means.through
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
    flags = setup.flags | point_flags(point, setup.mean_chord)
    flags |= 0 if math.isfinite(outcome.cq + outcome.ct + outcome.cy) else _NOT_CONVERGED
    flags |= _HIGH_LOADING if through < _LEAST_FLOW else 0
    flags |= _RE_OUTSIDE if outside_re > _FLAGGED_SHARE * pressure else 0
    outcome.flags = flags | (_ALPHA_OUTSIDE if outside_alpha > 0.0 else 0)


@entry
def solve_points(
    tables: Tables,
    slices: Records,
    struts: Records,
    schedule: Floats,
    setup: Setup,
    textbook: bool | None,
    coupled: bool | None,
    points: Records,
    rings: Records,
    outcomes: Records,
) -> None:
    """One of `textbook` and `coupled` is None, so that only the other solver is compiled."""
    rings[0].count = setup.azimuths
    _set_azimuths(rings[0], setup.azimuths)
    for index in range(len(points)):
        point, outcome = points[index], outcomes[index]
        _solve_point(
            tables, slices, struts, schedule, setup, textbook, coupled, point, rings, outcome
        )
