"""What another program will not see of a rotor, and about how much CP that is worth.

The worth is found with the fast model, by solving the rotor with the thing and without it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS, Fluid
from aero.hawt.model import BEM
from aero.result.performance import Performance, performance
from aero.rotor.kinds import Rotor
from aero.section.leishman_beddoes import LeishmanBeddoes
from aero.vawt.corrections import WAKE_TURBULENCE
from aero.vawt.model import DMST

_NEGLIGIBLE = 0.0005  # in CP
_MOST_SPEEDS = 100
_USUAL_WIND, _USUAL_CURRENT = 10.0, 2.0  # m/s
_USUAL_TSR = np.arange(1.0, 14.1, 0.5)


class Omission(NamedTuple):
    """Something that does not travel."""

    what: str
    cp: float = math.nan
    """What it adds to CP here, at the λ where that is most. NaN if it cannot be told."""
    tsr: float = math.nan

    def __str__(self) -> str:
        if math.isnan(self.cp):
            return self.what
        if abs(self.cp) < _NEGLIGIBLE:
            return f"{self.what}: worth less than 0.001 in CP"
        return f"{self.what}: worth {self.cp:+.3f} in CP at λ {self.tsr:.3g}"


@dataclass(frozen=True, eq=False)
class Operation:
    """How the rotor runs in an exported case: in one wind, at one or more speeds."""

    rotor: Rotor
    wind_speed: float
    tsr: Floats
    fluid: Fluid
    pitch: float = 0.0
    ti: float = 0.0

    @classmethod
    def of(
        cls,
        rotor: Rotor,
        wind_speed: float,
        tsr: ArrayLike | None = None,
        rpm: ArrayLike | None = None,
        **conditions: Any,
    ) -> Self:
        """Checked as by `aero.performance`. `conditions` are `pitch`, `ti` and `fluid`."""
        if np.asarray(tsr if rpm is None else rpm).size > _MOST_SPEEDS:
            raise InputError(f"A case holds at most {_MOST_SPEEDS} rotor speeds. Give fewer.")
        fluid = rotor.fluid_for(conditions.pop("fluid", None))
        result = performance(rotor, wind_speed, tsr, rpm=rpm, fluid=fluid, **conditions)
        return cls(rotor, float(wind_speed), np.ravel(result.tsr), fluid, **conditions)

    @classmethod
    def usual(cls, rotor: Rotor, wind_speed: float | None = None, ti: float = 0.0) -> Self:
        """For a format that holds no operating point: the best λ, and four fifths of it."""
        fluid = rotor.fluid_for(None)
        if wind_speed is None:
            wind_speed = _USUAL_CURRENT if fluid.density > DENSEST_GAS else _USUAL_WIND
        cp = np.nan_to_num(cls(rotor, wind_speed, _USUAL_TSR, fluid, ti=ti).result.cp, nan=-np.inf)
        return cls(rotor, wind_speed, _USUAL_TSR[cp.argmax()] * np.array([0.8, 1]), fluid, ti=ti)

    @property
    def spin(self) -> Floats:
        """In rad/s."""
        return self.tsr * self.wind_speed / self.rotor.radius

    @property
    def section_ti(self) -> float:
        """The turbulence that a section of a vertical blade sees, the wakes' included."""
        return math.hypot(self.ti, WAKE_TURBULENCE) / math.hypot(1.0, np.median(self.tsr))

    @property
    def prediction(self) -> str:
        """The default model's CP at each λ, in words."""
        pairs = zip(self.result.cp, self.tsr, strict=True)
        return ", ".join(f"{cp:.3f} at λ {tsr:.3g}" for cp, tsr in pairs)

    @cached_property
    def result(self) -> Performance:
        """Of the default model."""
        return self.solved()

    def solved(self, rotor: Rotor | None = None, **switches: Any) -> Performance:
        """Of another rotor in the same conditions, or with these keywords of the fast model."""
        model = (DMST if self.rotor.kind == "vawt" else BEM)(**switches)
        flow = {"pitch": self.pitch, "ti": self.ti, "fluid": self.fluid, "model": model}
        return performance(rotor or self.rotor, self.wind_speed, self.tsr, **flow)  # type: ignore[arg-type]

    def worth(self, what: str, rotor: Rotor | None = None, **switches: Any) -> Omission:
        """`rotor` and `switches` describe the case without `what`."""
        return self._omission(what, self.result.cp - self.solved(rotor, **switches).cp)

    def _omission(self, what: str, gain: Floats) -> Omission:
        most = np.nan_to_num(abs(gain), nan=-1.0).argmax()
        return Omission(what, float(gain[most]), float(self.tsr[most]))

    def lacking(self, corrections: Mapping[str, str]) -> list[Omission]:
        """Of the fast model's corrections, by keyword and in words, those that matter here."""
        found = [
            self.worth(f"{words} ({key})", None, **{key: False})
            for key, words in corrections.items()
        ]
        return [each for each in found if not abs(each.cp) < _NEGLIGIBLE]

    def without_schedule(self) -> Omission:
        """Of a vertical-axis rotor's pitch schedule."""
        rotor: Any = self.rotor
        return self.worth("the pitch schedule", replace(rotor, pitch_schedule=None))

    def vertical_omissions(self, program: str) -> list[Omission]:
        """What no other program takes over from a vertical-axis rotor."""
        rotor: Any = self.rotor
        uncalibrated = self.solved(dynamic_stall=LeishmanBeddoes(stall_stretch=0, wide_drag=0)).cp
        gains = {
            f"our dynamic stall, for which {program} takes its own": (
                uncalibrated - self.solved(dynamic_stall=False).cp
            ),
            "the stall angle and drag that measured rotors show (stall_stretch, wide_drag)": (
                self.result.cp - uncalibrated
            ),
        }
        omissions = [self._omission(what, gain) for what, gain in gains.items()]
        if not isinstance(rotor.blade.tip, str):
            square = replace(rotor, blade=replace(rotor.blade, tip="square"))
            omissions.append(self.worth("the end plates", square))
        return omissions


def by_worth(omissions: list[Omission]) -> list[Omission]:
    """The weightiest first, and last those without a figure."""
    return sorted(omissions, key=lambda each: 1.0 if math.isnan(each.cp) else -abs(each.cp))
