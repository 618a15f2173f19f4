"""The blade round the whole ring: from a given inflow to its coefficients, and on to its loads.

Each stage is one loop over all azimuths, and lags are solved for their periodic state.
"""

import math
from typing import NamedTuple

from aero.core.jit import inline, kernel, summing
from aero.core.numerics import atan2, clip, log, sincos, wrap_angle
from aero.section.forces import (
    Coefficients,
    camber_lift,
    chord_loads,
    lag_weights,
)
from aero.section.lookup import Layout
from aero.section.stall import changes, dynamic_weight, place, settle, settle_cycle, turn_of
from aero.section.tables import Tables
from aero.vawt.ring import WIDEST_CHORD, Operation, Ring, Setup, Slice

_LEAST_SPEED = 1e-4  # the relative speed passes through 0 at λ = 1
_DRIFTING_SPEED = 0.3  # below which trailing vortices do not trail, and induce less
_MOST_CURL = 0.5
_SLOWEST_SPIN = 1e-9


@inline
def chord_flow(ring: Ring, cut: Slice, operation: Operation, i: int) -> tuple[float, float]:
    """The flow at the mount point: toward the trailing edge, and toward the axis."""
    u, v = ring.u[i], ring.v[i]
    along = operation.tsr + u * ring.cos[i] + v * ring.sin[i]
    inward = (u * ring.sin[i] - v * ring.cos[i]) * cut.cos_lean + operation.crossflow
    sine, cosine = ring.sin_pitch[i], ring.cos_pitch[i]
    return along * cosine + inward * sine, inward * cosine - along * sine


@inline
def set_flow(ring: Ring, operation: Operation, along: float, across: float, i: int) -> float:
    """Store the angle, Reynolds number and turbulence that go with a flow. Gives 1/W."""
    speed = math.sqrt(along * along + across * across + _LEAST_SPEED**2)
    inverse = 1.0 / speed
    ring.speed[i] = speed
    ring.alpha_path[i] = atan2(across, along)
    ring.log_re[i] = log(operation.re * speed)
    ring.ti[i] = operation.ti * inverse
    return inverse


@kernel
def _kinematics(ring: Ring, cut: Slice, operation: Operation, setup: Setup) -> None:
    count = setup.azimuths
    spin = operation.spin if setup.flow_curvature else 0.0
    for i in range(count):
        along, across = chord_flow(ring, cut, operation, i)
        turning = spin * (cut.cos_lean - ring.pitch_rate[i])
        ring.across[i] = across = across + turning * (0.5 - cut.mount)
        inverse = set_flow(ring, operation, along, across, i)
        # dα/dθ at a frozen inflow
        sweeping = ring.u[i] * (ring.u[i] + operation.tsr * ring.cos[i]) * cut.cos_lean
        ring.alpha_slope[i] = sweeping * inverse * inverse - ring.pitch_rate[i]
        ring.curl[i] = clip(0.25 * turning * inverse, -_MOST_CURL, _MOST_CURL)
    per_speed = 2 * math.pi / (count * (operation.spin + _SLOWEST_SPIN))
    ring.distance[0] = per_speed * (ring.speed[0] + ring.speed[count - 1])
    for i in range(count - 1):
        ring.distance[i + 1] = per_speed * (ring.speed[i + 1] + ring.speed[i])


@kernel
def _effective_angle(ring: Ring, operation: Operation, setup: Setup) -> None:
    """The path's angle, less the downwash of the vortices that the blade has just left behind.

    They follow its real circulation, so that a collapse of lift raises the angle further.
    """
    count, lag = setup.azimuths, operation.lag
    changes(ring.state, ring.change, count)
    for i in range(count):
        ring.decay[i], ring.gain[i] = lag_weights(ring.distance[i], lag)
    settle(ring)
    for i in range(count):
        speed = ring.speed[i]
        shed = ring.deficit[i] * dynamic_weight(ring.alpha_path[i]) * (0.5 / math.pi)
        trailing = operation.downwash * ring.state[i]
        downwash = (shed + trailing) * speed / (speed * speed + _DRIFTING_SPEED**2)
        ring.alpha[i] = alpha = wrap_angle(ring.alpha_path[i] - downwash)
        ring.incidence[i] = wrap_angle(alpha - ring.zero_lift[i])
        ring.sine[i], ring.cosine[i] = sincos(ring.incidence[i])
    changes(ring.alpha, ring.turn, count)
    for i in range(count):
        ring.turn[i] = turn_of(ring.turn[i])
        ring.rate[i] = ring.alpha_slope[i] * 2 * math.pi / (count * ring.distance[i])


@kernel
def blade_response(
    ring: Ring, tables: Tables, cut: Slice, operation: Operation, setup: Setup
) -> None:
    """From `u`, `v` and the circulation in `state` to `alpha`, `cl`, `cd` and `cm`."""
    count, layout = setup.azimuths, tables.layouts[cut.polar]
    _kinematics(ring, cut, operation, setup)
    for i in range(count):
        place(ring, tables, layout, ring.log_re[i], ring.ti[i], i)
    _effective_angle(ring, operation, setup)
    settle_cycle(ring, tables, layout, setup.stall)
    for i in range(count):
        camber = camber_lift(ring.curl[i], ring.slope[i], ring.efficiency[i], ring.cosine[i])
        ring.cl[i] = (ring.cl[i] + camber) * cut.cos_sweep


class Means(NamedTuple):
    """Over the revolution. Forces are per unit length of blade, over ½ρU²c."""

    torque: float
    """In metres."""
    thrust: float
    lateral: float
    corner_drag: float
    """Against the motion, for a drag area of cl² and over ½ρU²."""
    through: float
    """The flow through the slice, over the wind."""
    pressure: float
    """W², which weights the next two."""
    outside_re: float
    outside_alpha: float


@kernel
def _plunge(ring: Ring, operation: Operation, setup: Setup) -> None:
    count = setup.azimuths
    if not setup.attached_lag:
        for i in range(count):
            ring.plunge[i] = 0.0
        return
    ring.plunge[0] = ring.across[1] - ring.across[count - 1]
    ring.plunge[count - 1] = ring.across[0] - ring.across[count - 2]
    for i in range(count - 2):
        ring.plunge[i + 1] = ring.across[i + 2] - ring.across[i]
    scale = operation.spin * count / (8.0 * math.pi)
    for i in range(count):
        ring.plunge[i] *= scale / (ring.speed[i] * ring.speed[i])


@kernel
def resolve(ring: Ring, cut: Slice, operation: Operation, setup: Setup) -> None:
    """Fills the loads, per unit length of blade, over ½ρU²c; moments are in metres."""
    _plunge(ring, operation, setup)
    cos_tilt = 1.0 / math.sqrt(1.0 + operation.updraught**2)
    unswept = 1.0 / cut.cos_sweep
    # A moment drives the rotor only where the turning that it works against is modelled.
    moment_arm = min(WIDEST_CHORD * cut.radius / cut.chord, 1.0) if setup.flow_curvature else 0.0
    for i in range(setup.azimuths):
        # Sweep scales every load but the drag.
        section = Coefficients(ring.cl[i] * unswept, ring.cd[i] * unswept, ring.cm[i])
        loads = chord_loads(section, ring.alpha[i], ring.curl[i], ring.plunge[i], cut.mount)
        pressure = ring.speed[i] * ring.speed[i] * cut.cos_sweep
        forward, normal = pressure * loads.forward, pressure * loads.normal
        ring.tangential[i] = tangential = forward * ring.cos_pitch[i] + normal * ring.sin_pitch[i]
        ring.normal[i] = inward = normal * ring.cos_pitch[i] - forward * ring.sin_pitch[i]
        ring.moment[i] = moment = pressure * loads.moment * cut.chord
        turning = moment_arm * (cut.cos_lean - ring.pitch_rate[i])
        ring.torque[i] = tangential * cut.radius + moment * turning
        level = inward * cut.cos_lean * ring.sin[i] - tangential * ring.cos[i]
        ring.thrust[i] = (level + inward * cut.sin_lean * operation.updraught) * cos_tilt
        ring.lateral[i] = -inward * cut.cos_lean * ring.cos[i] - tangential * ring.sin[i]


@summing
def means_of(ring: Ring, layout: Layout, tsr: float, count: int) -> Means:
    torque = thrust = lateral = corner_drag = through = pressure = outside_re = outside_alpha = 0.0
    least_re, most_re = math.log(layout.least_re + 1e-300), math.log(layout.most_re)
    for i in range(count):
        torque += ring.torque[i]
        thrust += ring.thrust[i]
        lateral += ring.lateral[i]
        corner_drag += ring.cl[i] ** 2 * ring.speed[i] * (tsr + ring.u[i] * ring.cos[i])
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
        corner_drag / count,
        through * 0.5 * math.pi / count,
        pressure / count,
        outside_re / count,
        outside_alpha / count,
    )
