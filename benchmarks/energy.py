"""A year in gusts, and its P90: python benchmarks/energy.py"""

from dataclasses import dataclass, field, replace
from functools import partial

from timing import best_time, verdict

import aero
from aero.core.arrays import Records
from aero.operation import Weibull, annual_energy, schedule
from aero.result.case import default_model
from aero.rotor.kinds import Rotor
from aero.solver import Distribution, Model

TARGET_POINTS = 3000
TARGET_P90_SECONDS = 3.0
REPEATS = 3
FLOW = {"ti": 0.15, "gusts": True}


@dataclass(frozen=True)
class Counted(Model):
    base: Model
    batches: list = field(default_factory=list, compare=False)

    def solve(self, rotor: Rotor, points: Records) -> Records:
        self.batches.append(len(points))
        return self.base.solve(rotor, points)

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        return self.base.distribute(rotor, point)


def measure(label: str, rotor: Rotor, site: Weibull) -> None:
    model = Counted(default_model(rotor.kind))
    plan = annual_energy(rotor, site, model=model, **FLOW).schedule
    points = sum(model.batches)
    year = partial(annual_energy, rotor, site, wind_error=0.06, losses=0.05, **FLOW)
    plain, with_p90 = best_time(year, REPEATS), best_time(lambda: year().exceeded(0.9), REPEATS)
    search = partial(schedule, rotor, plan.wind_speed, **FLOW)
    untabulated, exact = best_time(search, 1), search().electric_power
    weights = year().kwh_per_watt
    print(
        f"{label:14} {points:5} points ({verdict(points < TARGET_POINTS)}), {plain:.2f} s; "
        f"with P90 {with_p90:.2f} s ({verdict(with_p90 < TARGET_P90_SECONDS)}), "
        f"{with_p90 / plain:.1f} times as long. Without the table: {untabulated / plain:.0f} times "
        f"as long, for {weights @ exact / (weights @ plan.electric_power) - 1:+.3%} of energy."
    )


def main() -> None:
    print(f"Targets: {TARGET_POINTS:,} points; {TARGET_P90_SECONDS:g} s of CPU with the P90")
    small = aero.load_rotor("cpwprc")
    pitched = replace(small.limits, rated_power=3000, regulation="pitch", cut_out=25)
    measure("t1", aero.load_rotor("t1"), Weibull(6.5))
    measure("delft-h", aero.load_rotor("delft-h"), Weibull(6))
    measure("cpwprc", small, Weibull(5))
    measure("cpwprc, pitch", replace(small, limits=pitched), Weibull(5))


if __name__ == "__main__":
    main()
