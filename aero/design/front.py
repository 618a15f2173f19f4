"""The Pareto front between two objectives, by the ε-constraint method."""

import math
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import numpy as np

from aero.core.arrays import number
from aero.core.errors import InputError
from aero.core.progress import progress as progress_bar
from aero.design.goals import Limit, Measurable, Measure
from aero.design.journal import OUTPUTS, Finished, Journal
from aero.design.optimizer import parameter_values, tasks_for, thinned
from aero.design.parameters import is_named, name_of, units_of
from aero.design.problem import (
    NEARBY,
    OF_POWER,
    Found,
    Problem,
    Task,
    feasible_winner,
    solve,
    winner,
    with_swaps,
)
from aero.design.quantities import StudyKeywords, cautions
from aero.design.search import SPEEDS
from aero.design.study import Results, Study
from aero.design.sweeps import Work
from aero.design.workers import check_executor, completed
from aero.io.rotor_file import save_rotor
from aero.operation.wind import Wind
from aero.rotor.kinds import Rotor

_MOST_DESIGNS = 1000
_TIE = 3e-4  # an end of the front gives up this share of its objective, to gain in the other


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Front(Study):
    """Designs of which none can gain in one objective without losing in the other.

    It is a `Study` with a row for each, from the best in the first objective to the best in the
    second. Each objective has a column for its standard deviation, such as `cp_error`.
    """

    objectives: tuple[str, ...]
    """The names of the two."""
    rotors: tuple[Rotor, ...]
    """Of each row."""

    def save_rotors(self, folder: str | Path) -> list[Path]:
        """Write each row's rotor file, as design-01.yaml and so on, and return their paths.

        Args:
            folder: It is made if it does not exist.
        """
        try:
            Path(folder).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write {folder}: {error.strerror or error}.") from error
        paths = [Path(folder) / f"design-{n + 1:02}.yaml" for n in range(len(self.rotors))]
        for rotor, path in zip(self.rotors, paths, strict=True):
            save_rotor(rotor, path)
        return paths

    def __repr__(self) -> str:
        names = [*self.objectives, *self.parameters]
        table = self.to_dataframe()[[*dict.fromkeys(names)]].to_string(float_format="{:.4g}".format)
        return "\n".join([f"Front of {self.rotor_name}", table, *self.warnings])


def pareto(
    rotor: Rotor,
    bounds: Mapping[str, Any] | None = None,
    *,
    objectives: Iterable[Measurable] | Mapping[str, Measurable],
    designs: int = 15,
    constraints: Mapping[Any, tuple[float | None, float | None]] | None = None,
    site: Wind | None = None,
    max_thrust: float | None = None,
    max_rpm: float | None = None,
    max_ripple: float | None = None,
    members: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    resume: str | Path | None = None,
    recompute: bool = False,
    progress: bool = False,
    **conditions: Unpack[StudyKeywords],
) -> Front:
    """The trade-off between two objectives.

    The best design in each is found first. Then one objective is held at even steps between the
    two, while the other is optimised.

    Args:
        rotor: The rotor to vary.
        bounds: As in `optimize`.
        objectives: Two names or functions, each as the `objective` of `optimize`. A mapping gives
            functions their names.
        designs: How many to seek. One that another beats in both objectives is left out.
        constraints: As in `optimize`, like the next six.
        site: A wind distribution, in place of a wind speed.
        max_thrust: In N.
        max_rpm: In revolutions a minute.
        max_ripple: Torque amplitude over mean torque.
        members: Optimise the mean over this many plausible models.
        seed: Decides the scattered trials.
        executor: Shares the searches out, as in `sweep`.
        resume: A resume file, as in `sweep`.
        recompute: If that does not fit, rename it and search afresh.
        progress: Show progress on standard error.
        **conditions: Fixed values, as in `optimize`.

    Returns:
        A table of the designs with their errors, and their `rotors`. `aero.plot.front` draws it.

    Example:
        >>> rotor, both = aero.load_rotor("cpwprc"), ["cp", "starting_torque"]
        >>> pareto(rotor, {"pitch": (0, 12)}, objectives=both, designs=4, wind_speed=7).cp.size
        4
    """
    most = {"thrust": max_thrust, "rpm": max_rpm, "ripple": max_ripple}
    given = (constraints, most, site, members, seed, conditions)
    tasks, measures = tasks_for(rotor, bounds, objectives, *given)
    names = tuple(task.objective.name for task in tasks)
    if len(names) != 2 or names[0] == names[1]:
        raise InputError("A front needs two different objectives, such as cp and starting_torque.")
    if (count := int(number("designs", designs, 2, _MOST_DESIGNS))) != designs:
        raise InputError(f"designs must be a whole number, not {designs}.")
    check_executor(executor, measures)
    asked = [each for each in measures if each.name not in ("cp", *tasks[0].bounds.names)]
    main, other = sorted(tasks, key=lambda task: task.objective.name not in OF_POWER)
    work = _Searches(replace(main), other.objective, Work(rotor, main.conditions, asked, True))

    described: dict[str, Any] = {"rotor": rotor.name, "shape": [count], "quantities": work.columns}
    described["ripple"] = "torque_ripple" in (each.name for each in measures)
    journal, finished = None, dict[int, Finished]()
    if resume is not None:
        space, model = main.bounds, main.conditions.conditions["model"]
        options = {name: [*map(name_of, each)] for name, each in space.options.items()}
        plan = {"bounds": space.ranges, "options": options, "seed": seed, "members": members}
        plan |= {"objectives": [t.objective.aim for t in tasks], "limits": [*map(str, main.wishes)]}
        fixed = (rotor, main.conditions, main.wishes, [each.function for each in measures])
        journal = Journal.of(resume, described | {"front": repr(plan)}, fixed, space.options, model)
    elif recompute:
        raise InputError("recompute acts on a resume file. Give one, or leave recompute out.")
    with (
        journal.locked() if journal else nullcontext(),
        progress_bar("Optimising", count, show=progress) as advance,
    ):
        if journal:
            finished = {done.row: done for done in journal.resume(work.again, recompute=recompute)}
            advance(len(finished))
        for inner in (False, True):
            steps = work.between(finished, count) if inner else [_Step(0), _Step(count - 1)]
            pending = (step for step in steps if step.row not in finished)
            for found in completed(work, pending, executor):
                if journal:
                    journal.record(found)
                finished |= {done.row: done for done in found}
                advance(1)
    return _front(work, [t.objective for t in tasks], [*finished.values()], described, measures)


class _Step(NamedTuple):
    """One search. Without a level it is for an end of the front; row 0 is the main objective's."""

    row: int
    level: float = math.nan
    share: float = 0.0
    """Of the way from the first end to the last."""
    ends: tuple[Found, ...] = ()


@dataclass(frozen=True)
class _Searches:
    """What a worker needs to find a design of the front, and to put it in a row of numbers."""

    task: Task
    """For the main objective."""
    other: Measure
    table: Work

    @property
    def _continuous(self) -> list[str]:
        setting, ranges = self.task.conditions, self.task.bounds.ranges
        given = setting.site or {*SPEEDS} & {*ranges, *setting.conditions}
        return [*ranges, *([] if given else ["tsr"])]

    @property
    def columns(self) -> list[str]:
        """Beyond `OUTPUTS`. The last ones rebuild the design."""
        own = [*self._continuous, *self.task.bounds.options, "from_glauert"]
        return [*self.table.extras, *(f"design.{name}" for name in own)]

    def __call__(self, step: _Step) -> list[Finished]:
        main, other = self.task.objective, self.other
        if step.ends:
            first, last = step.ends
            hint = {n: v + step.share * (last.values[n] - v) for n, v in first.values.items()}
            found = self._held(main, other, step.level, step.ends, [hint, last.values])
        else:
            sought, spared = (other, main) if step.row else (main, other)
            task = replace(self.task, objective=sought)
            end = feasible_winner(solve(task)).found
            value = sought(task.rebuilt(end))
            level = value - sought.sense * _TIE * abs(value)
            found = self._held(spared, sought, level, [end], [end.values]) or end
        if found is None:
            return [Finished(step.row, [math.nan] * (len(OUTPUTS) + len(self.columns)), 0, "lost")]
        return [self._row(step.row, found)]

    def _held(
        self, sought: Measure, held: Measure, level: float, ends: Sequence[Found], hints: list[Any]
    ) -> Found | None:
        """The best in one objective, with the other at least as good as `level`."""
        wishes = [*self.task.wishes, Limit(held, level, -held.sense)]
        task = replace(self.task, objective=sought, wishes=wishes)
        starts = [(end.choice, end.from_glauert) for end in ends]
        if len(ends) > 1 and not task.bounds.has_many_choices:
            starts += [(choice, ends[0].from_glauert) for choice in task.bounds.choices(task.rotor)]
        distinct = [start for index, start in enumerate(starts) if start not in starts[:index]]
        best = winner(
            with_swaps([Problem(task, *start).solve(NEARBY, hints) for start in distinct])
        )
        return best.found if best.search.trial(best.best).feasible else None

    def between(self, finished: Mapping[int, Finished], count: int) -> list[_Step]:
        ends = (self.found(finished[0]), self.found(finished[count - 1]))
        low, high = (self.other(self.task.rebuilt(end)) for end in ends)
        if not math.isfinite(low):
            raise InputError(
                f"The best design in {self.task.objective.name} has no finite {self.other.name}. "
                "Limit that with a constraint, to give the front an end."
            )
        shares = np.linspace(0, 1, count).tolist()
        steps = [_Step(row, low + s * (high - low), s, ends) for row, s in enumerate(shares)]
        return steps if self.other.sense * (high - low) > _TIE * abs(low) else []

    def again(self, stored: list[Finished]) -> list[Finished]:
        return [self._row(done.row, self.found(done)) for done in stored]

    def found(self, done: Finished) -> Found:
        own = iter(done.outputs[len(OUTPUTS) + len(self.table.extras) :])
        values = {name: next(own) for name in self._continuous}
        choice = {name: int(next(own)) for name in self.task.bounds.options}
        return Found(values, choice, bool(next(own)))

    def _row(self, row: int, found: Found) -> Finished:
        done = self.table.finished(row, self.task.rebuilt(found))
        own = [found.values[name] for name in self._continuous]
        own += [*(found.choice[name] for name in self.task.bounds.options), found.from_glauert]
        return done._replace(outputs=[*done.outputs, *map(float, own)])


def _front(
    work: _Searches,
    objectives: list[Measure],
    finished: list[Finished],
    described: dict[str, Any],
    measures: list[Measure],
) -> Front:
    task, rotor, names = work.task, work.task.rotor, [*OUTPUTS, *work.columns]

    def merits(done: Finished) -> list[float]:
        found = dict(zip(names, done.outputs, strict=True))
        return [m.sense * found.get(m.name, found.get(f"design.{m.name}", 0)) for m in objectives]

    kept: list[Finished] = []
    for done in sorted((d for d in finished if not d.unsolved), key=merits, reverse=True):
        if not kept or merits(done)[1] > merits(kept[-1])[1] + _TIE / 3 * abs(merits(done)[1]):
            kept.append(done)
    results, width = Results(len(kept), work.table.extras), len(OUTPUTS) + len(work.table.extras)
    results.add(
        done._replace(row=row, outputs=done.outputs[:width]) for row, done in enumerate(kept)
    )
    values = [parameter_values(task, work.found(done)) for done in kept]
    designs = [task.rebuilt(work.found(done)) for done in kept]
    parameters = {
        name: np.array([each[name] for each in values], dtype=object if is_named(name) else None)
        for name in task.bounds.names
    }
    warnings = [text for end in (designs[0], designs[-1]) for text in cautions(end)]
    warnings += thinned(rotor, [each.rotor for each in designs], measures)
    both, (sought,) = " and ".join(each.name for each in objectives), described["shape"]
    if len(kept) == 1:
        warnings.append(f"Within these bounds {both} do not conflict: one design is best in both.")
    notes = [*dict.fromkeys(note for each in designs for note in each.performance.notes)]
    if 1 < len(kept) < sought:
        notes.append(
            f"{sought - len(kept)} searches found nothing that another design does not beat."
        )
    described = described | {"shape": [len(kept)], "objective": objectives[0].aim}
    description = f"On the front between {both}, from {rotor.name}."
    fields = results.fields(parameters, described)
    fields["parameter_units"] = units_of(rotor, parameters)
    return Front(
        **fields,
        rotor=rotor,
        objectives=tuple(each.name for each in objectives),
        rotors=tuple(
            replace(each.rotor, name=f"{rotor.name}, design {row + 1}", description=description)
            for row, each in enumerate(designs)
        ),
        notes=tuple(notes),
        rotor_warnings=tuple(dict.fromkeys(warnings)),
    )
