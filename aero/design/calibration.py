"""Learning from a measured curve: what is not known of a rotor, and the model's errors."""

# ruff: noqa: RUF009

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

import aero
from aero.core.arrays import Floats, finite
from aero.core.errors import InputError, did_you_mean
from aero.core.files import write_text
from aero.core.fluid import Fluid
from aero.core.labelled import Labelled, coordinate, quantity
from aero.core.units import RPM
from aero.design.calibrated import BOUNDS, FORMAT, KIND, Calibrated, can_roughen
from aero.design.conditioning import PLAUSIBLE, Conditioning
from aero.field.result import FieldResult
from aero.field.setting import fluid_at
from aero.io.measured import measured_points, with_conditions
from aero.io.table import Table, read_table
from aero.result.keywords import Conditions
from aero.result.performance import Performance, performance
from aero.result.perturbed import Perturbed, perturbed
from aero.rotor.kinds import Rotor
from aero.solver import Model

_UNDETERMINED = 0.7  # of the prior's spread
_CONFOUNDED = 0.75  # a correlation between two parameters
_POOR_FIT = 0.03  # RMS in CP
_SURPRISING, _LEAST_BAR = 2.0, 0.01  # the RMS miss in error bars, of at least this much CP
_FEWEST_POINTS, _MOST_POINTS = 3, 300
_Z95 = 1.96


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Calibration(Labelled):
    """What `aero.calibrate` found. Its table has a row for each measured point."""

    rotor: Rotor
    """With the fitted roughness and pitch."""
    model: Calibrated
    """Carries the calibration and its narrower error bars to any design: give it as `model=`."""
    parameters: dict[str, float]
    """The fitted values by name. `pitch` is in degrees, and the others have no unit."""
    intervals: dict[str, tuple[float, float]]
    """About 95 %. They allow for the model's own errors."""
    error_before: float
    """The RMS error in CP without the calibration."""
    error_after: float
    """The same with it."""
    warnings: tuple[str, ...]
    """Among them, the parameters that the data cannot tell apart."""
    wind_speed: Floats = coordinate("m/s")
    tsr: Floats = coordinate()
    cp_measured: Floats = quantity()
    """The power coefficient that you gave."""
    cp_before: Floats = quantity()
    """The prediction without the calibration."""
    cp_after: Floats = quantity()
    """Like `cp_measured`, it is after the drivetrain if the efficiency was fitted."""
    cp_error_before: Floats | None = quantity(default=None)
    """One standard deviation of `cp_before`."""
    cp_error_after: Floats | None = quantity(default=None)
    """The same of `cp_after`. With an efficiency it holds the doubt about the shaft's own CP."""

    def parameter_table(self) -> dict[str, list[Any]]:
        """Columns with a row for each parameter."""
        names = [*self.parameters]
        return {
            "parameter": names,
            "value": [*self.parameters.values()],
            "low": [self.intervals[name][0] for name in names],
            "high": [self.intervals[name][1] for name in names],
            "unit": [PLAUSIBLE[name].unit for name in names],
        }

    def save(self, path: str | Path) -> None:
        """Write JSON, for `aero.design.load_calibration` and the option --calibration."""
        stored = {
            "format": FORMAT,
            "kind": KIND,
            "version": aero.__version__,
            "rotor": self.rotor.name,
            "model": type(self.model.base).__name__,
            "parameters": self.parameters,
            "intervals": self.intervals,
            "error_before": self.error_before,
            "error_after": self.error_after,
            "warnings": self.warnings,
            **self.model.stored_evidence(),
        }
        lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in stored.items())
        write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")

    def __repr__(self) -> str:
        lines = [
            f"  {name} {value:.3g} ({self.intervals[name][0]:.3g} to {self.intervals[name][1]:.3g})"
            for name, value in self.parameters.items()
        ]
        errors = f"RMS error in CP: {self.error_before:.4f} before, {self.error_after:.4f} after"
        if self.cp_error_before is not None and self.cp_error_after is not None:
            bars = self.cp_error_before.mean(), self.cp_error_after.mean()
            errors += "\nMean error bar: {:.3f} before, {:.3f} after".format(*bars)
        return "\n".join([f"Calibration of {self.rotor.name}", *lines, errors, *self.warnings])


class _Keywords(Conditions, total=False):
    wind_speed: ArrayLike | None
    tsr: ArrayLike | None
    rpm: ArrayLike | None
    fluid: Fluid | None
    gusts: bool


class _Points(NamedTuple):
    cp: Floats
    weights: Floats
    """Their squares have a mean of 1."""
    conditions: dict[str, Any]
    """Keywords of `aero.performance`."""
    electric: bool
    """Whether the source suggests that the drivetrain's losses are in `cp`."""
    notes: list[str]


def calibrate(
    rotor: Rotor,
    measured: Any,
    *,
    fit: Sequence[str] | None = None,
    electric: bool | None = None,
    model: Model | None = None,
    **conditions: Unpack[_Keywords],
) -> Calibration:
    """Learn from a rotor's measured power coefficients, and so narrow the error bars.

    The result is the distribution of `aero.ensemble` given your data, as in Kennedy and O'Hagan
    (2001). It corrects the model's own errors, and fits the few things that you do not know of the
    rotor. docs/how-to/calibrate.md says how far that carries to other designs.

    Args:
        rotor: From `aero.load_rotor`.
        measured: A table file, a dataframe or a dict with `cp` and `tsr` (or `rpm`), and perhaps
            `wind_speed`, `pitch` and `ti`; or the result of `aero.field.analyse`, or its CSV.
        fit: Which of "roughness" (0 to 1), "turbulence" (the intensity), "pitch" (degrees),
            "drag" (a coefficient added along the blades) and "efficiency" to fit. By default all
            that can act: not turbulence if `ti` is known, and efficiency only if `electric`.
            An empty list takes the rotor as its file describes it.
        electric: Whether the measured CP is after the drivetrain. By default a table's is not,
            and a field result's is unless its losses were added back.
        model: As in `aero.performance`. A fit solves the curve some 60 times.
        **conditions: Keywords of `aero.performance` that the data lack, such as `wind_speed`.

    Returns:
        The `parameters` with their `intervals`, the calibrated `rotor` and `model`, and the RMS
        errors `error_before` and `error_after`.

    Example:
        >>> measured = {"tsr": [3, 3.5, 4, 4.5], "cp": [0.2, 0.28, 0.29, 0.25]}
        >>> found = aero.calibrate(aero.load_rotor("delft-h"), measured, wind_speed=9)
        >>> found.error_after < found.error_before
        True
    """
    if not isinstance(rotor, Rotor):
        raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")
    points = _points(rotor, measured, {n: v for n, v in conditions.items() if v is not None})
    before = performance(rotor, model=model, **points.conditions)
    if not before.converged.all():
        raise InputError(f"The model fails at the measured λ {before.tsr[~before.converged][0]:g}.")
    names = _names(rotor, points, fit, points.electric if electric is None else electric)
    few = _thinned(points)
    start = performance(rotor, model=_unchanged(rotor, before.model), **few.conditions)
    search = Conditioning(start, few.conditions, few.cp, few.weights, names)
    calibrated, covariance, trusting = search.run()
    values = {name: getattr(calibrated, name) for name in names}
    half_widths = _Z95 * np.sqrt(np.diag(covariance)) * search.spreads
    intervals = {
        name: (max(values[name] - half, BOUNDS[name][0]), min(values[name] + half, BOUNDS[name][1]))
        for name, half in zip(names, half_widths.tolist(), strict=True)
    }
    after = performance(rotor, model=calibrated, **points.conditions)
    cp_after = after.cp * values.get("efficiency", 1.0)
    errors = [_rms(points.weights * (cp - points.cp)) for cp in (before.cp, cp_after)]
    bar, share = before.cp_error, values.get("efficiency", 1.0)
    surprise = _rms((points.cp / share - before.cp) / np.maximum(bar, _LEAST_BAR))
    doubts = [*_doubts(values, covariance, trusting, errors[1])]
    if surprise > _SURPRISING:
        doubts.append(
            f"The measurements lie {surprise:.1f} error bars from the model, further than its "
            "errors explain. The calibration has learnt that all the same. Check the wind speed, "
            "the area, the blockage and the rotor's file, and whether the CP is electric."
        )
    return Calibration(
        rotor=calibrated.apply(rotor),
        model=calibrated,
        parameters=values,
        intervals=intervals,
        error_before=errors[0],
        error_after=errors[1],
        warnings=(*doubts, *after.warnings),
        wind_speed=before.wind_speed,
        tsr=before.tsr,
        cp_measured=points.cp.copy(),
        cp_before=before.cp,
        cp_after=cp_after,
        cp_error_before=bar,
        cp_error_after=after.cp_error * share,
        notes=(*few.notes, *after.notes),
    )


def _unchanged(rotor: Rotor, model: Model) -> Calibrated:
    """It keeps its distribution, so that a later release's cannot change its numbers."""
    plain = perturbed(model)
    if type(plain) is not Perturbed or plain.member is not None:
        plain = Perturbed(model)
    return Calibrated(plain.base, prior=plain.prior_for(rotor), kind=rotor.kind)


def _thinned(points: _Points) -> _Points:
    """The work grows with the cube of their number, and close points tell nothing new."""
    count = points.cp.size
    if count <= _MOST_POINTS:
        return points
    order = np.argsort(np.broadcast_to(points.conditions["tsr"], count), kind="stable")
    kept = order[np.linspace(0, count - 1, _MOST_POINTS).round().astype(int)]
    conditions = {
        n: np.asarray(v)[kept] if np.size(v) > 1 else v for n, v in points.conditions.items()
    }
    note = f"The fit used {_MOST_POINTS} of the {count:,} points. Bin them to use all."
    return _Points(points.cp[kept], points.weights[kept], conditions, False, [*points.notes, note])


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _points(rotor: Rotor, measured: Any, conditions: dict[str, Any]) -> _Points:
    if isinstance(measured, FieldResult):
        return _field_points(measured.bins.columns(), conditions)
    if isinstance(measured, str | os.PathLike):
        table = read_table(Path(measured))
        if {"curve", "bin", "count"} <= {*table.headings}:
            return _field_points(_field_columns(table), conditions)
        given, notes = measured_points(rotor, table, conditions)
    else:
        given, notes = (
            with_conditions(rotor, "measured", _columns(measured, conditions), conditions),
            [],
        )
    cp = given.pop("cp")
    given.pop("ct", None)
    if "rpm" in given:
        given["wind_speed"] = given.pop("rpm") * rotor.radius / (RPM * given["tsr"])
    return _Points(cp, np.ones(cp.size), given, False, notes)


def _columns(measured: Any, conditions: dict[str, Any]) -> dict[str, Floats]:
    """The measurements of an object in memory."""
    if isinstance(measured, Performance):
        names = ("cp", "tsr", *(() if "wind_speed" in conditions else ("wind_speed",)))
        measured = {name: getattr(measured, name) for name in names}
    if not hasattr(measured, "keys") or "cp" not in measured:
        raise InputError(
            "measured must be a file, a field result, or a dataframe or dict with cp and tsr."
        )
    names = ("cp", "tsr", "rpm", "wind_speed", "pitch", "ti")
    columns = {name: finite(name, measured[name]).ravel() for name in names if name in measured}
    if len({column.size for column in columns.values()}) > 1:
        raise InputError(f"The columns {', '.join(columns)} must have the same length.")
    if columns["cp"].max(initial=0.0) > 1:
        raise InputError(f"cp reaches {columns['cp'].max():g}. Give fractions, not percent.")
    return columns


def _field_columns(table: Table) -> dict[str, Floats]:
    """The whole log's rows of what `aero field --csv` prints."""
    whole = np.array(table.texts(table.column("curve"))) == "all"
    names = ("count", "tsr", "cp", "cp_logged", "wind_speed", "ti", "density")
    found = {name: column for name in names if (column := table.find(name))}
    return {name: table.numbers(column, gaps=True)[whole] for name, column in found.items()}


def _field_points(bins: Mapping[str, Any], conditions: dict[str, Any]) -> _Points:
    if "tsr" not in bins or not np.isfinite(bins["tsr"]).any():
        raise InputError("This field result has no tip-speed ratio. Its log needs a rotor speed.")
    usable = np.isfinite(bins["cp"]) & (bins["tsr"] > 0)
    bins = {name: column[usable] for name, column in bins.items()}
    own = {"tsr": bins["tsr"], "wind_speed": bins["wind_speed"]}
    if twice := sorted({*own, "rpm"} & {*conditions}):
        raise InputError(f"A field result has its own {twice[0]}. Do not give it as well.")
    outdoors: dict[str, Any] = {"fluid": fluid_at(float(np.mean(bins["density"])))}
    notes = ["Each bin is weighted by its count, and predicted at its own wind."]
    if np.isfinite(bins.get("ti", np.nan)).any():
        outdoors |= {"ti": np.nan_to_num(bins["ti"], nan=np.nanmean(bins["ti"])), "gusts": True}
        notes.append("The log's own turbulence acts as gusts.")
    weights = np.sqrt(bins["count"] / np.mean(bins["count"]))
    electric = np.allclose(bins.get("cp_logged", bins["cp"]), bins["cp"])
    return _Points(bins["cp"], weights, outdoors | conditions | own, electric, notes)


def _names(rotor: Rotor, points: _Points, fit: Sequence[str] | None, electric: bool) -> list[str]:
    if points.cp.size < _FEWEST_POINTS:
        raise InputError(f"A calibration needs {_FEWEST_POINTS} points, not {points.cp.size}.")
    barred = {}
    if not any(map(can_roughen, rotor.blade.airfoil)):
        barred["roughness"] = "the blade's polars come from files, which are used as they stand"
    if np.any(points.conditions.get("ti", 0.0)):
        barred["turbulence"] = "ti is given"
    if fit is None:
        return [n for n in PLAUSIBLE if n not in barred and (electric or n != "efficiency")]
    wanted = [fit] if isinstance(fit, str) else [*fit]
    for name in wanted:
        if name not in PLAUSIBLE:
            hint = did_you_mean(str(name), PLAUSIBLE)
            raise InputError(f"fit takes some of {', '.join(PLAUSIBLE)}, not {name!r:.40}.{hint}")
        if name in barred:
            raise InputError(f"Cannot fit {name}: {barred[name]}.")
    return [name for name in PLAUSIBLE if name in wanted]


def _doubts(
    values: dict[str, float], covariance: Floats, trusting: Floats, error: float
) -> Iterator[str]:
    names, spread = [*values], np.sqrt(np.diag(covariance))
    if vague := [name for name, s in zip(names, spread, strict=True) if s > _UNDETERMINED]:
        yield f"The data say little about {', '.join(vague)}, so the fit mostly guesses there."
    spread = np.sqrt(np.diag(trusting))
    if pairs := [
        (names[one], names[other])
        for one, other in combinations(range(len(names)), 2)
        if abs(trusting[one, other]) > _CONFOUNDED * spread[one] * spread[other]
    ]:
        *others, last = (name for name in names if any(name in pair for pair in pairs))
        yield (
            f"The data cannot tell {', '.join(others)} from {last}: only their joint effect "
            "is known. Measure one of them, or add points at other winds and speeds."
        )
    for name, value in values.items():
        limits = [end for end in BOUNDS[name] if end and (name, end) != ("efficiency", 1.0)]
        if any(abs(value - end) < 0.02 * PLAUSIBLE[name].spread for end in limits):
            yield f"{name} ended on its limit of {value:.3g}. Something else is probably wrong."
    if error > _POOR_FIT:
        yield (
            f"The RMS error is still {error:.3f}. Check the geometry, the wind measurement and "
            "the blockage before you rely on this calibration."
        )
