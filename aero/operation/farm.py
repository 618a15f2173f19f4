"""A scheduled turbine as the plain data that PyWake, FLORIS and windpowerlib take."""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.operation.regulation import Turbine

_STEP = 0.001  # m/s, from the first or last wind of the curve to a row without power
_COSINE_EXPONENT = 1.88  # of power in yaw and tilt, in FLORIS's own turbines
_USUAL_STEP = 0.5  # m/s


def whole_range(turbine: Turbine, wind_speed: Floats, ti: Floats) -> Floats:
    """These winds within cut-in and cut-out, and more at their usual step up to those limits."""
    if np.ptp(ti):
        raise InputError("A farm tool takes one power curve. Schedule one turbulence intensity.")
    winds = np.unique(wind_speed)
    low, high = turbine.limits.cut_in or winds[0], turbine.limits.cut_out or winds[-1]
    if low >= high:
        raise InputError("A power curve needs several winds in which the turbine runs.")
    step = max(np.median(np.diff(winds)) if winds.size > 1 else _USUAL_STEP, (high - low) / 200)
    first, last = np.clip(winds[[0, -1]], low, high)
    ends = [
        np.linspace(a, b, math.ceil((b - a) / step) + 1) for a, b in ((low, first), (last, high))
    ]
    return np.unique(np.concatenate([*ends, winds[(winds > low) & (winds < high)]]).round(9))


class FarmTurbine(NamedTuple):
    """Curves that fall to zero beyond their ends, since some tools hold the last value."""

    turbine: Turbine
    wind_speed: list[float]
    power: list[float]
    ct: list[float]
    tsr: float

    @classmethod
    def of(
        cls, turbine: Turbine, wind: Floats, power: Floats, ct: Floats, tsr: Floats
    ) -> "FarmTurbine":
        """A turbine that would draw power stands still, and casts no wake."""
        if turbine.rotor.hub_height is None:
            raise InputError("A farm tool needs the hub's height. Give hub_height in the rotor.")
        if (failed := wind[np.isnan(power)]).size:
            raise InputError(f"There is no power curve: the solver failed at {failed[0]:.3g} m/s.")
        if not (runs := power > 0).any():
            raise InputError("The turbine gives no power in any of these winds.")
        speed = [max(wind[0] - _STEP, 0.0), *wind, wind[-1] + _STEP]
        columns = speed, np.pad(power * runs, 1), np.pad(ct * runs, 1)
        speed, watts, thrust = ([float(f"{value + 0.0:.7g}") for value in each] for each in columns)
        best = np.argmax(power / wind**3)
        return cls(turbine, speed, watts, thrust, round(float(tsr[best]), 3))

    @property
    def size(self) -> tuple[float, float]:
        """Hub height, and the diameter of a disc of the swept area, to which CT refers."""
        rotor = self.turbine.rotor
        return float(rotor.hub_height or 0), round(2 * math.sqrt(rotor.area / math.pi), 6)

    def pywake(self) -> dict[str, Any]:
        curves = {"ws": self.wind_speed, "power": self.power, "power_unit": "W", "ct": self.ct}
        height, diameter = self.size
        name = self.turbine.rotor.name
        return {"name": name, "diameter": diameter, "hub_height": height, "powerCtFunction": curves}

    def floris(self) -> dict[str, Any]:
        rotor, (height, diameter) = self.turbine.rotor, self.size
        exponent = _COSINE_EXPONENT if rotor.kind == "hawt" else 0.0
        return {
            "turbine_type": rotor.name,
            "hub_height": height,
            "rotor_diameter": diameter,
            "TSR": self.tsr,
            "operation_model": "cosine-loss",
            "power_thrust_table": {
                "ref_air_density": float(rotor.fluid_for(self.turbine.flow.get("fluid")).density),
                "ref_tilt": float(getattr(rotor, "tilt", 0.0)),
                "cosine_loss_exponent_tilt": exponent,
                "cosine_loss_exponent_yaw": exponent,
                "wind_speed": self.wind_speed,
                "power": [float(f"{watts / 1000:.7g}") for watts in self.power],
                "thrust_coefficient": self.ct,
            },
        }

    def windpowerlib(self) -> dict[str, Any]:
        height, diameter = self.size
        return {
            "turbine_type": self.turbine.rotor.name,
            "hub_height": height,
            "rotor_diameter": diameter,
            "nominal_power": float(self.turbine.limits.rated_power or max(self.power)),
            "power_curve": {"wind_speed": self.wind_speed, "value": self.power},
            "path": None,  # or it would look the name up in its own library
        }
