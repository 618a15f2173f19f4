"""The lifting line beside OpenFAST's OLAF: python benchmarks/olaf.py [STEPS,PANELS ...]

Both solve the bare blades of `rm2` on one static polar at λ 4, with the same time step, panels and
wake length, on one thread. It needs `aerodyn_driver` on the PATH.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from timing import best_time

import aero
from aero.export.olaf import Resolution
from aero.export.omissions import Operation
from aero.export.openfast import DRIVER, export_openfast
from aero.io.polar_rows import sliced

WIND, TSR, REYNOLDS, TURBULENCE, WAKE_LENGTH = 1.0, 4.0, 2.2e5, 0.0025, 4.0


def bare_blades() -> Operation:
    rm2: Any = aero.load_rotor("rm2")
    polar = sliced(aero.load_polar("naca0021"), TURBULENCE, [REYNOLDS])
    blade = replace(rm2.blade, airfoil=polar, tip="round")
    rotor = replace(rm2, blade=blade, struts=(), shaft_diameter=0.0)
    return Operation.of(rotor, WIND, TSR, fluid=aero.WATER)


def olaf(case: Operation, steps: int, panels: int) -> tuple[float, float, float]:
    """CP in the last revolution, its change from the one before, and the seconds of CPU."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        export_openfast(case, folder, Resolution(steps, panels, WAKE_LENGTH)).write()
        main = folder / "aerodyn.dat"
        main.write_text(re.sub(r"\d+ +UA_Mod", "0 UA_Mod", main.read_text()))
        start = os.times().children_user
        subprocess.run(["aerodyn_driver", folder / DRIVER], capture_output=True, check=True)
        seconds = os.times().children_user - start
        power = np.genfromtxt(folder / "case.out", skip_header=6, names=True)["RtAeroPwr"]
    before, last = power[-2 * steps :].reshape(2, steps).mean(axis=1)
    scale = 0.5 * aero.WATER.density * case.rotor.area * WIND**3
    return last / scale, (last - before) / scale, seconds


def main() -> None:
    if not shutil.which("aerodyn_driver"):
        sys.exit("This needs OpenFAST's aerodyn_driver: conda install -c conda-forge openfast")
    case = bare_blades()
    for words in sys.argv[1:] or ["20,8", "40,16"]:
        steps, panels = map(int, words.split(","))
        model = aero.LiftingLine(
            steps=steps, elements=panels, wake_length=WAKE_LENGTH, dynamic_stall=False
        )
        solve = partial(aero.performance, case.rotor, WIND, TSR, fluid=aero.WATER, model=model)
        ours, seconds = solve().cp, best_time(solve, repeats=2)
        theirs, change, their_seconds = olaf(case, steps, panels)
        print(
            f"{steps} steps, {panels} panels: CP {ours:.3f} in {seconds:.2f} s; OLAF {theirs:.3f} "
            f"({change:+.4f} a revolution) in {their_seconds:.0f} s, "
            f"{their_seconds / seconds:.0f} times as long",
            flush=True,
        )


if __name__ == "__main__":
    main()
