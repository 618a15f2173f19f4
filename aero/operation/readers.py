"""Users' files of the wind: records and histograms."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from aero.core.arrays import Floats, finite, positive_number
from aero.core.errors import InputError
from aero.core.units import scaled_unit
from aero.io.channels import CHANNELS, channel_candidates
from aero.io.formats.wasp import is_wasp, read_wasp
from aero.io.headings import named, parse_headings
from aero.io.table import Column, Table, read_table
from aero.io.text import is_number
from aero.operation.wind import Histogram, WindSeries, to_hub

if TYPE_CHECKING:
    from aero.io.logs import LogFormat, Logs

WIND_HEADINGS = ("wind_speed", "wind", "speed", "ws", "wind_velocity", "velocity", "v", "u")
_FREQUENCY = (
    *("frequency", "hours", "probability", "count", "counts", "share", "percent", "time", "freq"),
    *("total", "all", "häufigkeit", "stunden", "fréquence", "heures", "frecuencia", "horas"),
)
_SECTOR = re.compile(r"[NESW]{1,3}|(sector|dir\w*)[ _]?\d.*|\d+(\.\d+)? ?(°|deg).*|\d+-\d+", re.I)
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_RANGE = re.compile(rf"[\[(]?{_NUMBER} *(?:[-–]|to|, ) *{_NUMBER}[\])]?( ?[a-z/]+)?", re.I)
_OPEN_END = re.compile(r"^[>≥]=? *|\+$")
_WHOLES = (1, 100, 1000, 8760, 8766, 8784)  # of the time: a share, per cent, per mille, hours


@dataclass(frozen=True)
class Choices:
    """What a user says of a table's columns, and the start of the options that say it."""

    prefix: str
    quantities: Sequence[str]
    columns: Mapping[str, str]
    units: Mapping[str, str]

    def __post_init__(self) -> None:
        for name in sorted({*self.columns, *self.units} - {*self.quantities}):
            raise InputError(f"This table is read for {' and '.join(self.quantities)}, not {name}.")

    def column(self, table: Table, quantity: str, *names: str, kind: str | None = None) -> Column:
        """The user's choice, or else by `names`, or else by a heading that a log would have."""
        headings = parse_headings(table.headings)
        if quantity in self.units:
            table = replace(table, title="", captions={})  # the user's unit settles any doubt
        try:
            column = None if quantity in self.columns else table.find(*names, kind=kind)
        except InputError as error:
            option = (
                f"unit {quantity}=UNIT" if "no unit" in str(error) else f"column {quantity}=HEADING"
            )
            raise InputError(f"{error} Or give {self.prefix}{option}.") from None
        if column is None:
            found = channel_candidates(quantity, headings) if quantity in CHANNELS else []
            found = named(self.columns[quantity], headings) if quantity in self.columns else found
            if len(found) != 1:
                raise InputError(
                    f"{table.name} has no column '{self.columns.get(quantity, quantity)}', or "
                    f"several like it. It has: {', '.join(filter(None, table.headings)):.200}. "
                    f"Name it with {self.prefix}column {quantity}=HEADING."
                    if table.headings
                    else f"{table.name} has no header row. Add one of words alone that names "
                    f"'{quantity}'. If each quantity runs along a row, transpose the table."
                )
            unit = found[0].unit.replace("-", "") if len(found[0].unit) < 2 else found[0].unit
            column = table.with_unit(Column(found[0].position, found[0].text, unit, kind), *names)
        if quantity in self.units and not scaled_unit(self.units[quantity], kind or ""):
            raise InputError(f"'{self.units[quantity]}' is not a unit of {quantity}.")
        if quantity in self.units:
            return replace(column, unit=self.units[quantity], told=True)
        return replace(column, option=f"{self.prefix}unit {quantity}=UNIT")


def read_wind(
    logs: "Logs",
    *,
    max_gap: float = 60.0,
    log_format: "LogFormat | None" = None,
    progress: bool = False,
    hub_height: float | None = None,
    shear: float | None = None,
    height: float | None = None,
    step: float | None = None,
    point: tuple[float, float] | None = None,
) -> WindSeries:
    """A wind record from a logger or from a weather service.

    It reads what `aero.field.read_log` reads, with or without times. A current that changes sign
    keeps its direction, in the record's `ebb`.

    Args:
        logs: Files, folders, patterns or a data frame.
        max_gap: A turbine keeps its state through a gap of up to this many seconds.
        log_format: Columns, units and the like, where the header does not say enough.
        progress: Show a bar on standard error.
        hub_height: In m. The file's nearest height is read, and carried to this one if the shear
            is known. Without it, the file's highest is read as it stands.
        shear: The exponent of the power law in height. By default that of the file's two nearest
            heights. If it has just one, the wind stays there and `annual_energy` warns.
        height: In m, of a wind whose file does not state it.
        step: Seconds between the rows of a file without times. Energy does not depend on it.
        point: Latitude and longitude in degrees, to pick the nearest place of a grid like ERA5's.

    Returns:
        The record. Its `notes` and `warnings` say how it was read.

    Example:
        >>> wind = read_wind("site.epw", hub_height=24, shear=0.2)  # doctest: +SKIP
    """
    from aero.io.logs import LogFormat
    from aero.io.wind_record import read_record

    hub = None if hub_height is None else positive_number("hub_height", hub_height)
    if point is not None and finite("point", point).shape != (2,):
        raise InputError("--point is a latitude and a longitude, as in 52.1,4.3.")
    record = read_record(logs, hub, log_format or LogFormat(), point, progress=progress)
    notes, warnings = record.notes, record.warnings
    height = _height(record.height, height)
    height = record.usual_height if height is None else height
    if shear is None and record.shear is not None:
        shear = record.shear
        notes.append(f"The file's two heights nearest to the hub give a shear of {shear:.3f}.")
    factor, height, moved = to_hub(height, hub, shear)
    speed = record.wind_speed if factor == 1 else factor * record.wind_speed
    if record.seconds is None:
        series = _without_times(speed, step)
    elif step is None:
        series = WindSeries.from_times(record.seconds, speed, max_gap=max_gap)
    else:
        raise InputError("The wind record has times of its own, so leave out --step.")
    if series.weighted and (alike := np.mean(np.abs(speed) ** 3)):
        speeds, shares = series.shares()
        change = speeds**3 @ shares / alike - 1
        notes.append(
            f"Holding each sample for its time changes the wind's energy by {change:+.1%}."
        )
    return replace(
        series,
        height=height,
        notes=(*notes, *moved, *series.notes),
        warnings=(*warnings, *series.warnings),
    )


def _height(stated: float | None, given: float | None) -> float | None:
    if stated is not None and given not in (None, stated):
        raise InputError(f"The file gives the wind at {stated:g} m, so leave out --wind-height.")
    return given if stated is None else stated


def _without_times(speed: Floats, step: float | None) -> WindSeries:
    if speed.size > 3 and (np.diff(speed) > 0).all():
        raise InputError(
            "The wind record has no times, and its speeds only rise, like a table's bins. "
            "Give a table of frequencies with --histogram."
        )
    note = (
        "The record has no times, so all rows count alike. If a column holds the time, name it "
        "with --column time=HEADING."
    )
    return WindSeries(speed, 3600 if step is None else step, notes=(note,), timed=step is not None)


def read_histogram(
    path: str | Path,
    *,
    hub_height: float | None = None,
    shear: float | None = None,
    height: float | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Histogram:
    """How often each wind blows, from a table or from WAsP's observed wind climate (.tab).

    Args:
        path: A table has `wind_speed` (the bins' centres, or ranges such as 4-5) and `frequency`,
            `hours` or `count`; or a column for each sector, or a row for each speed and sector.
        hub_height: In m. With `shear`, the wind is carried there.
        shear: The exponent of the power law in height.
        height: In m, of a wind whose file does not state it.
        columns: The headings of `wind_speed` and `frequency`, where they are not recognised.
        units: As in `{"wind_speed": "km/h"}`, in place of the file's.

    Returns:
        The histogram, summed over all directions.
    """
    choices = Choices("--", ("wind_speed", "frequency"), columns or {}, units or {})
    if is_wasp(path):
        if columns or units:
            raise InputError(f"{path} is WAsP's, and in m/s: leave out --column and --unit.")
        speed, frequency, stated, notes, warnings = read_wasp(path)
    else:
        table = read_table(path)
        column = choices.column(table, "wind_speed", *WIND_HEADINGS, kind="speed")
        speed, frequency = _summed(table, _bin_centres(table, column), column, choices)
        _refuse_cumulative(table.name, frequency)
        if not column.unit and frequency.sum() > 0:
            table.readings[column.index] = (
                f"'{column.heading}' has no unit and is taken in m/s: the mean wind is then "
                f"{speed @ frequency / frequency.sum():.3g} m/s. If not, give {column.option}."
            )
        stated, notes, warnings = None, table.notes, [*_missing_time(table, frequency.sum())]
    factor, height, moved = to_hub(_height(stated, height), hub_height, shear)
    with naming(path):
        return Histogram(factor * speed, frequency, height, (*notes, *moved), tuple(warnings))


def _bin_centres(table: Table, column: Column) -> Floats:
    """The bins may be written as ranges, such as "4-5", "<1" and ">20"."""
    cells = [re.sub(r"^[<≤]=? *", "0-", cell) for cell in table.texts(column)]
    is_open = np.array([bool(_OPEN_END.search(cell)) for cell in cells])
    ends = [
        [f"{re.sub('[.,]', table.decimal, end)}{match[3] or ''}" for end in (match[1], match[2])]
        if (match := _RANGE.fullmatch(cell))
        else [_OPEN_END.sub("", cell)] * 2
        for cell in cells
    ]
    sides = ([[""] * column.index + [pair[side]] for pair in ends] for side in (0, 1))
    low, high = (replace(table, rows=rows).numbers(column) for rows in sides)
    return (low + high + is_open * np.median(high - low)) / 2


def _summed(table: Table, speed: Floats, wind: Column, choices: Choices) -> tuple[Floats, Floats]:
    """The speeds in order, and the frequency of each over all sectors."""
    others = [Column(at, text, "") for at, text in enumerate(table.headings) if at != wind.index]
    sectors = [c for c in others if _SECTOR.fullmatch(c.heading) or is_number(c.heading)]
    speeds, bins = np.unique(speed, return_inverse=True)
    if len(sectors) > 3 and not (table.find(*_FREQUENCY) or choices.columns.get("frequency")):
        parts = np.nan_to_num([table.numbers(sector, gaps=True) for sector in sectors])
        frequency, totals = parts.sum(axis=0), parts.sum(axis=1)
    else:
        column = choices.column(table, "frequency", *_FREQUENCY)
        frequency, totals = table.numbers(column), np.zeros(1)
        if speeds.size < speed.size:
            by = table.find("direction", "wind_direction", "sector", "dir", "wd", kind="angle")
            if by is None:
                raise InputError(f"{table.name} repeats a speed, but has no column 'direction'.")
            totals = np.bincount(np.unique(table.texts(by), return_inverse=True)[1], frequency)
    if totals.size > 1 and any(np.allclose(totals, whole, rtol=0.02) for whole in _WHOLES[:3]):
        raise InputError(
            f"{table.name}: each sector adds up to {totals[0]:.3g}, so their shares of the time "
            "are missing. Give the frequencies as shares of all time."
        )
    return speeds, np.bincount(bins, frequency).astype(float)


def _missing_time(table: Table, total: float) -> Iterator[str]:
    """A wind rose often keeps its calms apart, and the other bins must not stand in for them."""
    is_shares = 0 < total < 1 or "%" in "".join([*table.headings, *map("".join, table.rows)])
    if (is_shares or "calm" in table.remarks.lower()) and not np.isclose(
        total, _WHOLES, 0.02
    ).any():
        yield (
            f"The frequencies add up to {total:.4g}, and are scaled to fill the year. If the calms "
            "are left out, the energy is too high: give them a row at 0 m/s."
        )


def _refuse_cumulative(name: str, frequency: Floats) -> None:
    """Shares that only rise to all of the time, or only fall from it, are running totals."""
    steps, top = np.diff(frequency), frequency.max()
    is_whole = any(0.95 * whole < top < 1.001 * whole for whole in _WHOLES)
    is_one_way = (steps >= 0).all() or (steps <= 0).all()
    if is_whole and is_one_way and np.count_nonzero(steps) > 4 and frequency.sum() > 2 * top:
        raise InputError(
            f"{name}: the frequencies run {'up to' if steps.sum() > 0 else 'down from'} {top:g}, "
            "as cumulative ones do. Give each bin's own share of the time."
        )


@contextmanager
def naming(path: str | Path) -> Iterator[None]:
    """Puts the file's name before any error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
