"""Measured pitching loops from three wind tunnels, each with the static polars that go with it.

The scoreboard and polars/fit_dynamic_stall.py read the loops through this module.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from aero.airfoil.extension import Curve, polar_from_curves
from aero.airfoil.generated import polar_from_table
from aero.airfoil.polar import Polar
from aero.airfoil.shape import shape_from_points
from aero.airfoil.tables import Settings, raw_table
from aero.core.arrays import Floats
from aero.io.polar_loader import load_polar
from aero.section.pitching import response, sampled_motion
from aero.section.stall_models import StallChoice, stall_settings
from aero.section.tables import traits_of

if TYPE_CHECKING:
    import pandas as pd

Reader = Callable[[str], "pd.DataFrame"]
"""From a file's name within the data folder to its table."""

PHASES = 64
_STEPS_A_PHASE = 2
_FRICTION = 0.006  # added to every drag, as the tunnels measured pressures alone
_FASTEST_MACH = 0.2  # beyond it compressibility brings stall forward
_SAME_RE = 0.15  # sweeps this near in ln Re count as repeats
_SWEEP_ANGLES = np.arange(-30.0, 30.5)
_THICKNESS = {"NACA 23012A": 0.12, "S801": 0.135, "S809": 0.21, "Ames-01": 0.103}
_BUNDLED = ("NACA 0012", "NACA 0015", "NACA 0018", "NACA 0021", "NACA 0030", "S809")


class MeasuredLoop(NamedTuple):
    run: str
    tunnel: str
    airfoil: str
    re: float
    k: float
    alpha: Floats
    """Degrees, at `PHASES` equal steps in time."""
    coefficients: Floats
    """Rows of cl, cd and cm."""
    measured_polar: Polar | None
    """From the same model in the same tunnel."""
    generated_polar: Polar | None
    """From the outline, where that is known and the surface was clean."""


class Trial(NamedTuple):
    """A measured loop, to be predicted from one static polar."""

    loop: MeasuredLoop
    polar: Polar
    generated: bool
    overshoot: float
    """Degrees by which the motion passes the polar's stall angle. Below 0 it never stalls."""
    path: Floats


def measured_loops(read: Reader) -> list[MeasuredLoop]:
    """Every loop up to Mach 0.2."""
    return [*_glasgow(read), *_ohio(read), *_ames(read)]


def trials_of(loops: Sequence[MeasuredLoop]) -> list[Trial]:
    """Each loop once with its measured polar and once with its generated one, where it has them."""
    stall_angles = cache(_stall_angles)
    trials = []
    for loop in loops:
        path = sampled_motion(loop.alpha, loop.k, PHASES * _STEPS_A_PHASE)
        for polar, generated in ((loop.measured_polar, False), (loop.generated_polar, True)):
            if polar is not None:
                above, below = (
                    np.interp(np.log(loop.re), np.log(polar.re), angles)
                    for angles in stall_angles(polar)
                )
                overshoot = max(loop.alpha.max() - above, below - loop.alpha.min())
                trials.append(Trial(loop, polar, generated, overshoot, path))
    return trials


def predicted(trials: Sequence[Trial], model: StallChoice) -> Floats:
    """What `aero.pitching` gives at the measured phases, indexed [trial, coefficient, phase]."""
    stall = stall_settings(model)
    found = [response(t.polar, t.loop.re, 0.0, t.loop.k, t.path, stall) for t in trials]
    return np.array(found)[..., ::_STEPS_A_PHASE]


def _stall_angles(polar: Polar) -> Floats:
    traits = traits_of(polar)
    return np.degrees([traits.stall_above[0], traits.stall_below[0]])


def _glasgow(read: Reader) -> Iterator[MeasuredLoop]:
    sweeps = read("sections/glasgow/static_index.csv").query("flow == 'forward'")
    points = dict(list(_in_wind_axes(read("sections/glasgow/static.csv")).groupby("run")))
    outlines = read("sections/glasgow/coordinates.csv")
    measured = {
        (airfoil, chord): _tunnel_polar(
            airfoil, [(row.re, _outward(points[row.run])) for row in rows.itertuples()]
        )
        for (airfoil, chord), rows in sweeps.groupby(["airfoil", "chord_m"])
    }
    generated = {airfoil: _generated(airfoil, outlines) for airfoil, _ in measured}
    for folder in ("glasgow", "glasgow_vawt"):
        cycles = _cycles(_in_wind_axes(read(f"sections/{folder}/loops.csv")))
        for row in read(f"sections/{folder}/index.csv").itertuples():
            polars = measured[row.airfoil, row.chord_m], generated[row.airfoil]
            yield _loop(row, folder, cycles, *polars)


def _ohio(read: Reader) -> Iterator[MeasuredLoop]:
    static, loops = (
        read(f"sections/osu/{name}.csv").rename(columns={"cd_pressure": "cd"})
        for name in ("static", "loops")
    )
    points, cycles = dict(list(static.groupby("run"))), _cycles(loops)
    measured = {
        (airfoil, surface): _tunnel_polar(
            airfoil, [(row.re, _resampled(points[row.run])) for row in rows.itertuples()]
        )
        for (airfoil, surface), rows in read("sections/osu/static_index.csv").groupby(
            ["airfoil", "surface"]
        )
    }
    for row in read("sections/osu/index.csv").itertuples():
        known = row.surface == "clean" and row.airfoil in _BUNDLED
        generated = load_polar(row.airfoil) if known else None
        yield _loop(row, "osu", cycles, measured[row.airfoil, row.surface], generated)


def _ames(read: Reader) -> Iterator[MeasuredLoop]:
    """Its static curves are pieces at other Mach numbers, so these loops get generated polars."""
    index = read("sections/mcalister/index.csv")
    index = index[(index.kind == "loop") & (index.mach <= _FASTEST_MACH)]
    outlines = read("sections/mcalister/coordinates.csv")
    cycles = _cycles(read("sections/mcalister/loops.csv"))
    generated = {airfoil: _generated(airfoil, outlines) for airfoil in index.airfoil.unique()}
    for row in index.itertuples():
        yield _loop(row, "mcalister", cycles, None, generated[row.airfoil])


def _loop(row: Any, tunnel: str, cycles: dict[Any, Floats], *polars: Polar | None) -> MeasuredLoop:
    alpha, cl, cd, cm = cycles[row.run]
    coefficients = np.array([cl, cd + _FRICTION, cm])
    return MeasuredLoop(
        str(row.run), tunnel, row.airfoil, row.re, row.k, alpha, coefficients, *polars
    )


def _cycles(table: "pd.DataFrame") -> dict[Any, Floats]:
    values = table[["alpha_deg", "cl", "cd", "cm"]].to_numpy().reshape(-1, PHASES, 4)
    return dict(zip(table.run[::PHASES], values.transpose(0, 2, 1), strict=True))


def _in_wind_axes(table: "pd.DataFrame") -> "pd.DataFrame":
    sine, cosine = np.sin(np.radians(table.alpha_deg)), np.cos(np.radians(table.alpha_deg))
    return table.assign(
        cl=table.cn * cosine + table.ct * sine, cd=table.cn * sine - table.ct * cosine
    )


def _outward(sweep: "pd.DataFrame") -> Floats:
    """The half of a sweep that goes into stall, as a published polar would give it."""
    return _resampled(sweep.iloc[: int(sweep.alpha_deg.abs().argmax()) + 1])


def _resampled(sweep: "pd.DataFrame") -> Floats:
    """Rows of cl, cd and cm at `_SWEEP_ANGLES`; NaN beyond the sweep."""
    order = np.argsort(sweep.alpha_deg.to_numpy())
    alpha, *rows = sweep[["alpha_deg", "cl", "cd", "cm"]].to_numpy()[order].T
    return np.array([np.interp(_SWEEP_ANGLES, alpha, row, np.nan, np.nan) for row in rows])


def _tunnel_polar(airfoil: str, sweeps: list[tuple[float, Floats]]) -> Polar:
    """Repeats are averaged. Angles that were swept at other Re alone come from the nearest."""
    log_re = np.log([re for re, _ in sweeps])
    values = np.ma.masked_invalid([rows for _, rows in sweeps])
    order = np.argsort(log_re)
    groups = np.split(order, np.flatnonzero(np.diff(log_re[order]) > _SAME_RE) + 1)
    centres = np.array([log_re[group].mean() for group in groups])
    means = np.array([values[group].mean(axis=0).filled(np.nan) for group in groups])
    curves = []
    for centre, mean in zip(centres, means.copy(), strict=True):
        for donor in means[np.argsort(abs(centres - centre))]:
            mean[np.isnan(mean)] = donor[np.isnan(mean)]
        swept = ~np.isnan(mean[0])
        cl, cd, cm = mean[:, swept]
        drag = np.maximum(cd, 0) + _FRICTION
        curves.append(Curve(float(np.exp(centre)), _SWEEP_ANGLES[swept], cl, drag, cm))
    thickness = _THICKNESS.get(airfoil) or int(airfoil[-2:]) / 100
    return polar_from_curves(airfoil, curves, thickness=thickness)


def _generated(airfoil: str, outlines: "pd.DataFrame") -> Polar:
    if airfoil in _BUNDLED:
        return load_polar(airfoil)
    shape = shape_from_points(airfoil, outlines[outlines.airfoil == airfoil][["x", "y"]])
    return polar_from_table(raw_table(shape, Settings()), symmetric=shape.symmetric)
