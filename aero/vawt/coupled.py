"""One slice whose streamtubes depend on each other, solved for all azimuths at once.

The iteration state ← state + step is sped up by Anderson's acceleration (1965).
"""

from typing import Any

from numba import boolean, int64

from aero.core.jit import inline, kernel, summing
from aero.section.tables import Tables
from aero.vawt.blade import blade_response
from aero.vawt.induction import induce, propose_step
from aero.vawt.ring import HISTORY, Operation, Ring, Setup, Slice

_RIDGE = 1e-8  # keeps nearly parallel steps from making the least-squares problem singular

_LIFT_PER_INDUCTION = 10.0  # the tolerance is on induction, the residual is in cl
_ACCELERATED_STEPS = 40
# Where stall makes the acceleration fail, damped steps from undisturbed flow move toward a stable
# state, and it is tried again from there. Each attempt: the damping, and how many such steps.
_ATTEMPTS = ((0.4, 20), (0.4, 40), (0.2, 100), (0.4, 200), (0.1, 400), (0.2, 800), (0.03, 1500))
_LAST_SLACK = 100.0  # a tiny step in a polar can leave no exact root: this many tolerances must do


@summing
def _record(ring: Ring, size: int, slot: int, known: int) -> None:
    for i in range(size):
        ring.step_changes[slot, i] = ring.step[i] - ring.last_step[i]
        ring.image_changes[slot, i] = ring.state[i] - ring.last_image[i]
    for other in range(known):
        product, projection = 0.0, 0.0
        for i in range(size):
            product += ring.step_changes[other, i] * ring.step_changes[slot, i]
            projection += ring.step_changes[other, i] * ring.step[i]
        ring.products[slot, other] = ring.products[other, slot] = product
        ring.mix[other] = projection


@kernel
def _solve_normal_equations(ring: Ring, known: int) -> None:
    for row in range(known):
        for column in range(known):
            ring.factors[row, column] = ring.products[row, column]
        ring.factors[row, row] = ring.products[row, row] * (1.0 + _RIDGE) + 1e-300
    for pivot in range(known):
        for row in range(known):
            if row != pivot:
                factor = ring.factors[row, pivot] / ring.factors[pivot, pivot]
                for column in range(pivot, known):
                    ring.factors[row, column] -= factor * ring.factors[pivot, column]
                ring.mix[row] -= factor * ring.mix[pivot]
    for row in range(known):
        ring.mix[row] /= ring.factors[row, row]


@kernel
def take_step(ring: Ring, size: int, damping: float, earlier: int) -> None:
    """Move `state`, using the last `earlier` steps, which must have had the same damping."""
    for i in range(size):
        ring.state[i] += damping * ring.step[i]
    known = min(earlier, HISTORY)
    if known:
        _record(ring, size, (earlier - 1) % HISTORY, known)
        _solve_normal_equations(ring, known)
    for i in range(size):
        ring.last_step[i], ring.last_image[i] = ring.step[i], ring.state[i]
    for other in range(known):
        share = ring.mix[other]
        for i in range(size):
            ring.state[i] -= share * ring.image_changes[other, i]


@summing
def _mean_square_step(ring: Ring, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += ring.step[i] * ring.step[i]
    return 2.0 * total / size


@inline
def _allowed_square(operation: Operation, setup: Setup) -> float:
    return (_LIFT_PER_INDUCTION * setup.tolerance) ** 2 * (1.0 + operation.tsr**2)


@kernel
def _iterate(
    ring: Ring,
    tables: Tables,
    cut: Slice,
    operation: Operation,
    setup: Setup,
    damping: float,
    steps: int,
    accelerated: bool,
) -> bool:
    size = 2 * setup.azimuths + 1
    enough = _allowed_square(operation, setup)
    for step in range(steps):
        thrust, wake_gain = induce(ring, cut, operation, setup)
        blade_response(ring, tables, cut, operation, setup)
        propose_step(ring, cut, operation, setup, thrust, wake_gain)
        if _mean_square_step(ring, size) < enough:
            return True
        take_step(ring, size, damping, step if accelerated else 0)
    return False


@kernel
def solve_coupled(
    ring: Ring, tables: Tables, cut: Slice, operation: Operation, setup: Setup, warm: bool
) -> bool:
    """Whether it converged. It starts from undisturbed flow, or if `warm` from `state`."""
    size = 2 * setup.azimuths + 1
    for i in range(size):
        ring.relaxed[i] = 0.0
        ring.state[i] = ring.state[i] if warm else 0.0
    # Numba would compile `_iterate` once more for each literal argument.
    quick: Any = int64(_ACCELERATED_STEPS)
    yes, no = boolean(True), boolean(False)
    if _iterate(ring, tables, cut, operation, setup, 1.0, quick, yes):
        return True
    for damping, steps in _ATTEMPTS:
        for i in range(size):
            ring.state[i] = ring.relaxed[i]
        if _iterate(ring, tables, cut, operation, setup, damping, steps, no):
            return True
        for i in range(size):
            ring.relaxed[i] = ring.state[i]
        if _iterate(ring, tables, cut, operation, setup, damping, quick, yes):
            return True
    return _mean_square_step(ring, size) < _LAST_SLACK**2 * _allowed_square(operation, setup)
