"""A study over many designs: solved in batches, recorded and resumed."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, groupby
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Ints
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.progress import progress as progress_bar
from aero.design.goals import Measurable, Measure, Measures
from aero.design.journal import OUTPUTS, Finished, Journal
from aero.design.parameters import FLUID, as_thing, operating_units, units_of, vary
from aero.design.plan import Plan, make_plan
from aero.design.quantities import (
    Candidate,
    MissingInput,
    Setting,
    StudyKeywords,
    cautions,
    doubts,
    responses,
)
from aero.design.study import USUAL_OBJECTIVE, Results, Study
from aero.design.workers import check_executor, completed
from aero.operation.wind import Wind
from aero.result.case import make_case
from aero.result.error_bar import error_of_sum
from aero.result.optimum import optimal_tsr
from aero.result.performance import (
    Performance,
    performance,
    performance_fields,
    polar_notes,
    rotor_notes,
)
from aero.rotor.kinds import Rotor
from aero.solver import OUTCOME

# A task is large enough to outweigh sending its rotor, yet an interruption loses little.
_FEWEST_TASKS = 50
_MOST_DESIGNS_A_TASK = 500
_ALWAYS = OUTPUTS[: OUTPUTS.index("torque_ripple")]


def sweep(
    rotor: Rotor,
    parameters: Mapping[str, Any],
    *,
    samples: int | None = None,
    seed: int = 0,
    ripple: bool = False,
    quantities: Iterable[Measurable] | Mapping[str, Measurable] = (),
    objective: Measurable | None = None,
    constraints: Mapping[Any, tuple[float | None, float | None]] | None = None,
    site: Wind | None = None,
    errors: bool = False,
    executor: Executor | None = None,
    resume: str | Path | None = None,
    recompute: bool = False,
    progress: bool = False,
    **conditions: Unpack[StudyKeywords],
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
        quantities: More columns: the names or functions that `optimize` takes. A mapping gives
            functions their names.
        objective: What `best` is best in, as in `optimize`.
        constraints: As in `optimize`. They give the column `feasible`, which `best` heeds.
        site: A wind distribution, in place of a wind speed. It adds the column `energy_kwh`.
        errors: Find `cp_error`, and a column such as `root_moment_error` for each quantity named.
            That takes four times as long or more.
        executor: Any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`.
        resume: A resume file. Results are added to it as they come, and a rerun skips those that
            it holds. It is refused if it holds another study, if today's model gives other
            numbers for its designs, or while another study writes it.
        recompute: If it does not fit, rename the old file and solve every design afresh.
        progress: Show progress on standard error.
        **conditions: Fixed values, as in `optimize`. A `depth` adds `cavitation_margin`.

    Example:
        >>> rotor = aero.load_rotor("delft-h")
        >>> sweep(rotor, {"blades": [2, 3], "tsr": [3, 3.5, 4]}, wind_speed=8).cp.shape
        (2, 3)
    """
    if not isinstance(parameters, Mapping) or not parameters:
        raise InputError("Give the parameters to vary, as in {'solidity': [0.1, 0.2]}.")
    units = units_of(rotor, parameters)
    setting, measures = Setting.of(rotor, site, conditions, parameters), Measures(parameters)
    if (site is None) != ("wind_speed" in {*setting.conditions, *parameters}):
        raise InputError("A sweep needs a wind speed, fixed or among the parameters, or a site.")
    measures.add_all(quantities)
    implied = {"ripple": ripple, "energy": site, "cavitation_margin": setting.depth}
    measures.add_all([name for name, wanted in implied.items() if wanted])
    aim = measures.add(("energy" if site else "cp") if objective is None else objective).aim
    limits = measures.limits(constraints)
    if site is not None:  # its schedule keeps these
        held = [w for w in limits if w.measure.name in ("rpm", "tip_speed") and w.side > 0]
        setting = replace(setting, fastest={w.measure.name: w.bound for w in held})
        limits = [limit for limit in limits if limit not in held]
    check_executor(executor, measures.named.values())
    plan = make_plan(parameters, samples, seed)
    asked = [each for name, each in measures.named.items() if name not in {"cp", *parameters}]
    work = Work(rotor, setting, asked, errors)
    things = {n: [_loaded(n, one) for one in each] for n, each in plan.lists.items()}
    polars = [each for each in chain(*things.values()) if isinstance(each, Polar)]

    def solve(rows: Any) -> Iterator[list[Finished]]:
        return completed(work, _tasks(rotor, plan, things, np.array(rows, np.int64)), executor)

    described = {"rotor": rotor.name, "ripple": "torque_ripple" in measures.named}
    own: dict[str, Any] = {"quantities": work.extras, "objective": aim != USUAL_OBJECTIVE and aim}
    own["limits"] = [[limit.measure.name, limit.bound, limit.side] for limit in limits]
    described |= plan.described() | {name: value for name, value in own.items() if value}
    results, journal = Results(math.prod(plan.shape), work.extras), None
    if resume is not None:
        fixed = (rotor, setting, described["ripple"], [each.function for each in asked])
        journal = Journal.of(resume, described, fixed, polars, setting.conditions["model"])
    elif recompute:
        raise InputError("recompute acts on a resume file. Give one, or leave recompute out.")
    with journal.locked() if journal else nullcontext():
        if journal:
            again = lambda stored: [*chain(*solve([done.row for done in stored]))]  # noqa: E731
            results.add(journal.resume(again, recompute=recompute))
        lacking = errors & np.isfinite(results.column("cp")) & np.isnan(results.column("cp_error"))
        pending = np.flatnonzero(~results.done | lacking)
        with progress_bar("Sweeping", pending.size, show=progress) as advance:
            for finished in solve(pending):
                if journal:
                    journal.record(finished)
                results.add(finished)
                advance(len(finished))
    if not np.isfinite(results.column("cp")).any():
        raise InputError(f"Every design failed. The first: {results.reasons[0].rstrip('.')}.")

    fields = results.fields(plan.named_columns(), described)
    fields["parameter_units"] = units
    if not (errors or site):
        later = partial(_cp_errors, work, plan, things, results)
        fields |= {"cp_error": None, "_errors_of": later}
    notes, warnings = [*rotor_notes(rotor, setting.conditions["model"])], []
    for row in _leaders(results, plan):  # these may have notes that the rotor given lacks
        ((batch,),) = _tasks(rotor, plan, things, np.array([row]))
        shape, flow = work.built(batch)
        design = Candidate(shape, flow.at(**{n: v.item() for n, v in batch.operating.items()}))
        notes += rotor_notes(design.rotor, setting.conditions["model"])
        warnings += cautions(design, results.column("tsr")[row])
    return Study(
        **fields,
        rotor=rotor,
        notes=tuple(dict.fromkeys([*notes, *polar_notes(polars)])),
        rotor_warnings=tuple(dict.fromkeys(warnings)),
    )


def _leaders(results: Results, plan: Plan) -> list[int]:
    """The row of highest CP with each airfoil."""
    cp = results.column("cp")
    solved = np.flatnonzero(np.isfinite(cp))
    ranked = solved[np.argsort(-cp[solved], kind="stable")]
    airfoil = plan.columns["airfoil"][ranked] if "airfoil" in plan.lists else [0]
    return [*ranked[np.unique(airfoil, return_index=True)[1]].tolist()]


def _loaded(name: str, value: Any) -> Any:
    """Here and once, so that workers need neither a polar's file nor a generator."""
    try:
        return as_thing(name, value)
    except InputError as error:
        return error


class Batch(NamedTuple):
    """The designs that share a geometry and a fluid, and so one call of the model."""

    rows: Ints
    shared: dict[str, Any]
    operating: dict[str, Floats]


def _tasks(
    rotor: Rotor, plan: Plan, things: dict[str, list[Any]], pending: Ints
) -> Iterator[list[Batch]]:
    """The pending designs, ordered so that those of one geometry are solved together."""
    operating = operating_units(rotor)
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
            named = {name: each[values[name]] for name, each in things.items()}
            points = {n: column[rows] for n, column in plan.columns.items() if n in operating}
            batches.append(Batch(rows, values | named, points))
        yield batches


@dataclass(frozen=True)
class Work:
    """What is found for each design. A worker gets this, and calls it with its batches."""

    rotor: Rotor
    setting: Setting
    asked: Sequence[Measure]
    """The quantities that were named, but for CP."""
    errors: bool

    @property
    def extras(self) -> list[str]:
        """The names of the columns beyond `OUTPUTS`."""
        errors = [f"{each.name}_error" for each in self.asked if self.errors]
        return [each.name for each in self.asked if each.name not in OUTPUTS] + errors

    def __call__(self, batches: list[Batch]) -> list[Finished]:
        return [done for batch in batches for done in self._run(batch)]

    def failure(self, row: int, reason: str) -> Finished:
        return Finished(row, [math.nan] * (len(OUTPUTS) + len(self.extras)), 0, reason)

    def finished(self, row: int, design: Candidate) -> Finished:
        """Every column of one design."""
        point = design.performance
        if not point.converged:
            return self.failure(row, point.reasons)._replace(flags=int(point.flags))
        found = {name: getattr(design, name) for name in _ALWAYS}
        found |= {each.name: each(design) for each in self.asked}
        if self.errors or self.setting.site:  # beside a year's solves, this one costs nothing
            found["cp_error"] = float(point.cp_error)
        if self.errors:
            spreads = map(error_of_sum, responses(design, self.asked))
            found |= {f"{m.name}_error": e for m, e in zip(self.asked, spreads, strict=True)}
        outputs = [found.get(name, math.nan) for name in (*OUTPUTS, *self.extras)]
        flags, reasons = doubts(design)
        return Finished(row, outputs, flags, "; ".join(reasons))

    def built(self, batch: Batch) -> tuple[Rotor, Setting]:
        for value in batch.shared.values():
            if isinstance(value, InputError):
                raise value
        rotor = vary(self.rotor, **{n: v for n, v in batch.shared.items() if n not in FLUID})
        base = rotor.fluid_for(self.setting.conditions.get("fluid"))
        density = batch.shared.get("density", base.density)
        fluid = Fluid(density, batch.shared.get("viscosity", base.kinematic_viscosity))
        return rotor, self.setting.at(fluid=fluid)

    def _run(self, batch: Batch) -> list[Finished]:
        try:
            rotor, setting = self.built(batch)
        except InputError as error:
            return [self.failure(row, str(error)) for row in batch.rows.tolist()]
        try:
            return self._solve(rotor, setting, batch)
        except MissingInput:
            raise
        except Exception as error:  # whatever stops one design, a user's own model too, is recorded
            if batch.rows.size == 1:
                known = isinstance(error, InputError)
                return [self.failure(batch.rows.item(), str(error) if known else repr(error))]
        halves = (slice(batch.rows.size // 2), slice(batch.rows.size // 2, None))
        return self(
            [
                Batch(
                    batch.rows[half], batch.shared, {n: v[half] for n, v in batch.operating.items()}
                )
                for half in halves
            ]
        )

    def _solve(self, rotor: Rotor, setting: Setting, batch: Batch) -> list[Finished]:
        if self.asked or setting.site or setting.depth:
            points = [
                {n: v[i].item() for n, v in batch.operating.items()} for i in range(batch.rows.size)
            ]
            designs = (Candidate(rotor, setting.at(**point)) for point in points)
            return [*map(self.finished, batch.rows.tolist(), designs)]
        given: dict[str, Any] = setting.conditions | batch.operating
        given["wind_speed"] = np.broadcast_to(given["wind_speed"], batch.rows.shape)
        solve: Any = performance if given.keys() & {"tsr", "rpm"} else optimal_tsr
        result, outputs = solve(rotor, **given), np.full((batch.rows.size, len(OUTPUTS)), np.nan)
        for name in (*_ALWAYS, *["cp_error"] * self.errors):
            outputs[:, OUTPUTS.index(name)] = getattr(result, name)
        columns = (batch.rows, outputs, result.flags, result.reasons)
        return [Finished(*row) for row in zip(*(each.tolist() for each in columns), strict=True)]


def _cp_errors(
    work: Work, plan: Plan, things: dict[str, list[Any]], results: Results, rows: Ints
) -> Floats:
    """From the stored results, so that a slow model need not solve the designs again."""
    errors = results.column("cp_error").copy()
    lacking = rows[np.isfinite(results.column("cp")[rows]) & np.isnan(errors[rows])]
    for batch in chain.from_iterable(_tasks(work.rotor, plan, things, lacking)):
        rotor, setting = work.built(batch)
        given: dict[str, Any] = setting.conditions | batch.operating
        given.update(tsr=results.column("tsr")[batch.rows], rpm=None)
        case = make_case(rotor, **given)
        outcomes = np.zeros(batch.rows.size, OUTCOME)
        for name in ("cq", "ct"):
            outcomes[name] = results.column(name)[batch.rows]
        errors[batch.rows] = Performance(**performance_fields(case, outcomes)).cp_error
    return errors[rows]
