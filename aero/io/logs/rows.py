"""A file's cells to rows of numbers: time in the first column, then the channels in SI."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from aero.core.arrays import Bools, Floats
from aero.core.errors import InputError
from aero.core.units import Unit, scaled_unit, units_of
from aero.io.channels import CHANNELS
from aero.io.headings import Heading
from aero.io.logs.clock import Clock
from aero.io.logs.columns import AmbiguousError, Plan, time_labels
from aero.io.logs.log import ColumnUse, Tally
from aero.io.logs.log_format import FILL_VALUES, LogFormat
from aero.io.logs.sensors import LOAD, unlisted_fills
from aero.io.logs.sources import Source, own_units, to_numbers
from aero.io.logs.stamps import NO_TIME, SECOND
from aero.io.stated_units import stated_units
from aero.io.text import MISSING

OTHER_STATUS = "other status"
_FAULTS = ("missing value", "fill value", "impossible value", OTHER_STATUS)
_COARSEST_TICK = 60 * SECOND  # a spreadsheet drops the seconds when it saves a CSV
_LONGEST_REPEAT = 100_000
_MOST_STATES = 1000

_FROM_VALUES, _FROM_TEXT = "the only unit that fits the values", "the file's text"
UNSTATED = ("assumed", _FROM_VALUES, _FROM_TEXT)
"""The bases of a unit that neither a heading nor the user gives."""
_CONVENTIONAL = {"speed": "m/s", "angle": "deg", "voltage": "V", "current": "A"}
_SIGNED_NAME = re.compile("(?!.*wind).*(current|tid|water|stream|flow|velocity|signed)")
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
        self._units: dict[tuple[str, Heading, str], Unit] = {}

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
        if not timed.all():
            _check_headings(source, cells[~timed])
            others = cells[~timed].iloc[:100].to_numpy(object)
            footnotes = sum(
                not any(re.match(r'[-+.\s"]*\d', str(c)) for c in row) for row in others
            )
            self.tally.rows -= footnotes
            self.tally.drop("unreadable time", np.count_nonzero(~timed) - footnotes)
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
            if self.signed and recipe.sources == ("wind_u",):
                found[channel] = values["wind_u"]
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

    def _filled(self, source: Source, name: str, heading: Heading, values: Floats) -> Bools:
        """Which values mean "no reading". One that is found in a chunk holds for those after it."""
        listed = FILL_VALUES + self.format.fill_values + self._fills.get(name, ())
        listed += source.conventions.fill_values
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
        filled = self._filled(source, name, heading, values)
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
            values[missing] = own_units(
                cells[heading.position][missing], source.decimal, CHANNELS[name].kind
            )
            if (values[missing] ** 2 > 0).any():  # "calm" is 0 in any unit
                self.tally.mapping[ColumnUse(name, heading.text, "", "each cell's own")] = None
            if np.isfinite(values[missing]).any():
                missing &= ~np.isfinite(values)
                self.empty_column = ""
        if name == "wind_speed" or (name == "wind_u" and "wind_v" not in plan.positions):
            is_whole = name == "wind_speed" or heading.name == "u"
            self.signed |= is_whole and _reverses(values, heading)
            if not is_whole and _reverses(values, heading):
                self.tally.warn(f"'{heading.text}' changes sign, and its size is used both ways.")
        low = -CHANNELS[name].high if self.signed and name == "wind_speed" else CHANNELS[name].low
        impossible = (values < low) | (values > CHANNELS[name].high)
        values[impossible] = np.nan
        return values, np.select([missing, filled, impossible], [1, 2, 3])

    def _unit(
        self, source: Source, name: str, heading: Heading, values: Floats, found: dict[str, Floats]
    ) -> Unit:
        key = name, heading, "" if heading.unit not in ("", "-") else source.remarks
        if key not in self._units:
            unit, basis = self._written_unit(source, name, heading) or self._likely_unit(
                source, name, heading, values, found
            )
            self._units[key] = unit
            self.tally.mapping[ColumnUse(name, heading.text, unit.name, basis)] = None
        return self._units[key]

    def _written_unit(self, source: Source, name: str, heading: Heading) -> tuple[Unit, str] | None:
        """The unit that the user, the heading or the file's text gives, and which of them."""
        channel, kind = _PARENTS.get(name, name), CHANNELS[name].kind
        if unit := scaled_unit(
            self.format.units.get(name, self.format.units.get(channel, "")), kind
        ):
            return unit, "as told"
        if heading.factor != 1:
            raise _ask_unit(source, name, heading, "its factor may multiply or divide")
        if unit := scaled_unit(heading.unit, kind):
            return unit, "header"
        if heading.unit not in ("", "-"):
            raise _ask_unit(source, name, heading, f"'{heading.unit}' is not a known unit of it")
        stated = stated_units(source.remarks, kind, [heading.text])
        if len(stated) > 1:
            raise _ask_unit(source, name, heading, f"the file's text names {' and '.join(stated)}")
        if not (unit := scaled_unit("".join(stated), kind)):
            return None
        if unit.name != _CONVENTIONAL.get(kind):
            self.tally.warn(
                f"'{heading.text}' has no unit. It is read in {unit.name}, as the file's text "
                f"says. Confirm it with --unit '{channel}={unit.name}'."
            )
        return unit, _FROM_TEXT

    def _likely_unit(
        self, source: Source, name: str, heading: Heading, values: Floats, found: dict[str, Floats]
    ) -> tuple[Unit, str]:
        """The usual unit, or the only one that gives possible values."""
        spec, wind = CHANNELS[name], found.get("wind_speed", np.nan)
        if unit := scaled_unit(_CONVENTIONAL.get(spec.kind, ""), spec.kind):
            return unit, "assumed"
        if spec.kind in ("temperature", "pressure", "density", "ratio"):
            typical = np.nanmedian(values)
            units = units_of(spec.kind)
            fitting = [u for u in units if spec.low <= typical * u.scale + u.offset <= spec.high]
            if len(fitting) == 1 or (fitting and spec.kind in ("ratio", "density")):
                return fitting[0], _FROM_VALUES
        if name == "power" and self.half_rho_area and (on := (values > 0) & (wind > 0)).any():
            cp = values[on] / (self.half_rho_area * np.asarray(wind)[on] ** 3)
            typical = np.percentile(cp, _TYPICAL_PERCENTILE)
            for unit in units_of("power")[:3]:
                if _POSSIBLE_CP[0] <= typical * unit.scale <= _POSSIBLE_CP[1]:
                    self.tally.warn(
                        f"'{heading.text}' has no unit. It is read as {unit.name}, since no other "
                        "gives a possible CP on this rotor. "
                        f"Confirm it with --unit power={unit.name}."
                    )
                    return unit, _FROM_VALUES
        raise _ask_unit(source, name, heading, "the header gives none")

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


def _reverses(speed: Floats, heading: Heading) -> bool:
    """Whether negative speeds are a flow of their own, and neither fill values nor an offset."""
    back = -speed[(speed < 0) & (speed > -CHANNELS["wind_speed"].high)]
    if 20 * back.size < speed.size:
        return False
    varies = np.unique(back[:10_000]).size > 2
    if _SIGNED_NAME.match(heading.name):  # its ebb may be weak, or as steady as a flume's
        return varies or 3 * back.size > speed.size
    return varies and bool(5 * np.median(back) > np.nanmedian(np.abs(speed)))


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


def _ask_unit(source: Source, channel: str, heading: Heading, why: str) -> InputError:
    known = ", ".join(unit.name for unit in units_of(CHANNELS[channel].kind))
    if heading.factor != 1 or re.search(r"\d", heading.unit):
        known += f"; a factor goes first, as in '0.1 {known.partition(',')[0]}' for tenths"
    return AmbiguousError(
        channel,
        f"{source.name}: the unit of '{heading.text}' is ambiguous: {why}. "
        f"Say which with --unit {_PARENTS.get(channel, channel)}=UNIT ({known}), "
        "or add it to the heading in brackets.",
    )
