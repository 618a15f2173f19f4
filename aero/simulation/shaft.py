"""The rotor's rigid motion under its load or controller, which every model's march shares.

A march fills `ROW` records whose inputs are set:

    for left in range(substeps(drive, row), 0, -1):
        step = turn(drive, row, left)
        ...  # sets the shaft's torque, thrust and lateral force
    go_on = record(drive, row)
"""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Records
from aero.core.jit import inline, kernel
from aero.core.numerics import clip
from aero.operation.control_law import BY_SPEED, regulate

INPUTS = ("time", "demand", "anemometer", "wind", "spread")
OUTPUTS = ("azimuth", "spin", "pitch", "torque", "thrust", "lateral", "load", "state")
ROW = np.dtype([(name, "f8") for name in (*INPUTS, *OUTPUTS)])
"""An instant, in SI units and radians. `demand` is a prescribed speed, or a controller's set speed
unless it is NaN. A table of coefficients reads the wind's mean and `spread` over the rotor."""

SHAFT = np.dtype(
    [
        *((name, "f8") for name in ("time", "azimuth", "spin", "pitch")),
        *((name, "f8") for name in ("torque", "thrust", "lateral", "load")),
        ("inertia", "f8"),  # 0 where the speed is prescribed
        ("controlled", "i8"),
        # Without a controller the load is a straight line, while the speed stays near `pivot`.
        *((name, "f8") for name in ("pivot_load", "slope", "pivot", "leeway")),
        # Of a calibrated or drawn model: torque over the wind squared, a factor, and radians.
        *((name, "f8") for name in ("added_torque", "force", "pitch_error")),
        ("longest_step", "f8"),
        ("longest_arc", "f8"),
        ("fastest", "f8"),  # the speed at which the run ends
        ("start", "f8"),  # before this time the wind stands still, for the wake to form
    ]
)

# Øye's dynamic inflow, as in AeroDyn's theory manual.
_QUICK_SHARE = 0.6
_MOST_INDUCTION = 0.5


class Drive(NamedTuple):
    """One record each: `SHAFT`, and the controller's `LAW` and `CONTROL`."""

    shafts: Records
    laws: Records
    controls: Records


@inline
def substeps(drive: Drive, row: Any) -> int:
    """How many time steps lead up to `row`."""
    shaft = drive.shafts[0]
    spin = max(abs(shaft.spin), 0.0 if shaft.inertia else row.demand)
    pace = max(1.0 / shaft.longest_step, spin / shaft.longest_arc)
    return max(math.ceil((row.time - shaft.time) * pace - 1e-6), 1)


@kernel
def turn(drive: Drive, row: Any, left: int) -> float:
    """(T6) One of the `left` steps up to `row`. Gives its length."""
    shaft, law, control = drive.shafts[0], drive.laws[0], drive.controls[0]
    step, spin = (row.time - shaft.time) / left, shaft.spin
    if shaft.inertia == 0.0:
        after = spin + (row.demand - spin) / left
    else:
        load, slope = shaft.pivot_load + shaft.slope * (abs(spin) - shaft.pivot), shaft.slope
        brake = 0.0
        if shaft.controlled:
            if law.mode == BY_SPEED and row.demand >= 0.0:
                law.set_spin = row.demand
            regulate(law, control, spin, row.anemometer, step)
            load, brake, shaft.pitch = control.load, control.brake, control.pitch
        torque = shaft.torque + shaft.added_torque * row.wind**2
        # A load brakes in both directions, and holds a rotor at rest up to its own size.
        holding = max(load, 0.0) + brake
        resistance = math.copysign(holding, spin) if spin else clip(torque, -holding, holding)
        change = step * (torque - resistance - min(load, 0.0)) / (shaft.inertia + step * slope)
        after = 0.0 if (spin + change) * spin < 0.0 else spin + change
        shaft.load = load + slope * (abs(after) - abs(spin))
    shaft.time = row.time if left == 1 else shaft.time + step
    shaft.azimuth += 0.5 * (spin + after) * step
    shaft.spin = after
    return step


@inline
def record(drive: Drive, row: Any) -> bool:
    """Fills the row's outputs. Gives whether the march may go on."""
    shaft = drive.shafts[0]
    row.azimuth, row.spin, row.pitch = shaft.azimuth, shaft.spin, shaft.pitch
    row.torque = shaft.torque + shaft.added_torque * row.wind**2
    row.thrust, row.lateral = shaft.force * shaft.thrust, shaft.force * shaft.lateral
    row.load, row.state = shaft.load, drive.controls[0].state
    spin = abs(shaft.spin)
    near = abs(spin - shaft.pivot) <= shaft.leeway
    return near and spin < shaft.fastest and math.isfinite(shaft.torque + shaft.thrust)


@inline
def wake_time(radius: float, wind: float, induction: float) -> float:
    """(T5) Øye's τ₁."""
    return 1.1 / (1.0 - 1.3 * clip(induction, 0.0, _MOST_INDUCTION)) * radius / wind


@inline
def near_wake_share(place_squared: float) -> float:
    """(T5) Øye's τ₂ over τ₁, at (r/R)²."""
    return 0.39 - 0.26 * place_squared


@inline
def approach(times: float) -> float:
    """1 − exp(−times), to second order and never above 1: how far a lag closes in a step."""
    growth = times * (1.0 + 0.5 * times)
    return growth / (1.0 + growth)


@inline
def lagged(
    steady: float, slow: float, induced: float, far: float, near: float
) -> tuple[float, float]:
    """(T4) The next `slow` part and `induced` speed. The last two are from `approach`."""
    slow += far * ((1.0 - _QUICK_SHARE) * steady - slow)
    return slow, induced + near * (slow + _QUICK_SHARE * steady - induced)
