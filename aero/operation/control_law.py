"""One step of a turbine's controller, for kernels. docs/theory/simulation.md has the equations."""

import math
from typing import Any

import numpy as np

from aero.core.jit import entry, inline, kernel
from aero.core.numerics import clip

BY_TORQUE, BY_ANEMOMETER, BY_SPEED, BY_DUTY = range(4)
RUNNING, STARTING, IDLING, BRAKED = range(4)
MOST_NODES = 32

_CURVE = np.dtype([("count", "i8"), ("x", "f8", MOST_NODES), ("y", "f8", MOST_NODES)])
LAW = np.dtype(
    [
        ("mode", "i8"),
        ("radius", "f8"),
        ("set_spin", "f8"),
        ("stall_tsr", "f8"),  # below which the torque k·Ω² would drag the rotor into stall
        ("averaging", "f8"),  # of the anemometer, in s
        ("frequency", "f8"),  # of the closed speed loop, in rad/s
        ("inertia", "f8"),
        ("least_gain", "f8"),  # N m for each rad/s, that holds a rotor on the stall side
        ("most_torque", "f8"),
        ("motor_torque", "f8"),
        ("brake_torque", "f8"),
        ("friction", "f8"),
        ("conductance", "f8"),  # a PWM load's torque for each rad/s; 0 for a converter
        ("rated_spin", "f8"),  # from which the pitch regulates; 0 if it never does
        ("pitch_rate", "f8"),
        ("trip_spin", "f8"),
        ("cut_in", "f8"),
        ("cut_out", "f8"),
        ("tsr_by_wind", _CURVE),
        ("tsr_by_ti", _CURVE),  # in its place, unless empty
        ("gain_by_spin", _CURVE),  # k of the torque k·Ω²
        ("rated_by_spin", _CURVE),  # the rotor's power that stall must hold, unless empty
        ("pitch_by_wind", _CURVE),  # the finest that is allowed
        ("settled_spin", _CURVE),  # the schedule's, by the wind: what a start aims for
        ("settled_pitch", _CURVE),
        ("sensitivity_by_pitch", _CURVE),  # −∂Q/∂β
        ("ranges", _CURVE),  # of allowed speeds, each from x to y
    ]
)
"""A `Controller` in SI units and radians."""

CONTROL = np.dtype(
    [
        ("state", "i8"),
        ("range", "i8"),
        ("trips", "i8"),
        ("stalls", "i8"),  # how often the rotor fell so far behind that it was started again
        ("rested", "f8"),  # seconds at rest under the brake
        ("wind", "f8"),  # the anemometer's running mean
        ("quick_wind", "f8"),
        ("slow_wind", "f8"),  # that over ten minutes, like the variance
        ("variance", "f8"),
        ("spin", "f8"),  # at the last step
        ("rotor_torque", "f8"),  # as inferred from the load and the acceleration
        ("power", "f8"),  # its running mean times the speed
        ("ceiling", "f8"),  # of the speed, that holds the rated power by stall
        ("torque_integral", "f8"),
        ("pitch_integral", "f8"),
        ("load", "f8"),  # the commands: the generator's torque with friction
        ("brake", "f8"),
        ("pitch", "f8"),
    ]
)
"""What a controller remembers and commands."""

DAMPING = 0.7  # of both speed loops, as in NREL's 5 MW controller
FEATHERED = 0.5 * math.pi
_TI_SECONDS = 600.0
_QUICK = 0.1  # of the anemometer's averaging: that of the guard against stall
_STALL_SLOWNESS = 20.0  # the power loop's time over the speed loop's
_BAND_MARGIN = 0.25  # of a band's width: the set speed jumps when it is this near the far edge
_STALLED, _STARTED = 0.6, 0.95  # of the speed that suits the wind
_RESTART_ABOVE, _RESTART_BELOW = 1.05, 0.85  # of the cut-in and cut-out winds
_PAUSE = 120.0  # s at rest, after the brake has acted
# Each loop of a pitch-regulated rotor pushes the other onto its limit, so that they never fight.
_PITCH_BIAS, _TORQUE_BIAS = 0.05, 0.5  # of the rated speed: for the whole torque, and a radian


@inline
def _at(curve: Any, x: float) -> float:
    """Straight lines between the nodes, and level beyond them."""
    after = 1
    while after < curve.count and curve.x[after] < x:
        after += 1
    if after >= curve.count:
        return float(curve.y[curve.count - 1])
    share = max((x - curve.x[after - 1]) / (curve.x[after] - curve.x[after - 1]), 0.0)
    return float(curve.y[after - 1] + share * (curve.y[after] - curve.y[after - 1]))


@inline
def _measure(law: Any, control: Any, spin: float, wind: float, step: float) -> None:
    control.wind += (wind - control.wind) * step / (law.averaging + step)
    control.quick_wind += (wind - control.quick_wind) * step / (_QUICK * law.averaging + step)
    share = step / (_TI_SECONDS + step)
    control.slow_wind += (wind - control.slow_wind) * share
    control.variance += ((wind - control.slow_wind) ** 2 - control.variance) * share
    control.rotor_torque = control.load + law.inertia * (spin - control.spin) / step
    control.rotor_torque += control.brake if spin > 0.0 else 0.0
    share = step * law.frequency / (2.0 + step * law.frequency)
    control.power += (control.rotor_torque * spin - control.power) * share
    control.spin = spin


@kernel
def wanted_spin(law: Any, control: Any) -> float:
    """The allowed speed that suits the measured wind. Moves `range` across the bands."""
    if law.mode == BY_SPEED:
        return float(law.set_spin)
    if law.tsr_by_ti.count:
        tsr = _at(law.tsr_by_ti, math.sqrt(control.variance) / (control.slow_wind + 1e-9))
    else:
        tsr = _at(law.tsr_by_wind, control.wind)
    wanted, ranges, own = min(tsr * control.wind / law.radius, control.ceiling), law.ranges, 0
    for above in range(1, ranges.count):
        share = _BAND_MARGIN if control.range >= above else 1.0 - _BAND_MARGIN
        edge = ranges.y[above - 1] + share * (ranges.x[above] - ranges.y[above - 1])
        own = above if wanted > edge else own
    control.range = own
    return clip(wanted, ranges.x[own], ranges.y[own])


@inline
def _supervise(law: Any, control: Any, spin: float, wanted: float, step: float) -> None:
    """Brake, cut-out, cut-in and start."""
    if control.state == BRAKED:
        control.rested = control.rested + step if spin == 0.0 else 0.0
        if control.rested > _PAUSE and control.wind < _RESTART_BELOW * law.cut_out:
            control.state = IDLING
    elif abs(spin) > law.trip_spin or control.wind > law.cut_out:
        control.trips += 1 if abs(spin) > law.trip_spin else 0
        control.state, control.rested = BRAKED, 0.0
    elif control.state == IDLING:
        control.state = STARTING if control.wind > _RESTART_ABOVE * law.cut_in else IDLING
    elif control.wind < law.cut_in:
        control.state = IDLING
    elif law.mode == BY_DUTY or spin >= _STARTED * wanted:
        control.state = RUNNING
    elif spin < _STALLED * wanted and control.state == RUNNING:
        control.stalls += 0 if law.mode == BY_SPEED else 1
        control.state = STARTING


@inline
def _limit_power(law: Any, control: Any, spin: float, step: float) -> None:
    """(T8) The highest speed falls for as long as the rotor gives more than rated."""
    surplus = control.power / _at(law.rated_by_spin, spin) - 1.0
    ceiling = min(control.ceiling, 1.1 * spin) if surplus > 0.0 else control.ceiling
    ceiling -= ceiling * clip(surplus, -1.0, 1.0) * step * law.frequency / _STALL_SLOWNESS
    control.ceiling = clip(ceiling, law.ranges.x[0], law.ranges.y[law.ranges.count - 1])


@inline
def _set_torque(
    law: Any, control: Any, spin: float, wanted: float, fine: float, step: float
) -> None:
    """(T7) A PI loop on the speed, within the torques that the mode allows."""
    most = law.most_torque
    if law.conductance > 0.0:
        most = min(most, law.friction + law.conductance * abs(spin))
    low, high = law.ranges.x[control.range], law.ranges.y[control.range]
    may_motor = control.state == STARTING or law.mode == BY_SPEED or spin < law.ranges.x[0]
    least = law.friction - (law.motor_torque if may_motor else 0.0)
    if law.mode == BY_DUTY:
        least = most
    elif law.mode == BY_TORQUE and control.state == RUNNING:
        natural = clip(_at(law.gain_by_spin, spin) * spin * spin, law.friction, most)
        high = clip(control.ceiling, low, high)
        low = clip(law.stall_tsr * control.quick_wind / law.radius, low, high)
        if spin > 0.5 * (low + high):
            wanted, least = high, natural
        else:
            wanted, most = low, natural
    error = spin - wanted + _TORQUE_BIAS * law.rated_spin * max(control.pitch - fine, 0.0)
    gain = max(2.0 * DAMPING * law.frequency * law.inertia, law.least_gain)
    integral = control.torque_integral + gain * law.frequency / (2.0 * DAMPING) * error * step
    control.torque_integral = clip(integral, least, most)
    # On the error at the step's end, so that a high gain stays stable.
    reach = gain * step / law.inertia
    torque = (control.torque_integral + gain * error + reach * control.rotor_torque) / (1 + reach)
    control.load = clip(torque, least, most)


@inline
def _pitch_demand(law: Any, control: Any, spin: float, fine: float, step: float) -> float:
    """(T9) A PI loop on the speed, with gains that follow the blade's sensitivity."""
    unused = max(1.0 - control.load / law.most_torque, 0.0)
    error = spin - law.rated_spin * (1.0 + _PITCH_BIAS * unused)
    scale = law.inertia * law.frequency / _at(law.sensitivity_by_pitch, control.pitch)
    integral = control.pitch_integral + scale * law.frequency * error * step
    reach = 2.0 * law.pitch_rate / law.frequency  # no winding up while the blade lags behind
    integral = clip(integral, control.pitch - reach, control.pitch + reach)
    control.pitch_integral = clip(integral, fine, FEATHERED)
    return clip(control.pitch_integral + 2.0 * DAMPING * scale * error, fine, FEATHERED)


@kernel
def regulate(law: Any, control: Any, spin: float, wind: float, step: float) -> None:
    """Sets `load`, `brake` and `pitch` for the next `step` seconds."""
    _measure(law, control, spin, wind, step)
    running = control.state == RUNNING
    if law.rated_by_spin.count and running:
        _limit_power(law, control, spin, step)
    elif law.rated_by_spin.count:
        control.ceiling = _at(law.settled_spin, control.wind)
    wanted = wanted_spin(law, control)
    _supervise(law, control, spin, wanted, step)
    pitch = fine = _at(law.pitch_by_wind if running else law.settled_pitch, control.wind)
    control.brake = law.brake_torque if control.state == BRAKED else 0.0
    if control.state in (BRAKED, IDLING):
        control.load = control.torque_integral = law.friction
    else:
        _set_torque(law, control, spin, wanted, fine, step)
    if law.rated_spin > 0.0:
        pitch = _pitch_demand(law, control, spin, fine, step)
        pitch = FEATHERED if control.state == BRAKED else pitch
    most = law.pitch_rate * step
    control.pitch += clip(pitch - control.pitch, -most, most)


@entry
def regulate_once(laws: Any, controls: Any, spin: float, wind: float, step: float) -> None:
    regulate(laws[0], controls[0], spin, wind, step)
