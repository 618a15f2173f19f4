"""Dynamic stall on airfoils that pitch in a wind tunnel."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from aero.core.arrays import Floats
from aero.io.polar_loader import load_polar
from aero.section.leishman_beddoes import LeishmanBeddoes
from aero.section.pitching import pitching
from aero.validation.case import Comparison, Findings, Run, Series, Value, rms
from aero.validation.loops import Trial, measured_loops, predicted, trials_of

_PERCENTILES = np.arange(0, 96)
_SHOWN = ("m16_a10_f0.4", "m16_a10_f1.6")
_MODELS = {"": "default", "-gormont": "Gormont–Berg", "-static": "static polar"}


def left_out_loops(run: Run, *, left_out: Mapping[str, Mapping[str, Any]]) -> Findings:
    """`left_out` holds, for each airfoil, the default model's constants as fitted without it."""
    trials = sorted(trials_of(measured_loops(run.table)), key=lambda trial: trial.loop.airfoil)
    airfoils = np.array([trial.loop.airfoil for trial in trials])
    chosen = getattr(run.model, "dynamic_stall", LeishmanBeddoes())
    by_airfoil = [
        predicted(
            [trial for trial in trials if trial.loop.airfoil == airfoil],
            LeishmanBeddoes(**left_out.get(airfoil, {})) if chosen == LeishmanBeddoes() else chosen,
        )
        for airfoil in np.unique(airfoils).tolist()
    ]
    found = np.concatenate(by_airfoil), predicted(trials, "gormont-berg"), _static(trials)
    measured = np.array([trial.loop.coefficients for trial in trials])
    errors = {key: _errors(each, measured) for key, each in zip(_MODELS, found, strict=True)}
    generated = np.array([trial.generated for trial in trials])
    stalled = np.array([trial.overshoot > 0 for trial in trials])
    darrieus = np.array([trial.loop.tunnel == "glasgow_vawt" for trial in trials])

    values, plots = {}, []
    for polars, kept in (("measured", ~generated), ("generated", generated)):
        for model, its_errors in errors.items():
            for name, error in its_errors.items():
                values[f"{polars}-{name}{model}"] = np.median(error[kept])
        for name, error in errors[""].items():
            values[f"{polars}-{name}-90"] = np.percentile(error[kept], 90)
            values[f"{polars}-{name}-stalled"] = np.median(error[kept & stalled])
            values[f"{polars}-{name}-darrieus"] = np.median(error[kept & darrieus])
            values[f"{polars}-{name}-worst"] = max(
                np.median(error[kept & (airfoils == airfoil)]) for airfoil in set(airfoils[kept])
            )
        series = [
            Series(
                label, None, (np.percentile(errors[key]["lift"][kept], _PERCENTILES), _PERCENTILES)
            )
            for key, label in _MODELS.items()
        ]
        plots.append(
            Comparison("RMS error of cl", "Loops within it (%)", series, f"{polars} polars")
        )
    return Findings(values, plots)


def _static(trials: Sequence[Trial]) -> Floats:
    """The static lift, which is all that it is scored on."""
    found = np.full((len(trials), *trials[0].loop.coefficients.shape), np.nan)
    for polar in {trial.polar for trial in trials}:
        own = [i for i, trial in enumerate(trials) if trial.polar is polar]
        alpha, re = [trials[i].loop.alpha for i in own], [[trials[i].loop.re] for i in own]
        found[own, 0] = polar.coefficients(alpha, re)[0]
    return found


def _errors(found: Floats, measured: Floats) -> dict[str, Floats]:
    """One figure for each loop. That of the peak is in percent, and the others are RMS."""
    lift, drag, moment = np.sqrt(np.mean((found - measured) ** 2, axis=-1)).T
    peak = abs(found[:, 0]).max(axis=-1) / abs(measured[:, 0]).max(axis=-1)
    return {"peak": 100 * abs(peak - 1), "lift": lift, "drag": drag, "moment": moment}


def bursting_loops(run: Run, *, folder: str, ti: float, angle_scale: float) -> Findings:
    """Loops about mid-chord, at a Reynolds number at which stall has two branches."""
    polar, cycles = load_polar("naca0018"), run.table(f"{folder}/loops.csv").groupby("run")
    models = {
        "lift": getattr(run.model, "dynamic_stall", True),
        "one-branch": LeishmanBeddoes(hysteresis=False),
        "gormont": "gormont-berg",
    }
    errors: dict[str, list[float]] = {key: [] for key in models}
    peaks, series = [], []
    for row in run.table(f"{folder}/index.csv").itertuples():
        cycle = cycles.get_group(row.run)
        alpha, measured = angle_scale * cycle.alpha_deg.to_numpy(), cycle.cl.to_numpy()
        # About the quarter chord, the same flow at mid-chord takes a motion half a semichord later.
        phase = np.radians(cycle.phase_deg.to_numpy())
        motion = np.interp(phase - 0.5 * row.k, phase, alpha, period=2 * np.pi)
        found = {}
        for key, model in models.items():
            loop = pitching(polar, row.reynolds, row.k, ti=ti, motion=motion, dynamic_stall=model)
            found[key] = np.interp(cycle.phase_deg, loop.phase, loop.cl)
            errors[key].append(rms(found[key], measured))
        peaks.append(100 * abs(found["lift"].max() / measured.max() - 1))
        if row.run in _SHOWN:
            series.append(Series(f"k {row.k:.3f}", (alpha, measured), (alpha, found["lift"])))
    values: dict[str, Any] = {key: np.mean(each) for key, each in errors.items()}
    values |= {"lift-worst": np.max(errors["lift"]), "peak": np.median(peaks)}
    return Findings(values, [Comparison("Angle of attack (°)", "cl", series)])


def measured_loop(run: Run, *, airfoil: str, file: str, **motion: Any) -> Findings:
    """`motion` holds the keywords of `aero.pitching`. The polar is the generated one."""
    table, polar = run.table(file), load_polar(airfoil)
    default = getattr(run.model, "dynamic_stall", True)
    loops = {
        key: pitching(polar, dynamic_stall=choice, **motion)
        for key, choice in (("peak-lift", default), ("gormont", "gormont-berg"), ("static", False))
    }
    measured, loop, classic = (table.alpha, table.cl), loops["peak-lift"], loops["gormont"]
    series = [
        Series("default", measured, (loop.alpha, loop.cl)),
        Series("Gormont–Berg", None, (classic.alpha, classic.cl)),
    ]
    return Findings(
        {key: Value(loop.cl.max(), table.cl.max()) for key, loop in loops.items()},
        [Comparison("Angle of attack (°)", "cl", series)],
    )
