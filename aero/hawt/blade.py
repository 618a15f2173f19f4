"""A horizontal-axis blade as the stations of the BEM, and the polars that cause its induction."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.rotor.elements import cut_blade
from aero.rotor.horizontal import HorizontalRotor
from aero.solver.tips import plate_gain, tip_drag_area

if TYPE_CHECKING:
    from aero.hawt.model import BEM

STATION = np.dtype(
    [
        ("radius", "f8"),  # along the blade
        ("length", "f8"),
        ("arm", "f8"),  # from the shaft's axis
        ("upwind", "f8"),  # of the hub, along the shaft
        ("sin_cone", "f8"),  # the station's own, with the slope of the prebend
        ("cos_cone", "f8"),
        ("lag", "f8"),  # the azimuth by which sweep puts it behind the pitch axis
        ("sin_lag", "f8"),
        ("cos_lag", "f8"),
        ("cos_sweep", "f8"),  # of the angle between the blade and the radius through the station
        ("tip_drag", "f8"),  # its share of the tip's drag, as a coefficient
        ("chord", "f8"),
        ("twist", "f8"),  # radians
        ("solidity", "f8"),  # of the annulus, as its momentum balance takes it
        ("tip_gap", "f8"),  # Prandtl's exponent times |sin φ|, like hub_gap
        ("hub_gap", "f8"),
        ("polar", "u8"),  # the main one, as an index into rotor.polars
        ("second_polar", "u8"),
        ("blend", "f8"),  # the second's share
        ("two_dimensional", "f8"),  # the share of polars that still lack the effects of rotation
        ("only_row", "i8"),  # the polar, if its one row is all there is to read; otherwise −1
    ]
)
_NO_LOSS = 40.0  # exp(−40) is below rounding
_STEEPEST_FALL = 0.04  # cl per degree; half the lift over φ, for a heavily loaded element
_LATEST_STALL = 30.0  # degrees
_FIELD_OF_ELEMENT = {
    **{name: name for name in ("chord", "cos_sweep", "polar", "second_polar", "blend")},
    **{"radius": "place", "arm": "radius", "twist": "pitch", "cos_cone": "outward"},
}


def stations_of(rotor: HorizontalRotor, model: "BEM") -> Records:
    """The `STATION` records from hub to tip."""
    hub, tip, shaped = rotor.hub_radius, rotor.tip_radius, model.tip_shape and model.tip_loss
    # (B4) Induced drag goes with the span squared, and a rotor's blade has one free end.
    beyond = plate_gain(rotor.blade.tip) / 4 if shaped else 0.0
    radius, width = (
        _spread(rotor, model.stations)
        if model.stations
        else _as_given(rotor, model.tip_loss and not beyond, model.hub_loss)
    )
    offsets = [name for name in ("prebend", "sweep") if getattr(rotor.blade, name) is not None]
    left_out: dict[str, Any] = {name: None for name in offsets if not getattr(model, name)}
    if left_out:
        rotor = replace(rotor, blade=replace(rotor.blade, **left_out))
    start, end = np.maximum(radius - width / 2, hub), np.minimum(radius + width / 2, tip)
    elements = cut_blade(rotor, start, radius, end, averaged=False)
    stations = np.zeros(radius.size, STATION)
    for name, field in _FIELD_OF_ELEMENT.items():
        stations[name] = elements[field]
    stations["length"] = width * elements["length"] / (end - start)
    stations["upwind"], stations["sin_cone"] = -elements["axial"], -elements["lengthwise"]
    stations["lag"] = lag = -elements["lead"]
    stations["sin_lag"], stations["cos_lag"] = np.sin(lag), np.cos(lag)

    # (H9) With `prebend` only the force along the shaft slows the wind, and it slows all of it.
    lean = stations["cos_cone"] ** 2 if model.prebend else math.cos(math.radians(rotor.cone))
    stations["solidity"] = lean * rotor.blades * stations["chord"] / (2 * math.pi * stations["arm"])
    half = rotor.blades / 2
    stations["tip_gap"] = half * (tip + beyond - radius) / radius if model.tip_loss else _NO_LOSS
    stations["hub_gap"] = half * (radius - hub) / hub if model.hub_loss and hub > 0 else _NO_LOSS
    stations["tip_drag"] = _tip_drag(stations, rotor) if shaped else 0.0
    if model.stall_delay:
        stations["two_dimensional"] = (
            1 if model.stall_delay == "all" else elements["two_dimensional"]
        )

    one_row = np.array([polar.re.size * polar.ti.size == 1 for polar in rotor.polars])
    added = stations["blend"] + stations["two_dimensional"] + stations["tip_drag"]
    simple = one_row[elements["polar"]] & (added == 0) & (stations["cos_sweep"] == 1)
    stations["only_row"] = np.where(simple, elements["polar"], -1)
    return stations


def _tip_drag(stations: Records, rotor: HorizontalRotor) -> Floats:
    """(B3) Spread over the blade's last half chord, so that a small detail stays small."""
    blade, chord, length = rotor.blade, stations["chord"][::-1], stations["length"][::-1]
    share = np.diff(np.minimum(np.cumsum(2 * length / chord), 1.0), prepend=0.0)
    area = np.array([tip_drag_area(blade.tip, own, blade.airfoil[-1]) for own in chord])
    return np.asarray(share * area / (chord * length))[::-1]


def _spread(rotor: HorizontalRotor, count: int) -> tuple[Floats, Floats]:
    """Closer together toward the tip, where the load falls like a square root."""
    share = np.sin(np.arange(2 * count + 1) * (math.pi / (4 * count)))
    nodes = rotor.hub_radius + (rotor.tip_radius - rotor.hub_radius) * share
    return nodes[1::2], np.diff(nodes[::2])


def _as_given(rotor: HorizontalRotor, tip_loss: bool, hub_loss: bool) -> tuple[Floats, Floats]:
    """The trapezoid rule, with no load at hub and tip unless a station there has no loss."""
    hub, tip, radius = rotor.hub_radius, rotor.tip_radius, rotor.blade.radius
    nodes = np.concatenate([[hub], radius, [tip]])
    length = (nodes[2:] - nodes[:-2]) / 2
    unloaded = (radius == 0) | (tip_loss & (radius == tip)) | (hub_loss & (radius == hub))
    if unloaded.all():
        raise InputError(
            f"{rotor.name} has stations only at hub and tip, where a blade carries no load. "
            "Add stations between them, or let the model place its own: BEM(stations=48)."
        )
    return radius[~unloaded], length[~unloaded]


@lru_cache(maxsize=128)
def with_smooth_stall(polar: Polar) -> Polar:
    """The polar with its lift falling no faster than _STEEPEST_FALL after either stall.

    Where lift collapses, an element sheds induction, which stalls it further: momentum then has
    three solutions, and CP jumps between them. Induction from this polar has one.
    """
    cl = polar.cl.copy()
    for side in (1, -1):
        nodes = np.flatnonzero((side * polar.alpha >= 0) & (side * polar.alpha <= 90))[::side]
        angle, lift = abs(polar.alpha[nodes]), side * cl[..., nodes]
        peaks = np.where(angle <= _LATEST_STALL, lift + _STEEPEST_FALL * angle, -np.inf)
        floor = np.maximum.accumulate(peaks, axis=-1) - _STEEPEST_FALL * angle
        cl[..., nodes] = side * np.maximum(lift, floor)
    return replace(polar, cl=cl)
