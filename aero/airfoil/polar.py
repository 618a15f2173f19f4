"""The one table of section coefficients that everything else reads."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.pressure import Pressure, lowest_pressure, surface_pressure
from aero.airfoil.shape import Shape
from aero.core.arrays import Floats, Ints, ReadOnly, finite, fraction, frozen, increasing, positive
from aero.core.errors import InputError
from aero.core.labelled import by_name
from aero.core.limits import MAX_POLAR_POINTS

_UNMARKED_LEVELS = (0.0, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16)


@dataclass(frozen=True, eq=False, repr=False)
class Polar(ReadOnly):
    """Lift, drag and quarter-chord moment over turbulence, Reynolds number and 360° of α.

    Get one from `aero.load_polar`. Values are linear in α, ln Re and turbulence between the
    nodes, and held beyond the ends of the last two.

    Example:
        >>> polar = aero.load_polar("naca0018")
        >>> cl, cd = polar.coefficients(alpha=[4, 8], re=2e5, ti=0.01)
    """

    name: str
    """For titles and messages."""
    alpha: Floats
    """Degrees, increasing from −180 to 180."""
    re: Floats
    """The Reynolds numbers of the tables, increasing."""
    ti: Floats
    """Turbulence intensity as the section sees it."""
    cl: Floats
    """Indexed [ti, re, alpha], like `cd` and `cm`."""
    cd: Floats
    """The drag coefficient."""
    cm: Floats
    """The moment coefficient about the quarter chord, nose up."""
    thickness: float | None = None
    """Over chord, where known."""
    re_range: tuple[float, float] = (0.0, math.inf)
    """A result that needs a Reynolds number beyond these is flagged."""
    alpha_range: tuple[float, float] = (-180.0, 180.0)
    """The angles that a file covered. A result that needs others is flagged."""
    notes: tuple[str, ...] = ()
    """What a user should know: an approximate shape, points filled in, an extension."""
    origin: Mapping[str, Any] = field(default_factory=dict)
    """The arguments of `load_polar` that give this polar again."""
    stated_re: float | None = None
    """The Reynolds number of a file's only curve. A result far from it carries a warning."""
    shape: Shape | None = field(default=None, kw_only=True)
    """The outline of a generated polar, from which its surface pressure follows."""
    cp_min: Floats | None = field(default=None, kw_only=True)
    """A file's lowest pressure coefficients, indexed like `cl`. NaN where it gives none."""
    generated: bool = field(default=False, kw_only=True)
    """Whether it was computed from a shape, and so is known to be two-dimensional. Only such a
    polar gets a rotor's corrections of the section: any other is used as it stands."""
    return_sweep: "Polar | None" = field(default=None, kw_only=True)
    """What was measured on the way back out of stall, if a file holds both sweeps."""

    def __post_init__(self) -> None:
        for axis in ("alpha", "re", "ti"):
            nodes = increasing(f"{self.name}: {axis}", getattr(self, axis))
            if nodes.size == 0:
                raise InputError(f"{self.name}: {axis} is empty.")
            object.__setattr__(self, axis, frozen(nodes))
        positive(f"{self.name}: re", self.re)
        if self.alpha[0] != -180 or self.alpha[-1] != 180:
            raise InputError(f"{self.name}: alpha must run from -180 to 180 degrees.")
        shape = (self.ti.size, self.re.size, self.alpha.size)
        if math.prod(shape) > MAX_POLAR_POINTS:
            raise InputError(f"{self.name}: more than {MAX_POLAR_POINTS:,} points in one polar.")
        for coefficient in ("cl", "cd", "cm"):
            table = finite(f"{self.name}: {coefficient}", getattr(self, coefficient))
            if table.shape != shape:
                raise InputError(f"{self.name}: {coefficient} must have the shape {shape}.")
            object.__setattr__(self, coefficient, frozen(table))
        if self.cp_min is not None:
            if np.shape(self.cp_min) != shape:
                raise InputError(f"{self.name}: cp_min must have the shape {shape}.")
            object.__setattr__(self, "cp_min", frozen(self.cp_min))
        if not isinstance(self.return_sweep, Polar | None):
            raise InputError(f"{self.name}: return_sweep must be a Polar, or None.")
        if self.cd.min() < 0:
            raise InputError(f"{self.name}: cd cannot be negative, but reaches {self.cd.min():g}.")

    def __repr__(self) -> str:
        return f"Polar({self.name!r}, {self.re.size} Reynolds × {self.ti.size} turbulence levels)"

    def coefficients(
        self, alpha: ArrayLike, re: ArrayLike | None = None, ti: ArrayLike = 0.0
    ) -> tuple[Floats, Floats]:
        """The lift and the drag coefficient.

        Args:
            alpha: Angle of attack in degrees.
            re: Reynolds number on the chord. It may be left out if the table has only one.
            ti: The turbulence intensity that the section sees, as a fraction.

        Returns:
            cl and cd, with the shape to which the arguments broadcast.
        """
        cl, cd = self._interpolate((self.cl, self.cd), alpha, re, ti)
        return cl, cd

    def moment(self, alpha: ArrayLike, re: ArrayLike | None = None, ti: ArrayLike = 0.0) -> Floats:
        """cm about the quarter chord, positive nose up. Arguments as in `coefficients`."""
        return self._interpolate((self.cm,), alpha, re, ti)[0]

    def falling(self) -> "Polar":
        """The branch that a section follows on its way back out of deep stall.

        Below Re 7e5 a thick section stays stalled well below the angle at which it stalled: static
        hysteresis. A generated polar derives this branch, and a file may hold it. Any other polar
        has one branch, and is returned as it is.

        Example:
            >>> polar = aero.load_polar("naca0018")
            >>> bool(polar.falling().coefficients(15, 3e5)[0] < polar.coefficients(15, 3e5)[0])
            True
        """
        from aero.airfoil.hysteresis import falling_polar

        return falling_polar(self)

    def pressure(
        self, alpha: ArrayLike, re: ArrayLike | None = None, ti: ArrayLike = 0.0
    ) -> Pressure:
        """The pressure coefficient round the section. Arguments as in `coefficients`.

        It is the potential flow that has this polar's lift, so it shows neither a laminar bubble
        nor the level stretch behind a separation. In deep stall it is only rough.

        Returns:
            `x` in chords, and along it the coefficients `upper` and `lower`.

        Raises:
            InputError: For a polar from a file, which has no outline.

        Example:
            >>> pressure = aero.load_polar("naca0018").pressure(alpha=6, re=1e6)
            >>> bool(pressure.upper.min() < -1 < pressure.lower.min())
            True
        """
        if self.shape is None:
            raise InputError(
                f"{self.name} is a table with no outline, so its surface pressure is unknown. "
                "Load the section by its name or from its coordinates."
            )
        cl, cd = self.coefficients(alpha, re, ti)
        if cl.size * self.shape.surfaces()[0].size > MAX_POLAR_POINTS:
            raise InputError(f"{cl.size:,} pressure distributions are too many. Split them up.")
        return surface_pressure(self.shape, finite("alpha", alpha), cl, cd)

    def min_pressure(
        self, alpha: ArrayLike, re: ArrayLike | None = None, ti: ArrayLike = 0.0
    ) -> Floats:
        """The lowest pressure coefficient on the section. Arguments as in `coefficients`.

        Water cavitates where the cavitation number falls below minus this.

        Raises:
            InputError: For a polar from a file with no column Cpmin, or none at these angles.
        """
        if self.cp_min is not None:
            lowest = self._tabulated_cp_min(alpha, re, ti)
            if np.any(unknown := np.isnan(lowest)):
                angle = np.broadcast_to(finite("alpha", alpha), unknown.shape)[unknown][0]
                raise InputError(
                    f"{self.name} gives no Cpmin at α = {angle:.3g}°. Add rows for such angles, "
                    "or load the section by its name or from its coordinates."
                )
            return lowest
        if self.shape is None:
            raise InputError(
                f"{self.name} is a table with no column Cpmin, so its lowest pressure is unknown. "
                "Add that column, or load the section by its name or from its coordinates."
            )
        cl, cd = self.coefficients(alpha, re, ti)
        return lowest_pressure(self.shape, finite("alpha", alpha), cl, cd)

    def _tabulated_cp_min(self, alpha: ArrayLike, re: ArrayLike | None, ti: ArrayLike) -> Floats:
        """From `cp_min`; NaN where that has none."""
        table = np.full(self.cl.shape, np.nan) if self.cp_min is None else self.cp_min
        lowest, gaps = self._interpolate((np.nan_to_num(table), np.isnan(table)), alpha, re, ti)
        return np.where(gaps > 1e-9, np.nan, lowest)[()]

    def _interpolate(
        self, tables: tuple[Floats, ...], alpha: ArrayLike, re: ArrayLike | None, ti: ArrayLike
    ) -> list[Floats]:
        if re is None and self.re.size > 1:
            raise InputError(f"{self.name} depends on the Reynolds number. Give re.")
        alpha, re, ti = by_name({"alpha": alpha, "re": re, "ti": ti})[0].values()
        angle = finite("alpha", alpha)
        angle = np.where(abs(angle) <= 180, angle, (angle + 180) % 360 - 180)
        log_re = np.log(positive("re", self.re[0] if re is None else re))
        turbulence = fraction("ti", ti)
        try:
            np.broadcast_shapes(angle.shape, log_re.shape, turbulence.shape)
        except ValueError:
            raise InputError("alpha, re and ti have shapes that do not broadcast.") from None
        corners = list(
            itertools.product(
                _neighbours(self.ti, turbulence),
                _neighbours(np.log(self.re), log_re),
                _neighbours(self.alpha, angle),
            )
        )
        return [
            np.sum([table[i, j, k] * u * v * w for (i, u), (j, v), (k, w) in corners], axis=0)
            for table in tables
        ]


def has_generated_levels(ti: ArrayLike) -> bool:
    """Whether a stored table that does not say where it came from is a generated one.

    Files without the key `generated` are known by the turbulence axis that generators gave them.
    """
    return np.array_equal(ti, _UNMARKED_LEVELS)


def _neighbours(nodes: Floats, value: Floats) -> list[tuple[Ints, Floats]]:
    """The nodes on either side of each value, with their weights."""
    position = np.asarray(np.interp(value, nodes, np.arange(nodes.size)))
    below = position.astype(np.int64)
    weight = position - below
    return [(below, 1 - weight), (np.minimum(below + 1, nodes.size - 1), weight)]
