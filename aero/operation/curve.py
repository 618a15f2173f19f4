"""Electric power against wind speed, and the standard annual energy of a measured curve."""

# ruff: noqa: RUF009

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import (
    Bools,
    Floats,
    frozen,
    increasing,
    number,
    numbers,
    positive,
    positive_number,
    within,
)
from aero.core.errors import InputError
from aero.core.fluid import AIR, DENSEST_GAS
from aero.core.labelled import Labelled, coordinate, quantity
from aero.operation.wind import FASTEST_WIND, Weibull, Wind, one_each

HOURS_A_YEAR = 8760.0  # as in IEC 61400-12-1, like the next three
COMPLETE_SHARE = 0.95  # of the extrapolated energy, that the measured one must reach
_STANDARD_MEANS = (4, 5, 6, 7, 8, 9, 10, 11)  # m/s
_BIN_WIDTH = 0.5  # m/s
USUAL_CUT_OUT = 25.0  # m/s

_WIDEST_BIN = 1.05  # m/s: older tests have bins of 1 m/s
_MOST_STANDBY = 0.1  # of the peak power: a larger draw is that of a generator that motors
_MOST_STEPS = 3  # cut-in, cut-out, and a change of generator

_BLOCK = 65_536  # speeds at a time, since np.interp copies a read-only record
_JUMP = 1e-9  # m/s: the width given to a step in a curve


@dataclass(frozen=True, eq=False)
class PowerCurve:
    """Electric power against wind speed, joined by straight lines.

    Above the last speed the turbine has cut out and gives nothing. Below the first it keeps
    drawing the first power if that is negative, and otherwise gives nothing.

    Args:
        wind_speed: In m/s, increasing. A speed that is given twice is a step, as at cut-out.
        power: In W. Negative power is drawn from the grid.
        notes: What the curve rests on. Results repeat them.
        density: That the curve holds at, in kg/m³, if it is known.
        regulation: How the turbine limits its power, which decides how `at_density` scales it.
        measured: Whether these are the bins of a test. They end where the data do, not at cut-out,
            and their negative powers count against the annual energy.
        warnings: Why the curve may be wrong.

    Example:
        >>> float(PowerCurve([3, 11, 25], [0, 2000, 2000]).at(7))
        1000.0
    """

    wind_speed: Floats
    power: Floats
    notes: tuple[str, ...] = ()
    density: float | None = None
    regulation: Literal["pitch", "stall"] = "pitch"
    measured: bool = False
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        speed = within("wind_speed", self.wind_speed, 0, np.inf)
        power = one_each("power", self.power, speed)
        speed = increasing("wind_speed", _with_steps(speed, power))
        if speed.size < 2:
            raise InputError("A power curve needs at least two points.")
        if power.max() <= 0:
            raise InputError(
                f"The power curve never turns positive: its highest power is {power.max():g} W. "
                "Power that the turbine delivers counts as positive."
            )
        if self.density is not None:
            positive_number("density", self.density)
        if self.regulation not in ("pitch", "stall"):
            raise InputError(f"regulation must be 'stall' or 'pitch', not {self.regulation!r:.40}.")
        object.__setattr__(self, "wind_speed", frozen(speed))
        object.__setattr__(self, "power", frozen(power))

    @classmethod
    def linear(cls, cut_in: float) -> "PowerCurve":
        """McNerney's (1981) family as printed, with its two small steps; `cut_in` in m/s.

        −6 kW up to cut_in − 2.2, then 2.7 kW per m/s, and 5.4·cut_in − 18 kW from 3·cut_in − 6.6.
        """
        cut_in = number("the linear curve's cut-in speed", cut_in, 0, 40)
        plateau = 5400 * cut_in - 18_000
        if plateau <= 0:
            raise InputError(
                f"The linear power curve never turns positive with a cut-in of {cut_in:g} m/s: "
                "its top is 5.4·cut-in − 18 kW. Give a cut-in above 3.34 m/s."
            )
        foot, knee = cut_in - 2.2, 3 * cut_in - 6.6
        speed = [0, foot - _JUMP, foot, cut_in, knee, knee + _JUMP, FASTEST_WIND]
        power = [-6000, -6000, 2700 * (foot - cut_in), 0, 2700 * (knee - cut_in), plateau, plateau]
        return cls(np.array(speed), np.array(power))

    @property
    def cut_in(self) -> float:
        """The wind speed at which the power turns positive for the rise to its peak."""
        peak = int(self.power.argmax())
        idle = np.flatnonzero(self.power[:peak] <= 0)
        if idle.size == 0:
            return float(self.wind_speed[0])
        pair = slice(idle[-1], idle[-1] + 2)
        return float(np.interp(0, self.power[pair], self.wind_speed[pair]))

    def at(self, wind_speed: ArrayLike) -> Floats:
        """The power in W at wind speeds in m/s, in their shape."""
        speed = np.asarray(wind_speed, dtype=np.float64)
        flat, power = speed.ravel(), np.empty(speed.size)
        for start in range(0, flat.size, _BLOCK):
            part = slice(start, start + _BLOCK)
            power[part] = np.interp(
                flat[part], self.wind_speed, self.power, min(self.power[0], 0), 0
            )
        return power.reshape(speed.shape)[()]

    def at_density(self, density: float, *, reference: float | None = None) -> "PowerCurve":
        """The curve at another density, scaled as in IEC 61400-12-1.

        Under pitch regulation the wind speeds are scaled, which keeps the rated power. Under
        stall regulation the powers are. The cut-out stays put.

        Args:
            density: The site's, in kg/m³.
            reference: That the curve holds at. By default its own, or else 1.225 kg/m³.
        """
        if reference is None:
            reference = self.density or AIR.density
        ratio = positive_number("density", density) / positive_number("reference", reference)
        if (density > DENSEST_GAS) != (reference > DENSEST_GAS):
            raise InputError(
                f"A power curve for {reference:g} kg/m³ cannot be scaled to {density:g} kg/m³. "
                "If it holds in that fluid already, give it a column reference_density."
            )
        speed, power = self.wind_speed / math.cbrt(ratio), self.power
        if self.regulation == "stall":
            speed, power = self.wind_speed, self.power * ratio
        elif not self.measured:
            end = np.flatnonzero(power > 0)[-1]  # a table may go on with zeros after cut-out
            speed, power = _ended_at(self.wind_speed[end], speed[: end + 1], power[: end + 1])
            speed = np.append(speed, self.wind_speed[end + 1 :])
            power = np.append(power, self.power[end + 1 :])
        note = (
            f"The power curve is scaled from {reference:g} to {density:.4g} kg/m³, as under "
            f"{self.regulation} regulation (--regulation)."
        )
        notes = self.notes if ratio == 1 else (*self.notes, note)
        return replace(self, wind_speed=speed, power=power, notes=notes, density=density)

    def with_cut_out(self, cut_out: float) -> "PowerCurve":
        """The curve ended at a speed in m/s. If it ends sooner, its last power is held to there."""
        cut_out = positive_number("cut_out", cut_out)
        speed, power = _ended_at(cut_out, self.wind_speed, self.power)
        note = f"The power at {self.wind_speed[-1]:.3g} m/s is held up to {cut_out:g} m/s."
        notes = (*self.notes, note) if cut_out > self.wind_speed[-1] else self.notes
        return replace(self, wind_speed=speed, power=power, notes=notes)

    def available(self, wind: Wind) -> float:
        """The mean power in watts of a turbine that runs exactly when it would produce."""
        _, power, share = powers_in(self, wind)
        return float(np.einsum("i,i", np.maximum(power, 0, out=power), share))

    def notes_in(self, wind: Wind) -> tuple[str, ...]:
        """The curve's notes, and a warning if `wind` often blows beyond its end."""
        end = float(self.wind_speed[-1])
        beyond = float(wind.shares(math.nextafter(end, math.inf))[1].sum())
        if beyond < 1e-3 or self.power[-1] <= 0:
            return self.notes
        return (
            *self.notes,
            f"The wind is above the power curve's end ({end:g} m/s) for {beyond:.1%} of the time. "
            "The turbine counts as cut out there.",
        )


def powers_in(curve: PowerCurve, wind: Wind, gain: float = 1.0) -> tuple[Floats, ...]:
    """Speeds up to the curve's end, their powers and shares of time, in `gain` times the wind."""
    speed = curve.wind_speed
    if curve.measured and isinstance(wind, Weibull) and np.median(np.diff(speed)) <= _WIDEST_BIN:
        edges = np.append(max(speed[0] - _BIN_WIDTH, 0), speed)  # the standard's sum, (O6)
        between = -np.diff(np.exp(-((edges / (gain * wind.scale)) ** wind.shape)))
        return speed, curve.power.copy(), (between + np.append(between[1:], 0)) / 2
    speed, share = wind.shares(speed[0] / gain, speed[-1] / gain)
    if curve.power[0] < 0 < curve.wind_speed[0]:
        calm, calm_share = wind.shares(0, math.nextafter(curve.wind_speed[0] / gain, 0))
        speed, share = np.append(calm, speed), np.append(calm_share, share)
    if gain != 1:
        speed = gain * speed
    return speed, curve.at(speed), share


def _with_steps(speed: Floats, power: Floats) -> Floats:
    """Speeds that are given twice, set a hair apart. The higher power holds at the speed itself."""
    if speed.ndim != 1:
        return speed
    speed, twice = speed.copy(), np.flatnonzero(np.diff(speed) == 0)
    if twice.size > _MOST_STEPS or (np.diff(twice) == 1).any():
        raise InputError(
            f"wind_speed repeats {speed[twice[0]]:g} m/s and more, as raw samples or several "
            "curves do. Give one curve; bin samples with aero field."
        )
    rises = (power[twice + 1] > power[twice]) & (speed[twice] > 0)
    speed[twice[rises]] -= _JUMP
    speed[twice[~rises] + 1] += _JUMP
    return speed


def is_test_report(speed: Floats, power: Floats) -> bool:
    """Whether a table looks like measured bins: narrow, with a small draw in the calm ones."""
    small_draw = -_MOST_STANDBY * power.max() < power.min() < 0
    return bool(small_draw and speed.size > 2 and np.median(np.diff(speed)) <= _WIDEST_BIN)


def _ended_at(end: float, speed: Floats, power: Floats) -> tuple[Floats, Floats]:
    kept = speed < end
    return np.append(speed[kept], end), np.append(power[kept], np.interp(end, speed, power))


@dataclass(frozen=True, eq=False, kw_only=True)
class MeasuredEnergy(Labelled):
    """The table of annual energy production (AEP) that IEC 61400-12-1 asks of a test report."""

    mean_wind: Floats = coordinate("m/s")
    """Of each Rayleigh wind."""
    measured_kwh: Floats = quantity("kWh")
    """AEP-measured: with no power outside the measured winds."""
    extrapolated_kwh: Floats = quantity("kWh")
    """AEP-extrapolated: with the last bin's power held up to the cut-out."""
    complete: Bools = quantity()
    """Whether the measured energy is at least 95 % of the extrapolated one."""


def measured_energy(
    curve: PowerCurve, mean_wind: ArrayLike = _STANDARD_MEANS, *, cut_out: float | None = None
) -> MeasuredEnergy:
    """Annual energy from a measured power curve in Rayleigh winds, as in IEC 61400-12-1.

    The time between two neighbouring bins counts at the mean of their powers, negative ones too.
    The sum begins with no power, half a metre a second below the first bin.

    Args:
        curve: The bins' mean winds and powers.
        mean_wind: Annual means at the hub, in m/s. The standard's are 4 to 11.
        cut_out: In m/s. By default 25, or the curve's end if that is higher.

    Returns:
        One row for each mean wind.

    Example:
        >>> curve = PowerCurve([4, 8, 12, 16], [0, 900, 2000, 2000])
        >>> measured_energy(curve, [5, 9]).complete.tolist()
        [True, False]
    """
    means = positive("mean_wind", numbers("mean_wind", mean_wind))
    notes = curve.notes
    if cut_out is None:
        cut_out = max(USUAL_CUT_OUT, curve.wind_speed[-1])
        notes += (f"Assumed: a cut-out at {cut_out:g} m/s.",)
    whole = curve.with_cut_out(cut_out)
    speed = np.append(max(whole.wind_speed[0] - _BIN_WIDTH, 0), whole.wind_speed)
    power = np.append(0, whole.power)
    share = -np.diff(np.exp(-np.pi / 4 * (speed / means[:, None]) ** 2))
    energy = HOURS_A_YEAR / 1000 * share * (power[1:] + power[:-1]) / 2
    measured, extrapolated = energy @ (speed[1:] <= curve.wind_speed[-1]), energy.sum(axis=1)
    return MeasuredEnergy(
        mean_wind=means,
        measured_kwh=measured,
        extrapolated_kwh=extrapolated,
        complete=extrapolated - measured <= (1 - COMPLETE_SHARE) * abs(extrapolated),
        notes=notes,
    )
