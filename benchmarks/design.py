"""Design studies on one core: python benchmarks/design.py"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from timing import best_time, verdict

import aero
from aero.design import optimize, pareto, sweep
from aero.operation import Weibull

TARGET_SECONDS = 30.0
TARGET_POINTS = 200_000
GUSTS = {"ti": 0.15, "gusts": True}


def measure(label: str, rotor: Any, study: Callable[[Any], Any]) -> Any:
    """Also as the number of points that one large batch would solve in that time."""
    tsr = np.linspace(2, 6, 2000)
    a_point = best_time(partial(aero.performance, rotor, 8, tsr), 3) / tsr.size
    aero.loads(rotor, 8, 4)  # so that it is compiled
    kind, batches = type(aero.performance(rotor, 8, 4).model), []
    solve = kind.solve

    def counted(model: Any, rotor: Any, points: Any) -> Any:
        batches.append(len(points))
        return solve(model, rotor, points)

    with patch.object(kind, "solve", counted):
        begun = time.process_time()
        result = study(rotor)
        seconds = time.process_time() - begun
    print(
        f"{label:36} {seconds:5.1f} s ({verdict(seconds < TARGET_SECONDS)}), {sum(batches):7,} "
        f"points ({verdict(sum(batches) < TARGET_POINTS)}); as long as a batch of "
        f"{seconds / a_point:,.0f}"
    )
    return result


def main() -> None:
    print(f"Targets: {TARGET_SECONDS:g} s of CPU and {TARGET_POINTS:,} points")
    t1, delft, small = map(aero.load_rotor, ("t1", "delft-h", "cpwprc"))
    shape = {"solidity": (0.06, 0.3), "pitch": (-4, 6)}
    for rotor, mean in ((t1, 6.5), (delft, 6), (small, 5)):
        search = partial(optimize, bounds=shape, site=Weibull(mean), **GUSTS)
        measure(f"two variables in gusts, {rotor.name:.10}", rotor, search)
    trade = partial(pareto, objectives=["cp", "starting_torque"], wind_speed=7)
    front = measure("front of cpwprc, six variables", small, trade)
    print(f"{front.cp.size} designs on that front")
    grid = partial(sweep, delft, {"pitch": range(10), "tsr": np.linspace(2, 6, 200)}, wind_speed=8)
    ratio = best_time(partial(grid, errors=True), 1) / best_time(grid, 1)
    print(f"A sweep with errors=True takes {ratio:.1f} times as long as one without")


if __name__ == "__main__":
    main()
