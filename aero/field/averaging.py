"""Samples to a table of means over whole periods of the clock, with the rotor's λ and CP."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from aero.core.arrays import Bools, Floats, Ints, fraction, positive, within
from aero.core.errors import InputError
from aero.core.units import RPM
from aero.field.setting import Geometry
from aero.io.logs.cadence import GAP_STEPS, Samples
from aero.io.logs.log import LogAccount
from aero.io.logs.stamps import SECOND

_LEAST_EFFICIENCY = 0.01  # a table may start at 0
_TOLERANCE, _MOST_STEPS = 1e-5, 60

TEN_MINUTES = 600 * SECOND
GUSTY_PERIOD = 60 * SECOND
"""From here on a mean spans gusts, and has a turbulence intensity of its own."""

MAX_MEANS = 12_000_000
_DROPOUT_SHARE = 0.02  # of the period, and at most the next: a hole this short is not a gap
_LONGEST_DROPOUT = 5 * SECOND
_MISSING_SHARE = 0.1  # of the period, in all its dropouts together
_JITTER = 0.05  # of the period: how far the stamp of a ready mean may stray
_HOLD, _READ_AT = "hold", "read_at"  # of an uneven sample: for how long, and its own stamp
_ANGLES = ("wind_direction", "yaw_error")

Columns = dict[str, Any]


@runtime_checkable
class EfficiencyMap(Protocol):
    """As `aero.operation.EfficiencyTable` is."""

    def at(self, power: Floats, rpm: Floats) -> Floats:
        """The generator's efficiency at a shaft power in W."""


@dataclass(frozen=True)
class Losses:
    """From the power in a log back to the power of the rotor (F3)."""

    efficiency: float | EfficiencyMap | None
    friction_torque: float
    """N m. Its loss is linear in speed."""

    def __post_init__(self) -> None:
        within("friction_torque", self.friction_torque, 0, np.inf)
        if self.efficiency is not None and not isinstance(self.efficiency, EfficiencyMap):
            positive("efficiency", fraction("efficiency", self.efficiency))

    @property
    def needs_speed(self) -> bool:
        mapped = isinstance(self.efficiency, EfficiencyMap)
        by_speed = mapped and getattr(self.efficiency, "rpm", True) is not None
        return by_speed or self.friction_torque > 0

    def rotor_power(self, channels: dict[str, Floats]) -> Floats | None:
        """Sample by sample; None where there is nothing to correct."""
        power = channels["power"]
        rpm = np.nan_to_num(channels.get("rotor_speed", np.zeros_like(power)))
        efficiency = channels.get("efficiency") if self.efficiency is None else self.efficiency
        if efficiency is None and not self.friction_torque:
            return None
        if isinstance(efficiency, EfficiencyMap):
            efficiency = _at_output(efficiency, np.abs(power), rpm)
        if efficiency is not None:
            # When the generator drives the rotor, the losses come out of the logged power.
            power = np.where(power > 0, power / efficiency, power * efficiency)
        return power + self.friction_torque / RPM * np.abs(rpm)


def _at_output(table: EfficiencyMap, output: Floats, rpm: Floats) -> Floats:
    """The table is over shaft power, which is output over efficiency: iterate, with damping."""
    efficiency, unsettled = np.ones_like(output), np.arange(len(output))
    for _ in range(_MOST_STEPS):
        guess = efficiency[unsettled]
        found = fraction("efficiency", table.at(output[unsettled] / guess, rpm[unsettled]))
        efficiency[unsettled] = np.sqrt(guess * np.maximum(found, _LEAST_EFFICIENCY))
        unsettled = unsettled[np.abs(efficiency[unsettled] - guess) > _TOLERANCE]
        if not unsettled.size:
            break
    return efficiency


class Averager:
    """Samples to means over whole periods of the clock. A period with a gap in it has no mean."""

    def __init__(self, seconds: float | None, losses: Losses, inertia: float) -> None:
        """With no `seconds`, the period is a minute or the log's own step, whichever is longer."""
        self.losses, self.inertia = losses, inertia
        self.needs_speed = losses.needs_speed or inertia > 0
        self._asked = seconds is not None
        self.period = GUSTY_PERIOD if seconds is None else round(seconds * SECOND)
        self.rows_at_gaps = self.periods_at_gaps = 0
        self.reach = 0
        """The longest time for which a sample was taken to hold, if they came unevenly."""

    def means(self, stream: Iterable[Samples], timed: bool) -> Columns:
        """Single precision, as the means of a long log are what fills the memory."""
        parts: dict[str, list[Any]] = {}
        count = 0
        stream = self._weighted(stream) if timed else map(self._as_ready_means, stream)
        for samples, before, after in self._whole_periods(stream):
            for name, column in self._slab_means(samples, before, after).items():
                parts.setdefault(name, []).append(column.astype("i8" if name == "time" else "f4"))
            count += len(parts["time"][-1])
            if count > MAX_MEANS:
                raise InputError(
                    f"The log gives more than the limit of {MAX_MEANS:,} means. "
                    "Take a longer --average."
                )
        if not count:
            raise InputError(
                f"The log has no period of {self.period / SECOND:g} s without a gap. "
                "Take a shorter --average."
            )
        columns = {name: np.concatenate(parts.pop(name)) for name in [*parts]}
        columns["ti"] = self._turbulence(columns, timed)
        del columns["wind_std"]
        return columns

    def _as_ready_means(self, samples: Samples) -> Samples:
        """Rows without time, each in a period of its own."""
        time = samples.time // SECOND * self.period
        return Samples(time, np.full(len(time), self.period), samples.channels)

    def _weighted(self, stream: Iterable[Samples]) -> Iterator[Samples]:
        """Uneven samples with the time for which each holds. Even ones pass as they are."""
        waiting = None  # the last sample, whose hold ends in the next slab
        for samples in stream:
            if not samples.reach:
                yield samples
                continue
            if waiting is None:
                self._fit_period(samples)
            self.reach = max(self.reach, samples.reach)
            joined = samples if waiting is None else _joined(waiting, samples)
            waiting = _part(joined, slice(-1, None))
            if len(joined.time) > 1:
                intervals = np.diff(joined.time)
                holds = np.where(intervals <= samples.reach, intervals, joined.step[:-1])
                yield self._cut_at_periods(_part(joined, slice(-1)), np.minimum(holds, intervals))
        if waiting is not None:
            yield self._cut_at_periods(waiting, waiting.step)

    def _cut_at_periods(self, samples: Samples, holds: Ints) -> Samples:
        """Repeats a sample at the start of each further period that it holds into."""
        start, end = samples.time, samples.time + holds
        pieces = (end - 1) // self.period - start // self.period + 1
        row = np.repeat(np.arange(len(start)), pieces)
        piece = np.arange(len(row)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
        edge = (start[row] // self.period + piece) * self.period
        time = np.maximum(start[row], edge)
        channels = {name: values[row] for name, values in samples.channels.items()}
        channels[_HOLD] = (np.minimum(end[row], edge + self.period) - time).astype(float)
        channels[_READ_AT] = start[row].astype(float)
        return Samples(time, np.minimum(samples.step[row], self.period // 2), channels)

    def _whole_periods(self, stream: Iterable[Samples]) -> Iterator[tuple[Samples, float, float]]:
        """Slabs cut between periods, with the times of the samples just before and after."""
        held, before = None, -np.inf
        for samples in stream:
            if held is None:
                self._fit_period(samples)
            samples = self._on_the_clock(samples if held is None else _joined(held, samples))
            cut = np.searchsorted(samples.time, samples.time[-1] // self.period * self.period)
            held = _part(samples, slice(cut, None))
            if cut:
                yield _part(samples, slice(cut)), before, held.time[0]
                before = samples.time[cut - 1]
        if held is not None:
            yield held, before, np.inf

    def _fit_period(self, samples: Samples) -> None:
        step = int(samples.step.min())
        if step <= GAP_STEPS * self.period:
            return
        intervals = np.diff(samples.time)
        if (usual := intervals[np.abs(intervals - step) <= _JITTER * step]).size:
            step = int(usual.mean())
        if self._asked and self.period < TEN_MINUTES:
            raise InputError(
                f"The log has one row every {step / SECOND:g} s, which cannot give means of "
                f"{self.period / SECOND:g} s. Give --average {round(step / SECOND, 1):g} or more."
            )
        self.period = round(step / SECOND) * SECOND

    def _on_the_clock(self, samples: Samples) -> Samples:
        """A ready mean that is stamped a moment early would fall into its predecessor's period."""
        slack = _JITTER * self.period
        ready = np.abs(samples.step - self.period) <= slack
        if not ready.any():
            return samples
        early = -samples.time % self.period
        time = np.maximum.accumulate(samples.time + np.where(ready & (early <= slack), early, 0))
        return Samples(time, np.where(ready, self.period, samples.step), samples.channels)

    def _slab_means(self, samples: Samples, before: float, after: float) -> Columns:
        time, channels = samples.time, samples.channels
        periods = time // self.period
        starts = np.flatnonzero(np.diff(periods, prepend=periods[0] - 1))
        counts = np.diff(starts, append=len(time))
        holds = channels.get(_HOLD)
        mean = partial(_mean, starts=starts, weights=holds)
        if holds is None:
            rows, whole = counts, self._without_gaps(samples, starts, before, after)
        else:
            rows = np.add.reduceat(channels[_READ_AT] == time, starts, dtype=np.int64)
            whole = np.add.reduceat(holds, starts) >= self.period - self._longest_dropout
        means = {"time": periods[starts] * self.period, "samples": rows}
        for name in ("rotor_speed", "power", "density"):
            if name in channels:
                means[name] = mean(channels[name])
        for name in set(_ANGLES) & channels.keys():
            angle = np.radians(channels[name], dtype="f4")
            means[name] = np.degrees(np.arctan2(*(mean(f(angle)) for f in (np.sin, np.cos))))
        means |= _wind(samples, starts, counts)
        if "rotor_speed" in channels:
            slowest = np.fmin(channels["rotor_speed"], channels.get("rotor_speed_min", np.inf))
            means["rotor_speed_min"] = np.fmin.reduceat(slowest, starts)
        rotor_power = self.losses.rotor_power(channels)
        stored = self._stored_power(samples, starts, counts) if self.inertia else 0.0
        means["power"] += stored
        if rotor_power is not None:
            means["logged_power"] = means["power"]
            means["power"] = mean(rotor_power) + stored
        self.rows_at_gaps += int(rows[~whole].sum())
        self.periods_at_gaps += int(np.count_nonzero(~whole))
        return {name: column[whole] for name, column in means.items()}

    @property
    def _longest_dropout(self) -> float:
        return min(_DROPOUT_SHARE * self.period, _LONGEST_DROPOUT)

    def _without_gaps(self, samples: Samples, starts: Ints, before: float, after: float) -> Bools:
        time, step = samples.time, samples.step
        elapsed = np.diff(time.astype(float), prepend=before, append=after)
        into = time % self.period
        # The time of the samples that are missing before and after each one, within its period.
        leading = np.floor(np.minimum(into, elapsed[:-1] - step) / step + 0.01) * step
        leading[elapsed[:-1] <= GAP_STEPS * step] = 0
        inner = np.where(elapsed[:-1] > GAP_STEPS * step, elapsed[:-1] - step, 0)
        inner[starts] = leading[starts]
        last = np.append(starts[1:], len(time)) - 1
        trailing = (np.ceil((self.period - into[last]) / step[last] - 0.01) - 1) * step[last]
        trailing[elapsed[last + 1] <= GAP_STEPS * step[last]] = 0
        longest = np.maximum(np.maximum.reduceat(inner, starts), trailing)
        return (longest <= self._longest_dropout) & (
            np.add.reduceat(inner, starts) + trailing <= _MISSING_SHARE * self.period
        )

    def _stored_power(self, samples: Samples, starts: Ints, counts: Ints) -> Floats:
        """The rate at which the rotor gains kinetic energy over each period."""
        if samples.step.min() > self.period / 2:
            raise InputError("--inertia needs raw samples, at least two in each mean.")
        energy = 0.5 * self.inertia * (samples.channels["rotor_speed"] / RPM) ** 2
        last = starts + counts - 1
        time = samples.channels.get(_READ_AT, samples.time)
        seconds = np.maximum(time[last] - time[starts], 1) / SECOND
        return (energy[last] - energy[starts]) / seconds

    def _turbulence(self, means: Columns, timed: bool) -> Floats:
        """σ/U of each mean; for short means, that of the ten minutes around it."""
        wind, spread = means["wind_speed"], means["wind_std"]
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.period >= GUSTY_PERIOD or not timed:
                return spread / wind
            blocks = means["time"] // TEN_MINUTES
            starts = np.flatnonzero(np.diff(blocks, prepend=blocks[0] - 1))
            counts = np.diff(starts, append=len(blocks))
            mean = _mean(wind, starts)
            variance = _mean(np.nan_to_num(spread) ** 2 + wind.astype(float) ** 2, starts) - mean**2
            ti = np.sqrt(np.maximum(variance, 0)) / mean
        ti[counts * self.period < GUSTY_PERIOD] = np.nan
        return np.repeat(ti.astype("f4"), counts)


def _wind(samples: Samples, starts: Ints, counts: Ints) -> Columns:
    """Rows that are means themselves add their own variance, as if it were normal."""
    channels = samples.channels
    wind = channels["wind_speed"]
    own = channels.get("wind_std", channels.get("ti", np.nan) * wind) ** 2
    holds = channels.get(_HOLD)
    mean = _mean(wind, starts, holds)
    unknown = (counts == 1) & np.isnan(own[starts])
    own = np.nan_to_num(own)
    variance = _mean((wind - np.repeat(mean, counts)) ** 2 + own, starts, holds)
    cube = _mean(wind * (wind * wind + 3 * own), starts, holds)
    variance[unknown] = np.nan
    cube[unknown & (samples.step[starts] >= GUSTY_PERIOD)] = np.nan
    return {"wind_speed": mean, "wind_std": np.sqrt(variance), "wind_cube": cube}


def _mean(values: Floats, starts: Ints, weights: Floats | None = None) -> Floats:
    """Of the values that are not NaN."""
    known = ~np.isnan(values)
    if weights is None and known.all():
        return np.add.reduceat(values, starts, dtype=float) / np.diff(starts, append=len(values))
    terms = np.where(known, values if weights is None else values * weights, 0)
    total = np.add.reduceat(known if weights is None else known * weights, starts, dtype=float)
    with np.errstate(invalid="ignore"):
        return np.add.reduceat(terms, starts, dtype=float) / total


def _part(samples: Samples, rows: slice) -> Samples:
    channels = {name: values[rows] for name, values in samples.channels.items()}
    return Samples(samples.time[rows], samples.step[rows], channels)


def _joined(first: Samples, second: Samples) -> Samples:
    channels = {name: np.append(v, second.channels[name]) for name, v in first.channels.items()}
    return Samples(np.append(first.time, second.time), np.append(first.step, second.step), channels)


def table_of_means(
    columns: Columns, period: int, account: LogAccount, shape: Geometry
) -> pd.DataFrame:
    """Takes the arrays out of `columns`."""
    time, wind = columns.pop("time"), columns["wind_speed"]
    scale = np.float32(0.5 * shape.area) * columns["density"]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        columns["cp"] = columns["power"] / (scale * wind**3)
        columns["cp_mean_cube"] = columns["power"] / (scale * columns.pop("wind_cube"))
        if "logged_power" in columns:
            columns["cp_logged"] = columns.pop("logged_power") / (scale * wind**3)
        if "rotor_speed" in columns:
            columns["tsr"] = columns["rotor_speed"] * np.float32(shape.radius / RPM) / wind
    if "wind_direction" in columns:
        columns["wind_direction"] %= 360
    columns["samples"] = columns["samples"].astype(np.int32)
    apart = np.diff(time, prepend=time[0]) > (period if account.timed else 0)
    columns["stretch"] = np.cumsum(apart, dtype=np.int32)
    index = pd.Index(time.view("M8[us]" if account.dated else "m8[us]"), name="time", copy=False)
    means = pd.DataFrame(columns, index, copy=False)
    means.attrs.update(area=shape.area, average=period / SECOND, timed=account.timed)
    columns.clear()
    return means
