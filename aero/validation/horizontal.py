"""Horizontal-axis rotors: measured, and computed with CCBlade."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import aero
from aero.airfoil.extension import Curve, polar_from_curves
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.units import RPM
from aero.result.performance import Performance
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.solver import Flag
from aero.validation.case import (
    Comparison,
    Findings,
    Run,
    Series,
    Unavailable,
    Value,
    data_folder,
    rms,
    topics,
)
from aero.validation.curve import TSR_LABEL
from aero.validation.rigs import MeasuredCurve, Measurement, read_curves, set_up
from aero.validation.vertical import compared, spread_over_ranges

if TYPE_CHECKING:
    import pandas as pd

_WIND_LABEL = "Wind speed [m/s]"
_LINE_POINTS = 77
_TSR_BINS = np.arange(3.1, 7, 0.2)
_WITHIN_WIND_BIN = np.array([-1, 0, 1]) / 3  # m/s
_GAS_CONSTANT = 287.05  # J/(kg K), of dry air
_BLADE_COLUMNS = {"radius": "r_m", "chord": "chord_m", "twist": "twist_deg"}


def horizontal_curves(data: str | Path | None = None) -> list[MeasuredCurve]:
    """Every measured curve of a horizontal-axis rotor on the scoreboard.

    Args:
        data: The folder of the larger measured sets, by default AERO_DATA.

    Returns:
        The curves, in the order of their cases. Those of one rotor share their `group`.

    Example:
        >>> for curve in horizontal_curves():  # doctest: +SKIP
        ...     error = aero.performance(curve.rotor, **curve.keywords).cp - curve.cp
    """
    try:
        return all_curves(data_folder(data))
    except Unavailable as why:
        raise InputError(f"The list of measured curves: {why}.") from None


def all_curves(data: Path | None) -> list[MeasuredCurve]:
    """As `horizontal_curves`, but a missing file skips the case that asks."""
    topic, curves = topics()["horizontal"], []
    for name, case in topic.cases.items():
        if case.compute in ("power_curves", "single_points", "reynolds_trend", "torque_curve"):
            curves += _curves(Run(topic.sources[case.source], data), name, **case.inputs)
    return curves


def power_curves(run: Run, **inputs: Any) -> Findings:
    """A rig's curves at the middle of its ranges: together, each alone, and over the ranges."""
    curves = _curves(run, **inputs)
    found = [compared(curve, run.model) for curve in curves]
    best = found[int(np.argmax([curve.cp.max() for curve in curves]))]
    sizes = [curve.cp.size for curve in curves]
    values = {key: best.values[key] for key in ("peak-cp", "peak-tsr")}
    for key in {"rms-cp", "rms-ct"} & {*best.values}:
        values[key] = np.sqrt(np.average(np.square([f.values[key] for f in found]), weights=sizes))
    values["bias-cp"] = np.average([each.values["bias-cp"] for each in found], weights=sizes)
    values |= {c.label: each.values["rms-cp"] for c, each in zip(curves, found, strict=True)}
    values |= dict.fromkeys(("rms-least", "rms-most"), np.nan)
    if run.model is None and curves[0].ranges:
        values |= spread_over_ranges(curves)
    plots = [
        plot._replace(
            series=[
                each.comparisons[index].series[0]._replace(label=curve.label)
                for curve, each in zip(curves, found, strict=True)
            ]
        )
        for index, plot in enumerate(best.comparisons)
    ]
    return Findings(values, plots, best.warnings)


def single_points(run: Run, **inputs: Any) -> Findings:
    """CP of each curve that has one point, by its label."""
    return Findings(
        {c.label: Value(_predicted(run, c).cp[0], c.cp[0]) for c in _curves(run, **inputs)}
    )


def reynolds_trend(run: Run, **inputs: Any) -> Findings:
    """Each speed's peak is taken over its measured points, in the prediction too."""
    curves = _curves(run, **inputs)
    speed = [curve.conditions["wind_speed"] for curve in curves]
    predicted, measured = [_predicted(run, c).cp for c in curves], [c.cp for c in curves]
    peaks, measured_peaks = ([cp.max() for cp in each] for each in (predicted, measured))
    values: dict[str, float | Value] = {
        "peak-rise": Value(peaks[-1] - peaks[0], measured_peaks[-1] - measured_peaks[0]),
        "rms-cp": rms(np.concatenate(predicted), np.concatenate(measured)),
    }
    line = Series("", (speed, measured_peaks), (speed, peaks))
    return Findings(values, [Comparison(_WIND_LABEL, "Peak CP", [line])])


def yaw_trend(run: Run, *, tsr: list[float], **inputs: Any) -> Findings:
    """The mean CP and CT between two λ, over those of the first curve, which has no yaw."""
    means = {}
    for curve in _curves(run, **inputs):
        result, among = _predicted(run, curve), np.linspace(tsr[0], tsr[1])
        pairs: Any = [result.cp, curve.cp, result.ct, curve.ct]
        means[curve.conditions["yaw"]] = [np.interp(among, curve.tsr, y).mean() for y in pairs]
    values: dict[str, Value] = {}
    for yaw, own in means.items():
        ratios = np.divide(own, means[0])
        values |= {f"cp-{yaw:g}": Value(*ratios[:2]), f"ct-{yaw:g}": Value(*ratios[2:])}
    return Findings(values)


def torque_curve(run: Run, **inputs: Any) -> Findings:
    """Torque over wind speed, at one rotor speed."""
    (curve,) = _curves(run, **inputs)
    table, result = run.table(inputs["torque"]), _predicted(run, curve)
    speed, measured = table.wind_m_per_s.to_numpy(), table.torque_Nm.to_numpy()
    torque = measured * (result.cp / curve.cp)[::-1]
    values: dict[str, float | Value] = {
        f"torque-{wind:.0f}": Value(*pair)
        for wind, *pair in zip(speed, torque, measured, strict=True)
    }
    values["rms-cp"] = rms(result.cp, curve.cp)
    series = Series("", (speed, measured), (speed, torque))
    return Findings(values, [Comparison(_WIND_LABEL, "Torque [N m]", [series])], result.warnings)


def run_means(
    run: Run, *, rotor: dict[str, Any], settings: dict[str, Any], file: str, where: str
) -> Findings:
    """Torque and thrust of single runs, each at its own rotor speed and density."""
    turbine, conditions = set_up(_measured_rotor(run, **rotor), settings)
    table = run.table(file).query(where)
    speed, conditions["rpm"] = table.nominal_wind_m_per_s, table.rotor_speed_rpm
    result = aero.performance(turbine, speed, model=run.model, **conditions)
    density = table.pressure_Pa / (_GAS_CONSTANT * (table.temperature_degC + 273.15))
    values, plots = {}, []
    for name, unit, column in (("torque", "N m", "torque_Nm"), ("thrust", "N", "thrust_EAEROTH_N")):
        predicted = getattr(result, name) * density / conditions["fluid"].density
        values[f"rms-{name}"] = 100 * rms(predicted / table[column], 1)
        series = Series("", (speed, table[column]), (speed, predicted))
        plots.append(Comparison(_WIND_LABEL, f"{name.title()} [{unit}]", [series]))
    return Findings(values, plots)


def section_forces(
    run: Run, *, rotor: dict[str, Any], settings: dict[str, Any], file: str
) -> Findings:
    """The force normal to the chord, along the blade."""
    turbine, conditions = set_up(_measured_rotor(run, **rotor), settings)
    values, lines = {}, []
    for speed, table in run.table(file).groupby("nominal_wind_m_per_s"):
        loads = aero.loads(turbine, speed, model=run.model, **conditions)
        alpha, place = np.radians(loads.alpha), loads.radius / turbine.radius
        normal = loads.cl * np.cos(alpha) + loads.cd * np.sin(alpha)
        values[f"rms-cn-{speed:g}"] = rms(np.interp(table.r_over_R, place, normal), table.cn)
        lines.append(Series(f"{speed:g} m/s", (table.r_over_R, table.cn), (place, normal)))
    return Findings(values, [Comparison("r/R", "Normal force coefficient", lines)])


def design_point(run: Run, *, rotor: str, wind_speed: float, **flow: Any) -> Findings:
    turbine, conditions = aero.load_rotor(rotor), _flow(run, **flow)
    best = aero.optimal_tsr(turbine, wind_speed, **conditions)
    power = 0.5 * conditions["fluid"].density * turbine.area * wind_speed**3 * best.cp
    values = {"peak-cp": float(best.cp), "peak-tsr": float(best.tsr), "power": float(power) / 1e3}
    tsr = np.linspace(1, 8, _LINE_POINTS)
    curve = aero.performance(turbine, wind_speed, tsr, **conditions)
    line = Series("", None, (tsr, curve.cp))
    return Findings(values, [Comparison(TSR_LABEL, "CP", [line])], best.warnings)


def field_peaks(
    run: Run,
    *,
    rotor: str,
    tsr: float,
    re: list[float],
    electric_cp: list[float],
    efficiency: float,
    friction: list[float],
    **flow: Any,
) -> Findings:
    """Peaks of electric CP in the thesis's bins, at the winds that give `re` at `tsr`.

    `re` is high, then low. `friction` is the generator's least, middle and most, in N m.
    """
    turbine: Any = aero.load_rotor(rotor)
    conditions = _flow(run, **flow)
    middles = np.array(re) / aero.reynolds(turbine, 1, tsr, conditions["fluid"])
    winds = middles[:, None, None] + _WITHIN_WIND_BIN[:, None]

    def solved(**changes: Any) -> Performance:
        return aero.performance(turbine, winds, _TSR_BINS, **conditions | changes)

    def curves(result: Performance, friction: float, efficiency: float) -> Floats:
        cp = efficiency * result.cp * (1 - friction / result.torque)
        return np.where(result.rpm <= turbine.limits.max_rpm, cp, np.nan).mean(axis=1)

    def ratio(cp: Floats) -> float:
        high, low = np.nanmax(cp, axis=1)
        return float(low / high)

    result = solved()
    own, electric = curves(result, 0, 1), curves(result, friction[1], efficiency)
    values = {
        "peak-ratio": ratio(electric),
        "ratio-least-friction": ratio(curves(result, friction[0], efficiency)),
        "ratio-most-friction": ratio(curves(result, friction[2], efficiency)),
        "ratio-rotor": ratio(own),
        "ratio-smooth": ratio(curves(solved(ti=0), 0, 1)),
        "ratio-tunnel": ratio(curves(solved(gusts=False, length_scale=None), 0, 1)),
    }
    lines = []
    for index, name in enumerate(("high", "low")):
        values |= {f"rotor-cp-{name}": np.nanmax(own[index])}
        values |= {f"electric-cp-{name}": np.nanmax(electric[index])}
        label = f"Re {re[index]:,.0f}"
        level = np.full(_TSR_BINS.size, electric_cp[index])
        lines.append(Series(f"{label}, electric", (_TSR_BINS, level), (_TSR_BINS, electric[index])))
        lines.append(Series(f"{label}, rotor", None, (_TSR_BINS, own[index])))
    return Findings(values, [Comparison(TSR_LABEL, "CP", lines, "Points: the measured peaks")])


def high_loading(run: Run, *, least_ct: float) -> Findings:
    """Errors at the measured points that are flagged for their loading, and just short of that."""
    curves = all_curves(run.data)
    results = [_predicted(run, curve) for curve in curves]
    error = np.concatenate([r.cp - curve.cp for r, curve in zip(results, curves, strict=True)])
    ct, flags = (np.concatenate([getattr(r, name) for r in results]) for name in ("ct", "flags"))
    flagged = flags & Flag.HIGH_LOADING.value != 0
    values = {}
    for name, chosen in {"flagged": flagged, "short": (ct > least_ct) & ~flagged}.items():
        values[f"count-{name}"] = chosen.sum()
        values[f"rms-{name}"] = rms(error[chosen], 0) if chosen.any() else np.nan
    return Findings(values)


def against_ccblade(run: Run, *, folder: str) -> Findings:
    def linear(name: str) -> "pd.DataFrame":
        return run.table(f"{folder}/{name}.csv").query("polar_lookup == 'linear'")

    def largest_error(rotor: Rotor, table: "pd.DataFrame", **flow: Any) -> float:
        result = aero.performance(rotor, 10, table.tsr, model=aero.BEM.plain(), **flow)
        return float(abs(np.array([result.cp - table.cp, result.ct - table.ct])).max())

    rotor = nrel_5mw(run.table(f"{folder}/blade.csv"), run.table(f"{folder}/polars.csv"))
    axial, span = linear("cp_ct_axial"), linear("spanwise_tsr7p55")
    tilted = linear("cp_ct_cone_tilt_shear").groupby(["cone_deg", "tilt_deg"])
    errors = [
        largest_error(replace(rotor, cone=cone, tilt=tilt), table, shear=table.shear_exponent)
        for (cone, tilt), table in tilted
    ]
    loads = aero.loads(rotor, 10, 7.55, model=aero.BEM.plain())
    pairs = {"normal": span.Np_N_per_m.to_numpy(), "tangential": span.Tp_N_per_m.to_numpy()}
    misses = [abs(getattr(loads, name) - theirs) / theirs.max() for name, theirs in pairs.items()]
    values = {
        "axial": largest_error(rotor, axial, pitch=axial.pitch_deg),
        "tilted": float(np.max(errors)),
        "spanwise": 100 * float(np.max(misses)),
    }
    lines = [
        Series(name, (span.r_m, theirs), (loads.radius, getattr(loads, name)))
        for name, theirs in pairs.items()
    ]
    return Findings(values, [Comparison("Radius [m]", "Force [N/m]", lines)])


def nrel_5mw(blade: "pd.DataFrame", polars: "pd.DataFrame") -> HorizontalRotor:
    """The reference rotor from its two tables, without cone or tilt."""
    by_name = {
        name: polar_from_curves(name, [Curve(None, rows.alpha_deg, rows.cl, rows.cd)])
        for name, rows in polars.groupby("airfoil")
    }
    airfoils = [by_name[name] for name in blade.airfoil]
    return _rotor(blade, airfoils, blades=3, hub_radius=1.5, tip_radius=63, hub_height=90)


def _curves(
    run: Run, case: str = "", *, rotor: dict[str, Any], torque: str = "", **inputs: Any
) -> list[MeasuredCurve]:
    """`inputs` are those of a `Measurement`. The file `torque` may stand for its points."""
    turbine = _measured_rotor(run, **rotor)
    if torque:
        table = run.table(torque)[::-1]
        speed, known = table.wind_m_per_s, table.dropna()[::-1]
        # Where a run has no density, it takes its neighbours'.
        density = np.interp(speed, known.wind_m_per_s, known.rho_kg_per_m3)
        spin = inputs["settings"]["rpm"] / RPM
        cp = table.torque_Nm * spin / (0.5 * density * turbine.area * speed**3)
        inputs["points"] = {"tsr": [*spin * turbine.radius / speed], "cp": [*cp]}
    return read_curves(run, Measurement(rotor=turbine.name, **inputs), case, turbine)


def _predicted(run: Run, curve: MeasuredCurve) -> Performance:
    return aero.performance(curve.rotor, model=run.model, **curve.keywords)


def _measured_rotor(
    run: Run,
    *,
    blade: str,
    airfoil: str | dict[float, str],
    tip_twist: float | None = None,
    **dimensions: Any,
) -> HorizontalRotor:
    """A rotor from its blade table.

    `airfoil` serves wherever the table does not say cylinder. Or it gives sections by thickness,
    and each station takes the nearest. `tip_twist` is for a table whose twist starts at the tip.
    """
    table = run.table(blade).rename(columns=_BLADE_COLUMNS)
    table = table.query(f"r_m >= {dimensions['hub_radius']}").bfill()
    if tip_twist is not None:
        table["twist_deg"] = table.twist_from_tip + tip_twist
    if isinstance(airfoil, str):
        names = [name if name == "cylinder" else airfoil for name in table.airfoil]
    else:
        nearest = abs(table.thickness.to_numpy()[:, None] - [*airfoil]).argmin(axis=1)
        names = np.array([*airfoil.values()])[nearest].tolist()
    airfoils = [str(run.path(name)) if name in run.source.files else name for name in names]
    return _rotor(table, airfoils, **dimensions)


def _rotor(table: "pd.DataFrame", airfoils: list[Any], **dimensions: Any) -> Any:
    blade = {key: table[column].tolist() for key, column in _BLADE_COLUMNS.items()}
    return aero.load_rotor({"kind": "hawt", "blade": {**blade, "airfoil": airfoils}, **dimensions})


def _flow(run: Run, *, air: dict[str, float], **others: Any) -> dict[str, Any]:
    """A case's inputs as keywords of `aero.performance`."""
    return {"fluid": Fluid(**air), "model": run.model, **others}
