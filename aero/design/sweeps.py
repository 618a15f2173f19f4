"""A study over many designs: planned, shared out, recorded and resumed."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Container, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, groupby, islice
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Ints, finite
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.limits import MAX_DESIGNS
from aero.core.progress import progress as progress_bar
from aero.design.journal import OUTPUTS, Finished, Journal
from aero.design.parameters import (
    FLUID,
    airfoil_list,
    airfoil_name,
    as_polar,
    fixed_conditions,
    latin_hypercube,
    operating_units,
    units_of,
    vary,
)
from aero.design.study import Results, Study
from aero.result.loads import loads
from aero.result.optimum import optimal_tsr
from aero.result.performance import performance, polar_notes, rotor_notes, rotor_warnings
from aero.rotor.kinds import Rotor

# A task is large enough to outweigh sending its rotor, yet an interruption loses little.
_FEWEST_TASKS = 50
_MOST_DESIGNS_A_TASK = 500
_MOST_TASKS_UNDER_WAY = max(256, 4 * (os.cpu_count() or 1))


def sweep(
    rotor: Rotor,
    parameters: Mapping[str, Any],
    *,
    samples: int | None = None,
    seed: int = 0,
    ripple: bool = False,
    executor: Executor | None = None,
    resume: str | Path | None = None,
    recompute: bool = False,
    progress: bool = False,
    **conditions: Any,
) -> Study:
    """Solve every combination of the parameters' values, or a Latin hypercube over their ranges.

    Unless `tsr` or `rpm` is varied or fixed, each design runs at its own optimal λ. A design that
    fails is NaN with its reason, and the study goes on. If all fail, the first reason is raised.

    Args:
        rotor: The rotor to vary.
        parameters: Values by name, of geometry or operation: {"solidity": [0.1, 0.2], "ti": ...}.
        samples: The size of a Latin hypercube from each parameter's least to its greatest value.
        seed: Decides the hypercube.
        ripple: Also find each design's torque ripple, which takes longer.
        executor: Any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`.
        resume: A resume file. Results are added to it as they come, and a rerun skips those that
            it holds. It is refused if it holds another study, or if today's model gives other
            numbers for its designs.
        recompute: In that case, rename the old file and solve every design afresh.
        progress: Show progress on standard error.
        **conditions: Fixed values for the keywords of `aero.performance`.

    Example:
        >>> rotor = aero.load_rotor("delft-h")
        >>> sweep(rotor, {"blades": [2, 3], "tsr": [3, 3.5, 4]}, wind_speed=8).cp.shape
        (2, 3)
    """
    if not isinstance(parameters, Mapping) or not parameters:
        raise InputError("Give the parameters to vary, as in {'solidity': [0.1, 0.2]}.")
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures.Executor. For Dask give client.get_executor()."
        )
    units = units_of(rotor, parameters)
    fixed = fixed_conditions(rotor, conditions, parameters)
    if "wind_speed" not in fixed.keys() | parameters.keys():
        raise InputError("A sweep needs a wind speed, fixed or among the parameters.")
    plan = make_plan(parameters, samples, seed)
    polars = [_polar_or_reason(airfoil) for airfoil in plan.airfoils]
    operating = operating_units(rotor)
    work = partial(run_batches, rotor, conditions=fixed, ripple=ripple)
    loaded = [polar for polar in polars if isinstance(polar, Polar)]

    def solve(rows: Any) -> Iterator[list[Finished]]:
        failed, rows = _without_polar(plan, polars, np.array(rows, dtype=np.int64))
        yield failed
        yield from _completed(work, _tasks(plan, polars, rows, operating), executor)

    results, journal = Results(math.prod(plan.shape)), None
    if resume is not None:
        described = {"rotor": rotor.name, "ripple": bool(ripple), **plan.described()}
        journal = Journal.of(resume, described, (rotor, fixed, ripple), loaded, fixed["model"])
    elif recompute:
        raise InputError("recompute acts on a resume file. Give one, or leave recompute out.")
    with journal.locked() if journal else nullcontext():
        if journal:
            results.add(journal.resume(lambda rows: [*chain(*solve(rows))], recompute=recompute))
        pending = np.flatnonzero(~results.done)
        with progress_bar("Sweeping", pending.size, show=progress) as advance:
            for finished in solve(pending):
                if journal and finished:
                    journal.record(finished)
                results.add(finished)
                advance(len(finished))
    study = results.study(rotor, plan.shape, plan.named_columns(), units, ripple)
    if not study.converged.any():
        raise InputError(f"Every design failed. The first: {results.reasons[0].rstrip('.')}.")
    notes, warnings = [*rotor_notes(rotor, fixed["model"])], []
    for row in _leaders(study, plan):  # these may have notes that the rotor given lacks
        values = fixed | {name: column[row].item() for name, column in plan.columns.items()}
        shape = {name: values[name] for name in parameters if name not in {*operating, *FLUID}}
        design = vary(rotor, **shape | ({"airfoil": polars[shape["airfoil"]]} if polars else {}))
        viscosity = _fluid(rotor, values).kinematic_viscosity
        notes += rotor_notes(design, fixed["model"])
        warnings += rotor_warnings(design, values["wind_speed"], study.tsr.flat[row], viscosity)
    return replace(
        study,
        notes=tuple(dict.fromkeys([*notes, *polar_notes(loaded)])),
        rotor_warnings=tuple(dict.fromkeys(warnings)),
    )


def _leaders(study: Study, plan: Plan) -> list[int]:
    """The row of the best design with each airfoil."""
    solved = np.flatnonzero(study.converged)
    ranked = solved[np.argsort(-study.cp.ravel()[solved], kind="stable")]
    airfoil = plan.columns["airfoil"][ranked] if plan.airfoils else [0]
    return [*ranked[np.unique(airfoil, return_index=True)[1]].tolist()]


def _fluid(rotor: Rotor, values: dict[str, Any]) -> Fluid:
    base = rotor.fluid_for(values.get("fluid"))
    return Fluid(
        values.get("density", base.density), values.get("viscosity", base.kinematic_viscosity)
    )


def _polar_or_reason(airfoil: Any) -> Polar | str:
    """Loaded here, once, so that workers need neither the file nor a generator."""
    try:
        return as_polar(airfoil)
    except InputError as error:
        return str(error)


def _without_polar(
    plan: Plan, polars: list[Polar | str], rows: Ints
) -> tuple[list[Finished], Ints]:
    """The failures among `rows` whose airfoil did not load, and the other rows."""
    if not polars:
        return [], rows
    own = [polars[place] for place in plan.columns["airfoil"][rows]]
    failed = [
        failure(row, p) for row, p in zip(rows.tolist(), own, strict=True) if isinstance(p, str)
    ]
    return failed, rows[np.array([isinstance(polar, Polar) for polar in own], dtype=bool)]


def _tasks(
    plan: Plan, polars: list[Polar | str], pending: Ints, operating: Container[str]
) -> Iterator[list[Batch]]:
    """The pending designs, ordered so that those of one geometry are solved together."""
    shared = [name for name in plan.columns if name not in operating]
    if shared:
        pending = pending[np.lexsort([plan.columns[name][pending] for name in reversed(shared)])]
    size = min(pending.size // _FEWEST_TASKS + 1, _MOST_DESIGNS_A_TASK)
    for start in range(0, pending.size, size):
        batches = []
        for values, group in groupby(
            pending[start : start + size],
            key=lambda row: {name: plan.columns[name][row].item() for name in shared},
        ):
            rows = np.array([*group])
            polar = {"airfoil": polars[values["airfoil"]]} if polars else {}
            points = {n: column[rows] for n, column in plan.columns.items() if n in operating}
            batches.append(Batch(rows, values | polar, points))
        yield batches


def _completed(
    work: Callable[[list[Batch]], list[Finished]],
    tasks: Iterator[list[Batch]],
    executor: Executor | None,
) -> Iterator[list[Finished]]:
    if executor is None:
        yield from map(work, tasks)
        return
    running: set[Future[list[Finished]]] = set()
    try:
        while True:
            room = _MOST_TASKS_UNDER_WAY - len(running)
            running.update(executor.submit(work, task) for task in islice(tasks, room))
            if not running:
                return
            done, running = wait(running, return_when=FIRST_COMPLETED)
            # Those that succeeded come first, so that they are recorded even if a worker died.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield future.result()
    except BrokenExecutor as error:
        raise InputError(
            "A worker was killed or could not start, as happens when memory runs out. Try fewer "
            "workers. With a resume file, the same study goes on from the designs that finished."
        ) from error
    finally:
        for future in running:
            future.cancel()


class Plan(NamedTuple):
    shape: tuple[int, ...]
    columns: dict[str, NDArray[Any]]
    """Each parameter's value for each design. An airfoil is its place in `airfoils`."""
    airfoils: list[Any]

    def named_columns(self) -> dict[str, NDArray[Any]]:
        """The columns, with each airfoil's name in place of its number."""
        if not self.airfoils:
            return self.columns
        names = np.array([airfoil_name(airfoil) for airfoil in self.airfoils], dtype=object)
        return self.columns | {"airfoil": names[self.columns["airfoil"]]}

    def described(self) -> dict[str, Any]:
        """For a resume file: the values along each axis of a grid, or those of every sample."""
        values = {}
        for axis, (name, column) in enumerate(self.named_columns().items()):
            stride = math.prod(self.shape[axis + 1 :])
            along = column[::stride][: self.shape[axis]] if len(self.shape) > 1 else column
            values[name] = along.tolist()
        return {"shape": [*self.shape], "parameters": [[*pair] for pair in values.items()]}


def make_plan(parameters: Mapping[str, Any], samples: int | None, seed: int) -> Plan:
    airfoils = airfoil_list(parameters["airfoil"]) if "airfoil" in parameters else []
    values = {
        name: np.arange(len(airfoils)) if name == "airfoil" else _numbers(name, given)
        for name, given in parameters.items()
    }
    if samples is None:
        shape = tuple(array.size for array in values.values())
        _check_size(math.prod(shape))
        grids = np.meshgrid(*values.values(), indexing="ij")
        return Plan(
            shape, {n: grid.ravel() for n, grid in zip(values, grids, strict=True)}, airfoils
        )
    if not isinstance(samples, Integral) or samples < 1:
        raise InputError(f"samples must be a whole number above 0, not {samples!r}.")
    _check_size(samples)
    shares = latin_hypercube(samples, len(values), seed).T
    columns = {n: _spread(n, values[n], share) for n, share in zip(values, shares, strict=True)}
    return Plan((samples,), columns, airfoils)


def _numbers(name: str, given: Any) -> NDArray[Any]:
    array = np.atleast_1d(finite(name, given))
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} needs a list of one or more numbers.")
    if np.unique(array).size < array.size:
        raise InputError(f"{name} holds a value twice. Remove the repeat.")
    if name == "blades" and ((array % 1).any() or abs(array).max() > MAX_DESIGNS):
        raise InputError("blades must be whole numbers.")
    return array.astype(np.int64) if name == "blades" else array


def _spread(name: str, values: NDArray[Any], share: Floats) -> NDArray[Any]:
    """From the least to the greatest of `values`; whole numbers if they are."""
    low, high = values.min(), values.max()
    if values.dtype.kind == "i":
        return low + np.minimum(share * (high - low + 1), high - low).astype(np.int64)
    return low + share * (high - low)


def _check_size(count: int) -> None:
    if count > MAX_DESIGNS:
        raise InputError(
            f"{count:,} designs are more than the limit of {MAX_DESIGNS:,} in a study."
        )


class Batch(NamedTuple):
    """The designs that share a geometry and a fluid, and so one call of the model."""

    rows: Ints
    shared: dict[str, Any]
    operating: dict[str, Floats]


def run_batches(
    rotor: Rotor, batches: list[Batch], conditions: dict[str, Any], ripple: bool
) -> list[Finished]:
    return [done for batch in batches for done in _run(rotor, batch, conditions, ripple)]


def failure(row: int, reason: str) -> Finished:
    return Finished(row, [np.nan] * len(OUTPUTS), 0, reason)


def _run(rotor: Rotor, batch: Batch, conditions: dict[str, Any], ripple: bool) -> list[Finished]:
    try:
        changed = vary(rotor, **{n: v for n, v in batch.shared.items() if n not in FLUID})
    except InputError as error:
        return [failure(row, str(error)) for row in batch.rows.tolist()]
    try:
        return _solve(changed, batch, conditions, ripple)
    except Exception as error:  # whatever stops one design, a user's own model too, is recorded
        if batch.rows.size == 1:
            known = isinstance(error, InputError)
            return [failure(batch.rows.item(), str(error) if known else repr(error))]
    halves = (slice(batch.rows.size // 2), slice(batch.rows.size // 2, None))
    smaller = [
        Batch(batch.rows[half], batch.shared, {n: v[half] for n, v in batch.operating.items()})
        for half in halves
    ]
    return run_batches(rotor, smaller, conditions, ripple)


def _solve(rotor: Rotor, batch: Batch, conditions: dict[str, Any], ripple: bool) -> list[Finished]:
    fluid = _fluid(rotor, conditions | batch.shared)
    given: dict[str, Any] = conditions | batch.operating | {"fluid": fluid}
    given["wind_speed"] = np.broadcast_to(given["wind_speed"], batch.rows.shape)
    solve: Any = performance if given.keys() & {"tsr", "rpm"} else optimal_tsr
    result = solve(rotor, **given)
    ripples = np.full(batch.rows.size, np.nan)
    for index in np.flatnonzero(result.converged) if ripple else ():
        point = {n: v[index] if isinstance(v, np.ndarray) else v for n, v in given.items()}
        point.update(tsr=result.tsr[index], rpm=None)
        ripples[index] = loads(rotor, **point).torque_ripple
    outputs = np.column_stack(
        [ripples if name == "torque_ripple" else getattr(result, name) for name in OUTPUTS]
    )
    columns = (batch.rows, outputs, result.flags, result.reasons)
    return [Finished(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]
