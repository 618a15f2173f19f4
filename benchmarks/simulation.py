"""`aero.simulate` beside AeroDyn, a small H-rotor's ten minutes, and a campaign of 1,000 hours.

    python -m benchmarks.simulation [--data DIR] [--seconds 600]

DIR (or AERO_DATA) holds hawt/nrel5mw_ccblade. AeroDyn is timed if `aerodyn_driver` and `turbsim`
are on the PATH. Both programs run on one thread, with the same nodes, field and time step.
"""

import argparse
import os
import resource
import shutil
import tempfile
from pathlib import Path

import aero
from benchmarks.aerodyn_case import aerodyn, errors, reference_rotor, turbsim
from benchmarks.timing import best_time, verdict

TARGET_RATIO, TARGET_ERROR = 30, 0.03
TARGET_SMALL_ROTOR, TARGET_CAMPAIGN = 10.0, 60.0  # s
TARGET_MEMORY = 1000  # MB
RPM, STEP = 11.0, 0.05
SETTINGS = {
    "induction in balance, static polars": (False, False),
    "lagged induction, static polars": (True, False),
    "lagged induction, each program's own dynamic stall": (True, True),
}


def beside_aerodyn(data: Path, seconds: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        field = turbsim(Path(folder), mean=10, seconds=seconds, points=15)
        for name, (lags, stall) in SETTINGS.items():
            theirs, rotor = aerodyn(
                reference_rotor(data), field, RPM, seconds, STEP, lags=lags, stall=stall
            )
            model = aero.BEM.plain(dynamic_stall=stall)

            def run(rotor: object = rotor, model: object = model, lags: bool = lags) -> object:
                wind = aero.load_wind(field)
                return aero.simulate(
                    rotor, wind, rpm=RPM, step=STEP, model=model, dynamic_inflow=lags
                )

            ours, (thrust, torque) = best_time(run, 3), errors(run(), theirs)
            print(
                f"NREL 5 MW, {name}: {ours:.3f} s against {theirs.seconds:.1f} s, "
                f"{theirs.seconds / ours:.0f} times as fast "
                f"({verdict(theirs.seconds > TARGET_RATIO * ours)}); RMS differences of "
                f"{thrust:.2%} in thrust and {torque:.2%} in torque "
                f"({verdict(max(thrust, torque) < TARGET_ERROR)})"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("AERO_DATA"))
    parser.add_argument("--seconds", type=float, default=600.0)
    options = parser.parse_args()
    if options.data and shutil.which("aerodyn_driver") and shutil.which("turbsim"):
        beside_aerodyn(options.data, options.seconds)
    else:
        print("AeroDyn is not timed: it needs the data folder, aerodyn_driver and turbsim.")

    small, t1 = aero.load_rotor("delft-h"), aero.load_rotor("t1")
    wind = aero.turbulent_wind(small, mean=8, ti=0.15, seconds=600, seed=1)
    aero.simulate(small, wind, rpm=600, time=1)
    taken = best_time(lambda: aero.simulate(small, wind, rpm=600), 1)
    print(
        f"Ten minutes of delft-h at 600 rpm: {taken:.1f} s ({verdict(taken < TARGET_SMALL_ROTOR)})"
    )

    def campaign() -> None:
        controller, site = aero.operation.Controller(t1, tsr=3.8), aero.operation.Weibull(6.5)
        aero.simulation.campaign(
            t1, site, ti=0.13, hours=1000, controller=controller, inertia=5e5, anemometer=100
        ).to_log()

    taken = best_time(campaign, 1)
    print(f"1,000 hours of T1, logged at 1 Hz: {taken:.1f} s ({verdict(taken < TARGET_CAMPAIGN)})")
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Most memory: {memory:.0f} MB ({verdict(memory < TARGET_MEMORY)})")


if __name__ == "__main__":
    main()
