"""The far wake: a Gaussian deficit that carries the rotor's thrust, and widens as it drifts."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, finite, fraction, positive
from aero.core.errors import InputError, did_you_mean
from aero.vortex.mixing import AMBIENT_SPREAD
from aero.wake.inputs import coordinates, single

RECOVERED = 0.97
"""The speed at the wake's centre, over the wind's, at which a wake ends."""
RECOVERIES = ("rotor", "ambient", "breakdown")
_LEAST_TI = 0.02  # the published growths vanish with TI: in smooth flow the wake has no end
_MOST_THRUST = 0.9  # for the initial width, which momentum theory takes to infinity at 1
_BREAKDOWN = 0.11  # dσ/dx over CT², fitted to the seven wake lengths of the CFD study
# Ishihara and Qian (2018): a factor, and the powers of CT and TI.
_STIRRED_GROWTH = (0.11, 1.07, 0.2)
_STIRRED_START = (0.23, -0.25, 0.17)  # over the diameter of a disc
_PATH = np.append(0.0, np.geomspace(0.1, 1e6, 400))  # diameters, along which the drift is summed


class _Widening(NamedTuple):
    """One law for the Gaussian's standard deviation: start·(the rotor's side) + growth·x."""

    start: float
    growth: float


@dataclass(frozen=True, kw_only=True)
class FarWake:
    """The mean wake from some six diameters on, of any rotor whose thrust is known.

    The profile is that of Ouro and Lazennec (Flow, 2021). docs/theory/free-vortex.md gives the
    equations. Lengths are in metres from the rotor's centre: x downwind, y to the left, z up.

    Args:
        ct: The force along the wind, over ½ρU² and the frontal area.
        ti: The wind's turbulence intensity, as a fraction.
        diameter: In m.
        height: Frontal area over diameter, in m. None for the disc of a horizontal-axis rotor.
        recovery: What widens the wake. With "rotor", the turbulence that the rotor makes counts
            as well as the wind's (Ishihara and Qian, 2018). With "ambient", the wind's alone does.
            "breakdown" is a fit to plane simulations of one rotor, and gives the shortest wakes.
        cy: The force on the rotor toward y, scaled as `ct`. The wake drifts the other way.
        cz: The same toward z.

    Example:
        >>> far = aero.wake.FarWake(ct=0.75, ti=0.05, diameter=26, height=24)
        >>> round(far.length / far.diameter), round(float(far.deficit(260)), 2)
        (27, 0.16)
    """

    ct: float
    ti: float
    diameter: float
    height: float | None
    recovery: str = "rotor"
    cy: float = 0.0
    cz: float = 0.0

    def __post_init__(self) -> None:
        checks = {"ct": finite, "ti": fraction, "diameter": positive, "cy": finite, "cz": finite}
        checks |= {} if self.height is None else {"height": positive}
        for name, check in checks.items():
            object.__setattr__(self, name, single(name, getattr(self, name), check))
        check_recovery(self.recovery)

    @property
    def growth(self) -> float:
        """dσ/dx far downwind, of the Gaussian's standard deviation σ."""
        return max(law.growth for law in self._laws())

    @property
    def length(self) -> float:
        """The distance in m at which the wake's centre is back at 97 % of the wind."""
        from scipy.optimize import brentq

        def excess(x: float) -> float:
            return float(self._depth(x)) - (1 - RECOVERED)

        if excess(0.0) <= 0:
            return 0.0
        # The widths that growth alone has made by there are enough.
        beyond = math.sqrt(self.ct * math.prod(self._sides()) / (1 - RECOVERED**2)) / self.growth
        return float(brentq(excess, 0.0, beyond))

    @property
    def warnings(self) -> tuple[str, ...]:
        """One sentence for each input that the model had to limit."""
        doubts = {
            f"The far wake needs turbulence to recover, and takes TI as {_LEAST_TI:g}. Give the "
            "site's ti.": self.ti < _LEAST_TI,
            f"The far wake's initial width is that of CT {_MOST_THRUST:g}, where its momentum "
            "theory ends.": self.ct > _MOST_THRUST,
        }
        return tuple(text for text, applies in doubts.items() if applies)

    def deficit(self, x: ArrayLike, y: ArrayLike = 0.0, z: ArrayLike = 0.0) -> Floats:
        """The share of the wind that is missing, 1 − u/U. It is 0 upwind of the rotor.

        Args:
            x: Metres downwind of the rotor's centre.
            y: Metres to the left of it, looking downwind.
            z: Metres above it. All three broadcast together.
        """
        along, across, above = coordinates(x=x, y=y, z=z)
        behind = np.maximum(along, 0)
        (width, height), (middle, level) = self._widths(behind), self.centre(behind)
        shape = np.exp(-0.5 * (((across - middle) / width) ** 2 + ((above - level) / height) ** 2))
        return np.where(along < 0, 0.0, self._depth(behind) * shape)[()]

    def centre(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The y and z in m of the wake's centre, `x` metres downwind, by equation (P9).

        The slowed fluid also carries the side force's momentum, and so drifts against that force.
        """
        along, path = finite("x", x), _PATH * self.diameter
        if self.ct <= 0 or not (self.cy or self.cz):
            return np.zeros(along.shape)[()], np.zeros(along.shape)[()]
        from scipy.integrate import cumulative_trapezoid

        # Its mean deficit is half the centre's, and the fluid that it pushes aside takes half.
        slope = 0.25 * self._depth(path) / self.ct
        drift = np.interp(along, path, cumulative_trapezoid(slope, path, initial=0))
        return -self.cy * drift, -self.cz * drift

    def _sides(self) -> tuple[float, float]:
        """A disc counts as the square of its area."""
        side = 0.5 * math.sqrt(math.pi) * self.diameter
        return (side, side) if self.height is None else (self.diameter, self.height)

    def _laws(self) -> list[_Widening]:
        ti, root = max(self.ti, _LEAST_TI), math.sqrt(1 - min(self.ct, _MOST_THRUST))
        own = _BREAKDOWN * self.ct**2 if self.recovery == "breakdown" else 0.0
        start = math.sqrt((1 + root) / (2 * root) / (4 * math.pi))
        laws = [_Widening(start, math.hypot(AMBIENT_SPREAD * ti, own))]
        if self.recovery == "rotor" and self.ct > 0:
            on_disc, growth = (
                factor * self.ct**of_ct * ti**of_ti
                for factor, of_ct, of_ti in (_STIRRED_START, _STIRRED_GROWTH)
            )
            # That start grows without limit as the thrust vanishes.
            laws.append(_Widening(min(on_disc * 2 / math.sqrt(math.pi), start), growth))
        return laws

    def _widths(self, x: Floats | float) -> list[Floats]:
        """Across and upward. Each is the widest that any of the laws gives."""
        return [
            np.array([law.start * side + law.growth * x for law in self._laws()]).max(axis=0)
            for side in self._sides()
        ]

    def _depth(self, x: Floats | float) -> Floats:
        """(P8) The deficit at the centre."""
        width, height = self._widths(x)
        loading = self.ct * math.prod(self._sides()) / (2 * math.pi * width * height)
        return np.asarray(1 - np.sqrt(np.maximum(1 - loading, 0)))


def check_recovery(recovery: str) -> None:
    if not isinstance(recovery, str) or recovery not in RECOVERIES:
        raise InputError(
            f"recovery must be 'rotor', 'ambient' or 'breakdown', not {recovery!r:.40}."
            + did_you_mean(str(recovery), RECOVERIES)
        )
