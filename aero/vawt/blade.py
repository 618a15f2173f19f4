"""The blade round the whole ring: from a given inflow to its coefficients, and on to its loads.

Each equation is a function of one azimuth. Each stage is a loop over all azimuths, and lags are
solved for their periodic state.
"""

import math
from typing import NamedTuple

from aero.core.jit import inline, kernel, summing
from aero.core.numerics import atan2, clip, log, sincos, wrap_angle
from aero.section.forces import Coefficients, camber_lift, lag_weights, turning_drag
from aero.section.lookup import Layout
from aero.section.stall import changes, dynamic_weight, place, settle, settle_cycle, turn_of
from aero.section.tables import Tables
from aero.solver.blade import swept_chord_loads, with_sweep
from aero.vawt.ring import WIDEST_CHORD, Operation, Ring, Slice, StreamtubeSetup

_LEAST_SPEED = 1e-4  # the relative speed passes through 0 at λ = 1
_DRIFTING_SPEED = 0.3  # below which trailing vortices do not trail, and induce less
_MOST_REDUCED_RATE = 0.5
_SLOWEST_SPIN = 1e-9


@inline
def chord_flow(ring: Ring, strip: Slice, operation: Operation, i: int) -> tuple[float, float]:
    """(V1) The flow at the mount point: toward the trailing edge, and toward the axis."""
    u, v = ring.u[i], ring.v[i]
    along = operation.tsr + u * ring.cos[i] + v * ring.sin[i]
    inward = (u * ring.sin[i] - v * ring.cos[i]) * strip.cos_lean + operation.crossflow
    sine, cosine = ring.sin_pitch[i], ring.cos_pitch[i]
    return along * cosine + inward * sine, inward * cosine - along * sine


@inline
def set_flow(ring: Ring, operation: Operation, along: float, across: float, i: int) -> float:
    """Stores the speed, angle, Reynolds number and turbulence that go with a flow. Gives 1/W."""
    speed = math.sqrt(along * along + across * across + _LEAST_SPEED**2)
    inverse = 1.0 / speed
    ring.speed[i] = speed
    ring.alpha_path[i] = atan2(across, along)
    ring.log_re[i] = log(operation.re * speed)
    ring.ti[i] = operation.ti * inverse
    return inverse


@inline
def set_turning_flow(ring: Ring, strip: Slice, operation: Operation, spin: float, i: int) -> None:
    """(V2) The flow at mid-chord of a turning blade. `spin` is Ω·c/U, or 0 without curvature."""
    along, across = chord_flow(ring, strip, operation, i)
    turning = spin * (strip.cos_lean - ring.pitch_rate[i])
    ring.across[i] = across = across + turning * (0.5 - strip.mount)
    inverse = set_flow(ring, operation, along, across, i)
    ring.reduced_rate[i] = clip(0.25 * turning * inverse, -_MOST_REDUCED_RATE, _MOST_REDUCED_RATE)
    # dα/dθ at a frozen inflow
    swing = ring.u[i] * (ring.u[i] + operation.tsr * ring.cos[i]) * strip.cos_lean
    ring.alpha_slope[i] = swing * inverse * inverse - ring.pitch_rate[i]


@inline
def effective_angle(
    alpha_path: float, speed: float, circulation: float, deficit: float, tip_downwash: float
) -> float:
    """(V3) The path's angle, less the downwash of the vortices that the blade has just left.

    `deficit` is the circulation less its lagged value. Both are the real ones, so that a collapse
    of lift raises the angle further.
    """
    shed = deficit * dynamic_weight(alpha_path) * (0.5 / math.pi)
    trailed = tip_downwash * circulation
    return wrap_angle(alpha_path - (shed + trailed) * speed / (speed * speed + _DRIFTING_SPEED**2))


@inline
def add_camber_and_sweep(ring: Ring, strip: Slice, i: int) -> None:
    """(V2), (D10) and (B2), on the stall model's coefficients."""
    camber = camber_lift(ring.reduced_rate[i], ring.slope[i], ring.efficiency[i], ring.cosine[i])
    ring.cd[i] += turning_drag(
        ring.reduced_rate[i], ring.sine[i], ring.least_drag[i], ring.wide_drag
    )
    section = Coefficients(ring.cl[i] + camber, ring.cd[i], ring.cm[i])
    ring.cl[i], _, ring.cm[i] = with_sweep(section, strip.cos_sweep)


@inline
def moment_share(strip: Slice, setup: StreamtubeSetup) -> float:
    """A moment drives the rotor only where the turning that it works against is modelled."""
    return min(WIDEST_CHORD * strip.radius / strip.chord, 1.0) if setup.flow_curvature else 0.0


@inline
def set_loads(ring: Ring, strip: Slice, operation: Operation, share: float, i: int) -> None:
    """(V4) Per unit length of blade, over ½ρU²c; moments are in m. `share` is `moment_share`."""
    section = Coefficients(ring.cl[i], ring.cd[i], ring.cm[i])
    loads = swept_chord_loads(
        section, strip.cos_sweep, ring.alpha[i], ring.reduced_rate[i], ring.plunge[i], strip.mount
    )
    pressure = ring.speed[i] * ring.speed[i]
    forward, normal = pressure * loads.forward, pressure * loads.normal
    ring.tangential[i] = tangential = forward * ring.cos_pitch[i] + normal * ring.sin_pitch[i]
    ring.normal[i] = inward = normal * ring.cos_pitch[i] - forward * ring.sin_pitch[i]
    ring.moment[i] = moment = pressure * loads.moment * strip.chord
    turning = share * (strip.cos_lean - ring.pitch_rate[i])
    ring.torque[i] = tangential * strip.radius + moment * turning
    level = inward * strip.cos_lean * ring.sin[i] - tangential * ring.cos[i]
    cos_tilt = 1.0 / math.sqrt(1.0 + operation.axial_wind**2)
    ring.thrust[i] = (level + inward * strip.sin_lean * operation.axial_wind) * cos_tilt
    ring.lateral[i] = -inward * strip.cos_lean * ring.cos[i] - tangential * ring.sin[i]


@inline
def corner_drag(ring: Ring, tsr: float, i: int) -> float:
    """(B5) Against the motion, for a drag area of cl², and over ½ρU²."""
    return ring.cl[i] ** 2 * ring.speed[i] * (tsr + ring.u[i] * ring.cos[i])


@kernel
def _kinematics(ring: Ring, strip: Slice, operation: Operation, spin: float, count: int) -> None:
    for i in range(count):
        set_turning_flow(ring, strip, operation, spin, i)
    per_speed = 2 * math.pi / (count * (operation.spin + _SLOWEST_SPIN))
    ring.distance[0] = per_speed * (ring.speed[0] + ring.speed[count - 1])
    for i in range(count - 1):
        ring.distance[i + 1] = per_speed * (ring.speed[i + 1] + ring.speed[i])


@kernel
def _motion(ring: Ring, operation: Operation, count: int) -> None:
    """The path that the stall model follows."""
    changes(ring.circulation, ring.change, count)
    for i in range(count):
        ring.decay[i], ring.gain[i] = lag_weights(ring.distance[i], operation.lag)
    settle(ring)
    for i in range(count):
        ring.alpha[i] = alpha = effective_angle(
            ring.alpha_path[i],
            ring.speed[i],
            ring.circulation[i],
            ring.deficit[i],
            operation.downwash,
        )
        ring.incidence[i] = wrap_angle(alpha - ring.zero_lift[i])
        ring.sine[i], ring.cosine[i] = sincos(ring.incidence[i])
    changes(ring.alpha, ring.turn, count)
    for i in range(count):
        ring.turn[i] = turn_of(ring.turn[i])
        ring.rate[i] = ring.alpha_slope[i] * 2 * math.pi / (count * ring.distance[i])


@kernel
def blade_response(
    ring: Ring, tables: Tables, strip: Slice, operation: Operation, setup: StreamtubeSetup
) -> None:
    """From `u`, `v` and `circulation` to `alpha`, `cl`, `cd` and `cm`."""
    count, layout = setup.azimuths, tables.layouts[strip.polar]
    _kinematics(ring, strip, operation, operation.spin if setup.flow_curvature else 0.0, count)
    for i in range(count):
        place(ring, tables, layout, ring.log_re[i], ring.ti[i], i)
    _motion(ring, operation, count)
    settle_cycle(ring, tables, layout, setup.stall)
    for i in range(count):
        add_camber_and_sweep(ring, strip, i)


@kernel
def _plunge(ring: Ring, spin: float, count: int) -> None:
    """The rate of `across`, times c/(2W²), which moves the added mass."""
    ring.plunge[0] = ring.across[1] - ring.across[count - 1]
    ring.plunge[count - 1] = ring.across[0] - ring.across[count - 2]
    for i in range(count - 2):
        ring.plunge[i + 1] = ring.across[i + 2] - ring.across[i]
    scale = spin * count / (8.0 * math.pi)
    for i in range(count):
        ring.plunge[i] *= scale / (ring.speed[i] * ring.speed[i])


@kernel
def resolve(ring: Ring, strip: Slice, operation: Operation, setup: StreamtubeSetup) -> None:
    """Fills the loads."""
    if setup.attached_lag:
        _plunge(ring, operation.spin, setup.azimuths)
    else:
        for i in range(setup.azimuths):
            ring.plunge[i] = 0.0
    share = moment_share(strip, setup)
    for i in range(setup.azimuths):
        set_loads(ring, strip, operation, share, i)


class Means(NamedTuple):
    """Over the revolution. Forces are per unit length of blade, over ½ρU²c."""

    torque: float
    """In metres."""
    thrust: float
    lateral: float
    corner_drag: float
    through: float
    """The flow through the slice, over the wind."""
    pressure: float
    """W², which weights the next two."""
    outside_re: float
    outside_alpha: float


@summing
def means_of(ring: Ring, layout: Layout, tsr: float, count: int) -> Means:
    torque = thrust = lateral = corners = through = pressure = outside_re = outside_alpha = 0.0
    least_re, most_re = math.log(layout.least_re + 1e-300), math.log(layout.most_re)
    for i in range(count):
        torque += ring.torque[i]
        thrust += ring.thrust[i]
        lateral += ring.lateral[i]
        corners += corner_drag(ring, tsr, i)
        through += ring.u[i] * abs(ring.sin[i])
        weight, log_re, alpha = ring.speed[i] * ring.speed[i], ring.log_re[i], ring.alpha[i]
        pressure += weight
        outside_re += weight if (log_re < least_re) | (log_re > most_re) else 0.0
        beyond = (alpha < layout.least_alpha) | (alpha > layout.most_alpha)
        outside_alpha += weight if beyond else 0.0
    return Means(
        torque / count,
        thrust / count,
        lateral / count,
        corners / count,
        through * 0.5 * math.pi / count,
        pressure / count,
        outside_re / count,
        outside_alpha / count,
    )
