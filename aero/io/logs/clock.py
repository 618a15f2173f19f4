"""A log's time columns to microseconds, whatever they hold."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aero.core.arrays import Bools, Floats, Ints
from aero.core.errors import InputError
from aero.core.units import scaled_unit
from aero.io.channels import CALENDAR
from aero.io.headings import Heading
from aero.io.logs.columns import time_labels
from aero.io.logs.log import ColumnUse, Tally
from aero.io.logs.log_format import LogFormat
from aero.io.logs.sources import Source, has_own_units, own_units, to_numbers
from aero.io.logs.stamps import (
    DAY,
    HOUR,
    NO_TIME,
    SECOND,
    AmbiguousDateError,
    calendar_days,
    evident_order,
    parse_stamps,
    unpack,
)

_UNIX_SECONDS = (6e8, 4.2e9)  # the years 1989 to 2103
_DAY_EPOCHS = {25_569: (30_000, 75_000), 719_529: (724_000, 769_000)}  # Excel's and MATLAB's 1970
_PACKED = (
    *("yyyymmddhhmmss", "yyyymmddhhmm", "yyyymmddhh", "yyyymmdd"),
    *("yymmddhhmmss", "yymmddhhmm", "yymmddhh"),
)
_PACKED_YEARS = (np.datetime64("1930", "us"), np.datetime64("2070", "us"))
_PACKED_SHARE = 0.95  # of the numbers, that must be dates
_LONGEST_ODD_STEP = 45  # s; loggers that are slower keep to an even part of the hour
_COMMON_YEAR = 2001  # for dates without one
_LONGEST_SECONDS = 8e9  # microseconds stay exact in a float
_SUMMER_TIME_JUMP = HOUR // 3
_SAMPLE = 200


Labels = Mapping[str, Heading]


class _Times(NamedTuple):
    time: Ints
    dated: bool
    in_utc: Bools | bool
    description: str


class Clock:
    """Reads the stamps of all the files of one log."""

    def __init__(
        self, log_format: LogFormat, files: Sequence[tuple[Source, Labels]], tally: Tally
    ) -> None:
        """`files` are searched for the order of day and month, where a stamp leaves it open."""
        self.format, self.tally, self._files = log_format, tally, files
        self.order = log_format.date_order
        self.dated: bool | None = None
        self.zones: set[bool] = set()
        """Whether stamps were in UTC (True), on a local clock (False), or both."""
        self._untimed_rows = 0
        self._spellings: dict[tuple[str, Heading], str] = {}
        self._midnights: dict[str, tuple[int, int]] = {}
        self._folds: dict[int, tuple[int, bool]] = {}

    def read(self, source: Source, labels: Labels, cells: pd.DataFrame) -> Ints:
        """`NO_TIME` for a row without a time. A log without a time column gets a row a second."""
        labels = time_labels(labels)
        if not labels:
            self._untimed_rows += len(cells)
            return np.arange(self._untimed_rows - len(cells), self._untimed_rows) * SECOND
        columns = {label: cells[heading.position] for label, heading in labels.items()}
        if "time" in labels and not _lacks_date(columns["time"]):
            times = self._whole_stamps(source, labels["time"], columns)
            used = labels["time"].text
        else:
            times = self._from_parts(source, labels, columns)
            used = ", ".join(h.text for h in sorted(labels.values(), key=lambda h: h.position))
        if (times.time != NO_TIME).any() and not source.gathered:
            self.tally.mapping[ColumnUse("time", used, "", times.description)] = None
        return self._on_one_clock(source, times)

    def check_zones(self) -> None:
        if len(self.zones) > 1:
            raise InputError(
                "Some stamps carry an offset from UTC and some do not. Give --timezone for those."
            )

    def _whole_stamps(self, source: Source, heading: Heading, columns: dict[str, Any]) -> _Times:
        has_day = columns.keys() & {"date", "day", "day_of_year"}
        cells = columns["time"]
        if has_day and _holds_numbers(cells, source.decimal) and not self._told_unit(heading):
            values = to_numbers(cells, source.decimal)
            if _like_a_clock(values):
                raise InputError(
                    f"{source.name}: '{heading.text}' could be hours and minutes, or seconds. "
                    "Write times as 13:05:00, head them hhmm, or give --unit time=s."
                )
            days = next(columns[label] for label in sorted(has_day))
            if days.nunique() > 1 and not (values > 24).any():
                raise InputError(
                    f"{source.name}: '{heading.text}' could be the hour of the day. If it is, "
                    f"give --column hour='{heading.text}'; if not, --unit time=s."
                )
        return self._column(source, heading, cells)

    def _column(self, source: Source, heading: Heading, cells: Any) -> _Times:
        if cells.dtype.kind in "Mm":
            return _typed(cells)
        if has_own_units(cells.iloc[:3]):
            seconds = own_units(cells, source.decimal, "time")
            return self._counted(source, heading._replace(unit="s", factor=1.0), seconds)
        if _holds_numbers(cells, source.decimal):
            return self._counted(source, heading, to_numbers(cells, source.decimal))
        return self._written(source, cells.to_numpy(object))

    def _from_parts(self, source: Source, labels: Labels, columns: dict[str, Any]) -> _Times:
        """A day from one column or several, and a time of day from one or several."""
        if "time" in columns and "date" in columns:
            days = columns["date"].astype(str).str.removesuffix(" 00:00:00")
            return self._written(
                source, (days + " " + columns["time"].astype(str)).to_numpy(object)
            )
        parts = {k: to_numbers(v, source.decimal) for k, v in columns.items() if k in CALENDAR}
        if "date" in columns:
            day = self._column(source, labels["date"], columns["date"]).time
        elif parts.keys() & {"day", "day_of_year"}:
            day = self._midnight(parts)
        elif "time" in columns:
            return self._written(source, columns["time"].to_numpy(object))
        else:
            day = None
        if "time" in columns:
            clock = parse_stamps(columns["time"].to_numpy(object), self.order).time
        else:
            clock = _time_of_day(parts, labels.get("hour"))
        if day is None:
            return _Times(self._past_midnight(source.name, clock), False, False, "times of day")
        time = np.where((day == NO_TIME) | (clock == NO_TIME), NO_TIME, day + clock)
        return _Times(time, True, False, "dates and times in several columns")

    def _midnight(self, parts: dict[str, Floats]) -> Ints:
        """The start of each row's day. A day without a month is the day of the year."""
        whole = {k: np.where(np.abs(v) < 1e4, v, -1).astype(np.int64) for k, v in parts.items()}
        by_month = {"month", "day"} <= whole.keys()
        day = whole["day" if by_month or "day_of_year" not in whole else "day_of_year"]
        if "year" not in whole:
            self.tally.note(f"The dates have no year, and are taken to be in {_COMMON_YEAR}.")
        year = whole.get("year", np.full_like(day, _COMMON_YEAR))
        if by_month:
            days, valid = calendar_days(year, whole["month"], day)
        else:
            days, valid = calendar_days(year, np.ones_like(day), np.ones_like(day))
            days, valid = days + day - 1, valid & (day >= 1) & (day <= 366)
        return np.where(valid & (year >= 0), days * DAY, NO_TIME)

    def _on_one_clock(self, source: Source, times: _Times) -> Ints:
        time, dated, in_utc, _ = times
        known = time != NO_TIME
        if not known.any():
            return time
        if self.dated is not None and dated != self.dated:
            raise InputError(f"{source.name}: some stamps of this log have a date and some none.")
        self.dated = dated
        local = known & ~np.broadcast_to(in_utc, time.shape)
        if dated and self.format.timezone and local.any():
            time[local], local = self._to_utc(time[local]), np.zeros_like(local)
        self.zones |= set(np.unique(~local[known]).tolist())
        return time

    def _told_unit(self, heading: Heading) -> str:
        """The unit that the user or the heading gives, or ""."""
        if heading.factor != 1 and "time" not in self.format.units:
            raise InputError(f"'{heading.text}' has a factor. Give it as in --unit 'time=0.1 s'.")
        written = re.sub(r" (since|from|after) .*", "", heading.unit)  # "hours since start"
        unit = self.format.units.get("time", written)
        if not scaled_unit(unit, "time"):
            unit = unit.partition(" ")[0]
        return unit if scaled_unit(unit, "time") else ""

    def _spelling(self, source: Source, heading: Heading, values: Floats) -> str:
        """A unit or a packing. It is settled once for a file, as its last chunk may be short."""
        if (source.name, heading) not in self._spellings:
            if not values.size:
                return "s"
            spelling = self._told_unit(heading) or _packing(heading, values)
            if not spelling:
                spelling = _unit_of_count(source, heading, values)
                if spelling == "s" and not _is_unix(float(np.median(values))):
                    self.tally.note(
                        f"'{heading.text}' has no unit and is taken as seconds. If it is not, "
                        "give --unit time=UNIT."
                    )
            self._spellings[source.name, heading] = spelling
        return self._spellings[source.name, heading]

    def _counted(self, source: Source, heading: Heading, values: Floats) -> _Times:
        finite = values[np.isfinite(values)]
        typical = float(np.median(finite)) if finite.size else 0.0
        spelling = self._spelling(source, heading, finite)
        if (unit := scaled_unit(spelling, "time")) is None:
            return _Times(unpack(values, spelling), True, False, f"dates packed as {spelling}")
        epoch = _day_epoch(typical) if unit.name == "d" else 0
        seconds = (np.clip(values, -1e30, 1e30) - epoch) * unit.scale
        if unit.name in ("d", "h", "min"):  # fractions of a day do not hit whole seconds
            seconds = np.round(seconds, 3 if unit.name != "d" else 2)
        usable = np.abs(seconds) < _LONGEST_SECONDS
        time = np.rint(np.where(usable, seconds, 0) * SECOND).astype(np.int64)
        unix = _is_unix(typical * unit.scale) and not epoch
        time = np.where(usable, time, NO_TIME)
        return _Times(time, unix or epoch > 0, unix, f"numbers in {unit.name}")

    def _written(self, source: Source, cells: Any) -> _Times:
        evident = evident_order(cells[:: max(len(cells) // (10 * _SAMPLE), 1)])
        if evident and self.order not in (None, evident, "ymd"):
            told = "--date-order says" if self.format.date_order else "other stamps are in"
            raise InputError(
                f"{source.name} has dates in {evident} order, but {told} {self.order}."
            )
        self.order = self.order or evident
        try:
            time, dated, in_utc = parse_stamps(cells, self.order)
        except AmbiguousDateError as error:
            self.order = self._search_order()
            if self.order is None:
                raise InputError(
                    f"{source.name}: the day/month order of '{error}' is ambiguous. Give "
                    "--date-order dmy (day first) or --date-order mdy (month first)."
                ) from None
            time, dated, in_utc = parse_stamps(cells, self.order)
        order = f", {self.order}" if self.order else ""
        if dated:
            return _Times(time, True, in_utc, f"dates and times{order}")
        return _Times(self._past_midnight(source.name, time), False, in_utc, "times without a date")

    def _search_order(self) -> str | None:
        for source, labels in self._files:
            at = sorted({labels[label].position for label in ("time", "date") if label in labels})
            for cells, _ in source.chunks(at, at) if at else ():
                for position in at if len(cells) else ():
                    if order := evident_order(cells[position].to_numpy(object)):
                        return order
        return None

    def _past_midnight(self, name: str, times: Ints) -> Ints:
        """Adds a day each time that a clock without dates starts again."""
        known = times != NO_TIME
        time = times[known]
        if not time.size or np.mean(np.diff(time, prepend=time[0]) < 0) > 0.05:
            return times
        last, days = self._midnights.get(name, (int(time[0]), 0))
        passed = days + np.cumsum(np.diff(time, prepend=last) < -DAY // 2)
        self._midnights[name] = int(time[-1]), int(passed[-1])
        times[known] = time + passed * DAY
        return times

    def _to_utc(self, time: Ints) -> Ints:
        """In the hour that comes twice, the rows after the clock's step back are the second."""
        index = pd.DatetimeIndex(time.astype("M8[us]"))
        summer, winter = (
            index.tz_localize(self.format.timezone, np.full(len(time), first), "NaT")
            .as_unit("us")
            .asi8.copy()
            for first in (True, False)
        )
        twice = np.flatnonzero(summer != winter)
        for fold in np.unique(time[twice] // DAY).tolist():
            rows = twice[time[twice] // DAY == fold]
            last, stepped = self._folds.get(fold, (int(time[rows[0]]), False))
            second = stepped | (
                np.cumsum(np.diff(time[rows], prepend=last) < -_SUMMER_TIME_JUMP) > 0
            )
            summer[rows[second]] = winter[rows[second]]
            self._folds[fold] = int(time[rows[-1]]), bool(second[-1])
        return summer


def _typed(cells: Any) -> _Times:
    dated = cells.dtype.kind == "M"
    values = cells.to_numpy("M8[us]" if dated else "m8[us]").astype(np.int64)
    time = np.where(np.abs(values.astype(float)) < _LONGEST_SECONDS * SECOND, values, NO_TIME)
    in_utc = isinstance(cells.dtype, pd.DatetimeTZDtype)
    return _Times(time, dated, in_utc, "dates and times" if dated else "elapsed time")


def _time_of_day(parts: dict[str, Floats], hour_heading: Heading | None) -> Ints:
    zero = np.zeros_like(next(iter(parts.values())))
    hour, minute, second = (parts.get(part, zero) for part in ("hour", "minute", "second"))
    packed = hour_heading is not None and re.search("mm|min", hour_heading.text.lower())
    if "minute" not in parts and (packed or _like_a_clock(hour)):
        hour, minute = hour // 100, hour % 100
    valid = (hour >= 0) & (hour <= 24) & (minute >= 0) & (minute <= 60)
    valid &= (second >= 0) & (second < 61)
    seconds = (hour[valid] * 60 + minute[valid]) * 60 + second[valid]
    time = np.full(len(zero), NO_TIME)
    time[valid] = np.rint(seconds * SECOND)
    return time


def _lacks_date(cells: Any) -> bool:
    sample = cells.iloc[: 50 * _SAMPLE].dropna().iloc[:_SAMPLE].astype(str)
    return cells.dtype.kind != "M" and sample.str.match(r"\s*\d+:\d").mean() > 0.5


def _holds_numbers(cells: Any, decimal: str | None) -> bool:
    if cells.dtype.kind in "iuf":
        return True
    sample = cells.iloc[:: max(len(cells) // _SAMPLE, 1)].dropna()
    if 2 * sum(":" in str(cell) for cell in sample) > len(sample):  # far cheaper to see
        return False
    return 2 * int(np.isfinite(to_numbers(sample, decimal)).sum()) > len(sample)


def _like_a_clock(values: Floats) -> bool:
    """As 1305 or 130500 is."""
    known = values[np.isfinite(values)]
    return bool(known.size and 100 <= known.max() <= 240_000 and (known % 100 < 60).all())


def _day_epoch(typical: float) -> int:
    return next((epoch for epoch, (low, high) in _DAY_EPOCHS.items() if low < typical < high), 0)


def _is_unix(seconds: float) -> bool:
    return _UNIX_SECONDS[0] < seconds < _UNIX_SECONDS[1]


def _packing(heading: Heading, values: Floats) -> str:
    """How the numbers spell dates, or "" if they only count."""
    numbers = np.unique(values[: 10 * _SAMPLE])
    for spelling in _PACKED:
        time = unpack(numbers, spelling)
        dates = time.view("M8[us]")
        valid = (dates >= _PACKED_YEARS[0]) & (dates < _PACKED_YEARS[1])
        if np.count_nonzero(valid) < min(_PACKED_SHARE * len(numbers), max(len(numbers) - 1, 1)):
            continue
        # A counter can pass for short years for a while. Dates show themselves by jumping ahead
        # as numbers, at the end of an hour or a day, while the time goes on evenly.
        jumps = len(np.unique(np.diff(time[valid]))) < len(np.unique(np.diff(numbers[valid])))
        named = re.search(rf"(?<!y){spelling}", heading.text.lower())
        if spelling.startswith("yyyy") or jumps or named or numbers[0] > _UNIX_SECONDS[1] / 2:
            return spelling
    return ""


def _unit_of_count(source: Source, heading: Heading, values: Floats) -> str:
    """Seconds, unless the size or the step of the numbers speaks against it."""
    typical = float(np.median(values))
    for name, scale in (("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9)):
        if _is_unix(typical * scale):
            return name
    steps = np.diff(np.unique(values))
    if _day_epoch(typical) and steps.size and np.median(steps) < 0.045:  # hourly, or above 22 Hz
        raise InputError(
            f"{source.name}: the unit of '{heading.text}' is ambiguous: {typical:.5f} could be "
            "seconds or a spreadsheet's date. Give --unit time=s or --unit time=d."
        )
    step = float(np.median(steps)) if steps.size else 0.0
    if _like_milliseconds(step, _is_unix(typical)) and (values % 1 == 0).all():
        span = np.ptp(values)
        raise InputError(
            f"{source.name}: the unit of '{heading.text}' is ambiguous: it rises by {step:g} a "
            f"row. As seconds, these rows span {span / 3600:.4g} h; as a microcontroller's "
            f"milliseconds, {span / 3.6e6:.2g} h. Give --unit time=ms, time=us or time=s."
        )
    return "s"


def _like_milliseconds(step: float, unix: bool) -> bool:
    """Whether a step is one that a program's loop has in ms, and no logger in seconds."""
    minutes = max(round(step / 60), 1)
    on_the_clock = abs(step - 60 * minutes) <= 2 and (60 % minutes == 0 or minutes % 60 == 0)
    if step <= _LONGEST_ODD_STEP or on_the_clock:
        return False
    # After a week, milliseconds from the start are as large as Unix time.
    return not unix or (step >= 500 and step % 500 <= 0.02 * step)
