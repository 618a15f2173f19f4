"""A file's cells to rows of numbers: time in the first column, then the channels in SI."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from aero.core.arrays import Bools, Floats
from aero.core.errors import InputError
from aero.core.units import Unit, find_unit, units_of
from aero.io.logs.clock import Clock
from aero.io.logs.columns import AmbiguousError, Heading, Plan, time_labels
from aero.io.logs.log import ColumnUse, Tally
from aero.io.logs.log_format import CHANNELS, FILL_VALUES, LogFormat, scaled_unit
from aero.io.logs.sensors import LOAD, unlisted_fills
from aero.io.logs.sources import Source, split_number, to_numbers
from aero.io.logs.stamps import NO_TIME, SECOND
from aero.io.stated_units import stated_units
from aero.io.text import MISSING, parse_number

OTHER_STATUS = "other status"
_FAULTS = ("missing value", "fill value", "impossible value", OTHER_STATUS)
_COARSEST_TICK = 60 * SECOND  # a spreadsheet drops the seconds when it saves a CSV
_LONGEST_REPEAT = 100_000
_MOST_STATES = 1000

FROM_VALUES = "the only unit that fits the values"
_CONVENTIONAL = {"speed": "m/s", "angle": "deg", "voltage": "V", "current": "A"}
_PARENTS = {"wind_std": "wind_speed", "rotor_speed_min": "rotor_speed"}
_POSSIBLE_CP = (0.01, 3.0)  # narrower than the factor of 1000 between W, kW and MW
_TYPICAL_PERCENTILE = 75


class RowReader:
    def __init__(
        self,
        channels: Sequence[str],
        required: Sequence[str],
        log_format: LogFormat,
        clock: Clock,
        tally: Tally,
        half_rho_area: float | None,
    ) -> None:
        self.channels, self.required, self.format = channels, required, log_format
        self.clock, self.tally, self.half_rho_area = clock, tally, half_rho_area
        self.turbine = None if log_format.turbine is None else str(log_format.turbine)
        self.turbines: dict[str, None] = {}
        self.states: Counter[str] = Counter()
        """The rows with each value of the status column."""
        self._fills: dict[str, tuple[float, ...]] = {}
        self.signed = False
        """Whether the speed is that of a current that runs both ways."""
        self.first_stamp = ""
        self.empty_column = ""
        """A sentence on a column that gave no number at all."""
        self._units: dict[tuple[str, Heading], Unit] = {}

    def read(self, source: Source, plan: Plan) -> Iterator[tuple[Floats, float]]:
        """Rows in the file's order, each with every required channel, and the share now read."""
        at = plan.positions
        textual = [at[label] for label in ("date", "turbine", "status") if label in at]
        held = np.empty((0, len(self.channels) + 2))
        for cells, share in source.chunks(sorted(set(at.values())), textual):
            # Numbers show at once that no row is empty; text is slow to search.
            if all(column.hasnans for _, column in cells.select_dtypes("number").items()):
                cells = cells.dropna(how="all")
            self.tally.rows += len(cells)
            if "turbine" in at and len(cells):
                cells = self._one_turbine(cells, at["turbine"])
            rows = np.vstack([held, self._numbers(source, plan, cells)]) if len(cells) else held
            # The rows of the last stamp may go on in the next chunk.
            others = np.flatnonzero(rows[-_LONGEST_REPEAT:, 0] != rows[-1:, 0])
            cut = max(len(rows) - _LONGEST_REPEAT, 0) + (others[-1] + 1 if others.size else 0)
            if share >= 1:
                cut = len(rows)
            held = rows[cut:]
            yield self._sound(rows[:cut]), share
        yield self._sound(held), 0.0

    def _one_turbine(self, cells: pd.DataFrame, position: int) -> pd.DataFrame:
        codes, distinct = pd.factorize(cells[position])
        names = [str(name).strip() for name in distinct]
        self.turbines |= dict.fromkeys(names[: max(1000 - len(self.turbines), 0)])
        if self.turbine is None and names:
            self.turbine = min(names)
        chosen = np.array([*(n.lower() == str(self.turbine).lower() for n in names), not names])
        self.tally.drop("other turbine", np.count_nonzero(~chosen[codes]))
        return cells[chosen[codes]]

    def _numbers(self, source: Source, plan: Plan, cells: pd.DataFrame) -> Floats:
        """With a last column that is 0, or one more than the row's index in `_FAULTS`."""
        stamps = (cells[heading.position] for heading in time_labels(plan.labels).values())
        self.first_stamp = self.first_stamp or " ".join(str(column.iloc[0]) for column in stamps)
        time = self.clock.read(source, plan.labels, cells)
        timed = time != NO_TIME
        self.tally.drop("unreadable time", np.count_nonzero(~timed))
        _check_headings(source, cells[~timed])
        values: dict[str, Floats] = {}
        found: dict[str, Floats] = {}
        fault = np.zeros(len(cells))
        for channel, recipe in plan.recipes.items():
            for name in recipe.sources:
                if name not in values:
                    values[name], faults = self._column(source, plan, name, cells, found)
                    if channel in self.required:
                        fault = np.where(fault == 0, faults, fault)
            gearing = (self.format.gear_ratio or 1.0) ** recipe.gearing
            found[channel] = recipe.combine(*(values[name] for name in recipe.sources)) * gearing
        if "status" in plan.labels:
            normal = self._in_normal_state(cells[plan.positions["status"]])
            fault[~normal] = len(_FAULTS)
        loads = [values[name] for name in values if CHANNELS[name].kind in ("torque", "current")]
        found |= {LOAD: loads[0]} if loads else {}
        blank = np.full(len(cells), np.nan)
        return np.column_stack([time, *(found.get(n, blank) for n in self.channels), fault])[timed]

    def _in_normal_state(self, cells: Any) -> Bools:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        states = [plain_state(state) for state in distinct]
        if len(self.states) < _MOST_STATES:
            for state, count in zip(states, np.bincount(codes), strict=True):
                self.states[state] += int(count)
        wanted = {plain_state(state) for state in self.format.status}
        return np.array([not wanted or state in wanted for state in states])[codes]

    def _filled(self, name: str, heading: Heading, values: Floats) -> Bools:
        """Which values mean "no reading". One that is found in a chunk holds for those after it."""
        listed = FILL_VALUES + self.format.fill_values + self._fills.get(name, ())
        filled = np.isin(values, listed) | (np.abs(values) > 1e29)
        for fill in () if self.format.keep_stuck else unlisted_fills(name, values[~filled]):
            self._fills[name] = (*self._fills.get(name, ()), fill)
            filled |= values == fill
            self.tally.warn(
                f"{fill:.10g} in '{heading.text}' is unlike the other readings, and is dropped as "
                f"a fill value. Confirm it with --fill-value {fill:.10g}, or keep it with "
                "--keep-stuck."
            )
        return filled

    def _column(
        self, source: Source, plan: Plan, name: str, cells: pd.DataFrame, found: dict[str, Floats]
    ) -> tuple[Floats, Any]:
        values = to_numbers(cells[plan.positions[name]], source.decimal)
        missing = ~np.isfinite(values)
        heading = plan.headings[plan.positions[name]]
        filled = self._filled(name, heading, values)
        values[missing | filled] = np.nan
        if not (missing | filled).all():
            unit = self._unit(source, name, heading, values, found)
            values = values * unit.scale + unit.offset
        elif missing.all() and not self.empty_column:
            written = cells[plan.positions[name]].dropna()
            found_there = (
                f"holds {written.iloc[0]!r:.40}, not a number" if len(written) else "is empty"
            )
            self.empty_column = f" '{heading.text}' {found_there}."
        if missing.any() and cells[heading.position].dtype.kind not in "iuf":
            values[missing] = _with_own_units(
                cells[heading.position][missing], name, source.decimal
            )
            if np.isfinite(values[missing]).any():
                self.tally.mapping[ColumnUse(name, heading.text, "", "each cell's own")] = None
                missing &= ~np.isfinite(values)
                self.empty_column = ""
        self.signed |= name == "wind_speed" and _reverses(values)
        low = -CHANNELS[name].high if self.signed and name == "wind_speed" else CHANNELS[name].low
        impossible = (values < low) | (values > CHANNELS[name].high)
        values[impossible] = np.nan
        return values, np.select([missing, filled, impossible], [1, 2, 3])

    def _unit(
        self, source: Source, name: str, heading: Heading, values: Floats, found: dict[str, Floats]
    ) -> Unit:
        stated = self._stated_unit(source, name, heading)
        heading = heading._replace(unit=stated or heading.unit)
        if (name, heading) not in self._units:
            choice = choose_unit(source.name, name, heading, values, self.format)
            if choice and stated:
                choice = choice[0], "the file's text"
            if choice is None and name == "power" and self.half_rho_area:
                choice = self._power_unit(heading, values, found, self.half_rho_area)
            if choice is None:
                raise ask_unit(source.name, name, heading)
            self._units[name, heading] = choice[0]
            self.tally.mapping[ColumnUse(name, heading.text, choice[0].name, choice[1])] = None
        return self._units[name, heading]

    def _stated_unit(self, source: Source, name: str, heading: Heading) -> str:
        """From the file's text, if neither the heading nor the user gives one."""
        channel, kind = _PARENTS.get(name, name), CHANNELS[name].kind
        if heading.unit not in ("", "-") or self.format.units.keys() & {name, channel}:
            return ""
        stated = stated_units(source.remarks, kind, [heading.text])
        if len(stated) > 1:
            why = f"the file's text names {' and '.join(stated)}"
            raise ask_unit(source.name, name, heading, why)
        if stated and stated[0] != _CONVENTIONAL.get(kind):
            self.tally.warn(
                f"'{heading.text}' has no unit. It is read in {stated[0]}, as the file's text "
                f"says. Confirm it with --unit '{channel}={stated[0]}'."
            )
        return "".join(stated)

    def _power_unit(
        self, heading: Heading, values: Floats, found: dict[str, Floats], half_rho_area: float
    ) -> tuple[Unit, str] | None:
        if (unit := power_unit(values, found, half_rho_area)) is None:
            return None
        self.tally.warn(
            f"'{heading.text}' has no unit. It is read as {unit.name}, since no other gives a "
            f"possible CP on this rotor. Confirm it with --unit power={unit.name}."
        )
        return unit, FROM_VALUES

    def _sound(self, rows: Floats) -> Floats:
        rows = self._distinct_stamps(rows)
        counts = np.bincount(rows[:, -1].astype(int), minlength=len(_FAULTS) + 1)
        for reason, count in zip(_FAULTS, counts[1:], strict=True):
            self.tally.drop(reason, count)
        return rows[rows[:, -1] == 0, :-1]

    def _distinct_stamps(self, rows: Floats) -> Floats:
        """Settles stamps that stand on several rows in a row."""
        repeats = np.diff(rows[:, 0], prepend=np.nan) == 0
        if not repeats.any():
            return rows
        at = np.flatnonzero(repeats)
        changed = ~same_rows(rows[at], rows[at - 1])
        if np.count_nonzero(changed) < max(0.3 * len(rows), 10):
            self.tally.drop("repeated stamp", at.size)
            return rows[~repeats]
        starts = np.flatnonzero(~repeats)
        counts = np.diff(starts, append=len(rows))
        tick = np.median(np.abs(np.diff(rows[starts, 0]))) if starts.size > 1 else np.inf
        usual = np.median(counts)
        if tick > _COARSEST_TICK or (tick > SECOND and usual < 6):
            raise InputError(
                f"Most stamps stand on {usual:.0f} rows with different values. If the log holds "
                "several turbines, name their column with --column turbine=HEADING. If the time "
                "of day has a column of its own, give --column date=HEADING --column time=HEADING. "
                "Otherwise export it again with full time stamps."
            )
        self.tally.warn(
            f"The stamps are coarser than the samples: the rows of each are spread evenly over "
            f"{tick / SECOND:g} s. If they are several turbines, give --column turbine=HEADING."
        )
        place = np.arange(len(rows)) - np.repeat(starts, counts)
        rows[:, 0] += np.rint(place * tick / np.maximum(np.repeat(counts, counts), usual))
        return rows


def _reverses(speed: Floats) -> bool:
    """Whether negative speeds are a flow of their own, and neither fill values nor an offset."""
    back = -speed[(speed < 0) & (speed > -CHANNELS["wind_speed"].high)]
    if 20 * back.size < speed.size or np.unique(back[:10_000]).size < 4:
        return False
    return bool(5 * np.median(back) > np.nanmedian(np.abs(speed)))


def _with_own_units(cells: Any, channel: str, decimal: str | None) -> Floats:
    """In SI, the cells that are written as "1.2 kW", as dashboards export them. Others are NaN."""
    codes, distinct = pd.factorize(cells)
    values = np.full(len(distinct) + 1, np.nan)
    for index, cell in enumerate(distinct):
        digits, spelling = split_number(str(cell))
        unit = find_unit(spelling, CHANNELS[channel].kind)
        number = parse_number(digits, decimal or ".")
        # Without a number elsewhere in the file, nothing says whether 1,234 has decimals.
        if unit and number is not None and "," not in digits.replace(decimal or ".", "."):
            values[index] = np.nan if number in FILL_VALUES else number * unit.scale + unit.offset
    return values[codes]


def plain_state(state: Any) -> str:
    """So that 1, 1.0 and "1" are one state, and so are "Run" and "run"."""
    word = str(state).strip().lower().removesuffix(".0")
    return "none" if word in MISSING or state is pd.NA else word


def _check_headings(source: Source, untimed: pd.DataFrame) -> None:
    """Files that were joined may each bring a header. It must be the same."""
    names = [heading.partition(" [")[0] for heading in source.headings]
    for position, cells in untimed.iloc[:1000].items():
        for text in {str(cell).partition(" [")[0].strip() for cell in cells} & set(names):
            if text and text != names[position]:
                raise InputError(
                    f"{source.name} has a second header with its columns in another order. "
                    "Split the file there."
                )


def same_rows(first: Floats, second: Floats) -> Any:
    """Allows for a copy that was written with fewer digits."""
    return np.isclose(first[:, 1:], second[:, 1:], rtol=1e-6, equal_nan=True).all(axis=1)


def choose_unit(
    name: str, channel: str, heading: Heading, values: Floats, log_format: LogFormat
) -> tuple[Unit, str] | None:
    """The unit and where it comes from; None if the heading and the values leave it open."""
    kind = CHANNELS[channel].kind
    told = log_format.units.get(channel) or log_format.units.get(_PARENTS.get(channel, ""))
    if told and (unit := scaled_unit(told, kind)):
        return unit, "as told"
    if unit := scaled_unit(heading.unit, kind):
        return unit, "header"
    if heading.unit not in ("", "-"):
        raise ask_unit(name, channel, heading, f"'{heading.unit}' is not a known unit of it")
    if unit := find_unit(_CONVENTIONAL.get(kind, "?"), kind):
        return unit, "assumed"
    if kind in ("temperature", "pressure", "density", "ratio") and np.isfinite(values).any():
        typical, spec = np.nanmedian(values), CHANNELS[channel]
        fitting = [
            unit
            for unit in units_of(kind)
            if spec.low <= typical * unit.scale + unit.offset <= spec.high
        ]
        if len(fitting) == 1 or (fitting and kind in ("ratio", "density")):
            return fitting[0], FROM_VALUES
    return None


def power_unit(power: Floats, channels: Mapping[str, Floats], half_rho_area: float) -> Unit | None:
    """W, kW or MW, if just one of them gives a power coefficient that a rotor can have."""
    wind = channels.get("wind_speed")
    if wind is None or not (producing := (power > 0) & (wind > 0)).any():
        return None
    typical = np.percentile(power[producing] / wind[producing] ** 3, _TYPICAL_PERCENTILE)
    for unit in units_of("power")[:3]:
        if _POSSIBLE_CP[0] <= typical * unit.scale / half_rho_area <= _POSSIBLE_CP[1]:
            return unit
    return None


def ask_unit(name: str, channel: str, heading: Heading, why: str = "") -> InputError:
    known = ", ".join(unit.name for unit in units_of(CHANNELS[channel].kind))
    if any(character.isdigit() for character in heading.unit):
        known += f"; a factor goes first, as in '0.1 {known.partition(',')[0]}' for tenths"
    return AmbiguousError(
        channel,
        f"{name}: the unit of '{heading.text}' is ambiguous: {why or 'the header gives none'}. "
        f"Say which with --unit {_PARENTS.get(channel, channel)}=UNIT ({known}), "
        "or add it to the heading in brackets.",
    )
