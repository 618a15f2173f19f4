"""Curves side by side: the classes of a log against each other, and against the model."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from aero.core.arrays import Floats
from aero.field.binning import Binned, Bins, Means, TiClasses
from aero.field.curve import Curve, measure_curve, weighted
from aero.field.procedure import Procedure
from aero.field.setting import Geometry, fluid_at
from aero.rotor.kinds import Rotor
from aero.solver import Model

_LEAST_CP = 0.05  # below this a ratio of two CPs says nothing of the drivetrain


def with_reynolds(curve: Curve, shape: Geometry) -> Curve:
    viscosity = fluid_at(weighted(curve.bins.density, curve.bins.count)).kinematic_viscosity
    return replace(curve, reynolds=shape.reynolds(curve.wind_speed, curve.tsr_opt, viscosity))


def class_curves(means: Means, procedure: Procedure, shape: Geometry, whole: Curve) -> list[Curve]:
    """A class with no full bin has no curve."""
    curves = []
    for label, members in procedure.classes.split(means) if procedure.classes else ():
        if not members.any():
            continue
        binned = Binned({name: column[members] for name, column in means.items()}, procedure.bins)
        if not binned.counts.size:
            continue
        curve = with_reynolds(measure_curve(label, binned, procedure.fit, shape.area), shape)
        by_tsr = curve.bins.normalised_wind is None
        if isinstance(procedure.classes, TiClasses) and by_tsr and curve.fit[0].size:
            fixed = float(np.interp(whole.tsr_opt, *curve.fit, np.nan, np.nan))
            curve = replace(curve, gain=curve.cp_max / fixed - 1 if fixed > 0 else math.nan)
        curves.append(curve)
    return curves


def turbulence_trend(curves: Sequence[Curve]) -> tuple[float, float]:
    """The slope of optimal λ against TI, and the mean gain. Both weigh a class by its count."""
    sound = [curve for curve in curves if curve.bracketed and math.isfinite(curve.gain)]
    if len(sound) < 2:
        return math.nan, math.nan
    ti, tsr, gain, count = np.transpose([(c.ti, c.tsr_opt, c.gain, c.count) for c in sound])
    return float(np.polyfit(ti, tsr, 1, w=np.sqrt(count))[0]), weighted(gain, count)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Measurement against prediction, over the bins of the whole log, weighted by their counts.

    Attributes:
        rotor: The name of the rotor.
        mean_residual: The mean of measured less predicted power coefficient.
        rms_residual: Its root mean square.
        implied_efficiency: Logged over predicted energy. It holds the model's error too.
    """

    rotor: str
    mean_residual: float
    rms_residual: float
    implied_efficiency: float


def compared(curve: Curve, predicted: Floats) -> Curve:
    """With a predicted CP for each bin."""
    bins = curve.bins
    logged = bins.cp if bins.cp_logged is None else bins.cp_logged
    efficiency = logged / np.where(predicted > _LEAST_CP, predicted, np.nan)
    bins = replace(
        bins, cp_predicted=predicted, residual=bins.cp - predicted, implied_efficiency=efficiency
    )
    return replace(curve, bins=bins)


def comparison_of(rotor: str, bins: Bins) -> Comparison:
    assert bins.residual is not None
    assert bins.cp_predicted is not None
    energy = bins.count * bins.density * bins.wind_speed**3 * bins.cp_predicted
    return Comparison(
        rotor=rotor,
        mean_residual=weighted(bins.residual, bins.count),
        rms_residual=weighted(bins.residual**2, bins.count) ** 0.5,
        implied_efficiency=weighted(bins.implied_efficiency, energy),
    )


class Overlay:
    """The model's prediction at each bin's own wind, density and turbulence."""

    def __init__(self, rotor: Rotor, model: Model | None, gusts: bool, ti: float) -> None:
        """`ti` stands in where a bin has none."""
        self.rotor, self.model, self.gusts, self.ti = rotor, model, gusts, ti
        self.notes: dict[str, None] = {}
        self._doubts: Counter[str] = Counter()
        self._bins = 0

    @property
    def warnings(self) -> list[str]:
        return [f"Prediction, {n} of {self._bins} bins: {why}." for why, n in self._doubts.items()]

    def add_to(self, curve: Curve) -> Curve:
        bins = curve.bins
        return compared(curve, np.array([self._predict(bins, i) for i in range(len(bins.cp))]))

    def comparison(self, bins: Bins) -> Comparison:
        return comparison_of(self.rotor.name, bins)

    def _predict(self, bins: Bins, index: int) -> float:
        from aero.result.performance import performance

        assert bins.tsr is not None
        if not bins.tsr[index] >= 0:
            return np.nan
        ti = np.nan if bins.ti is None else bins.ti[index]
        if np.isnan(ti):
            self.notes[
                f"Where the log gives no turbulence, the prediction is at TI {self.ti:g}."
            ] = None
        point = performance(
            self.rotor,
            bins.wind_speed[index],
            bins.tsr[index],
            ti=self.ti if np.isnan(ti) else min(ti, 1.0),
            fluid=fluid_at(float(bins.density[index])),
            gusts=self.gusts,
            model=self.model,
        )
        self.notes |= dict.fromkeys(point.notes)
        self._doubts.update(warning.removesuffix(".") for warning in point.warnings)
        self._bins += 1
        return float(point.cp)
