"""The flow at the ring, from the loading on it.

The loading q is the pressure that the blades take from the flow on their way in, over ρU². The
streamtube that enters at azimuth θ and leaves at −θ has the thrust coefficient 2(q(θ) − q(−θ)).
"""

import math

from aero.core.jit import inline, kernel, summing
from aero.core.numerics import clip
from aero.section.forces import lag_weights
from aero.section.stall import changes, dynamic_weight, settle
from aero.solver.blockage import open_speed_ratio
from aero.solver.momentum import BUHL
from aero.vawt.ring import HARMONICS, Operation, Ring, Slice, StreamtubeSetup

LEAST_INFLOW = 0.05
"""Of the wind: the downwind half's inflow, where U(1 − 2a) would fall to nothing."""
# The outermost tubes are thinner than a blade's viscous wake, which spills into their neighbours.
_EDGE_WIDTH = 0.15
_DOWNWIND_SHARE = 2.0  # a tube's wake has twice the deficit of its disc
_MOST_INDUCTION = 0.55  # up to which the terms that grow with it were fitted
# A loading, five times a working rotor's, beyond which the rotor's own flow carries its wake away
# as a fan's does. The induced speed then grows only as the loading's square root.
_FAN_LOADING = 1.5
# The thrust coefficient of a solid plate. One slice may have more, but the walls feel all slices.
_PLATE_THRUST = 2.0
# Of the thrust: only a nearly stopped wake gains from tilt. Of the powers 2, 3 and 6, this one
# follows the lifting line best.
_CONVECTION_POWER = 6
_LEAST_SLANT = 0.05  # below which the effect of tilt is rounded off, so that CP has no cusp at 0
_SHADOW_EDGE = 0.3  # its width over the wake's climb across a radius: chosen to keep CP smooth


@inline
def amplification(thrust: float) -> float:
    """(V7) Induction over its linear value CT/4. Beyond momentum theory it follows the tangent."""
    root = 1.0 - 2.0 * BUHL.onset
    joint = 1.0 - root * root
    if thrust <= joint:
        return 2.0 / (1.0 + math.sqrt(1.0 - thrust))
    return (4.0 * BUHL.onset + (thrust - joint) / root) / thrust


@inline
def disc_induction(thrust: float) -> float:
    """The inverse of `thrust_coefficient` with Buhl's law, up to a stopped flow."""
    root = 1.0 - 2.0 * BUHL.onset
    excess = thrust - (1.0 - root * root)
    if excess <= 0.0:
        return 0.5 * (1.0 - math.sqrt(1.0 - thrust))
    curvature = BUHL.stopped / (1.0 - BUHL.onset) ** 2 - 4.0
    beyond = excess / (2.0 * root + math.sqrt(4.0 * root * root + curvature * excess))
    return min(BUHL.onset + beyond, 1.0)


@inline
def drag_loading(ring: Ring, strip: Slice, operation: Operation, edge: float, i: int) -> float:
    """(V6) The drag's part of q. `edge` is `edge_spread`."""
    sine = ring.sin[i]
    # The flow along a leaning blade makes no drag.
    across = ring.u[i] * (1.0 - (1.0 - strip.cos_lean**2) * sine * sine)
    force = operation.solidity / strip.cos_lean * ring.speed[i] * ring.cd[i]
    return force * (across + operation.tsr * ring.cos[i]) * sine / (sine * sine + edge)


@inline
def edge_spread(setup: StreamtubeSetup) -> float:
    return _EDGE_WIDTH**2 if setup.shared_wake else 0.0


@summing
def _sum_loading(ring: Ring, operation: Operation, count: int) -> tuple[float, float, float]:
    """(V6) Fills `loading`. Gives its mean, the slice's thrust coefficient, and its mean square."""
    total, thrust, square = 0.0, 0.0, 0.0
    for i in range(count):
        loading = operation.solidity * operation.tsr * ring.circulation[i] + ring.drag[i]
        ring.loading[i] = loading
        total += loading
        square += loading * loading
        thrust += loading * ring.sin[i]
    return total / count, thrust * 2.0 * math.pi / count, square / count


@kernel
def _smooth_loading(ring: Ring, count: int) -> None:
    """Each azimuth gives a quarter of its loading to either neighbour."""
    first, before = ring.loading[0], ring.loading[count - 1]
    for i in range(count):
        own, after = ring.loading[i], ring.loading[i + 1] if i + 1 < count else first
        ring.loading[i], before = 0.5 * own + 0.25 * (before + after), own


@inline
def _convection_speed(wind: float, mean_square_loading: float) -> float:
    """(V15) The speed that carries the wake off: the wind's, or in nearly still air a fan's."""
    excess = mean_square_loading / (_FAN_LOADING * wind * wind) ** 2
    return wind * math.sqrt(math.sqrt(math.sqrt(1.0 + excess * excess)))


@inline
def _mass_flow(thrust: float, axial_wind: float, axial_convection: float) -> float:
    """(V13) CT/4a: the flow that takes up the thrust, over the convection speed."""
    slant = axial_wind**2 / math.sqrt(axial_wind**2 + _LEAST_SLANT**2)
    along_axis = axial_convection * slant * clip(thrust, 0.0, 1.0) ** _CONVECTION_POWER
    return math.sqrt(amplification(thrust) ** -2 + along_axis)


@summing
def _turn_flow(ring: Ring, scale: float, count: int) -> None:
    """(V10) By linear theory the flow across the wind is half the loading's conjugate series."""
    for order in range(HARMONICS):
        sine, cosine = 0.0, 0.0
        for i in range(count):
            sine += ring.loading[i] * ring.sines[order, i]
            cosine += ring.loading[i] * ring.cosines[order, i]
        sine, cosine = sine * scale / count, cosine * scale / count
        for i in range(count):
            ring.v[i] += sine * ring.cosines[order, i] - cosine * ring.sines[order, i]


@inline
def tip_downwash(strip: Slice, setup: StreamtubeSetup, spin: float) -> float:
    """(V12) The part of a lone blade's downwash that the mean flow does not already hold.

    Behind a row of blades lies a stack of vortex sheets. If their gap is x times the length over
    which the lift changes along the span, that part is coth x − 1/x, or nearly x/√(9 + x²): all for
    a parked rotor, and none where the sheets crowd together. `spin` is Ω·c/U.
    """
    gap = setup.tip_wake * 8.0 * math.pi * strip.downwash / (setup.blades * spin + 1e-9)
    return float(strip.downwash * gap / math.sqrt(9.0 + gap * gap))


@summing
def _mean_upwind(ring: Ring, count: int) -> float:
    """Of the loading, over the rotor's width."""
    total = 0.0
    for up in range(count // 2):
        total += ring.loading[up] * ring.sin[up]
    return total * math.pi / count


@inline
def _shared_wake(
    ring: Ring,
    strip: Slice,
    operation: Operation,
    setup: StreamtubeSetup,
    wind: float,
    gain: float,
    a: float,
) -> float:
    """(V8) and (V9). Fills `u` and `own_gain`. Gives −∂u/∂q from a tube's one half to the other."""
    count, slant = setup.azimuths, abs(operation.axial_wind)
    front, spread = _mean_upwind(ring, count), setup.spreading * a
    wake_gain = gain * (_DOWNWIND_SHARE + setup.wake_deficit * a * a)
    downwind_gain = gain * (1.0 + setup.downwind_induction * a * a)
    # In a tilted rotor the wake climbs, and fresh wind enters through the open end.
    climb = 2.0 * slant * setup.climb / (1.0 - a)
    sharpness = 1.0 / (strip.rise / strip.radius + _SHADOW_EDGE * climb)
    for up in range(count // 2):
        down = count - 1 - up
        entering, leaving = ring.loading[up], ring.loading[down]
        shade = clip(0.5 + (operation.clearance - climb * ring.sin[up]) * sharpness, 0.0, 1.0)
        wake = shade * (entering + spread * (front - entering))
        ring.u[up] = wind - gain * entering
        ring.u[down] = wind - wake_gain * wake + downwind_gain * leaving
        ring.own_gain[up], ring.own_gain[down] = gain, downwind_gain
    return wake_gain * (1.0 - 0.5 * spread)


@inline
def _separate_discs(ring: Ring, count: int, wind: float, gain: float) -> float:
    """(V5) The textbook's two discs in each tube. Fills and gives the same as `_shared_wake`."""
    for up in range(count // 2):
        down = count - 1 - up
        induction = disc_induction(2.0 * ring.loading[up] / (wind * wind))
        inflow = wind * max(1.0 - _DOWNWIND_SHARE * induction, LEAST_INFLOW)
        ring.u[up] = wind * (1.0 - induction)
        ring.u[down] = inflow * (
            1.0 - disc_induction(-2.0 * ring.loading[down] / (inflow * inflow))
        )
        ring.own_gain[up] = ring.own_gain[down] = gain
    return _DOWNWIND_SHARE * gain


@kernel
def induce(
    ring: Ring, strip: Slice, operation: Operation, setup: StreamtubeSetup
) -> tuple[float, float]:
    """From the unknowns to `u` and `v`. Gives the open-flow CT, and the wake's gain."""
    count = setup.azimuths
    wind = max(1.0 + ring.speed_up, 0.5)
    mean, thrust, mean_square = _sum_loading(ring, operation, count)
    for _ in range(ring.smoothing):
        _smooth_loading(ring, count)
    convection = _convection_speed(wind, mean_square)
    thrust = thrust / convection**2 + operation.shaft_thrust
    effective_thrust = thrust + setup.imbalance * mean / convection**2
    mass_flow = _mass_flow(effective_thrust, operation.axial_wind, setup.axial_convection)
    gain = 0.5 / (mass_flow * convection)  # G of (V7)
    a = clip(0.25 * effective_thrust / mass_flow, 0.0, _MOST_INDUCTION)
    if setup.shared_wake:
        wake_gain = _shared_wake(ring, strip, operation, setup, wind, gain, a)
    else:
        wake_gain = _separate_discs(ring, count, wind, gain)
    # The mean pressure and the turning of the flow do equal and opposite work: both or neither.
    drift = gain * setup.span_factor * mean if setup.expansion else 0.0
    for i in range(count):
        ring.u[i] = (ring.u[i] + drift) * (1.0 - ring.shaft_wake[i])
        ring.v[i] = 0.0
    if setup.expansion:
        growth = 1.0 + (setup.turning + setup.deflection * a) * a
        _turn_flow(ring, 2.0 * gain * setup.span_factor * growth, count)
    return thrust, wake_gain


@kernel
def _allow_for_shedding(ring: Ring, lag: float, count: int) -> None:
    """A quick change of circulation sheds vortices that undo part of it, so step less far."""
    changes(ring.circulation_step, ring.change, count)
    for i in range(count):
        ring.decay[i], ring.gain[i] = lag_weights(ring.distance[i], lag * (1.0 + ring.feedback[i]))
    settle(ring)
    for i in range(count):
        ring.circulation_step[i] -= ring.deficit[i] * ring.feedback[i] / (1.0 + ring.feedback[i])


@inline
def channel_speed_up(thrust: float, operation: Operation) -> float:
    """(B6) Of the wind between walls. They feel the thrust along the wind, over the whole wind."""
    if not operation.blockage:
        return 0.0
    along = thrust / (1.0 + operation.axial_wind**2) / math.sqrt(1.0 + operation.axial_wind**2)
    return open_speed_ratio(min(along, _PLATE_THRUST), operation.blockage) - 1.0


@kernel
def propose_step(
    ring: Ring,
    strip: Slice,
    operation: Operation,
    setup: StreamtubeSetup,
    thrust: float,
    wake_gain: float,
) -> None:
    """Each unknown's step: toward the blade's answer, less what its own induction will undo."""
    count, edge = setup.azimuths, edge_spread(setup)
    per_circulation = operation.solidity * operation.tsr * strip.cos_lean
    per_drag = operation.solidity / strip.cos_lean
    for i in range(count):
        speed, sine, gain = ring.speed[i], ring.sin[i], ring.own_gain[i]
        drag = drag_loading(ring, strip, operation, edge, i)
        damper = gain * per_drag * speed * ring.cd[i] * abs(sine) / (sine * sine + edge)
        ring.drag_step[i] = (drag - ring.drag[i]) / (1.0 + damper)
        slope = ring.slope[i] * ring.efficiency[i] * strip.cos_sweep
        response = per_circulation * slope * abs(sine)
        relaxation = 1.0 / (1.0 + gain * response + operation.downwash * slope)
        ring.circulation_step[i] = (speed * ring.cl[i] - ring.circulation[i]) * relaxation
        ring.response[i] = response * relaxation
        ring.feedback[i] = slope * relaxation * dynamic_weight(ring.alpha_path[i]) * (0.5 / math.pi)
    if setup.attached_lag:
        _allow_for_shedding(ring, operation.lag, count)
    for up in range(count // 2):
        down = count - 1 - up
        ring.circulation_step[down] += wake_gain * ring.response[down] * ring.circulation_step[up]
    ring.speed_up_step = channel_speed_up(thrust, operation) - ring.speed_up
