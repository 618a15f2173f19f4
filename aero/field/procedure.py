"""The steps from means to curves, and the published procedures made of them."""

from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Self

from aero.core.arrays import number
from aero.core.errors import InputError, did_you_mean
from aero.field.binning import TiClasses, TsrBins, WindBins, WindClasses
from aero.field.curve import Cubic, Fit, Spline
from aero.field.filters import (
    Downtime,
    Filter,
    LowPower,
    LowSpeed,
    Lulls,
    Outliers,
    Sector,
    StartsAndStops,
    Transients,
    Unsteady,
    YawError,
)

_MOST_RUNS = 200
_THROUGH_RUNS = Spline(0.995, adaptive=True)  # too few points to find the smoothing from


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """Average, filter, bin and fit. Start from one of `PRESETS` with `dataclasses.replace`.

    Args:
        name: For titles.
        average: Seconds in each mean. None is a minute, or the log's own step if that is longer.
        filters: Tests that reject means, in the order in which they are counted.
        bins: Over tip-speed ratio, or over wind speed for a power curve.
        classes: Further curves beside the one of the whole log.
        fit: A `Spline` or a `Cubic`.

    Example:
        >>> steps = replace(PRESETS["t1"], average=60).with_filter(Sector(330, 30))
        >>> [test.name for test in steps.without("low-power").filters]
        ['starts-and-stops', 'sector']
    """

    name: str = "custom"
    average: float | None = None
    filters: tuple[Filter, ...] = ()
    bins: TsrBins | WindBins = field(default_factory=TsrBins)
    classes: WindClasses | TiClasses | None = None
    fit: Fit = field(default_factory=Spline)

    def __post_init__(self) -> None:
        if self.average is not None:
            object.__setattr__(self, "average", number("average", self.average, 0.01, 86_400))
        object.__setattr__(self, "filters", tuple(self.filters))
        if not all(isinstance(test, Filter) for test in self.filters):
            raise InputError("filters must hold instances of aero.field.Filter.")

    def with_filter(self, new: Filter) -> Self:
        """A copy with one more filter.

        Args:
            new: It takes the place of the filter of its name, or else comes last.
        """
        filters = {test.name: test for test in (*self.filters, new)}
        return replace(self, filters=tuple(filters.values()))

    def without(self, name: str) -> Self:
        """A copy that lacks one filter.

        Args:
            name: That of the filter, such as "lulls".
        """
        names = [test.name for test in self.filters]
        if name not in names:
            raise InputError(
                f"'{name}' is not among the filters of {self.name} ({', '.join(names)})."
                + did_you_mean(name, names)
            )
        return replace(self, filters=tuple(test for test in self.filters if test.name != name))


PRESETS = MappingProxyType(
    {
        "default": Procedure(
            name="default",
            filters=(StartsAndStops(), Downtime(), Lulls(), Transients(), Outliers()),
            bins=TsrBins(min_count=3),
            fit=Spline(weighted=True, adaptive=True),
        ),
        # Cunningham, MS thesis, Cal Poly, 2020, sections 4.4 and 4.5.
        "cpwprc": Procedure(
            name="cpwprc",
            average=5,
            filters=(Sector(250, 300), YawError(10), LowSpeed(15), Unsteady(5, 1, 2)),
            bins=TsrBins(0.2, 5, midpoints=True),
            classes=WindClasses(1),
            fit=Spline(0.97),
        ),
        # Möllerström and others, Journal of Physics: Conference Series, 2016, section 3.5.
        "t1": Procedure(
            name="t1",
            average=600,
            filters=(StartsAndStops(), LowPower()),
            bins=TsrBins(min_count=3),
            classes=TiClasses(),
            fit=Cubic(),
        ),
        "iec": Procedure(
            name="iec",
            average=600,
            filters=(Downtime(),),
            bins=WindBins(),
            fit=Spline(weighted=True),
        ),
    }
)
"""The procedures that `analyse` knows by name: "default", "cpwprc", "t1" and "iec"."""


def find_procedure(procedure: str | Procedure) -> Procedure:
    if isinstance(procedure, Procedure):
        return procedure
    if (name := str(procedure).lower()) not in PRESETS:
        raise InputError(
            f"Unknown preset {procedure!r:.40}. The presets are: {', '.join(PRESETS)}."
            + did_you_mean(name, PRESETS)
        )
    return PRESETS[name]


def is_optional(test: Filter) -> bool:
    """A preset's own filter is passed over where the log lacks its channel; a user's is not."""
    return any(test is own for preset in PRESETS.values() for own in preset.filters)


def for_steady_runs(procedure: Procedure, rows: int) -> Procedure:
    """For rows without time. In a short table each was chosen by hand, and each counts."""
    needless: tuple[type, ...] = (Transients, Unsteady)
    preset = PRESETS.get(procedure.name)
    if rows <= _MOST_RUNS and preset is not None:
        needless += (Downtime, Lulls)
        if procedure.bins.min_count == preset.bins.min_count:
            procedure = replace(procedure, bins=replace(procedure.bins, min_count=1))
        if procedure.fit == PRESETS["default"].fit:
            procedure = replace(procedure, fit=_THROUGH_RUNS)
    kept = [t for t in procedure.filters if not (isinstance(t, needless) and is_optional(t))]
    return replace(procedure, filters=tuple(kept))
