"""The wind and the air at a site: a Weibull law, a histogram or a record in time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import (
    Bools,
    Floats,
    Ints,
    finite,
    frozen,
    increasing,
    number,
    positive_number,
    within,
)
from aero.core.errors import InputError
from aero.core.fluid import AIR, Fluid

_WEIBULL_BINS = 4000
_NEGLIGIBLE_TIME = 1e-9
_COARSE_BIN = 0.4  # of the mean speed

FASTEST_WIND = 120.0  # m/s, above any gust on record
_FASTEST_CURRENT = 12.0  # m/s, above any tide
_LATE = 1.5  # an interval this many times the usual one has lost a sample
_NEIGHBOURS = 9  # the intervals whose median is the usual one
_DENSITY_BINS = 400
_UNEVEN_SHARE = 0.15  # with more intervals than this unlike their neighbours, there is no rate
_UNEVEN_GAP = 10  # times the median interval, beyond which an uneven record has a gap
_TRIGGERED = 0.3  # the correlation of interval and speed at which the wind sets the pace
_PACE_SAMPLES = 200_000  # that are looked at for it
_OPEN_COUNTRY_SHEAR = 0.14  # the one-seventh power law
_LONGEST_MEAN = 6 * 3600.0  # s: longer means lose several per cent of the wind's energy
_WINDIEST_MEAN = 13.0  # m/s: IEC 61400-1's strongest class of sites has 10
_FEW_SAMPLES = 100  # so few give the mean cube of a Rayleigh wind to 12 % at best

# The International Standard Atmosphere's troposphere (ISO 2533), with Sutherland's viscosity.
_SEA_LEVEL_KELVIN = 288.15
_LAPSE = 0.0065  # K/m
_PRESSURE_EXPONENT = 5.25588
_SUTHERLAND_KELVIN = 110.4


class Wind(ABC):
    """A distribution of the wind speed at the hub, in m/s."""

    mean: float
    height: float | None = None
    """Above ground in m, if it is known."""
    notes: tuple[str, ...] = ()
    """How a file was read."""
    warnings: tuple[str, ...] = ()
    """Why an energy from this wind may be wrong."""

    @abstractmethod
    def shares(self, low: float = 0.0, high: float = math.inf) -> tuple[Floats, Floats]:
        """Speeds from `low` to `high`, and the share of all time that each stands for."""

    @abstractmethod
    def density(self, speed: Floats) -> Floats:
        """The probability density, per m/s."""

    @abstractmethod
    def exceeded(self, share: float) -> float:
        """The speed that the wind exceeds for no more than `share` of the time."""


@dataclass(frozen=True)
class Weibull(Wind):
    """The usual law for how often each wind speed occurs.

    Args:
        mean: The mean wind speed in m/s.
        shape: Weibull's k. The default is Rayleigh's law, as in IEC 61400-12-1.
        height: Above ground in m, if it is known.
        notes: What the law rests on. Results repeat them.

    Example:
        >>> round(Weibull(mean=6).scale, 2)
        6.77
    """

    mean: float
    shape: float = 2.0
    height: float | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", positive_number("the mean wind speed", self.mean))
        object.__setattr__(self, "shape", number("the Weibull shape", self.shape, 1, 20))

    @classmethod
    def from_scale(cls, scale: float, shape: float) -> "Weibull":
        """From the scale A in m/s and the shape k, as wind atlases give them."""
        unit = cls(1.0, shape)
        return cls(positive_number("the Weibull scale", scale) / unit.scale, shape)

    @property
    def scale(self) -> float:
        """Weibull's A, in m/s."""
        return self.mean / math.gamma(1 + 1 / self.shape)

    def shares(self, low: float = 0.0, high: float = math.inf) -> tuple[Floats, Floats]:
        top = max(low, min(high, self.exceeded(_NEGLIGIBLE_TIME)))
        edges = np.linspace(low, top, _WEIBULL_BINS + 1)
        above = np.exp(-((edges / self.scale) ** self.shape))
        return 0.5 * (edges[1:] + edges[:-1]), above[:-1] - above[1:]

    def density(self, speed: Floats) -> Floats:
        ratio = speed / self.scale
        return self.shape / self.scale * ratio ** (self.shape - 1) * np.exp(-(ratio**self.shape))

    def exceeded(self, share: float) -> float:
        return float(self.scale * (-math.log(share)) ** (1 / self.shape))


@dataclass(frozen=True, eq=False)
class Histogram(Wind):
    """The time that the wind spends in each bin of speed.

    Args:
        wind_speed: The centres of the bins in m/s, increasing.
        frequency: Hours, counts or shares. They are scaled to sum to 1, so include the calms.
        height: Above ground in m, if it is known.
        notes: How a file was read.
        warnings: Why an energy from these bins may be wrong. Their own doubts are added.
    """

    wind_speed: Floats
    frequency: Floats
    height: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        speed = within("wind_speed", increasing("wind_speed", self.wind_speed), 0, np.inf)
        frequency = within("frequency", one_each("frequency", self.frequency, speed), 0, np.inf)
        if frequency.sum() == 0:
            raise InputError("The histogram is empty: every frequency is 0.")
        object.__setattr__(self, "wind_speed", frozen(speed))
        object.__setattr__(self, "frequency", frozen(frequency / frequency.sum()))
        object.__setattr__(self, "mean", float(speed @ self.frequency))
        object.__setattr__(self, "warnings", tuple(dict.fromkeys([*self.warnings, *self.doubts()])))

    def shares(self, low: float = 0.0, high: float = math.inf) -> tuple[Floats, Floats]:
        inside = (self.wind_speed >= low) & (self.wind_speed <= high)
        return self.wind_speed[inside], self.frequency[inside]

    def density(self, speed: Floats) -> Floats:
        width = np.gradient(self.wind_speed) if self.wind_speed.size > 1 else 1.0
        return np.interp(speed, self.wind_speed, self.frequency / width, left=0, right=0)

    def exceeded(self, share: float) -> float:
        at_or_above = np.cumsum(self.frequency[::-1])[::-1]
        return float(self.wind_speed[at_or_above > share][-1])

    def doubts(self) -> Iterator[str]:
        """Reasons why an energy from these bins may be wrong."""
        widths = np.diff(self.wind_speed)
        if not widths.size:
            return
        if self.wind_speed[0] >= 1.5 * widths[0] and self.frequency[0] > 0.01:
            yield (
                f"The histogram begins at {self.wind_speed[0]:g} m/s and is taken to fill the "
                "year. If the calms are left out, the energy is too high: add their bins."
            )
        if (width := np.median(widths)) > _COARSE_BIN * self.mean:
            yield (
                f"The histogram's bins are {width:g} m/s wide and count at their centres, which "
                "can miss the energy by several per cent. Give finer bins or a Weibull fit."
            )


@dataclass(frozen=True, eq=False, repr=False)
class WindSeries(Wind):
    """A wind record at an even step, with its gaps cut out.

    `from_times` makes one from samples at any times, and `read_wind` from a file.

    Args:
        wind_speed: In m/s. A tidal current may be signed, positive on the flood: see `facing`.
        step: The seconds that each speed stands for.

    Example:
        >>> WindSeries([4.0, 6.5, 7.5], step=600).hours
        0.5
    """

    wind_speed: Floats
    step: float = 1.0
    breaks: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """The samples that follow a long gap. A simulation begins afresh at each, parked."""
    missing_hours: float = 0.0
    """The length of all gaps together."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    height: float | None = None
    timed: bool = True
    """False if the step is not known. Such a record gives an energy, but no simulation."""
    weighted: Histogram | None = None
    """If the samples were uneven: each as it was logged, with the time that it stands for."""
    ebb: Bools | None = None
    """Of a signed current: the samples that were negative. `wind_speed` holds their size."""

    def __post_init__(self) -> None:
        speed = finite("wind_speed", self.wind_speed)
        if speed.min(initial=0) < 0:
            if (top := abs(speed).max()) > _FASTEST_CURRENT:
                raise InputError(
                    f"wind_speed must be between 0 and {FASTEST_WIND:g}, or a signed current, and "
                    f"none reaches {top:.3g} m/s. For another unit, give --unit wind_speed=cm/s."
                )
            object.__setattr__(self, "ebb", speed < 0)
            speed = abs(speed)
        within("wind_speed", speed, 0, FASTEST_WIND)
        if speed.ndim != 1 or speed.size == 0:
            raise InputError("wind_speed must be a list of at least one speed.")
        view = np.ascontiguousarray(speed).view()  # a year at 1 Hz is too large to copy
        view.flags.writeable = False
        breaks = within("breaks", increasing("breaks", self.breaks), 1, speed.size - 1)
        object.__setattr__(self, "wind_speed", view)
        object.__setattr__(
            self, "mean", self.weighted.mean if self.weighted else float(view.mean())
        )
        object.__setattr__(self, "step", positive_number("step", self.step))
        object.__setattr__(self, "breaks", breaks.astype(np.int64))

    def __repr__(self) -> str:
        return f"WindSeries({self.hours:.4g} h, step {self.step:g} s, mean {self.mean:.3g} m/s)"

    @classmethod
    def from_times(
        cls, time: ArrayLike, wind_speed: ArrayLike, *, max_gap: float = 60.0
    ) -> "WindSeries":
        """A record from samples at any times. Each counts for the time that it stands for.

        A sample holds until the next. But where the wind itself sets the pace, as when a cup
        logs each turn, a sample that is stamped at the end of its turn holds back to the last.

        Args:
            time: In seconds, increasing.
            wind_speed: In m/s. NaN marks a missing one.
            max_gap: No energy is counted in a gap. A turbine keeps its state through one of up
                to this many seconds, and is parked after a longer one.

        Returns:
            The record, read at the samples' usual step.
        """
        seconds, speed = increasing("time", time), np.asarray(wind_speed, dtype=np.float64)
        if speed.shape != seconds.shape:
            raise InputError(f"wind_speed has {speed.size} values for {seconds.size} times.")
        known = ~np.isnan(speed)
        if known.sum() < 2:
            raise InputError("A wind record needs at least two samples with a speed.")
        longest = number("max_gap", max_gap, 0)
        step, steady = _usual_step(seconds)
        warnings = tuple(_step_doubts(step))
        paced = _paced_by_wind(seconds[:_PACE_SAMPLES], abs(speed[:_PACE_SAMPLES]))
        if steady and known.all() and not paced:
            return cls(speed, step, warnings=warnings)

        held, lost = _durations(seconds, step, paced, longest)
        lost[~known] += held[~known]
        gaps = np.diff((np.cumsum(lost) - lost)[known])
        ends = np.cumsum(held[known]) / step
        count = max(1, round(ends[-1]))
        breaks = np.unique(np.rint(ends[:-1][gaps > longest + 1e-3 * step]))
        breaks = breaks[(breaks > 0) & (breaks < count)]
        samples = np.searchsorted(ends[:-1], np.arange(count) + 0.5)
        missing = float(gaps.sum()) / 3600
        note = (
            f"The record lacks {missing:.3g} h, in which nothing is counted. "
            f"Gaps over {longest:g} s: {breaks.size}."
        )
        notes, weighted = [note] if missing else [], None
        if np.ptp(held) > 1e-6 * step:
            levels, level = np.unique(abs(speed[known]), return_inverse=True)
            weighted = Histogram(levels, np.bincount(level, held[known]).astype(float))
            notes.append("The samples are unevenly spaced, and each is weighted by its time.")
        resampled = speed[known][samples]
        return cls(resampled, step, breaks, missing, tuple(notes), warnings, weighted=weighted)

    def facing(self, tide: Literal["both", "flood", "ebb"]) -> "WindSeries":
        """A signed current as a turbine can use it.

        Args:
            tide: "both" for a turbine that works either way. With "flood" (the positive speeds)
                or "ebb", the other direction's time counts as slack water.

        Example:
            >>> WindSeries([2.0, 1.0, -1.0, -2.0], step=3600).facing("flood").mean
            0.75
        """
        if tide not in ("both", "flood", "ebb"):
            raise InputError(f"The tide must be both, flood or ebb, not {tide!r:.40}.")
        if self.ebb is None and tide == "both":
            return self
        if self.ebb is None:
            raise InputError(
                "The record has no negative speeds to tell flood from ebb by. Give the ebb's "
                "speeds a minus sign."
            )
        counted = "both directions count" if tide == "both" else f"only the {tide} counts"
        note = f"The current ebbs (is negative) for {self.ebb.mean():.0%} of the time; {counted}."
        either = replace(self, ebb=None, notes=(*self.notes, note))
        if tide == "both":
            return either
        speed = np.where(self.ebb == (tide == "ebb"), self.wind_speed, 0.0)
        return replace(either, wind_speed=speed, weighted=None)

    @property
    def hours(self) -> float:
        """The time recorded, without the gaps."""
        return self.wind_speed.size * self.step / 3600

    def shares(self, low: float = 0.0, high: float = math.inf) -> tuple[Floats, Floats]:
        if self.weighted:
            return self.weighted.shares(low, high)
        speed = self.wind_speed[(self.wind_speed >= low) & (self.wind_speed <= high)]
        return speed, np.broadcast_to(1 / self.wind_speed.size, speed.shape)

    def density(self, speed: Floats) -> Floats:
        centres, smoothed = self._smoothed_histogram
        return np.interp(speed, centres, smoothed, right=0)

    def exceeded(self, share: float) -> float:
        return float(np.quantile(self.wind_speed, 1 - share, method="higher"))

    @cached_property
    def _smoothed_histogram(self) -> tuple[Floats, Floats]:
        """Blurred by a twentieth of the mean speed, which hides an anemometer's steps."""
        from scipy.ndimage import gaussian_filter1d

        blur = max(self.mean, 1e-3) / 20
        top = self.wind_speed.max() + 4 * blur
        counts, edges = np.histogram(self.wind_speed, _DENSITY_BINS, (0, top), density=True)
        return 0.5 * (edges[1:] + edges[:-1]), gaussian_filter1d(counts, blur / edges[1])


def _usual_step(seconds: Floats) -> tuple[float, bool]:
    """The mean of the intervals near the median, and whether all are."""
    interval = np.diff(seconds)
    median = np.quantile(interval, 0.5, method="lower", overwrite_input=True)
    near = (interval <= _LATE * median) & (interval >= median / _LATE)
    return float(f"{interval.mean(where=near):.9g}"), bool(near.all())


def _step_doubts(step: float) -> Iterator[str]:
    if step > _LONGEST_MEAN:
        yield (
            f"The wind's samples are {step / 3600:.3g} h apart. If they are means over that time, "
            "they hide the strong winds and the energy comes out too low. Use hourly data."
        )


def _paced_by_wind(seconds: Floats, speed: Floats) -> str | None:
    """Whether the speed sets the interval "before" or "after" each sample; None if neither."""
    interval = np.diff(seconds)
    if np.ptp(interval) < 0.05 * interval.min():
        return None
    least = max(_TRIGGERED, 4 / math.sqrt(interval.size))  # well beyond chance
    found = {}
    for side, beside in (("after", speed[:-1]), ("before", speed[1:])):
        moving = beside > 0
        pairs = np.log([interval[moving], beside[moving]])
        if moving.any() and np.ptp(pairs, axis=1).all():
            found[side] = np.corrcoef(pairs)[0, 1]
    if max(map(abs, found.values()), default=0) < min(least, 0.99):
        return None
    # Only a run of wind, whose time falls as the speed rises, is stamped at its end.
    return "before" if found.get("before", 0) < min(found.get("after", 0), -0.9) else "after"


def _durations(
    seconds: Floats, step: float, paced: str | None, max_gap: float
) -> tuple[Floats, Floats]:
    """How long each sample holds, and the time lost after it."""
    from scipy.ndimage import median_filter

    interval = np.diff(seconds)
    usual = median_filter(interval, _NEIGHBOURS, mode="constant", cval=step)
    late = interval > _LATE * usual
    uneven = paced or np.mean(late | (interval < usual / _LATE)) > _UNEVEN_SHARE
    if uneven:  # a long wait is part of such a record, and only a far longer one is a gap
        slowest = np.quantile(interval, 0.99, method="lower") if paced else np.median(interval)
        late = interval > np.maximum(_UNEVEN_GAP * np.maximum(usual, slowest), max_gap)
    spans = np.where(late, usual, interval)
    held = np.append(usual[0], spans) if paced == "before" else np.append(spans, usual[-1])
    if not uneven:  # a clock's jitter is evened out
        held[(held <= _LATE * step) & (held >= step / _LATE)] = step
    return held, np.append(interval - spans, 0.0)


def usable(wind: Wind, *, either_way: bool = False) -> Wind:
    """The wind for an energy. Only a vertical axis is known to work on both flood and ebb."""
    if not isinstance(wind, Wind):
        raise InputError("wind must be a distribution, such as aero.operation.Weibull(mean=5).")
    if not isinstance(wind, WindSeries) or wind.ebb is None:
        return wind
    if either_way:
        return wind.facing("both")
    raise InputError(
        f"The current reverses for {wind.ebb.mean():.0%} of the time. Does the turbine work both "
        "ways? Give --tide both, flood (the positive speeds) or ebb; in Python, "
        "wind.facing('both')."
    )


def record_doubts(wind: Wind) -> Iterator[str]:
    """Why a recorded wind cannot stand for a site's year."""
    if wind.mean > _WINDIEST_MEAN and not isinstance(wind, Weibull):
        yield (
            f"The mean wind is {wind.mean:.3g} m/s, more than almost any site has in a year. "
            "Check its unit."
        )
    if isinstance(wind, WindSeries) and not wind.timed and wind.wind_speed.size < _FEW_SAMPLES:
        yield (
            f"The record has only {wind.wind_speed.size} speeds. If they are means over days or "
            "months, they hide the strong winds and the energy is wrong: give --mean-wind instead."
        )


def to_hub(
    height: float | None, hub_height: float | None, shear: float | None
) -> tuple[float, float | None, list[str]]:
    """The power law's factor on a wind at `height`, the height that it then has, and a note."""
    height = None if height is None else positive_number("the wind's height", height)
    if height is None or hub_height is None or shear is None or height == hub_height:
        return 1.0, height, []
    hub = positive_number("hub_height", hub_height)
    factor = (hub / height) ** number("shear", shear, -1, 1)
    note = f"The wind is carried from {height:g} m to the hub at {hub:g} m: times {factor:.3f}."
    return factor, hub, [note]


def height_doubts(wind: Wind, hub_height: float | None) -> list[str]:
    """A warning if the wind is known to be that of another height than the hub's."""
    if wind.height is None or hub_height is None or abs(hub_height / wind.height - 1) < 0.02:
        return []
    change = (hub_height / wind.height) ** _OPEN_COUNTRY_SHEAR - 1
    return [
        f"The wind is that at {wind.height:g} m, but the hub is at {hub_height:g} m. Give --shear "
        f"to carry it there: open country has about {_OPEN_COUNTRY_SHEAR}, which would change the "
        f"speed by {change:+.0%}."
    ]


def site_air(altitude: float = 0.0, temperature: float | None = None) -> Fluid:
    """Dry air at a site, from the International Standard Atmosphere (ISO 2533).

    Args:
        altitude: Above sea level, in m.
        temperature: In °C. By default the standard one at that altitude.

    Returns:
        Its density and viscosity, for the keyword `fluid`.

    Example:
        >>> round(site_air(2000).density, 2)
        1.01
    """
    standard = _SEA_LEVEL_KELVIN - _LAPSE * number("altitude", altitude, -500, 11_000)
    kelvin = standard
    if temperature is not None:
        kelvin = number("temperature in °C", temperature, -90, 70) + 273.15
    warmth = kelvin / _SEA_LEVEL_KELVIN
    density = (standard / _SEA_LEVEL_KELVIN) ** _PRESSURE_EXPONENT / warmth
    viscosity = (
        warmth**1.5 * (_SEA_LEVEL_KELVIN + _SUTHERLAND_KELVIN) / (kelvin + _SUTHERLAND_KELVIN)
    )
    return Fluid(AIR.density * density, AIR.kinematic_viscosity * viscosity / density)


def one_each(name: str, value: ArrayLike, speeds: Floats) -> Floats:
    """`value` as an array with one entry for each of `speeds`."""
    array = finite(name, value)
    if array.shape != speeds.shape:
        raise InputError(f"{name} has {array.size} values for {speeds.size} wind speeds.")
    return array
