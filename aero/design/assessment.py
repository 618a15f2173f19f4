"""All that a report says of one design. A part that cannot be found says why."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS
from aero.design.cases import LoadCases, load_cases
from aero.design.span import has_mass
from aero.design.starting import StartingWind, starting_wind
from aero.operation.energy import AnnualEnergy, annual_energy
from aero.operation.scheduling import Schedule, schedule
from aero.operation.wind import Wind
from aero.result.gusts import ATMOSPHERIC_LENGTH_SCALE
from aero.result.loads import Loads, loads
from aero.result.optimum import Optimum, optimal_tsr
from aero.result.performance import Performance, performance
from aero.rotor.kinds import Rotor
from aero.solver.conditions import DEFAULTS, SETTINGS

Part = TypeVar("Part")

USUAL_WIND, USUAL_CURRENT = 8.0, 1.5  # m/s
_CURVE_SPAN, _CURVE_POINTS = (0.2, 1.7), 31  # times the optimal λ
_LISTED_WINDS = 14
_HIGHEST_WIND = 2.0  # times that of the curve, for a turbine with neither site nor cut-out
_COUNTED = re.compile(r"(?:(\d+ of \d+ points): )?(.+)", re.DOTALL)
_SAME_SPEED = 0.99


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

    @property
    def steady_flow(self) -> dict[str, Any]:
        """Without gusts, whose mean would hide a load's peak. Their small eddies still act."""
        flow = self.flow
        if flow.pop("gusts", False):
            flow.setdefault("length_scale", ATMOSPHERIC_LENGTH_SCALE)
        return flow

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
        friction, flow = self.friction or 0.0, self.steady_flow
        return self._tried("start", lambda: starting_wind(self.rotor, friction, **flow))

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
    def plan(self) -> Schedule | None:
        """At round wind speeds, over those of the site."""
        limits = self.keywords["limits"]
        highest = limits.cut_out or _HIGHEST_WIND * self.wind_speed
        if self.year and self.year.schedule:
            highest = float(self.year.schedule.wind_speed[-1])
        steps = (0.1, 0.2, 0.25, 0.5, 1.0, 2.0)
        step = next((s for s in steps if highest / s <= _LISTED_WINDS + 2), math.inf)
        winds = np.arange(1, highest / min(step, 5.0) + 1e-9) * min(step, 5.0)
        winds = winds[winds >= (limits.cut_in or 0)] if winds[-1] > (limits.cut_in or 0) else winds
        return self._tried("plan", lambda: schedule(self.rotor, winds, **self.keywords))

    @cached_property
    def hardest_point(self) -> dict[str, Any] | None:
        """Of the points at the schedule's highest speed, that of most thrust."""
        plan = self.year.schedule if self.year and self.year.schedule else self.plan
        if plan is None or not (np.nan_to_num(plan.rpm) > 0).any():
            self.lacking["loads"] = "The rotor has no point at which it runs."
            return None
        fastest = plan.rpm >= _SAME_SPEED * np.nanmax(plan.rpm)
        at = np.where(fastest, np.nan_to_num(plan.thrust), -np.inf).argmax()
        point = {name: float(getattr(plan, name)[at]) for name in ("wind_speed", "rpm", "pitch")}
        return self.steady_flow | point

    @cached_property
    def loads(self) -> Loads | None:
        point = self.hardest_point
        return self._tried("loads", lambda: loads(self.rotor, **point)) if point else None

    @cached_property
    def cases(self) -> LoadCases | None:
        """Without a survival wind, the parked case is that in the wind of operation."""
        if not (point := self.hardest_point):
            return None
        if not has_mass(self.rotor):
            self.lacking["cases"] = (
                "For mass, stresses and natural frequencies, give the blade a `material` and a "
                "`wall` in the rotor file, or give --material and --wall."
            )
            return None
        storm = self.survival_wind or point["wind_speed"]
        return self._tried("cases", lambda: load_cases(self.rotor, **point, survival_wind=storm))

    @cached_property
    def warnings(self) -> list[str]:
        """Those that decide whether the design works come first."""
        loaded = self.loads.performance.warnings if self.loads else ()
        own = [text for text in (self.cases.warnings if self.cases else ()) if text not in loaded]
        starting = self.start.warnings if self.start is not None else ()
        parts = {
            "structure": own,
            "rotor": self._rotor_warnings(),
            "starting": starting[:1],
            "peak CP": self.peak.warnings,
            "energy": self.year.warnings if self.year else (),
            "loads": loaded,
            "schedule": self.plan.warnings if self.plan else (),
            "CP curve": self.curve.warnings,
            "run-up": starting[1:],
        }
        where: dict[str, list[str]] = {}
        for part, texts in parts.items():
            for text in texts:
                count, reason = _COUNTED.fullmatch(text).groups()  # type: ignore[union-attr]
                where.setdefault(reason, []).append(part + f", {count}" * bool(count))
        return [f"{text[0].upper()}{text[1:]} ({'; '.join(at)})" for text, at in where.items()]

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
