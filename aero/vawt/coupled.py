"""One slice whose streamtubes depend on each other, solved for all azimuths at once.

The iteration x ← x + step is sped up by Anderson's acceleration (1965), which takes the unknowns as
one vector, `iterate`.
"""

from aero.core.arrays import Index
from aero.core.jit import inline, kernel, summing, uint64
from aero.section.tables import Tables
from aero.vawt.blade import blade_response
from aero.vawt.induction import induce, propose_step
from aero.vawt.ring import HISTORY, Operation, Ring, Slice, StreamtubeSetup

_RIDGE = 1e-8  # keeps nearly parallel steps from making the least-squares problem singular

_LIFT_PER_INDUCTION = 10.0  # the tolerance is on induction, the residual is in cl
_ACCELERATED_STEPS = 40
# Where stall makes the acceleration fail, damped steps from undisturbed flow move toward a stable
# state, and it is tried again from there. Each attempt: the damping, and how many such steps.
_ATTEMPTS = (
    (1.0, 0),
    (0.4, 20),
    (0.4, 40),
    (0.2, 100),
    (0.4, 200),
    (0.1, 400),
    (0.2, 800),
    (0.03, 1500),
)
_LAST_SLACK = 100.0  # a tiny step in a polar can leave no exact root: this many tolerances must do
# Where a wide blade runs with the wind its lift cannot change, and the induction of one azimuth
# can feed on itself. As a last resort the loading is smoothed this often, as a chord spreads it.
_SMOOTHING = (0, 2, 8, 32)
_SPIKE = 0.2  # of the wind


@kernel
def _unpack_unknowns(ring: Ring, count: Index) -> None:
    for i in range(count):
        ring.circulation[i], ring.drag[i] = ring.iterate[i], ring.iterate[count + i]
    ring.speed_up = ring.iterate[count + count]


@summing
def _pack_steps(ring: Ring, count: Index) -> float:
    """Gives the mean square of the steps, for each azimuth."""
    ring.step[count + count], total = ring.speed_up_step, ring.speed_up_step**2
    for i in range(count):
        circulation, drag = ring.circulation_step[i], ring.drag_step[i]
        ring.step[i], ring.step[count + i] = circulation, drag
        total += circulation * circulation + drag * drag
    return total / (count + 0.5)


@summing
def _record(ring: Ring, size: int, slot: int, known: int) -> None:
    for i in range(size):
        ring.step_changes[slot, i] = ring.step[i] - ring.last_step[i]
        ring.image_changes[slot, i] = ring.iterate[i] - ring.last_image[i]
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
    """Move `iterate`, using the last `earlier` steps, which must have had the same damping."""
    for i in range(size):
        ring.iterate[i] += damping * ring.step[i]
    known = min(earlier, HISTORY)
    if known:
        _record(ring, size, (earlier - 1) % HISTORY, known)
        _solve_normal_equations(ring, known)
    for i in range(size):
        ring.last_step[i], ring.last_image[i] = ring.step[i], ring.iterate[i]
    for other in range(known):
        share = ring.mix[other]
        for i in range(size):
            ring.iterate[i] -= share * ring.image_changes[other, i]


@kernel
def _converge(
    ring: Ring, tables: Tables, strip: Slice, operation: Operation, setup: StreamtubeSetup
) -> bool:
    """Iterates from `iterate`, and if that fails from undisturbed flow."""
    count, size, mean_square = uint64(setup.azimuths), 2 * setup.azimuths + 1, 0.0
    enough = (_LIFT_PER_INDUCTION * setup.tolerance) ** 2 * (1.0 + operation.tsr**2)
    for i in range(size):
        ring.relaxed[i] = 0.0
    for damping, damped_steps in _ATTEMPTS:
        for i in range(size if damped_steps else 0):
            ring.iterate[i] = ring.relaxed[i]
        for step in range(damped_steps + _ACCELERATED_STEPS):
            _unpack_unknowns(ring, count)
            thrust, wake_gain = induce(ring, strip, operation, setup)
            blade_response(ring, tables, strip, operation, setup)
            propose_step(ring, strip, operation, setup, thrust, wake_gain)
            mean_square = _pack_steps(ring, count)
            if mean_square < enough:
                return True
            take_step(ring, size, damping, max(step - damped_steps, 0))
            for i in range(size if step + 1 == damped_steps else 0):
                ring.relaxed[i] = ring.iterate[i]
    return mean_square < _LAST_SLACK**2 * enough


@inline
def _has_run_away(ring: Ring, count: int) -> bool:
    """Whether the root is a false one, with more speed at one azimuth than at both beside it."""
    found = False
    for i in range(count - 2):
        found |= ring.speed[i + 1] > ring.speed[i] + ring.speed[i + 2] + _SPIKE
    return found


@kernel
def solve_coupled(
    ring: Ring,
    tables: Tables,
    strip: Slice,
    operation: Operation,
    setup: StreamtubeSetup,
    warm: bool,
) -> bool:
    """Whether it converged. It starts from undisturbed flow, or if `warm` from the last slice."""
    for smoothing in _SMOOTHING:
        ring.smoothing = smoothing
        if smoothing or not warm:
            for i in range(2 * setup.azimuths + 1):
                ring.iterate[i] = 0.0
        converged = _converge(ring, tables, strip, operation, setup)
        if converged and not _has_run_away(ring, setup.azimuths):
            return True
    return False
