"""Readings that look like numbers and are none: fill values, and those of a stuck sensor."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from aero.core.arrays import Bools, Floats
from aero.io.logs.log import Tally
from aero.io.logs.stamps import SECOND

LOAD = "load"
"""The torque or current behind a derived power, carried along to see whether it sticks."""

_NINES = (99.0, 99.9, 99.99, 99.999, 999.0, 999.9, 999.99, 999.999)
# The digits of the numbers that programmers choose, and of the ends of a converter's range.
_MARKER_DIGITS = re.compile(
    "9{2,}|8{4,}|7{4,}|12[78]|255|102[34]|409[56]|3276[78]|6553[56]|214748364[78]|429496729[56]"
)
_LEAST_REPEATS = 3
_LEAST_READINGS = 20  # to know a channel's range
_MOST_FILLS = 3  # at each end of that range
_SPIKE = 10  # times as frequent as the values around it

_LEAST_TIME = 30 * SECOND
_LEAST_SAMPLES = 6
_TIMES_USUAL = 20  # a coarse or slowly updated sensor repeats itself as a matter of course
_BY_CHANCE = 28.0, 48  # twice the run that chance gives once in a million, as a logarithm; at most
_LEAST_CHANGES = 50  # to know what is usual
_LONGEST_UPDATE = 5 * SECOND  # a signal that usually holds for longer is made of steps
_LEAST_TURNS = 0.1  # per change; a lone wind that turns less often is made of ramps
_CALM = 1.0  # m/s; a cup at rest reads its calibration's offset
_IDLE_SHARE = 0.01  # of the largest value, as is the next
_LIMIT_SHARE = 0.98
_CONTEXT_ROWS = 2_000  # more than the least time, at any usual rate

_FREE = ("wind_speed", "wind_direction")
_CONTROLLED = ("rotor_speed", "power", LOAD)


def unlisted_fills(channel: str, values: Floats) -> list[float]:
    """The numbers among a column's raw values that stand for "no reading", by their look.

    Such a number lies far outside all others. Among powers, a row of nines may also lie within
    them, and is then far more frequent than its neighbours.
    """
    values = values[np.isfinite(values)]
    fills: list[float] = []
    for sign in (-1, 1):
        for _ in range(_MOST_FILLS):
            if values.size <= _LEAST_READINGS:
                return fills
            extreme = float(values.min() if sign < 0 else values.max())
            rest = values[values != extreme]
            if not _stands_apart(channel, extreme, len(values) - len(rest), rest):
                break
            fills.append(extreme)
            values = rest
    if channel == "power":
        suspects = np.unique(values[np.isin(np.abs(values), _NINES)])
        fills += [value for value in suspects.tolist() if _is_spike(value, values)]
    return fills


def _stands_apart(channel: str, value: float, repeats: int, rest: Floats) -> bool:
    if value == 0 or rest.size < _LEAST_READINGS:
        return False
    low, high = rest.min(), rest.max()
    gap, spread = max(low - value, value - high), high - low
    if gap < abs(value) / 4 or 0 < value < low:  # a low positive reading is a sensor's rest
        return False
    digits = f"{abs(value):.10g}".replace(".", "")
    if _MARKER_DIGITS.fullmatch(digits) and abs(value) > 9.9:
        if value < 0:
            return repeats >= _LEAST_REPEATS or digits.startswith("99")
        return gap > spread or (repeats >= _LEAST_REPEATS and channel != "rotor_speed")
    if repeats < _LEAST_REPEATS or len(np.unique(rest[:10_000])) < _LEAST_READINGS:
        return False
    # A standby draw is a small negative power, and a controller holds a high speed exactly.
    if value < 0:
        return bool(gap > spread / 2)
    return bool(gap > 3 * spread and channel in ("wind_speed", "power"))


def _is_spike(value: float, values: Floats) -> bool:
    repeats = np.count_nonzero(values == value)
    near = values[(np.abs(values - value) < 0.2 * abs(value)) & (values != value)]
    if not ((near < value).any() and (near > value).any()):  # then it may be a limit
        return False
    return bool(repeats > _SPIKE * np.unique(near, return_counts=True)[1].max())


def without_stuck(
    slabs: Iterator[Floats], channels: Sequence[str], required: Sequence[str], tally: Tally
) -> Iterator[Floats]:
    """Drops rows where a required channel is stuck, and blanks other stuck readings."""
    usual: dict[str, float] = {}
    for rows, own in _with_context(slabs):
        drop = np.zeros(len(rows), bool)[own]
        result = rows[own].copy()
        for column, name in enumerate(channels, 1):
            if name not in (*_FREE, *_CONTROLLED):
                continue
            stuck = _stuck(name, rows[:, 0], rows[:, column], usual, "power" not in channels)[own]
            if name in required or name == LOAD:
                tally.drop("stuck sensor", np.count_nonzero(stuck & ~drop))
                drop |= stuck
            elif stuck.any():
                result[stuck, column] = np.nan
                tally.note(f"Readings of {name} that were stuck are left out.")
        if not drop.all():
            yield result[~drop]


def _with_context(slabs: Iterator[Floats]) -> Iterator[tuple[Floats, slice]]:
    """Each slab between the nearest rows of its neighbours, and where it lies among them."""
    current = next(slabs, None)
    before = current[:0] if current is not None else np.empty(0)
    while current is not None:
        following = next(slabs, None)
        after = current[:0] if following is None else following[:_CONTEXT_ROWS]
        yield np.vstack([before, current, after]), slice(len(before), len(before) + len(current))
        before, current = current[-_CONTEXT_ROWS:], following


def _stuck(name: str, time: Floats, values: Floats, usual: dict[str, float], alone: bool) -> Bools:
    """`usual` carries the shortest stuck run from slab to slab: infinite if made up."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lengths, held = np.diff(starts, append=len(values)), values[starts]
    durations = time[starts + lengths - 1] - time[starts]
    read = np.isfinite(held)
    if np.count_nonzero(read) >= _LEAST_CHANGES:
        thin = slice(None, None, np.count_nonzero(read) // 5000 + 1)
        rises = np.diff(held[read]) > 0
        lively = np.mean(rises[1:] != rises[:-1]) > _LEAST_TURNS or not alone
        stepped = np.median(durations[read][thin]) > _LONGEST_UPDATE
        repeating = np.clip(np.mean(lengths[read] > 1), 1e-9, 0.99)  # as rounded readings do
        by_chance = min(_BY_CHANCE[0] / -np.log(repeating), _BY_CHANCE[1])
        by_habit = _TIMES_USUAL * (np.median(lengths[read][thin]) - 1)
        usual[name] = max(_LEAST_SAMPLES, by_chance, by_habit) if lively and not stepped else np.inf
    long = (lengths >= usual.get(name, np.inf)) & (durations >= _LEAST_TIME)
    if not long.any():
        return np.zeros(len(values), bool)
    if name == "wind_speed":
        long &= np.abs(held) > _CALM
    elif name in _CONTROLLED:
        # A controller holds a value too: at rest, at a limit, or at a set point that it returns to.
        largest = np.nanmax(held)
        long &= (held > _IDLE_SHARE * largest) & (held < _LIMIT_SHARE * largest)
        long &= held > held[held > _IDLE_SHARE * largest].min(initial=np.inf)
        levels, visits = np.unique(held[lengths >= _LEAST_SAMPLES], return_counts=True)
        long[long] = ~np.isin(held[long], levels[visits > 1])
    return np.repeat(long, lengths)
