"""A log as the wind at a site: the height to read, a typical year, and what was left out."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.io.channels import channel_candidates
from aero.io.formats.wasp import is_wasp
from aero.io.headings import Heading, parse_heading, parse_headings
from aero.io.logs import Log, LogFormat, Logs
from aero.io.logs.grids import SEVERAL_PLACES, Point
from aero.io.logs.rows import UNSTATED
from aero.io.logs.sources import Opener, Source, from_frame, list_files
from aero.io.logs.stream import LogStream, collect

_HOURS_A_YEAR = 8760
_NO_WIND_LOST = ("other turbine", "repeated stamp")
_TELLING_SHARE = 0.05  # of the energy
_LONG_SPAN = re.compile("year|month|yearmonth|week|day|period|jahr|monat|tag|mois|jour|mes|dia")
_COMPONENTS = (  # as in u100, 100u and 100m_u_component_of_wind
    re.compile(r"(?P<axis>[uv])_?(?:(?P<height>[1-9]\d+)m?)?", re.I),
    re.compile(r"(?P<height>[1-9]\d+)(m[_ ]| met[er]+ )?(?P<axis>[uv])([_ ].*component.*)?", re.I),
    re.compile(r"(?P<axis>[uv])_component_of_wind_(?P<height>[1-9]\d+)m", re.I),
)


class WindRecord(NamedTuple):
    """The wind at one height of a file."""

    seconds: Floats | None
    """The time of each sample. None if the file has no times."""
    wind_speed: Floats
    height: float | None
    """In m, if the file states it."""
    usual_height: float | None
    """That of the file's format, if it has one."""
    shear: float | None
    """The power-law exponent between this height and the next, if the file has two."""
    notes: list[str]
    warnings: list[str]


def read_record(
    logs: Logs, hub_height: float | None, log_format: LogFormat, point: Point | None, progress: bool
) -> WindRecord:
    """The wind at the height nearest to `hub_height`, or else at the highest in the files."""
    logs = logs if isinstance(logs, pd.DataFrame) else list_files(logs)
    first = _first_source(logs, point)
    headings, warnings = parse_headings(first.headings if first else ()), []

    def read(columns: dict[str, str], channel: str = "wind_speed", **changes: Any) -> Log:
        chosen = replace(log_format, columns={**log_format.columns, **columns}, **changes)
        stream = LogStream(
            logs, [channel], (), chosen, show_progress=progress, untimed=True, point=point
        )
        stream.keep_sign = True
        try:
            return collect(stream)
        except InputError as error:
            is_grid = any(heading.name in ("lat", "latitude") for heading in headings)
            if first and is_grid and re.search("twice|Most stamps", str(error)):
                raise InputError(f"{first.name} {SEVERAL_PLACES}") from None
            raise

    told = log_format.columns.keys() & {"wind_speed", "wind_u", "wind_v"}
    levels = {} if told else _levels(headings)
    heights = _by_nearness([height for height in levels if height], hub_height)
    log = read(columns := levels[heights[0]] if heights else levels.get(None, {}))
    used = [use for use in log.account.mapping if use.channel.startswith("wind")]
    speed, shear = log.frame["wind_speed"], None
    if len(heights) > 1 and hub_height is None:
        warnings.append(
            f"The file has the wind at {', '.join(f'{h:g}' for h in sorted(heights))} m, and the "
            "highest is used. Give --hub-height."
        )
    elif len(heights) > 1 and hub_height != heights[0]:
        with suppress(InputError):  # without the second height, the first is used as it stands
            shear = _exponent(speed, read(levels[heights[1]]).frame["wind_speed"], *heights[:2])
    notes = [
        f"{use.channel} is the column '{use.column}', in {use.unit or 'the units of its cells'}."
        for use in used
        if use.basis not in UNSTATED
    ]
    notes += log.account.notes
    if "stuck sensor" in log.account.dropped:
        whole = read(columns, keep_stuck=True).frame["wind_speed"]
        change = (whole.abs() ** 3).mean() / (speed.abs() ** 3).mean() - 1
        notes.append(f"With --keep-stuck the wind's energy changes by {change:+.1%}.")
    for text, share in _left_out(log):
        (warnings if share > _TELLING_SHARE else notes).append(text)
    if first and not first.conventions.is_logger:
        notes += _density_note(headings, read)
    seconds, values = log.seconds if log.account.timed else None, speed.to_numpy()
    if log.account.dated and (typical := _as_one_year(pd.DatetimeIndex(speed.index))) is not None:
        order = np.argsort(typical, kind="stable")
        seconds, values = typical[order], values[order]
        notes.append("The months come from different years, and are joined as one typical year.")
    if seconds is not None and not log.account.dated and _counts_a_year(log):
        warnings.append(
            f"The record has the {log.account.rows} rows of a year, but its times span only "
            f"{seconds[-1] / 3600:.3g} h. If they are not seconds, give --unit time=h or time=min."
        )
    spans = [heading.text for heading in headings if _LONG_SPAN.fullmatch(heading.name)]
    if spans and seconds is None:
        warnings.append(
            f"The rows go by '{spans[-1]}', with no time of day. If they are means over days or "
            "months, they hide the strong winds and the energy comes out too low. Use hourly data."
        )
    height = _stated_height(parse_heading(used[0].column)) if used else None
    usual = first.conventions.height if first else None
    warnings += log.account.warnings
    return WindRecord(seconds, values, height, usual, shear, notes, warnings)


def _first_source(logs: Logs, point: Point | None) -> Source | None:
    if isinstance(logs, pd.DataFrame):
        return from_frame(logs)
    for path in list_files(logs):
        if is_wasp(path):
            raise InputError(f"{path} is a WAsP histogram, not a record in time. Use --histogram.")
        with suppress(InputError):  # the log reader says why
            return Opener(point=point)(path)
    return None


def _left_out(log: Log) -> Iterator[tuple[str, float]]:
    """What was dropped, and the share of the energy that rests on the rows standing in for it."""
    lost = {why: count for why, count in log.account.dropped.items() if why not in _NO_WIND_LOST}
    for why in log.account.dropped.keys() & _NO_WIND_LOST:
        yield f"Rows left out, {why}: {log.account.dropped[why]}.", 0.0
    if share := sum(lost.values()) / (sum(lost.values()) + log.account.kept):
        counts = "; ".join(f"{why}: {count}" for why, count in lost.items())
        effect = f"had they been calm, the energy would be {100 * share:.2g} % lower"
        yield f"Rows left out, {counts}. The others stand in for them: {effect}.", share


def _density_note(headings: list[Heading], read: Callable[..., Log]) -> Iterator[str]:
    """The site's air, which a download often knows and the user may not think of."""
    air = {name: channel_candidates(name, headings) for name in ("pressure", "temperature")}
    with suppress(InputError, IndexError):
        log = read({name: found[0].text for name, found in air.items()}, "density")
        density = log.frame["density"].median()
        yield f"The file's air is typically {density:.3f} kg/m³. To use that, give --density."


def _component(heading: Heading) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(heading.label) for pattern in _COMPONENTS)), None)


def _stated_height(heading: Heading) -> float | None:
    part = _component(heading)
    return float(part["height"]) if part and part["height"] else heading.height or None


def _levels(headings: Sequence[Heading]) -> dict[float | None, dict[str, str]]:
    """The columns that give the wind at each height; nothing where the log reader knows best."""
    speeds: dict[float | None, list[str]] = {}
    parts: dict[float | None, dict[str, str]] = {}
    for heading in headings:
        if part := _component(heading):
            axis = f"wind_{part['axis'].lower()}"
            parts.setdefault(_stated_height(heading), {})[axis] = heading.text
        elif channel_candidates("wind_speed", [heading]):
            speeds.setdefault(_stated_height(heading), []).append(heading.text)
    if None in speeds or any(len(texts) > 1 for texts in speeds.values()):
        return {}
    pairs = {height: columns for height, columns in parts.items() if len(columns) == 2}
    return pairs | {height: {"wind_speed": texts[0]} for height, texts in speeds.items()}


def _by_nearness(heights: list[float], hub: float | None) -> list[float]:
    """The height nearest to the hub, then the next on the hub's other side if there is one."""
    if hub is None or not heights:
        return sorted(heights, reverse=True)
    nearest, *others = sorted(heights, key=lambda height: abs(math.log(height / hub)))
    return [nearest, *sorted(others, key=lambda height: (height > hub) == (nearest > hub))]


def _exponent(
    speed: "pd.Series[float]", other: "pd.Series[float]", height: float, other_height: float
) -> float | None:
    """Of the power law through the two mean speeds, over the times that both have."""
    mean, other_mean = (column.mean() for column in speed.align(other, join="inner"))
    if not (mean > 0 and other_mean > 0):
        return None
    return math.log(mean / other_mean) / math.log(height / other_height)


def _as_one_year(index: pd.DatetimeIndex) -> Floats | None:
    """Seconds from New Year, if the months are drawn from different years and none comes twice."""
    if (index[-1] - index[0]).days < 367:
        return None
    if index[0].hour or index[0].minute:  # stamps that end their hour reach into the next month
        index = index - pd.Timedelta(seconds=1)
    months = np.unique(index.year * 12 + index.month)
    if months.size < 6 or np.unique(months % 12).size < months.size:
        return None
    seconds = (index - index.to_period("Y").to_timestamp()).total_seconds().to_numpy()
    if not ((index.month == 2) & (index.day == 29)).any():
        return np.asarray(seconds - 86_400 * (index.is_leap_year & (index.month > 2)))
    return np.asarray(seconds + 86_400 * (~index.is_leap_year & (index.month > 2)))


def _counts_a_year(log: Log) -> bool:
    """Whether the rows are as many as a year's hours or ten minutes, and numbered as those."""
    per_hour = log.account.rows / _HOURS_A_YEAR
    if log.account.rows % (_HOURS_A_YEAR + 24) == 0:
        per_hour = log.account.rows / (_HOURS_A_YEAR + 24)
    return per_hour in (1, 2, 4, 6, 12) and round(log.account.step * per_hour) in (1, 60, per_hour)
