"""All that a report says of one design. A part that cannot be found says why."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS
from aero.design.cases import LoadCases, load_cases, usual_parked_pitch
from aero.design.extremes import hardest_rows, producing_rows, rated_row
from aero.design.span import has_mass
from aero.design.starting import StartingWind, starting_wind, without_gusts
from aero.operation.energy import AnnualEnergy, annual_energy
from aero.operation.scheduling import Schedule, schedule
from aero.operation.wind import Wind
from aero.result.loads import Loads, loads
from aero.result.optimum import Optimum, optimal_tsr
from aero.result.performance import Performance, performance
from aero.rotor.kinds import Rotor
from aero.solver import REASONS, Flag
from aero.solver.conditions import DEFAULTS, SETTINGS

Part = TypeVar("Part")

USUAL_WIND, USUAL_CURRENT = 8.0, 1.5  # m/s
_CURVE_SPAN, _CURVE_POINTS = (0.2, 1.7), 31  # times the optimal λ
_LISTED_WINDS, _WIND_STEPS = 16, (0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0)  # m/s
_HIGHEST_WIND = 2.0  # times that of the curve, for a turbine with neither site nor cut-out
_NOTABLE_LOSS = 0.05
_FIGURE = re.compile(r"[\d.]+")
_COUNTED = re.compile(r"(?:(\d+ of \d+ points): )?(.+)", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Assessment:
    """One design in its conditions. Each part is found when it is first read, or is None.

    Args:
        rotor: The design.
        label: What tells it from a rival.
        keywords: Those of `aero.operation.schedule`, with the `fluid`.
        wind_speed: Of the curve of CP against λ.
        site: The wind at the hub.
        terms: The further keywords of `annual_energy`.
        friction: Against starting, in N m.
        survival_wind: On the parked rotor, in m/s.
    """

    rotor: Rotor
    label: str
    keywords: dict[str, Any]
    wind_speed: float
    site: Wind | None = None
    terms: dict[str, Any] = field(default_factory=dict)
    friction: float | None = None
    survival_wind: float | None = None
    lacking: dict[str, str] = field(default_factory=dict)
    """Why a part is None, by its name."""

    @property
    def flow(self) -> dict[str, Any]:
        """The keywords that `aero.performance` takes too."""
        return {key: v for key, v in self.keywords.items() if key in (*DEFAULTS, *SETTINGS)}

    @cached_property
    def limited(self) -> Rotor:
        """The rotor with the limits that it runs under."""
        return replace(self.rotor, limits=self.keywords["limits"])

    def _tried(self, name: str, find: Callable[[], Part]) -> Part | None:
        try:
            return find()
        except InputError as error:
            self.lacking[name] = str(error)
            return None

    @cached_property
    def peak(self) -> Optimum:
        return optimal_tsr(self.rotor, self.wind_speed, **self.flow)

    @cached_property
    def curve(self) -> Performance:
        best = float(self.peak.tsr) if np.isfinite(self.peak.tsr) and self.peak.cp > 0 else 4.0
        tsr = best * np.linspace(*_CURVE_SPAN, _CURVE_POINTS)
        return performance(self.rotor, self.wind_speed, tsr, **self.flow)

    @cached_property
    def start(self) -> StartingWind | None:
        friction, flow = self.friction or 0.0, without_gusts(self.flow)
        if not self.peak.converged:
            self.lacking["start"] = "The rotor gives no power, so it has no speed to run up to."
            return None
        return self._tried("start", lambda: starting_wind(self.limited, friction, **flow))

    @cached_property
    def counted_terms(self) -> dict[str, Any]:
        """With the starting wind, if a friction is known and no other way of starting is given."""
        stated = {"starting_wind", "start_energy_kwh"} & self.terms.keys()
        if stated or self.friction is None or self.start is None or self.start.needs_motor:
            return self.terms
        return self.terms | {"starting_wind": float(self.start)}

    @cached_property
    def year(self) -> AnnualEnergy | None:
        if (site := self.site) is None:
            self.lacking["year"] = "Give the site's wind: --mean-wind, --histogram or --series."
            return None
        keywords = self.keywords | self.counted_terms
        return self._tried("year", lambda: annual_energy(self.rotor, site, **keywords))

    @cached_property
    def energy_once_started(self) -> float | None:
        """In kWh, without the starting wind that `year` takes from the friction."""
        if self.counted_terms is self.terms or not (self.site and self.year and self.year.curve):
            return None
        return annual_energy(self.year.curve, self.site, **self.terms).energy_kwh

    @cached_property
    def plan(self) -> Schedule:
        """At round wind speeds over those of the site, and in the rated wind."""
        limits = self.keywords["limits"]
        highest = limits.cut_out or _HIGHEST_WIND * self.wind_speed
        if self.year and self.year.schedule:
            highest = float(self.year.schedule.wind_speed[-1])
        step = next((s for s in _WIND_STEPS if highest / s <= _LISTED_WINDS), _WIND_STEPS[-1])
        winds = np.arange(1, highest / step + 1e-9) * step
        winds = np.union1d(winds.round(9), [limits.cut_in or step, limits.cut_out or step])
        winds = winds[winds >= (limits.cut_in or 0)]
        if limits.rated_power:
            rough = (self.year and self.year.schedule) or schedule(
                self.rotor, winds, **self.keywords
            )
            winds = np.union1d(winds, [row.of("wind_speed") for row in rated_row(rough)])
        return schedule(self.rotor, winds, **self.keywords)

    @cached_property
    def hardest_points(self) -> list[dict[str, Any]]:
        """As keywords of `aero.loads`, with that of most thrust first."""
        rows = producing_rows(self.plan)
        if self.year and self.year.schedule:
            rows += producing_rows(self.year.schedule)
        if not rows:
            self.lacking["loads"] = "The rotor gives no power in any wind."
            return []
        return [
            without_gusts(self.flow) | {n: float(row.of(n)) for n in ("wind_speed", "rpm", "pitch")}
            for row in hardest_rows(rows)
        ]

    @cached_property
    def all_cases(self) -> list[LoadCases]:
        """At each of those. Without a survival wind, the rotor is parked in that of operation."""
        if self.hardest_points and not has_mass(self.rotor):
            self.lacking["cases"] = (
                "For mass, stresses and natural frequencies, give the blade a `material` and a "
                "`wall` in the rotor file, or give --material and --wall."
            )
            return []

        def at(point: dict[str, Any]) -> LoadCases:
            pitch = usual_parked_pitch(self.limited, self.keywords["pitch"])
            storm = self.survival_wind or point["wind_speed"]
            return load_cases(self.rotor, **point, survival_wind=storm, parked_pitch=pitch)

        return self._tried("cases", lambda: [*map(at, self.hardest_points)]) or []

    @cached_property
    def _worst(self) -> int:
        """The place of the point of most stress when turning, or else of most thrust."""
        rows = [cases.unit == "Pa" for cases in self.all_cases]
        stresses = [
            abs(np.append(cases.operation_peak[own], cases.overspeed_peak[own])).max(initial=0)
            for cases, own in zip(self.all_cases, rows, strict=True)
        ]
        factors = [np.nan_to_num(cases.safety_factor) for cases in self.all_cases]
        return min(range(len(rows)), key=lambda at: (factors[at], -stresses[at]), default=0)

    @property
    def cases(self) -> LoadCases | None:
        return self.all_cases[self._worst] if self.all_cases else None

    @cached_property
    def loads(self) -> Loads | None:
        if not (points := self.hardest_points):
            return None
        return self._tried("loads", lambda: loads(self.rotor, **points[self._worst]))

    @cached_property
    def warnings(self) -> list[str]:
        """Those that decide whether the design works come first."""
        loaded = self.loads.performance.warnings if self.loads else ()
        kinds: dict[str, str] = {}  # of warnings that differ in figures alone, the worst point's
        for cases in filter(None, [self.cases, *self.all_cases]):
            for text in cases.warnings:
                kinds.setdefault(_FIGURE.sub("", text), text)
        built = kinds.values()
        of_flow = [text for text in built if text.startswith(("In operation", "In overspeed"))]
        starting = self.start.warnings if self.start is not None else ()
        parts = {
            "power": () if self.peak.converged else self.peak.warnings,
            "structure": [text for text in built if text not in of_flow],
            "rotor": self._rotor_warnings(),
            "starting": [*self._lost_to_starting(), *starting[:1]],
            "peak CP": self.peak.warnings if self.peak.converged else (),
            "energy": self.year.warnings if self.year else (),
            "loads": loaded,
            "schedule": self.plan.warnings,
            "load cases": [text for text in of_flow if text.startswith("In overspeed")],
            "CP curve": self.curve.warnings,
            "run-up": starting[1:],
        }
        where: dict[str, list[str]] = {REASONS[Flag.CAVITATION] + ".": []}
        for part, texts in parts.items():
            for text in texts:
                count, reason = _COUNTED.fullmatch(text).groups()  # type: ignore[union-attr]
                where.setdefault(reason, []).append(part + f", {count}" * bool(count))
        return [f"{t[0].upper()}{t[1:]} ({'; '.join(at)})" for t, at in where.items() if at]

    def _lost_to_starting(self) -> list[str]:
        if not (self.year and (whole := self.energy_once_started)):
            return []
        lost = 1 - self.year.energy_kwh / whole
        return [
            f"Winds too light to start it hold {lost:.0%} of the energy, which is not counted. "
            "The P90 leaves out the wide error of that starting wind."
        ] * (lost > _NOTABLE_LOSS)

    def _rotor_warnings(self) -> list[str]:
        rotor: Any = self.rotor
        if rotor.kind == "vawt" and not rotor.struts and rotor.blade.radius.min() > 0:
            return ["The rotor has no struts. Real ones take a fifth to a third of the power."]
        return []

    @cached_property
    def notes(self) -> list[str]:
        parts = self.peak, self.plan, self.year, self.cases, self.start
        return [*dict.fromkeys(note for part in parts if part is not None for note in part.notes)]


def curve_wind(site: Wind | None, density: float) -> float:
    """A round speed near the middle of the site's energy, or else a usual one."""
    if site is None:
        return USUAL_CURRENT if density > DENSEST_GAS else USUAL_WIND
    return float(f"{1.5 * abs(site.mean):.2g}")
