"""The setting of a measurement: the rotor's size, and the density of the air at each time."""

import math
from dataclasses import dataclass

import numpy as np

from aero.core.arrays import Floats, Ints, positive_number
from aero.core.errors import InputError
from aero.core.fluid import AIR, DENSEST_GAS, GAS_CONSTANT, GRAVITY, WATER, Fluid
from aero.io.logs import read_log
from aero.io.logs.columns import MissingColumnError, air_density
from aero.io.logs.log import LogAccount
from aero.io.logs.log_format import LogFormat
from aero.io.logs.stamps import HOUR
from aero.io.logs.stream import WEATHER_CHANNELS, Logs
from aero.rotor.kinds import Rotor
from aero.rotor.reynolds import even_sections

_REFERENCE_STATION = 0.75  # of the radius, where a horizontal-axis blade's one chord is taken
_SAME_SIZE = 0.02

_LONGEST_BRIDGE = 3 * HOUR  # between two readings; synoptic stations report every three hours
_LONGEST_HOLD = HOUR  # beyond the nearest reading
_STATE = ("pressure", "temperature")


@dataclass(frozen=True)
class Geometry:
    """The dimensions that turn a log into λ, CP and Reynolds number."""

    radius: float
    area: float
    sections: tuple[tuple[float, float], ...]
    """Chord, and radius over the largest, of sections evenly spread along the blade."""
    reynolds_basis: str

    def reynolds(self, wind_speed: float, tsr: float, viscosity: float) -> float:
        chord, station = np.transpose(self.sections)
        speed = np.hypot(1, tsr * station)
        return float(np.mean(chord * speed)) * wind_speed / viscosity


def geometry(
    rotor: Rotor | None,
    diameter: float | None,
    height: float | None,
    area: float | None,
    chord: float | None,
) -> Geometry:
    if height is not None and area is not None:
        raise InputError("Give --height or --area, not both.")
    if diameter is not None:
        radius = positive_number("diameter", diameter) / 2
    elif rotor is not None:
        radius = rotor.radius
    else:
        raise InputError(
            "Give the rotor's size: --diameter (and --height for an H-rotor) or --rotor."
        )
    if height is not None:
        area = 2 * radius * positive_number("height", height)
    area = None if area is None else positive_number("area", area)
    if rotor is not None:
        for name, given, own in (
            ("diameter", 2 * radius, 2 * rotor.radius),
            ("area", area, rotor.area),
        ):
            if given is not None and abs(given / own - 1) > _SAME_SIZE:
                raise InputError(
                    f"The {name} is given as {given:.4g}, but that of {rotor.name} is {own:.4g}. "
                    "With --rotor, leave the size out."
                )
        sections = tuple(zip(*even_sections(rotor), strict=True))
        return Geometry(rotor.radius, rotor.area, sections, "the blade's chords")
    area = area or math.pi * radius * radius
    if not (1e-3 <= radius <= 1e3 and 1e-6 <= area <= 1e7):
        raise InputError("No rotor has that size. Give it in metres.")
    if chord is None:
        return Geometry(radius, area, ((2 * radius, 0.0),), "the diameter and the wind")
    station = _REFERENCE_STATION if height is None else 1.0
    return Geometry(radius, area, ((positive_number("chord", chord), station),), "the given chord")


def is_water(density: float) -> bool:
    return density > DENSEST_GAS


def fluid_at(density: float) -> Fluid:
    """With the dynamic viscosity of standard air, or of water."""
    base = WATER if is_water(density) else AIR
    return Fluid(density, base.kinematic_viscosity * base.density / density)


def interpolate(time: Ints, known_time: Ints, known: Floats) -> Floats:
    """Linear between readings, but not across a long gap: there NaN."""
    if not known.size:
        return np.full(len(time), np.nan)
    padded = np.concatenate([[-np.inf], known_time, [np.inf]])
    after = np.searchsorted(known_time, time)
    since, until = time - padded[after], padded[after + 1] - time
    nearest = known[np.clip(after - (since < until), 0, len(known) - 1)]
    held = np.where(np.minimum(since, until) <= _LONGEST_HOLD, nearest, np.nan)
    return np.where(since + until <= _LONGEST_BRIDGE, np.interp(time, known_time, known), held)


class Weather:
    """Density, or pressure and temperature, from files of their own."""

    def __init__(self, logs: Logs, log_format: LogFormat) -> None:
        own = LogFormat(
            columns={k: v for k, v in log_format.columns.items() if k in WEATHER_CHANNELS},
            units={k: v for k, v in log_format.units.items() if k in WEATHER_CHANNELS},
            date_order=log_format.date_order,
            timezone=log_format.timezone,
            fill_values=log_format.fill_values,
        )
        try:
            self._logs = [read_log(logs, channels=[name], log_format=own) for name in _STATE]
        except MissingColumnError as error:
            try:
                self._logs = [read_log(logs, channels=["density"], log_format=own)]
            except MissingColumnError:
                raise error from None

    @property
    def accounts(self) -> list[LogAccount]:
        return [log.account for log in self._logs]

    def density(self, time: Ints, account: LogAccount, height: float) -> Floats:
        """At `height` above the barometer, by the isothermal barometric formula (F2)."""
        for log in self._logs:
            if log.account.dated != account.dated:
                raise InputError("The log and the weather must both have dates, or neither.")
        values = [
            interpolate(time, log.frame.index.to_numpy().astype("i8"), log.frame.to_numpy()[:, 0])
            for log in self._logs
        ]
        if len(values) == 1:
            density = values[0]
        else:
            pressure, temperature = values
            thinning = np.exp(-GRAVITY * height / (GAS_CONSTANT * temperature))
            density = air_density(pressure * thinning, temperature)
        if np.isnan(density).all():
            raise InputError(
                "The weather's times do not overlap the log's. Check the dates, or give --density."
            )
        return density
