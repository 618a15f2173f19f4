"""One slice of the textbook method: every half streamtube balances its own momentum.

Each takes the first root on the way from undisturbed flow. The search walks in short steps until
the residual changes sign, and then stays in that bracket. A tube without a root, as at the edges
under high loading, has its flow stopped.
"""

from aero.core.arrays import Index
from aero.core.jit import inline, kernel, uint64
from aero.core.numerics import clip
from aero.section.forces import Coefficients
from aero.section.lookup import locate, read
from aero.section.tables import Tables
from aero.solver.blade import with_sweep
from aero.solver.momentum import BUHL, thrust_coefficient
from aero.vawt.blade import chord_flow, set_flow
from aero.vawt.induction import LEAST_INFLOW
from aero.vawt.ring import Operation, Ring, Slice, StreamtubeSetup

_LONGEST_STEP = 0.25  # in induction, while there is no bracket
_OPEN = 1e9  # stands for a bracket's missing end
_SECANT_STEPS = 12  # after which every other step bisects
_MOST_STEPS = 200
_USUAL_SLOPE = 5.0  # of lift, per radian: only for the first step


@inline
def _residual(ring: Ring, strip: Slice, operation: Operation, i: int) -> float:
    """(V5) The blades' thrust on the tube at azimuth `i`, less the momentum that it loses."""
    sine, cosine, u = ring.sin[i], ring.cos[i], ring.u[i]
    along = operation.tsr + u * cosine
    lift = ring.cl[i] * operation.tsr * sine
    drag = ring.cd[i] * (along * cosine / strip.cos_lean + u * sine * sine * strip.cos_lean)
    blades = 2.0 * operation.solidity * ring.speed[i] * (lift + drag) * ring.inverse_width[i]
    return blades - ring.inflow[i] ** 2 * thrust_coefficient(ring.guess[i], 1.0, BUHL)


@kernel
def _next_guesses(
    ring: Ring,
    strip: Slice,
    operation: Operation,
    tolerance: float,
    first: int,
    last: int,
    step: int,
) -> int:
    """A guarded secant step for each tube. Gives the number that have not settled."""
    bisect = step > _SECANT_STEPS and step % 2 == 0
    stiffness = 2.0 * operation.solidity * operation.tsr * _USUAL_SLOPE
    unsettled = 0
    for i in range(first, last):
        a, inflow = ring.guess[i], ring.inflow[i]
        residual = _residual(ring, strip, operation, i)
        low = a if residual > 0.0 else ring.low[i]
        high = ring.high[i] if residual > 0.0 else a
        rise = (
            ring.last_residual[i] - residual
            if step
            else inflow * (3.0 * inflow + stiffness * abs(ring.sin[i]))
        )
        change = residual * (a - ring.last_guess[i] if step else 1.0) / rise
        guess = a + clip(change, -_LONGEST_STEP, _LONGEST_STEP)
        halfway = clip(0.5 * (low + high), a - _LONGEST_STEP, a + _LONGEST_STEP)
        guess = halfway if bisect | (guess < low) | (guess > high) else guess
        guess = guess if guess < 1.0 else 1.0
        settled = (ring.settled[i] > 0.0) | (abs(guess - a) < tolerance) | (residual == 0.0)
        ring.low[i], ring.high[i] = low, high
        ring.last_guess[i], ring.last_residual[i] = a, residual
        ring.guess[i] = a if settled else guess
        ring.settled[i] = 1.0 if settled else 0.0
        unsettled += 0 if settled else 1
    return unsettled


@kernel
def _solve_half(
    ring: Ring,
    tables: Tables,
    strip: Slice,
    operation: Operation,
    tolerance: float,
    first: Index,
    last: Index,
) -> bool:
    layout = tables.layouts[strip.polar]
    for step in range(_MOST_STEPS):
        for i in range(first, last):
            ring.u[i] = ring.inflow[i] * (1.0 - ring.guess[i])
            along, across = chord_flow(ring, strip, operation, i)
            set_flow(ring, operation, along, across, i)
        for i in range(first, last):
            if ring.settled[i] == 0.0:
                cell = locate(tables, layout, ring.log_re[i], ring.ti[i])
                static = read(tables, layout, cell, ring.alpha_path[i])
                section = Coefficients(static.cl, static.cd, static.cm)
                ring.cl[i], ring.cd[i], ring.cm[i] = with_sweep(section, strip.cos_sweep)
        if _next_guesses(ring, strip, operation, tolerance, first, last, step) == 0:
            return True
    return False


@kernel
def solve_independent(
    ring: Ring, tables: Tables, strip: Slice, operation: Operation, setup: StreamtubeSetup
) -> bool:
    """Whether it converged."""
    count, half = uint64(setup.azimuths), uint64(setup.azimuths // 2)
    for i in range(count):
        ring.guess[i], ring.settled[i], ring.low[i], ring.high[i] = 0.0, 0.0, -_OPEN, _OPEN
        ring.v[i], ring.reduced_rate[i], ring.inflow[i] = 0.0, 0.0, 1.0
        ring.inverse_width[i] = 1.0 / abs(ring.sin[i])
    upwind = _solve_half(ring, tables, strip, operation, setup.tolerance, uint64(0), half)
    for up in range(half):
        ring.inflow[count - uint64(1) - up] = max(1.0 - 2.0 * ring.guess[up], LEAST_INFLOW)
    downwind = _solve_half(ring, tables, strip, operation, setup.tolerance, half, count)
    for i in range(count):
        ring.alpha[i] = ring.alpha_path[i]
    return upwind and downwind
