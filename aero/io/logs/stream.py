"""The whole reader: files in, slabs of clean samples in time order out."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.progress import progress
from aero.io.channels import CHANNELS
from aero.io.logs.cadence import Cadence, Samples, after_gap
from aero.io.logs.clock import Clock
from aero.io.logs.columns import (
    MissingColumnError,
    Plan,
    lacks_time,
    plan_columns,
    unused_overrides,
)
from aero.io.logs.gathering import gather, gathered_format, is_long, is_scattered
from aero.io.logs.grids import Point
from aero.io.logs.log import ColumnUse, Log, LogAccount, Tally
from aero.io.logs.log_format import LogFormat, check_channel
from aero.io.logs.ordering import CONFLICT, Sorter
from aero.io.logs.rows import OTHER_STATUS, UNSTATED, RowReader, plain_state
from aero.io.logs.sensors import LOAD, without_stuck
from aero.io.logs.sources import Opener, Paths, Source, at_point, from_frame, list_files
from aero.io.logs.stamps import NO_TIME, SECOND, parse_stamps
from aero.io.text import parse_number

Logs: TypeAlias = Paths | pd.DataFrame

WEATHER_CHANNELS = ("pressure", "temperature", "density")  # these may be in files of their own
_MEANS = {"wind_speed": "m/s", "power": "W"}  # channels whose unit is never assumed in silence
_SPILL_IN_MEMORY = 32_000_000  # bytes
_READING_SHARE = 0.8  # of the progress bar


class LogStream:
    """Iterate over it once; the `account` is complete afterwards."""

    def __init__(
        self,
        logs: Logs,
        required: Sequence[str],
        optional: Sequence[str] = (),
        log_format: LogFormat | None = None,
        *,
        half_rho_area: float | None = None,
        show_progress: bool = False,
        untimed: bool = False,
        point: Point | None = None,
    ) -> None:
        """`half_rho_area`, the wind's power at 1 m/s, settles a power that has no unit."""
        for name in (*required, *optional):
            if check_channel(name) not in CHANNELS:
                raise InputError(f"'{name}' labels rows and cannot be read as a channel.")
        self.required, self.format = tuple(required), log_format or LogFormat()
        self.tally = Tally()
        self.keep_sign = False
        self.passed_over: dict[Path, InputError] = {}
        self._optional = [name for name in optional if name not in required]
        self._gathered: list[str] = []
        self.files = self._open(self._sources(logs, point))
        self.timed = self._keep_timed_files(untimed)
        self.plans = [*{id(plan): plan for _, plan in self.files}.values()]
        self.channels = [*dict.fromkeys(name for plan in self.plans for name in plan.recipes)]
        self.clock = Clock(self.format, [(s, plan.labels) for s, plan in self.files], self.tally)
        self._half_rho_area, self._show_progress = half_rho_area, show_progress
        self._check_mapping(optional)

    def __iter__(self) -> Iterator[Samples]:
        derived = any(
            len(p.recipes["power"].sources) > 1 for p in self.plans if "power" in p.recipes
        )
        columns = [*self.channels, *([LOAD] if derived else [])]
        reader = RowReader(
            columns, self.required, self.format, self.clock, self.tally, self._half_rho_area
        )
        size = sum(source.size for source, _ in self.files) or 1
        with (
            tempfile.SpooledTemporaryFile(_SPILL_IN_MEMORY) as spill,
            progress("Reading logs", 1.0, show=self._show_progress) as advance,
        ):
            sorter = Sorter(spill, len(columns) + 1, self.tally)
            for source, plan in self.files:
                for rows, share in reader.read(source, plan):
                    sorter.add(source.name, rows)
                    advance(_READING_SHARE * share * source.size / size)
            self._check_turbine(reader)
            self._check_status(reader)
            self._check_rows(reader, sorter.rows)
            slabs = sorter.slabs(bool(self.clock.dated))
            may_stick = any(source.conventions.is_logger for source, _ in self.files)
            if may_stick and self.timed and not (self._gathered or self.format.keep_stuck):
                slabs = without_stuck(slabs, columns, self.required, self.tally)
            cadence, sums = Cadence(self.tally), Counter[str]()
            for rows in slabs:
                time = rows[:, 0].astype(np.int64)
                values = {name: rows[:, i].copy() for i, name in enumerate(self.channels, 1)}
                sizes = {name: values[name].sum() for name in _MEANS if name in self.required}
                if reader.signed:
                    sizes["wind_speed"] = np.abs(values["wind_speed"]).sum()
                sums.update(sizes, rows=len(rows))
                if reader.signed and not self.keep_sign:
                    values["wind_speed"] = np.abs(values["wind_speed"])
                    self.tally.warn("The speed changes sign, as a tide's does. Its size is used.")
                yield cadence.samples(time, values)
                advance((1 - _READING_SHARE) * len(rows) / sorter.rows)
        self._check_ordering(sorter.rows)
        cadence.report(bool(self.clock.dated))
        self._tell_units(sums)

    @property
    def account(self) -> LogAccount:
        tally = self.tally
        passed = [f"Passed over: {error}" for error in self.passed_over.values()]
        if len(passed) > 3:
            passed[3:] = [f"Passed over {len(passed) - 3} more files."]
        return LogAccount(
            files=tuple(self._gathered or (source.name for source, _ in self.files)),
            mapping=tuple(tally.mapping),
            rows=tally.rows,
            dropped=dict(tally.dropped),
            step=tally.steps.most_common(1)[0][0] / SECOND,
            dated=bool(self.clock.dated),
            notes=tuple(tally.notes),
            warnings=(*tally.warnings, *passed),
            timed=self.timed,
        )

    def _open(self, sources: list[Source]) -> list[tuple[Source, Plan]]:
        """Each file with its plan, or one table of them all if their channels are logged apart."""
        plans: dict[tuple[str, ...], Plan] = {}
        files, partial, scattered = [], [], False
        for source in sources:
            try:
                if source.headings not in plans:
                    if is_long(source):
                        return self._gather(sources)
                    plans[source.headings] = plan = self._plan_with_time(source)
                    scattered |= is_scattered(source, plan, self.required)
                files.append((source, plans[source.headings]))
            except MissingColumnError as error:
                if is_long(source):
                    raise
                partial.append(source)
                self.passed_over[Path(source.name)] = error
        if scattered:
            return self._gather([source for source, _ in files])
        if files:
            return files
        if len(partial) > 1:  # perhaps a file for each channel
            with suppress(MissingColumnError):
                return self._gather(partial)
        errors = self.passed_over.values()
        raise max(errors, key=lambda error: isinstance(error, MissingColumnError))

    def _sources(self, logs: Logs, point: Point | None) -> list[Source]:
        if isinstance(logs, pd.DataFrame):
            return [at_point(from_frame(logs), point)]
        numbered = any(text.startswith("#") for text in self.format.columns.values())
        opener, sources = Opener(numbered, point), []
        for path in list_files(logs):
            try:
                sources.append(opener(path))
            except InputError as error:
                self.passed_over[path] = error
        return sources

    def _plan(self, name: str, headings: Sequence[str]) -> Plan:
        return plan_columns(name, headings, self.required, self._optional, self.format)

    def _plan_with_time(self, source: Source) -> Plan:
        """The first rows show a T that is a temperature, and dates under any heading."""
        plan, told = self._plan(source.name, source.headings), self.format

        def with_time(heading: str) -> Plan:
            chosen = replace(told, columns={**told.columns, "time": heading})
            return plan_columns(source.name, source.headings, self.required, self._optional, chosen)

        if "time" in told.columns or not source.first_rows:
            return plan
        if (clock := plan.labels.get("time")) and clock.name in ("t", "ts") and not clock.unit:
            first = ["".join(row[clock.position :][:1]) for row in source.first_rows]
            values = np.array([parse_number(cell, source.decimal or ".") for cell in first], float)
            steps = np.diff(values[values < 400])
            if min((steps > 0).sum(), (steps < 0).sum()) > steps.size / 8:
                plan = with_time("none")
        for position, cells in enumerate(() if plan.timed else zip_longest(*source.first_rows), 1):
            stamps = (parse_stamps(np.array(cells, object), order) for order in ("dmy", "mdy"))
            is_dates = any(each.dated and each.time[0] != NO_TIME for each in stamps)
            if is_dates and (":" in cells[0] or len({*cells}) == len(cells)):
                return with_time(f"#{position}")
        return plan

    def _tell_units(self, sums: Counter[str]) -> None:
        """Which format a download was read as, and each unit that nothing states, with its mean."""
        for source, plan in self.files:
            for note in source.notes:
                self.tally.note(note)
            if source.known and not source.conventions.is_logger:
                self.tally.note(f"The file is read as {source.known.name}.")
            for channel in (name for name in _MEANS if name in self.required):
                mean = f"{sums[channel] / sums['rows']:.4g} {_MEANS[channel]}"
                for use in self.tally.mapping:
                    if use.basis in UNSTATED and use.channel in plan.recipes[channel].sources:
                        self.tally.note(
                            f"'{use.column}' has no unit and is taken in {use.unit}: the mean "
                            f"{channel} is then {mean}. If not, give --unit {use.channel}=UNIT."
                        )

    def _gather(self, sources: list[Source]) -> list[tuple[Source, Plan]]:
        told, self.format = self.format, gathered_format(self.format)
        source, plan, self._gathered = gather(sources, told, self._plan, self.tally)
        for name in (source.name for source in sources):
            if name in self._gathered:
                self.passed_over.pop(Path(name), None)
            else:
                unused = MissingColumnError(f"{name} has none of the channels.")
                self.passed_over.setdefault(Path(name), unused)
        return [(source, plan)]

    def _keep_timed_files(self, untimed: bool) -> bool:
        """Passes over the files without time, unless all are so and `untimed` allows it."""
        timed = [(source, plan) for source, plan in self.files if plan.timed]
        if not timed and not untimed:
            raise lacks_time(self.files[0][0].name, self.files[0][1])
        for source, plan in self.files:
            if timed and not plan.timed:
                self.passed_over[Path(source.name)] = lacks_time(source.name, plan)
        self.files = timed or self.files
        return bool(timed)

    def _check_status(self, reader: RowReader) -> None:
        heading = next((p.labels["status"].text for p in self.plans if "status" in p.labels), "")
        states = ", ".join(f"{state:.30} ({n})" for state, n in reader.states.most_common(8))
        for state in self.format.status:
            if plain_state(state) not in reader.states:
                raise InputError(f"'{heading}' is never '{state}'. Its rows are: {states}.")
        if self.format.status:
            kept = f"kept: {', '.join(self.format.status)}"
            self.tally.mapping[ColumnUse("status", heading, "", kept)] = None
        elif len(reader.states) > 1:
            self.tally.note(
                f"'{heading}' is not used. Its rows are: {states}. To keep only those of normal "
                "operation, give --status VALUE."
            )

    def _check_turbine(self, reader: RowReader) -> None:
        names = ", ".join(sorted(reader.turbines)[:20])
        if reader.turbines and str(reader.turbine).lower() not in map(str.lower, reader.turbines):
            raise InputError(f"The log has no turbine '{reader.turbine}'. It has: {names}.")
        if len(reader.turbines) > 1 and self.format.turbine is None:
            self.tally.warn(
                f"The log holds several turbines ({names}). Only {reader.turbine} is used; "
                "choose with --turbine."
            )

    def _check_mapping(self, optional: Sequence[str]) -> None:
        for channel, text in unused_overrides(self.plans, self.format).items():
            if channel in optional or channel not in WEATHER_CHANNELS:
                raise InputError(f"No file has a column '{text}' for {channel}.")
        if self.format.turbine is not None and not any(
            "turbine" in p.positions for p in self.plans
        ):
            raise InputError("No column names the turbine. Give --column turbine=HEADING.")
        if self.format.status and not all("status" in plan.labels for plan in self.plans):
            raise InputError("No column gives the status. Name it with --column status=HEADING.")
        for plan in self.plans:
            for channel in plan.known_by_unit:
                self.tally.warn(
                    f"'{plan.headings[plan.positions[channel]].text}' is taken as {channel} for "
                    f"its unit or its last words alone. Confirm it with --column {channel}=HEADING."
                )
            if "wind_u" in plan.positions and "wind_v" not in plan.positions:
                heading = plan.headings[plan.positions["wind_u"]]
                if heading.name != "u":  # a lone U is the usual symbol of the whole speed
                    self.tally.warn(
                        f"The wind speed is the size of the one component '{heading.text}'. "
                        "If the log has the other, give --column wind_v=HEADING."
                    )
        geared = any(recipe.gearing for plan in self.plans for recipe in plan.recipes.values())
        if self.format.gear_ratio and "rotor_speed" in self.channels and not geared:
            self.tally.warn(
                "The gear ratio is not used, as the log gives the rotor's own speed. If that "
                "column is the generator's, give --column generator_speed=HEADING."
            )

    def _check_rows(self, reader: RowReader, rows: int) -> None:
        unreadable = self.tally.dropped["unreadable time"]
        if not rows and 2 * unreadable > self.tally.dropped.total():
            raise InputError(
                f"{self.files[0][0].name}: cannot read a time such as {reader.first_stamp!r:.60}. "
                "Write 2024-01-31 13:00:00 or seconds, or give --column time=HEADING."
            )
        if not rows:
            raise self._nothing_left(reader.empty_column)
        self.clock.check_zones()
        by_choice = ("other turbine", OTHER_STATUS)
        faulty = sum(n for reason, n in self.tally.dropped.items() if reason not in by_choice)
        if 3 * faulty > rows:
            self.tally.warn(
                f"{faulty / (faulty + rows):.0%} of the rows are unusable.{reader.empty_column}"
            )

    def _check_ordering(self, rows: int) -> None:
        doubled = self.tally.dropped[CONFLICT]
        remedy = (
            "If summer time ended, give --timezone. Files of different turbines must be read "
            "apart; if one file holds several, give --column turbine=HEADING."
        )
        if doubled > 0.8 * rows:
            raise InputError(f"Most times occur twice, with different readings. {remedy}")
        if doubled:
            self.tally.warn(
                f"{doubled} rows share their time with others and are dropped. {remedy}"
            )
        if not self.tally.steps:
            raise self._nothing_left()

    def _nothing_left(self, cause: str = "") -> InputError:
        reasons = ", ".join(f"{reason}: {n}" for reason, n in self.tally.dropped.items())
        return InputError(
            f"{self.files[0][0].name} has no row with a usable {', '.join(self.required)} "
            f"({reasons or 'it has no data'}).{cause}"
        )


def read_log(
    logs: Logs,
    *,
    channels: Sequence[str] = ("wind_speed",),
    optional: Sequence[str] = (),
    log_format: LogFormat | None = None,
    progress: bool = False,
    untimed: bool = False,
) -> Log:
    """Clean samples from logger files, in time order.

    Gaps stay gaps. Channels that are logged apart, as Home Assistant and InfluxDB export them,
    are gathered into rows at an even step, with a note.

    Args:
        logs: Files, folders or patterns (CSV and other text, TOA5, Excel, Parquet), or a frame.
        channels: Rows in which one of these is missing, a fill value or stuck are dropped.
        optional: Channels to read if the log has them. They are NaN where faulty.
        log_format: Columns, units and the like, where the header does not say enough.
        progress: Show a bar on standard error.
        untimed: Accept a table without any time column, and put its rows 1 s apart.

    Returns:
        The samples, in SI units, rpm and degrees, with an account of how they were read.

    Raises:
        InputError: If a column, a unit or the order of a date is missing or ambiguous.

    Example:
        >>> table = pd.DataFrame({"time [s]": [0, 1, 2], "Wind (km/h)": [18, 36, -9999]})
        >>> read_log(table).frame["wind_speed"].tolist()
        [5.0, 10.0]
    """
    required = [channels] if isinstance(channels, str) else channels
    stream = LogStream(
        logs, required, optional, log_format, show_progress=progress, untimed=untimed
    )
    return collect(stream)


def collect(stream: LogStream) -> Log:
    """All of a stream's samples in memory."""
    times, gaps, rows = [np.empty(0, np.int64)], [], 0
    parts: dict[str, list[Floats]] = {name: [] for name in stream.channels}
    for samples in stream:
        time = samples.time
        elapsed = np.diff(time, prepend=times[-1][-1] if rows else time[0])
        gaps.append(rows + np.flatnonzero(after_gap(samples, elapsed)))
        times.append(time)
        rows += len(time)
        for name, column in samples.channels.items():
            parts[name].append(column)
    account = stream.account
    index = pd.Index(
        np.concatenate(times).view("M8[us]" if account.dated else "m8[us]"), name="time"
    )
    times.clear()
    columns = {name: np.concatenate(parts.pop(name)) for name in stream.channels}
    frame = pd.DataFrame(columns, index, copy=False)
    return Log(frame=frame, after_gaps=np.concatenate(gaps), account=account)
