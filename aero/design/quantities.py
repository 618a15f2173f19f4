"""Everything that a study can seek or limit, by name, and how each is found for one design."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, number, positive_number
from aero.core.errors import InputError, did_you_mean
from aero.core.units import RPM
from aero.design import structure
from aero.design.cases import OVERSPEED, usual_parked_pitch
from aero.design.extremes import Row, hardest_rows, producing_rows, rated_row
from aero.design.parameters import fixed_conditions
from aero.design.span import Span, has_mass
from aero.design.starting import Start, torque_at_rest
from aero.operation.drivetrain import Drivetrain, PwmGenerator
from aero.operation.energy import AnnualEnergy, EnergyKeywords, annual_energy
from aero.operation.scheduling import schedule_of
from aero.operation.wind import Wind, usable
from aero.result.error_bar import Response, response
from aero.result.keywords import PerformanceKeywords
from aero.result.loads import Loads, loads
from aero.result.optimum import optimal_tsr
from aero.result.performance import Performance, performance, rotor_warnings
from aero.rotor.common import Limits
from aero.rotor.kinds import Rotor
from aero.solver import REASONS, Model
from aero.solver.conditions import CONDITIONS, DEFAULTS, SETTINGS

_FLOW = (*DEFAULTS, *SETTINGS)
_OF_OPERATION = {*EnergyKeywords.__annotations__} - {*CONDITIONS, *SETTINGS, "depth", "progress"}
_NOTABLE_SHARE = 0.01  # of the energy: a doubt about less is not reported


class StudyKeywords(PerformanceKeywords, total=False):
    """The conditions that `sweep`, `optimize` and `pareto` take, for type checkers."""

    depth: float | None
    friction: float | None
    survival_wind: float | None
    limits: Limits | None
    drivetrain: Drivetrain | PwmGenerator | None
    margin: float
    duty: float | None
    points: int | None
    standby: float | None
    starting_wind: float | None
    start_energy_kwh: float | None
    starts: float | None
    losses: float
    wind_error: float
    other_error: float


class MissingInput(InputError):
    """A quantity needs what no design of the study has, so the study cannot go on."""


@dataclass(frozen=True)
class Setting:
    """What all designs of a study are judged under."""

    conditions: dict[str, Any]
    """Keywords of `aero.performance`."""
    site: Wind | None = None
    operation: dict[str, Any] = field(default_factory=dict)
    """At a site, the other keywords of `annual_energy`."""
    depth: float | None = None
    friction: float | None = None
    survival_wind: float | None = None
    fastest: dict[str, float] = field(default_factory=dict)
    """The "rpm" and "tip_speed" to which a rotor is held that seeks its own best speed."""

    @classmethod
    def of(
        cls, rotor: Rotor, site: Wind | None, given: Mapping[str, Any], varied: Iterable[str]
    ) -> "Setting":
        """From a study's keywords, checked."""
        rest = {name: value for name, value in given.items() if value is not None}
        operation = {name: rest.pop(name) for name in sorted(_OF_OPERATION & rest.keys())}
        own: dict[str, Any] = {
            name: number(name, rest.pop(name), 0)
            if name == "friction"
            else positive_number(name, rest.pop(name))
            for name in ("depth", "friction", "survival_wind")
            if name in rest
        }
        if not (site is None or isinstance(site, Wind)):
            raise InputError("site must be a distribution, such as aero.operation.Weibull(mean=5).")
        site = site and usable(site, either_way=rotor.kind == "vawt")
        if operation and site is None:
            raise InputError(f"{', '.join(operation)}: this acts on annual energy. Give a site.")
        if not isinstance(operation.get("limits", rotor.limits), Limits):
            raise InputError("limits must be an aero.operation.Limits.")
        return cls(fixed_conditions(rotor, rest, varied), site, operation, **own)

    def at(self, **conditions: Any) -> "Setting":
        return replace(self, conditions=self.conditions | conditions)

    def highest_rpm(self, rotor: Rotor) -> float:
        by_tip = self.fastest.get("tip_speed", math.inf) / rotor.radius * RPM
        return min(self.fastest.get("rpm", math.inf), by_tip)


class Candidate:
    """One design of a study, as a function of your own gets it.

    Each quantity that `optimize` knows by name is an attribute, such as `design.root_moment`, and
    is found when it is first read.

    Attributes:
        rotor: The design's rotor.
    """

    def __init__(self, rotor: Rotor, setting: Setting) -> None:
        if setting.site is not None:  # in the rotor, so that its file keeps them
            limits = setting.operation.get("limits", rotor.limits)
            if (most := setting.highest_rpm(rotor)) < (limits.max_rpm or math.inf):
                limits = replace(limits, max_rpm=most)
            rotor = rotor if limits is rotor.limits else replace(rotor, limits=limits)
        self.rotor, self._setting = rotor, setting
        self._flow = {name: value for name, value in setting.conditions.items() if name in _FLOW}

    def __getattr__(self, name: str) -> float:
        if name not in QUANTITIES:
            raise AttributeError(f"A design has no {name!r}.{did_you_mean(name, QUANTITIES)}")
        quantity = QUANTITIES[name]
        for need in quantity.needs.split():
            if not _NEEDS[need][0](self):
                raise MissingInput(f"{name} needs {_NEEDS[need][1]}")
        value = vars(self)[name] = float(quantity.find(self))
        return value

    @cached_property
    def performance(self) -> Performance:
        """At the design point. At a site, that is in the mean wind weighted by energy."""
        rotor, given = self.rotor, self._setting.conditions
        if self._setting.site is not None:
            wind = self._shares @ self._plan.wind_speed
            return schedule_of(self._plan.turbine, wind, given.get("ti", 0.0))
        if given.keys() & {"tsr", "rpm"}:
            return performance(rotor, **given)
        best, most = optimal_tsr(rotor, **given), self._setting.highest_rpm(rotor)
        return performance(rotor, **given, rpm=most) if best.rpm > most else best

    @cached_property
    def loads(self) -> Loads:
        """Along the blade and round the revolution, at the design point."""
        return self._loads_at(self.performance)

    @cached_property
    def year(self) -> AnnualEnergy:
        """At the site. With a friction, it counts the design's own starting wind."""
        site, options = self._setting.site, self._running
        if site is None:
            raise MissingInput(f"year needs {_NEEDS['site'][1]}")
        stated = options.keys() & {"starting_wind", "start_energy_kwh"}
        if self._setting.friction is not None and not stated:
            if math.isinf(self.starting_wind):
                raise InputError("It needs a motor to start. If it has one, give start_energy_kwh.")
            options = options | {"starting_wind": self.starting_wind}
        return annual_energy(self.rotor, site, **options)

    @cached_property
    def _running(self) -> dict[str, Any]:
        depth = {} if self._setting.depth is None else {"depth": self._setting.depth}
        given = self._setting.conditions | self._setting.operation | depth
        return given | {"limits": self.rotor.limits}

    @cached_property
    def _plan(self) -> Any:
        if not self.year.energy_kwh > 0:
            raise InputError("The rotor gives no power at this site, or the solver failed.")
        return self.year.schedule

    @cached_property
    def _rows(self) -> list[Row]:
        return producing_rows(self._plan) + rated_row(self._plan)

    @cached_property
    def _shares(self) -> Floats:
        """The share of the year's energy that each solved wind stands for."""
        wind, power = self._plan.wind_speed, np.fmax(self._plan.electric_power, 0)
        assert self._setting.site is not None
        speed, time = self._setting.site.shares(wind[0], wind[-1])
        place = np.interp(speed, wind, np.arange(wind.size))
        below = np.minimum(place.astype(np.int64), wind.size - 2)
        hours = np.bincount(below, time * (1 - place + below), wind.size)
        hours += np.bincount(below + 1, time * (place - below), wind.size)
        return np.asarray(hours * power / (hours @ power or 1.0))

    def _loads_at(self, at: Performance, index: Any = (), faster: float = 1.0) -> Loads:
        wind, tsr, pitch = (np.asarray(v)[index] for v in (at.wind_speed, at.tsr, at.pitch))
        if math.isnan(tsr):
            raise InputError(f"There is no design point: {at.reasons}.")
        flow = self._flow | {"pitch": pitch}
        return loads(self.rotor, wind, faster * tsr, depth=self._setting.depth, **flow)

    def _highest(self, name: str) -> float:
        if self._setting.site is None:
            return getattr(self.performance, name)
        return float(np.max([row.of(name) for row in self._rows]))

    @cached_property
    def _hardest(self) -> list[Loads]:
        if self._setting.site is None:
            return [self.loads]
        return [self._loads_at(*row) for row in hardest_rows(self._rows)]

    @cached_property
    def _start(self) -> Start:
        return Start(self.rotor, self._setting.friction or 0.0, self._flow)

    @cached_property
    def _span(self) -> Span:
        return Span(self.rotor, self._flow.get("fluid"))

    @cached_property
    def _forces(self) -> list[structure.Forces]:
        """In operation. With a survival wind, also in the other two load cases."""
        solved, parked = self._hardest, []
        if (storm := self._setting.survival_wind) is not None:
            solved = solved + [self._loads_at(s.performance, faster=OVERSPEED) for s in solved]
            pitch = usual_parked_pitch(self.rotor, self._flow.get("pitch", 0.0))
            fluid = self.rotor.fluid_for(self._flow.get("fluid"))
            parked = [structure.parked(self._span, storm, fluid, pitch)[0]]
        return [structure.turning(self._span, each) for each in solved] + parked

    @cached_property
    def _peaks(self) -> dict[str, float]:
        cases = [structure.signals(self._span, forces) for forces in self._forces]
        return {name: np.max([abs(case[name]).max() for case in cases]) for name in cases[0]}

    def _peak(self, name: str) -> float:
        if name not in self._peaks:
            raise MissingInput(f"{self.rotor.name} has no {name}. It has {', '.join(self._peaks)}.")
        return self._peaks[name]

    @cached_property
    def _stresses(self) -> Floats:
        """The highest, and the highest share of a strength."""
        parts = [p for each in self._forces for p in structure.stresses(self._span, each).values()]
        peaks = [(abs(stress).max(axis=0), strength) for stress, strength in parts]
        return np.asarray(np.max([(p.max(), (p / most).max()) for p, most in peaks], axis=0))

    def _cavitation_margin(self) -> float:
        if self._setting.site is None:
            return float(self.loads.cavitation_margin)
        return float(np.min([row.of("cavitation_margin") for row in self._rows]))

    def _root_moment(self) -> float:
        if self.rotor.kind == "vawt":
            return self.blade_bending_moment
        return np.max([abs(solved.root_moment).max() for solved in self._hardest])


def doubts(design: Candidate) -> tuple[int, list[str]]:
    """The flags of `aero.performance` or of the schedule, and all their reasons in words."""
    if design._setting.site is not None:
        plan, shares = design._plan, design._shares
        notable = {
            why: share
            for why, where in plan._doubts().items()
            if (share := shares[where].sum()) >= _NOTABLE_SHARE
        }
        flags = sum(flag.value for flag, why in REASONS.items() if why in notable)
        return flags, [f"{why}, for {share:.0%} of the energy" for why, share in notable.items()]
    results = [design.performance]
    results += [] if design._setting.depth is None else [design.loads.performance]
    return int(results[-1].flags), [*dict.fromkeys(why for r in results for why in r._doubts())]


def cautions(design: Candidate, tsr: Any = None) -> list[str]:
    """Its other warnings: of its polars and dimensions, and of the site. `tsr` spares a solve."""
    wind: Any = design._setting.conditions.get("wind_speed")
    tsr, others = design.tsr if tsr is None else tsr, []
    viscosity = design.rotor.fluid_for(design._flow.get("fluid")).kinematic_viscosity
    if design._setting.site is not None:
        plan, usual = design._plan, design._shares >= _NOTABLE_SHARE
        wind, tsr = plan.wind_speed[usual], plan.tsr[usual]
        others = [text for text in design.year.warnings if text not in plan.warnings]
        if "starting_wind" in vars(design) and design.starting_wind > wind.min():
            others.append(
                f"It starts only in {design.starting_wind:.3g} m/s. The energy's error and P90 "
                "leave out the wide error of that wind."
            )
        if design._setting.depth is not None and design.cavitation_margin < 0:
            others.append(
                "The blades cavitate in some flows. To shun that, limit cavitation_margin."
            )
    return [*rotor_warnings(design.rotor, wind, tsr, viscosity), *others]


def under(design: Candidate, model: Model) -> Candidate:
    """The same design at the same speed, as another model sees it. A schedule is found anew."""
    setting = design._setting.at(model=model)
    if setting.site is None and not setting.conditions.keys() & {"tsr", "rpm"}:
        setting = setting.at(tsr=design.tsr)
    return Candidate(design.rotor, setting)


def responses(design: Candidate, measures: Sequence[Any]) -> list[Response]:
    """How each `Measure` changes with each cause of error. `error_of_sum` gives its error."""
    usual = [each for each in measures if each.name not in _OWN_RESPONSES]

    def values(candidate: Candidate) -> Floats:
        try:
            found = np.array([measure(candidate) for measure in usual])
        except InputError:
            return np.full(len(usual), np.nan)
        return np.where(np.isfinite(found), found, np.nan)

    if usual:
        shared = response(design.performance, lambda m: values(under(design, m)), values(design))
    return [
        shared[usual.index(each)] if each in usual else _OWN_RESPONSES[each.name](design)
        for each in measures
    ]


def _at_rest_response(design: Candidate) -> Response:
    wind, flow = float(design.performance.wind_speed), design._flow
    at = performance(design.rotor, wind, 0.0, **flow)
    return response(at, lambda model: torque_at_rest(design.rotor, wind, flow | {"model": model}))


def _start_response(design: Candidate) -> Response:
    starts = math.isfinite(design.starting_wind)
    return design._start.response if starts else design.performance._response("cp") * math.nan


_OWN_RESPONSES: dict[str, Callable[[Candidate], Response]] = {
    "cp": lambda design: design.performance._response("cp"),
    **dict.fromkeys(("energy_kwh", "p90_kwh"), lambda design: design.year._response),
    "starting_torque": _at_rest_response,
    "starting_wind": _start_response,
}
"""For the quantities that are not decided at the design point, or that have a cheaper way."""

_NEEDS: dict[str, tuple[Callable[[Candidate], Any], str]] = {
    "site": (
        lambda d: d._setting.site is not None,
        "a site, such as site=aero.operation.Weibull(mean=5) or --mean-wind 5.",
    ),
    "depth": (lambda d: d._setting.depth is not None, "a depth under water, in m."),
    "friction": (lambda d: d._setting.friction is not None, "a friction in N m, even if it is 0."),
    "mass": (lambda d: has_mass(d.rotor), "a `material` or a `mass` under `blade`, or --material."),
    "material": (
        lambda d: all(part.material for part in [d.rotor.blade, *getattr(d.rotor, "struts", ())]),
        "a `material` for the blade and for each strut: in the rotor's file, by --material, "
        "or by aero.design.vary(rotor, material=...).",
    ),
}


class Quantity(NamedTuple):
    unit: str
    sense: int
    """1 if more is better, and −1 if less is."""
    find: Callable[[Candidate], Any]
    needs: str = ""


def _load(name: str) -> Quantity:
    weighs = any(word in name for word in ("radial", "bending", "strut", "root", "bearing"))
    needs = "material" if name.endswith("stress") else "mass" if weighs else ""
    return Quantity(structure.LOADS[name], -1, partial(Candidate._peak, name=name), needs)


def _starting_torque(design: Candidate) -> float:
    wind = design._setting.conditions.get("wind_speed") or design.performance.wind_speed
    return torque_at_rest(design.rotor, float(wind), design._flow)


def _natural_frequency(design: Candidate) -> float:
    return min(f[0] for f in design._span.frequencies(np.array([design.rpm])).values())


QUANTITIES = {
    "cp": Quantity("", 1, lambda d: d.performance.cp),
    "cq": Quantity("", 1, lambda d: d.performance.cq),
    "ct": Quantity("", -1, lambda d: d.performance.ct),
    "tsr": Quantity("", -1, lambda d: d.performance.tsr),
    "power": Quantity("W", 1, lambda d: d._highest("power")),
    "torque": Quantity("N m", 1, lambda d: d._highest("torque")),
    "thrust": Quantity("N", -1, lambda d: d._highest("thrust")),
    "rpm": Quantity("rpm", -1, lambda d: d._highest("rpm")),
    "tip_speed": Quantity("m/s", -1, lambda d: d.rpm / RPM * d.rotor.radius),
    "lateral_force": Quantity("N", -1, lambda d: abs(d.performance.lateral_force)),
    "torque_ripple": Quantity("", -1, lambda d: d.loads.torque_ripple),
    "root_moment": Quantity("N m", -1, Candidate._root_moment),
    "cavitation_margin": Quantity("", 1, Candidate._cavitation_margin, "depth"),
    "starting_torque": Quantity("N m", 1, _starting_torque),
    "starting_wind": Quantity("m/s", -1, lambda d: d._start.least, "friction"),
    "energy_kwh": Quantity("kWh", 1, lambda d: d.year.energy_kwh, "site"),
    "p90_kwh": Quantity("kWh", 1, lambda d: d.year.exceeded(0.9), "site"),
    "capacity_factor": Quantity("", 1, lambda d: d.year.capacity_factor, "site"),
    "mass": Quantity("kg", -1, lambda d: d._span.rotor_mass, "mass"),
    "rotor_mass": Quantity("kg", -1, lambda d: d.mass, "mass"),
    "inertia": Quantity("kg m²", -1, lambda d: d._span.inertia, "mass"),
    "stress": Quantity("Pa", -1, lambda d: d._stresses[0], "material"),
    "safety_factor": Quantity("", 1, lambda d: 1 / d._stresses[1], "material"),
    "natural_frequency": Quantity("Hz", 1, _natural_frequency, "material"),
    "solidity": Quantity("", -1, lambda d: d.rotor.solidity),
    "area": Quantity("m²", -1, lambda d: d.rotor.area),
    **{name: _load(name) for name in structure.LOADS},
}
