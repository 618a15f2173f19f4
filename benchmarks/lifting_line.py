"""The lifting line and its Biot–Savart kernel: python benchmarks/lifting_line.py"""

import re
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numba
import numpy as np
from timing import best_time, verdict

import aero
from aero.core.jit import thread_count
from aero.result.case import make_case
from aero.vortex.line import segments
from aero.vortex.model import solve_point

TARGET_SECONDS = 2.0  # on two cores
TARGET_MEGABYTES = 500
TARGET_GROWTH = 1.25  # of the cost of a revolution, from a settled run to one four times as long
SEGMENTS, POINTS = 16_000, 2_000
wall_time = partial(best_time, repeats=3, clock=time.perf_counter)


def vector_width() -> int:
    """Single-precision numbers in each square root of the compiled sum."""
    compiled = numba.njit(
        fastmath=segments.velocity_at.targetoptions["fastmath"], error_model="numpy"
    )(segments.velocity_at.py_func)
    compiled(segments.room_for(1), 0, 0, (0.0, 0.0, 0.0))
    widths = re.findall(r"llvm\.sqrt\.v(\d+)f32", compiled.inspect_llvm(compiled.signatures[0]))
    return max(map(int, widths), default=1)


def kernel(threads: int) -> None:
    random = np.random.default_rng(0)
    loops = SEGMENTS // 4
    rings = segments.polygons(
        random.normal(size=(loops, 4, 3)), np.ones(loops), np.full(loops, 0.1)
    )
    sums = partial(segments.induced, rings, range(SEGMENTS), random.normal(size=(POINTS, 3)))
    with ThreadPoolExecutor(threads) as pool:
        one, shared = best_time(sums), wall_time(partial(sums, pool, threads))
    rate = SEGMENTS * POINTS / 1e9
    print(
        f"Biot–Savart, {vector_width()} segments at a time: {rate / one:.1f} billion interactions "
        f"a second on one thread, {rate / shared:.1f} on {threads}"
    )


def main() -> None:
    threads = thread_count()
    kernel(threads)
    rotor, model = aero.load_rotor("rm2"), aero.LiftingLine()
    for tsr in (2.0, 3.1, 4.0):
        point = partial(aero.performance, rotor, 1.0, tsr, fluid=aero.WATER, model=model)
        cpu, wall = best_time(point, repeats=2), wall_time(point)
        print(
            f"rm2 at λ {tsr}: {cpu:.2f} s of CPU, {wall:.2f} s on {threads} threads (target "
            f"{TARGET_SECONDS:g} s, {verdict(wall < TARGET_SECONDS)})"
        )

    tracemalloc.start()
    point = make_case(rotor, model, aero.WATER, False, wind_speed=1.0, tsr=3.1).points[0]
    run = solve_point(model, rotor, point).run
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    met = verdict(megabytes < TARGET_MEGABYTES)
    print(
        f"memory beyond the imports: {megabytes:.0f} MB (target {TARGET_MEGABYTES} in all, {met})"
    )

    early = best_time(run.revolve, repeats=3)
    for _ in range(40):
        run.revolve()
    late = best_time(run.revolve, repeats=3)
    print(
        f"a revolution: {1e3 * early:.0f} ms once settled, {1e3 * late:.0f} ms 40 later (target: "
        f"bounded, {verdict(late < TARGET_GROWTH * early)})"
    )


if __name__ == "__main__":
    main()
