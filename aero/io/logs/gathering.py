"""Logs whose channels are not read at the same moment, gathered into one table of even steps.

Home Assistant, InfluxDB and historians export a row for each reading, with the sensor's name in
one column and its value in another. Other loggers fill one cell of each row, give each channel a
time column of its own, or write a file for each. All of them are a series for each channel.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aero.core.arrays import Ints
from aero.core.errors import InputError
from aero.core.units import is_unit
from aero.io.channels import CALENDAR, channel_candidates
from aero.io.headings import Heading, parse_headings
from aero.io.logs.clock import Clock
from aero.io.logs.columns import Plan, find_labels, time_labels
from aero.io.logs.log import Tally
from aero.io.logs.log_format import LogFormat
from aero.io.logs.sources import Source, from_frame, has_own_units, to_numbers
from aero.io.logs.stamps import HOUR, NO_TIME, SECOND

_NAME_COLUMNS = (
    *("entityid", "field", "channel", "sensor", "sensorid", "sensorname", "tag", "tagname"),
    *("variable", "parameter", "signal", "metric", "topic", "key", "item", "name", "measurement"),
)
_VALUE_COLUMNS = ("value", "val", "reading", "state", "payload")
_UNIT_COLUMNS = ("unit", "units", "unitofmeasurement", "uom")
_POLLED_SPREAD = 1.5  # a channel whose intervals are within this factor is polled on a timer
_POLLED_HOLD = 2.5  # of its interval: one reading may be lost
_CHANGED_HOLD = 10.0  # of its long intervals, for a channel that is logged when it changes
_RESTING_HOLD = 24 * HOUR  # a reading of zero stays as it is through a calm
_MOST_ROWS = 30_000_000


class _Series(NamedTuple):
    time: Ints
    values: Any


def is_scattered(source: Source, plan: Plan, required: Sequence[str]) -> bool:
    """Whether the channels of a table with a column for each are logged at different times."""
    clocks = _own_clocks(plan.headings, plan.labels)
    recipes = [plan.recipes[channel] for channel in required or plan.recipes]
    wanted = sorted({plan.positions[name] for recipe in recipes for name in recipe.sources})
    if not plan.timed or not (clocks or (len(wanted) > 1 and not source.starts_full)):
        return False
    cells = next(source.chunks(sorted({*wanted, *clocks}), []), (pd.DataFrame(), 0))[0]
    if cells.empty:
        return False
    if any(not cells[clock].equals(cells[clocks[0]]) for clock in clocks):
        return True
    filled = cells[wanted].notna().to_numpy()
    filled = filled[filled.any(axis=1)]
    if len(wanted) < 2 or not filled.any(axis=0).all():
        return False
    # In an outage a column is empty for one long stretch; here its readings lie among the others'.
    followed = (filled[1:] & filled[:-1]).sum(axis=0) / filled.sum(axis=0)
    complete = filled.all(axis=1).mean()
    return bool(complete == 0 or (complete < 0.6 and followed.min() < 0.6))


def is_long(source: Source) -> bool:
    """Whether the table has a column of sensors' names and one of their values."""
    headings = parse_headings(source.headings)
    wide = any(channel_candidates(name, headings) for name in ("wind_speed", "power"))
    return not wide and bool(_among(_NAME_COLUMNS, headings) and _among(_VALUE_COLUMNS, headings))


def _among(names: Sequence[str], headings: list[Heading]) -> list[int]:
    """The positions of the columns of these names, in the order of the names."""
    return [heading.position for name in names for heading in headings if heading.name == name]


def _own_clocks(headings: list[Heading], labels: dict[str, Heading]) -> list[int]:
    """The positions of the time columns, if several have the same heading."""
    time = labels["time"].text if "time" in labels else None
    clocks = [heading.position for heading in headings if heading.text == time]
    return clocks if len(clocks) > 1 else []


class _File:
    """The series that one file holds."""

    def __init__(self, source: Source, log_format: LogFormat) -> None:
        self.source, self.format = source, log_format
        self.headings = parse_headings(source.headings)
        self.labels = find_labels(self.headings, log_format)
        self.long = is_long(source)
        self._columns: dict[str, int] = {}
        self._names_by_key: dict[tuple[str, ...], str] = {}
        if self.long:
            self._key_columns = _among((*_NAME_COLUMNS, *_UNIT_COLUMNS), self.headings)
            self._names_by_key = self._name_the_sensors()
        else:
            self._columns = self._name_the_columns()
        self.names = [*self._columns, *self._names_by_key.values()]

    def _name_the_columns(self) -> dict[str, int]:
        labels = {heading.text for label, heading in self.labels.items() if label != "status"}
        others = [heading for heading in self.headings if heading.text not in labels]
        if len(others) == 1 and others[0].name in _VALUE_COLUMNS:  # only the file says of what
            unit = f" [{others[0].unit}]" if others[0].unit else ""
            return {Path(self.source.name).stem + unit: others[0].position}
        texts = [heading.text for heading in others]
        return {
            h.text if texts.count(h.text) == 1 else f"{h.text} #{h.position + 1}": h.position
            for h in others
        }

    def _name_the_sensors(self) -> dict[tuple[str, ...], str]:
        """A heading for each sensor, from as few of the columns as tell the sensors apart."""
        at = self._key_columns
        found = [
            self._keys(cells[cells[self._value_column].notna()]).drop_duplicates()
            for cells, _ in self.source.chunks(sorted([*at, self._value_column]), at)
        ]
        if not found:
            return {}
        keys = pd.concat(found).drop_duplicates()
        keys = keys[keys[at[0]] != self.headings[at[0]].text]  # a header that is repeated
        unit_columns = _among(_UNIT_COLUMNS, self.headings)
        unit_columns += [position for position in at[1:] if keys[position].map(is_unit).all()]
        names = keys[at[0]]
        for position in at[1:]:
            if position not in unit_columns:
                shared = keys[position].groupby(names.to_numpy()).transform("nunique") > 1
                names = names.where(~shared.to_numpy(), keys[position] + " " + names)
        if unit_columns:
            units = keys[unit_columns[0]]
            names = names.where(units == "", names + " [" + units + "]")
        return dict(zip(keys.itertuples(index=False, name=None), names, strict=True))

    @property
    def _value_column(self) -> int:
        return _among(_VALUE_COLUMNS, self.headings)[0]

    def _keys(self, cells: pd.DataFrame) -> pd.DataFrame:
        return cells[self._key_columns].astype(object).fillna("").astype(str).reset_index(drop=True)

    def readings(self, names: Sequence[str], clock: Clock) -> Iterator[tuple[str, Ints, Any]]:
        """The name, times and cells of each wanted series, chunk by chunk."""
        columns = {name: self._columns[name] for name in names if name in self._columns}
        textual = [
            self.labels[label].position for label in ("date", "turbine") if label in self.labels
        ]
        clocks = _own_clocks(self.headings, self.labels)
        wanted = {*columns.values(), *clocks, *textual}
        wanted |= {heading.position for heading in time_labels(self.labels).values()}
        if self.long:
            textual += self._key_columns
            wanted |= {*self._key_columns, self._value_column}
        for chunk, _ in self.source.chunks(sorted(wanted), textual):
            cells = self._one_turbine(chunk)
            if self.long and len(cells):
                time = clock.read(self.source, self.labels, cells)
                for key, rows in self._keys(cells).groupby(self._key_columns).indices.items():
                    name = self._names_by_key.get(key if isinstance(key, tuple) else (key,))
                    if name in names:
                        yield str(name), time[rows], cells[self._value_column].iloc[rows]
            times: dict[int, Ints] = {}
            for name, position in columns.items() if len(cells) else ():
                own = max((at for at in clocks if at < position), default=-1)
                if own not in times:
                    labels = self.labels | ({"time": self.headings[own]} if own >= 0 else {})
                    times[own] = clock.read(self.source, labels, cells)
                filled = cells[position].notna().to_numpy()
                yield name, times[own][filled], cells[position][filled]

    def _one_turbine(self, cells: pd.DataFrame) -> pd.DataFrame:
        if "turbine" not in self.labels:
            return cells
        turbines = cells[self.labels["turbine"].position].astype(str).str.strip()
        if self.format.turbine is not None:
            return cells[turbines.str.lower() == str(self.format.turbine).lower()]
        if turbines.nunique() > 1:
            names = ", ".join(sorted(turbines.dropna().unique())[:20])
            raise InputError(
                f"{self.source.name} holds several turbines ({names}). Choose with --turbine."
            )
        return cells


def gathered_format(log_format: LogFormat) -> LogFormat:
    """What is left to apply to a gathered table, whose time and turbine are settled."""
    settled = ("time", "date", "turbine", *CALENDAR)
    columns = {k: text for k, text in log_format.columns.items() if k not in settled}
    return replace(log_format, columns=columns, turbine=None)


def gather(
    sources: Sequence[Source],
    log_format: LogFormat,
    plan_for: Callable[[str, Sequence[str]], Plan],
    tally: Tally,
) -> tuple[Source, Plan, list[str]]:
    """One table with a column for each series that is needed, its plan, and the files used."""
    files = [_File(source, log_format) for source in sources]
    files = [file for file in files if time_labels(file.labels)] or files[:1]
    title = files[0].source.name
    if not time_labels(files[0].labels):
        raise InputError(f"{title} has no column of time. Name it with --column time=HEADING.")
    headings = ["timestamp", *dict.fromkeys(name for file in files for name in file.names)]
    plan = plan_for(title, headings)
    names = {headings[at]: use for use, at in plan.positions.items() if use != "time"}
    files = [file for file in files if names.keys() & set(file.names)]
    clock = Clock(log_format, [(file.source, file.labels) for file in files], tally)
    parts: dict[str, list[_Series]] = {}
    for file in files:
        for name, time, cells in file.readings([*names], clock):
            is_text = names[name] == "status" or has_own_units(cells)
            values = cells.to_numpy(object) if is_text else to_numbers(cells, file.source.decimal)
            if (timed := time != NO_TIME).any():
                parts.setdefault(name, []).append(_Series(time[timed], values[timed]))
    clock.check_zones()
    series = {name: _in_order(title, name, some, bool(clock.dated)) for name, some in parts.items()}
    table = _on_even_steps(title, series, [n for n in series if names[n] != "status"], tally)
    stamps = pd.Series(table.pop("timestamp").view("M8[us]" if clock.dated else "m8[us]"))
    table["timestamp"] = stamps.dt.tz_localize("UTC") if clock.zones == {True} else stamps
    unread = pd.Categorical.from_codes(np.full(len(stamps), -1), [])  # a byte a row
    frame = pd.DataFrame({name: table.get(name, unread) for name in headings}, copy=False)
    source = replace(from_frame(frame), name=title, gathered=True, known=None)
    return source, plan, [file.source.name for file in files]


def _in_order(title: str, name: str, parts: list[_Series], dated: bool) -> _Series:
    """Sorted by time, with the last of the readings that share a stamp."""
    time, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    steps = np.diff(time)
    if not dated and (steps < 0).any() and (steps > 0).any():
        raise InputError(
            f"{title}: the clock of '{name}' has no date and starts again. Split the log there."
        )
    order = np.argsort(time, kind="stable")
    time, values = time[order], values[order]
    steps = np.diff(time)
    clashes = np.count_nonzero((steps == 0) & (values[1:] != values[:-1]))
    if 3 * clashes > len(time) and not (steps == SECOND).any():
        raise InputError(
            f"{title}: '{name}' has several different readings at most of its times. If they are "
            "of several turbines, name their column with --column turbine=HEADING."
        )
    last = np.append(steps > 0, True)
    return _Series(time[last], values[last])


def _holds(series: _Series) -> Ints:
    """For how long each reading stands: until the next, unless the channel fell silent."""
    intervals = np.diff(series.time)
    if not intervals.size:
        return np.array([_RESTING_HOLD])
    short, usual, long = np.percentile(intervals, [25, 50, 90], method="lower")
    on_change = np.all(series.values[1:] != series.values[:-1])
    polled = long <= _POLLED_SPREAD * short and not on_change
    limit = np.full(len(intervals), _POLLED_HOLD * usual if polled else _CHANGED_HOLD * long)
    if on_change:
        limit[series.values[:-1] == 0] = np.maximum(limit[0], _RESTING_HOLD)
    return np.append(np.where(intervals <= limit, intervals, usual), long)


def _on_even_steps(
    title: str, series: dict[str, _Series], measured: list[str], tally: Tally
) -> dict[str, Any]:
    """Each series' latest reading, at the rate of the one that is logged most often."""
    fastest = max(measured, key=lambda name: len(series[name].time), default=None)
    if fastest is None or len(series[fastest].time) < 2:
        raise InputError(f"{title} has fewer than two readings of each channel at a readable time.")
    lead = series[fastest]
    step = _round_step(np.diff(lead.time))
    first = (lead.time + step // 2) // step
    counts = (lead.time + _holds(lead) + step // 2) // step - first
    if counts.sum() > _MOST_ROWS:
        raise InputError(
            f"{title} gives more than {_MOST_ROWS:,} rows at one every {step / SECOND:g} s. "
            "Export a shorter time, or a table with a column for each channel."
        )
    time = (np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())) * step
    table = {"timestamp": time}
    # Each row reaches half a step past the lead's stamp, for the channels that are read after it.
    lag = int(np.median(lead.time - first * step))
    reach = time + lag + step // 2 - 1
    shares = []
    for name, one in series.items():
        latest = np.searchsorted(one.time, reach, "right") - 1
        standing = latest >= 0
        if name in measured:
            standing &= reach < one.time[latest] + _holds(one)[latest]
            held = np.mean(standing[1:] & (np.diff(latest) == 0))
            shares.append(f"{held:.0%} for '{name}'")
        table[name] = np.where(standing, one.values[latest], np.nan)
    tally.note(
        f"The channels are logged apart. Their {sum(len(one.time) for one in series.values())} "
        f"readings are gathered into a row every {step / SECOND:g} s, in which each holds until "
        f"the next. The rows with a reading held over are {', '.join(shares)}."
    )
    return table


def _round_step(intervals: Ints) -> int:
    """The usual interval of a polled channel, or a short one of any other, to two digits."""
    short, usual, long = np.percentile(intervals, [25, 50, 90], method="lower")
    step = usual if long <= _POLLED_SPREAD * short else short
    if step > 60 * SECOND:
        return round(step / (10 * SECOND)) * 10 * SECOND
    return max(int(float(f"{step:.2g}")), 1)
