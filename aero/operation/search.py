"""The best settings of each start/stop algorithm, and how well a turbine suits a site."""

# ruff: noqa: RUF009

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.core.arrays import Floats, numbers
from aero.core.errors import InputError
from aero.core.jit import in_chunks
from aero.core.labelled import Labelled, coordinate, quantity
from aero.core.progress import progress as progress_bar
from aero.operation.control import (
    ALGORITHMS,
    Algorithm,
    Coasting,
    Setting,
    Simulator,
    StartStop,
    algorithm_named,
)
from aero.operation.curve import PowerCurve
from aero.operation.wind import Wind, WindSeries

MAX_RUNS = 200_000

_WINDOWS = np.array([10, 30, 60, 120, 300, 450, 600, 900, 1200, 1800, 3600, 7200.0])  # s
_AROUND_CUT_IN = (0.8, 0.9, 0.94, 0.97, 1, 1.03, 1.06, 1.1, 1.15, 1.25, 1.4)
_CUTOFFS = (0.1, 0.3, 0.5, 0.7, 0.9)
_SAMPLES_A_CHUNK = 5_000_000

_POINTS = 1001
_RARE = 1e-6  # the share of time beyond the last point
_SLOPE_SPAN = 0.01  # of the cut-in speed


def search_start_stop(
    curve: PowerCurve,
    wind: WindSeries,
    algorithms: str | Sequence[str] = tuple(ALGORITHMS),
    *,
    windows: ArrayLike | None = None,
    thresholds: ArrayLike | None = None,
    stop_thresholds: ArrayLike | None = None,
    around_cut_in: ArrayLike = _AROUND_CUT_IN,
    cutoffs: ArrayLike = _CUTOFFS,
    hysteresis: bool = False,
    start_energy_kwh: float | None = None,
    blind: float | None = None,
    coasting: Coasting | None = None,
    progress: bool = False,
) -> StartStop:
    """Run start/stop algorithms through a wind record at every combination of their settings.

    Args:
        curve: The turbine's power curve, with what it draws below cut-in.
        wind: The record to run through.
        algorithms: One name or several. By default all five.
        windows: In seconds. By default twelve, from 10 s to 2 h.
        thresholds: To start, in m/s or W. Each also serves to stop, as in McNerney (1981).
        stop_thresholds: To stop. Each is paired with the thresholds at or above it.
        around_cut_in: Without `thresholds`, these multiples of the cut-in speed are tried, or the
            powers at those speeds.
        cutoffs: At which a coasting rotor is parked, as shares of its synchronous speed.
        hysteresis: Try each threshold with every lower one to stop.
        start_energy_kwh: The cost of a start, as in `start_stop`.
        blind: Seconds without decisions after a start or stop, as in `start_stop`.
        coasting: The machine for the algorithm of that name.
        progress: Show it on standard error, if the work is long.

    Returns:
        One row for each run. Its `best()` ranks the algorithms.
    """
    simulator = Simulator(curve, wind, start_energy_kwh, blind)
    names = [algorithms] if isinstance(algorithms, str) else algorithms
    chosen = [algorithm_named(name) for name in dict.fromkeys(names)]
    own_thresholds = thresholds is not None or stop_thresholds is not None
    if own_thresholds and len({algorithm.unit for algorithm in chosen}) > 1:
        raise InputError(
            "A threshold is in m/s for the wind algorithms and in W for the others, so one "
            "cannot serve both. Choose the algorithm, or leave the threshold out."
        )
    if stop_thresholds is not None and all(algorithm.name == "coasting" for algorithm in chosen):
        raise InputError("coasting stops at its cutoff speed, and takes no stop threshold.")
    periods = _default_windows(wind) if windows is None else numbers("window", windows)
    machines = [replace(coasting or Coasting(), cutoff=c) for c in numbers("cutoff", cutoffs)]
    settings: list[Setting] = []
    for algorithm in chosen:
        starts = _thresholds(curve, algorithm, thresholds, around_cut_in)
        stops = starts if hysteresis else None
        if stop_thresholds is not None:
            stops = numbers("the stop threshold", stop_thresholds)
        for setting in _settings(algorithm, periods, starts, stops, machines):
            settings.append(setting)
            if len(settings) > MAX_RUNS:
                raise InputError(f"A search is limited to {MAX_RUNS:,} runs. Use coarser steps.")
    if not settings:
        raise InputError("There is nothing to search. Name at least one algorithm.")
    result = _run_all(simulator, settings, progress)
    return replace(result, notes=(*result.notes, *_edge_notes(result)))


def _default_windows(wind: WindSeries) -> Floats:
    return np.unique(np.maximum(np.rint(_WINDOWS / wind.step), 1)) * wind.step


def _thresholds(
    curve: PowerCurve, algorithm: Algorithm, given: ArrayLike | None, factors: ArrayLike
) -> Floats:
    if given is not None:
        return numbers("threshold", given)
    speeds = np.minimum(curve.cut_in * numbers("around_cut_in", factors), curve.wind_speed[-1])
    return np.unique((curve.at(speeds) if algorithm.unit == "W" else speeds).round(6) + 0.0)


def _settings(
    algorithm: Algorithm,
    windows: Floats,
    starts: Floats,
    stops: Floats | None,
    machines: Sequence[Coasting],
) -> Iterator[Setting]:
    for window, start in product(windows, starts):
        if algorithm.name == "coasting":
            yield from (Setting(algorithm, window, start, None, machine) for machine in machines)
        elif stops is None:
            yield Setting(algorithm, window, start, None, machines[0])
        else:  # if no pair at all is in order, let the simulator say so
            usable = stops[stops <= start] if stops.min() <= starts.max() else stops
            yield from (Setting(algorithm, window, start, stop, machines[0]) for stop in usable)


def _run_all(simulator: Simulator, settings: Sequence[Setting], show: bool) -> StartStop:
    rows: list[dict[str, Any]] = [{}] * len(settings)
    with progress_bar("Searching", len(settings), show=show) as advance:

        def work(part: slice) -> None:
            rows[part] = [simulator.run(setting) for setting in settings[part]]
            advance(part.stop - part.start)

        in_chunks(work, len(settings), max(1, _SAMPLES_A_CHUNK // simulator.power.size))
    table: dict[str, Any] = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return StartStop(**table, notes=simulator.notes(settings))


def _edge_notes(runs: StartStop) -> Iterator[str]:
    best = runs.best()
    for row, algorithm in enumerate(best.algorithm):
        edges = []
        for name in ("window", "threshold", "cutoff"):
            tried = np.unique(getattr(runs, name)[runs.algorithm == algorithm])
            if tried.size > 2 and getattr(best, name)[row] in (tried[0], tried[-1]):
                edges.append(name)
        if edges:
            yield f"{algorithm}: the best {' and '.join(edges)} is at an end of the range searched."


@dataclass(frozen=True, eq=False, kw_only=True)
class EnergyDistribution(Labelled):
    """Which wind speeds a turbine's energy comes from, at one site."""

    wind_speed: Floats = coordinate("m/s")
    """The winds at which `density` is given."""
    density: Floats = quantity("s/m")
    """Power times the wind's probability density, over the available mean power."""
    cut_in: float
    """The wind in m/s above which the turbine produces."""
    slope: float
    """Of `density` just above cut-in, per (m/s)²: the report's E₀."""
    peak_speed: float
    """The wind in m/s at the highest `density`."""
    ratio: float
    """The report's R, taken as `peak_speed` over `cut_in`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Matching(Labelled):
    """One entry for each turbine at each site."""

    site: NDArray[np.str_] = quantity()
    """The site's label."""
    turbine: NDArray[np.str_] = quantity()
    """The turbine's label."""
    slope: Floats = quantity("s²/m²")
    """That of the `EnergyDistribution`."""
    ratio: Floats = quantity()
    """That of the `EnergyDistribution`."""
    efficiency: Floats = quantity()
    """The best that the search found."""
    window: Floats = quantity("s")
    """Of the best run."""
    threshold: Floats = quantity()
    """Of the best run, in m/s or W."""


def energy_distribution(curve: PowerCurve, wind: Wind) -> EnergyDistribution:
    """Which wind speeds the energy comes from: the energy distribution of McNerney (1981).

    The more of it lies just above cut-in, the more a start/stop control can lose.

    Args:
        curve: The turbine's.
        wind: The site's.

    Returns:
        The distribution and the two numbers that sum it up. All is NaN in a wind that never
        reaches cut-in.
    """
    speed = np.linspace(0, 1.05 * wind.exceeded(_RARE), _POINTS)
    available, cut_in = curve.available(wind) or math.nan, curve.cut_in
    density = curve.at(speed) * wind.density(speed) / available
    span = _SLOPE_SPAN * (cut_in or curve.wind_speed[1])
    rise = (curve.at(cut_in + span) - curve.at(cut_in)) / span
    peak = math.nan if math.isnan(available) else float(speed[density.argmax()])
    jumps = curve.at(cut_in) > 1e-3 * curve.power.max() and not math.isnan(available)
    return EnergyDistribution(
        wind_speed=speed,
        density=density,
        cut_in=cut_in,
        slope=float(rise * wind.density(np.array(cut_in)) / available),
        peak_speed=peak,
        ratio=peak / cut_in if cut_in else math.nan,
        notes=("The power jumps at cut-in; the slope leaves the jump out.",) if jumps else (),
    )


class SearchKeywords(TypedDict, total=False):
    """The keywords of `search_start_stop`."""

    windows: ArrayLike | None
    thresholds: ArrayLike | None
    stop_thresholds: ArrayLike | None
    around_cut_in: ArrayLike
    cutoffs: ArrayLike
    hysteresis: bool
    start_energy_kwh: float | None
    blind: float | None
    coasting: Coasting | None


def match_sites(
    turbines: Mapping[str, PowerCurve],
    sites: Mapping[str, WindSeries],
    algorithm: str = "moving-power",
    *,
    progress: bool = False,
    **search: Unpack[SearchKeywords],
) -> Matching:
    """The best start/stop efficiency of each turbine at each site.

    Args:
        turbines: Power curves by name.
        sites: Wind records by name.
        algorithm: As in `start_stop`.
        progress: Show it on standard error, if the work is long.
        **search: The keywords of `search_start_stop`.

    Returns:
        One row for each pair, with the slope and the speed ratio of its energy distribution.
    """
    if not (turbines and sites):
        raise InputError("Give at least one turbine and one site.")
    rows, notes = [], list[str]()
    with progress_bar("Matching", len(turbines) * len(sites), show=progress) as advance:
        for site, wind in sites.items():
            for turbine, curve in turbines.items():
                best = search_start_stop(curve, wind, algorithm, **search).best()
                shape = energy_distribution(curve, wind)
                found = best.efficiency[0], best.window[0], best.threshold[0]
                rows.append((site, turbine, shape.slope, shape.ratio, *found))
                notes += best.notes
                advance(1)
    names = ("site", "turbine", "slope", "ratio", "efficiency", "window", "threshold")
    table: dict[str, Any] = dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True))
    return Matching(**table, notes=tuple(dict.fromkeys(notes)))
