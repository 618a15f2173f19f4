"""Calibrate the section: on the CFD study's series over turbulence, and on the measured rotors.

    AERO_DATA=<folder> python -m validation.fit_rotors

It takes about a minute, and prints the defaults for `aero.airfoil.correction.Turbulence` and
for `aero.LeishmanBeddoes`. Put them there and run it again: it stores them, with each rig's error
under the constants that the other rigs give, in validation/fitted/rotors.json.
"""

import json
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import aero
from aero.airfoil.correction import TURBULENCE, Turbulence
from aero.airfoil.generated import polar_from_table
from aero.airfoil.tables import Settings, raw_table
from aero.core.arrays import Floats
from aero.core.files import write_text
from aero.design import vary
from aero.validation.rigs import MeasuredCurve, measured_curves
from aero.validation.vertical import by_rig
from validation.fingerprint import fingerprint

STORE = Path(__file__).parent / "fitted" / "rotors.json"
# Each constant lies between 0 and its bound. A size of `USUAL` costs as much as an error of `PULL`
# in CP on one rig, about what no constant explains. So one that few rigs decide stays small.
BOUNDS = {"stall_stretch": 0.2, "wide_drag": 80.0}
USUAL, PULL = np.array([0.1, 40.0]), 0.025
TURBULENCE_BOUNDS = [0.0, 0.0, 0.01], [10.0, 0.6, 0.1]
MOST_POINTS = 16  # of a curve, in the fit. The scores take all.


def fit_turbulence(data: Path) -> tuple[Turbulence, float]:
    """The constants, and the RMS error in CP that remains."""
    table = pd.read_csv(data / "vawt/cfd_rezaeiha/performance.csv")
    rows = table.query("study == 'turbulence' and ti_incident > 0")
    wind, tsr, ti, cp = rows[["wind_m_s", "tsr", "ti_incident", "cp"]].to_numpy().T
    rotor = aero.load_rotor("delft-h")
    shape = rotor.polars[0].shape
    assert shape is not None
    raw = raw_table(shape, Settings())

    def errors(constants: Floats) -> Floats:
        polar = polar_from_table(raw, symmetric=True, turbulence=Turbulence(*constants))
        own, model = vary(rotor, airfoil=polar), aero.DMST(planar=True)
        return aero.performance(own, wind, tsr, ti=ti, blockage=0.05, model=model).cp - cp

    start = np.array(TURBULENCE)
    found = least_squares(errors, start, bounds=TURBULENCE_BOUNDS, x_scale=start, diff_step=0.03)
    return Turbulence(*found.x.round(3).tolist()), float(np.sqrt(np.mean(found.fun**2)))


def errors_of(curves: Sequence[MeasuredCurve], constants: Floats) -> Floats:
    """In CP, at every point of one rig."""
    stall = aero.LeishmanBeddoes(**dict(zip(BOUNDS, constants.tolist(), strict=True)))
    model = aero.DMST(dynamic_stall=stall)
    return np.concatenate(
        [aero.performance(c.rotor, model=model, **c.keywords).cp - c.cp for c in curves]
    )


def rms_of(curves: Sequence[MeasuredCurve], constants: Floats) -> float:
    return round(float(np.sqrt(np.mean(errors_of(curves, constants) ** 2))), 4)


def thinned(curve: MeasuredCurve) -> MeasuredCurve:
    kept = np.unique(np.linspace(0, curve.tsr.size - 1, MOST_POINTS).round().astype(int))
    return replace(curve, tsr=curve.tsr[kept], cp=curve.cp[kept])


def fit_rotors(rigs: Sequence[Sequence[MeasuredCurve]]) -> Floats:
    """Least squares in which each rig counts alike."""
    sample = [[*map(thinned, curves)] for curves in rigs]

    def residuals(constants: Floats) -> Floats:
        errors = [errors_of(curves, constants) for curves in sample]
        return np.concatenate([*(e / np.sqrt(e.size) for e in errors), PULL * constants / USUAL])

    bounds, options = (0, [*BOUNDS.values()]), {"diff_step": 0.1, "ftol": 1e-3, "max_nfev": 8}
    return least_squares(residuals, USUAL / 2, bounds=bounds, x_scale=USUAL, **options).x.round(3)


def main(data: Path) -> None:
    turbulence, left = fit_turbulence(data)
    print(f"{turbulence}: RMS error in CP {left:.4f}")
    rigs = by_rig(measured_curves(data))
    known = {name: curves for name, curves in rigs.items() if curves[0].known}
    constants = fit_rotors([*known.values()])
    print(dict(zip(BOUNDS, constants.tolist(), strict=True)))
    scores = {}
    for name, curves in rigs.items():
        others = [own for other, own in known.items() if other != name]
        without = fit_rotors(others) if name in known else constants
        scores[name] = {
            "known": name in known,
            "uncalibrated": rms_of(curves, 0 * constants),
            "fitted": rms_of(curves, constants),
            "left_out": rms_of(curves, without),
            "constants": without.tolist(),
        }
        print(name, scores[name], flush=True)
    content = {
        "format": 1,
        "constants": dict(zip(BOUNDS, constants.tolist(), strict=True)),
        "turbulence": turbulence._asdict(),
        "rigs": scores,
        "fingerprint": fingerprint("dmst"),
    }
    write_text(STORE, json.dumps(content, indent=1) + "\n")


if __name__ == "__main__":
    main(Path(os.environ["AERO_DATA"]))
