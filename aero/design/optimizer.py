"""The best design within bounds and limits."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import positive_number
from aero.core.errors import InputError
from aero.core.labelled import Labelled, quantity
from aero.core.progress import progress as progress_bar
from aero.design.comparison import chance_above_zero, compare_under
from aero.design.glauert import glauert_blade
from aero.design.goals import Limit, Measurable, Measure, Measures
from aero.design.parameters import is_named, name_of, operating_units, units_of
from aero.design.problem import Found, Task, feasible_winner, solve, value_or_nan
from aero.design.quantities import Candidate, Setting, StudyKeywords, cautions, doubts, responses
from aero.design.search import Space, blade_bounds, by_station, space_of
from aero.operation.wind import Wind
from aero.result.error_bar import error_of_sum
from aero.result.perturbed import ensemble
from aero.rotor.kinds import Rotor
from aero.solver import REASONS

_THINNER = 0.95  # a part with less of its chord, thickness or wall has been thinned
_OUTSIDE, _FLAGGED = "The optimum lies outside the validated range", (*REASONS.values(),)
_NOTABLE_LOSS = 0.1
_LIKELY = 0.84  # a gain of one standard deviation


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Design(Labelled):
    """The best design found. It keeps every limit; `aero.save_rotor` writes its `rotor`."""

    rotor: Rotor
    """The rotor with the best parameters."""
    parameters: dict[str, Any]
    """The value of each parameter that was varied."""
    parameter_units: dict[str, str]
    """The unit of each parameter."""
    wind_speed: float = quantity("m/s")
    """Of the design point. At a site, that is the mean wind weighted by energy."""
    tsr: float = quantity()
    cp: float = quantity()
    cp_error: float = quantity(default=math.nan)
    """One standard deviation of `cp`."""
    torque_ripple: float = quantity()
    """Half the range of the torque in a revolution, over its mean."""
    rpm: float = quantity("rpm")
    """At a site, the highest in operation, as is `thrust`."""
    thrust: float = quantity("N")
    energy_kwh: float | None = quantity("kWh")
    """A year's, at a site."""
    gain: float = quantity()
    """The share by which the objective is better than that of the rotor given, at its own best
    speed. The constraints do not bind that one."""
    difference: float = quantity(default=math.nan)
    """The objective of this design less that of the rotor given, in the objective's unit."""
    error: float = quantity(default=math.nan)
    """One standard deviation of `difference`. What errors the two rotors share cancels in it."""
    probability: float = quantity(default=math.nan)
    """The chance that this design is truly the better of the two."""
    objective: str = "max cp"
    """What was sought."""
    quantities: dict[str, float] = field(default_factory=dict)
    """The objective and each limited quantity, by name. They are attributes too."""
    quantity_units: dict[str, str] = field(default_factory=dict)
    """The unit of each."""
    converged: bool = quantity()
    """The search came to rest before it ran out of iterations."""
    in_range: bool = quantity()
    """The design lies within the range of its polars and of the model's validation."""
    on_bounds: tuple[str, ...]
    """The parameters that ended on one of their bounds."""
    warnings: tuple[str, ...]
    """Each reason to doubt the result, in words."""
    evaluations: int
    """How many designs were tried."""

    @property
    def verdict(self) -> str:
        """Whether the optimum lies within the validated range, and every warning."""
        within = ["The optimum lies within the validated range."] if self.in_range else []
        return "\n".join([*within, *self.warnings])

    @property
    def units(self) -> dict[str, str]:
        unit = self.quantity_units.get(self.objective[4:], "")
        own = super().units | {"difference": unit, "error": unit}
        return self.parameter_units | own | self.quantity_units

    def __getattr__(self, name: str) -> float:
        if name not in vars(self).get("quantities", ()):
            raise AttributeError(f"This design has no {name!r}. Name it in its constraints.")
        return self.quantities[name]

    def __repr__(self) -> str:
        lines = [
            f"  {name}={array.item():.4g}"
            for name, array in self._arrays().items()
            if array.dtype.kind in "fi"
        ]
        return "\n".join([f"Design of {self.rotor.name}", *lines, self.verdict])

    def _arrays(self) -> dict[str, NDArray[Any]]:
        values = self.parameters | {
            name: getattr(self, name) for name in self.units if name not in self.parameters
        }
        return {name: np.asarray(value) for name, value in values.items() if value is not None}


def optimize(
    rotor: Rotor,
    bounds: Mapping[str, Any] | None = None,
    *,
    objective: Measurable | None = None,
    constraints: Mapping[Any, tuple[float | None, float | None]] | None = None,
    site: Wind | None = None,
    max_thrust: float | None = None,
    max_rpm: float | None = None,
    max_ripple: float | None = None,
    members: int | None = None,
    seed: int = 0,
    progress: bool = False,
    **conditions: Unpack[StudyKeywords],
) -> Design:
    """The design that is best in one quantity at `wind_speed` or at a `site`, within limits.

    Unless `tsr` or `rpm` is fixed, rotor speed is optimised too where power is sought or limited;
    otherwise each design runs at its best λ. A horizontal-axis blade whose chord or twist is free
    from root to tip starts from Glauert's optimum.

    Args:
        rotor: The rotor to vary.
        bounds: (low, high) by parameter name; for `airfoil` and `material`, a list. "blade.chord"
            frees every station. Without bounds, a horizontal-axis blade's chord and twist are free.
        objective: A name such as "starting_torque" or "mass", of which the better end is sought;
            "max mass" or "min cp" for the other. Or a function of a `Candidate`, to be maximised.
            By default "cp", or "energy_kwh" at a site. The page on design studies has all names.
        constraints: (least, most) by name or function, with None for a free side.
        site: A wind distribution, such as `aero.operation.Weibull(mean=5)`. Loads are then the
            highest in any wind in which the turbine produces.
        max_thrust: In N. The same as the constraint {"thrust": (None, max_thrust)}.
        max_rpm: Likewise. At a site, the schedule holds the rotor to it, as to a `tip_speed`.
        max_ripple: Torque amplitude over mean torque; at a site, in its energy-weighted mean wind.
        members: Seek the best mean over this many plausible models of `aero.ensemble`. That
            shuns a peak which rests on one model's stall, and takes as many times longer.
        seed: Decides the scattered trials that look for other hills, and those models.
        progress: Show progress on standard error.
        **conditions: Fixed values for the keywords of `aero.performance`; at a site, also for those
            of `aero.operation.annual_energy`. A `depth` in m keeps the blades from cavitating at
            the design point. `friction` in N m is for the starting wind, which a site's energy
            then counts. A `survival_wind` in m/s adds the other cases of `load_cases` to stresses.

    Returns:
        The best design that was solved and keeps every limit. If none does, the error names the
        limits that conflict.

    Example:
        >>> rotor, limit = aero.load_rotor("cpwprc"), {"root_moment": (None, 80)}
        >>> optimize(rotor, {"pitch": (-2, 8)}, wind_speed=7, constraints=limit).root_moment <= 80
        True
    """
    most = {"thrust": max_thrust, "rpm": max_rpm, "ripple": max_ripple}
    aim = [("energy_kwh" if site else "cp") if objective is None else objective]
    (task,), measures = tasks_for(
        rotor, bounds, aim, constraints, most, site, members, seed, conditions
    )
    with progress_bar("Optimising", 1, show=progress) as advance:
        problems = solve(task, advance)
    best = feasible_winner(problems)
    design, values = task.rebuilt(best.found), parameter_values(task, best.found)
    judged = _judged(task, design)
    on_bounds, (flags, reasons) = task.space.on_bounds(best.best), doubts(design)
    warnings = [
        f"{_OUTSIDE if why.startswith(_FLAGGED) else 'At the optimum'}: {why}." for why in reasons
    ]
    warnings += [*cautions(design), *thinned(rotor, [design.rotor], measures)]
    if judged["gain"] > 0 and judged["probability"] < _LIKELY:
        warnings.append(
            f"The gain of {judged['gain']:.1%} is smaller than the model can tell: the difference "
            f"in {task.objective.name} is {judged['difference']:.3g} ± {judged['error']:.3g}, so "
            f"the chance that this design is the better is {judged['probability']:.0%}."
        )
    if judged["gain"] < -_NOTABLE_LOSS and (broken := _broken(task)):
        warnings.append(
            f"It is {-judged['gain']:.0%} worse in {task.objective.name} than the rotor given, "
            f"which does not keep {' or '.join(broken)}."
        )
    if on_bounds:
        warnings.append(f"On a bound, so wider bounds may gain more: {', '.join(on_bounds)}.")
    if not best.search.settled:
        warnings.append("The search ran out of iterations. A better design may lie nearby.")
    if best.search.trial(best.best).idle:
        warnings.append("Even the best design gives no power.")
    description = " ".join([f"Optimised from {rotor.name} in {', '.join(values)}.", *warnings])
    point = design.performance
    return Design(
        rotor=replace(design.rotor, name=f"{rotor.name}, optimised", description=description),
        parameters=values,
        parameter_units=units_of(rotor, values),
        wind_speed=float(point.wind_speed),
        cp_error=float(point.cp_error),
        **{name: getattr(design, name) for name in ("tsr", "cp", "torque_ripple", "rpm", "thrust")},
        energy_kwh=design.energy_kwh if site else None,
        **judged,
        objective=task.objective.aim,
        quantities={each.name: each(design) for each in measures},
        quantity_units={each.name: each.unit for each in measures},
        converged=best.search.settled,
        in_range=not flags,
        on_bounds=tuple(on_bounds),
        warnings=tuple(warnings),
        evaluations=sum(len(problem.search.trials) for problem in problems),
        notes=point.notes,
    )


def tasks_for(
    rotor: Rotor,
    bounds: Mapping[str, Any] | None,
    objectives: Any,
    constraints: Mapping[Any, Any] | None,
    most: Mapping[str, float | None],
    site: Wind | None,
    members: int | None,
    seed: int,
    conditions: Mapping[str, Any],
) -> tuple[list[Task], list[Measure]]:
    """A task for each objective from the checked arguments, and every quantity that they name."""
    if not (bounds is None or isinstance(bounds, Mapping)):
        raise InputError("Give bounds by name, as in {'solidity': (0.05, 0.3)}.")
    units_of(rotor, ())
    bounds = by_station(rotor, bounds or {})
    if not bounds and rotor.kind == "vawt":
        raise InputError("Say what to vary and its bounds, such as solidity from 0.05 to 0.3.")
    setting = Setting.of(rotor, site, conditions, bounds)
    if (site is None) != ("wind_speed" in setting.conditions):
        raise InputError("Give either a wind speed, to maximise CP, or a site, for annual energy.")
    measures = Measures(bounds)
    sought, limits = measures.add_all(objectives), measures.limits(constraints)
    for name, value in most.items():
        if value is not None:
            limits.append(Limit(measures.add(name), positive_number(f"max_{name}", value), 1))
    if setting.depth is not None and "cavitation_margin" not in measures.named:
        margin = measures.add("cavitation_margin")
        limits += [Limit(margin, 0.0, -1)] * (site is None)
    base = setting.conditions["model"]
    models = () if members is None else ensemble(rotor, members, seed, model=base)
    tasks = [Task(rotor, Space({}, {}), setting, each, limits, seed, models) for each in sought]
    if tasks and not bounds:
        bounds = blade_bounds(glauert_blade(rotor, **tasks[0].design_point))
    space = space_of(bounds, operating_units(rotor))
    return [replace(task, bounds=space) for task in tasks], [*measures.named.values()]


def parameter_values(task: Task, found: Found) -> dict[str, Any]:
    """In the order of the bounds, with airfoils and materials by name."""
    values = found.values | task.bounds.chosen(found.choice)
    return {n: name_of(values[n]) if is_named(n) else values[n] for n in task.bounds.names}


def _judged(task: Task, design: Candidate) -> dict[str, Any]:
    """Against the rotor given. The two share most of their errors."""
    objective = task.objective
    before = value_or_nan(objective, task.original)
    if not (math.isfinite(before) and task.original.performance.converged):
        return dict.fromkeys(("gain", "difference", "error", "probability"), math.nan)
    difference = objective(design) - before
    better = objective.sense * difference
    error = _error_of_difference(task, design)
    size = abs(before) if objective.function else before
    return {
        "gain": better / size if size > 0 else math.nan,
        "difference": difference,
        "error": error,
        "probability": chance_above_zero(better, error),
    }


def _broken(task: Task) -> list[str]:
    """The limits that the rotor given exceeds."""
    values = [(each, value_or_nan(each.measure, task.original)) for each in task.limits]
    return [str(each) for each, value in values if each.side * (value - each.bound) > 0]


def _error_of_difference(task: Task, design: Candidate) -> float:
    """As `aero.compare` finds it, for any objective."""
    pair = (task.original, design)
    if task.setting.site or task.objective.name != "cp":
        (old,), (new,) = (responses(each, [task.objective]) for each in pair)
        return error_of_sum(new, old * -1)
    before, after = ({**each._setting.conditions, "wind_speed": None} for each in pair)
    if task.speed_is_sought and not task.limits:  # it runs at its peak, as the rotor given does
        del after["tsr"]
    wind = task.setting.conditions["wind_speed"]
    return compare_under((task.rotor, before), (design.rotor, after), wind, None).error


def thinned(before: Rotor, designs: Sequence[Rotor], measures: Sequence[Measure]) -> Iterator[str]:
    """A warning for each part that has become slimmer while nothing checked its strength."""
    checked, least = {each.name for each in measures}, dict[str, tuple[float, str]]()
    for after in designs:
        scale = min(after.radius / before.radius, 1.0)  # a smaller rotor may have smaller parts
        for (part, name, old), (*_, new) in zip(_sizes(before), _sizes(after), strict=True):
            share = round(float(np.min(new / old)), 9)
            if share < _THINNER * scale and share < least.get(part, (1.0, ""))[0]:
                least[part] = share, name
    for part, (share, name) in least.items():
        fact = f"The {part}'s {name} has shrunk by up to {1 - share:.0%}, and nothing checked"
        if part == "shaft":
            yield f"{fact} its strength."
        elif not checked & {"stress", "safety_factor", f"{part}_stress"}:
            yield f"{fact} its strength. With a `material`, limit safety_factor or stress."


def _sizes(rotor: Any) -> Iterator[tuple[str, str, Any]]:
    """Each part's dimensions that its strength hangs on."""
    struts = [("strut", strut, [strut.airfoil]) for strut in getattr(rotor, "struts", ())]
    for part, own, polars in [("blade", rotor.blade, rotor.blade.airfoil), *struts]:
        thickness = own.chord * np.array([polar.thickness or 1.0 for polar in polars])
        yield part, "chord", own.chord
        yield part, "thickness", thickness
        yield part, "wall", np.minimum(np.inf if own.wall is None else own.wall, thickness / 2)
    yield "shaft", "diameter", getattr(rotor, "shaft_diameter", 0.0) or 1e-9
