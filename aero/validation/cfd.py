"""The two-dimensional simulations of the Delft H-rotor by Rezaeiha, Montazeri and Blocken."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

import aero
from aero.core.arrays import Floats
from aero.core.fluid import AIR
from aero.design.parameters import vary
from aero.validation.case import Comparison, Findings, Run, Series, rms
from aero.validation.curve import TSR_LABEL, peak

if TYPE_CHECKING:
    import pandas as pd

_TSR = np.linspace(2, 6, 41)
_BLOCKAGE = 0.05  # the simulated domain is 20 diameters wide, between slip walls
_AXES = {"tsr": TSR_LABEL, "ti_incident": "Turbulence at the rotor", "pitch_deg": "Pitch [deg]"}
_ENDLESS = 500.0  # times the rotor's height


def reference_point(run: Run, *, wind: float, ti: float, tsr: float) -> Findings:
    free, confined = solve(run, wind, tsr, ti=ti, blockage=[0, _BLOCKAGE]).cp
    curve = solve(run, wind, _TSR, ti=ti).cp
    line = Series("", run.reference_points({"cp-confined": tsr}), (_TSR, curve))
    return Findings({"cp": free, "cp-confined": confined}, [Comparison(TSR_LABEL, "CP", [line])])


def reynolds(
    run: Run, *, ti: float, optimum_at: list[float], gain_over: list[float], gain_at: list[float]
) -> Findings:
    """Reynolds numbers are in units of 1e5, and constant along each curve."""
    curves = solve(run, _wind(np.c_[optimum_at], _TSR), _TSR, ti=ti).cp
    by_re = dict(zip(optimum_at, curves, strict=True))
    values = {f"best-tsr-{re:g}": peak(_TSR, cp)[0] for re, cp in by_re.items()}
    re = np.geomspace(gain_over[0], gain_over[1], 13)
    plots = [
        Comparison(
            TSR_LABEL, "CP", [Series(f"Re {re:g}e5", None, (_TSR, cp)) for re, cp in by_re.items()]
        )
    ]
    result = solve(run, _wind(re, np.c_[gain_at]), np.c_[gain_at], ti=ti)
    for name in ("cp", "ct"):
        lines = []
        for tsr, curve in zip(gain_at, getattr(result, name), strict=True):
            key, gain = f"{name}-gain-{tsr:g}", _gain(curve, curve[0])
            values[key] = gain[-1]
            lines.append(Series(f"λ {tsr:g}", run.reference_points({key: re[-1]}), (re, gain)))
        plots.append(Comparison("Reynolds number / 1e5", f"Gain in {name.upper()} [%]", lines))
    return Findings(values, plots)


def turbulence(run: Run, *, wind: float, incident: dict[int, float], tsr: list[float]) -> Findings:
    """`incident` gives the intensity that reaches the rotor, for each per cent at the inlet."""
    inlet, ti = [*incident], [*incident.values()]
    curves = solve(run, wind, np.c_[tsr], ti=ti).cp
    smooth, rough = (peak(_TSR, cp)[0] for cp in solve(run, wind, _TSR, ti=np.c_[ti][[0, -1]]).cp)
    best = np.where(np.isnan(curves).any(axis=1), np.nan, np.take(inlet, curves.argmax(axis=1)))
    gains = _gain(curves.max(axis=1), curves[:, 0])
    losses = -_gain(curves[:, -1], curves[:, 1])
    values = {"best-tsr": rough, "best-tsr-shift": rough - smooth}
    values["best-ti-rise"] = np.maximum(np.diff(best), 0).max()
    plots = []
    for name, label, figures in (
        ("gain", "Gain in CP at the best TI [%]", gains),
        ("best-ti", "Best inlet TI [%]", best),
        ("loss", "Loss in CP from TI 5 to 30 % [%]", losses),
    ):
        keys = {f"{name}-{value:g}": value for value in tsr}
        values |= dict(zip(keys, figures, strict=True))
        line = Series("", run.reference_points(keys), (tsr, figures))
        plots.append(Comparison(TSR_LABEL, label, [line]))
    return Findings(values, plots)


def azimuth(run: Run, *, ti: float, winds: dict[float, float]) -> Findings:
    """`winds` gives the wind speed for each λ."""
    figures = [_revolution(run, wind, tsr, ti) for tsr, wind in winds.items()]
    values: dict[str, float] = {}
    lines = {}
    for name in figures[0]:
        keys = {f"{name}-{tsr:g}": tsr for tsr in winds}
        curve = [figure[name] for figure in figures]
        values |= dict(zip(keys, curve, strict=True))
        lines[name] = Series(name, run.reference_points(keys), ([*winds], curve))
    groups = {
        "Share of power [%]": ("windward", "upwind", "leeward", "downwind"),
        "Aft over fore peak angle": ("alpha-ratio", "inflow-ratio"),
        "Amplitude of relative speed [%]": ("speed-amplitude",),
    }
    plots = [
        Comparison(TSR_LABEL, y, [lines[name] for name in names]) for y, names in groups.items()
    ]
    return Findings(values, plots)


def _revolution(run: Run, wind: float, tsr: float, ti: float) -> dict[str, float]:
    loads: Any = aero.loads(_rotor(run), wind, tsr, ti=ti, blockage=_BLOCKAGE, model=_planar(run))
    fore = loads.relative_speed[loads.azimuth % 360 <= 180]
    across = wind * (1 - loads.induction) * np.sin(np.radians(loads.azimuth))
    inflow = np.arcsin(across / loads.relative_speed)
    return {
        **{name: 100 * share for name, share in loads.quartile_shares.items()},
        "alpha-ratio": -loads.alpha.min() / loads.alpha.max(),
        "inflow-ratio": -inflow.min() / inflow.max(),
        "speed-amplitude": 100 * np.ptp(fore) / 2 / (tsr * wind),
    }


def series(
    run: Run, *, file: str, where: str, by: str, along: str, label: str, mount: float = 0.5
) -> Findings:
    """CP of one series of simulations: a line `along` one column for each value of another."""
    table = run.table(file).query(where)
    lines, errors = [], []
    for value, line in table.groupby(by):
        predicted = np.concatenate(
            [_simulated(run, rows, mount) for _, rows in line.groupby(["chord_m", "airfoil"])]
        )
        errors += [*(predicted - line.cp)]
        x = line[along].to_numpy()
        lines.append(Series(f"{label} {value:g}", (x, line.cp), (x, predicted)))
    values = {"rms-cp": rms(errors, 0), "bias-cp": float(np.mean(errors))}
    return Findings(values, [Comparison(_AXES[along], "CP", lines)])


def _simulated(run: Run, rows: "pd.DataFrame", mount: float) -> Floats:
    """CP at rows of the study's table that share their rotor."""
    first = rows.iloc[0]
    blade = {"chord": first.chord_m, "airfoil": first.airfoil, "mount": mount}
    rotor = vary(_rotor(run), blades=int(first.blades), **blade)
    if first.study == "pitch":  # the earlier paper has no shaft
        rotor = vary(rotor, shaft_diameter=0)
    flow = {"wind_speed": "wind_m_s", "tsr": "tsr", "pitch": "pitch_deg", "ti": "ti_incident"}
    given = {name: rows[column].to_numpy() for name, column in flow.items()}
    return aero.performance(rotor, blockage=_BLOCKAGE, model=_planar(run), **given).cp


def torque(run: Run, *, file: str, ti: float) -> Findings:
    """One blade's torque against azimuth. Errors are in per cent of each curve's peak."""
    lines: dict[float, list[Series]] = {}
    errors, peaks = [], []
    for (chord, wind, tsr), curve in run.table(file).groupby(["chord_m", "wind_m_s", "tsr"]):
        rotor = vary(_rotor(run), chord=chord)
        loads = aero.loads(rotor, wind, tsr, ti=ti, blockage=_BLOCKAGE, model=_planar(run))
        cq = loads.torque / (AIR.density * wind**2 * rotor.radius**2)
        azimuth, simulated = curve.azimuth_deg.to_numpy(), curve.cq_blade.to_numpy()
        predicted = np.interp(azimuth, loads.azimuth, cq, period=360)
        errors.append(100 * rms(predicted, simulated) / simulated.max())
        peaks.append(100 * (predicted.max() / simulated.max() - 1))
        line = Series(f"λ {tsr:g}", (azimuth[::3], simulated[::3]), (azimuth, predicted))
        lines.setdefault(rotor.solidity, []).append(line)
    values = {
        "median-rms": np.median(errors),
        "largest-rms": np.max(errors),
        "median-peak": np.median(np.abs(peaks)),
        "largest-peak": np.max(np.abs(peaks)),
    }
    plots = [
        Comparison("Azimuth [deg]", "One blade's CQ", own, f"CFD, solidity {solidity:.2f}")
        for solidity, own in lines.items()
    ]
    return Findings(values, plots)


def variable_speed(
    run: Run, *, ti: float, tsr: float, winds: list[float], gains: dict[float, list[float]]
) -> Findings:
    """`gains` are in per cent, for each fixed speed in rad/s and each wind."""
    fixed_tsr = np.c_[[*gains]] * aero.load_rotor("delft-h").radius / np.array(winds)
    fixed_over_variable = solve(run, winds, fixed_tsr, ti=ti).cp / solve(run, winds, tsr, ti=ti).cp
    reference = 1 / (1 + np.array([*gains.values()]) / 100)
    # A rotor that gives no power at fixed speed has no ratio: that counts as the worst error.
    errors = np.where(fixed_over_variable <= 0, np.inf, abs(reference / fixed_over_variable - 1))
    lines = [
        Series(f"{speed:g} rad/s", (winds, published), (winds, predicted))
        for speed, published, predicted in zip(gains, reference, fixed_over_variable, strict=True)
    ]
    plot = Comparison("Wind speed [m/s]", "CP at fixed speed over CP at λ 4", lines)
    return Findings({"median-error": 100 * float(np.median(errors))}, [plot])


def _rotor(run: Run) -> Any:
    """The lifting line has no plane form, so it gets a rotor too tall for its tips to count."""
    rotor: Any = aero.load_rotor("delft-h")
    if not isinstance(run.model, aero.LiftingLine):
        return rotor
    blade = replace(rotor.blade, height=_ENDLESS * rotor.blade.height)
    return replace(rotor, blade=blade, struts=(), hub_height=None)


def _planar(run: Run) -> Any:
    """The run's model, with its switch for a plane flow on if it has one."""
    model: Any = run.model or aero.DMST()
    return replace(model, planar=True) if hasattr(model, "planar") else model


def solve(run: Run, wind: ArrayLike, tsr: ArrayLike, **flow: Any) -> Any:
    flow = {"blockage": _BLOCKAGE} | flow
    return aero.performance(_rotor(run), wind, tsr, model=_planar(run), **flow)


def _wind(re: Floats, tsr: Floats) -> Floats:
    """The wind at which c·U·√(1 + λ²)/ν is `re` times 1e5."""
    return 1e5 * re / aero.reynolds(aero.load_rotor("delft-h"), 1, tsr)


def _gain(new: Floats, old: Floats) -> Floats:
    """In per cent. From a CP at or below zero, a gain has no bound."""
    return np.where(old <= 0, np.inf, 100 * (new / old - 1))
