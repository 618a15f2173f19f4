"""The wind round the tower: a cylinder's potential flow, and its wake.

The laws are those of AeroDyn's theory manual: potential flow with the correction of Bak, Madsen
and Johansen (2001), and the wake of Powles (1983). Distances are in tower radii.
"""

import math
from typing import Any

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.core.jit import kernel
from aero.core.numerics import sincos
from aero.rotor.horizontal import HorizontalRotor, Tower

PLACE = np.dtype(
    [
        ("downwind", "f8"),  # of the tower's axis, without yaw
        ("right", "f8"),  # seen from upwind
        ("share", "f8"),  # of the disturbance: 1 beside the tower, 0 above it
    ]
)
"""Where a blade element is. The nacelle yaws about the tower's axis, so yaw does not change it."""

_BAK_OFFSET = 0.1
_DEEPEST_WAKE = 0.5  # of the wind, as in AeroDyn
# The longest steps in azimuth that sample the disturbance well, over its half-width
_STEP_UPWIND, _STEP_IN_WAKE = 1.5, 0.75


def places(rotor: HorizontalRotor, tower: Tower, stations: Records, azimuth: Floats) -> Records:
    """A `PLACE` for each azimuth and station, in that order."""
    downwind, right, rise, radius = _offsets(rotor, tower, stations, azimuth)
    found = np.empty(radius.shape, PLACE)
    found["downwind"], found["right"] = downwind / radius, right / radius
    found["share"] = 0.5 + 0.5 * np.cos(math.pi * np.clip(rise / radius, 0, 1))
    return found.ravel()


def longest_step(rotor: HorizontalRotor, tower: Tower, stations: Records) -> float:
    """In radians of azimuth, so that no station steps over the disturbance."""
    downwind, _, _, radius = _offsets(rotor, tower, stations, math.pi + stations["lag"][None])
    distance = downwind * (1 if tower.rotor_side == "downwind" else -1)
    if (struck := (distance <= radius)[0]).any():
        raise InputError(
            f"The blades of {rotor.name} hit the tower at {stations['radius'][struck][0]:.3g} m "
            "from the axis. Check tower.overhang, and the signs of cone, tilt and prebend."
        )
    in_wake = _STEP_IN_WAKE * np.sqrt(distance * radius)
    step = in_wake if tower.rotor_side == "downwind" else _STEP_UPWIND * distance
    return float((step / stations["arm"]).min())


def _offsets(
    rotor: HorizontalRotor, tower: Tower, stations: Records, azimuth: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """In m: downwind and right of the tower's axis, above the hub, and the tower's radius there."""
    own, tilt = azimuth - stations["lag"], math.radians(rotor.tilt)
    up, upwind = stations["arm"] * np.cos(own), stations["upwind"]
    hub = tower.overhang if tower.rotor_side == "downwind" else -tower.overhang
    rise = up * math.cos(tilt) + upwind * math.sin(tilt)
    return (
        hub + up * math.sin(tilt) - upwind * math.cos(tilt),
        stations["arm"] * np.sin(own),
        rise,
        tower.diameter_at((rotor.hub_height or 0.0) + rise) / 2,
    )


@kernel
def wind_at(place: Any, cd: float, cos_yaw: float, sin_yaw: float) -> tuple[float, float]:
    """(H10) The level wind over its undisturbed speed: along the nacelle, and to its right."""
    if place.share == 0.0:
        return cos_yaw, sin_yaw
    behind = place.downwind * cos_yaw + place.right * sin_yaw
    beside = place.right * cos_yaw - place.downwind * sin_yaw
    shifted = behind + _BAK_OFFSET
    closeness = 1.0 / max(shifted * shifted + beside * beside, 1.0)
    source = cd * closeness / (2 * math.pi)  # makes room for the wake
    u = (beside * beside - shifted * shifted) * closeness**2 + source * shifted
    v = -2.0 * shifted * beside * closeness**2 + source * beside
    half_width = math.sqrt(math.sqrt(behind * behind + beside * beside))
    if behind > 0.0 and abs(beside) < half_width:
        profile = sincos(0.5 * math.pi * beside / half_width)[1] ** 2
        u -= min(cd / half_width * profile, _DEEPEST_WAKE)
    u, v = 1.0 + place.share * u, place.share * v
    return u * cos_yaw - v * sin_yaw, u * sin_yaw + v * cos_yaw
