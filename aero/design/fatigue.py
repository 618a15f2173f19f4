"""Fatigue damage by the rainflow count and Miner's rule: in steady wind, and in turbulent runs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.design import structure
from aero.design.span import Span
from aero.operation.scheduling import schedule
from aero.operation.wind import Wind
from aero.rotor.kinds import Rotor
from aero.simulation import Simulation
from aero.simulation.run import simulate
from aero.simulation.winds import turbulent_wind

STEADY_BINS, TURBULENT_BINS = 24, 6
_RARE = 1e-4  # of the time: stronger winds are left out where the rotor has no cut-out
_MOST_COUNTED = 24  # places at which the cycles of a revolution are counted one by one
_STEPS_AT_ONCE = 1000  # of a run, which bounds the memory of its stresses
_OF_THE_WIND = ("shear", "length_scale")
_OF_THE_RUN = ("yaw", "tilt", "fluid", "model")


class Bin(NamedTuple):
    """A range of a site's winds, and how the rotor runs in it."""

    wind_speed: float
    share: float
    """Of all time."""
    rpm: float
    pitch: float


def site_bins(
    rotor: Rotor, site: Wind, count: int, highest_rpm: float, conditions: dict[str, Any]
) -> Iterator[Bin]:
    """`highest_rpm` holds a rotor that has no limit of its own."""
    limits = rotor.limits
    if limits.max_rpm is None:
        limits = replace(limits, max_rpm=max(highest_rpm, limits.min_rpm or 0.0))
    winds, times = site.shares(limits.cut_in or 0.0, limits.cut_out or site.exceeded(_RARE))
    if not (times * winds).sum() > 0:
        raise InputError("The site has no wind between the rotor's cut-in and cut-out.")
    bins = np.digitize(winds, np.linspace(winds.min(), winds.max(), count + 1)[1:-1])
    shares, moments = np.bincount(bins, times), np.bincount(bins, times * winds)
    speeds, shares = moments[moments > 0] / shares[moments > 0], shares[moments > 0]
    plan = schedule(rotor, speeds, limits=limits, **conditions)
    for each in map(Bin, speeds, shares, plan.rpm, plan.pitch):
        if np.isnan(each.rpm):
            raise InputError(f"The schedule has no rotor speed at {each.wind_speed:.3g} m/s.")
        yield each


def revolution_damage(signals: Floats, slope: float) -> Floats:
    """Σ rangeᵐ over the cycles of each periodic column."""
    damage = np.ptp(signals, axis=0) ** slope  # the largest cycle, which serves at quiet places
    for place in np.argsort(-damage)[:_MOST_COUNTED]:
        closed = np.roll(signals[:, place], -signals[:, place].argmax())  # from peak to peak
        damage[place] = series_damage(np.append(closed, closed[0]), slope)
    return np.asarray(damage)


def series_damage(signal: Floats, slope: float) -> float:
    """Σ rangeᵐ over the rainflow cycles (ASTM E1049). One that stays open counts half."""
    from rainflow import extract_cycles

    if np.isnan(signal).any():
        return np.nan
    turns = np.diff(np.sign(np.diff(signal)), prepend=2, append=2) != 0
    cycles = extract_cycles([*signal[turns].tolist(), signal[-1]])
    return float(sum(count * size**slope for size, _, count, *_ in cycles))


@dataclass(frozen=True)
class TurbulentRuns:
    """Runs through time in several turbulent fields."""

    span: Span
    seeds: int
    seconds: float
    slopes: dict[str, float]
    controller: Any
    conditions: dict[str, Any]
    warnings: list[str] = field(default_factory=list)
    """Of the runs so far."""

    def __post_init__(self) -> None:
        if not self.conditions.get("ti"):
            raise InputError("Turbulent runs need the turbulence intensity. Give ti, such as 0.15.")
        known = {"ti", "pitch", *_OF_THE_WIND, *_OF_THE_RUN}
        if unknown := [n for n, value in self.conditions.items() if value and n not in known]:
            raise InputError(f"Turbulent runs take no {', '.join(unknown)}. Leave it out.")

    def at(self, point: Bin) -> tuple[dict[str, float], dict[str, float]]:
        """Each load's extreme, and its damage in a second, as means over the seeds."""
        each = [self._counted([*self._runs(point, seed)]) for seed in range(self.seeds)]
        peaks, rates = {}, {}
        for name in each[0]:
            extremes, damage = np.transpose([counted[name] for counted in each])
            peaks[name] = float(np.copysign(abs(extremes).mean(), structure.peak(extremes)))
            rates[name] = float(damage.mean())
        return peaks, rates

    def _runs(self, point: Bin, seed: int) -> Iterator[Simulation]:
        """A run keeps one blade's forces. Where the bearings need all, each has a turn as that."""
        span, given = self.span, {n: v for n, v in self.conditions.items() if v is not None}
        wind: dict[str, Any] = {"shear": 0.0} | {n: given[n] for n in _OF_THE_WIND if n in given}
        field = turbulent_wind(
            span.rotor, point.wind_speed, given["ti"], self.seconds, seed, **wind
        )
        control: dict[str, Any] = {"rpm": point.rpm, "pitch": point.pitch}
        if self.controller is not None:
            control = {"controller": self.controller, "inertia": span.inertia + span.added_inertia}
        flow = {name: given[name] for name in _OF_THE_RUN if name in given}
        followed = span.rotor.blades if span.rotor.kind == "hawt" or span.lean.any() else 1
        for azimuth in np.linspace(0, 360, followed, endpoint=False).tolist():
            run = simulate(span.rotor, field, azimuth=azimuth, blade_loads=True, **control, **flow)
            if not (run.converged and np.isfinite(run.torque).all()):
                reasons = " ".join(run.warnings)
                raise InputError(f"The run at {point.wind_speed:.3g} m/s failed. {reasons}")
            if not azimuth:
                self.warnings.extend(text for text in run.warnings if text not in self.warnings)
            yield run

    def _counted(self, runs: list[Simulation]) -> dict[str, tuple[float, float]]:
        """Cycles are counted at the places of highest peak and of widest range."""
        run = runs[0]

        def signals(steps: slice) -> structure.Signals:
            found = structure.signals(self.span, structure.in_time(self.span, runs, steps))
            return {name: each.reshape(len(each), -1) for name, each in found.items()}

        sample = signals(slice(None, None, run.time.size // _STEPS_AT_ONCE + 1))
        places = {
            n: [*{abs(s).max(axis=0).argmax(), s.std(axis=0).argmax()}] for n, s in sample.items()
        }
        series: dict[str, list[Floats]] = {name: [] for name in sample}
        peaks: dict[str, list[float]] = {name: [] for name in sample}
        for first in range(0, run.time.size, _STEPS_AT_ONCE):
            for name, part in signals(slice(first, first + _STEPS_AT_ONCE)).items():
                series[name].append(part[:, places[name]])
                peaks[name].append(structure.peak(part))
        return {
            name: (
                structure.peak(np.array(peaks[name])),
                max(series_damage(s, self.slopes[name]) for s in np.vstack(parts).T)
                / np.ptp(run.time),
            )
            for name, parts in series.items()
        }
