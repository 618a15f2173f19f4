"""The points of a schedule at which a turbine's loads and speed peak."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from aero.operation.scheduling import Schedule, schedule_of

_BELOW_RATED = 0.998  # of the rated power: just above it, pitching sheds the thrust steeply
_STEPS = 2


class Row(NamedTuple):
    """One wind of a schedule."""

    plan: Schedule
    at: int

    def of(self, name: str) -> Any:
        return getattr(self.plan, name)[self.at]


def rated_row(plan: Schedule) -> list[Row]:
    """Where regulation begins, if it does. Thrust or speed has a sharp peak there."""
    power, rated = plan.unregulated_power, plan.turbine.limits.rated_power or np.inf
    aim = _BELOW_RATED * rated
    first = int(np.argmax(power > aim))
    if not (first and power[first - 1] > 0):
        return []
    ends = np.log([power[first - 1 : first + 1], plan.wind_speed[first - 1 : first + 1]])
    for _ in range(_STEPS):  # of false position, which is exact for a power law
        knee = schedule_of(plan.turbine, np.exp(np.interp([np.log(aim)], *ends)), plan.ti[0])
        if not (found := knee.unregulated_power[0]) > 0:
            return []
        ends[:, int(found > aim)] = np.log([found, knee.wind_speed[0]])
    return [Row(knee, 0)]


def producing_rows(plan: Schedule) -> list[Row]:
    return [Row(plan, at) for at in np.flatnonzero(plan.electric_power > 0).tolist()]


def hardest_rows(rows: Sequence[Row]) -> list[Row]:
    """Where thrust, torque and speed peak, and in the strongest wind."""
    names = ("thrust", "torque", "rpm", "wind_speed")
    places = dict.fromkeys(int(np.argmax([row.of(name) for row in rows])) for name in names)
    return [rows[place] for place in places]
