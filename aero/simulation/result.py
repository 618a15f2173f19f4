"""What a run through time gives: its series, their spectra, and a logger's record of it."""

# ruff: noqa: RUF009

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from aero.core.arrays import Bools, Floats, positive_number
from aero.core.errors import InputError, did_you_mean
from aero.core.fluid import Fluid
from aero.core.labelled import Labelled, coordinate, quantity
from aero.wake.transient import Transient

if TYPE_CHECKING:
    import pandas as pd

_SEGMENTS = 8  # of Welch's method, which overlap by half
_LOG_START = "2000-01-01"


class BladeLoads(NamedTuple):
    """The first blade's forces, with the stations and signs of `aero.loads`."""

    position: Floats
    """The height or radius of each station, in m."""
    length: Floats
    """Of blade that each stands for, in m."""
    normal: Floats
    """In N/m, indexed [time, station], like the next."""
    tangential: Floats
    """Positive where it drives."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Spectrum(Labelled):
    """A one-sided power spectral density, from `Simulation.spectrum`."""

    frequency: Floats = coordinate("Hz")
    """From above 0 up to half the rate of the run's steps."""
    density: Floats = quantity()
    """In the square of the series' unit, per Hz. Its integral is about the variance."""
    name: str
    """Of the series."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Simulation(Transient):
    """A run through time, from `aero.simulate` or `aero.simulation.campaign`.

    It has the columns of `aero.wake.Transient`, and those below. Its steps are even, unless a
    vortex model made it.
    """

    pitch: Floats = quantity("deg")
    """Added to the blade's own."""
    load_torque: Floats = quantity("N m")
    """Of generator and friction, without the brake. At a prescribed speed, what holds that."""
    electric_power: Floats = quantity("W")
    """The load's power after the controller's drivetrain; negative while the generator motors."""
    anemometer: Floats = quantity("m/s")
    """The wind that the controller and the logger are told."""
    running: Bools = quantity()
    """False while a `Controller` starts, idles or brakes the rotor."""
    fluid: Fluid
    """What the rotor turned in."""
    blade: BladeLoads | None = None
    """The first blade's forces, if `blade_loads` asked for them."""

    def __repr__(self) -> str:
        head = (
            f"Simulation of {self.rotor.name}, {np.ptp(self.time):.6g} s in {self.time.size:,} "
            f"steps: on average {self.mean('wind_speed'):.3g} m/s, {self.mean('rpm'):.4g} rpm and "
            f"{self.mean('power'):.4g} W"
        )
        return "\n".join([head, *self.warnings, *self.notes])

    def _series(self, name: str) -> Floats:
        if name not in self.units:
            hint = did_you_mean(str(name), self.units) or f" It has {', '.join(self.units)}."
            raise InputError(f"A run has no series {name!r}.{hint}")
        return np.asarray(getattr(self, name), float)

    def mean(self, name: str) -> float:
        """The mean of a series over time, where it is not NaN.

        Args:
            name: Such as "power".
        """
        values = self._series(name)
        known = np.isfinite(values)
        if not known.any():
            return np.nan
        weights = np.gradient(self.time)[known] if values.size > 1 else None
        return float(np.average(values[known], weights=weights))

    def spectrum(self, name: str) -> Spectrum:
        """The power spectral density of a series, by Welch's method with Hann's window.

        Args:
            name: Such as "thrust".
        """
        from scipy.signal import welch

        values, count = self._series(name), self.time.size
        if count < 4 * _SEGMENTS or not np.isfinite(values).all():
            raise InputError(f"A spectrum needs {4 * _SEGMENTS} steps or more, and no NaN in them.")
        even, step = np.linspace(self.time[0], self.time[-1], count, retstep=True)
        segment = 2 * count // (_SEGMENTS + 1)
        frequency, density = welch(np.interp(even, self.time, values), 1 / step, nperseg=segment)
        return Spectrum(frequency=frequency[1:], density=density[1:], name=name)

    def to_log(self, step: float = 1.0) -> "pd.DataFrame":
        """The run as a turbine's logger would write it, for `aero.field.analyse`.

        Args:
            step: Seconds between rows. Each is the mean of the run's steps up to the next.

        Returns:
            The time, the anemometer's wind, the rotor's speed, the electric power and the fluid's
            density. `to_csv(path, index=False)` writes a file for `aero field`.
        """
        import pandas as pd

        elapsed = self.time - self.time[0]
        step, longest = positive_number("step", step), np.diff(elapsed).max(initial=0.0)
        count = int((elapsed[-1] + longest) / step + 1e-6)
        if step < longest * (1 - 1e-6) or count < 1:
            raise InputError(
                f"A log's step must lie between the run's own, {longest:.3g} s, and its length, "
                f"{elapsed[-1]:.6g} s, not at {step:g} s."
            )
        stamps = np.rint(1e6 * step * np.arange(count)).astype("m8[us]")
        log: dict[str, Any] = {"time": np.datetime64(_LOG_START, "us") + stamps}
        series = {
            "wind speed [m/s]": self.anemometer,
            "rotor speed [rpm]": self.rpm,
            "power [W]": self.electric_power,
        }
        if count < elapsed.size:
            edges = np.searchsorted(elapsed, step * np.arange(count + 1) - 1e-6 * longest)
            weights = np.gradient(elapsed)[: edges[-1]]
            total = np.add.reduceat(weights, edges[:-1])
            for heading, values in series.items():
                log[heading] = np.add.reduceat(values[: edges[-1]] * weights, edges[:-1]) / total
        else:
            log |= {heading: values.copy() for heading, values in series.items()}
        log["density [kg/m3]"] = np.full(count, self.fluid.density)
        return pd.DataFrame(log, copy=False)
