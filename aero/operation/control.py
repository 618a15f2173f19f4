"""The five start/stop algorithms of McNerney (1981), and what each makes of a wind record."""

# ruff: noqa: RUF009

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import Floats, Ints, fraction, number, positive_number
from aero.core.errors import InputError, did_you_mean
from aero.core.labelled import Labelled, quantity
from aero.core.units import RPM
from aero.operation import start_stop_kernels as kernels
from aero.operation.curve import PowerCurve
from aero.operation.start_stop_kernels import Clutch
from aero.operation.wind import WindSeries

_LONGEST_SUBSTEP = 2.0  # s: the report's sampling step

JOULES_PER_KWH = 3.6e6
_TIE = 1e-9  # of the signal's size: an average this near a threshold equals it, despite rounding
_COARSEST_STEP = 10.0  # s: the report asks for at least 0.1 Hz
_LONGEST_PERIOD = 1e9  # s


class Algorithm(NamedTuple):
    """How one of the report's algorithms decides."""

    name: str
    unit: str
    """Of its thresholds: m/s if it averages the wind, W if it averages power."""
    moving: bool
    blind: float
    """Seconds. The report gives a blind period to the moving averages alone."""
    start_energy_kwh: float = 0.6
    recent: float = 1.0
    """The last part of the window that must pass the test as well."""


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm("discrete-wind", "m/s", moving=False, blind=0),
        Algorithm("moving-wind", "m/s", moving=True, blind=60),
        Algorithm("moving-power", "W", moving=True, blind=60),
        Algorithm("double-power", "W", moving=False, blind=0, recent=0.1),
        Algorithm("coasting", "W", moving=True, blind=60, start_energy_kwh=0.4),
    )
}


def algorithm_named(name: str) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        hint = did_you_mean(str(name), ALGORITHMS)
        raise InputError(f"No algorithm is called {name!r}.{hint} Choose {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


@dataclass(frozen=True, kw_only=True)
class Coasting:
    """A rotor behind an overrunning clutch. The defaults are for the Sandia 17 m turbine.

    Speed, windage, wait and grace are from McNerney (1981). The others are assumed.
    """

    rpm: float = 50.6
    """Synchronous rotor speed."""
    inertia: float = 50_000.0
    """kg m²."""
    friction: float = 100.0
    """N m, on the rotor's side of the clutch."""
    windage: float = 1000.0
    """Watts that the generator draws while the clutch is open."""
    initial: float = 0.82
    """The speed that the starter gives, over synchronous: √(0.4 kWh / 0.6 kWh)."""
    cutoff: float = 0.7
    """The speed below which the turbine is parked, over synchronous."""
    wait: float = 30.0
    """Seconds from a start until the rotor is let go."""
    grace: float = 300.0
    """Seconds from a start until `cutoff` applies."""

    def __post_init__(self) -> None:
        for name in ("rpm", "inertia", "initial", "cutoff"):
            positive_number(name, getattr(self, name))
        for name in ("friction", "windage", "wait", "grace"):
            number(name, getattr(self, name), 0, 1e12)
        for name in ("initial", "cutoff"):
            fraction(f"{name} (a part of the synchronous speed)", getattr(self, name))

    def clutch(self, step: float) -> Clutch:
        """These settings in the units of the kernels, for samples `step` seconds apart."""
        speed = self.rpm / RPM
        substeps = math.ceil(step / _LONGEST_SUBSTEP)
        return Clutch(
            initial=float(self.initial),
            cutoff=float(self.cutoff),
            windage=float(self.windage),
            friction=self.friction * speed,
            response=step / substeps / (self.inertia * speed**2),
            substeps=substeps,
            wait=round(self.wait / step),
            grace=round(self.grace / step),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class StartStop(Labelled):
    """What start/stop control made of a wind record: one run as scalars, or many as arrays."""

    algorithm: NDArray[np.str_] = quantity()
    """Its name."""
    window: Floats = quantity("s")
    """As simulated: a whole number of samples."""
    threshold: Floats = quantity()
    """To start, in `threshold_unit`."""
    stop_threshold: Floats = quantity()
    """NaN for coasting, which stops at `cutoff` instead."""
    threshold_unit: NDArray[np.str_] = quantity()
    """m/s or W."""
    cutoff: Floats = quantity()
    """The share of its synchronous speed at which a coasting rotor is parked."""
    efficiency: Floats = quantity()
    """Energy over available energy; NaN if none was available."""
    energy_kwh: Floats = quantity("kWh")
    """Net of motoring, windage and starts."""
    available_kwh: Floats = quantity("kWh")
    """What a turbine would give that ran exactly when it produced, and started for free."""
    starts: Ints = quantity()
    """How often the turbine started."""
    hours_run: Floats = quantity("h")
    """From each start to the next stop."""
    hours_coasting: Floats = quantity("h")
    """With the clutch open."""

    def best(self) -> "StartStop":
        """The best run of each algorithm, ranked from the best. Fewer starts settle a tie."""
        table = self.columns()
        order = np.lexsort((table["starts"], -table["energy_kwh"].round(9)))
        firsts = np.sort(np.unique(table["algorithm"][order], return_index=True)[1])
        chosen: dict[str, Any] = {name: column[order[firsts]] for name, column in table.items()}
        return replace(self, **chosen)


class Setting(NamedTuple):
    """The arguments of `start_stop` that a search varies."""

    algorithm: Algorithm
    window: float
    threshold: float | None
    stop_threshold: float | None
    coasting: Coasting


class Simulator:
    """A turbine at a site, ready for any number of runs."""

    def __init__(
        self,
        curve: PowerCurve,
        wind: WindSeries,
        start_energy_kwh: float | None,
        blind: float | None,
    ) -> None:
        if not isinstance(curve, PowerCurve):
            raise InputError("curve must be a PowerCurve. For a rotor, call power_curve first.")
        if not isinstance(wind, WindSeries):
            raise InputError("wind must be a WindSeries, from read_wind or synthetic_wind.")
        if wind.ebb is not None:
            wind = wind.facing("both")
        if not wind.timed:
            raise InputError(
                "The wind record has no times. Give the seconds between its rows with --step, or "
                "name its time with --column time=HEADING."
            )
        self.curve, self.wind = curve, wind
        self.start_energy_kwh = _optional("the start energy", start_energy_kwh, math.inf)
        self.blind = _optional("blind", blind, _LONGEST_PERIOD)
        self.power = curve.at(wind.wind_speed)
        self.power.flags.writeable = False  # as the wind is, so that one compilation serves both
        self.available_kwh = kernels.positive_sum(self.power) * wind.step / JOULES_PER_KWH
        self.records = [slice(*e) for e in pairwise([0, *wind.breaks, wind.wind_speed.size])]

    def run(self, setting: Setting) -> dict[str, Any]:
        """One row of a `StartStop`."""
        algorithm, step = setting.algorithm, self.wind.step
        start, stop = self._thresholds(setting)
        rule = self._rule(setting, start, stop)
        energy, starts, running, coasted = np.sum(self._tallies(setting, rule), axis=0)
        cost = (
            algorithm.start_energy_kwh if self.start_energy_kwh is None else self.start_energy_kwh
        )
        energy_kwh = float(energy * step / JOULES_PER_KWH - starts * cost)
        coasts = algorithm.name == "coasting"
        return {
            "algorithm": algorithm.name,
            "window": rule.window * step,
            "threshold": start,
            "stop_threshold": math.nan if coasts else stop,
            "threshold_unit": algorithm.unit,
            "cutoff": setting.coasting.cutoff if coasts else math.nan,
            "efficiency": energy_kwh / self.available_kwh if self.available_kwh else math.nan,
            "energy_kwh": energy_kwh,
            "available_kwh": self.available_kwh,
            "starts": int(starts),
            "hours_run": float(running) * step / 3600,
            "hours_coasting": float(coasted) * step / 3600,
        }

    def notes(self, settings: Sequence[Setting]) -> tuple[str, ...]:
        notes = [*self.wind.notes, *self.curve.notes_in(self.wind)]
        notes += [*self.wind.warnings, *self.curve.warnings]
        if self.start_energy_kwh is None:
            notes.append("Assumed: the Sandia 17 m turbine's 0.6 kWh a start (coasting: 0.4).")
        machines = [s.coasting for s in settings if s.algorithm.name == "coasting"]
        if machines and machines[0].inertia == Coasting.inertia:
            notes.append(f"Assumed: for coasting, a 17 m rotor's {Coasting.inertia:g} kg m².")
        if not self.available_kwh:
            notes.append("The wind never reaches cut-in, so there is no efficiency.")
        if self.curve.power.min() >= 0:
            notes.append("The power curve is nowhere negative, so running in a calm costs nothing.")
        if min(setting.window for setting in settings) >= self.wind.hours * 3600:
            notes.append("The window is no shorter than the whole record.")
        if self.wind.step > _COARSEST_STEP:
            notes.append(
                f"Samples {self.wind.step:g} s apart hide the gusts that cause starts and stops. "
                f"The method asks for {_COARSEST_STEP:g} s or less."
            )
        return tuple(notes)

    def _tallies(self, setting: Setting, rule: kernels.Rule) -> list[kernels.Tally]:
        if setting.algorithm.name == "coasting":
            clutch = setting.coasting.clutch(self.wind.step)
            return [kernels.coasting(self.power[part], rule, clutch) for part in self.records]
        signal = self.power if setting.algorithm.unit == "W" else self.wind.wind_speed
        kernel = kernels.moving if setting.algorithm.moving else kernels.discrete
        return [kernel(signal[part], self.power[part], rule) for part in self.records]

    def _thresholds(self, setting: Setting) -> tuple[float, float]:
        unit = setting.algorithm.unit
        if unit == "W":
            neutral, low, high = 0.0, -math.inf, self.curve.power.max()
        else:
            neutral, low, high = self.curve.cut_in, 0.0, self.curve.wind_speed[-1]
        start = (
            neutral if setting.threshold is None else number("threshold", setting.threshold, low)
        )
        if start > high:
            raise InputError(
                f"The threshold of {setting.algorithm.name} is in {unit}, and {start:g} lies "
                f"beyond the power curve, which ends at {high:g} {unit}."
            )
        if setting.stop_threshold is None:
            return start, start
        if setting.algorithm.name == "coasting":
            raise InputError("coasting stops at its cutoff speed, and takes no stop threshold.")
        stop = number("the stop threshold", setting.stop_threshold, low)
        if stop > start:
            raise InputError(
                f"The thresholds contradict: the one to stop ({stop:g} {unit}) must not exceed "
                f"the one to start ({start:g} {unit})."
            )
        return start, stop

    def _rule(self, setting: Setting, start: float, stop: float) -> kernels.Rule:
        algorithm, step = setting.algorithm, self.wind.step
        seconds = number("window", positive_number("window", setting.window), 0, _LONGEST_PERIOD)
        if seconds < step * (1 - 1e-3):
            raise InputError(
                f"The window ({seconds:g} s) is shorter than the wind's sampling step "
                f"({step:g} s). Give a window of at least one step."
            )
        window = round(seconds / step)
        size = abs(self.curve.power).max() if algorithm.unit == "W" else start
        tie = _TIE * float(size)
        return kernels.Rule(
            window=window,
            recent=max(1, round(algorithm.recent * window)),
            start=start - tie if algorithm.moving else start + tie,  # the report's ≥ and >
            stop=stop - tie,
            blind=round((algorithm.blind if self.blind is None else self.blind) / step),
        )


def start_stop(
    curve: PowerCurve,
    wind: WindSeries,
    algorithm: str = "moving-power",
    *,
    window: float = 300.0,
    threshold: float | None = None,
    stop_threshold: float | None = None,
    start_energy_kwh: float | None = None,
    blind: float | None = None,
    coasting: Coasting | None = None,
) -> StartStop:
    """Run one of McNerney's (1981) algorithms through a wind record. The turbine begins parked.

    Args:
        curve: With the power that is drawn below cut-in, as negative numbers.
        wind: Sampled every 10 s or faster, if the starts are to be right.
        algorithm: discrete-wind, moving-wind, moving-power, double-power or coasting.
        window: Seconds over which the wind or the power is averaged.
        threshold: To start: m/s for the two wind algorithms (default: the curve's cut-in), and
            watts for the others (default: 0).
        stop_threshold: To stop, if lower than `threshold`.
        start_energy_kwh: The report's unless given: 0.6, and 0.4 for coasting.
        blind: Seconds after a start or stop without decisions or power. The report's unless
            given: 60 for moving averages, 0 for discrete ones. Coasting has it after stops only.
        coasting: The rotor and clutch of the coasting algorithm.

    Returns:
        The net energy, the starts, and the efficiency against a turbine that always knew best.

    Example:
        >>> wind = synthetic_wind(Weibull(6), hours=10)
        >>> run = start_stop(PowerCurve.linear(5.5), wind, "moving-wind", window=300)
    """
    simulator = Simulator(curve, wind, start_energy_kwh, blind)
    machine = coasting or Coasting()
    setting = Setting(algorithm_named(algorithm), window, threshold, stop_threshold, machine)
    return StartStop(**simulator.run(setting), notes=simulator.notes([setting]))


def _optional(name: str, value: float | None, highest: float) -> float | None:
    return None if value is None else number(name, value, 0, highest)
