"""Polar rows that go into stall and back out of it, as a wind tunnel records static hysteresis."""

from collections.abc import Iterable

import numpy as np

from aero.core.arrays import Floats, Ints

_HYSTERESIS = 0.09  # in lift: sweeps that differ by less are one curve
_ATTACHED = 4.0  # degrees within which two sweeps of one section agree
_MOST_TURNS = 3  # rows that turn back more often are in no order
_UP = ("up", "rising", "increasing", "ascending", "forward")
_DOWN = ("down", "falling", "decreasing", "descending", "return", "back", "reverse")


def branches(rows: Floats) -> tuple[Ints, Ints] | None:
    """Which rows of alpha and cl lie on the way into stall, and which on the way out.

    None unless the rows turn back, and have less lift on the way back. Where only one sweep passes,
    it serves both.
    """
    alpha, lift = rows[:, 0], rows[:, 1] * np.sign(rows[:, 0])
    steps = np.sign(np.diff(alpha))
    moves = np.flatnonzero(steps)
    if not 0 < np.count_nonzero(np.diff(steps[moves])) <= _MOST_TURNS:
        return None
    # A row belongs to the step that reached it; the first, or a repeat, to the one that leaves it.
    leaving = steps[moves[np.minimum(np.searchsorted(moves, range(alpha.size)), moves.size - 1)]]
    reaching = np.append(0, steps)
    heading = np.where(reaching == 0, leaving, reaching)
    inward = np.where(alpha == 0, np.cumsum(alpha == 0) > 1, heading * alpha < 0)
    rising, falling, lost = ~inward, np.zeros_like(inward), 0.0
    for side in (alpha >= 0, alpha < 0):
        out, back = (np.flatnonzero(side & each) for each in (~inward, inward))
        if out.size < 2 or not (np.diff(back) == 1).any():
            rising[back[~np.isin(alpha[back], alpha[out])]] = True
            continue
        out, size = out[np.argsort(abs(alpha[out]))], abs(alpha[back])
        gap = np.interp(size, abs(alpha[out]), lift[out], np.nan, np.nan) - lift[back]
        if (abs(gap[size <= _ATTACHED]) > _HYSTERESIS).any():
            return None
        lost = max(lost, np.nan_to_num(gap).max())
        rising[back[np.isnan(gap)]] = falling[back] = True
        falling[out[(abs(alpha[out]) < size.min()) | (abs(alpha[out]) > size.max())]] = True
    for side in (alpha >= 0, alpha < 0):
        falling |= side & rising & ~(falling & side).any()
    falling = np.where(abs(alpha) <= _ATTACHED, rising, falling)
    return (np.flatnonzero(rising), np.flatnonzero(falling)) if lost > _HYSTERESIS else None


def in_measured_order(alpha: Floats, words: Iterable[str]) -> Ints:
    """The order of rows whose sweep a column names: up, and then down. Other words change none."""
    plain = [word.strip().lower() for word in words]
    if not all(word.startswith((*_UP, *_DOWN)) for word in plain):
        return np.arange(alpha.size)
    down = np.array([word.startswith(_DOWN) for word in plain])
    return np.lexsort((np.where(down, -alpha, alpha), down))
