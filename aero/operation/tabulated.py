"""A table of a rotor's steady coefficients, on which the search for a set point in gusts runs.

Each trial of a rotor speed in gusts takes 17 steady points, and neighbouring trials take nearly
the same ones. The table solves each once. The point that is chosen is solved with the model itself.
"""

import math

import numpy as np

from aero.core.arrays import Floats, Ints, Records
from aero.rotor.kinds import Rotor
from aero.solver import OUTCOME, Distribution, Flag, Model

_WIND_STEP = 0.35  # in ln U, along which only the Reynolds number changes
_LEAST_WIND = 1e-8  # m/s, that of the first row
_ROWS = 82
_MIDDLE_TSR = 5.0  # columns are even in x = λ/(λ + 5): 6 % apart at λ 5, and 11 % at λ 1
_STEPS = 64  # from x = 0 to 1
_LAST = 60  # λ 75, where the torque is the blades' drag alone


class Tabulated(Model):
    """`base` for one rotor, pitch and flow, interpolated over wind and tip-speed ratio.

    An entry is solved when it is first needed. Points at another pitch, or beside an entry that
    failed, are passed on to `base`.
    """

    def __init__(self, base: Model, pitch: float) -> None:
        vars(self).update(accepts=base.accepts, costly=base.costly, represents=base.represents)
        self.base, self.pitch = base, math.radians(pitch)
        self._by_ti: dict[float, Floats] = {}

    def solve(self, rotor: Rotor, points: Records) -> Records:
        outcomes = np.zeros(len(points), OUTCOME)
        outcomes["cq"] = np.nan
        held = np.flatnonzero(abs(points["pitch"] - self.pitch) < 1e-12)
        for ti in np.unique(points["ti"][held]):
            rows = held[points["ti"][held] == ti]
            outcomes["cq"][rows], outcomes["ct"][rows] = self._interpolated(rotor, points[rows])
        if (others := np.isnan(outcomes["cq"])).any():
            outcomes[others] = self.base.solve(rotor, points[others])
        return outcomes

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        return self.base.distribute(rotor, point)

    def _interpolated(self, rotor: Rotor, points: Records) -> Floats:
        """CQ and CT, cubic in x and linear in ln U. Times (1 − x)² they are bounded."""
        x = points["tsr"] / (points["tsr"] + _MIDDLE_TSR)
        column = np.minimum(x * _STEPS, _LAST)
        first = np.clip(column.astype(np.int64) - 1, 0, _LAST - 3)
        t = column - first
        along = [(1 - t) * (2 - t) * (3 - t) / 6, t * (2 - t) * (3 - t) / 2]
        along += [t * (t - 1) * (3 - t) / 2, t * (t - 1) * (t - 2) / 6]
        share, row = np.modf(np.log(points["wind_speed"] / _LEAST_WIND) / _WIND_STEP)
        corner = row.astype(np.int64) * (_LAST + 1) + first
        entries = corner[:, None, None] + np.add.outer([0, _LAST + 1], np.arange(4))
        values = self._entries(rotor, points[:1], entries)
        between = values[:, 0] + share[:, None, None] * (values[:, 1] - values[:, 0])
        return np.asarray(np.einsum("cp,pcq->qp", along, between) / (1 - x) ** 2)

    def _entries(self, rotor: Rotor, like: Records, entries: Ints) -> Floats:
        ti = float(like["ti"][0])
        if ti not in self._by_ti:
            self._by_ti[ti] = np.full((_ROWS * (_LAST + 1), 2), np.inf)  # not yet solved
        table = self._by_ti[ti]
        if (new := np.unique(entries[np.isinf(table[entries, 0])])).size:
            row, column = np.divmod(new, _LAST + 1)
            x, points = column / _STEPS, np.repeat(like, new.size)
            points["wind_speed"] = _LEAST_WIND * np.exp(row * _WIND_STEP)
            points["tsr"] = _MIDDLE_TSR * x / (1 - x)
            solved = self.base.solve(rotor, points)
            scale = np.where(solved["flags"] & Flag.NOT_CONVERGED.value, np.nan, (1 - x) ** 2)
            table[new] = np.column_stack([solved["cq"], solved["ct"]]) * scale[:, None]
        return np.asarray(table[entries])
