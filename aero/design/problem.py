"""What an optimisation seeks, and its search over each starting rotor and discrete choice."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.units import RPM
from aero.design.geometry import finished, with_blade
from aero.design.glauert import glauert_blade
from aero.design.goals import Limit, Measure
from aero.design.parameters import CHORDS, TWISTS, latin_hypercube, present_value, vary
from aero.design.quantities import Candidate, MissingInput, Setting, under
from aero.design.search import SPEEDS, Choice, Search, Space, Trial
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.solver import Model

_FREE_TSR = (0.5, 16.0)  # where rotor speed is neither fixed nor bounded
_USUAL_TSR = 6.0  # for Glauert's blade, if the rotor given has no peak
_WINDY_SHARE = 0.2  # of the time, the wind is above about its energy-weighted mean
OF_POWER = ("cp", "cq", "power", "torque")
_OF_SPEED = ("rpm", "tip_speed")
_FAR = 1e3  # an excess beyond this, such as an infinite starting wind, counts as this
_MOST_SCATTERED = 160
_MOST_ROUNDS = 4  # of changing the stations' airfoils one by one


class Effort(NamedTuple):
    scattered: int
    """Trials for each continuous parameter."""
    climbs: int
    crawls: bool


_CHEAP, _DEAR, NEARBY = Effort(20, 2, True), Effort(2, 1, False), Effort(0, 0, False)


class Found(NamedTuple):
    """A design, by what rebuilds it."""

    values: dict[str, float]
    """Of the continuous parameters. At a design point, the rotor's speed is among them."""
    choice: Choice
    from_glauert: bool


@dataclass(frozen=True, eq=False)
class Task:
    """One objective within bounds and limits."""

    rotor: Rotor
    bounds: Space
    conditions: Setting
    objective: Measure
    wishes: Sequence[Limit]
    """The limits as they were given."""
    seed: int = 0
    members: Sequence[Model] = ()
    """The objective is the mean over these, if there are any."""

    @cached_property
    def _speed_is_given(self) -> bool:
        return bool({*SPEEDS} & {*self.bounds.ranges, *self.conditions.conditions})

    @cached_property
    def speed_is_sought(self) -> bool:
        """Where power does not count, a free speed would only idle the rotor to spare it."""
        counts = [self.objective] * (self.objective.sense > 0)
        counts += [limit.measure for limit in self.wishes if limit.side < 0]
        wanted = self.objective.function or any(each.name in OF_POWER for each in counts)
        return bool(wanted) and self.conditions.site is None and not self._speed_is_given

    @cached_property
    def space(self) -> Space:
        speed = {"tsr": _FREE_TSR} if self.speed_is_sought else {}
        return replace(self.bounds, ranges=self.bounds.ranges | speed)

    @cached_property
    def _held(self) -> list[Limit]:
        """The limits on speed that the rotor's control keeps, and the search need not."""
        controlled = self.conditions.site or not (self.speed_is_sought or self._speed_is_given)
        held = [limit for limit in self.wishes if limit.measure.name in _OF_SPEED]
        return [limit for limit in held if controlled and limit.side > 0]

    @cached_property
    def limits(self) -> list[Limit]:
        return [limit for limit in self.wishes if limit not in self._held]

    @cached_property
    def setting(self) -> Setting:
        tightest = sorted(self._held, key=lambda limit: -limit.bound)
        return replace(self.conditions, fastest={t.measure.name: t.bound for t in tightest})

    @cached_property
    def original(self) -> Candidate:
        """The rotor given, at its own best speed unless that is fixed."""
        return Candidate(self.rotor, self.setting)

    @cached_property
    def effort(self) -> Effort:
        names = [self.objective.name, *(limit.measure.name for limit in self.limits)]
        dear = self.setting.site or self.setting.survival_wind or self.members
        return _DEAR if dear or "starting_wind" in names else _CHEAP

    @cached_property
    def scales(self) -> list[float]:
        """Against which each limit's excess is measured."""
        sizes = [
            abs(each.bound) or abs(value_or_nan(each.measure, self.original))
            for each in self.limits
        ]
        return [size if 0 < size < math.inf else 1.0 for size in sizes]

    @cached_property
    def design_point(self) -> dict[str, Any]:
        """That of the rotor given, as the keywords of `glauert_blade`."""
        site, fixed = self.setting.site, self.setting.conditions
        tsr = value_or_nan(Measure("tsr"), self.original)
        if tsr > 0:
            wind = float(self.original.performance.wind_speed)
        else:
            wind, tsr = site.exceeded(_WINDY_SHARE) if site else fixed["wind_speed"], _USUAL_TSR
        speeds = [w for w in self.limits if w.measure.name in _OF_SPEED and w.side > 0]
        fastest = replace(self.setting, fastest={w.measure.name: w.bound for w in speeds})
        tsr = min(tsr, fastest.highest_rpm(self.rotor) / RPM * self.rotor.radius / wind)
        tsr = float(np.clip(tsr, *self.bounds.ranges.get("tsr", _FREE_TSR)))
        return {
            "tsr": tsr,
            "wind_speed": wind,
            "ti": fixed.get("ti", 0.0),
            "fluid": fixed.get("fluid"),
        }

    @cached_property
    def redrawn(self) -> list[str]:
        """Of chord and twist, those that are free along all of a horizontal-axis blade."""
        if not isinstance(self.rotor, HorizontalRotor):
            return []
        free, stations = self.bounds.ranges.keys(), range(self.rotor.blade.chord.size)
        return [
            field
            for field, places in (("chord", CHORDS), ("twist", TWISTS))
            if free >= {*places} or free >= {f"blade.{field}[{i}]" for i in stations}
        ]

    def start(self, choice: Choice, from_glauert: bool) -> Rotor:
        rotor = vary(self.rotor, **self.bounds.chosen(choice))
        if not from_glauert:
            return rotor
        ideal = glauert_blade(rotor, **self.design_point).blade
        return finished(with_blade(rotor, **{name: getattr(ideal, name) for name in self.redrawn}))

    def candidate(self, start: Rotor, values: Mapping[str, float]) -> Candidate:
        speed = {name: value for name, value in values.items() if name in SPEEDS}
        shape = {name: value for name, value in values.items() if name not in SPEEDS}
        return Candidate(vary(start, **shape), self.setting.at(**speed))

    def rebuilt(self, found: Found) -> Candidate:
        return self.candidate(self.start(found.choice, found.from_glauert), found.values)

    def trial(self, design: Candidate) -> Trial:
        seen = [under(design, member) for member in self.members] or [design]
        value = self.objective.sense * math.fsum(self.objective(each) for each in seen) / len(seen)
        pairs = zip(self.limits, self.scales, strict=True)
        excess = [each.side * (each.measure(design) - each.bound) / size for each, size in pairs]
        gives = design.cp if self.setting.site is None else design.energy_kwh
        return Trial(value + 0 * gives, np.clip(excess, -_FAR, _FAR), idle=not gives > 0)


def value_or_nan(measure: Measure, design: Candidate) -> float:
    try:
        return measure(design)
    except InputError:
        return math.nan


class Problem:
    """The search over the continuous parameters, from one starting rotor."""

    def __init__(self, task: Task, choice: Choice, from_glauert: bool) -> None:
        self.task, self.space, self.choice, self.from_glauert = (
            task,
            task.space,
            choice,
            from_glauert,
        )
        self.search = Search(self._trial)
        self.refusal = ""
        """Why the last invalid design was refused."""

    @cached_property
    def start(self) -> Rotor:
        return self.task.start(self.choice, self.from_glauert)

    @property
    def best(self) -> Floats:
        return self.search.leaders(1)[0]

    @property
    def rank(self) -> tuple[float, ...]:
        return self.search.trial(self.best).rank

    @property
    def found(self) -> Found:
        values, fixed = self.space.values(self.best), self.task.setting
        if fixed.site is None and not {*SPEEDS} & {*values, *fixed.conditions}:
            values["tsr"] = self.candidate(self.best).tsr
        return Found(values, self.choice, self.from_glauert)

    def candidate(self, place: Floats) -> Candidate:
        return self.task.candidate(self.start, self.space.values(place))

    def solve(self, effort: Effort, hints: Sequence[Mapping[str, float]] = ()) -> "Problem":
        """Climbs from the first of `hints`, or else from the starting rotor itself."""
        search, size = self.search, len(self.space.ranges)
        places = [*map(self.space.place, hints)] or [self._own_place()]
        count = min(effort.scattered * size, _MOST_SCATTERED)
        for place in [*places, *(latin_hypercube(count, size, self.task.seed) if count else ())]:
            search.trial(place)
        for start in [places[0], *search.leaders(effort.climbs)]:
            search.climb(start)
        search.trial(self._at_best_speed(self.best))  # CP(λ) may have a higher hump
        search.polish()
        if effort.crawls:
            search.crawl()
        if self.task.speed_is_sought and self.task.objective.name not in OF_POWER:
            self._settle_speed()
        return self

    def _own_place(self) -> Floats:
        try:
            own = {name: present_value(self.start, name) for name in self.space.ranges}
        except InputError:
            return np.full(len(self.space.ranges), 0.5)
        return self._at_best_speed(self.space.place(own))

    def _trial(self, place: Floats) -> Trial:
        try:
            return self.task.trial(self.candidate(place))
        except MissingInput:
            raise
        except InputError as error:  # the bounds may enclose geometry that cannot exist
            self.refusal = str(error)
            return Trial(np.nan, np.full(len(self.task.limits), np.nan))

    def _at_best_speed(self, place: Floats) -> Floats:
        """The same geometry at its optimal λ, where speed is a parameter."""
        values = self.space.values(place)
        names = [name for name in SPEEDS if name in values]
        if not names:
            return place
        shape = {name: value for name, value in values.items() if name not in names}
        try:
            peak = self.task.candidate(self.start, shape).performance
        except InputError:
            return place
        if not peak.converged:
            return place
        return self.space.place(values | {name: float(getattr(peak, name)) for name in names})

    def _settle_speed(self) -> None:
        """Where the objective does not heed the speed, go as near the best as the limits allow."""
        good, rank = self.best, self.rank
        wanted = beyond = self._at_best_speed(good)
        for _ in range(10):
            if self.search.trial(wanted).rank >= rank:
                good = wanted
            else:
                beyond = wanted
            wanted = (good + beyond) / 2
        self.search.prefer(good)


def solve(task: Task, advance: Callable[[float], None] = lambda share: None) -> list[Problem]:
    """Every search that was made. Calls `advance` with shares of the work that add up to 1."""
    before = task.objective.sense * value_or_nan(task.objective, task.original)
    problems, choices = [], task.bounds.choices(task.rotor)
    for choice in choices:
        for from_glauert in [True] * bool(task.redrawn) + [False]:
            problems.append(Problem(task, choice, from_glauert).solve(task.effort))
            if problems[-1].rank > (0.0, np.nan_to_num(before, nan=-np.inf)):
                break
        advance(1 / len(choices))
    return with_swaps(problems)


def with_swaps(problems: list[Problem]) -> list[Problem]:
    """Where there are too many combinations to try all: one option at a time, then a climb."""
    for _ in range(_MOST_ROUNDS if problems[0].space.has_many_choices else 0):
        best = leader = winner(problems)
        for name, options in best.space.options.items():
            for option in {*range(len(options))} - {leader.choice[name]}:
                rival = Problem(best.task, leader.choice | {name: option}, best.from_glauert)
                if rival.search.trial(best.best).rank > leader.rank:
                    leader = rival
        if leader is best:
            break
        problems.append(leader.solve(NEARBY, [best.space.values(best.best)]))
    return problems


def winner(problems: Iterable[Problem]) -> Problem:
    return max(problems, key=lambda problem: problem.rank)


def feasible_winner(problems: list[Problem]) -> Problem:
    """Or an error that names the fewest limits which cannot be kept together."""
    best = winner(problems)
    if not np.isfinite(best.rank[1]):
        cause = best.refusal or "The solver failed, the rotor gives no power, or it never starts."
        raise InputError(f"No design within the bounds could be solved. {cause}")
    if best.search.trial(best.best).feasible:
        return best
    limits = best.task.limits
    conflict = [*range(len(limits))]
    for index in [*conflict]:
        rest = [other for other in conflict if other != index]
        if rest and all(problem.search.nearest(rest)[0] for problem in problems):
            conflict = rest
    best = min(problems, key=lambda problem: problem.search.nearest(conflict)[0])
    if (lucky := winner(problems)).search.trial(lucky.best).feasible:
        return lucky.solve(NEARBY, [lucky.space.values(lucky.best)])
    nearest = best.candidate(best.search.nearest(conflict)[1])
    measures = dict.fromkeys(limits[index].measure for index in conflict)
    reached = " and ".join(f"{each.name} {each.text(each(nearest))}" for each in measures)
    named = " and ".join(str(limits[index]) for index in conflict)
    fault = f"The limit {named} is kept by no design that was tried and gives power."
    if len(conflict) > 1:
        fault = f"The limits {named} conflict: no design that was tried keeps them together."
    raise InputError(f"{fault} The nearest has {reached}. Widen the bounds or the limits.")
