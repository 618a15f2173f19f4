"""What an error costs, in plain solves of the same call: python benchmarks/error_bars.py"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from timing import best_time, verdict

import aero
from aero.core.arrays import Records
from aero.design import sweep, vary
from aero.operation import Weibull, annual_energy
from aero.result.case import default_model
from aero.rotor.kinds import Rotor
from aero.solver import Distribution, Model

MOST_SOLVES = 6.0
MOST_POINTS_A_YEAR = 3000
P90_SECONDS = 3.0
OUTDOORS = {"ti": 0.15, "gusts": True}
SAME = """
import zlib, numpy as np, aero
rotor, tsr = aero.load_rotor("delft-h"), np.linspace(2, 6, 200)
drawn = aero.performance(rotor, 8, tsr, model=aero.ensemble(rotor)[0])
duel = aero.compare(rotor, aero.design.vary(rotor, blades=3), 8)
print(zlib.crc32(np.append([drawn.cp, drawn.cp_error], duel.error).tobytes()))
"""


@dataclass(frozen=True)
class Counting(Model):
    """Keeps the number of points of each solve."""

    base: Model
    counts: list[int] = field(default_factory=list, compare=False)

    def solve(self, rotor: Rotor, points: Records) -> Records:
        self.counts.append(len(points))
        return self.base.solve(rotor, points)

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        return self.base.distribute(rotor, point)


def ratio(label: str, plain: Callable, read: Callable, repeats: int = 21) -> None:
    """The two are timed in turn, so that both meet the same load."""
    times = [(best_time(plain, 1), best_time(lambda: read(plain()), 1)) for _ in range(repeats)]
    alone, both = np.min(times, axis=0)
    times = both / alone
    print(f"  {label:34} {1e3 * alone:8.2f} ms  × {times:4.1f}  {verdict(times <= MOST_SOLVES)}")


def calls(rotor: Rotor) -> None:
    for count, repeats in ((1, 101), (30, 21), (1000, 3)):
        tsr = np.linspace(2, 7, count) if count > 1 else 4.0
        label = f"cp_error, {count} point{'s' * (count > 1)}"
        ratio(label, lambda t=tsr: aero.performance(rotor, 8, t), lambda r: r.cp_error, repeats)
    ratio("error of the best λ", lambda: aero.optimal_tsr(rotor, 8), lambda r: r.error("tsr"), 5)
    ratio("error of a load", lambda: aero.loads(rotor, 8, 4), lambda r: r.error("normal"))
    rival = vary(rotor, pitch=2)
    alone = best_time(lambda: [aero.optimal_tsr(each, 8) for each in (rotor, rival)], 5)
    times = best_time(lambda: aero.compare(rotor, rival, 8), 5) / alone
    label = "compare, over two optimal_tsr"
    print(f"  {label:34} {1e3 * alone:8.2f} ms  × {times:4.1f}  {verdict(times <= MOST_SOLVES)}")


def unasked(rotor: Rotor) -> None:
    model = Counting(default_model(rotor.kind))
    grid = {"pitch": np.linspace(-2, 4, 7), "tsr": np.linspace(3, 6, 7)}
    designs = sweep(rotor, grid, wind_speed=8, model=model).cp.size
    solves = sum(model.counts) / designs
    print(f"  a sweep: {solves:.2f} solves a design, {verdict(solves < 1.5)}")


def year(rotor: Rotor) -> None:
    site, model = Weibull(5.5), Counting(default_model(rotor.kind))
    annual_energy(rotor, site, model=model, **OUTDOORS)
    points = sum(model.counts)
    seconds = best_time(lambda: annual_energy(rotor, site, **OUTDOORS).exceeded(0.9), 1)
    print(
        f"  a year in gusts: {points:,} points, {verdict(points < MOST_POINTS_A_YEAR)}; "
        f"with P90 {seconds:.2f} s, {verdict(seconds < P90_SECONDS)}"
    )


def main() -> None:
    print(f"CPU time of the plain call, and with its error (at most × {MOST_SOLVES:g})")
    for name in ("delft-h", "cpwprc"):
        rotor = aero.load_rotor(name)
        result, begun = aero.performance(rotor, 8, 4), time.process_time()
        result.error("cp")
        print(f"{name}: its perturbed polars take {time.process_time() - begun:.3f} s, once")
        calls(rotor)
        unasked(rotor)
        year(rotor)
    answers = {
        subprocess.check_output([sys.executable, "-c", SAME], env=os.environ | threads)
        for threads in ({"NUMBA_NUM_THREADS": n, "OPENBLAS_NUM_THREADS": n} for n in "124")
    }
    print(f"the same bits in three runs, on 1, 2 and 4 threads: {verdict(len(answers) == 1)}")


if __name__ == "__main__":
    main()
